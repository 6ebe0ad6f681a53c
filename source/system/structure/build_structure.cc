#include <nacre/base/sorted.h>
#include <nacre/base/text.h>
#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>
#include <nacre/system/structure/attached_parts.h>

namespace nacre
{
  namespace
  {
    /// For each node, how many items other than loads act on it.
    std::vector<unsigned int>
    count_uses(const Model &model, const Places &places)
    {
      const NameIndex index(model.nodes, "node");
      std::vector<unsigned int> uses(model.nodes.size());
      const auto use = [&](const std::string &name) { ++uses[index.find(name, {})]; };
      for (const auto *selections :
           {&places.supports, &places.couplings, &places.springs, &places.masses})
        for (const Selection &selection : *selections)
          for (const unsigned int node : selection.nodes)
            ++uses[node];
      for (const Coupling &coupling : model.couplings)
        use(coupling.node);
      for (const Spring &spring : model.springs)
        if (!spring.to.empty())
          use(spring.to);
      for (const Equation &equation : model.equations)
        for (const Equation::Term &term : equation.terms)
          use(term.node);
      for (const Beam &beam : model.beams)
        if (beam.place.kind == Place::Kind::nodes)
          std::for_each(beam.place.names.begin(), beam.place.names.end(), use);
      for (std::size_t node = 0; node < uses.size(); ++node)
        uses[node] += places.nodes[node] ? 1 : 0;
      return uses;
    }

    /// Holds the sum of each equation, or resists it by a spring whose port is its
    /// tension.
    void
    add_equations(Builder &builder)
    {
      const NameIndex index(builder.model.nodes, "node");
      const auto motion_of = [&](const Equation::Term &term) -> const Motion & {
        return builder.structure.nodes[index.find(term.node, {})];
      };
      for (unsigned int i = 0; i < builder.model.equations.size(); ++i)
        {
          const Equation &equation = builder.model.equations[i];
          const Item source = {Item::Kind::equation, i};
          const Vector &position = motion_of(equation.terms.front()).position;
          Form sum;
          for (const Equation::Term &term : equation.terms)
            sum.add(term.factor, motion_of(term)[index_of(term.direction)]);
          double greatest = 0;
          for (const Form::Term &term : sum.tidy().terms)
            greatest = std::max(greatest, std::abs(term.second));
          if (const std::optional<double> stiffness = equation.stiffness)
            builder.add_member(source,
                               position,
                               {Form().add(std::sqrt(*stiffness), sum)},
                               {},
                               {Form().add(*stiffness, sum)});
          else
            builder.structure.conditions.push_back(
              Builder::condition(Form().add(1 / greatest, sum),
                                 source,
                                 position,
                                 equation.terms.front().direction,
                                 {}));
        }
    }

    /// Lets what is attached to the nodes of rows and of sprung cells act between them.
    void
    fill_rows(Builder &builder)
    {
      const Places &places = builder.discretization.places;
      if (places.rows.empty() && places.sprung_cells.empty())
        return;
      const RowEdges edges(builder);
      AttachedParts parts(builder, edges);
      spread_springs(builder, edges, parts);
      hold_between_nodes(builder, edges, parts);
      if (!builder.coarse_row_ends.empty())
        builder.log.warn(
          "a row of connectors ends on a curved line with few edges. Its forces bend the "
          "wall there, by more than the error estimate shows. Use more cells along the "
          "row, or quadratic ones.");
    }

    void
    extend_numbering(Builder &builder, Numbering &numbering)
    {
      Structure &structure = builder.structure;
      std::vector<DofIndex> wanted;
      for (const Member &member : structure.members)
        wanted.insert(wanted.end(), member.dofs.begin(), member.dofs.end());
      for (const Operation &operation : structure.operations.all)
        wanted.insert(wanted.end(), operation.dofs.begin(), operation.dofs.end());
      const DofIndex n_further = builder.next_dof - numbering.owned_skeleton().size();
      if (n_further == 0 && wanted.empty())
        return;
      numbering.extend(n_further, wanted);
      for (const auto &[own, further] : builder.turning_rotations)
        {
          structure.edge_rotations[own] = numbering.dofs(own.first)[own.second];
          numbering.replace(own.first, own.second, further);
        }
      for (Member &member : structure.members)
        for (const DofIndex dof : member.dofs)
          member.places.push_back(numbering.place_of(dof));
    }
  } // namespace

  Reach::Reach(const Discretization &discretization)
    : insides(discretization.cells().size())
  {
    const Places &places = discretization.places;
    const auto open = [&](const std::vector<unsigned int> &cells) {
      for (const unsigned int cell : cells)
        insides[cell] = true;
    };
    const auto open_spot = [&](const Spot &spot) {
      open(insides_around(spot, discretization.mesh));
    };
    for (const auto *selections :
         {&places.couplings, &places.springs, &places.masses, &places.ties})
      for (const Selection &selection : *selections)
        std::for_each(selection.spots.begin(), selection.spots.end(), open_spot);
    for (const std::optional<Spot> &spot : places.nodes)
      if (spot)
        open_spot(*spot);
    for (const SprungCell &cell : places.sprung_cells)
      for (const unsigned int root : cell.roots)
        for (const unsigned int index : discretization.mesh.cells_in(root))
          insides[index] = true;
    for (const Selection &coupling : places.couplings)
      open(coupling.cells);
    for (std::size_t i = 0; i < places.springs.size(); ++i)
      if (!discretization.model.springs[i].to.empty())
        open(places.springs[i].cells);
    for (unsigned int i = 0; i < places.ties.size(); ++i)
      {
        open(places.ties[i].cells);
        open(ties.emplace_back(reach_of_tie(discretization, i)).targets);
      }
  }

  Structure
  build_structure(const Discretization &discretization,
                  const Reach &reach,
                  Numbering &numbering,
                  Log &log)
  {
    Builder builder(discretization, log);
    const Model &model = discretization.model;
    for (unsigned int i = 0; i < model.nodes.size(); ++i)
      {
        const std::vector<Vector> &shifts = discretization.deviation.of_nodes;
        const Point position =
          to_point(model.nodes[i].point) + (shifts.empty() ? Vector() : shifts[i]);
        const Motion &node = builder.structure.nodes.emplace_back(builder.new_motion(
          builder.add_body({{Item::Kind::node, i}, position}), position));
        if (builder.turns)
          builder.structure.node_quaternions.push_back(
            builder.turns->quaternion(node.rotation));
      }
    add_hinges(builder);
    add_beams(builder);
    join_nodes_to_shell(builder);
    add_ties(builder, reach);
    add_couplings(builder, count_uses(model, discretization.places));
    add_equations(builder);
    add_springs(builder);
    fill_rows(builder);
    add_masses(builder);
    for (const Spot &spot : discretization.places.anchors)
      builder.structure.anchors.push_back(motion_at(builder, spot, {}, false));
    find_hosts(builder.structure);
    extend_numbering(builder, numbering);
    return std::move(builder.structure);
  }
} // namespace nacre
