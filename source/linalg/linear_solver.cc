#include <nacre/linalg/direct/direct_solver.h>
#include <nacre/linalg/linear_solver.h>
#include <nacre/linalg/multigrid/multigrid.h>

#include <fmt/core.h>

namespace nacre
{
  LinearSolver::LinearSolver(const GlobalMatrix &matrix,
                             const MatrixLayout &layout,
                             const SolverSettings &settings,
                             DirectSolver &factors,
                             Log &log)
    : matrix(&matrix)
    , layout(layout)
    , settings(settings)
    , log(log)
    , direct(factors)
  {
    if (settings.method != SolverSettings::Method::direct)
      set_up_multigrid();
    else if (direct.is_empty())
      factorize();
  }

  LinearSolver::~LinearSolver() = default;

  void
  LinearSolver::update(const GlobalMatrix &new_matrix)
  {
    matrix = &new_matrix;
    if (!multigrid)
      factorize();
    else
      set_up_multigrid();
  }

  void
  LinearSolver::set_up_multigrid()
  {
    log.progress("Setting up multigrid");
    multigrid.reset();
    longest_step = 1;
    try
      {
        multigrid = std::make_unique<Multigrid>(*matrix, layout);
        if (direct.wide_rows() != nullptr)
          projection.emplace(
            *direct.wide_rows(),
            zero_vector(*matrix),
            [&](std::vector<GlobalVector> &vectors) {
              for (GlobalVector &vector : vectors)
                multigrid->vmult(vector, GlobalVector(vector));
            },
            /* is_exact */ false);
      }
    catch (const Error &error)
      {
        fall_back(error);
      }
  }

  void
  LinearSolver::factorize()
  {
    log.progress("Factorizing");
    direct.update(*matrix);
  }

  void
  LinearSolver::fall_back(const Error &cause)
  {
    log.warn(
      fmt::format("the method amg failed ({}), so the method direct gives the answer.",
                  cause.what()));
    multigrid.reset();
    factorize();
  }

  void
  LinearSolver::precondition(GlobalVector &x, const GlobalVector &residual) const
  {
    if (!projection)
      return multigrid->vmult(x, residual);
    GlobalVector relieved = residual;
    projection->relieve(relieved);
    multigrid->vmult(x, relieved);
    projection->apply(x);
    direct.wide_rows()->distribute(x.begin());
  }

  double
  LinearSolver::pose(GlobalVector right_side)
  {

    b = std::move(right_side);
    preconditioned.reinit(b);
    if (multigrid)
      precondition(preconditioned, b);
    else
      direct.vmult(preconditioned, b);
    return (multigrid ? longest_step : 1) * std::abs(preconditioned * b);
  }

  GlobalVector
  LinearSolver::solve(const double tolerance, const double other_work)
  {
    try
      {
        if (multigrid)
          return conjugate_gradients(tolerance, other_work);
      }
    catch (const Error &error)
      {
        fall_back(error);
        direct.vmult(preconditioned, b);
      }
    return preconditioned;
  }

  // dealii::SolverCG can stop only on the plain residual.
  GlobalVector
  LinearSolver::conjugate_gradients(const double tolerance, const double other_work)
  {
    GlobalVector x(b.locally_owned_elements(), b.get_mpi_communicator());
    GlobalVector residual = b;
    GlobalVector direction = x;
    GlobalVector scratch = preconditioned;
    double work = other_work;
    double previous_error = 1;
    double previous_gain = HUGE_VAL;
    for (unsigned int iteration = 1;; ++iteration)
      {
        const double error = residual * scratch;
        const double allowed = tolerance * tolerance * work;
        if (longest_step * std::abs(error) <= allowed)
          return x;
        if (iteration > settings.maximum_iterations)
          throw solve_error(fmt::format("CG did not converge in {} iterations",
                                        settings.maximum_iterations));
        if (iteration > 1)
          log.heartbeat(fmt::format("  iteration {}, error {:.1e}",
                                    iterations,
                                    std::sqrt(longest_step * error / work)));

        direction.sadd(error / std::exchange(previous_error, error), scratch);
        multigrid->product().vmult(scratch, direction);
        if (projection)
          {
            direct.wide_rows()->remove_stand_ins(scratch.begin(), direction.begin());
            direct.wide_rows()->collect(scratch.begin());
          }
        const double curvature = direction * scratch;
        if (!(error > 0 && curvature > 0))
          throw solve_error(
            fmt::format("CG did not converge: it broke down in iteration {}", iteration));
        const double step = error / curvature;
        x.add(step, direction);
        residual.add(-step, scratch);
        work += step * error;
        longest_step = std::max(longest_step, step);
        ++iterations;

        // The caller checks the result with a cycle of its own, so one that would only
        // confirm it is spared.
        const double gain = step * error;
        if (const double ratio = gain / std::exchange(previous_gain, gain);
            iteration > 1 && ratio < 0.2 && 4 * longest_step * error * ratio <= allowed)
          return x;
        precondition(scratch, residual);
      }
  }

  SolverSettings::Method
  LinearSolver::method() const
  {
    return multigrid ? SolverSettings::Method::amg : SolverSettings::Method::direct;
  }

  unsigned int
  LinearSolver::n_levels() const
  {
    return multigrid ? multigrid->n_levels() : 1;
  }
} // namespace nacre
