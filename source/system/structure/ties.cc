#include <nacre/base/text.h>
#include <nacre/model/directions.h>
#include <nacre/system/structure/tie_sides.h>

#include <deal.II/base/polynomial.h>

namespace nacre
{
  namespace
  {
    /// Makes one tie discrete. Each point of the side that follows takes the motion of
    /// its nearest point of the target as on a rigid arm. An edge does so in the mean, by
    /// the mortar method with dual multipliers (Wohlmuth, 2000): it takes the L²
    /// projection of that motion on each of its cells, and the mean of those at a vertex.
    /// So uniform forces and moments pass exactly.
    class TieWriter
    {
    public:
      TieWriter(Builder &builder, const unsigned int index)
        : builder(builder)
        , reference(builder.reference)
        , source{Item::Kind::tie, index}
      {
      }

      /// Adds the parts that follow to `bound`.
      void
      write(const TieTargets &named, const TieTargets &others, BoundParts &bound)
      {
        if (named.cells.empty())
          return tie_spots(others);
        const bool is_region = named.cells.front().face == SharedCell::inside;
        const auto [edges, nodes] =
          (is_region ? followers_in_regions
                     : followers_on_edges)(builder, named, others, bound);
        for (const unsigned int side : {0U, 1U})
          for (const SharedCell &edge : edges[side])
            {
              tie_edge(edge, side == 0 ? others : named);
              bound.add(edge);
            }
        write_edge_nodes();
        for (const auto &[cell, node, foot] : nodes)
          {
            tie_point(builder.motion(*cell, node), foot);
            builder.touch(*cell, SharedCell::inside, Contact::soft);
            bound.add(*cell);
          }
        if (is_region)
          count_nodes(named, others);
      }

      std::size_t n_found = 0;
      /// The points for which nothing lies within the gap.
      std::vector<Vector> missed;

    private:
      using Foot = TieTargets::Foot;

      /// How far a point of an edge is from where it should be, times a weight.
      struct Miss
      {
        Motion own;
        VectorForm difference;
        double weight;
      };

      std::optional<Foot>
      find(const Vector &point, const SharedCell &follower, const TieTargets &targets)
      {
        const std::optional<Foot> foot = targets.find(point, follower);
        if (foot)
          ++n_found;
        else
          missed.push_back(point);
        return foot;
      }

      /// The motion of the target at a foot. A face of the target that the foot lies on
      /// passes on its own rotation. If the tied point lies on an edge with this
      /// tangent, only a face that runs beside it does.
      PointMotion
      target_motion(const Foot &foot, const Vector &tangent = {})
      {
        const SharedCell &cell = *foot.cell;
        UnitPoint unit = foot.unit;
        const Derivatives x(
          point_grid(reference.lobatto, unit[0], unit[1]), cell.nodes, 1);
        const unsigned int across = std::abs(tangent * normalized(x(0, 0))) >
                                        std::abs(tangent * normalized(x(0, 1)))
                                      ? 1
                                      : 0;
        const auto is_at_end = [&](const unsigned int d) {
          return std::abs(unit[d] - std::round(unit[d])) < TieTargets::on_edge;
        };
        const bool is_on_face = tangent.norm() > 0 && is_at_end(across);
        for (const unsigned int d : {0U, 1U})
          if ((d == across || tangent.norm() == 0) && is_at_end(d))
            unit[d] = std::round(unit[d]);
        builder.touch(cell,
                      is_on_face ? 2 * across + static_cast<unsigned int>(unit[across])
                                 : SharedCell::inside,
                      Contact::soft);
        return {reference, cell.nodes, unit};
      }

      Motion
      carried(const Foot &foot,
              const PointMotion &rows,
              const Vector &point,
              const bool wants_turn = false)
      {
        Motion motion = Builder::motion(*foot.cell, rows);
        const bool touches =
          (motion.position - point).norm() < 1e-12 * (builder.length + point.norm());
        if (builder.turns && (wants_turn || !touches))
          motion.turn = turn_at(*foot.cell, rows.frame.unit);
        return touches ? motion : motion.carried_to(point);
      }

      Turn
      turn_at(const SharedCell &cell, const UnitPoint &unit)
      {
        for (const unsigned int face : unit_square::faces)
          if (unit[unit_square::across(face)] == face % 2)
            return builder.edge_turn(cell, face, unit[unit_square::along(face)]).turn;
        return builder.surface_turn(cell, unit);
      }

      /// The rotation that an edge would store at `s` if it followed the target's motion.
      Form
      stored_rotation(const SharedCell &edge,
                      const double s,
                      const Vector &tangent,
                      const Motion &target)
      {
        if (!builder.turns || !builder.passes_moment(edge, edge.face))
          return dot(tangent, target.rotation);
        return dot(tangent, builder.edge_motion(edge, s).rotation)
          .add(-1,
               builder.turns->twist(
                 *target.turn, tangent, builder.edge_turn(edge, edge.face, s).director));
      }

