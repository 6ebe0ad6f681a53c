#pragma once

#include <nacre/model/field.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/tensor.h>

namespace nacre
{
  using Point = dealii::Point<3>;
  using Vector = dealii::Tensor<1, 3>;
  using Tensor = dealii::Tensor<2, 3>;
  using SymmetricTensor = dealii::SymmetricTensor<2, 3>;

  /// (ξ, η) in the unit square.
  using UnitPoint = dealii::Point<2>;

  inline Vector
  cross(const Vector &a, const Vector &b)
  {
    return dealii::cross_product_3d(a, b);
  }

  /// The tensor that takes v to a × v.
  inline Tensor
  skew(const Vector &a)
  {
    return Tensor({{0, -a[2], a[1]}, {a[2], 0, -a[0]}, {-a[1], a[0], 0}});
  }

  inline Tensor
  identity()
  {
    return dealii::unit_symmetric_tensor<3>();
  }

  /// The second derivative of force · (θ × (θ × lever))/2: the stiffness against a
  /// rotation θ of a rigid lever whose far end exerts this force.
  inline Tensor
  lever_stiffness(const Vector &force, const Vector &lever)
  {
    return (outer_product(force, lever) + outer_product(lever, force)) / 2 -
           (force * lever) * identity();
  }

  inline Vector
  normalized(const Vector &v)
  {
    return v / v.norm();
  }

  inline Vector
  axis(const unsigned int d)
  {
    return Point::unit_vector(d);
  }

  /// The multiples of two tangents whose sum comes nearest to `v`.
  inline dealii::Tensor<1, 2>
  in_tangents(const std::array<Vector, 2> &a, const Vector &v)
  {
    const Vector n = cross(a[0], a[1]);
    return dealii::Point<2>(cross(a[1], n) * v, cross(n, a[0]) * v) / n.norm_square();
  }

  inline Point
  to_point(const Vector3 &x)
  {
    return {x[0], x[1], x[2]};
  }

  inline Vector3
  to_array(const Vector &v)
  {
    return {v[0], v[1], v[2]};
  }

  inline Vector
  evaluate(const VectorField &field, const Vector &x)
  {
    return Point(field[0](x), field[1](x), field[2](x));
  }
} // namespace nacre
