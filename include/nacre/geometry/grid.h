#pragma once

#include <array>
#include <vector>

namespace nacre
{
  /// In [0, 1], ascending.
  std::vector<double>
  gauss_points(unsigned int n);

  std::vector<double>
  gauss_weights(unsigned int n);

  std::vector<double>
  lobatto_points(unsigned int n);
  std::vector<double>
  lobatto_weights(unsigned int n);

  std::vector<double>
  even_points(unsigned int n);

  /// The Lagrange polynomials on `nodes`, and three derivatives of them, at `points`.
  class LagrangeTable
  {
  public:
    LagrangeTable(const std::vector<double> &nodes, const std::vector<double> &points);

    double
    operator()(const unsigned int order,
               const unsigned int point,
               const unsigned int node) const
    {
      return row(order, point)[node];
    }

    /// A derivative of all polynomials at one point.
    const double *
    row(const std::size_t order, const std::size_t point) const
    {
      return &values[(order * n_points + point) * n_nodes];
    }

    unsigned int n_nodes;
    unsigned int n_points;
    std::vector<double> points;

  private:
    std::vector<double> values;
  };

  /// A tensor-product Lagrange basis at a tensor grid of points. A face, or a single
  /// point, is a grid too. In nodes and in points, ξ runs fastest.
  struct Grid
  {
    unsigned int
    n_points() const
    {
      return xi.n_points * eta.n_points;
    }

    unsigned int
    n_nodes() const
    {
      return xi.n_nodes * eta.n_nodes;
    }

    /// A derivative of each basis function at each point, as [point][node].
    std::vector<double>
    table(unsigned int order_xi = 0, unsigned int order_eta = 0) const;

    /// A derivative of the field with these nodal values, at each point. A value is a
    /// double, a Vector, a SymmetricTensor or a Tensor.
    template <typename T>
    std::vector<T>
    evaluate(const std::vector<T> &nodal,
             unsigned int order_xi = 0,
             unsigned int order_eta = 0) const;

    LagrangeTable xi;
    LagrangeTable eta;
  };

  Grid
  square_grid(const std::vector<double> &nodes, const std::vector<double> &points);

  Grid
  face_grid(const std::vector<double> &nodes,
            unsigned int face,
            const std::vector<double> &points);

  Grid
  point_grid(const std::vector<double> &nodes, double xi, double eta);

  /// A nodal field and its derivatives up to some order, at each point of a grid.
  template <typename T>
  class Derivatives
  {
  public:
    Derivatives(const Grid &grid, const std::vector<T> &nodal, unsigned int highest);

    /// The derivative along each of `directions` in turn, at the point k.
    template <typename... Direction>
    const T &
    operator()(const std::size_t k, const Direction... directions) const
    {
      constexpr unsigned int order = sizeof...(directions);
      return values[((order * (order + 1) / 2) + ... + directions) * n_points + k];
    }

  private:
    std::size_t n_points;
    std::vector<T> values;
  };
} // namespace nacre
