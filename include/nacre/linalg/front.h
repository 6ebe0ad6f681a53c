#pragma once

#include <cstddef>
#include <vector>

namespace nacre
{
  /// The first columns of a dense symmetric matrix K, whose unknowns are to be
  /// eliminated. They are turned into the same columns of the factorization K = L S Lᵀ,
  /// where the diagonal matrix S holds the signs of the pivots. There is no pivoting.
  ///
  /// LAPACK's Cholesky factorization would stop at a negative pivot, and its triangular
  /// solves are several times slower on the narrow fronts that make up most of the work.
  struct Front
  {
    double *
    column(const int j) const
    {
      return values + std::size_t(j) * height;
    }

    /// The number of unknowns that remain.
    int
    n_remaining() const
    {
      return height - width;
    }

    /// Reads the columns on and below the diagonal. The diagonal then holds the
    /// reciprocals of that of L.
    void
    factorize();

    /// Sets `rest` to what the elimination adds to the block of the remaining unknowns.
    /// It holds that block column by column, and only its lower triangle counts.
    void
    complement(double *rest) const;

    /// x ← S L⁻¹ x. The remaining entries receive the load that is passed on to them.
    /// There are `n_vectors` vectors of `height` entries, which follow one another.
    void
    forward(double *x, int n_vectors = 1) const;

    /// Solves with Lᵀ for the first entries, given the values of the remaining entries.
    void
    backward(double *x, int n_vectors = 1) const;

    /// The columns follow one another. The front does not own this memory.
    double *values = nullptr;
    int height = 0;
    int width = 0;
    /// The columns whose pivots are not positive, in ascending order.
    std::vector<int> negative = {};
  };
} // namespace nacre
