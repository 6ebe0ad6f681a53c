#include <nacre/geometry/poles.h>
#include <nacre/geometry/unit_square.h>

#include <complex>
#include <set>

namespace nacre
{
  namespace
  {
    /// The weights of a triangle's corners: the pole, then the start and the end of the
    /// far edge.
    using CornerWeights = Vector;

    /// A cell of the new surface, as a part of a cell of the grid.
    struct Sector
    {
      /// Polar coordinates are not smooth at the pole. So the triangle is first mapped
      /// smoothly on a plane sector of the same angle, whose polar coordinates then give
      /// the point.
      UnitPoint
      in_grid(const UnitPoint &unit) const
      {
        if (angle == 0)
          return unit;
        const CornerWeights w =
          (1 - unit[1]) * ((1 - unit[0]) * corners[0] + unit[0] * corners[1]) +
          unit[1] * ((1 - unit[0]) * corners[2] + unit[0] * corners[3]);
        const std::complex<double> end = std::polar(1., angle);
        std::complex<double> y = w[1] + w[2] * end;
        if (const double s = (1 + w[2] - w[1]) / 2; s > 0 && s < 1)
          y +=
            w[1] * w[2] / (s * (1 - s)) * (std::polar(1., s * angle) - (1 - s) - s * end);
        UnitPoint result;
        const double radius = std::min(1., std::abs(y));
        result[unit_square::across(pole)] = pole % 2 == 0 ? radius : 1 - radius;
        result[unit_square::along(pole)] = std::clamp(std::arg(y) / angle, 0., 1.);
        return result;
      }

      unsigned int cell;
      /// The face of that cell which is the pole, and the angle there. It is zero for a
      /// whole cell.
      unsigned int pole = 0;
      double angle = 0;
      std::array<CornerWeights, 4> corners = {};
    };

    class PoleCloser
    {
    public:
      explicit PoleCloser(const Surface &grid)
        : grid(grid)
        , new_edges(grid.cells.size())
      {
      }

      void
      keep(const unsigned int cell)
      {
        std::array<unsigned int, 4> corners = {};
        for (const unsigned int i : unit_square::faces)
          {
            corners[i] = vertex(grid.cells[cell][i]);
            new_edges[cell][i] = {{static_cast<unsigned int>(sectors.size()), i}};
          }
        surface.cells.push_back(corners);
        sectors.push_back({cell});
      }

      /// `apex` is the grid's vertex that stands for the pole.
      void
      split(const unsigned int cell,
            const unsigned int pole,
            const unsigned int apex,
            const double angle)
      {
        const auto [start, end] = unit_square::face_corners[pole ^ 1U];
        const std::array tips = {apex, grid.cells[cell][start], grid.cells[cell][end]};
        // The faces of the grid's cell that lie opposite each corner of the triangle.
        const std::array opposite = {
          pole ^ 1U, 2 * unit_square::along(pole) + 1, 2 * unit_square::along(pole)};
        const unsigned int turn = unit_square::sense(pole ^ 1U) > 0 ? 1 : 2;
        const unsigned int centre = surface.vertices.size();
        surface.vertices.emplace_back();
        for (unsigned int i = 0; i < 3; ++i)
          {
            const unsigned int next = (i + turn) % 3;
            const unsigned int last = (next + turn) % 3;
            const unsigned int index = sectors.size();
            sectors.push_back({cell,
                               pole,
                               angle,
                               {axis(i),
                                (axis(i) + axis(next)) / 2,
                                (axis(i) + axis(last)) / 2,
                                Point(1, 1, 1) / 3}});
            surface.cells.push_back({vertex(tips[i]),
                                     middle(tips[i], tips[next]),
                                     middle(tips[i], tips[last]),
                                     centre});
            new_edges[cell][opposite[last]].push_back({index, 2});
            new_edges[cell][opposite[next]].push_back({index, 0});
          }
      }

