#pragma once

#include <nacre/base/log.h>
#include <nacre/geometry/coarse_mesh.h>

#include <deal.II/distributed/tria.h>

namespace nacre
{
  /// A square part of one of the surface's coarse cells.
  struct Cell
  {
    unsigned int root;
    UnitPoint corner;
    double size;
    /// True for each face that needs explicit continuity constraints: a junction or a
    /// hanging edge.
    std::array<bool, 4> is_joint = {};
    /// For each face: whether a cell of another rank may have it.
    std::array<bool, 4> is_shared = {};

    /// Whether this face of the cell is part of the same face of its root.
    bool
    reaches(unsigned int face) const;
  };

  /// The directions of an edge: t runs anticlockwise about n, and q = t × n points out of
  /// the cell.
  struct EdgeAxes
  {
    EdgeAxes(const std::array<Vector, 2> &tangents, unsigned int face);

    Vector t;
    Vector q;
    Vector n;
  };

  /// The refined surface, shared out among the ranks. The triangulation gives the
  /// topology; all positions come from the surface's charts. Cells go by their index in
  /// cells().
  class Mesh
  {
  public:
    Mesh(Surface surface, const Geometry &geometry, MPI_Comm communicator);

    MPI_Comm
    communicator() const
    {
      return mpi_communicator;
    }

    const Surface &
    surface() const
    {
      return exact_surface;
    }

    const CoarseMesh &
    coarse() const
    {
      return coarse_mesh;
    }

    const dealii::parallel::distributed::Triangulation<2, 3> &
    triangulation() const
    {
      return tria;
    }

    /// The cells of this rank, in the order of the triangulation's active cells.
    const std::vector<Cell> &
    cells() const
    {
      return owned_cells;
    }

    /// The cells of this rank that lie in a cell of the surface.
    const std::vector<unsigned int> &
    cells_in(const unsigned int root) const
    {
      return cells_of_roots[root];
    }

    /// Whether no other cell has this edge.
    bool
    at_boundary(const unsigned int cell, const unsigned int face) const
    {
      return coarse_mesh.at_boundary[owned_cells[cell].root][face] &&
             owned_cells[cell].reaches(face);
    }

    /// Whether this face of a cell of any rank lies on a fold or a junction.
    bool
    is_on_fold(const Cell &cell, const unsigned int face) const
    {
      return cell.reaches(face) &&
             coarse_mesh.is_fold[coarse_mesh.edges[cell.root][face]];
    }

    /// Splits the marked cells, and those that must follow, and shares all out anew.
    /// Collective.
    void
    refine(const std::vector<bool> &marked);

    /// The centre of the bounding box.
    const Point &
    centre() const
    {
      return box_centre;
    }

    /// The diagonal of the bounding box.
    double
    diameter() const
    {
      return box_diagonal;
    }

    /// "the cell 17 at (1, 2, 0)", with the number that the file gives it, if any.
    std::string
    describe(unsigned int cell) const;

    /// On the exact surface.
    Point
    position(unsigned int cell, const UnitPoint &unit) const;

    /// ∂x/∂ξ and ∂x/∂η of the exact surface, to about ten digits.
    std::array<Vector, 2>
    tangents(unsigned int cell, const UnitPoint &unit) const;

    /// Of the exact surface.
    Vector
    normal(unsigned int cell, const UnitPoint &unit) const;

    /// The positions on a tensor grid, with ξ running fastest.
    std::vector<Vector>
    positions(unsigned int cell, const std::vector<double> &coordinates) const;

  private:
    void
    collect_cells();

    void
    measure();

    MPI_Comm mpi_communicator;
    Surface exact_surface;
    CoarseMesh coarse_mesh;
    dealii::parallel::distributed::Triangulation<2, 3> tria;
    std::vector<Cell> owned_cells;
    std::vector<std::vector<unsigned int>> cells_of_roots;

    Point box_centre;
    double box_diagonal = 0;
  };
} // namespace nacre
