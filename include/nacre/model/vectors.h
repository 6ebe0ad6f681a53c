#pragma once

#include <nacre/model/field.h>

#include <cmath>

// The readers do without deal.II and its tensors, so that they can be built quickly with
// sanitizers.
namespace nacre::vectors
{
  inline double
  dot(const Vector3 &a, const Vector3 &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Vector3
  cross(const Vector3 &a, const Vector3 &b)
  {
    return {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// Returns a + factor b.
  inline Vector3
  plus(const Vector3 &a, const double factor, const Vector3 &b)
  {
    return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
  }

  inline Vector3
  minus(const Vector3 &a, const Vector3 &b)
  {
    return plus(a, -1, b);
  }

  inline Vector3
  times(const double factor, const Vector3 &v)
  {
    return plus({}, factor, v);
  }

  inline double
  norm(const Vector3 &v)
  {
    return std::sqrt(dot(v, v));
  }

  /// Returns the vector of this length along the global axis `d`.
  inline Vector3
  along(const std::size_t d, const double length = 1)
  {
    Vector3 v = {};
    v.at(d) = length;
    return v;
  }

  /// Returns the part of `v` that is at right angles to the unit vector `axis`.
  inline Vector3
  across(const Vector3 &v, const Vector3 &axis)
  {
    return plus(v, -dot(v, axis), axis);
  }

  /// Returns the vector that has these components along three axes.
  inline Vector3
  in_global(const Vector3 &components, const std::array<Vector3, 3> &axes)
  {
    return plus(plus(times(components[0], axes[0]), components[1], axes[1]),
                components[2],
                axes[2]);
  }

  /// Returns `v` scaled to length 1. The zero vector stays zero.
  inline Vector3
  unit(const Vector3 &v)
  {
    return plus({}, dot(v, v) > 0 ? 1 / std::sqrt(dot(v, v)) : 0, v);
  }

  /// Returns `v` turned about the unit vector `axis`, by an angle in radians.
  inline Vector3
  rotated(const Vector3 &v, const Vector3 &axis, const double angle)
  {
    return plus(plus(v, std::sin(angle), cross(axis, v)),
                1 - std::cos(angle),
                cross(axis, cross(axis, v)));
  }
} // namespace nacre::vectors
