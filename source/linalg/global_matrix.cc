#include <nacre/linalg/global_matrix.h>

namespace nacre
{
  GlobalVector
  zero_vector(const GlobalMatrix &matrix)
  {
    return GlobalVector(matrix.locally_owned_range_indices(),
                        matrix.get_mpi_communicator());
  }

  // deal.II looks up each entry on its own, which takes longer than to compute it. So it
  // gets only the cells that have a constraint, an unknown of another rank, or a very
  // long row.
  void
  add_cell_matrix(GlobalMatrix &target,
                  const dense::Matrix &matrix,
                  const std::vector<DofIndex> &dofs,
                  const dealii::AffineConstraints<double> &constraints)
  {
    AssertDimension(matrix.m(), dofs.size());
    const Epetra_CrsMatrix &global = target.trilinos_matrix();
    // Each local column with its place in the cell. An owned unknown has one local number
    // for row and column.
    std::vector<std::pair<int, unsigned int>> columns;
    for (unsigned int i = 0; i < dofs.size(); ++i)
      {
        if (constraints.is_constrained(dofs[i]) ||
            !global.MyGRID(static_cast<int>(dofs[i])) ||
            global.NumGlobalEntries(static_cast<int>(dofs[i])) >
              static_cast<int>(hub_columns))
          return constraints.distribute_local_to_global(matrix, dofs, target);
        columns.emplace_back(global.LRID(static_cast<int>(dofs[i])), i);
      }
    std::sort(columns.begin(), columns.end());

    for (const auto &[row, i] : columns)
      {
        double *values = global[row];
        const int *indices = global.Graph()[row];
        int k = 0;
        for (const auto &[column, j] : columns)
          {
            while (indices[k] != column)
              ++k;
            Assert(k < global.NumMyEntries(row),
                   dealii::ExcMessage("The pattern must couple all unknowns of a cell."));
            values[k++] += matrix(i, j);
          }
      }
  }

  void
  fill_empty_rows(GlobalMatrix &matrix)
  {
    const Epetra_CrsMatrix &global = matrix.trilinos_matrix();
    for (int row = 0; row < global.NumMyRows(); ++row)
      if (global.NumMyEntries(row) == 1 && global[row][0] == 0)
        global[row][0] = 1;
  }
} // namespace nacre
