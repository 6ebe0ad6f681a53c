#include <nacre/base/text.h>
#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>
#include <nacre/model/stages.h>
#include <nacre/system/constraints/conditions.h>
#include <nacre/system/structure/edge_chains.h>
#include <nacre/system/structure/turning_beams.h>

namespace nacre
{
  namespace
  {
    /// Each row of the matrix, applied to the forms.
    std::vector<Form>
    applied_to(const dense::Matrix &matrix, const std::vector<Form> &forms)
    {
      std::vector<Form> rows(matrix.m());
      for (std::size_t i = 0; i < matrix.m(); ++i)
        for (std::size_t j = 0; j < matrix.n(); ++j)
          rows[i].add(matrix(i, j), forms[j]);
      return rows;
    }

    /// The rotations of beams on edges at the vertices of the mesh, which all beams there
    /// share.
    using VertexRotations = std::map<VertexKey, VectorForm>;

    /// Makes one beam discrete.
    class BeamWriter
    {
    public:
      BeamWriter(Builder &builder, const unsigned int index)
        : builder(builder)
        , beam(builder.model.beams[index])
        , section(builder.structure.beam_sections.emplace_back(beam.profile))
        , source{Item::Kind::beam, index}
        , is_rod(beam.profile.shape == Profile::Shape::rod)
      {
        if (!beam.shears)
          builder.structure.beam_sections.back().stop_shear();
      }

      void
      write_line(const NameIndex &index)
      {
        const std::vector<std::string> &names = beam.place.names;
        for (std::size_t i = 1; i < names.size(); ++i)
          {
            const unsigned int first = index.find(names[i - 1], beam.origin);
            const unsigned int last = index.find(names[i], beam.origin);
            write_span({builder.structure.nodes[first], builder.structure.nodes[last]},
                       {i == 1 && !beam.releases[0].empty(),
                        i + 1 == names.size() && !beam.releases[1].empty()},
                       to_point(builder.model.nodes[first].point)
                         .distance(to_point(builder.model.nodes[last].point)));
          }
      }

      void
      write_edges(VertexRotations &at_vertices)
      {
        const std::vector<SharedCell> edges =
          builder.share(builder.discretization.places.beams[source.index].edges);

        if (!beam.up && !is_rod)
          refuse_folds(edges);
        for (const EdgeChain &chain : find_chains(builder, edges, beam.along))
          {
            const Point start(chain.links.front().edge->nodes.front());
            const unsigned int body =
              is_rod ? 0 : builder.add_body({source, start, true});
            for (const EdgeChain::Link &link : chain.links)
              write_edge(link,
                         body,
                         {!chain.is_closed && &link == &chain.links.front(),
                          !chain.is_closed && &link == &chain.links.back()},
                         at_vertices);
          }
      }

    private:
      /// The shell's normals tilt along the edge as the beam's sections do.
      void
      join_shear(const SharedCell &edge,
                 const std::vector<Motion> &motions,
                 const bool is_reversed)
      {
        const ReferenceElement &reference = builder.reference;
        const LagrangeTable shapes(reference.lobatto, reference.shear_nodes);
        const std::vector<Frame> frame = frames(
          face_grid(reference.lobatto, edge.face, reference.shear_nodes), edge.nodes);
        for (unsigned int g = 0; g < frame.size(); ++g)
          {
            const Vector across =
              cross(frame[g].normal, frame[g].tangent[unit_square::along(edge.face)]);
            Form strain;
            for (unsigned int k = 0; k < motions.size(); ++k)
              {
                const Motion &motion = motions[is_reversed ? reference.degree - k : k];
                strain.add(shapes(0, g, k), dot(across, motion.rotation))
                  .add(shapes(1, g, k), dot(frame[g].normal, motion.displacement));
              }
            builder.set_shear(edge, edge.face, g, strain, source);
          }
      }

      /// The cells' normals differ on a fold, so neither can be the default.
      void
      refuse_folds(const std::vector<SharedCell> &edges) const
      {
        const bool is_round = section.radius > 0 && beam.offset == std::array{0., 0.};
        for (const SharedCell &edge : edges)
          if (!is_round && builder.mesh.is_on_fold(edge.part, edge.face))
            throw input_error(
              beam.origin,
              fmt::format(
                "the beam lies on a fold at {}, where the normal has no single "
                "direction. Set 'Up'.",
                to_text(edge.nodes[builder.reference.face_node(edge.face, 0)])));
      }

