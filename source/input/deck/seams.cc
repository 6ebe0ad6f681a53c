// A seam joins two meshes node by node. In a transition, the nodes of the finer mesh that
// lie between those of the coarser follow its edges. Both stand for a tie.

#include <nacre/base/disjoint_sets.h>
#include <nacre/base/text.h>
#include <nacre/input/deck/lowering.h>

namespace nacre::decks
{
  namespace
  {
    /// The factors of an equation are often typed with a few digits.
    constexpr double typing_error = 0.01;

    /// A node follows an edge if it lies within this share of the edge's length from the
    /// point that it follows. An arc of 30 degrees lies so far from its chord.
    constexpr double off_the_edge = 0.066;

    /// A node of the shell with the nodes that it follows: one, or those of an edge.
    using Bond = std::pair<unsigned int, std::vector<unsigned int>>;

    class SeamFinder
    {
    public:
      explicit SeamFinder(Lowering &lowering)
        : lowering(lowering)
        , mesh(lowering.deck.mesh)
        , connections(lowering.deck.connections)
      {
        for (const Vector3 &x : mesh.nodes)
          size = std::max(size, norm(minus(x, mesh.nodes.front())));
      }

      void
      replace_by_ties()
      {
        find_leaders();
        const std::set<unsigned int> in_seams = add_ties();
        // A tie joins only the shells, so a beam keeps the bond of its rotations.
        const auto kept_of = [&](const std::optional<Bond> &bond) {
          if (!bond || in_seams.count(bond->first) == 0 ||
              leaders.at(bond->first).nodes != bond->second)
            return ~Components();
          const auto &[follower, nodes] = *bond;
          const bool has_beam =
            lowering.on_beams.count(follower) > 0 ||
            (nodes.size() == 1 && lowering.on_beams.count(nodes[0]) > 0);
          return has_beam ? rotations : Components();
        };
        for (DeckCoupling &coupling : connections.couplings)
          coupling.tied &= kept_of(bond_of(coupling));
        for (DeckEquation &equation : connections.equations)
          if (!equation.terms.empty() &&
              !kept_of(bond_of(equation))[equation.terms.begin()->first.second])
            equation.terms.clear();
      }

    private:
      struct Leaders
      {
        std::vector<unsigned int> nodes;
        Source source;
      };

      /// Of two nodes that move as one, that of a coarse edge leads.
      std::optional<Bond>
      pair(const unsigned int follower, const unsigned int leader) const
      {
        if (!lowering.is_on_shell(follower) || !lowering.is_on_shell(leader))
          return std::nullopt;
        return on_coarse_edges.count(follower) > on_coarse_edges.count(leader)
                 ? Bond(leader, {follower})
                 : Bond(follower, {leader});
      }

      /// `nodes` are sorted.
      std::optional<Bond>
      on_edge(const unsigned int follower,
              const std::vector<unsigned int> &nodes,
              const Vector3 &followed) const
      {
        if (nodes.size() > 3 || !lowering.is_on_shell(follower))
          return std::nullopt;
        for (const unsigned int node : nodes)
          if (lowering.is_on_shell(node))
            for (const Edge &edge : lowering.boundary_edges_at(node))
              if (distinct(edge) == nodes &&
                  distance(edge[0], edge[1]) * off_the_edge >
                    norm(minus(mesh.nodes[follower], followed)))
                return Bond(follower, nodes);
        return std::nullopt;
      }

      std::optional<Bond>
      bond_of(const DeckCoupling &coupling) const
      {
        const std::vector<unsigned int> &nodes = coupling.nodes;
        if (coupling.type == Coupling::Type::rigid)
          return coupling.tied.all() && nodes.size() == 1 ? pair(nodes[0], coupling.node)
                                                          : std::nullopt;
        if (nodes.size() != 2)
          return std::nullopt;
        const Vector3 &x = mesh.nodes[coupling.node];
        const Vector3 line = unit(minus(mesh.nodes[nodes[1]], mesh.nodes[nodes[0]]));
        return on_edge(coupling.node,
                       distinct(nodes),
                       plus(x, 1, across(minus(mesh.nodes[nodes[0]], x), line)));
      }

