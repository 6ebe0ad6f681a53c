#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/geometry/places/places.h>
#include <nacre/geometry/places/slits.h>
#include <nacre/model/name_index.h>
#include <nacre/model/shell_mesh.h>

#include <deal.II/base/mpi.h>

#include <set>

namespace nacre
{
  namespace
  {
    /// ", in the region 'web',"
    std::string
    regions_of(const Mesh &mesh, const unsigned int cell)
    {
      std::vector<std::string> names;
      for (const auto &group : mesh.surface().regions)
        if (!group.label().empty() && std::count(group.members.begin(),
                                                 group.members.end(),
                                                 mesh.cells()[cell].root) > 0)
          names.push_back(group.label());
      return names.empty() ? ""
                           : fmt::format(", in the region '{}',", join(names, "' and '"));
    }

    /// A user who puts one pressure on a box means it for the inside, or for the outside.
    /// `what` is such a thing.
    void
    warn_if_sides_change(const std::string &what,
                         const Origin &origin,
                         const Selection &selection,
                         const Mesh &mesh,
                         Log &log)
    {
      const auto &pairs = mesh.surface().opposed_cells;
      if (pairs.empty())
        return;
      std::vector<bool> is_loaded(mesh.surface().cells.size());
      for (const unsigned int cell : selection.cells)
        is_loaded[mesh.cells()[cell].root] = true;
      std::vector<int> loaded;
      for (const auto &[a, b] : pairs)
        loaded.insert(loaded.end(), {is_loaded[a] ? 1 : 0, is_loaded[b] ? 1 : 0});
      dealii::Utilities::MPI::max(loaded, mesh.communicator(), loaded);
      for (std::size_t i = 0; i < pairs.size(); ++i)
        if (loaded[2 * i] + loaded[2 * i + 1] == 2)
          return log.warn(located(
            origin,
            fmt::format("the normal changes sides at the fold near {}, and so does this "
                        "{}. See the normals with --check; give each region its own.",
                        to_text(mesh.surface().chart(pairs[i][0], {0.5, 0.5})),
                        what)));
    }

    /// Whether the stack would be another one if it were turned over.
    bool
    has_sides(const Section &section)
    {
      const auto is_coupled = [](const std::array<double, 18> &abd) {
        return std::any_of(&abd[6], &abd[12], [](const double b) { return b != 0; });
      };
      return section.offset != 0 ||
             (section.stiffness && is_coupled(*section.stiffness)) ||
             !std::equal(section.plies.begin(),
                         section.plies.end(),
                         section.plies.rbegin(),
                         [](const Ply &a, const Ply &b) {
                           const bool has_same_thickness =
                             a.thickness.is_constant() && b.thickness.is_constant()
                               ? a.thickness(Vector3()) == b.thickness(Vector3())
                               : &a == &b;
                           return a.material.name == b.material.name &&
                                  has_same_thickness &&
                                  (a.material.is_isotropic ||
                                   std::abs(std::sin(a.angle + b.angle)) < 1e-9);
                         });
    }

    /// A wall without any stiffness against bending, or against stretching, would make
    /// the stiffness matrix singular. It gets that of a wall that is very thin, or very
    /// thick, beside the size of the model.
    Section
    completed(Section section, const double size)
    {
      if (!section.stiffness)
        return section;
      double *a = section.stiffness->data();
      double *d = a + 12;
      if (d[0] == 0)
        std::transform(
          a, a + 6, d, [&](const double x) { return x * std::pow(1e-4 * size, 2) / 12; });
      if (a[0] == 0)
        std::transform(
          d, d + 6, a, [&](const double x) { return 12 * x / std::pow(1e3 * size, 2); });
      return section;
    }

    /// For each node, whether a coupling or a spring stands between it and the shell, or
    /// between it and another node at the same point.
    std::vector<bool>
    connected_nodes(const Model &model, const Places &places, const double size)
    {
      const NameIndex index(model.nodes, "node");
      std::vector<bool> is_connected(model.nodes.size());
      for (const Coupling &coupling : model.couplings)
        if (coupling.place.kind != Place::Kind::nodes || !coupling.mesh_weights.empty())
          is_connected[index.find(coupling.node, coupling.origin)] = true;
      for (std::size_t i = 0; i < model.springs.size(); ++i)
        if (const Spring &spring = model.springs[i]; !spring.to.empty())
          {
            const unsigned int end = index.find(spring.to, spring.origin);
            const auto is_there = [&](const Point &x) {
              return x.distance(to_point(model.nodes[end].point)) < 1e-3 * size;
            };
            bool stands_between = spring.place.kind < Place::Kind::points;
            for (const Spot &spot : places.springs[i].spots)
              stands_between = stands_between || is_there(spot.position);
            for (const unsigned int node : places.springs[i].nodes)
              stands_between =
                stands_between || is_there(to_point(model.nodes[node].point));
            is_connected[end] = is_connected[end] || stands_between;
          }
      return is_connected;
    }

    /// Where a node is joined to the shell, if it is.
    std::optional<Spot>
    spot_of(const Node &node, const bool is_connected, const Selector &selector, Log &log)
    {
      const Point point = to_point(node.point);
      std::optional<Spot> spot;
      if (!node.mesh_node.empty())
        spot = selector.nodes_of_file.find(
          selector.nodes_of_file.index_of(node.mesh_node, node.origin));
      else if (!node.beside_node.empty())
        spot = selector.nodes_of_file.find_beside(
          selector.nodes_of_file.index_of(node.beside_node, node.origin), point);
      const bool is_joined =
        node.is_on_shell
          ? *node.is_on_shell
          : !is_connected &&
              (spot || (node.mesh_node.empty() && selector.locator.is_on_surface(point)));
      if (!is_joined)
        return std::nullopt;
      return spot ? *spot : selector.locator.find(point, node.origin, log);
    }

