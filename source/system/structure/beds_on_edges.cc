#include <nacre/system/structure/beds.h>

namespace nacre
{
  namespace
  {
    class EdgeBedFinder
    {
    public:
      EdgeBedFinder(const Builder &builder,
                    const RowEdges &edges,
                    const FirmSprings &springs)
        : builder(builder)
        , edges(edges)
        , springs(springs)
        , groups(edges.all.size())
      {
        for (std::size_t i = 0; i < groups.size(); ++i)
          groups[i] = springs.groups_at(edges.all[i].nodes, edges.all[i].length);
      }

      std::vector<Bed>
      find() const
      {
        // The springs of a seam are in the rows of both of its sides.
        std::set<std::pair<std::size_t, std::size_t>> seen;
        std::vector<Bed> beds;
        for (std::size_t edge = 0; edge < groups.size(); ++edge)
          for (const FirmSprings::Group &group : groups[edge])
            if (seen.insert(std::minmax(group[0].spring, group[1].spring)).second)
              beds.push_back(on_edge(edge, group));
        return beds;
      }

    private:
      /// The edges that have the springs of a group at their nodes.
      std::vector<RowEdges::Side>
      sides_of(const FirmSprings::Group &group) const
      {
        std::vector<RowEdges::Side> sides;
        for (const auto &entry : springs.all[group[0].spring].factors)
          for (auto [at, end] = edges.at_nodes.equal_range(entry.first); at != end; ++at)
            if (const RowEdges::Side side =
                  {at->second, edges.all[at->second].nodes[0] == entry.first ? 0U : 1U};
                springs.all[group[1].spring].factors.count(entry.first) == 0 &&
                stands_on(group, edges.nodes(side, {})))
              sides.push_back(side);
        return sides;
      }

      bool
      stands_on(const FirmSprings::Group &group,
                const std::vector<unsigned int> &nodes) const
      {
        return std::equal(group.begin(),
                          group.end(),
                          nodes.begin(),
                          nodes.end(),
                          [&](const FirmSprings::Like &like, const unsigned int at) {
                            return springs.all[like.spring].factors.count(at) > 0;
                          });
      }

      /// Adds the springs beyond the ends of an edge to its group, where the row goes on
      /// in all sides. Tells where it does.
      std::array<bool, 2>
      reach_out(FirmSprings::Group &group,
                const std::size_t edge,
                const std::vector<RowEdges::Side> &sides) const
      {
        std::array<bool, 2> reaches = {};
        for (const unsigned int end : {0U, 1U})
          if (std::all_of(sides.begin(), sides.end(), [&](const RowEdges::Side &side) {
                return edges.goes_on(side)[end];
              }))
            for (const FirmSprings::Group &next :
                 groups[*edges.all[edge].neighbours[end]])
              if (next[1 - end].spring == group[end].spring)
                {
                  reaches[end] = true;
                  group.push_back(
                    {next[end].spring,
                     next[end].scale * group[end].scale / next[1 - end].scale});
                  if (!std::all_of(
                        sides.begin(), sides.end(), [&](const RowEdges::Side &side) {
                          return stands_on(group, edges.nodes(side, reaches));
                        }))
                    {
                      reaches[end] = false;
                      group.pop_back();
                    }
                }
        return reaches;
      }

      Bed
      on_edge(const std::size_t edge, const FirmSprings::Group &group) const
      {
        const std::vector<RowEdges::Side> sides = sides_of(group);
        FirmSprings::Group wider = group;
        const std::array<bool, 2> reaches = reach_out(wider, edge, sides);

        Bed bed = {group};
        for (const auto &stretch : edges.quadrature(sides))
          for (const auto &[s, weight] : stretch)
            {
              const std::vector<double> weights = edges.weights({edge, 0}, reaches, s);
              Form strain = springs.interpolated(wider, weights);
              for (const RowEdges::Side &side : sides)
                {
                  const std::vector<unsigned int> nodes = edges.nodes(side, reaches);
                  FirmSprings::Factors mean;
                  for (std::size_t k = 0; k < nodes.size(); ++k)
                    {
                      mean.moves +=
                        weights[k] * springs.factors(wider[k], nodes[k]).moves;
                      mean.turns +=
                        weights[k] * springs.factors(wider[k], nodes[k]).turns;
                    }
                  const double twist = mean.turns * edges.tangent(side, s);
                  const Stencil terms = stencil_of(builder, nodes, weights);
                  const RowEdges::Waviness wave =
                    edges.waviness(side, s, terms, twist == 0 ? Stencil() : terms);
                  strain.add(1, dot(mean.moves, wave.displacement))
                    .add(twist, wave.twist);
                }
              // On a quadratic edge, these positive shares sum to those of Simpson's
              // rule.
              const int power = group.size() == 2 ? 1 : 5;
              std::vector<double> shares = {std::pow(1 - s, power), std::pow(s, power)};
              shares.resize(group.size(), 1 - shares[0] - shares[1]);
              for (double &share : shares)
                share *= weight * edges.all[edge].length;
              bed.samples.push_back({std::move(strain.tidy()), std::move(shares)});
            }
        return bed;
      }

      const Builder &builder;
      const RowEdges &edges;
      const FirmSprings &springs;
      /// For each edge.
      std::vector<std::vector<FirmSprings::Group>> groups;
    };
  } // namespace

  std::vector<Bed>
  beds_on_edges(const Builder &builder, const RowEdges &edges, const FirmSprings &springs)
  {
    return EdgeBedFinder(builder, edges, springs).find();
  }

  std::vector<double>
  shares_of_slits(const RowEdges &edges, const FirmSprings &springs)
  {
    std::vector<double> shares;
    for (const FirmSprings::Spring &spring : springs.all)
      {
        std::set<unsigned int> beside;
        double &share = shares.emplace_back();
        for (const auto &entry : spring.factors)
          for (auto [at, end] = edges.at_nodes.equal_range(entry.first); at != end; ++at)
            if (const RowEdges::Edge &edge = edges.all[at->second];
                !beside.insert(edge.nodes[0] + edge.nodes[1] - entry.first).second)
              share += edge.length / (edge.nodes.size() == 2 ? 2 : 6);
      }
    return shares;
  }
} // namespace nacre