      /// `fallback` counts if the beam has no Up.
      Vector
      up_at(const Vector &position, const Vector &tangent, const Vector &fallback) const
      {
        const Vector up = beam.up && !is_rod ? evaluate(*beam.up, position) : fallback;
        if (!(cross(up, normalized(tangent)).norm() > 1e-3 * up.norm()))
          throw input_error(
            beam.origin,
            fmt::format("'Up' is zero or lies along the beam '{}' at {}, where that runs "
                        "in the direction {}. Choose a direction across it.",
                        beam.name,
                        to_text(position),
                        to_text(normalized(tangent), 1e-9)));
        return up;
      }

      /// Gives the end of a beam an unknown of its own for each motion that is released.
      void
      release(Motion &motion,
              const unsigned int end,
              const Tensor &axes,
              const unsigned int body)
      {
        if (builder.turns)
          return release_turning(builder, motion, axes, beam.releases[end], body, source);
        for (const Direction direction :
             std::set(beam.releases[end].begin(), beam.releases[end].end()))
          {
            const Vector along = axes[index_of(direction) % 3];
            VectorForm &vector =
              is_rotation(direction) ? motion.rotation : motion.displacement;
            Form change =
              is_rotation(direction)
                ? builder.new_rotation(body, along)
                : builder.new_unknown(body,
                                      modes_of_displacement(
                                        along, motion.position - builder.mesh.centre()));
            change.add(-1, dot(along, vector));
            for (unsigned int c = 0; c < 3; ++c)
              vector[c].add(along[c], change).tidy();
          }
      }

      void
      add_piece(BeamElement element,
                const std::vector<Motion> &motions,
                const std::optional<unsigned int> cell)
      {
        std::vector<Form> ports;
        for (const Motion &motion : motions)
          for (unsigned int i = 0; i < 6; ++i)
            ports.push_back(is_rod && i >= 3 ? Form() : motion[i]);
        BeamPiece piece{0, std::move(element), cell};
        std::vector<Form> strains = applied_to(piece.element.strains(), ports);
        std::vector<Form> inertia = applied_to(piece.element.inertia(), ports);
        if (builder.turns)
          make_turning(builder, piece, motions, is_rod, strains, inertia);
        piece.member = builder.add_member(
          source, piece.element.station(0.5).centroid, strains, inertia, ports);
        builder.structure.beam_pieces.push_back(std::move(piece));
      }

      /// How far imperfections bend a span, at the k-th node of one of its pieces, which
      /// lies at `s` of the span. `first` is the number of the span's first piece.
      Vector
      bow(const std::size_t first,
          const unsigned int n_pieces,
          const unsigned int piece,
          const std::size_t k,
          const double s) const
      {
        const std::vector<std::vector<Vector>> &shifts =
          builder.discretization.deviation.of_beam_pieces;
        return shifts.empty()
                 ? Vector()
                 : shifts[first + piece][k] - (1 - s) * shifts[first].front() -
                     s * shifts[first + n_pieces - 1].back();
      }

      /// A span that is long beside the model has several pieces, as each has that
      /// vibrates or buckles. A rod has no stiffness across, and must stay one straight
      /// piece.
      unsigned int
      count_pieces(const double length) const
      {
        const Model &model = builder.model;
        const double share = length / builder.extent;
        const double least =
          model.analysis.vibration || has_geometric_stiffness(model) ? 2 : 1;
        return static_cast<unsigned int>(std::max(least, std::ceil(4 * share - 1e-6)))
               << std::min(model.geometry.refinements, 6U);
      }

      /// Where the pieces of a span meet. A hinge yields at the Gauss point beside it, so
      /// a long span that can yield has a short piece at each end.
      std::vector<double>
      divide(const double length) const
      {
        std::vector<double> breaks = even_points((is_rod ? 1 : count_pieces(length)) + 1);
        if (!is_rod && beam.material.yield_stress &&
            has_geometric_stiffness(builder.model) && length > 0.05 * builder.extent)
          {
            const double shortest = breaks[1] / 20;
            breaks.insert(breaks.begin() + 1, shortest);
            breaks.insert(breaks.end() - 1, 1 - shortest);
          }
        return breaks;
      }

