#include <nacre/base/disjoint_sets.h>
#include <nacre/geometry/places/sprung_cells.h>
#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>

#include <set>

namespace nacre
{
  namespace
  {
    /// The nodes on the shell from which a spring or a rod leads off it, or to one other
    /// node.
    std::set<unsigned int>
    sprung_nodes(const Model &model, const RigidGroups &groups)
    {
      const NameIndex index(model.nodes, "node");
      std::set<unsigned int> sprung;
      const auto offer = [&](const std::vector<std::string> &names) {
        std::set<unsigned int> feet;
        for (const std::string &name : names)
          if (const std::optional<unsigned int> foot = groups.feet[index.find(name, {})];
              foot && !model.nodes[*foot].joint_radius)
            feet.insert(*foot);
        if (feet.size() <= 2)
          sprung.merge(feet);
      };
      for (const Equation &equation : model.equations)
        if (std::vector<std::string> names; equation.stiffness)
          {
            for (const Equation::Term &term : equation.terms)
              names.push_back(term.node);
            offer(names);
          }
      for (const Beam &beam : model.beams)
        if (beam.profile.shape == Profile::Shape::rod &&
            beam.place.kind == Place::Kind::nodes)
          offer(beam.place.names);
      return sprung;
    }

    /// `sprung` has the model's node for each node of the file that has a spring.
    SprungCell
    describe(const ShellMesh::Cell &cell,
             const std::map<unsigned int, unsigned int> &sprung)
    {
      const std::vector<unsigned int> all = decks::nodes_of(cell);
      const bool has_all =
        cell.order <= 2 &&
        std::all_of(all.begin(), all.end(), [&](const unsigned int node) {
          return sprung.count(node) > 0;
        });
      SprungCell result;
      for (unsigned int k = 0; k < (has_all ? cell.nodes.size() : cell.n_corners); ++k)
        if (const auto found = sprung.find(cell.nodes[k]); found != sprung.end())
          {
            result.nodes.push_back(found->second);
            result.positions.push_back(k);
          }
        else if (k < cell.n_corners)
          result.bare_corners.push_back(cell.nodes[k]);
      return result;
    }
  } // namespace

  RigidGroups::RigidGroups(const Model &model, const std::vector<bool> &is_joined)
  {
    const NameIndex index(model.nodes, "node");
    DisjointSets sets(model.nodes.size());
    for (const Coupling &coupling : model.couplings)
      if (const std::array<bool, 6> is_tied = tied_directions(coupling);
          coupling.type == Coupling::Type::rigid &&
          coupling.place.kind == Place::Kind::nodes &&
          std::count(is_tied.begin(), is_tied.end(), false) == 0)
        for (const std::string &name : coupling.place.names)
          sets.merge(index.find(coupling.node, {}), index.find(name, {}));
    labels = sets.labels();

    std::multimap<unsigned int, unsigned int> on_shell;
    for (unsigned int node = 0; node < labels.size(); ++node)
      if (is_joined[node])
        on_shell.emplace(labels[node], node);
    feet.resize(labels.size());
    for (unsigned int node = 0; node < labels.size(); ++node)
      if (is_joined[node])
        feet[node] = node;
      else if (on_shell.count(labels[node]) == 1)
        feet[node] = on_shell.find(labels[node])->second;
  }

  std::vector<double>
  SprungCell::shapes(const Surface &surface,
                     const unsigned int root,
                     const UnitPoint &unit) const
  {
    const auto [cell, of_corners] = surface.in_file(root, unit);
    const bool has_only_corners =
      positions.back() < surface.file_mesh->cells[cell].n_corners;
    const FileValues of_nodes = file_shapes(surface, root, unit);
    std::vector<double> found;
    for (const unsigned int position : positions)
      found.push_back(has_only_corners ? of_corners[position] : of_nodes[position]);
    return found;
  }

  std::vector<SprungCell>
  find_sprung_cells(const Model &model,
                    const Surface &surface,
                    const std::map<unsigned int, unsigned int> &joined,
                    const RigidGroups &groups)
  {
    const std::set<unsigned int> nodes = sprung_nodes(model, groups);
    std::map<unsigned int, unsigned int> sprung;
    for (const auto &[file_node, node] : joined)
      if (nodes.count(node) > 0)
        sprung.emplace(file_node, node);
    if (sprung.empty())
      return {};

    std::map<unsigned int, SprungCell> touched;
    std::set<unsigned int> in_beds;
    for (unsigned int root = 0; root < surface.cells.size(); ++root)
      {
        const unsigned int index = file_cell(surface, root);
        SprungCell cell = describe(surface.file_mesh->cells[index], sprung);
        if (cell.bare_corners.empty())
          in_beds.insert(cell.nodes.begin(), cell.nodes.end());
        if (!cell.nodes.empty())
          touched.try_emplace(index, std::move(cell)).first->second.roots.push_back(root);
      }
    std::vector<SprungCell> cells;
    for (auto &[index, cell] : touched)
      if (std::all_of(cell.nodes.begin(), cell.nodes.end(), [&](const unsigned int node) {
            return in_beds.count(node) > 0;
          }))
        cells.push_back(std::move(cell));
    return cells;
  }
} // namespace nacre
