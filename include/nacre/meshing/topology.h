#pragma once

#include <nacre/geometry/tensors.h>
#include <nacre/model/shell_mesh.h>

#include <optional>

namespace nacre
{
  /// The edge of a cell that runs from its corner k to the next.
  struct Side
  {
    unsigned int cell;
    unsigned int k;
  };

  /// How the cells of a mesh share their edges.
  class Topology
  {
  public:
    struct Edge
    {
      /// Nodes, the lower first.
      std::array<unsigned int, 2> ends;
      std::vector<Side> sides;
    };

    /// Makes a triangle of each quadrilateral that repeats a node. Refuses a mesh without
    /// cells, and a cell that repeats another, unless the mesh is that of a deck.
    Topology(ShellMesh shell_mesh, Origin origin);

    unsigned int
    n_cells() const
    {
      return mesh.cells.size();
    }

    unsigned int
    n_corners(const unsigned int cell) const
    {
      return mesh.cells[cell].n_corners;
    }

    /// The node at a corner. k counts round and round.
    unsigned int
    corner(const unsigned int cell, const unsigned int k) const
    {
      return mesh.cells[cell].nodes[k % n_corners(cell)];
    }

    Point
    node(const unsigned int index) const
    {
      return to_point(mesh.nodes[index]);
    }

    unsigned int
    edge_of(const Side &side) const
    {
      return cell_edges[side.cell][side.k];
    }

    std::optional<unsigned int>
    find_edge(unsigned int a, unsigned int b) const;

    /// Whether two cells have the same corners.
    bool
    are_duplicates(unsigned int a, unsigned int b) const;

    /// Whether the side runs from its edge's first end to the second.
    bool
    runs_forward(const Side &side) const
    {
      return corner(side.cell, side.k) < corner(side.cell, side.k + 1);
    }

    /// Of the flat facet through the corners. Its length is the area.
    Vector
    area_vector(unsigned int cell) const;

    /// "the cell 17 at (1, 2, 0)"
    std::string
    describe(unsigned int cell) const;

    ShellMesh mesh;
    Origin origin;
    /// In the order of their ends.
    std::vector<Edge> edges;
    /// Names the first cell that repeats another, if there is any.
    std::string duplicate;

  private:
    void
    drop_collapsed_edges(unsigned int cell);
    void
    find_edges();
    void
    find_duplicates();

    std::vector<std::array<unsigned int, 4>> cell_edges;
  };
} // namespace nacre
