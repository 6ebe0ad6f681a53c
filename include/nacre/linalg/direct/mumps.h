#pragma once

#include <nacre/linalg/direct/direct_solver.h>

namespace nacre
{
  /// MUMPS's factorization of a symmetric matrix on any number of ranks. Matrix,
  /// right-hand side and solution all stay distributed. deal.II's own interface, through
  /// Amesos, factors as if the matrix were unsymmetric, at twice the cost.
  ///
  /// All members are collective.
  class Mumps
  {
  public:
    /// Orders and analyses the matrix. An indefinite one will be factorized with
    /// pivoting.
    Mumps(const Epetra_CrsMatrix &a, DirectSolver::Kind kind);
    Mumps(const Mumps &) = delete;
    Mumps &
    operator=(const Mumps &) = delete;
    ~Mumps();

    /// Returns the number of pivots that are not positive. If the matrix was said to be
    /// definite, that is only zero or not.
    unsigned int
    factorize(const Epetra_CrsMatrix &a, DirectSolver::Threads threads);

    /// x = A⁻¹ b. The two may be the same object.
    void
    solve(Epetra_MultiVector &x, const Epetra_MultiVector &b) const;

    const DirectSolver::Kind kind;

  private:
    struct Instance;
    std::unique_ptr<Instance> mumps;
  };
} // namespace nacre
