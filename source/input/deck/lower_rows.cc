// A deck can attach a spring, a link or a bar only to a node. A row of like ones stands
// for something that acts all along its line.

#include <nacre/base/disjoint_sets.h>
#include <nacre/input/deck/lowering.h>

namespace nacre::decks
{
  namespace
  {
    /// The nodes in which the two lips of a slit meet, if `a` is next to such a node on
    /// one lip, and `b` on the other.
    std::vector<unsigned int>
    common_neighbours(const Lowering &lowering,
                      const unsigned int a,
                      const unsigned int b)
    {
      const std::vector<Vector3> &x = lowering.deck.mesh.nodes;
      std::vector<unsigned int> ends;
      for (const Edge &one : lowering.boundary_edges_at(a))
        for (const Edge &other : lowering.boundary_edges_at(b))
          if (const unsigned int end = one[0] + one[1] - a;
              end == other[0] + other[1] - b &&
              norm(minus(x[a], x[b])) < widest_slit * norm(minus(x[a], x[end])))
            ends.push_back(end);
      return ends;
    }

    /// A seam may end in a node that both of its lips share. That node joins the lips as
    /// one more link would.
    void
    close_seam(Lowering &lowering,
               const std::set<unsigned int> &joined,
               const Source &source)
    {
      if (joined.size() != 2 || !lowering.is_joined(*joined.begin()) ||
          !lowering.is_joined(*joined.rbegin()))
        return;
      for (const unsigned int end :
           common_neighbours(lowering, *joined.begin(), *joined.rbegin()))
        {
          const NodeUse &last = lowering.nodes.at(*joined.begin());
          lowering.use_node(end, last.turns, source);
          for (const std::string &kind : last.kinds)
            lowering.attach({end}, kind);
        }
    }

    void
    close_seams(Lowering &lowering)
    {
      const Connections &connections = lowering.deck.connections;
      for (const DeckCoupling &coupling : connections.couplings)
        if (coupling.nodes.size() == 1 && coupling.tied.any())
          close_seam(lowering, {coupling.node, coupling.nodes.front()}, coupling.source);
      for (const DeckEquation &equation : connections.equations)
        {
          std::set<unsigned int> joined;
          for (const auto &[freedom, factor] : equation.terms)
            joined.insert(freedom.first);
          close_seam(lowering, joined, equation.source);
        }
    }

    /// Equations leave out a node that is held at zero, as periodic conditions do with a
    /// corner. It belongs to the rows on both sides of it all the same.
    void
    close_held_gaps(Lowering &lowering)
    {
      const auto has_equation = [&](const unsigned int node) {
        return lowering.is_joined(node) &&
               lowering.nodes.at(node).kinds.count("equations") > 0;
      };
      std::map<unsigned int, Source> gaps;
      for (const DeckCase &load_case : lowering.deck.cases)
        for (const auto &[freedom, held] : load_case.held)
          if (const unsigned int node = freedom.first;
              !lowering.deck.connections.equations.empty() && freedom.second < 3 &&
              lowering.is_on_shell(node))
            if (const std::vector<Edge> edges = lowering.boundary_edges_at(node);
                edges.size() == 2 &&
                std::all_of(edges.begin(), edges.end(), [&](const Edge &edge) {
                  return has_equation(edge[0] + edge[1] - node);
                }))
              gaps.emplace(node, held.source);
      for (const auto &[node, source] : gaps)
        {
          lowering.use_node(node, false, source);
          lowering.attach({node}, "equations");
        }
    }

