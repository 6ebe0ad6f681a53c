#include <nacre/base/text.h>
#include <nacre/input/deck/lowering.h>
#include <nacre/model/directions.h>

#include <numeric>

namespace nacre::decks
{
  namespace
  {
    /// Adds a coupling to the model. `place_of` records its place.
    Coupling &
    add_coupling(Lowering &lowering,
                 const DeckCoupling &given,
                 const std::string &suffix,
                 const std::function<Place(Item &)> &place_of)
    {
      Item item = lowering.add_item("Couplings", given.name + suffix, given.source);
      const bool is_rigid = given.type == Coupling::Type::rigid;
      Coupling coupling{item.name(),
                        lowering.use_node(given.node,
                                          is_rigid || (given.tied & rotations).any(),
                                          given.source),
                        place_of(item),
                        given.type,
                        {},
                        item.origin()};
      item.record("Node", coupling.node);
      item.record("Type", is_rigid ? "rigid" : "distributing");
      std::vector<std::string> words;
      for (unsigned int i = 0; i < 6 && !given.tied.all(); ++i)
        if (given.tied[i])
          words.push_back(name_of(coupling.directions.emplace_back(node_directions[i])));
      if (!words.empty())
        item.record("Directions", join(words));
      return lowering.result.model.couplings.emplace_back(std::move(coupling));
    }

    std::vector<unsigned int>
    shell_nodes(const Lowering &lowering, std::vector<unsigned int> nodes)
    {
      nodes.erase(std::remove_if(
                    nodes.begin(),
                    nodes.end(),
                    [&](const unsigned int node) { return !lowering.is_on_shell(node); }),
                  nodes.end());
      return distinct(std::move(nodes));
    }

    /// Makes one coupling of all rigid ones with the same node and components, since only
    /// their nodes together make up edges.
    void
    merge_rigid_couplings(std::vector<DeckCoupling> &couplings)
    {
      std::vector<DeckCoupling> merged;
      std::map<std::pair<unsigned int, unsigned long>, std::size_t> indices;
      for (DeckCoupling &coupling : couplings)
        if (const std::size_t index =
              coupling.type == Coupling::Type::rigid
                ? indices
                    .try_emplace({coupling.node, coupling.tied.to_ulong()}, merged.size())
                    .first->second
                : merged.size();
            index == merged.size())
          merged.push_back(std::move(coupling));
        else
          merged[index].nodes.insert(
            merged[index].nodes.end(), coupling.nodes.begin(), coupling.nodes.end());
      couplings = std::move(merged);
    }

    /// Ties the edges and cells that the nodes make up. The other nodes become nodes of
    /// the model.
    void
    lower_rigid_parts(Lowering &lowering, const DeckCoupling &given)
    {
      const ShellMesh &mesh = lowering.deck.mesh;
      std::vector<unsigned int> nodes = given.nodes;
      nodes.push_back(given.node);
      nodes = distinct(nodes);
      const std::array<std::vector<unsigned int>, 3> members =
        Extent(mesh, lowering.cells_at, shell_nodes(lowering, nodes))
          .members(mesh, nodes);
      for (const unsigned int dimension : {2U, 1U})
        if (!members[dimension].empty())
          add_coupling(
            lowering, given, dimension == 2 ? " on cells" : " on edges", [&](Item &item) {
              return lowering.add_place(item, dimension, members[dimension]);
            });
      lowering.use_node(given.node, true, given.source);
      for (const unsigned int node : nodes)
        if (std::binary_search(members[0].begin(), members[0].end(), node))
          {
            lowering.use_node(node, (given.tied & rotations).any(), given.source);
            if (lowering.on_offsets.count(given.nodes.back()) == 0)
              lowering.attach({node}, "links");
          }
        else if (given.tied.all())
          lowering.on_rigid_parts.insert(node);
    }

    /// The cells, or else the edges, that have all of these nodes and no others, with
    /// their dimension.
    std::optional<std::pair<unsigned int, std::vector<unsigned int>>>
    covered_place(const Lowering &lowering, const std::vector<unsigned int> &nodes)
    {
      const ShellMesh &mesh = lowering.deck.mesh;
      const std::array<std::vector<unsigned int>, 3> members =
        Extent(mesh, lowering.cells_at, nodes).members(mesh, nodes);
      const unsigned int dimension = members[2].empty() ? 1 : 2;
      if (members[0].empty() && members[3 - dimension].empty())
        return std::pair(dimension, members[dimension]);
      return std::nullopt;
    }

