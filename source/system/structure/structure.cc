#include <nacre/system/structure/structure.h>

namespace nacre
{
  std::vector<Form::Term>
  Member::terms(const dense::Matrix &matrix, const std::size_t row) const
  {
    std::vector<Form::Term> result;
    for (std::size_t i = 0; i < dofs.size(); ++i)
      if (matrix(row, i) != 0)
        result.emplace_back(dofs[i], matrix(row, i));
    return result;
  }

  Member::Values
  Member::product(const dense::Matrix &matrix, const State &displacement) const
  {
    Values result(matrix.m());
    if (!matrix.empty())
      dense::add_product(result.data(), 1, matrix, values_in(displacement).data());
    return result;
  }

  void
  Member::add_forces(State &forces,
                     const double factor,
                     const dense::Matrix &matrix,
                     const Values &values) const
  {
    if (matrix.empty())
      return;
    Values own(dofs.size());
    dense::add_transposed_product(own.data(), factor, matrix, values.data());
    for (std::size_t i = 0; i < own.size(); ++i)
      forces.values()[places[i]] += own[i];
  }

  dense::Matrix
  Member::square(const dense::Matrix &root) const
  {
    dense::Matrix matrix(dofs.size(), dofs.size());
    if (!root.empty())
      dense::multiply_transposed(matrix, root, root);
    return matrix;
  }

  RigidModes
  Structure::action_of(const std::vector<Form::Term> &terms) const
  {
    RigidModes sums = {};
    for (const auto &[dof, coefficient] : terms)
      add_modes(sums, coefficient, parts.at(dof).modes);
    return sums;
  }

  std::vector<std::pair<Vector, Vector>>
  Structure::displacements(const State &state) const
  {
    std::vector<std::pair<Vector, Vector>> points;
    for (const Motion &node : nodes)
      points.emplace_back(node.position, value_of(node.displacement, state));
    for (const BeamPiece &piece : beam_pieces)
      {
        const Member &member = members[piece.member];
        const Member::Values values = member.product(member.ports, state);
        for (const double s : even_points(piece.element.degree() + 1))
          points.emplace_back(piece.element.station(s).centroid,
                              piece.element.motion(values, s)[0]);
      }
    return points;
  }
} // namespace nacre
