#include <nacre/base/text.h>
#include <nacre/input/deck/lowering.h>

#include <boost/algorithm/string/trim.hpp>

namespace nacre::decks
{
  namespace
  {
    void
    lower_probes(Lowering &lowering)
    {
      for (const auto &[node, source] : lowering.deck.probes)
        {
          Item item =
            lowering.add_item("Probes", "node " + lowering.deck.node_name(node), source);
          const Vector3 &point = lowering.deck.mesh.nodes[node];
          lowering.result.model.probes.push_back(
            {item.name(), point, item.record("Point", to_entry(point))});
        }
    }

    std::string
    name_in_model(const Description &deck, const unsigned int node)
    {
      return entry_name("node " + deck.node_name(node));
    }

    void
    lower_nodes(Lowering &lowering)
    {
      const Description &deck = lowering.deck;
      for (const auto &[index, use] : lowering.nodes)
        {
          Item item = lowering.add_item("Nodes", name_in_model(deck, index), use.source);
          const auto beside = deck.connections.beside_nodes.find(index);
          const bool is_beside = beside != deck.connections.beside_nodes.end();
          const bool is_joined = is_beside || lowering.is_joined(index);
          Node node{item.name(),
                    item.numbers("Point", deck.mesh.nodes[index]),
                    is_joined,
                    item.origin(),
                    is_joined && !use.turns};
          node.swivels = use.swivels;
          const char *joint =
            node.is_pinned ? "pinned" : (node.swivels ? "swivel" : "true");
          item.record("On shell", is_joined ? joint : "false");
          if (index < deck.mesh.node_labels.size())
            item.record("Mesh node", node.mesh_node = deck.node_name(index));
          if (is_beside)
            item.record("Beside node", node.beside_node = deck.node_name(beside->second));
          if (const auto radius = deck.connections.joint_radii.find(index);
              is_joined && radius != deck.connections.joint_radii.end())
            item.record("Joint radius", to_entry(*(node.joint_radius = radius->second)));
          if (is_joined && !use.kinds.empty())
            item.record("Rows", join(node.rows = {use.kinds.begin(), use.kinds.end()}));
          lowering.result.model.nodes.push_back(std::move(node));
        }
    }

    void
    record_combinations(Lowering &lowering)
    {
      for (const auto &[name, source, factors] : lowering.deck.combinations)
        {
          std::string sum;
          for (std::size_t i = 0; i < factors.size(); ++i)
            sum += fmt::format("{:+}*{} ", factors[i], lowering.deck.cases[i].name);
          lowering.add_item("Combinations", name, source).record("Factors", sum);
        }
    }
  } // namespace

  std::string
  entry_name(std::string name)
  {
    for (char &c : name)
      if (std::string_view("/#\\,;:()").find(c) != std::string::npos)
        c = '_';
      else if (static_cast<unsigned char>(c) < ' ')
        c = ' ';
    return boost::trim_copy(name);
  }

  std::string
  Lowering::add_group(const unsigned int dimension,
                      std::vector<unsigned int> members,
                      const bool is_sided)
  {
    places.push_back({dimension,
                      "",
                      fmt::format("deck place {}", places.size() + 1),
                      std::move(members),
                      is_sided});
    return places.back().number;
  }

  Place
  Lowering::add_place(Item &item,
                      const unsigned int dimension,
                      std::vector<unsigned int> members,
                      const bool is_sided)
  {
    const std::string name = add_group(dimension, std::move(members), is_sided);
    const std::array kinds = {
      Place::Kind::points, Place::Kind::edges, Place::Kind::region};
    const std::array keys = {"Points", "Edges", "Region"};
    return {kinds.at(dimension), {name}, {}, {}, item.record(keys.at(dimension), name)};
  }

  std::string
  Lowering::use_node(const unsigned int node, const bool turns, const Source &source)
  {
    NodeUse &use = nodes.try_emplace(node, NodeUse{source}).first->second;
    use.turns = use.turns || turns;
    return name_in_model(deck, node);
  }

  Place
  Lowering::use_nodes(Item &item,
                      const std::string &key,
                      const std::vector<unsigned int> &members,
                      const bool turns)
  {
    std::vector<std::string> names;
    names.reserve(members.size());
    for (const unsigned int node : members)
      names.push_back(use_node(node, turns, item.source));
    return item.listed_place(key, Place::Kind::nodes, std::move(names));
  }

  LoweredDeck
  lower(Description deck)
  {
    Lowering lowering(deck);
    LoweredDeck &result = lowering.result;
    // The geometry comes first in used.prm. The reader of the format fills it in.
    result.parameters.enter("Geometry", {deck.file, 1});
    for (DeckCase &load_case : deck.cases)
      if ((load_case.name = entry_name(load_case.name)).empty())
        load_case.name = Load().load_case;

    lower_sections(lowering);
    lower_beams(lowering);
    find_seams(lowering);
    lower_couplings(lowering);
    lower_connections(lowering);
    for (const DeckCase &load_case : deck.cases)
      lower_loads(lowering, load_case);
    result.totals = std::make_shared<Totals>(sum_totals(lowering));
    find_rows(lowering);
    lower_supports(lowering);
    lower_rigid_nodes(lowering);
    lower_nodes(lowering);
    lower_probes(lowering);
    record_combinations(lowering);
    record_steps(lowering);
    record_analysis(lowering);

    result.mesh = std::move(deck.mesh);
    result.mesh.groups.insert(result.mesh.groups.begin(),
                              std::make_move_iterator(lowering.places.begin()),
                              std::make_move_iterator(lowering.places.end()));
    return std::move(result);
  }
} // namespace nacre::decks
