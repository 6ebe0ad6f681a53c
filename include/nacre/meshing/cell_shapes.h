#pragma once

#include <nacre/meshing/topology.h>

namespace nacre
{
  /// A point of a cell, by the weights that its corners have there in a flat cell. The
  /// fourth weight of a triangle is zero.
  using CornerWeights = std::array<double, 4>;

  /// The point (ξ, η) of the unit square, or of the triangle below its diagonal.
  CornerWeights
  at_coordinates(unsigned int n_corners, double xi, double eta);

  /// The curved shapes of the cells. Each edge has one curve for all of its cells, and a
  /// cell is blended from its edges, so that there is no gap.
  class CellShapes
  {
  public:
    explicit CellShapes(Topology topology)
      : topology(std::move(topology))
    {
    }

    CellShapes(const CellShapes &) = delete;
    CellShapes &
    operator=(const CellShapes &) = delete;
    virtual ~CellShapes() = default;

    Point
    position(unsigned int cell, const CornerWeights &weights) const;

    /// The unit vector that leaves the cell at right angles to the middle of this side.
    Vector
    conormal(const Side &side) const;

    /// False if the cell has no area, or if a part of it is turned inside out.
    bool
    is_sound(unsigned int cell) const;

    const Topology topology;

  protected:
    /// The cell as its edges alone give it.
    Point
    blend(unsigned int cell, const CornerWeights &weights) const;

    /// The blend takes `share` of what lies off the side's chord at the part s of the
    /// side.
    struct SideShare
    {
      double s = 0;
      double share = 0;
    };

    SideShare
    share_of_side(const Side &side, const CornerWeights &weights) const;

  private:
    /// How far the edge's curve lies off its chord, at the part s of the way from its
    /// first end.
    virtual Vector
    edge_offset(unsigned int edge, double s) const = 0;

    /// The point itself, given its blend. `edge` is the one that it lies on, if any.
    virtual Point
    from_blend(unsigned int cell,
               const CornerWeights &weights,
               std::optional<unsigned int> edge,
               const Point &blended) const = 0;
  };

  /// The polynomials through the cells' nodes.
  class PolynomialShapes : public CellShapes
  {
  public:
    explicit PolynomialShapes(Topology topology);

  protected:
    /// For each edge, the offsets of evenly spaced points within it. None if it is
    /// straight.
    std::vector<std::vector<Vector>> edge_offsets;

    Vector
    edge_offset(unsigned int edge, double s) const override;

  private:
    Point
    from_blend(unsigned int cell,
               const CornerWeights &weights,
               std::optional<unsigned int> edge,
               const Point &blended) const override;

    /// For each cell, how far its inner nodes lie off the blend.
    std::vector<std::vector<Vector>> inner_offsets;
  };
} // namespace nacre
