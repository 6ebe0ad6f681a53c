#pragma once

#include <nacre/base/log.h>
#include <nacre/linalg/wide_rows.h>
#include <nacre/model/model.h>

namespace nacre
{
  class DirectSolver;
  class Multigrid;

  /// Solves a symmetric, positive definite system by the chosen method. If amg fails, the
  /// solver warns and goes on with direct.
  ///
  /// An error e is measured by its work eᵀAe, since the residual says little where the
  /// matrix is badly conditioned. All members but the accessors are collective.
  class LinearSolver
  {
  public:
    /// The matrix and the layout must outlive their use. The method must not be
    /// automatic. `factors` does the direct solves, and keeps its factorization for the
    /// caller. If it has one already, the direct method does not read the matrix. Its
    /// wide constraints hold with either method.
    LinearSolver(const GlobalMatrix &matrix,
                 const MatrixLayout &layout,
                 const SolverSettings &settings,
                 DirectSolver &factors,
                 Log &log);
    ~LinearSolver();

    /// Goes on with a matrix that has the same pattern, which may be the same object with
    /// new values. The direct method keeps its ordering and its symbolic analysis.
    void
    update(const GlobalMatrix &new_matrix);

    /// Takes the right-hand side b of the next solve, and returns an estimate of bᵀA⁻¹b.
    double
    pose(GlobalVector right_side);

    /// Solves until the error is within `tolerance` of a solution that does the work xᵀAx
    /// + `other_work`.
    GlobalVector
    solve(double tolerance, double other_work);

    SolverSettings::Method
    method() const;

    unsigned int
    n_levels() const;

    /// The iterations of all solves so far.
    unsigned int
    n_iterations() const
    {
      return iterations;
    }

  private:
    void
    set_up_multigrid();

    void
    factorize();

    /// One cycle of multigrid, within the wide constraints.
    void
    precondition(GlobalVector &x, const GlobalVector &residual) const;

    void
    fall_back(const Error &cause);

    GlobalVector
    conjugate_gradients(double tolerance, double other_work);

    const GlobalMatrix *matrix;
    const MatrixLayout &layout;
    const SolverSettings settings;
    Log &log;
    /// It is null if the method is direct.
    std::unique_ptr<Multigrid> multigrid;
    std::optional<Projection> projection;
    DirectSolver &direct;
    GlobalVector b;
    /// The result of one multigrid cycle on b, or of the direct solve.
    GlobalVector preconditioned;
    unsigned int iterations = 0;
    /// CG's longest step so far. It tells by how much the preconditioner can underrate an
    /// error.
    double longest_step = 1;
  };
} // namespace nacre
