#include <nacre/elements/shell/point_motion.h>
#include <nacre/geometry/unit_square.h>

#include <numeric>

namespace nacre
{
  PointMotion::PointMotion(const ReferenceElement &reference,
                           const Grid &grid,
                           const std::vector<Vector> &nodes)
    : frame(frames(grid, nodes).front())
    , displacement(reference.n_dofs)
    , rotation(reference.n_dofs)
    , shear(reference.n_dofs)
    , grid(grid)
  {
    const std::vector<double> shapes = grid.table();
    for (unsigned int node = 0; node < reference.n_nodes; ++node)
      for (unsigned int c = 0; c < 3; ++c)
        displacement[reference.displacement_dof(c, node)][c] = shapes[node];
  }

  PointMotion::PointMotion(const ReferenceElement &reference,
                           const std::vector<Vector> &nodes,
                           const UnitPoint &unit)
    : PointMotion(reference, point_grid(reference.lobatto, unit[0], unit[1]), nodes)
  {
    const Vector &n = frame.normal;
    for (const unsigned int alpha : {0U, 1U})
      {
        const Vector across = cross(frame.dual[alpha], n);
        add_slope(
          reference, alpha, outer_product(across, n) - outer_product(n, across) / 2);
        add_shear(reference, alpha, frame.dual[alpha]);
      }
    for (const unsigned int face : unit_square::faces)
      if (const unsigned int alpha = unit_square::along(face);
          unit[unit_square::across(face)] == face % 2)
        {
          for (Vector &theta : rotation)
            theta -= (theta * frame.tangent[alpha]) * frame.dual[alpha];
          add_edge_rotation(reference, face, frame.dual[alpha]);
        }
  }

  PointMotion::PointMotion(const ReferenceElement &reference,
                           const std::vector<Vector> &nodes,
                           const unsigned int face,
                           const double s)
    : PointMotion(reference, face_grid(reference.lobatto, face, {s}), nodes)
  {
    const unsigned int alpha = unit_square::along(face);
    const Vector dual = frame.tangent[alpha] / frame.tangent[alpha].norm_square();
    add_slope(reference, alpha, skew(dual));
    add_shear(reference, alpha, dual);
    add_edge_rotation(reference, face, dual);
  }

  void
  PointMotion::add_slope(const ReferenceElement &reference,
                         const unsigned int alpha,
                         const Tensor &turn)
  {
    const std::vector<double> slopes = grid.table(1 - alpha, alpha);
    const Tensor columns = transpose(turn);
    for (unsigned int node = 0; node < reference.n_nodes; ++node)
      for (unsigned int c = 0; c < 3; ++c)
        rotation[reference.displacement_dof(c, node)] += slopes[node] * columns[c];
  }

  void
  PointMotion::add_shear(const ReferenceElement &reference,
                         const unsigned int alpha,
                         const Vector &dual)
  {
    if (!reference.has_shear())
      return;
    const std::vector<double> shapes =
      reference.shear_grid(alpha, grid.xi.points, grid.eta.points).table();
    for (std::size_t i = 0; i < shapes.size(); ++i)
      {
        const unsigned int dof = reference.shear[alpha].dofs[i];
        shear[dof] = shapes[i] * dual;
        rotation[dof] += cross(frame.normal, shear[dof]);
      }
  }

  void
  PointMotion::add_edge_rotation(const ReferenceElement &reference,
                                 const unsigned int face,
                                 const Vector &turn)
  {
    const LagrangeTable &shapes = unit_square::along(face) == 0 ? grid.xi : grid.eta;
    for (unsigned int k = 0; k < reference.n_points_1d; ++k)
      rotation[reference.rotation_dof(face, k)] += shapes(0, 0, k) * turn;
  }

  Vector
  PointMotion::rotation_for(const std::vector<double> &values) const
  {
    return std::inner_product(values.begin(), values.end(), rotation.begin(), Vector());
  }
} // namespace nacre
