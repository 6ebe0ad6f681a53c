// What the nodes of a model and of a mesh file stand for on the shell.

#include <nacre/base/collective.h>
#include <nacre/base/gather_all.h>
#include <nacre/base/sorted.h>
#include <nacre/base/text.h>
#include <nacre/geometry/places/places.h>
#include <nacre/model/name_index.h>
#include <nacre/model/post_radius.h>

namespace nacre
{
  namespace
  {
    /// A beam whose radius is over this share of the model's size is no post. Its
    /// constants are made up, to let it stand for something rigid.
    constexpr double thickest_post = 0.1;

    /// For a node of the mesh file, the model's node that is joined to the shell there.
    std::map<unsigned int, unsigned int>
    joined_file_nodes(const Model &model, const Places &places, const Selector &selector)
    {
      std::map<unsigned int, unsigned int> joined;
      for (unsigned int i = 0; i < model.nodes.size(); ++i)
        if (const Node &node = model.nodes[i]; places.nodes[i] && !node.mesh_node.empty())
          joined.emplace(selector.nodes_of_file.index_of(node.mesh_node, node.origin), i);
      return joined;
    }

    /// For each node, whether it has a post, and so has its neighbour in a row.
    std::vector<bool>
    rows_of_posts(const std::vector<RowLine> &rows,
                  const std::vector<std::optional<double>> &radii)
    {
      std::vector<bool> found(radii.size());
      for (const RowLine &line : rows)
        for (std::size_t k = line.is_closed ? 0 : 1; k < line.nodes.size(); ++k)
          if (const unsigned int node = line.nodes[k],
              before = line.nodes[(k + line.nodes.size() - 1) % line.nodes.size()];
              radii[node] && radii[before])
            found[node] = found[before] = true;
      return found;
    }

    /// The edges of the surface that have a rod, or else a beam which resists bending.
    /// Collective.
    std::vector<CellEdge>
    edges_of_beams(const Model &model,
                   const Mesh &mesh,
                   const Places &places,
                   const bool are_rods)
    {
      std::vector<std::pair<unsigned int, unsigned int>> own;
      for (std::size_t i = 0; i < places.beams.size(); ++i)
        if ((model.beams[i].profile.shape == Profile::Shape::rod) == are_rods)
          for (const auto &[cell, face] : places.beams[i].edges)
            own.emplace_back(mesh.cells()[cell].root, face);
      std::vector<CellEdge> edges;
      for (const auto &[root, face] : gather_all(mesh.communicator(), std::move(own)))
        edges.push_back({root, face});
      return edges;
    }
  } // namespace

  void
  Places::place_joints(const Model &model, const Mesh &mesh, const Selector &selector)
  {
    const std::map<unsigned int, unsigned int> joined =
      joined_file_nodes(model, *this, selector);
    rows = find_row_lines(model, mesh.surface(), joined);
    std::vector<bool> is_joined;
    for (const std::optional<Spot> &spot : nodes)
      is_joined.push_back(spot.has_value());
    rigid_groups = {model, is_joined};
    sprung_cells = find_sprung_cells(model, mesh.surface(), joined, rigid_groups);
    is_sprung.resize(nodes.size());
    for (const SprungCell &cell : sprung_cells)
      for (const unsigned int node : cell.nodes)
        is_sprung[node] = true;
    is_in_row.resize(nodes.size());
    for (const RowLine &line : rows)
      for (const unsigned int node : line.nodes)
        is_in_row[node] = true;

    is_on_beam.resize(nodes.size());
    if (!rows.empty())
      for (const bool are_rods : {false, true})
        for (const auto &[root, face] : edges_of_beams(model, mesh, *this, are_rods))
          for (const unsigned int node : face_carrier(mesh.surface(), root, face).nodes)
            if (const auto own = joined.find(node); own != joined.end())
              is_on_beam[own->second] = true;

    const NameIndex index(model.nodes, "node");
    joint_radii.resize(nodes.size());
    for (const Beam &beam : model.beams)
      if (beam.place.kind == Place::Kind::nodes &&
          beam.profile.shape != Profile::Shape::rod)
        if (const double radius = post_radius(beam.profile);
            radius < thickest_post * mesh.diameter())
          for (const std::string &name : beam.place.names)
            {
              std::optional<double> &known = joint_radii[index.find(name, beam.origin)];
              known = std::max(radius, known.value_or(0));
            }
    const std::vector<bool> in_walls = rows_of_posts(rows, joint_radii);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      if (!nodes[i] || (in_walls[i] && !model.nodes[i].joint_radius))
        joint_radii[i].reset();
      else if (model.nodes[i].joint_radius)
        joint_radii[i] = model.nodes[i].joint_radius;
  }