      void
      write_span(const std::array<Motion, 2> &ends,
                 const std::array<bool, 2> &is_released,
                 const double length)
      {
        Structure &structure = builder.structure;
        const Vector chord = ends[1].position - ends[0].position;
        const unsigned int body =
          is_rod ? 0 : builder.add_body({source, Point(ends[0].position + chord / 2)});
        for (const unsigned int end : {0U, 1U})
          if (!is_rod && !is_released[end])
            structure.rigid_joints.push_back(
              {body, structure.parts.at(ends[end][0].terms.front().first).body});

        const std::vector<double> breaks = divide(length);
        const unsigned int n_pieces = breaks.size() - 1;
        const std::size_t first = structure.beam_pieces.size();
        const std::vector<double> points =
          lobatto_points(is_rod ? 2 : std::max(builder.model.degree, 4U) + 1);
        const Vector fallback = axis(std::abs(normalized(chord)[2]) < 0.999 ? 2 : 0);
        std::vector<Motion> motions = {ends[0]};
        for (unsigned int piece = 0; piece < n_pieces; ++piece)
          {
            motions = {motions.back()};
            for (std::size_t k = 1; k < points.size(); ++k)
              {
                const double s =
                  breaks[piece] + points[k] * (breaks[piece + 1] - breaks[piece]);
                motions.push_back(
                  piece + 1 == n_pieces && k + 1 == points.size()
                    ? ends[1]
                    : builder.new_motion(body,
                                         ends[0].position + s * chord +
                                           bow(first, n_pieces, piece, k, s)));
              }
            std::vector<Vector> nodes;
            std::vector<Vector> up;
            for (const Motion &motion : motions)
              up.push_back(up_at(nodes.emplace_back(motion.position), chord, fallback));
            BeamElement element(beam, section, nodes, up);
            if (piece == 0 && is_released[0])
              release(motions.front(), 0, element.station(0).axes, body);
            if (piece + 1 == n_pieces && is_released[1])
              release(motions.back(), 1, element.station(1).axes, body);
            add_piece(std::move(element), motions, {});
          }
      }

      VectorForm
      new_rotations(const unsigned int body)
      {
        return {builder.new_rotation(body, axis(0)),
                builder.new_rotation(body, axis(1)),
                builder.new_rotation(body, axis(2))};
      }

      void
      write_edge(const EdgeChain::Link &link,
                 const unsigned int body,
                 const std::array<bool, 2> &is_end,
                 VertexRotations &at_vertices)
      {
        const ReferenceElement &reference = builder.reference;
        const SharedCell &edge = *link.edge;
        const std::vector<Frame> frame =
          frames(face_grid(reference.lobatto, edge.face, reference.lobatto), edge.nodes);
        const auto on_edge = [&](const unsigned int k) {
          return link.is_reversed ? reference.degree - k : k;
        };
        const auto tangent = [&](const unsigned int k) {
          return frame[on_edge(k)].tangent[unit_square::along(edge.face)];
        };
        std::vector<Motion> motions;
        std::vector<Vector> nodes;
        std::vector<Vector> up;
        for (unsigned int k = 0; k <= reference.degree; ++k)
          {
            Motion &motion = motions.emplace_back(
              builder.motion(edge, reference.face_node(edge.face, on_edge(k))));
            up.push_back(up_at(
              nodes.emplace_back(motion.position), tangent(k), frame[on_edge(k)].normal));
            if (is_rod)
              continue;
            VectorForm &rotation =
              k % reference.degree == 0
                ? at_vertices[vertex_key(
                    builder.mesh, edge, on_edge(k) / reference.degree)]
                : motion.rotation;
            if (rotation[0].terms.empty())
              rotation = new_rotations(body);
            motion.rotation = rotation;
          }
        BeamElement element(beam, section, nodes, up);
        for (const unsigned int end : {0U, 1U})
          if (is_end[end])
            release(
              motions[end * reference.degree], end, element.station(end).axes, body);
        for (unsigned int k = 0; k <= reference.degree && !is_rod && !builder.turns &&
                                 builder.passes_moment(edge, edge.face);
             ++k)
          {
            const Form own = {
              {{edge.dofs[reference.rotation_dof(edge.face, on_edge(k))], 1.}}};
            builder.structure.conditions.push_back(
              Builder::condition(dot(-tangent(k), motions[k].rotation).add(1, own),
                                 source,
                                 nodes[k],
                                 Direction::t,
                                 {own}));
          }

        const bool shears = reference.has_shear() && !is_rod &&
                            !builder.mesh.is_on_fold(edge.part, edge.face);
        if (shears && !builder.turns)
          join_shear(edge, motions, link.is_reversed);

        Lip lip(builder.mesh, edge.part, edge.face);
        if (link.is_reversed)
          std::swap(lip.first, lip.last);
        if (!is_rod)
          builder.edge_beams.emplace(
            lip.line, std::pair(builder.structure.beam_pieces.size(), lip));
        builder.touch(edge, edge.face, Contact::beam);
        add_piece(std::move(element),
                  motions,
                  builder.is_own(edge) ? std::optional(edge.owner.second) : std::nullopt);
        if (builder.turns && !is_rod)
          turn_edge_with_beam(builder, edge, link.is_reversed, motions, shears, source);
      }

