#include <nacre/geometry/grid.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace nacre
{
  namespace
  {
    std::vector<double>
    coordinates(const dealii::Quadrature<1> &rule)
    {
      std::vector<double> result;
      for (const dealii::Point<1> &point : rule.get_points())
        result.push_back(point[0]);
      return result;
    }
  } // namespace

  std::vector<double>
  gauss_points(const unsigned int n)
  {
    return coordinates(dealii::QGauss<1>(n));
  }

  std::vector<double>
  gauss_weights(const unsigned int n)
  {
    return dealii::QGauss<1>(n).get_weights();
  }

  std::vector<double>
  lobatto_points(const unsigned int n)
  {
    return coordinates(dealii::QGaussLobatto<1>(n));
  }

  std::vector<double>
  even_points(const unsigned int n)
  {
    std::vector<double> points(n);
    for (unsigned int i = 0; i < n; ++i)
      points[i] = i / (n - 1.);
    return points;
  }

  LagrangeTable::LagrangeTable(const std::vector<double> &nodes,
                               const std::vector<double> &points)
    : n_nodes(nodes.size())
    , n_points(points.size())
    , points(points)
    , values(std::size_t(4) * n_points * n_nodes)
  {
    const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(
      std::vector<dealii::Point<1>>(nodes.begin(), nodes.end()));
    for (unsigned int i = 0; i < n_points * n_nodes; ++i)
      {
        std::array<double, 4> derivatives = {};
        basis[i % n_nodes].value(points[i / n_nodes], 3, derivatives.data());
        for (unsigned int order = 0; order < 4; ++order)
          values[order * n_points * n_nodes + i] = derivatives[order];
      }
  }

  std::vector<double>
  Grid::table(const unsigned int order_xi, const unsigned int order_eta) const
  {
    std::vector<double> result;
    result.reserve(std::size_t(n_points()) * n_nodes());
    for (unsigned int b = 0; b < eta.n_points; ++b)
      for (unsigned int a = 0; a < xi.n_points; ++a)
        for (unsigned int j = 0; j < eta.n_nodes; ++j)
          for (unsigned int i = 0; i < xi.n_nodes; ++i)
            result.push_back(xi(order_xi, a, i) * eta(order_eta, b, j));
    return result;
  }

  Grid
  square_grid(const std::vector<double> &nodes, const std::vector<double> &points)
  {
    return {{nodes, points}, {nodes, points}};
  }

  Grid
  face_grid(const std::vector<double> &nodes,
            const unsigned int face,
            const std::vector<double> &points)
  {
    const std::vector<double> side = {face % 2 == 0 ? 0. : 1.};
    return {{nodes, face < 2 ? side : points}, {nodes, face < 2 ? points : side}};
  }

  Grid
  point_grid(const std::vector<double> &nodes, const double xi, const double eta)
  {
    return {{nodes, {xi}}, {nodes, {eta}}};
  }

  std::vector<double>
  lobatto_weights(const unsigned int n)
  {
    return dealii::QGaussLobatto<1>(n).get_weights();
  }
} // namespace nacre
