#include <nacre/model/axes.h>
#include <nacre/model/vectors.h>

namespace nacre
{
  using namespace vectors;

  namespace
  {
    std::array<Vector3, 3>
    fixed_axes(const Axes &axes)
    {
      const Vector3 z = unit(axes.z);
      const Vector3 x = unit(across(axes.x, z));
      return {x, cross(z, x), z};
    }

    /// The cosine and the sine, which are exact at multiples of a right angle.
    std::array<double, 2>
    on_circle(const double degrees)
    {
      const std::array values = {std::cos(M_PI / 180 * degrees),
                                 std::sin(M_PI / 180 * degrees)};
      return std::fmod(degrees, 90) == 0
               ? std::array{std::round(values[0]), std::round(values[1])}
               : values;
    }
  } // namespace

  std::array<Vector3, 3>
  axes_at(const Axes &axes, const Vector3 &point)
  {
    const auto [x, y, z] = fixed_axes(axes);
    if (axes.kind == Axes::Kind::rectangular)
      return {x, y, z};
    const Vector3 arm = minus(point, axes.origin);
    const double noise = 1e-13 + 1e-10 * (norm(point) + norm(axes.origin));
    const Vector3 radial = norm(across(arm, z)) > noise ? unit(across(arm, z)) : x;
    const Vector3 east = cross(z, radial);
    if (axes.kind == Axes::Kind::cylindrical)
      return {radial, east, z};
    const Vector3 outward = norm(arm) > noise ? unit(arm) : z;
    return {outward, cross(east, outward), east};
  }

  Vector3
  point_in(const Axes &axes, const Vector3 &coordinates)
  {
    Vector3 local = coordinates;
    if (axes.kind != Axes::Kind::rectangular)
      {
        const double r = coordinates[0];
        const auto [c, s] = on_circle(coordinates[1]);
        const auto [east_c, east_s] = on_circle(coordinates[2]);
        local = axes.kind == Axes::Kind::cylindrical
                  ? Vector3{r * c, r * s, coordinates[2]}
                  : Vector3{r * s * east_c, r * s * east_s, r * c};
      }
    return plus(axes.origin, 1, in_global(local, fixed_axes(axes)));
  }

  bool
  is_global(const Axes &axes)
  {
    return axes.kind == Axes::Kind::rectangular && fixed_axes(axes) == fixed_axes({});
  }

  Axes
  cylinder_about(const Vector3 &origin, const Vector3 &axis)
  {
    return {Axes::Kind::cylindrical,
            origin,
            axis,
            along(std::abs(unit(axis)[0]) < 0.9 ? 0 : 1)};
  }

  VectorField
  in_global_axes(const VectorField &components, const Axes &axes)
  {
    VectorField result;
    for (unsigned int c = 0; c < 3; ++c)
      result[c] = Field(
        [components, axes, c](const Vector3 &x) {
          return in_global({components[0](x), components[1](x), components[2](x)},
                           axes_at(axes, x))[c];
        },
        components[c].origin);
    return result;
  }
} // namespace nacre
