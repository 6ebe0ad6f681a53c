// The motions of the nodes of a row. doc/method.md derives the weights.

#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// A force in a wall that misses the surface by this share of the thickness adds 2%
    /// to the stress.
    constexpr double harmless_eccentricity = 0.003;

    /// If an edge's length times the square of its angle is this share of the thickness,
    /// the end of an arched row adds about 3% to the stress.
    constexpr double coarsest_arch = 0.16;

    /// What a support holds counts this much more for a node's rotation than its row.
    constexpr double weight_of_support = 1e3;

    /// The weight function of one node of a line, and what it averages.
    struct NodeMean
    {
      MeanMotion sum;
      Motion mean;
      /// Only on a line of one edge: the value of the nearest parabola at the node.
      MeanMotion of_parabola;
      /// With a weight that vanishes at the ends of the line.
      MeanMotion tapered;
      /// The integral of the weight times x ⊗ x, with x from the node.
      Tensor moments;
      /// The length of the edge to the next node.
      double span = 0;
      Vector tangent;
      Vector normal;
      double thickness = 0;
    };

    /// What one line makes of one of its nodes.
    struct LineShare
    {
      /// Uniform forces at the nodes act on this mean as a uniform traction.
      Motion even;
      /// This mean is exact for any parabola. It counts along `normal` or, if there is no
      /// normal, in all directions.
      std::optional<Motion> close;
      std::optional<Vector> normal;
      /// It gives the rotation about the normal. A couple that went on to the end of the
      /// line would be a force at that point.
      Motion tapered;
      Tensor about_normal;
      Vector tangent;
      double length;
      /// Whether links, equations or bars hold the line.
      bool is_firm;
      /// Whether anything acts on the rotations of all of its nodes.
      bool turns;
    };

    class LineMeans
    {
    public:
      LineMeans(Builder &builder, const RowLine &line)
        : line(line)
        , means(line.nodes.size())
      {
        std::vector<Stroke> strokes;
        for (const Carrier &face : line.faces)
          strokes.push_back(Stroke::of_face(face.root, face.face));
        for (const unsigned int node : line.nodes)
          positions.push_back(builder.discretization.places.nodes[node]->position);
        for (const Carrier &face : line.faces)
          is_fold = is_fold || builder.mesh.is_on_fold({face.root, {}, 1}, face.face);
        for (const StrokePoint &point : sample_strokes(builder, strokes, true))
          add(point,
              file_shapes(builder.mesh.surface(),
                          strokes[point.stroke].root,
                          strokes[point.stroke].at(point.fraction)));
        for (NodeMean &one : means)
          one.mean = one.sum.mean();
      }

      /// `corners` are the nodes that stand for their points.
      void
      share_out(std::map<unsigned int, std::vector<LineShare>> &shares,
                const std::set<unsigned int> &corners,
                const NodeHolds &holds) const
      {
        const auto at_all_nodes = [&](const auto has) {
          return std::all_of(line.nodes.begin(),
                             line.nodes.end(),
                             [&](const unsigned int node) { return (holds.*has)(node); });
        };
        // A line of equations may lack them at a held node.
        const bool is_firm = at_all_nodes(&NodeHolds::is_firm) ||
                             holds.has_equation(line.nodes[line.nodes.size() / 2]);
        const bool turns = at_all_nodes(&NodeHolds::turns);
        std::vector<Motion> evens;
        bool is_arched = false;
        for (std::size_t i = 0; i < means.size(); ++i)
          {
            const Vector miss = evens.emplace_back(even(i)).position - positions[i];
            const Vector &t = means[i].tangent;
            is_arched = is_arched || (is_fold ? cross(miss, t).norm()
                                              : std::abs(miss * means[i].normal)) >
                                       harmless_eccentricity * means[i].thickness;
          }
        for (std::size_t i = 0; i < means.size(); ++i)
          {
            LineShare &share = shares[line.nodes[i]].emplace_back(
              LineShare{is_firm ? with_corners(i, evens, corners) : evens[i],
                        {},
                        {},
                        means[i].tapered.mean(),
                        outer_product(means[i].normal, means[i].normal),
                        means[i].tangent,
                        means[i].sum.total,
                        is_firm,
                        turns});
            if (!line.is_quadratic && (is_arched || !is_fold))
              share.close =
                means.size() > 2 ? close(i, is_arched) : means[i].of_parabola.mean();
            if (!is_arched)
              share.normal = means[i].normal;
          }
      }

      /// See Builder::coarse_row_ends.
      std::set<unsigned int>
      coarse_ends() const
      {
        std::set<unsigned int> ends;
        if (line.is_closed || line.is_quadratic || is_fold || means.size() < 3)
          return ends;
        const auto is_coarse = [&](const std::size_t i) {
          const Vector edge = positions[i + 1] - positions[i];
          const double angle =
            (normalized(edge) - normalized(positions[i] - positions[i - 1])) *
            means[i].normal;
          return edge.norm() * angle * angle > coarsest_arch * means[i].thickness;
        };
        if (is_coarse(1))
          ends.insert(line.nodes.front());
        if (is_coarse(means.size() - 2))
          ends.insert(line.nodes.back());
        return ends;
      }

    private:
      void
      add(const StrokePoint &point, const FileValues &shapes)
      {
        const Carrier &face = line.faces[point.stroke];
        std::array<double, 3> weights = {};
        for (std::size_t k = 0; k < face.nodes.size(); ++k)
          weights[k] = shapes[face.positions[k]];
        double taper = 1;
        for (const unsigned int k : {0U, 1U})
          if (const unsigned int i = line.place_of.at(face.nodes[k]);
              !neighbour(i, -1) || !neighbour(i, 1))
            taper *= 1 - std::pow(weights[k] + weights[2] / 2, 2);
        // On a quadratic edge, the dual basis gives the values of the nearest parabola.
        if (const auto [a, b, middle] = weights; line.is_quadratic)
          weights = {(9 * a + 3 * b - 1.5 * middle) / 6,
                     (3 * a + 9 * b - 1.5 * middle) / 6,
                     1.5 * middle - a - b};

        for (std::size_t k = 0; k < face.nodes.size(); ++k)
          {
            const unsigned int i = line.place_of.at(face.nodes[k]);
            const Vector x = point.motion.position - positions[i];
            NodeMean &one = means[i];
            one.sum.add(weights[k] * point.length, point.motion);
            one.tapered.add(taper * std::abs(shapes[face.positions[k]]) * point.length,
                            point.motion);
            if (const double s = 1 - weights[k]; means.size() == 2)
              one.of_parabola.add((9 - 36 * s + 30 * s * s) * point.length, point.motion);
            one.moments += weights[k] * point.length * outer_product(x, x);
            if (k < 2 && neighbour(i, 1) == line.place_of.at(face.nodes[1 - k]))
              one.span += point.length;
            if (const double shape = shapes[face.positions[k]]; shape > nearest[i])
              {
                nearest[i] = shape;
                one.tangent = point.tangent;
                one.normal = point.normal;
                one.thickness = point.thickness;
              }
          }
      }

      std::optional<std::size_t>
      neighbour(const std::size_t i, const int step) const
      {
        const std::size_t j = i + means.size() + step;
        if (!line.is_closed && j / means.size() != 1)
          return std::nullopt;
        return j % means.size();
      }

      /// The mean under a hat lies off its node wherever the two edges differ. An
      /// exchange between neighbours moves it there, and leaves the sum over the line as
      /// it is.
      Motion
      even(const std::size_t i) const
      {
        MeanMotion sum;
        sum.add(means[i].sum.total, means[i].mean);
        for (const int step : {-1, 1})
          if (const std::optional<std::size_t> j = neighbour(i, step);
              j && !line.is_quadratic)
            {
              const double span = means[step > 0 ? i : *j].span;
              const double exchange =
                span * span / 6 /
                (means[*j].mean.position - means[i].mean.position).norm();
              sum.add(exchange, means[i].mean);
              sum.add(-exchange, means[*j].mean);
            }
        return sum.mean();
      }

      /// A node takes over the share of a corner beside it, so that the line can still
      /// carry a uniform traction. Some of the node beyond keeps the mean in its place.
      Motion
      with_corners(const std::size_t i,
                   const std::vector<Motion> &evens,
                   const std::set<unsigned int> &corners) const
      {
        MeanMotion sum;
        sum.add(means[i].sum.total, evens[i]);
        for (const int step : {-1, 1})
          if (const auto j = neighbour(i, step), beyond = neighbour(i, -step);
              j && beyond && corners.count(line.nodes[*j]) > 0)
            {
              const double share = means[*j].sum.total;
              const double near = (positions[*j] - positions[i]).norm();
              const double far = (positions[*beyond] - positions[i]).norm();
              sum.add(share, evens[*j]);
              if (corners.count(line.nodes[*beyond]) == 0)
                sum.add(share * near / far, evens[*beyond]);
            }
        return sum.mean();
      }

      /// The sum of the means of three nodes that has no first or second moment about the
      /// node.
      Motion
      close(const std::size_t i, const bool is_arched) const
      {
        const std::size_t centre =
          !neighbour(i, -1) ? i + 1 : (!neighbour(i, 1) ? i - 1 : i);
        const std::array stencil = {
          *neighbour(centre, -1), centre, *neighbour(centre, 1)};
        const Vector t = means[i].tangent / means[i].sum.total;
        Tensor moments;
        for (unsigned int k = 0; k < 3; ++k)
          {
            const NodeMean &one = means[stencil[k]];
            const double shift = t * (positions[stencil[k]] - positions[i]);
            const double first = t * (one.mean.position - positions[i]);
            moments[0][k] = 1;
            moments[1][k] = first;
            moments[2][k] =
              t * one.moments * t / one.sum.total + shift * (2 * first - shift);
          }
        const auto combined = [&](const double second_moment) {
          const Vector factors = invert(moments) * Point(1, 0, second_moment);
          MeanMotion sum;
          for (unsigned int k = 0; k < 3; ++k)
            sum.add(factors[k], means[stencil[k]].mean);
          return sum.mean();
        };
        Motion result = combined(0);
        if (!is_arched)
          return result;

        // An arch is no parabola. A small second moment puts the mean on the line.
        constexpr double most = 0.02;
        const Vector way = combined(most).position - result.position;
        const double share = (positions[i] - result.position) * way;
        return std::abs(share) < way * way ? combined(most * share / (way * way))
                                           : result;
      }

      const RowLine &line;
      std::vector<NodeMean> means;
      std::vector<Vector> positions;
      /// The greatest shape function of each node so far.
      std::vector<double> nearest = std::vector<double>(means.size());
      bool is_fold = false;
    };

    /// A row that meets held edges takes from them the rotations that they hold.
    std::vector<RotationShare>
    rotations_of(Builder &builder,
                 const Footprint &footprint,
                 const std::vector<LineShare> &shares)
    {
      std::vector<RotationShare> rotations;
      const bool any_turns =
        std::any_of(shares.begin(), shares.end(), std::mem_fn(&LineShare::turns));
      for (const LineShare &share : shares)
        if (share.turns == any_turns)
          {
            const Tensor weight = share.length * weight_about(share.tangent);
            rotations.push_back({weight - share.about_normal * weight, share.even});
            rotations.push_back({share.about_normal * weight, share.tapered});
          }
      const Footprint::Line &line = footprint.line;
      if (line.holds_rotation || line.holds_deflection)
        for (const StrokePoint &mean : footprint.stroke_means(builder))
          {
            const Vector q = cross(mean.tangent, mean.normal);
            rotations.push_back(
              {weight_of_support * mean.length *
                 ((line.holds_rotation ? outer_product(mean.tangent, mean.tangent)
                                       : Tensor()) +
                  (line.holds_deflection ? outer_product(q, q) : Tensor())),
               mean.motion});
          }
      return rotations;
    }

    /// The nodes of rows that stand for their points. Where two lines of equations meet,
    /// an equation belongs to one of them, and must not hold the mean of the other. And a
    /// beam on edges takes its force at its own end, and not through the wall.
    std::set<unsigned int>
    find_corners(const Builder &builder, const NodeHolds &holds)
    {
      const Places &places = builder.discretization.places;
      std::set<unsigned int> seen;
      std::set<unsigned int> corners;
      for (const RowLine &line : places.rows)
        for (const unsigned int node : line.nodes)
          if ((holds.has_equation(line.nodes[line.nodes.size() / 2]) &&
               !seen.insert(node).second) ||
              places.is_on_beam[node])
            corners.insert(node);
      return corners;
    }

    /// Where lines meet, each counts by its length.
    Motion
    motion_in_lines(Builder &builder,
                    const unsigned int node,
                    const std::vector<LineShare> &shares,
                    const bool is_corner)
    {
      const Item source = {Item::Kind::node, node};
      const Spot &spot = *builder.discretization.places.nodes[node];
      const std::vector<SharedCell> holders = builder.share(spot);
      const std::optional<VectorForm> of_beam = rotation_of_beam(builder, holders);
      const Footprint footprint(builder, holders);
      const Motion turning =
        of_beam
          ? builder.turning(Motion{spot.position, {}, *of_beam}.tidy())
          : follow_rotations(builder, rotations_of(builder, footprint, shares), source);
      const VectorForm at_point = point_motion(builder, holders.front()).displacement;
      if (is_corner)
        return {spot.position, at_point, turning.rotation};

      // Springs act along their line whatever its nodes do, so the firmest line has the
      // node to itself.
      const auto firmness = [](const LineShare &share) {
        return std::pair(share.is_firm, share.turns);
      };
      std::pair firmest(false, false);
      for (const LineShare &share : shares)
        firmest = std::max(firmest, firmness(share));
      MeanMotion sum;
      for (const LineShare &share : shares)
        if (firmness(share) == firmest)
          {
            VectorForm displacement =
              on_arm(share.close.value_or(share.even), turning, spot.position);
            if (share.close && share.normal)
              displacement = mixed(builder,
                                   displacement,
                                   on_arm(share.even, turning, spot.position),
                                   *share.normal,
                                   turning);
            sum.add(share.length, {spot.position, displacement, {}});
          }
      VectorForm displacement = sum.mean().displacement;
      if (footprint.line.holds_deflection && !footprint.line.is_fold)
        displacement = mixed(builder,
                             at_point,
                             displacement,
                             builder.frame(holders.front(), holders.front().unit).normal,
                             turning);
      return {spot.position, displacement, turning.rotation};
    }
  } // namespace

  std::map<unsigned int, Motion>
  motions_of_rows(Builder &builder, const NodeHolds &holds)
  {
    const std::set<unsigned int> corners = find_corners(builder, holds);
    std::map<unsigned int, std::vector<LineShare>> shares;
    for (const RowLine &line : builder.discretization.places.rows)
      {
        const LineMeans means(builder, line);
        means.share_out(shares, corners, holds);
        builder.coarse_row_ends.merge(means.coarse_ends());
      }
    std::map<unsigned int, Motion> motions;
    for (const auto &[node, of_node] : shares)
      motions.emplace(node,
                      motion_in_lines(builder, node, of_node, corners.count(node) > 0));
    return motions;
  }
} // namespace nacre
