#include <nacre/elements/shell/reference_element.h>
#include <nacre/geometry/unit_square.h>

namespace nacre
{
  ReferenceElement::Shapes::Shapes(const Grid &grid)
    : grid(grid)
    , value(grid.table())
    , first{grid.table(1, 0), grid.table(0, 1)}
    , second{grid.table(2, 0), grid.table(1, 1), grid.table(0, 2)}
  {
  }

  ReferenceElement::ReferenceElement(const unsigned int degree,
                                     const Membrane membrane,
                                     const bool has_shear)
    : degree(degree)
    , n_points_1d(degree + 1)
    , n_nodes(n_points_1d * n_points_1d)
    , n_dofs(3 * n_nodes + 4 * n_points_1d + (has_shear ? 2 * degree * n_points_1d : 0))
    , lobatto(lobatto_points(n_points_1d))
    , gauss(gauss_points(n_points_1d))
    , weights(gauss_weights(n_points_1d))
    , cell(square_grid(lobatto, gauss))
    , edge_shapes(lobatto, gauss)
    , gauss_shapes_at_ends(gauss, {0, 1})
    , shear_nodes(gauss_points(degree))
  {
    for (const unsigned int face : unit_square::faces)
      faces.emplace_back(face_grid(lobatto, face, gauss));

    // A tied strain has one sample fewer in each direction that it is a derivative in.
    const std::vector<double> fewer =
      membrane == Membrane::tied ? gauss_points(degree) : gauss;
    for (const auto &[xi, eta] :
         {std::pair{fewer, gauss}, {fewer, fewer}, {gauss, fewer}})
      tying.push_back({Shapes({{lobatto, xi}, {lobatto, eta}}),
                       Grid{{xi, gauss}, {eta, gauss}}.table()});

    unsigned int next_inner = shear_dof(4, 0);
    for (unsigned int alpha = 0; alpha < 2 && has_shear; ++alpha)
      {
        ShearComponent component{{}, Shapes(shear_grid(alpha, gauss, gauss)), {}};
        for (const Shapes &face : faces)
          component.faces.emplace_back(
            shear_grid(alpha, face.grid.xi.points, face.grid.eta.points));
        for (unsigned int shape = 0; shape < degree * n_points_1d; ++shape)
          {
            const unsigned int along = alpha == 0 ? shape % degree : shape / n_points_1d;
            const unsigned int across = alpha == 0 ? shape / degree : shape % n_points_1d;
            component.dofs.push_back(
              across % degree == 0 ? shear_dof(2 * (1 - alpha) + across / degree, along)
                                   : next_inner++);
          }
        shear.push_back(std::move(component));
      }

    for (unsigned int dof = 0; dof < n_dofs; ++dof)
      {
        const unsigned int node = dof % n_nodes;
        const bool inside = dof < 3 * n_nodes && node % n_points_1d % degree != 0 &&
                            node / n_points_1d % degree != 0;
        (inside || dof >= shear_dof(4, 0) ? interior_dofs : skeleton_dofs).push_back(dof);
      }
  }

  std::vector<Vector>
  ReferenceElement::nodal_displacements(const std::vector<double> &values) const
  {
    std::vector<Vector> nodal(n_nodes);
    for (unsigned int node = 0; node < n_nodes; ++node)
      for (unsigned int c = 0; c < 3; ++c)
        nodal[node][c] = values[displacement_dof(c, node)];
    return nodal;
  }

  void
  ReferenceElement::add_forces(std::vector<double> &forces,
                               const std::vector<double> &table,
                               const unsigned int point,
                               const Vector &force) const
  {
    const double *shapes = &table[std::size_t(point) * n_nodes];
    for (unsigned int c = 0; c < 3; ++c)
      {
        double *component = &forces[displacement_dof(c, 0)];
        const double size = force[c];
        for (std::size_t node = 0; node < n_nodes; ++node)
          component[node] += shapes[node] * size;
      }
  }

  unsigned int
  ReferenceElement::face_node(const unsigned int face, const unsigned int k) const
  {
    const unsigned int side = face % 2 * degree;
    return face < 2 ? k * n_points_1d + side : side * n_points_1d + k;
  }

  Grid
  ReferenceElement::shear_grid(const unsigned int alpha,
                               const std::vector<double> &xi,
                               const std::vector<double> &eta) const
  {
    return {{alpha == 0 ? shear_nodes : lobatto, xi},
            {alpha == 0 ? lobatto : shear_nodes, eta}};
  }
} // namespace nacre
