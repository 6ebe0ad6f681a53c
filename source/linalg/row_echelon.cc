#include <nacre/linalg/row_echelon.h>

#include <cmath>
#include <map>

namespace nacre
{
  RowEchelon::RowEchelon(const unsigned int n_columns, const double tolerance)
    : triangle(n_columns)
    , n_without_pivot(n_columns)
    , tolerance(tolerance)
  {
  }

  void
  RowEchelon::add(const Row &given)
  {
    std::map<unsigned int, double> row(given.begin(), given.end());
    while (!row.empty())
      {
        const auto [column, value] = *row.begin();
        Row &other = triangle[column];
        if (other.empty() && std::abs(value) >= tolerance)
          {
            other.assign(row.begin(), row.end());
            --n_without_pivot;
            return;
          }
        // A row gives up its place only to one that is clearly better, which keeps the
        // rows short.
        if (!other.empty() && std::abs(value) > 4 * std::abs(other.front().second))
          {
            const Row worse = std::exchange(other, Row(row.begin(), row.end()));
            row = {worse.begin(), worse.end()};
          }
        const double first = row.extract(row.begin()).mapped();
        for (std::size_t k = 1; k < other.size(); ++k)
          if (std::abs(row[other[k].first] -=
                       first / other.front().second * other[k].second) < 1e-14)
            row.erase(other[k].first);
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
