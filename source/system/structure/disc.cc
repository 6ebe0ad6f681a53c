// The joint of a post or a bolt of known size. doc/method.md has the formulas.

#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// The least compliance of a joint, as a share of that of the wall in its plane. It
    /// stands for a direction in which the joint is rigid.
    constexpr double least_compliance = 1e-3;

    /// Within a cell, a joint acts on the edges at about this share of the cell's size
    /// from it.
    constexpr double ring_in_cell = 0.6;

    /// A short piece of a footprint, with its share of the weight.
    struct Bit
    {
      Vector middle;
      Vector chord;
      double weight;
    };

    std::vector<Bit>
    bits_of(const Surface &surface, const Footprint &footprint)
    {
      const std::size_t n = std::max<std::size_t>(2, 48 / footprint.strokes.size());
      const std::vector<double> ends = even_points(n + 1);
      std::vector<Bit> bits;
      double total = 0;
      for (const Stroke &stroke : footprint.strokes)
        for (std::size_t k = 0; k < n; ++k)
          {
            const Point a = surface.chart(stroke.root, stroke.at(ends[k]));
            const Point b = surface.chart(stroke.root, stroke.at(ends[k + 1]));
            const double weight =
              footprint.weight((ends[k] + ends[k + 1]) / 2, (a + b) / 2) * a.distance(b);
            bits.push_back({(a + b) / 2, b - a, weight});
            total += weight;
          }
      for (Bit &bit : bits)
        bit.weight /= total;
      return bits;
    }

    /// Moves the centre of the weights to a point, as far as that lies within the
    /// surface. Otherwise the strain of the wall would shift the joint.
    void
    centre_on(Footprint &footprint, const Surface &surface, const Frame &point)
    {
      const std::vector<Bit> bits = bits_of(surface, footprint);
      Vector middle;
      for (const Bit &bit : bits)
        middle += bit.weight * bit.middle;
      Tensor spread;
      for (const Bit &bit : bits)
        spread += bit.weight * outer_product(bit.middle - middle, bit.middle - middle);
      const Tensor plane = point.projector();
      footprint.middle = middle;
      footprint.lean =
        invert(plane * spread * plane + trace(spread) * (identity() - 0.999 * plane)) *
        plane * (point.position - middle);
    }

    /// The means, over all pairs of points of a footprint, of the logarithm of their
    /// distance, and of e ⊗ e for the direction e between them.
    struct PairMeans
    {
      PairMeans(const Surface &surface, const Footprint &footprint)
      {
        const std::vector<Bit> bits = bits_of(surface, footprint);
        for (const Bit &a : bits)
          for (const Bit &b : bits)
            {
              // The points of one bit are e^(-3/2) of its length apart in this mean.
              const Vector way =
                a.middle == b.middle ? std::exp(-1.5) * a.chord : b.middle - a.middle;
              const double weight = a.weight * b.weight;
              logarithm += weight * std::log(way.norm());
              directions += weight / way.norm_square() * outer_product(way, way);
            }
      }

      /// The logarithm of the radius of the disc that is as stiff against a slope across
      /// the footprint's longest direction.
      double
      least_logarithm() const
      {
        return logarithm + eigenvalues(symmetrize(directions))[1] - 0.5;
      }

      double logarithm = 0;
      Tensor directions;
    };

    /// Finds the edges around a point, on the cells that are connected to those at it.
    class RingSearch
    {
    public:
      RingSearch(Builder &builder, const Footprint &start, const Point &centre)
        : builder(builder)
        , surface(builder.mesh.surface())
        , centre(centre)
        , line(start.line)
      {
        if (builder.cells_at_vertices.empty())
          for (unsigned int root = 0; root < surface.cells.size(); ++root)
            for (const unsigned int vertex : surface.cells[root])
              builder.cells_at_vertices.emplace(vertex, root);
        for (const Stroke &stroke : start.strokes)
          roots.insert(stroke.root);
      }

      /// The edges that the circle of this radius crosses or comes near. On a line, all
      /// of its edges within the circle.
      std::vector<Stroke>
      strokes(const double radius)
      {
        grow(radius);
        std::vector<Stroke> found;
        std::set<unsigned int> seen;
        for (const unsigned int root : roots)
          for (const unsigned int face : unit_square::faces)
            {
              const Stroke stroke = Stroke::of_face(root, face);
              const auto point = [&](const double s) {
                return surface.chart(root, stroke.at(s));
              };
              const double beyond = point(0.5).distance(centre) - radius;
              if ((line.firmness() > 0
                     ? beyond < 0 &&
                         Footprint::line_of(builder, stroke).firmness() == line.firmness()
                     : std::abs(beyond) < point(0).distance(point(1)) / 2) &&
                  seen.insert(builder.mesh.coarse().edges[root][face]).second)
                found.push_back(stroke);
            }
        return found;
      }

    private:
      void
      grow(const double radius)
      {
        std::vector<unsigned int> waiting(roots.begin(), roots.end());
        while (!waiting.empty())
          {
            const unsigned int root = waiting.back();
            waiting.pop_back();
            for (const unsigned int vertex : surface.cells[root])
              if (surface.vertices[vertex].distance(centre) < radius)
                for (auto [entry, end] = builder.cells_at_vertices.equal_range(vertex);
                     entry != end;
                     ++entry)
                  if (roots.insert(entry->second).second)
                    waiting.push_back(entry->second);
          }
      }

      Builder &builder;
      const Surface &surface;
      const Point centre;
      const Footprint::Line line;
      std::set<unsigned int> roots;
    };

    /// Shortens all strokes to the shortest, so that the footprint is round, and reaches
    /// no nearby support. A cell could not resolve less than a third of its length.
    void
    round_off(Footprint &footprint, const Surface &surface)
    {
      const auto length = [&](const Stroke &stroke) {
        return surface.chart(stroke.root, stroke.from)
          .distance(surface.chart(stroke.root, stroke.to));
      };
      double shortest = HUGE_VAL;
      for (const Stroke &stroke : footprint.strokes)
        shortest = std::min(shortest, length(stroke));
      for (Stroke &stroke : footprint.strokes)
        stroke.to =
          stroke.at(std::min(1.,
                             std::max(shortest / length(stroke),
                                      1 / (3 * stroke.from.distance(stroke.to)))));
    }

    /// A cell resolves no forces on lines within it. So a joint there acts on the edges
    /// around.
    void
    move_to_edges(Footprint &footprint, Builder &builder, const Point &centre)
    {
      const auto inner = std::find_if(footprint.strokes.begin(),
                                      footprint.strokes.end(),
                                      [](const Stroke &one) { return !one.face(); });
      if (inner == footprint.strokes.end())
        return;
      const auto corner = [&](const double u, const double v) {
        return builder.mesh.surface().chart(inner->root, {u, v});
      };
      const double size = std::sqrt(
        cross(corner(1, 1) - corner(0, 0), corner(0, 1) - corner(1, 0)).norm() / 2);
      std::vector<Stroke> ring =
        RingSearch(builder, footprint, centre).strokes(ring_in_cell * size);
      if (ring.size() < 3)
        return;
      footprint.strokes = std::move(ring);
      footprint.is_ring = true;
    }

    /// Widens a footprint until it is no smaller than the disc, or as far as its sheet
    /// allows. Returns whether it was smaller.
    bool
    widen(Footprint &footprint,
          Builder &builder,
          const Point &centre,
          const double radius)
    {
      const Surface &surface = builder.mesh.surface();
      double logarithm = PairMeans(surface, footprint).least_logarithm();
      if (logarithm >= std::log(radius))
        return false;
      RingSearch search(builder, footprint, centre);
      Footprint ring = footprint;
      ring.is_ring = true;
      for (unsigned int step = 0; step < 20 && logarithm < std::log(radius); ++step)
        if (ring.strokes = search.strokes(radius * std::pow(1.1, step));
            !ring.strokes.empty())
          if (const double own = PairMeans(surface, ring).least_logarithm();
              own > logarithm)
            {
              footprint = ring;
              logarithm = own;
            }
      return true;
    }

    /// The walls around a point, each times the angle that it fills there.
    struct WallsAround
    {
      WallsAround(const Builder &builder, const std::vector<SharedCell> &holders)
      {
        double stretching = 0;
        for (const SharedCell &cell : holders)
          {
            const Frame frame = builder.frame(cell, cell.unit);
            const auto inward = [&](const unsigned int alpha) {
              return (1 - 2 * cell.unit[alpha]) * normalized(frame.tangent[alpha]);
            };
            const auto is_inside = [&](const unsigned int alpha) {
              return cell.unit[alpha] * (1 - cell.unit[alpha]) > 0;
            };
            const double angle =
              is_inside(0) || is_inside(1)
                ? (is_inside(0) && is_inside(1) ? 2 * M_PI : M_PI)
                : std::acos(std::clamp(inward(0) * inward(1), -1., 1.));
            bending += angle * cell.bending;
            shearing += angle * cell.shearing;
            stretching += angle * cell.stretching;
            if (builder.is_own(cell))
              shares.push_back({cell.owner.second,
                                3 * angle * cell.bending / cell.thickness,
                                angle * cell.shearing / cell.thickness});
          }
        for (Disc::Wall &share : shares)
          {
            share.bending_growth /= bending;
            share.stretching_growth /= shearing;
          }
        poisson = std::clamp(1 - 2 * shearing / stretching, 0., 0.5);
      }

      double bending = 0;
      double shearing = 0;
      double poisson = 0;
      std::vector<Disc::Wall> shares;
    };

    /// The springs for what the shell between the disc and the footprint yields. Fills
    /// Disc::bends.
    std::vector<SpringAxis>
    disc_springs(const Builder &builder,
                 Disc &disc,
                 const Node &node,
                 const Footprint &footprint,
                 const WallsAround &walls,
                 const Vector &normal,
                 const double radius)
    {
      const PairMeans pairs(builder.mesh.surface(), footprint);
      const Footprint::Line &line = footprint.line;
      const bool is_held = line.holds_rotation || line.holds_deflection;
      const bool is_free_edge = line.is_boundary && !is_held;
      const double nu = walls.poisson;
      const double logarithm = pairs.logarithm - std::log(radius);
      // Against a twist, a star of edges is as stiff as a ring of √3 times its radius.
      const double drilling =
        (1 - std::exp(-2 * logarithm) / (footprint.is_ring ? 1 : 3)) /
        (2 * walls.shearing * radius * radius);

      std::vector<SpringAxis> springs;
      const auto add = [&](const bool is_rotation,
                           const Vector &direction,
                           const double compliance,
                           const bool bends = false) {
        if (is_rotation && node.is_pinned)
          return;
        const double least =
          least_compliance / walls.shearing / (is_rotation ? radius * radius : 1);
        springs.push_back({is_rotation, direction, 1 / std::max(compliance, least)});
        disc.bends.push_back(bends && compliance > least);
      };
      // The first axis runs along the line, or the way that the footprint is longest.
      const Tensor plane = identity() - outer_product(normal, normal);
      const Vector first =
        eigenvectors(symmetrize(plane * pairs.directions * plane)).front().second;
      for (const bool is_along : {true, false})
        {
          const Vector e = is_along ? first : cross(normal, first);
          const double excess = e * pairs.directions * e - 0.5;
          const double slope = (logarithm + excess) / (2 * walls.bending) *
                               (is_free_edge ? 4 / ((1 - nu) * (3 + nu)) : 1);
          const double shift = ((3 - nu) * logarithm - (1 + nu) * excess) /
                               (4 * walls.shearing) *
                               (is_free_edge ? 4 / ((1 + nu) * (3 - nu)) : 1);
          const bool stretches = is_along && line.is_fold;
          const bool is_firm = is_along ? line.holds_deflection : line.holds_rotation;
          add(true,
              cross(normal, e),
              is_firm ? 0 : (stretches ? drilling : slope),
              !stretches);
          add(false, e, is_held || line.is_fold ? 0 : shift);
        }
      if (!node.swivels)
        add(true, normal, is_held ? 0 : drilling);
      add(false, normal, 0);
      return springs;
    }
  } // namespace

  bool
  add_disc(Builder &builder, const unsigned int node, const double radius)
  {
    const Item source = {Item::Kind::node, node};
    const Spot &spot = *builder.discretization.places.nodes[node];
    const std::vector<SharedCell> holders = builder.share(spot);
    Footprint footprint(builder, holders);
    const Footprint::Line &line = footprint.line;
    if (rotation_of_beam(builder, holders) || footprint.strokes.empty() ||
        (line.holds_rotation && line.holds_deflection))
      return false;
    round_off(footprint, builder.mesh.surface());
    move_to_edges(footprint, builder, spot.position);
    const bool is_large =
      widen(footprint, builder, spot.position, radius) && footprint.is_ring;
    const SharedCell &first = holders.front();
    const Frame frame = builder.frame(first, first.unit);
    if (line.firmness() == 0)
      centre_on(footprint, builder.mesh.surface(), frame);

    // A point deflects no more than a small disc does. In its plane it moves without
    // bound, unless a support or a second wall holds it.
    const Vector &normal = frame.normal;
    Motion mean = footprint.mean_motion(builder, source);
    Motion foot = point_motion(builder, first);
    if (const VectorForm carried = on_arm(mean, mean, foot.position); is_large)
      foot.displacement = carried;
    else if (line.firmness() <= 1 && !line.is_fold)
      foot.displacement = mixed(builder, foot.displacement, carried, normal, mean);
    // The edges around a point shear as they twist, but their rigid fit does not.
    if (line.firmness() == 0)
      {
        Fit fit;
        for (const StrokePoint &point : sample_strokes(builder, footprint.strokes, false))
          fit.add_displacement(point.motion,
                               footprint.weight(point.fraction, point.motion.position) *
                                 point.length);
        const Tensor about_normal = outer_product(normal, normal);
        mean = follow_rotations(
          builder,
          {{identity() - about_normal, mean},
           {about_normal, fit.follow(builder, source, true, first.bending)}},
          source);
      }
    foot.rotation = mean.rotation;
    foot.turn = mean.turn;

    const WallsAround walls(builder, holders);
    Disc &disc = builder.structure.discs.emplace_back(Disc{0, {}, walls.shares});
    const std::vector<SpringAxis> springs = disc_springs(
      builder, disc, builder.model.nodes[node], footprint, walls, normal, radius);
    const Motion &own = builder.structure.nodes[node];
    disc.member = builder.add_member(
      source,
      own.position,
      spring_strains(builder, springs, own, foot.carried_to(own.position).tidy()),
      {},
      {});
    return true;
  }
} // namespace nacre
