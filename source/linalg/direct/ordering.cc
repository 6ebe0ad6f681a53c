#include <nacre/base/parallel_for.h>
#include <nacre/base/sorted.h>
#include <nacre/linalg/block_product.h>
#include <nacre/linalg/direct/ordering.h>

#include <cholmod.h>

#include <numeric>

namespace nacre
{
  namespace
  {
    /// A block with so many neighbours, such as the node of a rigid coupling, goes last.
    bool
    is_hub(const BlockGraph &graph, const int block)
    {
      return graph.neighbours[block].size() > hub_columns / 4;
    }

    /// Whether the block `inner` can be eliminated just before `outer` without any fill
    /// of its own, as an edge can before each of its vertices.
    bool
    is_dominated(const BlockGraph &graph, const int inner, const int outer)
    {
      const std::vector<int> &few = graph.neighbours[inner];
      const std::vector<int> &many = graph.neighbours[outer];
      return !is_hub(graph, outer) &&
             std::pair(few.size(), inner) < std::pair(many.size(), outer) &&
             std::includes(many.begin(), many.end(), few.begin(), few.end());
    }

    /// The place of each vertex in METIS's order, for the upper triangle of a graph.
    std::vector<int>
    dissect(std::vector<int> &starts, std::vector<int> &neighbours)
    {
      std::vector<int> order(starts.size() - 1);
      if (order.empty())
        return order;
      cholmod_sparse graph = {};
      graph.nrow = graph.ncol = order.size();
      graph.nzmax = neighbours.size();
      graph.p = starts.data();
      graph.i = neighbours.data();
      graph.stype = graph.packed = 1;
      cholmod_common common;
      cholmod_start(&common);
      common.print = 0;
      const bool is_done =
        cholmod_metis(&graph, nullptr, 0, /* postorder */ 0, order.data(), &common) !=
          0 ||
        cholmod_amd(&graph, nullptr, 0, order.data(), &common) != 0;
      cholmod_finish(&common);
      if (!is_done)
        throw std::bad_alloc();

      std::vector<int> places(order.size());
      for (std::size_t i = 0; i < order.size(); ++i)
        places[order[i]] = static_cast<int>(i);
      return places;
    }
  } // namespace

  std::vector<int>
  rows_of_columns(const Epetra_CrsMatrix &matrix)
  {
    std::vector<int> rows(matrix.NumMyCols());
    for (int column = 0; column < matrix.NumMyCols(); ++column)
      rows[column] = matrix.LRID(matrix.GCID(column));
    return rows;
  }

  BlockGraph::BlockGraph(const Epetra_CrsMatrix &matrix)
    : starts(block_starts(matrix))
    , neighbours(starts.size() - 1)
  {
    std::vector<int> block_of(matrix.NumMyRows());
    for (int block = 0; block < size(); ++block)
      std::fill_n(&block_of[starts[block]], n_rows(block), block);
    const std::vector<int> row_of = rows_of_columns(matrix);

    // A product of matrices may lack the mirror image of an entry that is zero.
    std::vector<std::vector<int>> given(size());
    std::vector<int> last_seen(size(), -1);
    for (int block = 0; block < size(); ++block)
      {
        const int *columns = matrix.Graph()[starts[block]];
        given[block].reserve(24);
        neighbours[block].reserve(24);
        for (int k = -1; k < matrix.NumMyEntries(starts[block]); ++k)
          if (const int other = k < 0 ? block : block_of[row_of[columns[k]]];
              std::exchange(last_seen[other], block) != block)
            given[block].push_back(other);
      }
    for (int block = 0; block < size(); ++block)
      for (const int other : given[block])
        neighbours[other].push_back(block);
    for (int block = 0; block < size(); ++block)
      if (std::vector<int> &own = neighbours[block]; own != given[block])
        {
          own.insert(own.end(), given[block].begin(), given[block].end());
          sort_and_unique(own);
        }
  }

  BlockGraph::BlockGraph(const MatrixLayout &layout)
  {
    // A row starts a block if some cell has only one of it and the row before.
    const auto n_all = static_cast<int>(layout.rigid_modes.size());
    std::vector<bool> is_start(n_all + 1);
    std::vector<bool> is_used(n_all);
    for (const std::vector<DofIndex> &rows : layout.unknowns)
      for (std::size_t i = 0; i < rows.size(); ++i)
        {
          is_used[rows[i]] = true;
          if (i == 0 || rows[i - 1] + 1 != rows[i])
            is_start[rows[i]] = true;
          if (i + 1 == rows.size() || rows[i] + 1 != rows[i + 1])
            is_start[rows[i] + 1] = true;
        }
    std::vector<int> block_of(n_all);
    for (int row = 0; row < n_all; ++row)
      {
        if (is_start[row] || !is_used[row])
          {
            neighbours.emplace_back().reserve(is_used[row] ? 33 : 1);
            neighbours.back().push_back(size() - 1);
            starts.push_back(row);
          }
        block_of[row] = size() - 1;
      }
    starts.push_back(n_all);

    std::vector<int> blocks;
    for (const std::vector<DofIndex> &rows : layout.unknowns)
      {
        blocks.clear();
        for (const DofIndex row : rows)
          if (is_start[row])
            blocks.push_back(block_of[row]);
        for (const int block : blocks)
          neighbours[block].insert(neighbours[block].end(), blocks.begin(), blocks.end());
      }
    parallel_for(neighbours.size(), 1024, [&](const std::size_t block) {
      std::vector<int> &own = neighbours[block];
      sort_and_unique(own);
    });
  }

  std::vector<int>
  elimination_order(const BlockGraph &graph)
  {
    // The time of METIS grows with the square of the number of separate parts, and each
    // fixed unknown is one. So those are left out too.
    constexpr int left_out = -1;
    std::vector<int> vertex_of(graph.size(), left_out);
    std::vector<int> starts = {0};
    std::vector<int> neighbours;
    for (int block = 0; block < graph.size(); ++block)
      if (const std::vector<int> &others = graph.neighbours[block];
          others.size() > 1 && !is_hub(graph, block) &&
          std::none_of(others.begin(), others.end(), [&](const int other) {
            return is_dominated(graph, block, other);
          }))
        {
          vertex_of[block] = static_cast<int>(starts.size()) - 1;
          for (const int other : others)
            if (vertex_of[other] != left_out)
              neighbours.push_back(vertex_of[other]);
          starts.push_back(static_cast<int>(neighbours.size()));
        }
    const std::vector<int> places = dissect(starts, neighbours);

    // A block that is left out goes before the first of the vertices that dominate it.
    std::vector<std::tuple<int, bool, int>> keys;
    for (int block = 0; block < graph.size(); ++block)
      {
        const bool is_vertex = vertex_of[block] != left_out;
        int place = is_vertex ? places[vertex_of[block]] : graph.size();
        for (const int other : graph.neighbours[block])
          if (!is_vertex && vertex_of[other] != left_out &&
              places[vertex_of[other]] < place && is_dominated(graph, block, other))
            place = places[vertex_of[other]];
        keys.emplace_back(place, is_vertex, block);
      }
    std::sort(keys.begin(), keys.end());
    std::vector<int> order;
    for (const auto &key : keys)
      order.push_back(std::get<2>(key));
    return order;
  }
} // namespace nacre
