#include <nacre/linalg/row_echelon.h>

#include <cmath>

namespace nacre
{
  namespace
  {
    /// Turns two rows that start in the same column until the second starts later.
    void
    rotate_rows(RowEchelon::Row &upper, RowEchelon::Row &lower)
    {
      const double length = std::hypot(upper.front().second, lower.front().second);
      const double c = upper.front().second / length;
      const double s = lower.front().second / length;
      thread_local RowEchelon::Row new_upper;
      thread_local RowEchelon::Row new_lower;
      new_upper.assign(1, {upper.front().first, length});
      new_lower.clear();
      for (auto a = upper.begin() + 1, b = lower.begin() + 1;
           a != upper.end() || b != lower.end();)
        {
          const unsigned int column =
            b == lower.end() || (a != upper.end() && a->first < b->first) ? a->first
                                                                          : b->first;
          const double x = a != upper.end() && a->first == column ? (a++)->second : 0;
          const double y = b != lower.end() && b->first == column ? (b++)->second : 0;
          new_upper.emplace_back(column, c * x + s * y);
          if (std::abs(c * y - s * x) > 1e-14)
            new_lower.emplace_back(column, c * y - s * x);
        }
      upper.swap(new_upper);
      lower.swap(new_lower);
    }
  } // namespace

  RowEchelon::RowEchelon(const unsigned int n_columns, const double tolerance)
    : triangle(n_columns)
    , n_without_pivot(n_columns)
    , tolerance(tolerance)
  {
  }

  void
  RowEchelon::add(Row row)
  {
    while (!row.empty())
      if (Row &other = triangle[row.front().first]; !other.empty())
        rotate_rows(other, row);
      else if (std::abs(row.front().second) < tolerance)
        row.erase(row.begin());
      else
        {
          other = std::move(row);
          --n_without_pivot;
          return;
        }
  }

  std::vector<double>
  RowEchelon::null_vector(const unsigned int column) const
  {
    std::vector<double> x(triangle.size());
    x[column] = 1;
    for (unsigned int i = column; i-- > 0;)
      for (std::size_t k = 1; k < triangle[i].size(); ++k)
        x[i] -=
          triangle[i][k].second * x[triangle[i][k].first] / triangle[i].front().second;
    return x;
  }
} // namespace nacre