  void
  Places::spread_weights(const Model &model, const Mesh &mesh, const Selector &selector)
  {
    std::optional<Spreader> spreader;
    for (std::size_t i = 0; i < couplings.size(); ++i)
      {
        const Coupling &coupling = model.couplings[i];
        std::map<unsigned int, double> weights;
        for (const auto &[label, weight] : coupling.mesh_weights)
          weights[selector.nodes_of_file.index_of(label, coupling.origin)] += weight;
        if (weights.empty())
          continue;
        if (!spreader)
          spreader.emplace(mesh.surface(),
                           edges_of_beams(model, mesh, *this, false),
                           edges_of_beams(model, mesh, *this, true));

        const Spread &spread = coupling_weights[i] = spreader->shares(weights);
        for (const Spread::Part &part : spread.parts)
          for (const unsigned int cell : mesh.cells_in(part.carrier.root))
            if (part.carrier.face == Carrier::inside)
              couplings[i].cells.push_back(cell);
            else if (mesh.cells()[cell].reaches(part.carrier.face))
              couplings[i].edges.push_back({cell, part.carrier.face});
        for (const auto &[node, weight] : spread.rest)
          if (const std::optional<Spot> spot = selector.nodes_of_file.find(node))
            couplings[i].spots.push_back(*spot);
          else
            throw input_error(
              coupling.origin,
              fmt::format(
                "the node at {} belongs to no cell. Take it out of 'Mesh weights'.",
                to_text(mesh.surface().file_mesh->nodes[node])));
      }
  }

  void
  Places::spread_nodal_loads(const Model &model,
                             const Mesh &mesh,
                             const Selector &selector)
  {
    // Forces are spread together if they always have the same factor.
    std::vector<std::pair<std::string, Amplitude>> groups;
    for (const Load &load : model.loads)
      if (load.is_nodal)
        groups.emplace_back(folded(load.load_case), load.amplitude);
    sort_and_unique(groups);
    if (groups.empty())
      return;
    std::optional<Spreader> spreader;
    std::map<unsigned int, unsigned int> joints;
    for (const auto &[file_node, node] : joined_file_nodes(model, *this, selector))
      if (is_in_row[node] || joint_radii[node])
        joints.emplace(file_node, node);

    for (const auto &group : groups)
      {
        std::map<std::size_t, std::set<unsigned int>> nodes_of_load;
        std::map<unsigned int, Vector> forces;
        collectively(mesh.communicator(), [&] {
          for (std::size_t i = 0; i < model.loads.size(); ++i)
            if (const Load &load = model.loads[i];
                load.is_nodal && same_name(load.load_case, group.first) &&
                load.amplitude == group.second)
              {
                nodes_of_load[i] = selector.file_nodes(load.place);
                for (const unsigned int node : nodes_of_load[i])
                  forces[node] += evaluate(
                    *load.force, to_point(mesh.surface().file_mesh->nodes[node]));
              }
        });
        if (forces.empty())
          continue;
        if (!spreader)
          spreader.emplace(mesh.surface(),
                           edges_of_beams(model, mesh, *this, false),
                           edges_of_beams(model, mesh, *this, true));
        const std::size_t first = nodes_of_load.begin()->first;
        const auto &point_forces = nodal_forces
                                     .try_emplace(first,
                                                  forces,
                                                  *spreader,
                                                  joints,
                                                  model.shear == Shear::on,
                                                  mesh,
                                                  selector.nodes_of_file,
                                                  model.loads[first].origin)
                                     .first->second.point_forces;
        for (const auto &[i, nodes] : nodes_of_load)
          for (const unsigned int node : nodes)
            if (const auto lone = point_forces.find(node); lone != point_forces.end())
              loads[i].spots.push_back(lone->second.spot);
      }
  }
} // namespace nacre