    bool
    lie_in_line(const ShellMesh &mesh, const std::vector<unsigned int> &nodes)
    {
      const auto arm = [&](const unsigned int node) {
        return minus(mesh.nodes[node], mesh.nodes[nodes.front()]);
      };
      const Vector3 longest = arm(*std::max_element(
        nodes.begin(), nodes.end(), [&](const unsigned int a, const unsigned int b) {
          return norm(arm(a)) < norm(arm(b));
        }));
      return std::all_of(nodes.begin(), nodes.end(), [&](const unsigned int node) {
        return norm(cross(arm(node), longest)) <= 1e-3 * dot(longest, longest);
      });
    }

    void
    lower_distributing(Lowering &lowering, const DeckCoupling &given)
    {
      std::map<unsigned int, double> weights;
      for (std::size_t i = 0; i < given.nodes.size(); ++i)
        if (const double weight = given.weights.empty() ? 1 : given.weights[i];
            weight != 0)
          weights[given.nodes[i]] =
            weight + (given.weights.empty() ? 0 : weights[given.nodes[i]]);
      if (weights.empty())
        throw input_error(given.source.origin(),
                          "the coupling has no node with a weight. Add some.");
      std::vector<unsigned int> nodes;
      std::vector<double> values;
      for (const auto &[node, weight] : weights)
        {
          nodes.push_back(node);
          values.push_back(weight);
        }

      if (shell_nodes(lowering, nodes) != nodes)
        {
          if (distinct(values).size() == 1)
            values.clear();
          add_coupling(lowering, given, "", [&](Item &item) {
            if (!values.empty())
              item.numbers("Weights", values);
            return lowering.use_nodes(
              item, "Nodes", nodes, lie_in_line(lowering.deck.mesh, nodes));
          }).weights = values;
          lowering.attach(nodes, "weights");
        }
      else if (const auto place =
                 given.weights.empty() ? covered_place(lowering, nodes) : std::nullopt)
        add_coupling(lowering, given, "", [&](Item &item) {
          return lowering.add_place(item, place->first, place->second);
        });
      else
        {
          std::vector<std::pair<std::string, double>> shares;
          std::vector<std::string> texts;
          for (const auto &[node, weight] : weights)
            texts.push_back(
              shares.emplace_back(lowering.deck.node_name(node), weight).first + " : " +
              to_entry(weight));
          Coupling &coupling = add_coupling(lowering, given, "", [&](Item &item) {
            if (given.rotation_arm > 0)
              item.record("Rotation arm", to_entry(given.rotation_arm));
            return Place{
              Place::Kind::nodes, {}, {}, {}, item.record("Mesh weights", join(texts))};
          });
          coupling.mesh_weights = std::move(shares);
          coupling.rotation_arm = given.rotation_arm;
        }
      lowering.attach({given.node}, "means");
    }
  } // namespace

  void
  lower_couplings(Lowering &lowering)
  {
    merge_rigid_couplings(lowering.deck.connections.couplings);
    for (const DeckCoupling &coupling : lowering.deck.connections.couplings)
      if (coupling.tied.any())
        (coupling.type == Coupling::Type::rigid ? lower_rigid_parts
                                                : lower_distributing)(lowering, coupling);
  }

  void
  lower_rigid_nodes(Lowering &lowering)
  {
    for (const DeckCoupling &coupling : lowering.deck.connections.couplings)
      if (coupling.type == Coupling::Type::rigid && coupling.tied.any())
        {
          std::vector<unsigned int> followers;
          for (const unsigned int node : distinct(coupling.nodes))
            if (node != coupling.node && lowering.nodes.count(node) > 0)
              followers.push_back(node);
          if (!followers.empty())
            add_coupling(lowering, coupling, "", [&](Item &item) {
              return lowering.use_nodes(
                item, "Nodes", followers, (coupling.tied & rotations).any());
            });
        }
  }
} // namespace nacre::decks