      /// The equation must make a component of one node the mean of that component of
      /// others.
      std::optional<Bond>
      bond_of(const DeckEquation &equation) const
      {
        if (equation.stiffness || equation.terms.empty())
          return std::nullopt;
        std::map<unsigned int, Vector3> factors;
        for (const auto &[freedom, factor] : equation.terms)
          if ((freedom.second >= 3) == turns(equation))
            factors[freedom.first][freedom.second % 3] = factor;
          else
            return std::nullopt;
        // Of two factors that tie, the later node's counts.
        const auto [own, lead] = *std::max_element(
          factors.rbegin(), factors.rend(), [](const auto &a, const auto &b) {
            return norm(a.second) < (1 - typing_error) * norm(b.second);
          });
        std::vector<unsigned int> nodes;
        Vector3 way = {};
        Vector3 sum = {};
        for (const auto &[node, factor] : factors)
          {
            if (node != own)
              nodes.push_back(node);
            way = plus(way,
                       -dot(factor, lead) / dot(lead, lead),
                       minus(mesh.nodes[node], mesh.nodes[own]));
            sum = plus(sum, 1 / norm(lead), factor);
          }
        if (nodes.size() == 1)
          return norm(sum) < 1e-9 && norm(way) <= 1e-9 * size ? pair(own, nodes[0])
                                                              : std::nullopt;
        return norm(sum) < typing_error
                 ? on_edge(own, nodes, plus(mesh.nodes[own], 1, way))
                 : std::nullopt;
      }

      static bool
      turns(const DeckEquation &equation)
      {
        return equation.terms.begin()->first.second >= 3;
      }

      /// Two nodes must be joined in all six motions, or else they form a hinge. For a
      /// node between two others, its displacements will do.
      void
      offer(const Bond &bond,
            const bool is_rotation,
            Vector3 direction,
            const Source &source)
      {
        auto &[moves, spins] = directions[bond];
        std::vector<Vector3> &known = is_rotation ? spins : moves;
        for (const Vector3 &other : known)
          direction = across(direction, other);
        if (norm(direction) > 0.1)
          known.push_back(unit(direction));
        if (moves.size() == 3 && (spins.size() == 3 || bond.second.size() > 1))
          leaders.try_emplace(bond.first, Leaders{bond.second, source});
      }

      void
      offer_all()
      {
        directions.clear();
        leaders.clear();
        for (const DeckCoupling &coupling : connections.couplings)
          if (const std::optional<Bond> bond = bond_of(coupling))
            for (unsigned int i = 0; i < 6; ++i)
              if (coupling.tied[i])
                offer(*bond, i >= 3, along(i % 3), coupling.source);
        for (const DeckEquation &equation : connections.equations)
          if (const std::optional<Bond> bond = bond_of(equation))
            {
              Vector3 direction = {};
              for (const auto &[freedom, factor] : equation.terms)
                if (freedom.first == bond->first)
                  direction[freedom.second % 3] = factor;
              offer(*bond, turns(equation), unit(direction), equation.source);
            }
      }

      // The first pass finds the coarse edges, which turn some pairs of the second.
      void
      find_leaders()
      {
        offer_all();
        for (const auto &[follower, own] : leaders)
          if (own.nodes.size() > 1)
            on_coarse_edges.insert(own.nodes.begin(), own.nodes.end());
        if (!on_coarse_edges.empty())
          offer_all();
      }

      double
      distance(const unsigned int a, const unsigned int b) const
      {
        return norm(minus(mesh.nodes[a], mesh.nodes[b]));
      }

      /// How far a node lies from the node that it follows, if that is only one.
      double
      gap_at(const unsigned int node) const
      {
        const auto own = leaders.find(node);
        return own == leaders.end() || own->second.nodes.size() > 1
                 ? 0
                 : distance(node, own->second.nodes[0]);
      }