      Builder &builder;
      const Beam &beam;
      const BeamSection &section;
      const Item source;
      const bool is_rod;
    };

    /// A held edge cannot turn about all axes, and so neither can a beam that ends on it.
    /// Otherwise the beam's moment would have to pass through one point of the shell.
    /// `held` says what the holder holds.
    void
    find_beam_ends(Builder &builder,
                   const VertexRotations &at_vertices,
                   const Item &holder,
                   const Selection &place,
                   const Support &held)
    {
      for (const SharedCell &edge : builder.share(place.edges))
        for (const unsigned int end : {0U, 1U})
          {
            const auto rotation = at_vertices.find(vertex_key(builder.mesh, edge, end));
            if (rotation == at_vertices.end() ||
                builder.edge_beams.count(Lip(builder.mesh, edge.part, edge.face).line) >
                  0)
              continue;
            const PointMotion rows(builder.reference, edge.nodes, edge.face, end);
            const Motion motion = Builder::motion(edge, rows);
            const EdgeAxes own(rows.frame.tangent, edge.face);
            std::vector<Vector> axes;
            for (const Direction direction : held.directions)
              if (!is_rotation(direction))
                axes.push_back(
                  cross(own.t, vector_of(direction, held, motion.position, own)));
            std::stable_sort(
              axes.begin(), axes.end(), [](const Vector &a, const Vector &b) {
                return a.norm() > b.norm();
              });
            if (held.fixes_rotation && builder.passes_moment(edge, edge.face))
              axes.push_back(own.t);
            const auto misfit = [&](const Vector &about) {
              if (!builder.turns || about.norm() < 1e-6)
                return dot(about, rotation->second).add(-1, dot(about, motion.rotation));
              return Form().add(
                about.norm(),
                builder.turns->sine_between(
                  builder.edge_turn(edge, edge.face, end).turn,
                  builder.turns->turn(builder.turns->quaternion(rotation->second)),
                  normalized(about)));
            };
            for (const Vector &about : axes)
              builder.structure.beam_ends.push_back(
                {holder,
                 about,
                 Builder::condition(
                   Form().add(builder.length, misfit(about)),
                   builder.structure
                     .bodies[builder.structure.parts
                               .at(rotation->second[0].terms.front().first)
                               .body]
                     .item,
                   motion.position,
                   Direction::t,
                   {rotation->second.begin(), rotation->second.end()})});
          }
    }
  } // namespace

  void
  add_beams(Builder &builder)
  {
    const Model &model = builder.model;
    const Places &places = builder.discretization.places;
    const NameIndex index(model.nodes, "node");
    VertexRotations at_vertices;
    for (unsigned int i = 0; i < model.beams.size(); ++i)
      if (BeamWriter writer(builder, i); model.beams[i].place.kind == Place::Kind::edges)
        writer.write_edges(at_vertices);
      else
        writer.write_line(index);

    for (unsigned int i = 0; i < model.supports.size() && !at_vertices.empty(); ++i)
      find_beam_ends(builder,
                     at_vertices,
                     {Item::Kind::support, i},
                     places.supports[i],
                     model.supports[i]);
    for (unsigned int i = 0; i < model.couplings.size() && !at_vertices.empty(); ++i)
      if (model.couplings[i].type == Coupling::Type::rigid)
        find_beam_ends(builder,
                       at_vertices,
                       {Item::Kind::coupling, i},
                       places.couplings[i],
                       as_support(model.couplings[i]));
  }
} // namespace nacre
