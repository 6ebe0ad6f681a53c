#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/geometry/places.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/geometry/where_filter.h>
#include <nacre/model/shell_mesh.h>

#include <deal.II/base/mpi.h>

#include <set>

namespace nacre
{
  namespace
  {
    template <typename Member>
    using BuiltIns =
      std::vector<std::pair<std::string, std::function<std::vector<Member>()>>>;

    template <typename Member>
    std::string
    label(const Surface::Group<Member> &group)
    {
      return group.name.empty() ? group.number : group.name;
    }

    /// Finds a surface's groups by their names or numbers, without a search.
    template <typename Member>
    struct GroupIndex
    {
      explicit GroupIndex(const std::vector<Surface::Group<Member>> &groups)
        : groups(groups)
      {
        for (const Surface::Group<Member> &group : groups)
          {
            by_name[folded(group.name)].push_back(&group);
            by_number[folded(group.number)].push_back(&group);
          }
      }

      const std::vector<Surface::Group<Member>> &groups;
      std::map<std::string, std::vector<const Surface::Group<Member> *>> by_name;
      std::map<std::string, std::vector<const Surface::Group<Member> *>> by_number;
    };

    /// Tables that let a place be selected in a time that depends on its own size. A deck
    /// may have as many places as cells.
    struct PlaceIndex
    {
      explicit PlaceIndex(const Mesh &mesh)
        : regions(mesh.surface().regions)
        , edges(mesh.surface().edges)
        , points(mesh.surface().points)
        , nodes(mesh.surface().nodes)
        , cells_of_root(mesh.surface().cells.size())
      {
        for (unsigned int cell = 0; cell < mesh.cells().size(); ++cell)
          cells_of_root[mesh.cells()[cell].root].push_back(cell);
      }

      GroupIndex<unsigned int> regions;
      GroupIndex<CellEdge> edges;
      GroupIndex<Point> points;
      GroupIndex<unsigned int> nodes;
      /// For each cell of the surface, the cells of this rank that lie in it.
      std::vector<std::vector<unsigned int>> cells_of_root;
    };

    /// The members of the named groups. A name counts before a number, and that before a
    /// built-in name.
    template <typename Member>
    std::vector<Member>
    members(const GroupIndex<Member> &index,
            const Place &place,
            const std::string &kind,
            const BuiltIns<Member> &built_ins)
    {
      std::vector<Member> result;
      for (const std::string &name : place.names)
        {
          bool is_known = false;
          const auto take = [&](const std::vector<Member> &found) {
            result.insert(result.end(), found.begin(), found.end());
            is_known = true;
          };
          for (const auto *table : {&index.by_name, &index.by_number})
            if (const auto found = table->find(folded(name));
                !is_known && found != table->end())
              for (const Surface::Group<Member> *group : found->second)
                take(group->members);
          for (const auto &[word, find] : built_ins)
            if (!is_known && same_name(word, name))
              take(find());
          if (is_known)
            continue;

          std::vector<std::string> known;
          for (const auto &group : index.groups)
            if (!label(group).empty())
              known.push_back(label(group));
          for (const auto &built_in : built_ins)
            known.push_back(built_in.first);
          throw input_error(place.origin, unknown_name(kind, name, known));
        }
      return result;
    }

