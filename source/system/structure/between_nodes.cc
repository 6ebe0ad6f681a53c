#include <nacre/system/structure/attached_parts.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// A rigid connector holds an edge between its nodes by springs that are this much
    /// stiffer than the cells beside it.
    constexpr double firmness_between_nodes = 1e3;

    /// How the connectors at one end of an edge resist the waviness of its sides.
    struct Resistance
    {
      double
      size() const
      {
        double sum = 0;
        for (const std::vector<double> &row : root)
          sum += std::inner_product(row.begin(), row.end(), row.begin(), 0.);
        return sum;
      }

      /// The edge, and those that its connectors join it to.
      std::vector<RowEdges::Side> sides;
      /// The root of the stiffness per length. It has four columns for each side, which
      /// count times `scales`.
      std::vector<std::vector<double>> root;
      std::array<double, 4> scales;
    };

    Resistance
    resistance_at(const RowEdges::Side &own,
                  const RowEdges &edges,
                  const AttachedParts &parts)
    {
      const RowEdges::Edge &edge = edges.all[own.edge];
      const unsigned int node = edge.nodes[own.end];
      const unsigned int neighbour = edge.nodes[1 - own.end];
      const std::set<unsigned int> across = parts.partners(neighbour);

      Resistance result = {{own}, {}, {}};
      std::set<unsigned int> still;
      for (const unsigned int partner : parts.partners(node))
        if (partner == neighbour || across.count(partner) > 0)
          still.insert(partner);
        else
          for (auto [entry, last] = edges.at_nodes.equal_range(partner); entry != last;
               ++entry)
            {
              const std::vector<unsigned int> &ends = edges.all[entry->second].nodes;
              const unsigned int end = ends[0] == partner ? 0 : 1;
              if ((across.count(ends[1 - end]) > 0 || ends[1 - end] == neighbour) &&
                  ends[1 - end] != node)
                {
                  result.sides.push_back({entry->second, end});
                  break;
                }
            }

      const SharedCell &cell = edge.pieces.front().cell;
      const double moves = firmness_between_nodes * cell.stretching / edge.length;
      const double turns = firmness_between_nodes * cell.bending / edge.length;
      result.scales = {
        std::sqrt(moves), std::sqrt(moves), std::sqrt(moves), std::sqrt(turns)};
      const double length = edges.lengths.at(node);
      std::vector<AttachedParts::Probe> probes;
      for (const RowEdges::Side &side : result.sides)
        {
          const unsigned int probed = edges.all[side.edge].nodes[side.end];
          const Vector t = edges.tangent(side, 0);
          probes.push_back({probed, {1, 0, 0, 0, 0, 0}, moves * length});
          probes.push_back({probed, {0, 1, 0, 0, 0, 0}, moves * length});
          probes.push_back({probed, {0, 0, 1, 0, 0, 0}, moves * length});
          probes.push_back({probed, {0, 0, 0, t[0], t[1], t[2]}, turns * length});
        }
      result.root = parts.stiffness_root(node, probes, still, neighbour);
      return result;
    }

    /// The weaker end counts, since a node at a corner has the connectors of both of its
    /// lines. But a node in which two lips meet has none, and needs none.
    Resistance
    resistance_of(const std::size_t edge,
                  const RowEdges &edges,
                  const AttachedParts &parts)
    {
      const std::array at_ends = {resistance_at({edge, 0}, edges, parts),
                                  resistance_at({edge, 1}, edges, parts)};
      const auto closes_lips = [&](const unsigned int end) {
        const std::vector<RowEdges::Side> &sides = at_ends[1 - end].sides;
        return std::any_of(
          sides.begin() + 1, sides.end(), [&](const RowEdges::Side &side) {
            return edges.all[side.edge].nodes[1 - side.end] == edges.all[edge].nodes[end];
          });
      };
      return at_ends[closes_lips(0) ||
                         (!closes_lips(1) && at_ends[1].size() < at_ends[0].size())
                       ? 1
                       : 0];
    }

    /// Adds the springs of each edge. All members are collective.
    class ResistanceWriter
    {
    public:
      ResistanceWriter(Builder &builder, const RowEdges &edges)
        : builder(builder)
        , edges(edges)
      {
      }

      void
      write(const Resistance &resistance)
      {
        const RowEdges::Side &own = resistance.sides.front();
        const RowEdges::Edge &edge = edges.all[own.edge];
        for (const auto &stretch : edges.quadrature(resistance.sides))
          {
            std::vector<Form> strains;
            for (const auto &[s, weight] : stretch)
              {
                std::vector<Form> values;
                for (const RowEdges::Side &side : resistance.sides)
                  {
                    RowEdges::Waviness wave = waviness(side, s);
                    for (Form &component : wave.displacement)
                      values.push_back(std::move(component.tidy()));
                    values.push_back(std::move(wave.twist.tidy()));
                  }
                for (const std::vector<double> &row : resistance.root)
                  {
                    Form &strain = strains.emplace_back();
                    for (std::size_t j = 0; j < row.size(); ++j)
                      strain.add(std::sqrt(weight * edge.length) * row[j] *
                                   resistance.scales[j % 4],
                                 values[j]);
                  }
              }
            builder.add_member({Item::Kind::node, edge.nodes[own.end]},
                               builder.structure.nodes[edge.nodes[own.end]].position,
                               strains,
                               {},
                               {});
          }
      }

    private:
      /// The parabola runs through the shell's own points, so that it meets any parabolic
      /// displacement. The rotations are those of the nodes.
      RowEdges::Waviness
      waviness(const RowEdges::Side &side, const double s)
      {
        const std::array<bool, 2> reaches = edges.goes_on(side);
        const std::vector<double> weights = edges.weights(side, reaches, s);
        Stencil moves;
        for (const unsigned int node : edges.nodes(side, reaches))
          moves.emplace_back(weights[moves.size()], &point(node));

        const std::vector<unsigned int> own = edges.nodes(side, {});
        const bool is_pinned =
          std::any_of(own.begin(), own.end(), [&](const unsigned int node) {
            return builder.model.nodes[node].is_pinned;
          });
        return edges.waviness(
          side,
          s,
          moves,
          is_pinned ? Stencil() : stencil_of(builder, own, edges.weights(side, {}, s)));
      }

      const Motion &
      point(const unsigned int node)
      {
        const auto [entry, is_new] = points.try_emplace(node);
        if (is_new)
          entry->second = point_motion(
            builder, builder.share(*builder.discretization.places.nodes[node]).front());
        return entry->second;
      }

      Builder &builder;
      const RowEdges &edges;
      std::map<unsigned int, Motion> points;
    };
  } // namespace

  void
  hold_between_nodes(Builder &builder, const RowEdges &edges, const AttachedParts &parts)
  {
    ResistanceWriter writer(builder, edges);
    std::set<std::set<std::size_t>> done;
    for (std::size_t edge = 0; edge < edges.all.size(); ++edge)
      {
        const Resistance resistance = resistance_of(edge, edges, parts);
        std::set<std::size_t> sides;
        for (const RowEdges::Side &side : resistance.sides)
          sides.insert(side.edge);
        if (!resistance.root.empty() && done.insert(sides).second)
          writer.write(resistance);
      }
  }
} // namespace nacre
