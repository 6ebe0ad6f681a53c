#include <nacre/analysis/beam_terms.h>

namespace nacre
{
  void
  add_nonlinear_beam_forces(State &forces,
                            const Solution &linear,
                            const std::optional<State> &second)
  {
    const Structure &structure = linear.space->discretization.structure;
    add_beam_softening(forces, linear, second ? *second : linear.displacement);
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        const Member::Values first = member.product(member.ports, linear.displacement);
        Member::Values strains = piece.element.quadratic_strains(first, first);
        if (!second)
          {
            member.add_forces(forces, -1, member.strains, strains);
            continue;
          }
        member.add_forces(
          forces,
          -2,
          member.strains,
          piece.element.quadratic_strains(first, member.product(member.ports, *second)));
        const Member::Values of_second = member.product(member.strains, *second);
        std::transform(strains.begin(),
                       strains.end(),
                       of_second.begin(),
                       strains.begin(),
                       std::plus());
        member.add_forces(
          forces, -1, member.ports, piece.element.turning_forces(strains, first));
      }
  }

  void
  add_beam_softening(State &forces, const Solution &linear, const State &displacement)
  {
    const Structure &structure = linear.space->discretization.structure;
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        member.add_forces(
          forces,
          -1,
          member.ports,
          piece.element.turning_forces(linear.member_strains(piece.member),
                                       member.product(member.ports, displacement)));
      }
  }
} // namespace nacre
