#include <nacre/base/collective.h>
#include <nacre/base/parallel_for.h>
#include <nacre/linalg/multigrid/prolongation.h>

#include <deal.II/lac/solver_cg.h>

#include <random>

namespace nacre
{
  namespace
  {
    dense::Matrix
    inverse_diagonal(const OverlapMatrix::Block &block)
    {
      const auto start =
        std::find(block.columns.begin(), block.columns.end(), block.first) -
        block.columns.begin();
      dense::Matrix factor(block.size, block.size);
      for (int i = 0; i < block.size; ++i)
        std::copy_n(
          block.values + i * block.columns.size() + start, block.size, &factor(i, 0));
      if (!dense::cholesky(factor))
        throw solve_error(
          "a diagonal block of the matrix is not positive definite to rounding");

      dense::Matrix inverse{dealii::IdentityMatrix(block.size)};
      dense::forward_solve(factor, &inverse(0, 0), block.size);
      dense::backward_solve(factor, &inverse(0, 0), block.size);
      return inverse;
    }

    /// A function of the owned blocks, as a matrix that deal.II's solvers accept.
    struct BlockwiseOperator
    {
      void
      vmult(GlobalVector &y, const GlobalVector &x) const
      {
        std::vector<double> local(matrix.n_local());
        std::copy(x.begin(), x.end(), local.begin());
        matrix.update_ghosts(local);
        y = 0;
        parallel_for(
          matrix.n_owned_blocks(), 64, [&, values = y.begin()](const std::size_t b) {
            add_product(values + matrix.blocks()[b].first, b, local);
          });
      }

      const OverlapMatrix &matrix;
      std::function<void(double *y, std::size_t block, const std::vector<double> &x)>
        add_product;
    };

    /// Estimates the greatest eigenvalue of D⁻¹A from a few steps of CG.
    double
    estimate_greatest_eigenvalue(const OverlapMatrix &matrix,
                                 const std::vector<dense::Matrix> &inverses)
    {
      GlobalVector x = zero_vector(matrix.global());
      GlobalVector right_side = x;
      std::minstd_rand random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
      const std::vector<OverlapMatrix::Block> &blocks = matrix.blocks();
      // Scaling by the root of D gives each eigenvector about the same share.
      for (std::size_t b = 0; b < matrix.n_owned_blocks(); ++b)
        for (int i = 0; i < blocks[b].size; ++i)
          right_side.begin()[blocks[b].first + i] =
            std::uniform_real_distribution(-1., 1.)(random) /
            std::sqrt(inverses[b](i, i));

      const BlockwiseOperator product = {
        matrix, [&](double *y, const std::size_t b, const std::vector<double> &v) {
          dense::add_gathered_product(
            y, 1, blocks[b].entries(), blocks[b].columns.data(), v.data());
        }};
      const BlockwiseOperator jacobi = {
        matrix, [&](double *y, const std::size_t b, const std::vector<double> &v) {
          dense::add_product(y, 1, inverses[b], &v[blocks[b].first]);
        }};
      double greatest = 1;
      dealii::IterationNumberControl control(8, 1e-10 * right_side.l2_norm());
      dealii::SolverCG<GlobalVector> solver(control);
      solver.connect_eigenvalues_slot([&](const std::vector<double> &eigenvalues) {
        for (const double eigenvalue : eigenvalues)
          greatest = std::max(greatest, eigenvalue);
      });
      solver.solve(product, x, right_side, jacobi);
      return greatest;
    }

    ProlongationRows
    smoothed_rows(const OverlapMatrix::Block &block,
                  const dense::Matrix &inverse,
                  const double weight,
                  const Aggregates &aggregates)
    {
      ProlongationRows rows;
      const int own = aggregates.aggregate_of[block.first];
      if (own < 0)
        return rows;

      const std::size_t n_columns = block.is_hub() ? 0 : block.columns.size();
      std::vector<int> reached = {own};
      for (std::size_t k = 0; k < n_columns; ++k)
        if (const int other = aggregates.aggregate_of[block.columns[k]];
            other != reached.back())
          reached.push_back(other);
      rows.reinit(block.size, reached);

      dense::Matrix product = rows.entries;
      for (std::size_t k = 0; k < n_columns; ++k)
        {
          const std::size_t first =
            rows.column_of(aggregates.aggregate_of[block.columns[k]]);
          const RigidModes &basis = aggregates.basis[block.columns[k]];
          for (int i = 0; i < block.size; ++i)
            for (int m = 0; m < n_modes; ++m)
              product(i, first + m) -=
                weight * block.values[i * block.columns.size() + k] * basis[m];
        }
      dense::multiply(rows.entries, inverse, product);
      for (int i = 0; i < block.size; ++i)
        for (int m = 0; m < n_modes; ++m)
          rows.entries(i, rows.column_of(own) + m) +=
            aggregates.basis[block.first + i][m];
      return rows;
    }
  } // namespace

  std::size_t
  ProlongationRows::column_of(const int aggregate) const
  {
    return n_modes * (std::lower_bound(aggregates.begin(), aggregates.end(), aggregate) -
                      aggregates.begin());
  }

  void
  ProlongationRows::reinit(const int n_rows, std::vector<int> aggregate_list)
  {
    std::sort(aggregate_list.begin(), aggregate_list.end());
    aggregates.assign(aggregate_list.begin(),
                      std::unique(aggregate_list.begin(), aggregate_list.end()));
    entries.reinit(n_rows, n_modes * aggregates.size());
  }

  Prolongation::Prolongation(const OverlapMatrix &matrix, const Aggregates &aggregates)
  {
    const std::vector<OverlapMatrix::Block> &blocks = matrix.blocks();
    std::vector<dense::Matrix> inverses(blocks.size());
    collectively(matrix.communicator(), [&] {
      parallel_for(blocks.size(), 64, [&](const std::size_t b) {
        inverses[b] = inverse_diagonal(blocks[b]);
      });
    });
    greatest_eigenvalue = estimate_greatest_eigenvalue(matrix, inverses);
    const double weight = 4 / (3 * greatest_eigenvalue);

    rows.resize(blocks.size());
    parallel_for(blocks.size(), 64, [&](const std::size_t b) {
      rows[b] = smoothed_rows(blocks[b], inverses[b], weight, aggregates);
    });
  }
} // namespace nacre
