#include <nacre/meshing/facets/least_squares.h>
#include <nacre/meshing/facets/primitive.h>

#include <numeric>

namespace nacre
{
  namespace
  {
    /// The length of the arc with this curvature that ends `along` from its start.
    /// `cosine` is the distance from the centre in the direction of the start, times the
    /// curvature.
    double
    arc_length(const double curvature, const double along, const double cosine)
    {
      return curvature == 0 ? along : std::atan2(curvature * along, cosine) / curvature;
    }

    /// The height of a point over the circle that touches the first axis at the origin.
    double
    distance_from_meridian(const dealii::Tensor<1, 2> &x, const double curvature)
    {
      return curvature == 0
               ? x[1]
               : (2 * x[1] - curvature * x.norm_square()) /
                   (1 + dealii::Point<2>(curvature * x[0], 1 - curvature * x[1]).norm());
    }

    /// Whether an entry of a Change alters a surface of this kind, and keeps its kind.
    bool
    is_free(const Primitive::Kind kind, const unsigned int entry)
    {
      using Kind = Primitive::Kind;
      switch (entry)
        {
          case 3:
            return kind != Kind::plane && kind != Kind::sphere;
          case 4:
            return kind == Kind::cone || kind == Kind::torus;
          case 5:
            return kind != Kind::plane;
          case 6:
            return kind == Kind::torus;
          default:
            return true;
        }
    }
  } // namespace

  struct Primitive::Revolved
  {
    /// The coordinate of the point itself along the first axis.
    double along;
    /// The point's distance from the axis, and its component toward the origin, both as a
    /// share of the origin's distance.
    double radius;
    double cosine;
    /// The revolved point is the point's shadow in the plane, less this multiple of the
    /// parallel's curvature vector.
    double shift;
    dealii::Tensor<1, 2> position;
  };

  Primitive::Primitive(const Point &origin, const Vector &normal)
    : kind(Kind::plane)
    , origin(origin)
  {
    axes[0] = normalized(cross(normal, axis(std::abs(normal[0]) < 0.7 ? 0 : 1)));
    axes[1] = cross(normal, axes[0]);
    axes[2] = normal;
  }

  Primitive::Primitive(const Kind kind,
                       const HeightField &field,
                       const unsigned int parallel)
    : kind(kind)
    , origin(field.origin)
  {
    const std::array<HeightField::Curvature, 2> principal = field.principal_curvatures();
    axes = {principal[parallel].direction,
            cross(field.normal, principal[parallel].direction),
            field.normal};
    parallel_curvature[1] = kind == Kind::plane ? 0 : principal[parallel].value;
    if (kind == Kind::torus)
      meridian_curvature = principal[1 - parallel].value;
    if (kind == Kind::sphere)
      meridian_curvature = parallel_curvature[1];
  }

  Primitive::Primitive(const Kind kind,
                       const Point &origin,
                       const Vector &meridian,
                       const Vector &curvature)
    : kind(kind)
    , origin(origin)
    , axes{cross(meridian, normalized(curvature)), meridian, normalized(curvature)}
  {
    parallel_curvature[1] = curvature.norm();
  }

  inline Primitive::Revolved
  Primitive::revolve(const Point &x) const
  {
    const Vector r = x - origin;
    const dealii::Point<2> shadow(r * axes[1], r * axes[2]);
    const double square = parallel_curvature.norm_square();
    const double along = r * axes[0];
    const double cosine = 1 - shadow * parallel_curvature;
    const double radius = std::sqrt(cosine * cosine + square * along * along);
    const double shift =
      cosine > 0.5 ? along * along / (radius + cosine) : (radius - cosine) / square;
    return {along, radius, cosine, shift, shadow - shift * parallel_curvature};
  }

  double
  Primitive::distance(const Point &x) const
  {
    return distance_from_meridian(revolve(x).position, meridian_curvature);
  }