    /// Leaves out the clusters of equal springs that are bolts or bearings: a few that
    /// stay clear of the boundary, or any that all stand under beams.
    void
    drop_single_springs(const Lowering &lowering, std::vector<unsigned int> &nodes)
    {
      constexpr std::size_t most_bolts = 8;
      constexpr double equal_stiffness = 1.05;
      std::map<unsigned int, double> stiffnesses;
      for (const DeckEquation &spring : lowering.deck.connections.equations)
        for (const auto &[freedom, factor] : spring.terms)
          stiffnesses[freedom.first] +=
            freedom.second < 3 ? spring.stiffness.value_or(0) * factor * factor : 0;

      DisjointSets sets(lowering.cells_at.size());
      for (const auto &[edge, cells] :
           Extent(lowering.deck.mesh, lowering.cells_at, nodes).edges)
        for (const unsigned int node : edge)
          sets.merge(node, edge[0]);
      const std::vector<unsigned int> labels = sets.labels();
      std::map<unsigned int, std::vector<unsigned int>> clusters;
      for (const unsigned int node : std::exchange(nodes, {}))
        clusters[labels[node]].push_back(node);

      for (const auto &[label, members] : clusters)
        {
          const auto all_are = [&, &own = members](const auto &holds) {
            return std::all_of(own.begin(), own.end(), holds);
          };
          const double first = stiffnesses[members.front()];
          const bool are_equal = first > 0 && all_are([&](const unsigned int node) {
                                   return std::abs(std::log(stiffnesses[node] / first)) <
                                          std::log(equal_stiffness);
                                 });
          const bool are_bolts =
            members.size() <= most_bolts && all_are([&](const unsigned int node) {
              return lowering.boundary_edges_at(node).empty();
            });
          if (!are_equal || !(are_bolts || all_are([&](const unsigned int node) {
                                return lowering.on_beams.count(node) > 0;
                              })))
            nodes.insert(nodes.end(), members.begin(), members.end());
        }
      nodes = distinct(std::move(nodes));
    }
  } // namespace

  std::vector<Edge>
  Lowering::boundary_edges_at(const unsigned int node) const
  {
    std::vector<Edge> edges;
    for (const unsigned int cell : cells_at[node])
      for (unsigned int k = 0; k < deck.mesh.cells[cell].n_corners; ++k)
        if (Edge edge = edge_of(deck.mesh.cells[cell], k);
            (edge[0] == node) != (edge[1] == node) &&
            cells_at_edge(deck.mesh, cells_at, edge).size() == 1)
          edges.push_back(std::move(edge));
    return edges;
  }

  bool
  Lowering::are_neighbours(const std::vector<unsigned int> &members) const
  {
    if (members.size() != 2 || !is_on_shell(members[0]) || !is_on_shell(members[1]))
      return false;
    const std::vector<unsigned int> &first = cells_at[members[0]];
    const std::vector<unsigned int> &last = cells_at[members[1]];
    return std::find_first_of(first.begin(), first.end(), last.begin(), last.end()) !=
           first.end();
  }

  void
  Lowering::attach(const std::vector<unsigned int> &members, const std::string &kind)
  {
    for (const unsigned int node : members)
      nodes.at(node).kinds.insert(kind);
  }

  bool
  Lowering::has_extent(const unsigned int node) const
  {
    return is_joined(node) &&
           (!nodes.at(node).row_edges.empty() ||
            on_posts.count(node) + deck.connections.joint_radii.count(node) > 0);
  }

  void
  Lowering::warn_of_lone_rotation(const unsigned int node, const std::string &holder)
  {
    if (is_on_shell(node) && !has_extent(node) &&
        on_rigid_parts.count(node) + on_beams.count(node) == 0)
      deck.warn(
        holder +
        " holds a rotation at a lone node. A shell cannot carry a moment at a point, so "
        "the mean rotation of the edges around is held. If it takes a moment, the result "
        "depends on the length of these edges, as it does in other solvers.");
  }

  void
  find_rows(Lowering &lowering)
  {
    close_seams(lowering);
    close_held_gaps(lowering);
    std::map<std::string, std::vector<unsigned int>> alike;
    for (auto &[node, use] : lowering.nodes)
      for (const std::string &kind : std::exchange(use.kinds, {}))
        // A fastener of known size stands alone, however near the next one is.
        if (lowering.is_joined(node) &&
            (lowering.deck.connections.joint_radii.count(node) == 0 ||
             (kind != "bars" && kind != "springs")))
          alike[kind].push_back(node);

    const ShellMesh &mesh = lowering.deck.mesh;
    for (auto &[kind, nodes] : alike)
      {
        if (kind == "springs")
          drop_single_springs(lowering, nodes);
        const auto edges = row_edges(mesh, lowering.cells_at, nodes);
        if (!edges.empty())
          lowering.attach(nodes, kind);
        for (const auto &[edge, cells] : edges)
          for (const unsigned int node : edge)
            lowering.nodes.at(node).row_edges.insert(edge);
      }

    for (const DeckEquation &equation : lowering.deck.connections.equations)
      for (const auto &[freedom, factor] : equation.terms)
        if (freedom.second >= 3 && !equation.stiffness)
          lowering.warn_of_lone_rotation(freedom.first, "an equation");
  }
} // namespace nacre::decks
