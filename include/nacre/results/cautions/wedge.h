#pragma once

#include <nacre/results/fields/attachments.h>
#include <nacre/system/solution.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/vector.hpp>

namespace nacre
{
  /// A cell of the mesh, cut into rings that shrink toward one of its corners. Each ring
  /// is two cells, which meet on the diagonal, and one more cell fills the corner. The
  /// two far faces stay whole.
  class Wedge
  {
  public:
    static constexpr unsigned int n_rings = 5;

    /// An edge of the mesh that starts at the corner. Its wedges share its unknowns.
    struct Spoke
    {
      unsigned int number;
      /// The least length of its wedges, as a part of this one's.
      double common_part;
      /// Whether all its wedges are equally long.
      bool is_whole;
    };

    /// The equations of one cell of a ring for the change of the displacement.
    struct Equations
    {
      /// Names a node, or an edge's rotation at a node, alike in all wedges: the two ends
      /// of its edge, its place between them, and whether it is a rotation.
      using Key = std::array<unsigned int, 4>;

      /// For the nodes, then for the rotations.
      std::vector<Key> keys;
      /// For each key, the projector on the directions that are held. That of a rotation
      /// is zero or the identity.
      std::vector<Tensor> held;
      std::vector<double> matrix;
      CellVector residual;

      template <typename Archive>
      void
      serialize(Archive &archive, const unsigned int /*version*/)
      {
        archive &keys &held &matrix &residual;
      }
    };

    /// `spokes` run along ξ and along η. `diagonal` is a number that no spoke and no
    /// other wedge has.
    Wedge(const Solution &solution,
          unsigned int cell,
          unsigned int corner,
          const std::array<Spoke, 2> &spokes,
          unsigned int diagonal,
          Attachments attached);

    /// The equations of the wedge's cells from the rim inward: two for each ring, and one
    /// for the tip.
    std::vector<Equations>
    equations() const;

    /// The greatest von Mises stress in one of those cells, after this change.
    double
    greatest_stress(unsigned int index, const CellVector &change) const;

  private:
    struct Vertex
    {
      unsigned int number;
      UnitPoint unit;
      bool is_held;
    };

    struct Piece
    {
      /// Where a point of this piece lies in the mesh's cell.
      UnitPoint
      in_cell(const UnitPoint &unit) const;

      std::array<Vertex, 4> vertices;
      /// Measured from the corner, or the smallest cells would lose too many digits.
      std::vector<Vector> nodes;
      /// The mesh's solution, interpolated.
      CellVector values;
      /// For each face, the face of the mesh's cell that it lies on, if any.
      std::array<std::optional<unsigned int>, 4> outer_faces;
    };

    Piece
    make_piece(std::array<Vertex, 4> vertices, const CellVector &values) const;

    /// The rotation that an edge with this step stores at this point of the mesh's cell.
    double
    rotation_along(const dealii::Tensor<1, 2> &step,
                   const UnitPoint &unit,
                   std::optional<unsigned int> outer_face,
                   const CellVector &values) const;

    /// For each unknown: -1 for the rotation of a face that runs against its key, else 1.
    CellVector
    signs(const Piece &piece) const;

    CellVector
    loads_on(const Piece &piece) const;

    void
    name_unknowns(Equations &equations, const Piece &piece) const;

    /// The rings have no transverse shear, whether the shell has or not.
    ReferenceElement reference;
    const CellFields fields;
    const Attachments attached;
    const Vector origin;
    /// The next three have positions that are measured from the corner.
    std::vector<Vector> local_nodes;
    Section section;
    TemperatureField temperature;
    std::vector<Piece> pieces;
  };
} // namespace nacre