  Gap
  Primitive::gap(const Point &x) const
  {
    const Revolved point = revolve(x);
    dealii::Tensor<1, 2> normal = -meridian_curvature * point.position;
    normal[1] += 1;
    const double length = normal.norm();

    // Revolves the meridian's normal back to x, unless x lies on the axis.
    normal /= std::max(length, 1e-12);
    const double share =
      point.radius > 1e-9 ? normal * parallel_curvature / point.radius : 0;
    normal -= share * point.shift * parallel_curvature;
    return {distance_from_meridian(point.position, meridian_curvature),
            normal[0] * axes[1] + normal[1] * axes[2] - share * point.along * axes[0]};
  }

  std::array<double, 2>
  Primitive::coordinates(const Point &x) const
  {
    const Revolved point = revolve(x);
    return {arc_length(parallel_curvature.norm(), point.along, point.cosine),
            arc_length(meridian_curvature,
                       point.position[0],
                       1 - meridian_curvature * point.position[1])};
  }

  Vector
  Primitive::swing(const Point &a, const Point &b) const
  {
    const double curvature = parallel_curvature.norm();
    if (curvature * a.distance(b) < 1e-6)
      return {};
    const Vector outward =
      -(parallel_curvature[0] * axes[1] + parallel_curvature[1] * axes[2]) / curvature;
    const auto from_axis = [&](const Point &x) {
      const Revolved point = revolve(x);
      return point.cosine / curvature * outward + point.along * axes[0];
    };
    const Vector r = from_axis(a);
    const Vector s = from_axis(b);
    // Near the axis, the chord is the better line.
    if (r * s <= M_SQRT1_2 * r.norm() * s.norm() ||
        (r - s).norm() > std::min(r.norm(), s.norm()))
      return {};
    return ((r.norm() + s.norm()) * normalized(normalized(r) + normalized(s)) - r - s) /
           2;
  }

  Primitive
  Primitive::changed(const Change &change) const
  {
    Primitive result = *this;
    result.origin += change[0] * axes[2];
    result.axes[2] = normalized(axes[2] + change[1] * axes[0] + change[2] * axes[1]);
    result.axes[1] = normalized(cross(result.axes[2], axes[0] + change[3] * axes[1]));
    result.axes[0] = cross(result.axes[1], result.axes[2]);
    result.parallel_curvature += dealii::Point<2>(change[4], change[5]);
    result.meridian_curvature += kind == Kind::sphere ? change[5] : change[6];
    return result;
  }

  bool
  Primitive::fit(const std::vector<Node> &nodes)
  {
    const auto misfits_of = [&](const Primitive &surface) {
      std::vector<double> misfits;
      misfits.reserve(nodes.size());
      for (const Node &node : nodes)
        misfits.push_back(surface.distance(node.position) / node.tolerance);
      return misfits;
    };
    const auto square = [](const std::vector<double> &v) {
      return std::inner_product(v.begin(), v.end(), v.begin(), 0.);
    };
    double size = 0;
    for (const Node &node : nodes)
      size = std::max(size, origin.distance(node.position));

    std::vector<double> misfits = misfits_of(*this);
    for (unsigned int step = 0; step < 30 && square(misfits) > 1e-14; ++step)
      {
        std::vector<Change> derivatives(nodes.size());
        for (unsigned int entry = 0; entry < 7; ++entry)
          if (is_free(kind, entry))
            {
              Change change = {};
              change[entry] = 1e-7 * (entry == 0 ? size : (entry < 4 ? 1 : 1 / size));
              const std::vector<double> others = misfits_of(changed(change));
              for (std::size_t i = 0; i < nodes.size(); ++i)
                derivatives[i][entry] = (others[i] - misfits[i]) / change[entry];
            }
        LeastSquares<7> problem;
        for (std::size_t i = 0; i < nodes.size(); ++i)
          problem.add(derivatives[i], -misfits[i]);

        const double before = square(misfits);
        for (const double damping : {1e-10, 1e-6, 1e-4, 1e-2, 1.})
          {
            const Primitive next = changed(problem.solve(damping));
            if (std::vector<double> others = misfits_of(next); square(others) < before)
              {
                *this = next;
                misfits = std::move(others);
                break;
              }
          }
        if (square(misfits) > 0.95 * before)
          break;
      }
    return std::all_of(misfits.begin(), misfits.end(), [](const double misfit) {
      return std::abs(misfit) <= 1;
    });
  }
} // namespace nacre
