#include <nacre/linalg/multigrid/ml_cycle.h>
#include <nacre/linalg/multigrid/multigrid.h>

namespace nacre
{
  namespace
  {
    /// Up to this size, a factorization costs less than the iterations that it saves.
    constexpr unsigned int direct_size = 8000;

    /// Above this size, ML gets what is left after one more coarsening.
    constexpr unsigned int ml_size = 9 * direct_size;
  } // namespace

  CoarseSolver::CoarseSolver(const CoarseLevel &level,
                             const unsigned int n_cycles,
                             const Depth depth)
  {
    const GlobalMatrix &matrix = level.matrix();
    if (matrix.m() <= direct_size)
      {
        if (matrix.m() > 0)
          direct.emplace(matrix, DirectSolver::Threads::one);
        return;
      }
    if (matrix.m() > ml_size && depth == Depth::first)
      cycle = std::make_shared<Multigrid>(level);
    else
      cycle = std::make_shared<MLCycle>(level);

    // The iteration damps the eigenvalues of the preconditioned matrix from here to 1.
    const double least = depth == Depth::first ? 0.9 / (n_cycles * n_cycles) : 0.25;
    decltype(chebyshev)::AdditionalData data;
    data.degree = n_cycles;
    data.eig_cg_n_iterations = 0;
    data.max_eigenvalue = 1;
    data.smoothing_range = 1 / least;
    data.preconditioner = cycle;
    chebyshev.initialize(cycle->product(), data);

    // The second level is itself part of a cycle that Chebyshev's iteration combines. If
    // its result overshot, that combination would no longer be positive definite.
    if (depth == Depth::second)
      overshoot = 1 + 1 / std::cosh(n_cycles * std::acosh((1 + least) / (1 - least)));
  }

  unsigned int
  CoarseSolver::n_levels() const
  {
    return cycle ? cycle->n_levels() : 1;
  }

  void
  CoarseSolver::vmult(GlobalVector &x, const GlobalVector &b) const
  {
    if (direct)
      return direct->vmult(x, b);
    Assert(cycle, dealii::ExcMessage("An empty level has nothing to solve."));
    chebyshev.vmult(x, b);
    x /= overshoot;
  }
} // namespace nacre
