#include <nacre/analysis/structure_terms.h>
#include <nacre/system/constraints/constraints.h>

namespace nacre
{
  StructureTerms::StructureTerms(const Solution &linear)
    : linear(linear)
    , structure(linear.space->discretization.structure)
    , of_levers(linear.loading->constraints->lever_stiffnesses(linear.residual))
  {
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member::Values values = values_of(piece, linear.displacement);
        const Member::Values strains = linear.member_strains(piece.member);
        const Member::Values left_out = piece.element.quadratic_strains(values, values);
        for (std::size_t i = 0; i < strains.size(); ++i)
          {
            works[0] += left_out[i] * left_out[i];
            works[i % 6 == 0 ? 1 : 2] += strains[i] * strains[i];
            works[3] += 2 * std::abs(left_out[i] * strains[i]);
          }
        for (const Vector &slope : piece.element.slopes(values))
          greatest_rotation = std::max(greatest_rotation, slope.norm());
      }
    for (std::size_t i = 0; i < of_levers.size(); ++i)
      {
        const Vector theta = value_of(structure.levers[i].rotation, linear.displacement);
        works[3] += std::abs(theta * of_levers[i] * theta);
        greatest_rotation = std::max(greatest_rotation, theta.norm());
      }
  }

  BeamElement::Values
  StructureTerms::values_of(const BeamPiece &piece, const State &displacement) const
  {
    const Member &member = structure.members[piece.member];
    return member.product(member.ports, displacement);
  }

  void
  StructureTerms::add_lever_forces(State &forces,
                                   const std::vector<Tensor> &stiffnesses,
                                   const State &displacement) const
  {
    for (std::size_t i = 0; i < stiffnesses.size(); ++i)
      add_force_on(structure.levers[i].rotation,
                   -stiffnesses[i] * value_of(structure.levers[i].rotation, displacement),
                   forces);
  }

  void
  StructureTerms::add_softening(State &forces, const State &displacement) const
  {
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        member.add_forces(
          forces,
          -1,
          member.ports,
          piece.element.turning_forces(linear.member_strains(piece.member),
                                       values_of(piece, displacement)));
      }
    add_lever_forces(forces, of_levers, displacement);
  }

  void
  StructureTerms::add_second_order(State &forces) const
  {
    add_softening(forces, linear.displacement);
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        const Member::Values first = values_of(piece, linear.displacement);
        member.add_forces(
          forces, -1, member.strains, piece.element.quadratic_strains(first, first));
      }
  }

  void
  StructureTerms::add_third_order(State &forces,
                                  const State &second,
                                  const State &residual) const
  {
    add_softening(forces, second);
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        const Member::Values first = values_of(piece, linear.displacement);
        member.add_forces(
          forces,
          -2,
          member.strains,
          piece.element.quadratic_strains(first, values_of(piece, second)));
        Member::Values strains = piece.element.quadratic_strains(first, first);
        std::transform(strains.begin(),
                       strains.end(),
                       member.product(member.strains, second).begin(),
                       strains.begin(),
                       std::plus());
        member.add_forces(
          forces, -1, member.ports, piece.element.turning_forces(strains, first));
      }
    add_lever_forces(forces,
                     linear.loading->constraints->lever_stiffnesses(residual),
                     linear.displacement);
  }

  // These are the terms of the exponential of the rotation λ θ₁ + λ² θ₂.
  State
  StructureTerms::swing(const std::optional<State> &second) const
  {
    return linear.loading->constraints->with_arms_shifted(
      [&](const Lever &lever, const Vector &arm) -> Vector {
        const Tensor a = skew(value_of(lever.rotation, linear.displacement));
        if (!second)
          return a * (a * arm) / 2;
        const Tensor b = skew(value_of(lever.rotation, *second));
        return (a * (b * arm) + b * (a * arm)) / 2 + a * (a * (a * arm)) / 6;
      });
  }
} // namespace nacre
