#pragma once

#include <nacre/linalg/global_matrix.h>
#include <nacre/system/cell_matrices.h>
#include <nacre/system/constraints/constraint_map.h>
#include <nacre/system/constraints/constraints.h>

namespace nacre
{
  /// The global stiffness matrix on the skeleton, and the way to and from its vectors.
  /// All members but the accessors are collective.
  class Stiffness
  {
  public:
    /// Only lays out the matrix.
    Stiffness(const Discretization &discretization, const Constraints &constraints);

    /// Assembles K. If there is a spare thread, it runs `meanwhile`, which may read the
    /// matrix's pattern.
    void
    assemble(const std::function<void()> &meanwhile = {});

    /// Assembles K − σA instead. Returns the number of negative eigenvalues that the
    /// cells have while the skeleton is held.
    unsigned int
    assemble_shifted(const CellMatrices &a, double sigma);

    /// The matrix is symmetric. A constrained unknown keeps only its diagonal entry.
    const GlobalMatrix &
    matrix() const
    {
      return global_matrix;
    }

    const MatrixLayout &
    layout() const
    {
      return matrix_layout;
    }

    /// The sum of the diagonal entries that the cells' K has on the displacements.
    double
    trace_on_displacements() const
    {
      return trace;
    }

    const ConstraintMap &
    free_unknowns() const
    {
      return constraint_map;
    }

    /// The right-hand side for these forces.
    GlobalVector
    reduce(const State &forces) const;

    /// The displacement under `forces`, from the solution for reduce(forces).
    State
    restore(const GlobalVector &solution, const State &forces) const;

    /// The work of `forces` on the cells' interiors while the skeleton is held.
    double
    inner_work(const State &forces) const;

    /// Roughly the least work that forces of this size can do, if no support takes them.
    double
    least_work(const State &forces) const;

  private:
    /// `change` may alter each cell's matrix. Returns the cells' negative eigenvalues.
    unsigned int
    assemble_cells(const std::function<void(unsigned int cell, dense::Matrix &)> &change,
                   const std::function<void()> &meanwhile);

    std::vector<DofIndex>
    kept_dofs(unsigned int cell) const;

    void
    describe_layout();

    const Discretization &discretization;
    const Numbering &numbering;
    const dealii::AffineConstraints<double> &constraints;
    const ConstraintMap constraint_map;
    MatrixLayout matrix_layout;
    GlobalMatrix global_matrix;
    bool is_assembled = false;
    double greatest_diagonal = 0;
    double trace = 0;
    std::vector<Condensation> condensations;
  };
} // namespace nacre