      void
      tie_point(const Motion &own, const Foot &foot)
      {
        const Motion target = carried(foot, target_motion(foot), own.position);
        for (unsigned int c = 0; c < 3; ++c)
          builder.equate(own, target, c, source);
      }

      void
      tie_spots(const TieTargets &targets)
      {
        for (const Spot &spot : builder.discretization.places.ties[source.index].spots)
          {
            const Motion own = motion_at(builder, spot, source, false);
            if (const std::optional<Foot> foot =
                  find(own.position, builder.share(spot).front(), targets))
              tie_point(own, *foot);
          }
      }

      /// Whichever side follows, the messages are about the region that the model names.
      void
      count_nodes(const TieTargets &named, const TieTargets &others)
      {
        n_found = 0;
        std::vector<const SharedCell *> cells;
        for (const SharedCell &cell : named.cells)
          cells.push_back(&cell);
        for (const auto &[cell, node] : independent_nodes(reference, cells))
          find(cell->nodes[node], *cell, others);
      }

      Frame
      frame_at(const SharedCell &edge, const double s) const
      {
        return builder.frame(edge, unit_square::on_face(edge.face, s));
      }

      const SharedCell *
      target_at(const SharedCell &edge, const double s, const TieTargets &targets) const
      {
        const std::optional<Foot> foot = targets.find(frame_at(edge, s).position, edge);
        return foot ? foot->cell : nullptr;
      }

      /// Adds the places between two samples at which the edge passes to another target,
      /// by bisection.
      void
      add_breaks(std::vector<double> &breaks,
                 const SharedCell &edge,
                 const TieTargets &targets,
                 const std::array<double, 2> &s,
                 const std::array<const SharedCell *, 2> &cells) const
      {
        const double middle = (s[0] + s[1]) / 2;
        if (cells[0] == cells[1])
          return;
        if (s[1] - s[0] < 1e-8)
          return breaks.push_back(middle);
        const SharedCell *between = target_at(edge, middle, targets);
        add_breaks(breaks, edge, targets, {s[0], middle}, {cells[0], between});
        add_breaks(breaks, edge, targets, {middle, s[1]}, {between, cells[1]});
      }

      /// The integrals of the target's motion times each shape function of the edge. In
      /// place of the rotations stand the rotation and the shear strain that the edge
      /// stores. There are none if a point finds nothing.
      std::vector<Motion>
      integrals(const SharedCell &edge, const TieTargets &targets)
      {
        std::vector<double> breaks = {0};
        for (const auto &[a, b] : {std::pair(1e-7, 0.37), {0.37, 0.61}, {0.61, 1 - 1e-7}})
          add_breaks(breaks,
                     edge,
                     targets,
                     {a, b},
                     {target_at(edge, a, targets), target_at(edge, b, targets)});
        breaks.push_back(1);

        std::vector<Motion> sums(reference.n_points_1d);
        for (std::size_t i = 1; i < breaks.size(); ++i)
          for (unsigned int g = 0; g < reference.n_points_1d; ++g)
            {
              const double s =
                breaks[i - 1] + reference.gauss[g] * (breaks[i] - breaks[i - 1]);
              const Frame frame = frame_at(edge, s);
              const Vector &tangent = frame.tangent[unit_square::along(edge.face)];
              const std::optional<Foot> foot = targets.find(frame.position, edge);
              if (!foot)
                {
                  missed.push_back(frame.position);
                  return {};
                }
              PointMotion rows = target_motion(*foot, tangent);
              Motion motion = carried(*foot, rows, frame.position, /* wants_turn */ true);
              // The target passes on its shear strain as far as the two are parallel.
              rows.rotation = rows.shear;
              motion.rotation = {stored_rotation(edge, s, tangent, motion),
                                 dot((frame.normal * rows.frame.normal) * tangent,
                                     Builder::motion(*foot->cell, rows).rotation),
                                 {}};
              motion.tidy();
              const LagrangeTable shapes(reference.lobatto, {s});
              for (unsigned int k = 0; k < sums.size(); ++k)
                sums[k].add(reference.weights[g] * (breaks[i] - breaks[i - 1]) *
                              shapes(0, 0, k),
                            motion);
            }
        for (Motion &sum : sums)
          sum.tidy();
        ++n_found;
        return sums;
      }

      /// Whether an edge ends at `s` in a vertex of its target, and needs no tie there.
      bool
      meets_target(const SharedCell &edge,
                   const double s,
                   const TieTargets &targets) const
      {
        if (s * (1 - s) > 0)
          return false;
        const std::optional<Foot> foot =
          targets.find(frame_at(edge, std::clamp(s, 0.1, 0.9)).position, edge);
        return foot && foot->shared_vertex &&
               (frame_at(edge, s).position - *foot->shared_vertex).norm() <
                 1e-6 * builder.length;
      }

