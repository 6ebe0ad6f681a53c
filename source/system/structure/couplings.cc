#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>
#include <nacre/model/stages.h>
#include <nacre/system/structure/builder.h>

#include <unordered_set>

namespace nacre
{
  namespace
  {
    /// Makes points and edges follow one motion as a rigid body, in some directions.
    class RigidArms
    {
    public:
      RigidArms(Builder &builder,
                Motion master,
                const Item &source,
                const std::array<bool, 6> &is_tied)
        : builder(builder)
        , master(builder.turning(std::move(master)))
        , source(source)
        , is_tied(is_tied)
      {
      }

      /// A rotation that the slave lacks stays free.
      void
      hold(const Motion &slave)
      {
        const Motion carried = master.carried_to(slave.position);
        for (unsigned int i = 0; i < 6; ++i)
          if (is_tied[i] && !slave[i].terms.empty())
            {
              if (i < 3 && slave.position != master.position)
                arms.push_back({builder.structure.conditions.size(),
                                i,
                                slave.position - master.position});
              if (const bool *three = &is_tied[i / 3 * 3];
                  builder.turns && !(three[0] && three[1] && three[2]))
                builder.join_in_axes(slave, master, identity(), is_tied, i, source);
              else
                builder.equate(slave, carried, i, source);
            }
      }

      /// Holds the cell's face, or all of the cell.
      void
      hold(const SharedCell &cell)
      {
        const ReferenceElement &reference = builder.reference;
        const bool is_whole = cell.face == SharedCell::inside;
        for (unsigned int k = 0;
             k < (is_whole ? reference.n_nodes : reference.n_points_1d);
             ++k)
          if (const unsigned int node = is_whole ? k : reference.face_node(cell.face, k);
              held.insert(cell.dofs[reference.displacement_dof(0, node)]).second)
            hold(builder.motion(cell, node));
        for (const unsigned int face : unit_square::faces)
          if ((is_whole || face == cell.face) && builder.passes_moment(cell, face) &&
              held.insert(cell.dofs[reference.rotation_dof(face, 0)]).second)
            hold_rotation(cell, face);
        const bool is_firm = is_tied[0] && is_tied[1] && is_tied[2];
        // A rigid body does not shear. The values inside a cell follow those of its
        // faces.
        const unsigned int n_shears =
          is_whole ? reference.n_dofs - reference.shear_dof(0, 0) : reference.degree;
        for (unsigned int k = 0; k < n_shears && is_firm && reference.has_shear(); ++k)
          builder.set_shear(cell, is_whole ? 0 : cell.face, k, {}, source);
        builder.touch(cell, cell.face, is_firm ? Contact::firm : Contact::soft);
      }

      void
      finish()
      {
        if (arms.empty())
          return;
        Lever &lever =
          builder.structure.levers.emplace_back(Lever{master.rotation, std::move(arms)});
        if (has_geometric_stiffness(builder.model))
          lever.member =
            builder.add_member(source,
                               master.position,
                               {},
                               {},
                               {master.rotation.begin(), master.rotation.end()});
      }

    private:
      /// An edge can only turn about itself. That is held where it lies among the tied
      /// axes.
      void
      hold_rotation(const SharedCell &cell, const unsigned int face)
      {
        const std::vector<Vector> tangents = builder.edge_tangents(cell, face);
        for (unsigned int k = 0; k < tangents.size(); ++k)
          {
            double untied = 0;
            for (unsigned int c = 0; c < 3; ++c)
              untied += is_tied[3 + c] ? 0 : std::pow(normalized(tangents[k])[c], 2);
            const Form own = {{{cell.dofs[builder.reference.rotation_dof(face, k)], 1.}}};
            if (untied < 1e-4 && builder.turns)
              builder.turn_edge_with(cell, face, k, *master.turn, source);
            else if (untied < 1e-4)
              builder.structure.conditions.push_back(
                Builder::condition(dot(-tangents[k], master.rotation).add(1, own),
                                   source,
                                   cell.nodes[builder.reference.face_node(face, k)],
                                   Direction::t,
                                   {own}));
          }
      }

