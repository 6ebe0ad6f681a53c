#include <nacre/base/text.h>
#include <nacre/input/deck/links.h>
#include <nacre/input/deck/lowering.h>
#include <nacre/model/directions.h>
#include <nacre/model/post_radius.h>
#include <nacre/model/profiles.h>

namespace nacre::decks
{
  namespace
  {
    void
    lower_releases(Beam &beam, Item &item, std::array<Components, 2> releases)
    {
      // A beam whose two ends are free along it, or about it, is the same with one of
      // them joined, but cannot drift.
      releases[1] &= ~(releases[0] & Components(0b001001));
      std::vector<std::string> words;
      for (const unsigned int end : {0U, 1U})
        for (unsigned int i = 0; i < 6; ++i)
          if (releases[end][i])
            words.push_back((end == 0 ? "start." : "end.") +
                            name_of(beam.releases[end].emplace_back(node_directions[i])));
      if (!words.empty())
        item.record("Releases", join(words));
    }

    Vector3
    axis_of(const ShellMesh &mesh, const DeckBeam &beam)
    {
      return unit(minus(mesh.nodes[beam.nodes.back()], mesh.nodes[beam.nodes.front()]));
    }

    /// The mean of a beam's offsets across it, and how far they differ from that.
    std::pair<Vector3, double>
    offset_of(const ShellMesh &mesh, const DeckBeam &beam)
    {
      const auto &[first, last] = beam.offsets;
      const Vector3 offset =
        across(times(0.5, plus(first, 1, last)), axis_of(mesh, beam));
      return {offset, std::max(norm(minus(first, offset)), norm(minus(last, offset)))};
    }

    /// A release acts at the centroid, and a rod has no rotation to carry an offset.
    bool
    needs_arms(const ShellMesh &mesh, const DeckBeam &beam)
    {
      return norm(offset_of(mesh, beam).first) > 0 &&
             (beam.profile.shape == Profile::Shape::rod ||
              (beam.releases[0] | beam.releases[1]).any());
    }

    /// Along a curved edge, offsets that follow the normal differ a little.
    bool
    lies_on_edge(const Lowering &lowering, const DeckBeam &beam)
    {
      const ShellMesh &mesh = lowering.deck.mesh;
      Edge edge = {beam.nodes.front(), beam.nodes.back()};
      edge.insert(edge.end(), beam.nodes.begin() + 1, beam.nodes.end() - 1);
      if (beam.stands_apart || cells_at_edge(mesh, lowering.cells_at, edge).empty())
        return false;
      const auto [offset, scatter] = offset_of(mesh, beam);
      return !needs_arms(mesh, beam) && scatter <= 0.2 * norm(offset) &&
             ((beam.releases[0] | beam.releases[1]) & translations).none();
    }

    /// For each node off the shell that one rigid link joins to a node of it, that link.
    std::map<unsigned int, DeckCoupling *>
    links_to_shell(Lowering &lowering)
    {
      std::multimap<unsigned int, DeckCoupling *> all;
      for (DeckCoupling &link : lowering.deck.connections.couplings)
        if (link.type == Coupling::Type::rigid && link.tied.all() &&
            link.nodes.size() == 1 &&
            lowering.is_on_shell(link.node) != lowering.is_on_shell(link.nodes.front()))
          all.emplace(lowering.is_on_shell(link.node) ? link.nodes.front() : link.node,
                      &link);
      std::map<unsigned int, DeckCoupling *> single;
      for (const auto &[node, link] : all)
        if (all.count(node) == 1)
          single.emplace(node, link);
      return single;
    }

    /// A beam that rigid links join to the nodes of an edge lies on that edge, with the
    /// links as its offsets. They then carry only what else their nodes have, so they
    /// lose their names.
    DeckBeam
    moved_to_edge(Lowering &lowering,
                  const DeckBeam &given,
                  const std::map<unsigned int, DeckCoupling *> &links)
    {
      DeckBeam moved = given;
      for (unsigned int &node : moved.nodes)
        if (const auto link = links.find(node); link != links.end())
          node = link->second->node + link->second->nodes.front() - node;
      const std::vector<Vector3> &x = lowering.deck.mesh.nodes;
      moved.offsets = {
        plus(given.offsets[0], 1, minus(x[given.nodes.front()], x[moved.nodes.front()])),
        plus(given.offsets[1], 1, minus(x[given.nodes.back()], x[moved.nodes.back()]))};
      if (!lies_on_edge(lowering, moved))
        return given;
      for (const unsigned int node : given.nodes)
        if (const auto link = links.find(node);
            link != links.end() && lowering.on_offsets.insert(node).second)
          *link->second = {"offset of the node " + lowering.deck.node_name(node),
                           link->second->source,
                           Coupling::Type::rigid,
                           link->second->node + link->second->nodes.front() - node,
                           {node}};
      return moved;
    }

