#pragma once

#include <nacre/linalg/dense.h>
#include <nacre/linalg/matrix_layout.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace nacre
{
  /// A distributed sparse matrix. The functions of this part need one that allocate() has
  /// made, or a copy of such a matrix.
  using GlobalMatrix = dealii::TrilinosWrappers::SparseMatrix;
  using GlobalVector = dealii::TrilinosWrappers::MPI::Vector;

  /// A zero vector that is distributed as the rows of the matrix are. Collective.
  GlobalVector
  zero_vector(const GlobalMatrix &matrix);

  /// Puts a 1 on the diagonal of each row that nothing has been added to.
  void
  fill_empty_rows(GlobalMatrix &matrix);

  /// Adds a cell's matrix, as AffineConstraints::distribute_local_to_global() does. Call
  /// compress() on the target after the last cell.
  void
  add_cell_matrix(GlobalMatrix &target,
                  const dense::Matrix &matrix,
                  const std::vector<DofIndex> &dofs,
                  const dealii::AffineConstraints<double> &constraints);

} // namespace nacre
