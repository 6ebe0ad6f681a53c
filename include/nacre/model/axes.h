#pragma once

#include <nacre/model/model.h>

namespace nacre
{
  /// The three unit vectors of a system at a point. On the polar axis, the angles that
  /// have no value there are taken as zero.
  std::array<Vector3, 3>
  axes_at(const Axes &axes, const Vector3 &point);

  /// The point with the coordinates (x, y, z), (r, θ, z) or (r, θ, φ). Angles are in
  /// degrees.
  Vector3
  point_in(const Axes &axes, const Vector3 &coordinates);

  /// A cylindrical system about the line through `origin` along `axis`.
  Axes
  cylinder_about(const Vector3 &origin, const Vector3 &axis);

  /// The field whose components in a system are given.
  VectorField
  in_global_axes(const VectorField &components, const Axes &axes);

  /// Whether its three vectors are the global axes everywhere.
  bool
  is_global(const Axes &axes);
} // namespace nacre