    /// ", in the region 'web',"
    std::string
    regions_of(const Mesh &mesh, const unsigned int cell)
    {
      std::vector<std::string> names;
      for (const auto &group : mesh.surface().regions)
        if (!label(group).empty() && std::count(group.members.begin(),
                                                group.members.end(),
                                                mesh.cells()[cell].root) > 0)
          names.push_back(label(group));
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
      return !std::equal(section.plies.begin(),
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

    class Selector
    {
    public:
      Selector(const Mesh &mesh,
               const Locator &locator,
               const PlaceIndex &index,
               const Place &place)
        : mesh(mesh)
        , locator(locator)
        , index(index)
        , place(place)
      {
        if (place.where)
          condition.emplace(*place.where, mesh);
      }

      Selection
      select(Log &log)
      {
        Selection selection;
        if (place.kind == Place::Kind::points)
          selection.spots = spots(log);
        else if (place.kind == Place::Kind::edges)
          collectively(mesh.communicator(), [&] { selection.edges = edges(); });
        else
          collectively(mesh.communicator(), [&] { selection.cells = cells(); });

        namespace mpi = dealii::Utilities::MPI;
        if (mpi::sum(selection.cells.size() + selection.edges.size() +
                       selection.spots.size(),
                     mesh.communicator()) == 0)
          throw place.where
            ? input_error(place.where->origin,
                          "the condition holds nowhere on the place. It is tested at the "
                          "centre of each cell or edge.")
            : input_error(place.origin, "the place is empty. Name another.");
        if (const std::size_t n = condition ? condition->n_cut() : 0; n > 0)
          log.warn(located(
            place.where->origin,
            fmt::format("the condition cuts through {} {}, which count whole or not at "
                        "all, as their centres do. Let mesh lines follow it.",
                        n,
                        place.kind == Place::Kind::edges ? "edges" : "cells")));
        return selection;
      }

      /// The place as nodes of a mesh file.
      std::set<unsigned int>
      nodes() const
      {
        const Surface &surface = mesh.surface();
        if (place.kind != Place::Kind::points || place.point || !surface.is_approximate)
          throw input_error(place.origin,
                            "a nodal force needs 'Points' that are nodes of a mesh file. "
                            "Name such points, or remove 'Nodal'.");
        std::set<unsigned int> result;
        for (const unsigned int node :
             members<unsigned int>(index.nodes, place, "point", {}))
          if (!condition || condition->holds_at(to_point(surface.file_mesh->nodes[node])))
            result.insert(node);
        if (result.empty())
          throw input_error(place.origin, "the place is empty. Name another.");
        return result;
      }

    private:
      std::vector<unsigned int>
      cells()
      {
        const auto all = [&] {
          std::vector<unsigned int> roots(mesh.surface().cells.size());
          std::iota(roots.begin(), roots.end(), 0);
          return roots;
        };
        std::vector<unsigned int> roots =
          place.names.empty()
            ? all()
            : members<unsigned int>(index.regions, place, "region", {{"all", all}});
        std::sort(roots.begin(), roots.end());
        roots.erase(std::unique(roots.begin(), roots.end()), roots.end());

        std::vector<unsigned int> result;
        for (const unsigned int root : roots)
          for (const unsigned int cell : index.cells_of_root[root])
            if (!condition || condition->keeps_cell(cell))
              result.push_back(cell);
        std::sort(result.begin(), result.end());
        return result;
      }

      std::vector<CellEdge>
      edges()
      {
        const Surface &surface = mesh.surface();
        // Each edge counts once, from whichever side and in whichever pieces it is named.
        std::set<std::pair<std::pair<unsigned int, unsigned int>, double>> seen_ends;
        const auto is_new = [&](const CellEdge &edge) {
          const auto [ends, first, last] = surface.stretch(edge);
          return (first == 0.5 || seen_ends.emplace(ends, first).second) &&
                 (last == 0.5 || seen_ends.emplace(ends, last).second);
        };
        const auto all = [&] {
          std::vector<CellEdge> each;
          surface.for_each_edge(
            [&](const std::vector<CellEdge> &sides) { each.push_back(sides.front()); });
          return each;
        };
        const BuiltIns<CellEdge> built_ins = {
          {"boundary", [&] { return surface.boundary(); }},
          {"folds", [&] { return surface.folds; }},
          {"all", all}};
        std::vector<CellEdge> result;
        for (const CellEdge &edge : members(index.edges, place, "edge", built_ins))
          if (is_new(edge))
            for (const unsigned int cell : index.cells_of_root[edge.cell])
              if (mesh.cells()[cell].reaches(edge.face) &&
                  (!condition || condition->keeps_edge({cell, edge.face})))
                result.push_back({cell, edge.face});
        std::sort(result.begin(), result.end(), [](const CellEdge &a, const CellEdge &b) {
          return std::tie(a.cell, a.face) < std::tie(b.cell, b.face);
        });
        return result;
      }

      std::vector<Spot>
      spots(Log &log) const
      {
        const std::vector<Point> points =
          place.point ? std::vector{to_point(*place.point)}
                      : members<Point>(index.points, place, "point", {});
        const std::vector<unsigned int> first = first_coincident(points, 0);
        std::vector<Spot> result;
        for (unsigned int i = 0; i < points.size(); ++i)
          if (first[i] == i && (!condition || condition->holds_at(points[i])))
            result.push_back(locator.find(points[i], place.origin, log));
        return result;
      }

      const Mesh &mesh;
      const Locator &locator;
      const PlaceIndex &index;
      const Place &place;
      std::optional<WhereFilter> condition;
    };
  } // namespace

  std::vector<Selection>
  select_places(const std::vector<const Place *> &places, const Mesh &mesh, Log &log)
  {
    if (places.empty())
      return {};
    const Locator locator(mesh);
    const PlaceIndex index(mesh);
    std::vector<Selection> selections;
    for (const Place *place : places)
      selections.push_back(Selector(mesh, locator, index, *place).select(log));
    return selections;
  }

  void
  Places::spread_nodal_loads(
    const Model &model,
    const Mesh &mesh,
    const Locator &locator,
    const std::function<std::set<unsigned int>(const Place &)> &nodes_at,
    Log &log)
  {
    for (const std::string &name : load_cases(model))
      {
        std::map<std::size_t, std::set<unsigned int>> nodes_of_load;
        std::map<unsigned int, Vector> forces;
        collectively(mesh.communicator(), [&] {
          for (std::size_t i = 0; i < model.loads.size(); ++i)
            if (const Load &load = model.loads[i];
                load.is_nodal && same_name(load.load_case, name))
              {
                nodes_of_load[i] = nodes_at(load.place);
                for (const unsigned int node : nodes_of_load[i])
                  forces[node] += evaluate(
                    *load.force, to_point(mesh.surface().file_mesh->nodes[node]));
              }
        });
        if (forces.empty())
          continue;
        const std::size_t first = nodes_of_load.begin()->first;
        const auto &point_forces =
          nodal_forces
            .try_emplace(first, forces, mesh, locator, model.loads[first].origin, log)
            .first->second.point_forces;
        for (const auto &[i, nodes] : nodes_of_load)
          for (const unsigned int node : nodes)
            if (const auto lone = point_forces.find(node); lone != point_forces.end())
              loads[i].spots.push_back(lone->second.spot);
      }
  }

  Places::Places(const Model &model, const Mesh &mesh, Log &log)
    : sections(mesh.cells().size())
  {
    const Locator locator(mesh);
    const PlaceIndex index(mesh);
    const auto select = [&](const Place &place) {
      return Selector(mesh, locator, index, place).select(log);
    };
    const auto describe = [&](const unsigned int cell) {
      return mesh.describe(cell) + regions_of(mesh, cell);
    };

    for (const Section &section : model.sections)
      {
        const Selection selection = select(section.place);
        if (has_sides(section))
          warn_if_sides_change(
            "stack of plies", section.place.origin, selection, mesh, log);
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
    spread_nodal_loads(
      model,
      mesh,
      locator,
      [&](const Place &place) { return Selector(mesh, locator, index, place).nodes(); },
      log);
    for (const Probe &probe : model.probes)
      {
        std::vector<CellPoint> &side = probe_sides.emplace_back(
          probes.emplace_back(locator.find(to_point(probe.point), probe.origin, log))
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
