#pragma once

#include <utility>
#include <vector>

namespace nacre
{
  /// Finds the null space of a sparse matrix whose rows come one at a time, by Gaussian
  /// elimination. The libraries' sparse QR factorizations would need all rows at once,
  /// and most of them repeat others.
  class RowEchelon
  {
  public:
    /// Columns with their values, in ascending order.
    using Row = std::vector<std::pair<unsigned int, double>>;

    /// A column counts as independent of those before it once a row adds more than
    /// `tolerance`.
    RowEchelon(unsigned int n_columns, double tolerance);

    void
    add(const Row &given);

    /// The dimension of the null space.
    unsigned int
    n_free() const
    {
      return n_without_pivot;
    }

    bool
    is_free(const unsigned int column) const
    {
      return triangle[column].empty();
    }

    /// The null vector that has a 1 in this free column, and a 0 in all other free
    /// columns.
    std::vector<double>
    null_vector(unsigned int column) const;

  private:
    /// The row that starts in each column, if there is any.
    std::vector<Row> triangle;
    unsigned int n_without_pivot;
    double tolerance;
  };
} // namespace nacre