      Surface
      finish(const std::array<bool, 4> &is_pole)
      {
        surface.chart = [chart = grid.chart, sectors = sectors](const unsigned int cell,
                                                                const UnitPoint &unit) {
          return chart(sectors[cell].cell, sectors[cell].in_grid(unit));
        };
        for (unsigned int cell = 0; cell < sectors.size(); ++cell)
          for (const unsigned int i : unit_square::faces)
            {
              const std::array<unsigned int, 4> &corners = surface.cells[cell];
              surface.vertices[corners[i]] = surface.chart(cell, unit_square::corner(i));
              const auto [a, b] = unit_square::face_corners[i];
              if (const auto found = middles.find(std::minmax(corners[a], corners[b]));
                  found != middles.end())
                surface.hanging[found->second] = found->first;
            }
        for (const unsigned int face : unit_square::faces)
          {
            const Surface::Group<CellEdge> &group = grid.edges[face];
            if (is_pole[face])
              {
                surface.points.push_back(
                  {group.name,
                   {grid.chart(group.members[0].cell, unit_square::on_face(face, 0))}});
                continue;
              }
            std::vector<CellEdge> &members =
              surface.edges.emplace_back(Surface::Group<CellEdge>{group.name, {}})
                .members;
            for (const auto &[cell, side] : group.members)
              members.insert(members.end(),
                             new_edges[cell][side].begin(),
                             new_edges[cell][side].end());
          }
        return surface;
      }

    private:
      unsigned int
      vertex(const unsigned int in_grid)
      {
        const auto [entry, is_new] =
          vertices.try_emplace(in_grid, surface.vertices.size());
        if (is_new)
          surface.vertices.emplace_back();
        return entry->second;
      }

      unsigned int
      middle(const unsigned int a, const unsigned int b)
      {
        const std::pair<unsigned int, unsigned int> ends =
          std::minmax({vertex(a), vertex(b)});
        const auto [entry, is_new] = middles.try_emplace(ends, surface.vertices.size());
        if (is_new)
          surface.vertices.emplace_back();
        return entry->second;
      }

      const Surface &grid;
      Surface surface;
      std::vector<Sector> sectors;
      std::map<unsigned int, unsigned int> vertices;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> middles;
      /// What has become of each face of each cell of the grid.
      std::vector<std::array<std::vector<CellEdge>, 4>> new_edges;
    };

    /// The angle between the two edges of a cell that start at its pole.
    double
    angle_at_pole(const Surface &grid, const CellEdge &pole)
    {
      const auto direction = [&](const double s) {
        UnitPoint unit = unit_square::on_face(pole.face, s);
        const Point start = grid.chart(pole.cell, unit);
        unit[unit_square::across(pole.face)] += pole.face % 2 == 0 ? 1e-6 : -1e-6;
        return normalized(grid.chart(pole.cell, unit) - start);
      };
      double angle = 0;
      for (unsigned int k = 0; k < 8; ++k)
        angle += 2 * std::asin(std::min(
                       1., (direction((k + 1) / 8.) - direction(k / 8.)).norm() / 2));
      return angle;
    }
  } // namespace

  Surface
  close_poles(const Surface &grid,
              const std::array<bool, 4> &is_pole,
              const bool is_closed,
              const Origin &origin)
  {
    PoleCloser closer(grid);
    std::set<unsigned int> split_cells;
    for (const unsigned int face : unit_square::faces)
      if (const std::vector<CellEdge> &edges = grid.edges[face].members; is_pole[face])
        for (const CellEdge &edge : edges)
          {
            const double angle = is_closed ? 2 * M_PI / static_cast<double>(edges.size())
                                           : angle_at_pole(grid, edge);
            if (!(angle > 1e-4 && angle < 2.1))
              throw input_error(
                origin,
                "a cell at the pole " + grid.edges[face].name +
                  (angle > 1
                     ? " spans more than 120 degrees. Use more cells around the pole."
                     : " has no angle there. Stop the range short of that point."));
            closer.split(edge.cell,
                         face,
                         grid.cells[edges[0].cell][unit_square::face_corners[face][0]],
                         angle);
            split_cells.insert(edge.cell);
          }
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      if (split_cells.count(cell) == 0)
        closer.keep(cell);
    return closer.finish(is_pole);
  }
} // namespace nacre
