#include <nacre/geometry/grid.h>
#include <nacre/meshing/cad/mapped_face.h>

namespace nacre::cad
{
  namespace
  {
    using Border = MappedFace::Border;

    /// The point of a border at this share of its side.
    Uv
    point_of(const Border &border, const int face, const double share)
    {
      const double own = (share - border.start) / (border.end - border.start);
      return border.curve->on_face(face, border.seam_side, {std::clamp(own, 0., 1.)})[0];
    }

    Border
    reversed(const Border &border)
    {
      return {border.curve, border.seam_side, 1 - border.start, 1 - border.end};
    }

    /// A seam counts twice. The list is empty if the face has a pole, or a curve that
    /// strays.
    std::vector<Border>
    find_borders(const int face, const std::map<int, Curve> &curves)
    {
      std::vector<Border> borders;
      for (const int tag : curves_of(face))
        {
          const auto curve = curves.find(tag);
          if (curve == curves.end() || curve->second.strays_on(face))
            return {};
          const Uv middle =
            point_of(borders.emplace_back(Border{&curve->second, 1}), face, 0.5);
          if (middle.distance(point_of({&curve->second, 0}, face, 0.5)) >
              1e-3 * middle.distance(point_of(borders.back(), face, 0.4)))
            borders.push_back({&curve->second, 0});
        }
      return borders;
    }

    /// Orders and turns the borders so that each starts where the one before ends. False
    /// if they form no single loop.
    bool
    close_loop(std::vector<Border> &borders, const int face)
    {
      for (std::size_t i = 1; i <= borders.size(); ++i)
        {
          const Uv end = point_of(borders[i - 1], face, 1);
          const auto gap = [&](const Border &next) {
            return end.distance(point_of(next, face, 0));
          };
          for (std::size_t j = i; j < borders.size(); ++j)
            {
              if (gap(reversed(borders[j])) < gap(borders[j]))
                borders[j] = reversed(borders[j]);
              if (gap(borders[j]) < gap(borders[i]))
                std::swap(borders[i], borders[j]);
            }
          if (!(gap(borders[i % borders.size()]) <
                end.distance(point_of(borders[i - 1], face, 0.95))))
            return false;
        }
      return true;
    }

    /// The borders of a loop that start at a corner.
    std::vector<std::size_t>
    find_corners(const std::vector<Border> &loop)
    {
      const auto direction = [](const Border &border, const double share) {
        const std::vector<Point> x = border.curve->positions(
          {std::abs(border.start - share), std::abs(border.start - share - 1e-3)});
        return normalized(x[1] - x[0]);
      };
      std::vector<std::size_t> corners;
      for (std::size_t i = 0; i < loop.size(); ++i)
        if (direction(loop[(i + loop.size() - 1) % loop.size()], 0.999) *
              direction(loop[i], 0) <
            std::cos(25 * M_PI / 180))
          corners.push_back(i);
      return corners;
    }

    /// Joins the borders of a loop from `first` up to `end` into a side.
    std::vector<Border>
    make_side(const std::vector<Border> &loop,
              const std::size_t first,
              const std::size_t end,
              const bool is_reversed)
    {
      std::vector<Border> side;
      double length = 0;
      for (std::size_t i = first; i != end; i = (i + 1) % loop.size())
        {
          side.insert(is_reversed ? side.begin() : side.end(),
                      is_reversed ? reversed(loop[i]) : loop[i]);
          length += loop[i].curve->length;
        }
      double reached = 0;
      for (Border &border : side)
        {
          border.start = (reached + border.start * border.curve->length) / length;
          border.end = (reached + border.end * border.curve->length) / length;
          reached += border.curve->length;
        }
      return side;
    }
  } // namespace

  std::optional<MappedFace>
  MappedFace::find(const int face, const std::map<int, Curve> &curves)
  {
    std::vector<Border> loop = find_borders(face, curves);
    if (loop.size() < 4 || loop.size() > 40 || !close_loop(loop, face))
      return std::nullopt;
    const std::vector<std::size_t> corners = find_corners(loop);
    if (corners.size() != 4)
      return std::nullopt;
    MappedFace result{face,
                      {make_side(loop, corners[3], corners[0], true),
                       make_side(loop, corners[1], corners[2], false),
                       make_side(loop, corners[0], corners[1], false),
                       make_side(loop, corners[2], corners[3], true)}};
    const std::vector<double> even = even_points(33);
    if (result.is_fair({even, even, even, even}))
      return result;
    // The loop may run the other way.
    std::rotate(result.sides.begin(), result.sides.begin() + 2, result.sides.end());
    return result.is_fair({even, even, even, even}) ? std::optional(result)
                                                    : std::nullopt;
  }

