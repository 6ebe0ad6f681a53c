#include <nacre/base/error.h>
#include <nacre/base/sorted.h>
#include <nacre/linalg/sparsity.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <numeric>
#include <set>

namespace nacre
{
  namespace
  {
    /// Tells the graph, whose data it shares, that its rows need no sorting.
    struct MarkSorted : Epetra_CrsGraph
    {
      explicit MarkSorted(const Epetra_CrsGraph &graph)
        : Epetra_CrsGraph(graph)
      {
        SetSorted(true);
      }
    };
  } // namespace

  RowPattern
  couple_cells(const MatrixLayout &layout,
               const dealii::IndexSet &owned,
               const dealii::IndexSet &relevant,
               MPI_Comm communicator)
  {
    Assert(owned.is_contiguous(), dealii::ExcNotImplemented());
    // A row's columns are the unknowns of all cells that have it. Other ranks add to the
    // rows that they share.
    std::vector<std::vector<unsigned int>> cells_of(owned.n_elements());
    dealii::DynamicSparsityPattern shared(owned.size(), owned.size(), relevant);
    for (unsigned int cell = 0; cell < layout.unknowns.size(); ++cell)
      for (const DofIndex row : layout.unknowns[cell])
        if (owned.is_element(row))
          cells_of[owned.index_within_set(row)].push_back(cell);
        else
          shared.add_entries(row,
                             layout.unknowns[cell].begin(),
                             layout.unknowns[cell].end(),
                             /* sorted */ true);
    dealii::SparsityTools::distribute_sparsity_pattern(
      shared, owned, communicator, relevant);

    RowPattern pattern;
    std::vector<DofIndex> columns;
    for (std::size_t i = 0; i < cells_of.size(); ++i)
      {
        const DofIndex row = owned.nth_index_in_set(i);
        if (i > 0 && !cells_of[i].empty() && cells_of[i] == cells_of[i - 1] &&
            shared.row_length(row) + shared.row_length(row - 1) == 0)
          {
            ++pattern.runs.back().n_rows;
            continue;
          }
        columns = {row};
        for (const unsigned int cell : cells_of[i])
          columns.insert(
            columns.end(), layout.unknowns[cell].begin(), layout.unknowns[cell].end());
        for (unsigned int k = 0; k < shared.row_length(row); ++k)
          columns.push_back(shared.column_number(row, k));
        sort_and_unique(columns);
        pattern.runs.push_back({{columns.begin(), columns.end()}, 1});
      }
    return pattern;
  }

  // Epetra's usual way sorts and looks up each entry, which is slower than computing it.
  void
  allocate(GlobalMatrix &matrix, const RowPattern &pattern, MPI_Comm communicator)
  {
    int n_rows = 0;
    std::size_t n_entries = 0;
    for (const auto &[columns, n] : pattern.runs)
      {
        n_rows += static_cast<int>(n);
        n_entries += n * columns.size();
      }
    if (dealii::Utilities::MPI::max(n_entries, communicator) >
        std::numeric_limits<int>::max())
      throw solve_error("a rank's part of the matrix has too many entries for 32-bit "
                        "indices. Use more ranks.");
    const Epetra_Map rows(-1, n_rows, 0, Epetra_MpiComm(communicator));
    const int first = n_rows > 0 ? rows.MinMyGID() : 0;
    const auto is_own = [&](const int column) {
      return column >= first && column < first + n_rows;
    };

    std::set<int> ghosts;
    for (const RowPattern::Run &run : pattern.runs)
      std::remove_copy_if(run.columns.begin(),
                          run.columns.end(),
                          std::inserter(ghosts, ghosts.end()),
                          is_own);
    std::vector<int> all_columns(n_rows);
    std::iota(all_columns.begin(), all_columns.end(), first);
    all_columns.insert(all_columns.end(), ghosts.begin(), ghosts.end());
    const Epetra_Map column_map(
      -1, static_cast<int>(all_columns.size()), all_columns.data(), 0, rows.Comm());

    Epetra_CrsMatrix shape(Copy, rows, column_map, 0);
    shape.ExpertExtractIndexOffset().Size(n_rows + 1);
    shape.ExpertExtractIndices().Size(static_cast<int>(n_entries));
    shape.ExpertExtractValues() = new double[n_entries]; // Epetra deletes it, untouched
    int *offset = shape.ExpertExtractIndexOffset().Values();
    for (const auto &[global_columns, n] : pattern.runs)
      {
        std::vector<int> columns = global_columns;
        std::stable_partition(columns.begin(), columns.end(), is_own);
        for (int &column : columns)
          column = is_own(column) ? column - first : column_map.LID(column);
        for (unsigned int i = 0; i < n; ++i, ++offset)
          {
            std::copy(columns.begin(),
                      columns.end(),
                      shape.ExpertExtractIndices().Values() + offset[0]);
            offset[1] = offset[0] + static_cast<int>(columns.size());
          }
      }
    shape.ExpertStaticFillComplete(rows, rows);
    const MarkSorted mark(shape.Graph());
    matrix.reinit(shape, /* copy_values */ false);
  }
} // namespace nacre
