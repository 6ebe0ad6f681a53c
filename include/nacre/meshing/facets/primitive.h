#pragma once

#include <nacre/meshing/facets/height_field.h>

namespace nacre
{
  /// A plane, cylinder, cone, sphere or torus: the surface of a straight or circular
  /// meridian that revolves about an axis. It is described at one of its points by
  /// curvatures instead of radii, so that each kind passes smoothly into the simpler
  /// kinds.
  class Primitive
  {
  public:
    enum class Kind
    {
      plane,
      cylinder,
      cone,
      sphere,
      torus
    };

    /// The plane through `origin`.
    Primitive(const Point &origin, const Vector &normal);

    /// The surface of this kind that has the curvatures of `field` at its origin, as far
    /// as it can. The parallel follows the principal direction of that index.
    Primitive(Kind kind, const HeightField &field, unsigned int parallel);

    /// The cylinder through `origin` with this unit vector along its axis and this
    /// curvature vector. If `kind` is a cone, fit() may make it taper.
    Primitive(Kind kind,
              const Point &origin,
              const Vector &meridian,
              const Vector &curvature);

    struct Node
    {
      Point position;
      double tolerance;
    };

    /// Moves the surface toward these nodes by the method of Levenberg and Marquardt.
    /// True if all of them then lie on it.
    bool
    fit(const std::vector<Node> &nodes);

    Gap
    gap(const Point &x) const;

    /// That of gap(), at half the cost.
    double
    distance(const Point &x) const;

    /// The lengths from the origin to x along the parallel and along the meridian.
    std::array<double, 2>
    coordinates(const Point &x) const;

    /// How far the middle of a line that winds evenly about the axis, from a to b, lies
    /// off the middle of their chord.
    Vector
    swing(const Point &a, const Point &b) const;

    Kind kind;

  private:
    /// The shift along the normal; the turns about the three axes; the three curvatures.
    using Change = std::array<double, 7>;

    Primitive
    changed(const Change &change) const;

    /// A point, revolved into the plane of the origin's meridian.
    struct Revolved;
    Revolved
    revolve(const Point &x) const;

    Point origin;
    /// The unit vectors along the parallel, the meridian and the normal.
    std::array<Vector, 3> axes;
    /// The parallel's curvature vector, along the meridian and along the normal.
    dealii::Tensor<1, 2> parallel_curvature;
    double meridian_curvature = 0;
  };
} // namespace nacre