      Builder &builder;
      const Motion master;
      const Item source;
      const std::array<bool, 6> is_tied;
      std::unordered_set<DofIndex> held;
      std::vector<Lever::Arm> arms;
    };

    /// The motions of a place's points or nodes. The shell has no rotation at a point, so
    /// that is only formed where the points lie in line, and cannot take a moment by
    /// forces.
    std::vector<Motion>
    single_motions(Builder &builder,
                   const Selection &place,
                   const Item &source,
                   const bool may_turn)
    {
      std::vector<Motion> motions;
      for (const unsigned int node : place.nodes)
        motions.push_back(builder.structure.nodes[node]);
      if (place.spots.empty())
        return motions;
      Fit fit;
      for (const Spot &spot : place.spots)
        fit.add_displacement({spot.position, {}, {}}, 1);
      const bool wants_rotation = may_turn && !fit.unseen_axes().empty();
      for (const Spot &spot : place.spots)
        motions.push_back(motion_at(builder, spot, source, wants_rotation));
      return motions;
    }

    /// The rotation of a point about an axis.
    void
    add_turn(Fit &fit,
             Builder &builder,
             const Motion &point,
             const Vector &about,
             const double weight)
    {
      fit.add_rotation(about,
                       dot(about, point.rotation),
                       weight,
                       builder.turns
                         ? turned(*builder.turning(point).turn, any_across(about))
                         : MovingVector());
    }

    /// An edge's rotation counts as the displacements through the thickness would, or as
    /// those at the end of `arm`. The shell passes no moment about its normal. Without
    /// `weight`, all points count alike.
    void
    add_to_fit(Fit &fit,
               Builder &builder,
               const SharedCell &cell,
               const Spread::Part *weight,
               const double arm)
    {
      const auto density = [&](const UnitPoint &unit) {
        return weight == nullptr
                 ? 1
                 : weight->density(builder.mesh.surface(),
                                   cell.part.corner + cell.part.size * unit);
      };
      const ReferenceElement &reference = builder.reference;
      const std::vector<double> weights = lobatto_weights(reference.n_points_1d);
      builder.touch(cell, cell.face, Contact::soft);
      if (cell.face == SharedCell::inside)
        {
          std::vector<double> areas(reference.n_nodes);
          const std::vector<Frame> frame = frames(reference.cell.grid, cell.nodes);
          for (unsigned int g = 0; g < frame.size(); ++g)
            for (unsigned int node = 0; node < reference.n_nodes; ++node)
              areas[node] += density(frame[g].unit) * reference.weight(g) *
                             frame[g].area_element *
                             reference.cell.value[g * reference.n_nodes + node];
          for (unsigned int g = 0; g < frame.size() && arm > 0; ++g)
            {
              const Frame &here = frame[g];
              Motion point =
                Builder::motion(cell, PointMotion(reference, cell.nodes, here.unit));
              if (builder.turns)
                point.turn = builder.surface_turn(cell, here.unit);
              const Vector first = normalized(here.tangent[0]);
              for (const Vector &about : {first, cross(here.normal, first)})
                add_turn(fit,
                         builder,
                         point,
                         about,
                         density(here.unit) * reference.weight(g) * here.area_element *
                           arm * arm);
            }
          for (unsigned int node = 0; node < reference.n_nodes; ++node)
            fit.add_displacement(builder.motion(cell, node), areas[node]);
          return;
        }
      const std::vector<Vector> tangents = builder.edge_tangents(cell, cell.face);
      for (unsigned int k = 0; k < tangents.size(); ++k)
        {
          const double ds =
            density(unit_square::on_face(cell.face, reference.lobatto[k])) * weights[k] *
            tangents[k].norm();
          fit.add_displacement(builder.motion(cell, reference.face_node(cell.face, k)),
                               ds);
          if (builder.passes_moment(cell, cell.face))
            fit.add_rotation(
              normalized(tangents[k]),
              {{{cell.dofs[reference.rotation_dof(cell.face, k)],
                 1 / tangents[k].norm()}}},
              ds * (arm * arm + cell.thickness * cell.thickness / 12),
              builder.turns
                ? builder.edge_turn(cell, cell.face, reference.lobatto[k]).director
                : MovingVector());
        }
    }