    /// A post that rises steeply from a node, and is far thinner than the edges there are
    /// long, is no part of a wall.
    bool
    stands_alone(const Lowering &lowering, const DeckBeam &beam, const unsigned int node)
    {
      constexpr double cosine_of_steep = 0.7;
      constexpr double thickest = 0.2;
      const ShellMesh &mesh = lowering.deck.mesh;
      return lowering.is_on_shell(node) &&
             std::all_of(lowering.cells_at[node].begin(),
                         lowering.cells_at[node].end(),
                         [&](const unsigned int index) {
                           const ShellMesh::Cell &cell = mesh.cells[index];
                           return std::abs(dot(facet_normal(mesh, cell),
                                               axis_of(mesh, beam))) > cosine_of_steep &&
                                  post_radius(beam.profile) <
                                    thickest * std::sqrt(facet_area(mesh, cell));
                         });
    }

    /// An element on an edge of the mesh is joined all along that edge. Any other is
    /// joined at its nodes.
    Beam
    lower_beam(Lowering &lowering, const DeckBeam &given)
    {
      Description &deck = lowering.deck;
      Item item = lowering.add_item("Beams", given.name, given.source);
      Beam beam{item.name(), {}, lowering.materials[given.material], given.profile};
      beam.origin = item.origin();
      const bool is_rod = given.profile.shape == Profile::Shape::rod;
      std::vector<unsigned int> nodes = given.nodes;
      const Vector3 x = axis_of(deck.mesh, given);
      const Vector3 z = unit(across(given.up, x));
      const auto [offset, scatter] = offset_of(deck.mesh, given);
      bool has_offset = norm(offset) > 0;
      if (lies_on_edge(lowering, given))
        {
          beam.place = lowering.add_place(item, 1, {nodes.front(), nodes.back()});
          beam.along = item.numbers("Along", x);
          if (!is_rod)
            lowering.on_beams.insert(nodes.begin(), nodes.end());
        }
      else
        {
          if (needs_arms(deck.mesh, given) || scatter > 1e-9 * norm(offset))
            {
              has_offset = false;
              for (std::size_t i = 0; i < nodes.size(); ++i)
                {
                  const double s =
                    static_cast<double>(i) / static_cast<double>(nodes.size() - 1);
                  nodes[i] =
                    add_arm(deck,
                            nodes[i],
                            plus(times(1 - s, given.offsets[0]), s, given.offsets[1]),
                            fmt::format("offset {} of {}", i + 1, given.name),
                            given.source);
                }
            }
          beam.place = lowering.use_nodes(item, "Line", nodes, !is_rod);
          for (const unsigned int node : nodes)
            if (is_rod ? !lowering.are_neighbours(nodes)
                       : !stands_alone(lowering, given, node))
              lowering.attach({node}, is_rod ? "rods" : "bars");
          if (!is_rod)
            lowering.on_posts.insert(nodes.begin(), nodes.end());
        }

      item.record("Material", beam.material.name);
      item.record(
        "Profile",
        fmt::format("{} {}",
                    profile_syntax()[static_cast<std::size_t>(given.profile.shape)].name,
                    fmt::join(given.profile.dimensions, ", ")));
      if (is_rod)
        return beam;
      item.pairs("Stress points", beam.stress_points = given.stress_points);
      beam.up = item.vector_field("Up", given.up);
      if (has_offset)
        beam.offset =
          item.numbers("Offset", std::array{dot(offset, cross(z, x)), dot(offset, z)});
      beam.shears = given.shears;
      if (!beam.shears)
        item.record("Shear", "off");
      lower_releases(beam, item, given.releases);
      return beam;
    }
  } // namespace

  void
  lower_beams(Lowering &lowering)
  {
    const std::map<unsigned int, DeckCoupling *> links = links_to_shell(lowering);
    std::vector<DeckBeam> beams;
    for (const DeckBeam &beam : lowering.deck.connections.beams)
      beams.push_back(moved_to_edge(lowering, beam, links));
    for (const DeckBeam &beam : beams)
      lowering.beam_names.push_back(
        lowering.result.model.beams.emplace_back(lower_beam(lowering, beam)).name);
  }
} // namespace nacre::decks
