#include <nacre/base/text.h>
#include <nacre/geometry/poles.h>
#include <nacre/geometry/surface.h>
#include <nacre/geometry/unit_square.h>

namespace nacre
{
  namespace
  {
    const std::array<std::string, 4> edge_names = {"r_min", "r_max", "s_min", "s_max"};

    /// The map over the unit square, which stands for the whole range of r and s.
    struct UnitMap
    {
      Point
      parameters(const UnitPoint &unit) const
      {
        const auto &[r, s] = geometry.range;
        return {(1 - unit[0]) * r[0] + unit[0] * r[1],
                (1 - unit[1]) * s[0] + unit[1] * s[1],
                0};
      }

      Point
      operator()(const UnitPoint &unit) const
      {
        return Point(evaluate(geometry.map, parameters(unit)));
      }

      std::string
      describe(const UnitPoint &unit) const
      {
        return fmt::format(
          "r = {:.4g}, s = {:.4g}", parameters(unit)[0], parameters(unit)[1]);
      }

      MapGeometry geometry;
    };

    /// The map on a grid that is fine enough to show its faults, however few the cells.
    class Samples
    {
    public:
      Samples(const UnitMap &map, const Origin &origin)
        : map(map)
        , origin(origin)
      {
        for (const unsigned int d : {0U, 1U})
          n[d] = map.geometry.cells[d] * (1 + 96 / map.geometry.cells[d]);
        for (unsigned int j = 0; j <= n[1]; ++j)
          for (unsigned int i = 0; i <= n[0]; ++i)
            {
              points.push_back(map(unit(i, j)));
              size = std::max(size, points.back().distance(points.front()));
            }
      }

      /// For each edge, whether the map takes all of it to one point.
      std::array<bool, 4>
      poles() const
      {
        std::array<bool, 4> is_pole = {};
        for (const unsigned int face : unit_square::faces)
          {
            double length = 0;
            for (unsigned int k = 0; k < n[unit_square::along(face)]; ++k)
              length += on_face(face, k).distance(on_face(face, k + 1));
            is_pole[face] = length <= 1e-7 * size;
          }
        if ((is_pole[0] || is_pole[1]) && (is_pole[2] || is_pole[3]))
          throw input_error(origin,
                            "the map collapses two edges that meet to a point, so it has "
                            "no area there. Only opposite edges may be poles.");
        return is_pole;
      }

      /// Rejects a map whose derivative vanishes on the boundary, such as s². Its cells
      /// there are degenerate.
      void
      check_slopes() const
      {
        for (const unsigned int face : unit_square::faces)
          {
            const UnitPoint start = unit_square::on_face(face, 0.5);
            const auto way = [&](const double step) {
              return map(start + step * (UnitPoint(0.5, 0.5) - start))
                .distance(map(start));
            };
            if (way(1e-4) < 3e-4 * way(1e-2))
              throw input_error(
                origin,
                fmt::format("the map's derivative vanishes on the edge {}. Grade it more "
                            "gently, as with an exponential.",
                            edge_names[face]));
          }
      }

      void
      check_closure(const unsigned int d) const
      {
        double gap = 0;
        double reversed_gap = 0;
        for (unsigned int k = 0; k <= n[1 - d]; ++k)
          {
            gap = std::max(gap, on_face(2 * d, k).distance(on_face(2 * d + 1, k)));
            reversed_gap = std::max(
              reversed_gap, on_face(2 * d, k).distance(on_face(2 * d + 1, n[1 - d] - k)));
          }
        if (reversed_gap <= 1e-9 * size)
          throw input_error(
            origin,
            "the map is called periodic, but does not close point by point: its ends "
            "meet reversed, as on a Moebius strip. Give it as a mesh file.");
        if (gap > 1e-9 * size)
          throw input_error(
            origin,
            fmt::format("the map is called periodic, but does not close: the edges {} "
                        "and {} are up to {:.3g} apart. Correct the range (write pi, not "
                        "its digits), or 'Periodic'.",
                        edge_names[2 * d],
                        edge_names[2 * d + 1],
                        gap));
      }

