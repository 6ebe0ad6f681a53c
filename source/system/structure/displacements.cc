#include <nacre/system/structure/displacements.h>

namespace nacre
{
  std::array<Vector, 2>
  node_motion(const Discretization &discretization,
              const unsigned int node,
              const State &state)
  {
    std::array<Vector, 2> values;
    for (unsigned int i = 0; i < 6; ++i)
      for (const auto &[dof, coefficient] : discretization.structure.nodes[node][i].terms)
        values[i / 3][i % 3] +=
          coefficient * state.values()[discretization.numbering().place_of(dof)];
    return values;
  }

  std::vector<std::pair<Vector, Vector>>
  structure_displacements(const Discretization &discretization, const State &state)
  {
    const Structure &structure = discretization.structure;
    std::vector<std::pair<Vector, Vector>> points;
    for (unsigned int node = 0; node < structure.nodes.size(); ++node)
      points.emplace_back(structure.nodes[node].position,
                          node_motion(discretization, node, state)[0]);
    for (const BeamPiece &piece : structure.beam_pieces)
      {
        const Member &member = structure.members[piece.member];
        const Member::Values values = member.product(member.ports, state);
        for (const double s : even_points(piece.element.degree() + 1))
          points.emplace_back(piece.element.station(s).centroid,
                              piece.element.motion(values, s)[0]);
      }
    return points;
  }
} // namespace nacre
