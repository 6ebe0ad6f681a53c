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

    /// A line with fewer springs than this is short, and so is an area with fewer inner
    /// ones.
    constexpr std::size_t many_springs = 9;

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
        , are_in_rows(springs.all.size())
        , contrasts(springs.all.size(), contrast_in_areas)
      {
        for (std::size_t i = 0; i < springs.all.size(); ++i)
          for (const auto &entry : springs.all[i].factors)
            {
              are_in_rows[i] = are_in_rows[i] || places.is_in_row[entry.first];
              contrasts[i] =
                std::min(contrasts[i],
                         places.is_on_beam[entry.first]
                           ? 1
                           : (are_in_rows[i] ? contrast_in_rows : contrast_in_areas));
            }
      }

      /// Each spring spreads what it still has evenly over its shares of these beds, and
      /// over the further share that `sizes` has for it.
      void
      spread(const std::vector<Bed> &beds, std::vector<double> sizes, const bool on_cells)
      {
        sizes.resize(at_node.size());
        for (const Bed &bed : beds)
          for (const Bed::Sample &point : bed.samples)
            for (std::size_t k = 0; k < bed.springs.size(); ++k)
              sizes[bed.springs[k].spring] += point.shares[k];

        const std::vector<double> before = at_node;
        const Density density = [&](const FirmSprings::Like &like) {
          return before[like.spring] * like.scale * like.scale / sizes[like.spring];
        };
        find_single_springs(beds, density, on_cells);
        for (const Bed &bed : beds)
          {
            const double least =
              is_single[bed.springs[0].spring] ? 0 : range(bed, density).first;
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
      using Density = std::function<double(const FirmSprings::Like &)>;

      /// The least and the greatest value of the springs of a bed.
      static std::pair<double, double>
      range(const Bed &bed, const Density &value)
      {
        std::vector<double> values(bed.springs.size());
        std::transform(bed.springs.begin(), bed.springs.end(), values.begin(), value);
        const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
        return {*least, *greatest};
      }

      /// A few equal springs are bolts or bearings, and so are a few in a line whose
      /// stiffnesses do not go by the shares of their nodes. To spread them would shorten
      /// their levers.
      void
      find_single_springs(const std::vector<Bed> &beds,
                          const Density &density,
                          const bool on_cells)
      {
        DisjointSets sets(at_node.size());
        for (const Bed &bed : beds)
          for (const FirmSprings::Like &like : bed.springs)
            sets.merge(like.spring, bed.springs.front().spring);
        const std::vector<unsigned int> labels = sets.labels();

        struct Cluster
        {
          /// Of an area, only those off its border.
          std::set<std::size_t> springs;
          bool is_even = true;
          bool has_equal_springs = true;
        };

        std::vector<Cluster> clusters(sets.n_sets);
        const auto stays_within = [](const std::pair<double, double> &values,
                                     const double factor) {
          return values.second <= factor * values.first;
        };
        for (const Bed &bed : beds)
          {
            Cluster &cluster = clusters[labels[bed.springs.front().spring]];
            cluster.is_even =
              cluster.is_even && stays_within(range(bed, density), contrast_in_rows);
            cluster.has_equal_springs =
              cluster.has_equal_springs &&
              stays_within(range(bed,
                                 [](const FirmSprings::Like &like) {
                                   return like.scale * like.scale;
                                 }),
                           equal_stiffness);
            for (const FirmSprings::Like &like : bed.springs)
              if (!on_cells || !are_in_rows[like.spring])
                cluster.springs.insert(like.spring);
          }
        for (std::size_t i = 0; i < labels.size(); ++i)
          {
            const Cluster &cluster = clusters[labels[i]];
            is_single[i] = cluster.springs.size() < many_springs &&
                           (cluster.has_equal_springs || !(on_cells || cluster.is_even));
          }
      }

      std::vector<bool> is_single;
      std::vector<bool> are_in_rows;
      /// A spring on a beam spreads no more than its neighbours, since the beam takes the
      /// rest.
      std::vector<double> contrasts;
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
    spreader.spread(beds_on_cells(builder, springs), {}, /* on_cells */ true);
    spreader.spread(beds_on_edges(builder, edges, springs),
                    shares_of_slits(edges, springs),
                    /* on_cells */ false);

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