    /// Three vertices of the first body that span a large triangle.
    std::array<Point, 3>
    far_vertices(const Surface &surface, const std::vector<unsigned int> &bodies)
    {
      const auto farthest = [&](const auto &distance) {
        Point best = surface.vertices[surface.cells[0][0]];
        for (unsigned int root = 0; root < bodies.size(); ++root)
          for (const unsigned int vertex : surface.cells[root])
            if (bodies[root] == 0 && distance(surface.vertices[vertex]) > distance(best))
              best = surface.vertices[vertex];
        return best;
      };
      const Point a =
        farthest([](const Point &x) { return x * Point(1, M_1_PI, M_LN2); });
      const Point b = farthest([&](const Point &x) { return x.distance(a); });
      return {a, b, farthest([&](const Point &x) { return cross(x - a, b - a).norm(); })};
    }

  } // namespace

  void
  Places::assign_sections(const Model &model,
                          const Mesh &mesh,
                          const Selector &selector,
                          Log &log)
  {
    for (const Section &section : model.sections)
      walls.push_back(completed(section, mesh.diameter()));
    const auto describe = [&](const unsigned int cell) {
      return mesh.describe(cell) + regions_of(mesh, cell);
    };

    for (const Section &section : walls)
      {
        const Selection selection = selector.select(section.place, log);
        if (has_sides(section))
          warn_if_sides_change(section.offset != 0 ? "offset" : "stack of plies",
                               section.place.origin,
                               selection,
                               mesh,
                               log);
        collectively(mesh.communicator(), [&] {
          for (const unsigned int cell : selection.cells)
            if (const Section *other = std::exchange(sections[cell], &section))
              throw input_error(section.place.origin,
                                fmt::format("{} has two sections, '{}' and '{}'. Narrow "
                                            "one of them with 'Region' or 'Where'.",
                                            describe(cell),
                                            other->name,
                                            section.name));
        });
      }
    collectively(mesh.communicator(), [&] {
      for (unsigned int cell = 0; cell < sections.size(); ++cell)
        if (sections[cell] == nullptr)
          throw input_error(
            model.origin,
            fmt::format("{} has no section. Widen one, or add another.", describe(cell)));
    });
  }

  void
  Places::place_connections(const Model &model,
                            const Mesh &mesh,
                            const Selector &selector,
                            Log &log)
  {
    for (const Coupling &coupling : model.couplings)
      couplings.push_back(coupling.mesh_weights.empty()
                            ? selector.select(coupling.place, log)
                            : Selection());
    for (const Beam &beam : model.beams)
      beams.push_back(beam.place.kind == Place::Kind::edges
                        ? selector.select(beam.place, log)
                        : Selection());
    for (const Spring &spring : model.springs)
      springs.push_back(selector.select(spring.place, log));
    for (const Mass &mass : model.masses)
      masses.push_back(selector.select(mass.place, log));
    for (const Tie &tie : model.ties)
      {
        ties.push_back(selector.select(tie.place, log));
        tie_targets.push_back(selector.select(tie.to, log));
      }
    for (const Cut &cut : model.cuts)
      cuts.push_back(cut.region ? selector.select(*cut.region, log) : Selection());
    hinges = HingeLines(model, mesh, selector, log);

    const std::vector<bool> is_connected = connected_nodes(model, *this, mesh.diameter());
    for (std::size_t i = 0; i < model.nodes.size(); ++i)
      nodes.push_back(spot_of(model.nodes[i], is_connected[i], selector, log));
    place_joints(model, mesh, selector);
    spread_weights(model, mesh, selector);
    if (model.analysis.inertia_relief || model.analysis.holds_free_motions)
      for (const Point &point : far_vertices(mesh.surface(), hinges.bodies))
        anchors.push_back(selector.locator.find(point, model.origin, log));
  }

  Places::Places(const Model &model, const Mesh &mesh, Log &log)
    : sections(mesh.cells().size())
  {
    const Selector selector(model, mesh);
    const auto select = [&](const Place &place) { return selector.select(place, log); };
    assign_sections(model, mesh, selector, log);
    place_connections(model, mesh, selector, log);
    warn_of_slits(model, mesh, *this, log);
    for (const Support &support : model.supports)
      supports.push_back(select(support.place));
    for (const Load &load : model.loads)
      {
        loads.push_back(load.is_nodal ? Selection() : select(load.place));
        if (load.normal_force || load.temperature_difference)
          warn_if_sides_change(load.normal_force ? "pressure" : "temperature difference",
                               load.origin,
                               loads.back(),
                               mesh,
                               log);
      }
    spread_nodal_loads(model, mesh, selector);
    for (const Probe &probe : model.probes)
      {
        std::vector<CellPoint> &side = probe_sides.emplace_back(
          probes
            .emplace_back(selector.locator.find(to_point(probe.point), probe.origin, log))
            .cells);
        if (!probe.side)
          continue;
        const std::vector<unsigned int> cells = select(*probe.side).cells;
        const auto is_outside = [&](const CellPoint &at) {
          return !std::binary_search(cells.begin(), cells.end(), at.cell);
        };
        side.erase(std::remove_if(side.begin(), side.end(), is_outside), side.end());
        if (dealii::Utilities::MPI::sum(side.size(), mesh.communicator()) == 0)
          throw input_error(
            probe.side->origin,
            "the probe's point does not lie in this region. Name another.");
      }
  }
} // namespace nacre
