#pragma once

#include <nacre/linalg/matrix_layout.h>

class Epetra_CrsMatrix;

namespace nacre
{
  /// The pattern of a symmetric matrix on one rank, with each run of rows that have the
  /// same columns as one block. On a shell, the blocks are the vertices and the edges.
  struct BlockGraph
  {
    explicit BlockGraph(const Epetra_CrsMatrix &matrix);
    explicit BlockGraph(const MatrixLayout &layout);

    int
    size() const
    {
      return static_cast<int>(neighbours.size());
    }

    int
    n_rows(const int block) const
    {
      return starts[block + 1] - starts[block];
    }

    /// The first row of each block, and the end.
    std::vector<int> starts;
    /// The blocks that each is coupled to, with itself, in ascending order.
    std::vector<std::vector<int>> neighbours;
  };

  /// For each local column of a matrix on one rank, the row with the same unknown.
  std::vector<int>
  rows_of_columns(const Epetra_CrsMatrix &matrix);

  /// The blocks in an order of elimination that causes little fill. It is METIS's nested
  /// dissection of the mesh's vertices alone.
  std::vector<int>
  elimination_order(const BlockGraph &graph);
} // namespace nacre