      /// The cells of the edges that all nodes of `edge` follow. A node that follows
      /// nothing may belong to both edges, if they are the lips of a slit.
      std::vector<unsigned int>
      cells_across(const Edge &edge) const
      {
        std::vector<unsigned int> followed;
        for (const unsigned int node : edge)
          if (const auto own = leaders.find(node); own != leaders.end())
            followed.insert(
              followed.end(), own->second.nodes.begin(), own->second.nodes.end());
          else if (gap_at(edge[0]) + gap_at(edge[1]) <
                   widest_slit * distance(edge[0], edge[1]))
            followed.push_back(node);
          else
            return {};
        followed = distinct(std::move(followed));
        // A chain of links along one line is no seam.
        for (const unsigned int node : edge)
          if (leaders.count(node) > 0 &&
              std::binary_search(followed.begin(), followed.end(), node))
            return {};

        // An edge between hanging nodes may lie across several.
        const bool hangs =
          std::any_of(edge.begin(), edge.end(), [&](const unsigned int node) {
            return leaders.count(node) > 0 && leaders.at(node).nodes.size() > 1;
          });
        const std::vector<unsigned int> own =
          cells_at_edge(mesh, lowering.cells_at, edge);
        std::vector<unsigned int> cells;
        std::set<unsigned int> covered;
        for (const unsigned int node : followed)
          for (const unsigned int cell : lowering.cells_at[node])
            for (unsigned int k = 0; k < mesh.cells[cell].n_corners; ++k)
              if (const std::vector<unsigned int> other =
                    distinct(edge_of(mesh.cells[cell], k));
                  hangs ? std::includes(
                            followed.begin(), followed.end(), other.begin(), other.end())
                        : other == followed)
                {
                  cells.push_back(cell);
                  covered.insert(other.begin(), other.end());
                }
        if (covered.size() < followed.size() || (hangs && own.size() > 1) ||
            std::find_first_of(cells.begin(), cells.end(), own.begin(), own.end()) !=
              cells.end())
          return {};
        return distinct(std::move(cells));
      }

      /// Adds a tie for each chain of edges that follow other edges. Returns the nodes of
      /// these chains that follow.
      std::set<unsigned int>
      add_ties()
      {
        struct Across
        {
          unsigned int follower;
          std::vector<unsigned int> cells;
        };

        std::map<Edge, Across> opposite;
        DisjointSets chains(mesh.nodes.size());
        std::set<unsigned int> in_seams;
        for (const auto &[follower, own] : leaders)
          for (const unsigned int cell : lowering.cells_at[follower])
            for (unsigned int k = 0; k < mesh.cells[cell].n_corners; ++k)
              if (const Edge edge = edge_of(mesh.cells[cell], k);
                  std::count(edge.begin(), edge.end(), follower) == 1)
                if (std::vector<unsigned int> cells = cells_across(edge); !cells.empty())
                  {
                    opposite.try_emplace(edge, Across{follower, std::move(cells)});
                    chains.merge(edge[0], edge[1]);
                    in_seams.insert(follower);
                  }

        const std::vector<unsigned int> labels = chains.labels();
        std::map<unsigned int, DeckTie> ties;
        for (const auto &[edge, across] : opposite)
          {
            DeckTie &tie = ties[labels[edge[0]]];
            if (tie.name.empty())
              tie = {"seam at node " + lowering.deck.node_name(across.follower),
                     leaders.at(across.follower).source,
                     {},
                     {}};
            tie.followers[1].insert(tie.followers[1].end(), {edge[0], edge[1]});
            tie.cells.insert(tie.cells.end(), across.cells.begin(), across.cells.end());
            for (const unsigned int node : edge)
              tie.gap =
                std::max(tie.gap, gap_at(node) + 0.1 * distance(edge[0], edge[1]));
          }
        for (auto &entry : ties)
          connections.ties.push_back(std::move(entry.second));
        return in_seams;
      }

      Lowering &lowering;
      const ShellMesh &mesh;
      Connections &connections;
      /// Of the mesh.
      double size = 0;
      /// Orthonormal directions in which a bond joins the displacements, and the
      /// rotations.
      std::map<Bond, std::array<std::vector<Vector3>, 2>> directions;
      /// By the node that follows.
      std::map<unsigned int, Leaders> leaders;
      std::set<unsigned int> on_coarse_edges;
    };
  } // namespace

  void
  find_seams(Lowering &lowering)
  {
    const Connections &connections = lowering.deck.connections;
    if (!connections.couplings.empty() || !connections.equations.empty())
      SeamFinder(lowering).replace_by_ties();
  }
} // namespace nacre::decks
