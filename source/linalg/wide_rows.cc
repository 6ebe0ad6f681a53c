#include <nacre/linalg/wide_rows.h>

#include <deal.II/base/mpi.h>

namespace nacre
{
  namespace
  {
    void
    add_row(double *y, const double factor, const WideRows::Row &row)
    {
      for (const auto &[index, value] : row)
        y[index] += factor * value;
    }

    double
    own_product(const WideRows::Row &row, const double *x)
    {
      double sum = 0;
      for (const auto &[index, value] : row)
        sum += value * x[index];
      return sum;
    }
  } // namespace

  std::vector<double>
  WideRows::products(const std::vector<Row> &rows, const double *x) const
  {
    std::vector<double> sums;
    for (const Row &row : rows)
      sums.push_back(own_product(row, x));
    if (!sums.empty())
      dealii::Utilities::MPI::sum(sums, communicator, sums);
    return sums;
  }

  void
  WideRows::collect(double *forces) const
  {
    for (std::size_t k = 0; k < constraints.size(); ++k)
      add_row(forces,
              -dealii::Utilities::MPI::sum(own_product(pivots[k], forces), communicator),
              constraints[k]);
  }

  void
  WideRows::distribute(double *x) const
  {
    for (std::size_t k = constraints.size(); k-- > 0;)
      add_row(x,
              -dealii::Utilities::MPI::sum(own_product(constraints[k], x), communicator),
              pivots[k]);
  }

  void
  WideRows::remove_stand_ins(double *y, const double *x) const
  {
    const std::vector<double> stretches = products(stand_ins, x);
    for (std::size_t k = 0; k < stretches.size(); ++k)
      add_row(y, -stretches[k], stand_ins[k]);
  }

  // With the border B = [G; H], the system is [M⁻¹ Bᵀ; B E], where E is zero for G and
  // the identity for H. Its Schur complement is E − B M Bᵀ.
  Projection::Projection(const WideRows &rows,
                         const GlobalVector &zero,
                         const Inverse &inverse,
                         const bool is_exact)
    : wide(rows)
    , border(rows.constraints)
  {
    if (is_exact)
      border.insert(border.end(), rows.stand_ins.begin(), rows.stand_ins.end());
    if (border.empty())
      return;
    for (const WideRows::Row &row : border)
      add_row(responses.emplace_back(zero).begin(), 1, row);
    inverse(responses);

    const std::size_t n = border.size();
    dense::Matrix complement(n, n);
    std::vector<double> scales(n);
    for (std::size_t i = 0; i < n; ++i)
      {
        const std::vector<double> column = wide.products(border, responses[i].begin());
        const double own = i < rows.constraints.size() ? 0 : 1;
        scales[i] = 1 / std::sqrt(own + std::abs(column[i]));
        for (std::size_t j = 0; j <= i; ++j)
          complement(i, j) = scales[i] * scales[j] * ((i == j ? own : 0) - column[j]);
      }
    const std::vector<double> eigenvalues = dense::diagonalize(complement);
    n_more_negative =
      static_cast<int>(std::count_if(eigenvalues.begin(),
                                     eigenvalues.end(),
                                     [](const double value) { return value < 0; })) -
      static_cast<int>(rows.constraints.size());

    dense::Matrix divided(n, n);
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t i = 0; i < n; ++i)
        divided(k, i) = (complement(k, i) *= scales[i]) / eigenvalues[k];
    dense::multiply_transposed(inverse_complement, complement, divided);
  }

  void
  Projection::relieve(GlobalVector &b) const
  {
    if (border.empty())
      return;
    std::vector<double> works;
    for (const GlobalVector &response : responses)
      works.push_back(response * b);
    std::vector<double> factors(border.size());
    dense::add_product(factors.data(), 1, inverse_complement, works.data());
    for (std::size_t i = 0; i < wide.constraints.size(); ++i)
      add_row(b.begin(), factors[i], border[i]);
  }

  void
  Projection::apply(GlobalVector &x) const
  {
    if (border.empty())
      return;
    std::vector<double> factors(border.size());
    dense::add_product(
      factors.data(), 1, inverse_complement, wide.products(border, x.begin()).data());
    for (std::size_t i = 0; i < factors.size(); ++i)
      x.add(factors[i], responses[i]);
  }
} // namespace nacre
