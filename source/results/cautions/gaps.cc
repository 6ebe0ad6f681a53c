#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/geometry/lips.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/results/cautions/gaps.h>
#include <nacre/sections/section_law.h>

#include <deal.II/numerics/rtree.h>

namespace nacre
{
  namespace
  {
    /// Finds the point of the bilinear patch through these corners that `x` lies over.
    /// That point may be outside the corners.
    UnitPoint
    foot_of(const std::array<Point, 4> &corners, const Point &x)
    {
      UnitPoint unit(0.5, 0.5);
      for (unsigned int step = 0; step < 3; ++step)
        {
          const Vector twist = (corners[3] - corners[2]) - (corners[1] - corners[0]);
          const Vector a = corners[1] - corners[0] + unit[1] * twist;
          const Vector b = corners[2] - corners[0] + unit[0] * twist;
          unit += in_tangents(
            {a, b}, x - (corners[0] + unit[0] * a + unit[1] * (corners[2] - corners[0])));
        }
      return unit;
    }

    /// How far the middle of the edge is from the coarse cell, if it runs along that.
    double
    distance_along(const Mesh &mesh,
                   const CellEdge &edge,
                   const Point &middle,
                   const unsigned int root,
                   const std::array<Point, 4> &corners)
    {
      const Surface &surface = mesh.surface();
      const auto &own = surface.cells[edge.cell];
      if (std::find_first_of(own.begin(),
                             own.end(),
                             surface.cells[root].begin(),
                             surface.cells[root].end()) != own.end())
        return HUGE_VAL;

      const auto [start, end] = surface.stretch(edge).ends;
      const Vector normal =
        normalized(cross(corners[3] - corners[0], corners[2] - corners[1]));
      const UnitPoint foot = foot_of(corners, middle);
      const UnitPoint inside(std::clamp(foot[0], 0., 1.), std::clamp(foot[1], 0., 1.));
      // The edge's own sheet is near it too, but only beside it.
      const bool may_touch =
        foot.distance(inside) <
        (mesh.coarse().bodies[root] == mesh.coarse().bodies[edge.cell] ? 1e-6 : 10);
      if (!may_touch ||
          std::abs(normalized(surface.vertices[end] - surface.vertices[start]) * normal) >
            0.3)
        return HUGE_VAL;
      return surface.chart(root, inside).distance(middle);
    }
  } // namespace

  void
  warn_of_gaps(const Discretization &discretization, Log &log)
  {
    const Mesh &mesh = discretization.mesh;
    const Surface &surface = mesh.surface();
    if (surface.numbers.empty())
      return;

    // A tie or a rigid coupling bridges a gap.
    std::vector<CellEdge> tied;
    for (const auto &[cell, contacts] : discretization.structure.contacts)
      for (const unsigned int face : unit_square::faces)
        if (contacts[face] > Contact::beam)
          tied.push_back({cell, face});
    const EdgeSet bridged(mesh, tied);
    std::vector<CellEdge> edges;
    std::vector<std::pair<Point, std::size_t>> middles;
    for (unsigned int root = 0; root < surface.cells.size(); ++root)
      for (const unsigned int face : unit_square::faces)
        if (mesh.coarse().at_boundary[root][face] &&
            !bridged.meets({mesh, Cell{root, {}, 1}, face}))
          {
            middles.emplace_back(surface.chart(root, unit_square::on_face(face, 0.5)),
                                 edges.size());
            edges.push_back({root, face});
          }
    const auto tree = dealii::pack_rtree(middles);

    std::size_t first = edges.size();
    collectively(mesh.communicator(), [&] {
      for (unsigned int cell = 0; cell < mesh.cells().size(); ++cell)
        if (const unsigned int root = mesh.cells()[cell].root;
            mesh.cells()[cell].corner == UnitPoint())
          {
            std::array<Point, 4> corners;
            std::transform(
              surface.cells[root].begin(),
              surface.cells[root].end(),
              corners.begin(),
              [&](const unsigned int vertex) { return surface.vertices[vertex]; });
            const std::vector<Vector> &nodes = discretization.cells()[cell].nodes;
            const double thickness = thickness_at(*discretization.places.sections[cell],
                                                  nodes[nodes.size() / 2]);
            dealii::BoundingBox<3> box(corners);
            box.extend(thickness + 0.1 * corners[0].distance(corners[3]));
            for (auto near = tree.qbegin(boost::geometry::index::intersects(box));
                 near != tree.qend();
                 ++near)
              if (near->second < first &&
                  distance_along(mesh, edges[near->second], near->first, root, corners) <
                    0.6 * thickness)
                first = near->second;
          }
    });

    if (first = dealii::Utilities::MPI::min(first, mesh.communicator());
        first < edges.size())
      log.warn(located(
        discretization.model.geometry.origin,
        fmt::format(
          "a free edge runs within the thickness of other cells at {}, but is not joined "
          "to them. If it should be, let the middle surfaces meet in common edges.",
          to_text(middles[first].first, 1e-9 * mesh.diameter()))));
  }
} // namespace nacre
