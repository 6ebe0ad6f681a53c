// Moves the stiffness of springs and rods from their nodes into their beds.

#include <nacre/base/disjoint_sets.h>
#include <nacre/system/structure/beds.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// A spring spreads at most this much more stiffness per length or area than its
    /// weakest neighbour. The rest stays at its node, as half of the last of some equal
    /// springs does.
    constexpr double contrast_in_rows = 1.3;

    /// Within an area, that rest would act at a point.
    constexpr double contrast_in_areas = 4.1;

    /// Springs are equal if their stiffnesses differ by less than this factor.
    constexpr double equal_stiffness = 1.05;

    /// A spring against rotation clamps a wall if it is this much stiffer than the wall.
    constexpr double least_clamp = 30;

    /// A share of a spring's stiffness, and the strain that it resists.
    struct SpringPart
    {
      double share;
      Form strain;
      /// What it takes over beyond that, as a share of the same stiffness.
      double surplus = 0;
    };

    class SpringSpreader
    {
    public:
      SpringSpreader(const FirmSprings &springs, const Places &places)
        : at_node(springs.all.size(), 1.)
        , in_beds(springs.all.size())
        , is_single(springs.all.size())
      {
        for (const FirmSprings::Spring &spring : springs.all)
          contrasts.push_back(!spring.factors.empty() &&
                                  places.is_in_row[spring.factors.begin()->first]
                                ? contrast_in_rows
                                : contrast_in_areas);
      }

      /// Each spring spreads what it still has evenly over its shares of these beds, and
      /// over the further share that `sizes` has for it.
      void
      spread(std::vector<Bed> beds, std::vector<double> sizes)
      {
        drop_single_springs(beds);
        sizes.resize(at_node.size());
        for (const Bed &bed : beds)
          for (const Bed::Sample &point : bed.samples)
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
                  std::min(density(bed.springs[k]), contrasts[spring] * least);
                std::vector<SpringPart> &parts = in_beds[spring].emplace_back();
                for (std::size_t g = 0; g < bed.samples.size(); ++g)
                  {
                    const double share = own * bed.samples[g].shares[k] / (scale * scale);
                    at_node[spring] -= share;
                    parts.push_back({share,
                                     Form().add(scale, bed.samples[g].strain),
                                     bed.surplus.empty() ? 0 : share * bed.surplus[g]});
                  }
              }
          }
        for (double &rest : at_node)
          rest = rest < 1e-12 ? 0 : rest;
      }

      /// For each spring: the share that stays at its node, and its parts in each bed.
      std::vector<double> at_node;
      std::vector<std::vector<std::vector<SpringPart>>> in_beds;

    private:
      /// Equal springs on one cell, or on one or two edges or triangles, are more likely
      /// bolts or isolators than a bed.
      void
      drop_single_springs(std::vector<Bed> &beds)
      {
        DisjointSets sets(at_node.size());
        for (const Bed &bed : beds)
          for (const FirmSprings::Like &like : bed.springs)
            sets.merge(like.spring, bed.springs.front().spring);
        const std::vector<unsigned int> labels = sets.labels();
        std::vector<std::vector<const Bed *>> joined(sets.n_sets);
        for (const Bed &bed : beds)
          joined[labels[bed.springs.front().spring]].push_back(&bed);

        const auto has_equal_springs = [](const Bed *bed) {
          const double ratio =
            std::pow(bed->springs[0].scale / bed->springs.back().scale, 2);
          return std::max(ratio, 1 / ratio) < equal_stiffness;
        };
        for (const std::vector<const Bed *> &own : joined)
          if ((own.size() == 1 || (own.size() == 2 && own[0]->springs.size() <= 3)) &&
              std::all_of(own.begin(), own.end(), has_equal_springs))
            for (const Bed *bed : own)
              for (const FirmSprings::Like &like : bed->springs)
                is_single[like.spring] = true;
        beds.erase(std::remove_if(beds.begin(),
                                  beds.end(),
                                  [&](const Bed &bed) {
                                    return std::all_of(
                                      bed.springs.begin(),
                                      bed.springs.end(),
                                      [&](const FirmSprings::Like &like) {
                                        return is_single[like.spring];
                                      });
                                  }),
                   beds.end());
      }

      std::vector<double> contrasts;
      std::vector<bool> is_single;
    };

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
        {
          std::vector<Form> strains;
          Form tension;
          for (const auto &[share, strain, surplus] : parts)
            {
              strains.emplace_back().add(std::sqrt(share + surplus), strain);
              tension.add(root * (share + surplus), strain);
            }
          builder.add_member(source, centre, strains, {}, {tension});
        }
      builder.replace_by_last_member(index);
    }

    /// A rod stays one element, which has the mean strain and so the whole force. A
    /// further member has the energy of the strain beyond that mean.
    void
    write_rod(Builder &builder,
              const FirmSprings::Spring &rod,
              const std::vector<std::vector<SpringPart>> &beds)
    {
      Form mean;
      for (const std::vector<SpringPart> &parts : beds)
        for (const SpringPart &part : parts)
          mean.add(part.share, part.strain);
      mean.tidy();
      std::vector<Form> beyond;
      for (const std::vector<SpringPart> &parts : beds)
        for (const auto &[share, strain, surplus] : parts)
          {
            beyond.emplace_back().add(std::sqrt(share), Form(strain).add(-1, mean));
            if (surplus > 0)
              beyond.emplace_back().add(std::sqrt(surplus), strain);
          }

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
      builder.add_member(
        {Item::Kind::node, rod.factors.begin()->first}, old.centre, beyond, {}, {});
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
    SpringSpreader spreader(springs, builder.discretization.places);
    spreader.spread(beds_on_cells(builder, springs), {});
    spreader.spread(beds_on_edges(builder, edges, springs),
                    shares_of_slits(edges, springs));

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
