#include <nacre/linalg/multigrid/aggregates.h>

#include <map>

namespace nacre
{
  namespace
  {
    /// The QR factorization of these rows of `modes`, by Gram–Schmidt: leaves Q, returns
    /// R.
    dense::Matrix
    orthonormalize(std::vector<RigidModes> &modes, const std::vector<int> &rows)
    {
      const auto dot = [&](const int a, const int b) {
        double sum = 0;
        for (const int row : rows)
          sum += modes[row][a] * modes[row][b];
        return sum;
      };

      dense::Matrix r(n_modes, n_modes);
      for (int m = 0; m < n_modes; ++m)
        {
          const double before = std::sqrt(dot(m, m));
          // The second pass removes what rounding left of the first.
          for (int pass = 0; pass < 2; ++pass)
            for (int earlier = 0; earlier < m; ++earlier)
              {
                const double share = dot(earlier, m);
                r(earlier, m) += share;
                for (const int row : rows)
                  modes[row][m] -= share * modes[row][earlier];
              }
          const double after = std::sqrt(dot(m, m));
          r(m, m) = after > 1e-9 * before ? after : 0;
          for (const int row : rows)
            modes[row][m] = r(m, m) > 0 ? modes[row][m] / after : 0;
        }
      return r;
    }

    /// Gives each owned block to the first cell that has it. The hubs follow the cells,
    /// and add the centre of that cell to the list.
    std::vector<std::vector<int>>
    rows_by_cell(const OverlapMatrix &matrix, std::vector<dealii::Point<3>> &centres)
    {
      std::vector<std::vector<int>> hubs;
      std::vector<bool> taken(matrix.n_owned_blocks());
      std::vector<std::vector<int>> cells;
      for (const std::vector<int> &blocks : matrix.cell_blocks())
        {
          std::vector<int> rows;
          for (const std::size_t b : blocks)
            if (b < taken.size() && !taken[b])
              {
                taken[b] = true;
                const bool is_hub = matrix.blocks()[b].is_hub();
                if (is_hub)
                  centres.emplace_back(centres[cells.size()]);
                std::vector<int> &target = is_hub ? hubs.emplace_back() : rows;
                for (int i = 0; i < matrix.blocks()[b].size; ++i)
                  target.push_back(matrix.blocks()[b].first + i);
              }
          cells.push_back(std::move(rows));
        }
      cells.insert(cells.end(), hubs.begin(), hubs.end());
      return cells;
    }
  } // namespace

  Aggregates::Aggregates(const OverlapMatrix &matrix, const MatrixLayout &layout)
    : basis(layout.rigid_modes)
  {
    std::vector<dealii::Point<3>> positions = layout.centres;
    std::vector<std::vector<int>> rows = rows_by_cell(matrix, positions);
    for (std::size_t cell = 0; cell < rows.size(); ++cell)
      if (!rows[cell].empty())
        centres.push_back(positions[cell]);
    rows.erase(std::remove(rows.begin(), rows.end(), std::vector<int>()), rows.end());
    n_owned = static_cast<int>(rows.size());
    int first = 0;
    MPI_Exscan(&n_owned, &first, 1, MPI_INT, MPI_SUM, matrix.communicator());

    std::vector<double> numbers(matrix.n_local(), -1);
    std::map<int, int> local_number = {{-1, -1}};
    for (int a = 0; a < n_owned; ++a)
      {
        rigid_modes.push_back(orthonormalize(basis, rows[a]));
        for (const int row : rows[a])
          numbers[row] = first + a;
        local_number[first + a] = a;
        global_numbers.push_back(first + a);
      }

    matrix.update_ghosts(numbers);
    for (const double number : numbers)
      {
        const auto [entry, is_new] =
          local_number.try_emplace(static_cast<int>(number), global_numbers.size());
        if (is_new)
          global_numbers.push_back(entry->first);
        aggregate_of.push_back(entry->second);
      }

    basis.resize(matrix.n_local());
    std::vector<double> column(matrix.n_local());
    for (int m = 0; m < n_modes; ++m)
      {
        for (int row = 0; row < matrix.n_owned(); ++row)
          column[row] = basis[row][m];
        matrix.update_ghosts(column);
        for (int row = matrix.n_owned(); row < matrix.n_local(); ++row)
          basis[row][m] = column[row];
      }
  }
} // namespace nacre