      /// Where a map folds over, its normal vanishes or reverses.
      void
      check_folds() const
      {
        for (unsigned int j = 0; j < n[1]; ++j)
          for (unsigned int i = 0; i < n[0]; ++i)
            {
              const Vector here = normal(i, j);
              const auto reverses = [&](const Vector &next) {
                return here * next < -0.99 * here.norm() * next.norm();
              };
              if (here.norm() <= 1e-12 * size * size / n[0] / n[1] ||
                  (i > 0 && reverses(normal(i - 1, j))) ||
                  (j > 0 && reverses(normal(i, j - 1))))
                throw input_error(
                  origin,
                  fmt::format("the map folds over, or has no area, near {}. Change the "
                              "map or its ranges so that it covers each point once.",
                              map.describe(unit(i, j))));
            }
      }

    private:
      UnitPoint
      unit(const double i, const double j) const
      {
        return {i / n[0], j / n[1]};
      }

      const Point &
      at(const std::size_t i, const std::size_t j) const
      {
        return points[j * (n[0] + 1) + i];
      }

      const Point &
      on_face(const unsigned int face, const unsigned int k) const
      {
        return face < 2 ? at(face == 0 ? 0 : n[0], k) : at(k, face == 2 ? 0 : n[1]);
      }

      Vector
      normal(const unsigned int i, const unsigned int j) const
      {
        return cross(at(i + 1, j + 1) - at(i, j), at(i, j + 1) - at(i + 1, j));
      }

      const UnitMap &map;
      const Origin &origin;
      std::array<unsigned int, 2> n = {};
      std::vector<Point> points;
      double size = 0;
    };

    /// Returns which edges are poles.
    std::array<bool, 4>
    check(const UnitMap &map, const Origin &origin)
    {
      const Samples samples(map, origin);
      const std::array<bool, 4> is_pole = samples.poles();
      samples.check_folds();
      samples.check_slopes();
      for (const unsigned int d : {0U, 1U})
        if (map.geometry.periodic[d])
          samples.check_closure(d);
      return is_pole;
    }
  } // namespace

  Surface
  make_surface(const MapGeometry &geometry, const Origin &origin)
  {
    const UnitMap map{geometry};
    const std::array<bool, 4> is_pole = check(map, origin);
    const std::array<unsigned int, 2> n = geometry.cells;
    const std::array<unsigned int, 2> n_vertices = {
      n[0] + (geometry.periodic[0] ? 0 : 1), n[1] + (geometry.periodic[1] ? 0 : 1)};
    const auto vertex = [&](const unsigned int i, const unsigned int j) {
      return j % n_vertices[1] * n_vertices[0] + i % n_vertices[0];
    };

    Surface surface;
    surface.chart = [map, n](const unsigned int cell, const UnitPoint &unit) {
      const unsigned int row = cell / n[0];
      return map({(cell % n[0] + unit[0]) / n[0], (row + unit[1]) / n[1]});
    };
    for (unsigned int j = 0; j < n_vertices[1]; ++j)
      for (unsigned int i = 0; i < n_vertices[0]; ++i)
        surface.vertices.push_back(map({1. * i / n[0], 1. * j / n[1]}));

    for (const std::string &name : edge_names)
      surface.edges.push_back({name, {}});
    for (unsigned int j = 0; j < n[1]; ++j)
      for (unsigned int i = 0; i < n[0]; ++i)
        {
          const std::array<bool, 4> on_edge = {
            i == 0, i + 1 == n[0], j == 0, j + 1 == n[1]};
          for (const unsigned int face : unit_square::faces)
            if (on_edge[face])
              surface.edges[face].members.push_back({j * n[0] + i, face});
          surface.cells.push_back(
            {vertex(i, j), vertex(i + 1, j), vertex(i, j + 1), vertex(i + 1, j + 1)});
        }
    for (const unsigned int face : unit_square::faces)
      if (is_pole[face] &&
          (geometry.periodic[face / 2] || (is_pole[face ^ 1U] && n[face / 2] < 2)))
        throw input_error(
          origin,
          fmt::format("the edge {} is a pole, so the map cannot be periodic across it, "
                      "and needs at least 2 cells between it and another pole.",
                      edge_names[face]));
    return std::find(is_pole.begin(), is_pole.end(), true) == is_pole.end()
             ? surface
             : close_poles(
                 surface, is_pole, geometry.periodic[0] || geometry.periodic[1], origin);
  }
} // namespace nacre
