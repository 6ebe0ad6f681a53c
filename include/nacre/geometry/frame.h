#pragma once

#include <nacre/geometry/grid.h>
#include <nacre/geometry/tensors.h>

namespace nacre
{
  /// The differential geometry of a discrete cell at one point.
  struct Frame
  {
    Frame(const Vector &position,
          const std::array<Vector, 2> &tangent,
          const std::array<Vector, 3> &second);

    Vector position;
    /// a_α = ∂x/∂ξ_α
    std::array<Vector, 2> tangent;
    /// a^α
    std::array<Vector, 2> dual;
    /// n
    Vector normal;
    /// |a_1 × a_2|
    double area_element;
    /// ∂_αβ x, at the index α + β.
    std::array<Vector, 3> second;
    /// Where it lies in its cell, if frames() made it.
    UnitPoint unit;

    /// P = I − n⊗n
    Tensor
    projector() const;

    /// H = ∇n
    Tensor
    weingarten() const;
    /// Orthonormal axes of the tangent plane, the first along a_1.
    std::array<Vector, 2>
    axes() const;
  };

  /// The frames at the points of `grid`, on the cell with these nodes.
  std::vector<Frame>
  frames(const Grid &grid, const std::vector<Vector> &nodes);

  /// Whether a cell has no area at one of its n × n frames, or its normal turns over
  /// between two of them.
  bool
  folds_over(const std::vector<Frame> &frames, unsigned int n);
} // namespace nacre
