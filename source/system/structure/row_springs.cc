// Springs and rods at all nodes of an edge or a cell, as a stiffness per length or per
// area. doc/method.md has the reasoning.

#include <nacre/system/structure/like_springs.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// Equal springs give the corner of an area four times the stiffness per area that
    /// its middle has. What a spring has beyond that stays at its node.
    constexpr double greatest_contrast = 4.1;

    /// A spring against rotation clamps a wall if it is this much stiffer than the wall.
    constexpr double least_clamp = 30;

    /// A point of an edge or a cell.
    struct BedPoint
    {
      /// The strain of the like springs, in the measure of their group.
      Form strain;
      /// For each spring, the length or the area of the point that belongs to it.
      std::vector<double> shares;
    };

    /// Like springs, with the edge or the cell on whose nodes they stand.
    struct Bed
    {
      FirmSprings::Group springs;
      std::vector<BedPoint> points = {};
    };

    /// A share of a spring's stiffness, and the strain that it resists.
    struct SpringPart
    {
      double share;
      Form strain;
    };

    /// Interpolates the strains of springs, and adds what the shell does between their
    /// nodes. For a spring to the ground, the nodes then drop out.
    class BedFinder
    {
    public:
      BedFinder(Builder &builder, const RowEdges &edges, const FirmSprings &springs)
        : builder(builder)
        , edges(edges)
        , springs(springs)
      {
      }

      /// Collective.
      std::vector<Bed>
      on_cells() const
      {
        const std::vector<SprungCell> &sprung =
          builder.discretization.places.sprung_cells;
        std::vector<unsigned int> own;
        for (const SprungCell &cell : sprung)
          for (const Carrier &part : cell.parts)
            for (const unsigned int index : builder.mesh.cells_in(part.root))
              own.push_back(index);
        const std::vector<SharedCell> shared = builder.share(own);
        std::multimap<unsigned int, const SharedCell *> of_roots;
        for (const SharedCell &cell : shared)
          of_roots.emplace(cell.part.root, &cell);

        std::vector<Bed> beds;
        for (const SprungCell &cell : sprung)
          for (const FirmSprings::Group &group : springs.groups_at(
                 cell.nodes,
                 (node(cell.nodes[0]).position - node(cell.nodes[2]).position).norm()))
            if (std::all_of(
                  group.begin(), group.end(), [&](const FirmSprings::Like &like) {
                    return springs.all[like.spring].factors.size() == 1;
                  }))
              {
                Bed &bed = beds.emplace_back(Bed{group});
                for (const Carrier &part : cell.parts)
                  for (auto [entry, end] = of_roots.equal_range(part.root); entry != end;
                       ++entry)
                    add_points(bed, cell.nodes, part, *entry->second);
              }
        return beds;
      }

      std::vector<Bed>
      on_edges() const
      {
        std::vector<std::vector<FirmSprings::Group>> groups;
        for (const RowEdges::Edge &edge : edges.all)
          // Two springs alone are more likely two springs than a line of them.
          groups.push_back(edge.nodes.size() > 2 ||
                               edges.at_nodes.count(edge.nodes[0]) +
                                   edges.at_nodes.count(edge.nodes[1]) >
                                 2
                             ? springs.groups_at(edge.nodes, edge.length)
                             : std::vector<FirmSprings::Group>());

        // The springs of a seam are in the rows of both of its sides.
        std::set<std::pair<std::size_t, std::size_t>> seen;
        std::vector<Bed> beds;
        for (std::size_t edge = 0; edge < groups.size(); ++edge)
          for (const FirmSprings::Group &group : groups[edge])
            if (seen.insert(std::minmax(group[0].spring, group[1].spring)).second)
              beds.push_back(on_edge(edge, group, groups));
        return beds;
      }

      /// For each spring, its share of a slit that ends beside it. The node in which the
      /// lips meet has no spring, so that share stays at the spring's own nodes.
      std::vector<double>
      shares_of_slits() const
      {
        std::vector<double> shares;
        for (const FirmSprings::Spring &spring : springs.all)
          {
            std::set<unsigned int> beside;
            double &share = shares.emplace_back();
            for (const auto &entry : spring.factors)
              for (auto [at, end] = edges.at_nodes.equal_range(entry.first); at != end;
                   ++at)
                if (const RowEdges::Edge &edge = edges.all[at->second];
                    !beside.insert(edge.nodes[0] + edge.nodes[1] - entry.first).second)
                  share += edge.length / (edge.nodes.size() == 2 ? 2 : 6);
          }
        return shares;
      }

    private:
      const Motion &
      node(const unsigned int index) const
      {
        return builder.structure.nodes[index];
      }

      FirmSprings::Factors
      factors(const FirmSprings::Like &like, const unsigned int at) const
      {
        const FirmSprings::Factors &own = springs.all[like.spring].factors.at(at);
        return {own.moves / like.scale, own.turns / like.scale};
      }

      Form
      interpolated(const FirmSprings::Group &group,
                   const std::vector<double> &weights) const
      {
        Form strain;
        for (std::size_t k = 0; k < group.size(); ++k)
          strain.add(weights[k] / group[k].scale, springs.all[group[k].spring].strain);
        return strain;
      }

      Stencil
      stencil(const std::vector<unsigned int> &nodes,
              const std::vector<double> &weights) const
      {
        Stencil terms;
        for (std::size_t k = 0; k < nodes.size(); ++k)
          terms.emplace_back(weights[k], &node(nodes[k]));
        return terms;
      }

      // The shape functions of a quadratic cell are negative in places, so its nodes
      // share each point equally.
      void
      add_points(Bed &bed,
                 const std::vector<unsigned int> &nodes,
                 const Carrier &part,
                 const SharedCell &cell) const
      {
        const ReferenceElement &reference = builder.reference;
        builder.touch(cell, SharedCell::inside, Contact::soft);
        const std::vector<Frame> frame = frames(reference.cell.grid, cell.nodes);
        for (unsigned int g = 0; g < frame.size(); ++g)
          {
            const UnitPoint &unit = frame[g].unit;
            const FileValues shapes =
              file_shapes(builder.mesh.surface(),
                          part.root,
                          cell.part.corner + cell.part.size * unit);
            std::vector<double> weights;
            Vector direction;
            BedPoint &point = bed.points.emplace_back();
            for (std::size_t k = 0; k < nodes.size(); ++k)
              {
                direction += weights.emplace_back(shapes[part.positions[k]]) *
                             factors(bed.springs[k], nodes[k]).moves;
                point.shares.push_back(reference.weight(g) * frame[g].area_element *
                                       (nodes.size() > 4 ? 1 : weights[k]));
              }
            Motion here = Builder::motion(cell, PointMotion(reference, cell.nodes, unit));
            if (builder.turns)
              here.turn = builder.surface_turn(cell, unit);
            point.strain =
              interpolated(bed.springs, weights)
                .add(1,
                     dot(direction, displacement_beyond(here, stencil(nodes, weights))))
                .tidy();
          }
      }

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
                const std::vector<RowEdges::Side> &sides,
                const std::vector<std::vector<FirmSprings::Group>> &groups) const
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
      on_edge(const std::size_t edge,
              const FirmSprings::Group &group,
              const std::vector<std::vector<FirmSprings::Group>> &groups) const
      {
        const std::vector<RowEdges::Side> sides = sides_of(group);
        FirmSprings::Group wider = group;
        const std::array<bool, 2> reaches = reach_out(wider, edge, sides, groups);

        Bed bed = {group};
        for (const auto &stretch : edges.quadrature(sides))
          for (const auto &[s, weight] : stretch)
            {
              const std::vector<double> weights = edges.weights({edge, 0}, reaches, s);
              Form strain = interpolated(wider, weights);
              for (const RowEdges::Side &side : sides)
                {
                  const std::vector<unsigned int> nodes = edges.nodes(side, reaches);
                  FirmSprings::Factors mean;
                  for (std::size_t k = 0; k < nodes.size(); ++k)
                    {
                      mean.moves += weights[k] * factors(wider[k], nodes[k]).moves;
                      mean.turns += weights[k] * factors(wider[k], nodes[k]).turns;
                    }
                  const double twist = mean.turns * edges.tangent(side, s);
                  const Stencil terms = stencil(nodes, weights);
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
              bed.points.push_back({std::move(strain.tidy()), std::move(shares)});
            }
        return bed;
      }

      Builder &builder;
      const RowEdges &edges;
      const FirmSprings &springs;
    };

    /// Moves the stiffness of springs from their nodes into their beds.
    class SpringSpreader
    {
    public:
      explicit SpringSpreader(const FirmSprings &springs)
        : at_node(springs.all.size(), 1.)
        , in_beds(springs.all.size())
      {
      }

      /// Each spring spreads what it still has evenly over its shares of these beds, and
      /// over the further share that `sizes` has for it.
      void
      spread(const std::vector<Bed> &beds, std::vector<double> sizes)
      {
        sizes.resize(at_node.size());
        for (const Bed &bed : beds)
          for (const BedPoint &point : bed.points)
            for (std::size_t k = 0; k < bed.springs.size(); ++k)
              sizes[bed.springs[k].spring] += point.shares[k];

        const std::vector<double> before = at_node;
        const auto density = [&](const FirmSprings::Like &like) {
          return before[like.spring] * like.scale * like.scale / sizes[like.spring];
        };
        for (const Bed &bed : beds)
          {
            double least = HUGE_VAL;
            for (const FirmSprings::Like &like : bed.springs)
              least = std::min(least, density(like));
            for (std::size_t k = 0; k < bed.springs.size() && least > 0; ++k)
              {
                const auto [spring, scale] = bed.springs[k];
                const double own =
                  std::min(density(bed.springs[k]), greatest_contrast * least);
                std::vector<SpringPart> &parts = in_beds[spring].emplace_back();
                for (const BedPoint &point : bed.points)
                  at_node[spring] -=
                    parts
                      .emplace_back(SpringPart{own * point.shares[k] / (scale * scale),
                                               Form().add(scale, point.strain)})
                      .share;
              }
          }
        for (double &rest : at_node)
          rest = rest < 1e-12 ? 0 : rest;
      }

      /// For each spring: the share that stays at its node, and its parts in each bed.
      std::vector<double> at_node;
      std::vector<std::vector<std::vector<SpringPart>>> in_beds;
    };

    /// The strains of some parts beyond `mean`, each times the root of its share.
    std::vector<Form>
    strains_of(const std::vector<SpringPart> &parts, const Form &mean = {})
    {
      std::vector<Form> strains;
      for (const auto &[share, strain] : parts)
        strains.emplace_back().add(std::sqrt(share), Form(strain).add(-1, mean));
      return strains;
    }

    Form
    sum_of(const std::vector<SpringPart> &parts)
    {
      Form sum;
      for (const auto &[share, strain] : parts)
        sum.add(share, strain);
      return sum.tidy();
    }

    /// A spring gets a member for each bed, and reports the sum of their tensions.
    void
    write_spring(Builder &builder,
                 const unsigned int index,
                 const std::vector<std::vector<SpringPart>> &beds)
    {
      const Item source = builder.structure.members[index].source;
      const Point centre = builder.structure.members[index].centre;
      const double root = std::sqrt(*builder.model.equations[source.index].stiffness);
      for (const std::vector<SpringPart> &parts : beds)
        builder.add_member(
          source, centre, strains_of(parts), {}, {Form().add(root, sum_of(parts))});
      builder.replace_by_last_member(index);
    }

    /// A rod stays one element, which has the mean strain and so the whole force. A
    /// further member has the energy of the strain beyond that mean.
    void
    write_rod(Builder &builder,
              const FirmSprings::Spring &rod,
              const std::vector<std::vector<SpringPart>> &beds)
    {
      std::vector<SpringPart> parts;
      for (const std::vector<SpringPart> &of_bed : beds)
        parts.insert(parts.end(), of_bed.begin(), of_bed.end());
      const Form mean = sum_of(parts);

      const Member old = builder.structure.members[rod.member];
      std::vector<Form> strains(old.strains.m());
      strains.front() = mean;
      const auto rows = [&](const dense::Matrix &matrix) {
        std::vector<Form> forms;
        for (std::size_t row = 0; row < matrix.m(); ++row)
          forms.push_back({old.terms(matrix, row)});
        return forms;
      };
      builder.add_member(
        old.source, old.centre, strains, rows(old.inertia), rows(old.ports));
      builder.replace_by_last_member(rod.member);
      builder.add_member({Item::Kind::node, rod.factors.begin()->first},
                         old.centre,
                         strains_of(parts, mean),
                         {},
                         {});
    }

    /// The node of a row turns with a beam that ends there. The bed holds only the edges,
    /// so a spring that clamps them also holds the beam to them.
    void
    hold_beam_end(Builder &builder,
                  const RowEdges &edges,
                  const FirmSprings::Spring &spring)
    {
      for (const auto &[node, factors] : spring.factors)
        if (const auto at = edges.at_nodes.find(node);
            at != edges.at_nodes.end() &&
            factors.turns.norm_square() >
              least_clamp * edges.all[at->second].pieces.front().cell.bending &&
            rotation_of_beam(builder,
                             builder.share(*builder.discretization.places.nodes[node])))
          {
            const RowEdges::Side side = {
              at->second, edges.all[at->second].nodes[0] == node ? 0U : 1U};
            const Stencil own = {{1., &builder.structure.nodes[node]}};
            builder.add_member({Item::Kind::node, node},
                               builder.structure.nodes[node].position,
                               {Form().add(factors.turns * edges.tangent(side, 0),
                                           edges.waviness(side, 0, own, own).twist)},
                               {},
                               {});
          }
    }
  } // namespace

  void
  spread_springs(Builder &builder, const RowEdges &edges, AttachedParts &parts)
  {
    const FirmSprings springs(builder, parts);
    const BedFinder finder(builder, edges, springs);
    SpringSpreader spreader(springs);
    spreader.spread(finder.on_cells(), {});
    spreader.spread(finder.on_edges(), finder.shares_of_slits());

    for (std::size_t i = 0; i < springs.all.size(); ++i)
      if (std::vector<std::vector<SpringPart>> &beds = spreader.in_beds[i]; !beds.empty())
        {
          const FirmSprings::Spring &spring = springs.all[i];
          beds.back().push_back({spreader.at_node[i], spring.strain});
          parts.soften(spring.member, spreader.at_node[i]);
          if (builder.structure.members[spring.member].source.kind == Item::Kind::beam)
            write_rod(builder, spring, beds);
          else
            write_spring(builder, spring.member, beds);
          hold_beam_end(builder, edges, spring);
          for (const auto &entry : spring.factors)
            builder.coarse_row_ends.erase(entry.first);
          beds.clear();
        }
  }
} // namespace nacre
