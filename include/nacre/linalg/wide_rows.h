#pragma once

#include <nacre/linalg/global_matrix.h>

namespace nacre
{
  /// A few constraints G x = 0 that each hold so many unknowns that their elimination
  /// would put a dense block into the matrix. The solvers meet them by projection
  /// instead.
  ///
  /// Without them the matrix A might be singular. So what is assembled is A + HᵀH, where
  /// H has a few short rows that stand in for G, and the solvers take HᵀH off again.
  ///
  /// A vector is this rank's range of its entries. All members are collective.
  struct WideRows
  {
    /// This rank's entries of a row, by their local indices.
    using Row = std::vector<std::pair<unsigned int, double>>;

    bool
    empty() const
    {
      return constraints.empty() && stand_ins.empty();
    }

    /// Adds multiples of G's rows to forces, until these vanish at the pivots. That
    /// changes no solution, and leaves nothing of a residual that the constraints
    /// balance.
    void
    collect(double *forces) const;

    /// Sets the pivots so that x meets the constraints.
    void
    distribute(double *x) const;

    /// y −= HᵀH x
    void
    remove_stand_ins(double *y, const double *x) const;

    /// The products of x with these rows.
    std::vector<double>
    products(const std::vector<Row> &rows, const double *x) const;

    MPI_Comm communicator = MPI_COMM_SELF;
    /// The rows of G. Each has a 1 at its pivot, and a 0 at the pivots of earlier rows.
    std::vector<Row> constraints;
    /// For each of those, a row that has only that 1.
    std::vector<Row> pivots;
    std::vector<Row> stand_ins;
  };

  /// Turns an inverse M of the assembled matrix into one that meets wide constraints, by
  /// the Schur complement of the system that is bordered with them. All members are
  /// collective.
  class Projection
  {
  public:
    /// Replaces each vector b by M b.
    using Inverse = std::function<void(std::vector<GlobalVector> &)>;

    /// If M is exact, the result is the exact solution for A. If M is only a
    /// preconditioner, so is the result. `rows` must outlive this object.
    Projection(const WideRows &rows,
               const GlobalVector &zero,
               const Inverse &inverse,
               bool is_exact);

    /// Takes off b what the constraints will carry. That changes no solution, but spares
    /// M a load that would move the model far, and cost digits, if nothing but the
    /// constraints holds it.
    void
    relieve(GlobalVector &b) const;

    /// Corrects x = M b.
    void
    apply(GlobalVector &x) const;

    /// What an exact projection adds to the number of the matrix's negative eigenvalues.
    int n_more_negative = 0;

  private:
    const WideRows &wide;
    std::vector<WideRows::Row> border;
    /// M times each row of the border.
    std::vector<GlobalVector> responses;
    dense::Matrix inverse_complement;
  };
} // namespace nacre