  bool
  MappedFace::is_fair(const Lines &lines) const
  {
    const std::vector<Uv> uv = parameters(lines);
    const std::vector<Point> x = positions(face, uv);
    const std::size_t n = lines[2].size();
    std::vector<Uv> centres;
    std::vector<std::array<std::size_t, 4>> cells;
    for (std::size_t k = 0; k + n < x.size(); ++k)
      if (k % n + 1 < n)
        {
          cells.push_back({k, k + 1, k + n + 1, k + n});
          centres.emplace_back((uv[k] + uv[k + n + 1]) / 2);
        }
    const std::vector<Vector> normal = normals(face, centres);
    for (std::size_t i = 0; i < 4 * cells.size(); ++i)
      {
        const std::array<std::size_t, 4> &corners = cells[i / 4];
        const Vector a = x[corners[(i + 1) % 4]] - x[corners[i % 4]];
        const Vector b = x[corners[(i + 3) % 4]] - x[corners[i % 4]];
        if (!(cross(a, b) * normal[i / 4] >
              std::sin(15 * M_PI / 180) * a.norm() * b.norm()))
          return false;
      }
    return true;
  }

  std::vector<Uv>
  MappedFace::along(const unsigned int side, const std::vector<double> &shares) const
  {
    std::vector<Uv> points;
    for (const double share : shares)
      points.push_back(point_of(*std::find_if(sides[side].begin(),
                                              sides[side].end() - 1,
                                              [&](const Border &border) {
                                                return share <=
                                                       std::max(border.start, border.end);
                                              }),
                                face,
                                share));
    return points;
  }

  std::vector<Uv>
  MappedFace::parameters(const Lines &lines) const
  {
    std::array<std::vector<Uv>, 4> edges;
    for (unsigned int side = 0; side < 4; ++side)
      edges[side] = along(side, lines[side]);
    const std::array corners = {along(2, {0, 1}), along(3, {0, 1})};
    std::vector<Uv> result;
    for (std::size_t j = 0; j < lines[0].size(); ++j)
      for (std::size_t i = 0; i < lines[2].size(); ++i)
        {
          // The two lines cross here in the unit square.
          const double lean = lines[3][i] - lines[2][i];
          const double rise = lines[1][j] - lines[0][j];
          const double xi = (lines[2][i] + lean * lines[0][j]) / (1 - lean * rise);
          const double eta = lines[0][j] + rise * xi;
          const auto bulge = [&](const unsigned int k) {
            return edges[2 + k][i] - (1 - xi) * corners[k][0] - xi * corners[k][1];
          };
          result.emplace_back((1 - xi) * edges[0][j] + xi * edges[1][j] +
                              (1 - eta) * bulge(0) + eta * bulge(1));
        }
    return result;
  }

  std::array<Spacing, 2>
  MappedFace::spacings(const double size) const
  {
    const std::vector<double> all = even_points(n_pieces + 1);
    std::array<Spacing, 2> result;
    for (const unsigned int d : {0U, 1U})
      for (const double other : even_points(5))
        {
          const auto grid = [&](const std::vector<double> &along,
                                const std::vector<double> &across) {
            return parameters(d == 0 ? Lines{across, across, along, along}
                                     : Lines{along, along, across, across});
          };
          const std::vector<Uv> uv = grid(all, {other});
          const std::vector<Point> x = positions(face, uv);
          result[d].follow(x, size);
          result[d].limit_turn(normals(face, uv));

          // A side along which the face is curved has a boundary layer, whose width is a
          // small part of the radius. So long cells shorten toward it.
          for (const auto &[end, next] : {std::pair(0U, 1U), {n_pieces, n_pieces - 1}})
            {
              const std::vector<Uv> on_side =
                grid({all[end]}, {0.98 * other, 0.98 * other + 0.02});
              const std::vector<Point> y = positions(face, on_side);
              const std::vector<Vector> n = normals(face, on_side);
              const double radius =
                (y[1] - y[0]).norm_square() / std::abs((n[1] - n[0]) * (y[1] - y[0]));
              result[d].limit(end,
                              std::max(radius / 4, size / 20) /
                                (n_pieces * x[end].distance(x[next])));
            }
        }
    return result;
  }
} // namespace nacre::cad