      void
      tie_edge(const SharedCell &edge, const TieTargets &targets)
      {
        const std::vector<Motion> sums = integrals(edge, targets);
        if (sums.empty())
          return;
        builder.touch(edge, edge.face, Contact::soft);

        // The dual basis, at a point, is the sum of the products of orthonormal Legendre
        // polynomials.
        const auto projected = [&](const double s) {
          Motion value;
          for (unsigned int m = 0; m <= reference.degree; ++m)
            {
              const dealii::Polynomials::Legendre legendre(m);
              for (unsigned int k = 0; k < sums.size(); ++k)
                value.add(legendre.value(s) * legendre.value(reference.lobatto[k]),
                          sums[k]);
            }
          return value;
        };
        for (const double s : edge.hanging.points_on(edge.face, reference.lobatto))
          if ((edge.hanging.hangs(edge.face) ||
               !edge.hanging.follows_at(unit_square::on_face(edge.face, s))) &&
              !meets_target(edge, s, targets))
            {
              const Motion own = builder.edge_motion(edge, s);
              Miss &miss = misses.emplace_back(
                Miss{own,
                     {},
                     frame_at(edge, s).tangent[unit_square::along(edge.face)].norm()});
              add_product(miss.difference,
                          miss.weight * identity(),
                          Motion(own).add(-1, projected(s)).tidy().displacement);
            }
        for (const double s : edge.hanging.points_on(
               edge.face,
               edge.hanging.hangs(edge.face) ? reference.gauss : reference.lobatto))
          if (builder.passes_moment(edge, edge.face))
            {
              const Frame frame = frame_at(edge, s);
              const Form own = dot(frame.tangent[unit_square::along(edge.face)],
                                   builder.edge_motion(edge, s).rotation)
                                 .tidy();
              builder.structure.conditions.push_back(
                Builder::condition(Form(own).add(-1, projected(s).rotation[0]),
                                   source,
                                   frame.position,
                                   Direction::t,
                                   {own}));
            }
        for (unsigned int k = 0; k < reference.degree && reference.has_shear() &&
                                 !edge.hanging.hangs(edge.face);
             ++k)
          builder.set_shear(
            edge, edge.face, k, projected(reference.shear_nodes[k]).rotation[1], source);
      }

      void
      write_edge_nodes()
      {
        std::vector<Point> positions;
        for (const Miss &miss : misses)
          positions.emplace_back(miss.own.position);
        const std::vector<unsigned int> first =
          first_coincident(positions, 1e-11 * builder.length);
        for (std::size_t i = 0; i < misses.size(); ++i)
          if (Miss &sum = misses[first[i]]; first[i] != i)
            {
              add_product(sum.difference, identity(), misses[i].difference);
              sum.weight += misses[i].weight;
            }
        for (std::size_t i = 0; i < misses.size(); ++i)
          for (unsigned int c = 0; c < 3 && first[i] == i; ++c)
            builder.structure.conditions.push_back(Builder::condition(
              Form().add(1 / misses[i].weight, misses[i].difference[c]),
              source,
              positions[i],
              node_directions[c],
              {misses[i].own[c]}));
      }

      Builder &builder;
      const ReferenceElement &reference;
      const Item source;

      std::vector<Miss> misses;
    };
  } // namespace

  void
  add_ties(Builder &builder, const Reach &reach)
  {
    const Places &places = builder.discretization.places;
    std::vector<std::vector<SharedCell>> named;
    BoundParts bound;
    for (const Selection &place : places.ties)
      for (const SharedCell &part : named.emplace_back(builder.share(place)))
        bound.add(part);

    for (unsigned int i = 0; i < builder.model.ties.size(); ++i)
      {
        const Tie &tie = builder.model.ties[i];
        const auto &[gap, near] = reach.ties[i];
        std::vector<unsigned int> others;
        std::set_intersection(near.begin(),
                              near.end(),
                              places.tie_targets[i].cells.begin(),
                              places.tie_targets[i].cells.end(),
                              std::back_inserter(others));
        for (const SharedCell &part : named[i])
          bound.remove(part);
        TieWriter writer(builder, i);
        writer.write({builder, std::move(named[i]), gap},
                     {builder, builder.share(others), gap},
                     bound);
        if (writer.missed.empty())
          continue;
        const std::string where =
          fmt::format("within the gap of {:.3g} in any direction, as from {}",
                      gap,
                      to_text(writer.missed.front(), 1e-9 * builder.length));
        if (writer.n_found == 0)
          throw input_error(
            tie.origin,
            fmt::format(
              "the tie '{}' finds nothing of '{}' {}. Widen 'Gap', or name other places.",
              tie.name,
              join(tie.to.names),
              where));
        builder.log.warn(
          located(tie.origin,
                  fmt::format("{:.0f}% of the tie's place stays loose, since it finds "
                              "nothing {}. Narrow the place, or widen 'Gap'.",
                              100. * writer.missed.size() /
                                (writer.missed.size() + writer.n_found),
                              where)));
      }
  }
} // namespace nacre
