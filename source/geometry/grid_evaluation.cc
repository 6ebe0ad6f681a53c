#include <nacre/geometry/grid.h>
#include <nacre/geometry/tensors.h>

namespace nacre
{
  namespace
  {
    /// Evaluates a field one direction after the other. Nearly all results pass through
    /// here, so a value's components are padded to whole vector registers.
    /// `n` is the number of nodes in each direction, or 0 if the grid must tell.
    template <typename T, unsigned int n>
    class SumFactorization
    {
    public:
      /// A derivative does not see a constant. Taking the first value off spares digits
      /// far from the origin.
      SumFactorization(const Grid &grid,
                       const std::vector<T> &nodal,
                       const bool is_relative)
        : grid(grid)
      {
        AssertDimension(nodal.size(), grid.n_nodes());
        AssertIndexRange(nodal.size(), values.size() + 1);
        const Packed offset = is_relative ? pack(nodal.front()) : Packed();
        for (std::size_t i = 0; i < (n > 0 ? n * n : nodal.size()); ++i)
          values[i] = pack(nodal[i]) - offset;
      }

      /// Writes the derivatives of this order along ξ, and of the orders `first` to
      /// `last` along η, to result_for(order along η).
      template <typename Target>
      void
      run(const unsigned int order_xi,
          const unsigned int first,
          const unsigned int last,
          const Target &result_for) const
      {
        const LagrangeTable &xi = grid.xi;
        const LagrangeTable &eta = grid.eta;
        const unsigned int n_xi = n > 0 ? n : xi.n_nodes;
        const unsigned int n_eta = n > 0 ? n : eta.n_nodes;
        std::array<Packed, most_nodes> line;
        for (unsigned int a = 0; a < xi.n_points; ++a)
          {
            for (unsigned int j = 0; j < n_eta; ++j)
              line[j] = weighted_sum(xi.row(order_xi, a), &values[j * n_xi], n_xi);
            for (unsigned int order = first; order <= last; ++order)
              {
                T *result = result_for(order) + a;
                for (std::size_t b = 0; b < eta.n_points; ++b)
                  {
                    const Packed sum =
                      weighted_sum(eta.row(order, b), line.data(), n_eta);
                    auto *components =
                      reinterpret_cast<double *>(result + b * xi.n_points);
                    for (std::size_t c = 0; c < n_components; ++c)
                      components[c] = sum.parts[c / 4][c % 4];
                  }
              }
          }
      }

    private:
      static constexpr std::size_t most_nodes = n > 0 ? n : 9;
      static constexpr std::size_t n_components = sizeof(T) / 8;
      static_assert(sizeof(double) == 8);
      using Four = double __attribute__((vector_size(32), aligned(8)));

      struct Packed
      {
        Packed
        operator-(const Packed &other) const
        {
          Packed difference;
          for (std::size_t k = 0; k < std::size(parts); ++k)
            difference.parts[k] = parts[k] - other.parts[k];
          return difference;
        }

        Four parts[(n_components + 3) / 4]; // NOLINT(*-c-arrays)
      };

      static Packed
      pack(const T &value)
      {
        const auto *components = reinterpret_cast<const double *>(&value);
        const auto at = [&](const std::size_t i) {
          return i < n_components ? components[i] : 0;
        };
        Packed packed;
        for (std::size_t k = 0; k < std::size(packed.parts); ++k)
          packed.parts[k] = Four{at(4 * k), at(4 * k + 1), at(4 * k + 2), at(4 * k + 3)};
        return packed;
      }

      static Packed
      weighted_sum(const double *weights, const Packed *terms, const std::size_t count)
      {
        Packed sum = {};
        for (std::size_t i = 0; i < count; ++i)
          for (std::size_t k = 0; k < std::size(sum.parts); ++k)
            sum.parts[k] += weights[i] * terms[i].parts[k];
        return sum;
      }

      const Grid &grid;
      std::array<Packed, most_nodes * most_nodes> values;
    };

    /// Hands `use` the field's SumFactorization. The usual degrees get loops of fixed
    /// length.
    template <typename T, typename Use>
    void
    with_sums(const Grid &grid,
              const std::vector<T> &nodal,
              const bool is_relative,
              const Use &use)
    {
      switch (grid.xi.n_nodes == grid.eta.n_nodes ? grid.xi.n_nodes : 0)
        {
          case 3:
            return use(SumFactorization<T, 3>(grid, nodal, is_relative));
          case 5:
            return use(SumFactorization<T, 5>(grid, nodal, is_relative));
          default:
            return use(SumFactorization<T, 0>(grid, nodal, is_relative));
        }
    }
  } // namespace

  template <typename T>
  std::vector<T>
  Grid::evaluate(const std::vector<T> &nodal,
                 const unsigned int order_xi,
                 const unsigned int order_eta) const
  {
    std::vector<T> result(n_points());
    with_sums(*this, nodal, order_xi + order_eta > 0, [&](const auto &sums) {
      sums.run(
        order_xi, order_eta, order_eta, [&](unsigned int) { return result.data(); });
    });
    return result;
  }

  template <typename T>
  Derivatives<T>::Derivatives(const Grid &grid,
                              const std::vector<T> &nodal,
                              const unsigned int highest)
    : n_points(grid.n_points())
    , values(n_points * (highest + 1) * (highest + 2) / 2)
  {
    with_sums(grid, nodal, true, [&](const auto &sums) {
      for (unsigned int order_xi = 0; order_xi <= highest; ++order_xi)
        sums.run(order_xi, 0, highest - order_xi, [&](const unsigned int order_eta) {
          const unsigned int order = order_xi + order_eta;
          return &values[(order * (order + 1) / 2 + order_eta) * n_points];
        });
    });
    for (std::size_t k = 0; k < n_points; ++k)
      values[k] += nodal.front();
  }

  template std::vector<double>
  Grid::evaluate(const std::vector<double> &, unsigned int, unsigned int) const;
  template std::vector<Vector>
  Grid::evaluate(const std::vector<Vector> &, unsigned int, unsigned int) const;
  template std::vector<SymmetricTensor>
  Grid::evaluate(const std::vector<SymmetricTensor> &, unsigned int, unsigned int) const;
  template std::vector<Tensor>
  Grid::evaluate(const std::vector<Tensor> &, unsigned int, unsigned int) const;
  template class Derivatives<Vector>;
  template class Derivatives<SymmetricTensor>;
} // namespace nacre