    Motion
    mean_motion(Builder &builder,
                const NameIndex &index,
                const Selection &place,
                const Item &source,
                const bool is_held)
    {
      const Coupling &coupling = builder.model.couplings[source.index];
      std::map<unsigned int, double> of_nodes;
      for (std::size_t i = 0; i < coupling.weights.size(); ++i)
        of_nodes[index.find(coupling.place.names[i], {})] += coupling.weights[i];
      std::vector<double> weights;
      for (const unsigned int node : place.nodes)
        weights.push_back(of_nodes.empty() ? 1 : of_nodes.at(node));

      std::map<std::pair<unsigned int, unsigned int>, const Spread::Part *> parts;
      if (!coupling.mesh_weights.empty())
        {
          const Spread &spread =
            builder.discretization.places.coupling_weights.at(source.index);
          for (const Spread::Part &part : spread.parts)
            parts[{part.carrier.root, part.carrier.face}] = &part;
          for (const auto &[node, weight] : spread.rest)
            weights.push_back(weight);
        }
      weights.resize(place.nodes.size() + place.spots.size(), 1);

      Fit fit;
      std::vector<SharedCell> cells = builder.share(place.cells);
      for (SharedCell &edge : builder.share(place.edges))
        cells.push_back(std::move(edge));
      for (const SharedCell &cell : cells)
        add_to_fit(fit,
                   builder,
                   cell,
                   parts.empty() ? nullptr : parts.at({cell.part.root, cell.face}),
                   coupling.rotation_arm);

      const std::vector<Motion> singles =
        single_motions(builder, place, source, cells.empty());
      for (std::size_t i = 0; i < singles.size(); ++i)
        fit.add_displacement(singles[i], weights[i]);
      if (coupling.rotation_arm > 0)
        for (std::size_t i = 0; i < place.spots.size(); ++i)
          {
            const Motion point = motion_at(builder, place.spots[i], source, true);
            for (unsigned int c = 0; c < 3; ++c)
              add_turn(fit,
                       builder,
                       point,
                       axis(c),
                       weights[i] * std::pow(coupling.rotation_arm, 2));
          }
      else if (cells.empty())
        for (const Vector &about : fit.unseen_axes())
          for (const Motion &single : singles)
            add_turn(fit, builder, single, about, builder.length * builder.length);

      // For points and nodes, any cell tells the scale of the stiffness.
      std::vector<unsigned int> any(cells.empty() && !builder.mesh.cells().empty() ? 1
                                                                                   : 0);
      return fit.follow(builder,
                        source,
                        is_held,
                        (cells.empty() ? builder.share(any) : cells).front().bending);
    }
  } // namespace

  Support
  as_support(const Coupling &coupling)
  {
    const std::array<bool, 6> is_tied = tied_directions(coupling);
    Support held;
    held.fixes_rotation = is_tied[3] && is_tied[4] && is_tied[5];
    for (unsigned int d = 0; d < 3; ++d)
      if (is_tied[d])
        held.directions.push_back(node_directions[d]);
    return held;
  }

  void
  add_couplings(Builder &builder, const std::vector<unsigned int> &uses)
  {
    const NameIndex index(builder.model.nodes, "node");
    for (unsigned int i = 0; i < builder.model.couplings.size(); ++i)
      {
        const Coupling &coupling = builder.model.couplings[i];
        const Selection &place = builder.discretization.places.couplings[i];
        const Item source = {Item::Kind::coupling, i};
        const unsigned int node = index.find(coupling.node, coupling.origin);
        const Motion &own = builder.structure.nodes[node];
        const std::array<bool, 6> is_tied = tied_directions(coupling);
        const bool is_rigid = coupling.type == Coupling::Type::rigid;
        RigidArms arms(
          builder,
          is_rigid ? own : mean_motion(builder, index, place, source, uses[node] > 1),
          source,
          is_tied);
        if (!is_rigid)
          arms.hold(own);
        else
          {
            for (const SharedCell &cell : builder.share(place))
              arms.hold(cell);
            for (const Motion &single : single_motions(
                   builder, place, source, is_tied[3] || is_tied[4] || is_tied[5]))
              arms.hold(single);
          }
        arms.finish();
      }
  }
} // namespace nacre
