#include <nacre/base/parallel_for.h>
#include <nacre/linalg/front.h>

#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace nacre
{
  namespace
  {
    using BlasInt = dealii::types::blas_int;

    /// The side of the pieces in which a large product goes to the threads. It is fixed,
    /// so that the result does not depend on their number.
    constexpr int tile_size = 256;

    /// Subtracts what the columns `first` to `end` of L contribute to a block of K. The
    /// block starts on the diagonal, in the row `top`, and reaches the last row.
    struct BlockUpdate
    {
      void
      run(const int n_columns) const
      {
        const int n_rows = front.height - top;
        if (n_rows <= tile_size)
          return on_tile(0, n_rows, 0, n_columns);
        std::vector<std::array<int, 2>> tiles;
        for (int j = 0; j < n_columns; j += tile_size)
          for (int i = j; i < n_rows; i += tile_size)
            tiles.push_back({i, j});
        parallel_for(tiles.size(), 1, [&](const std::size_t tile) {
          const auto [i, j] = tiles[tile];
          on_tile(
            i, std::min(tile_size, n_rows - i), j, std::min(tile_size, n_columns - j));
        });
      }

      void
      on_tile(const int i, const BlasInt m, const int j, const BlasInt n) const
      {
        const auto add =
          [&](const double factor, const int column, const BlasInt k, const double beta) {
            const double *l = front.column(column) + top;
            double *c = block + std::size_t(j) * stride + i;
            const BlasInt height = front.height;

            if (i == j && m == n)
              dealii::syrk("L", "N", &n, &k, &factor, l + i, &height, &beta, c, &stride);
            else
              dealii::gemm("N",
                           "T",
                           &m,
                           &n,
                           &k,
                           &factor,
                           l + i,
                           &height,
                           l + j,
                           &height,
                           &beta,
                           c,
                           &stride);
          };
        add(-1, first, end - first, kept);
        for (const int column : front.negative)
          if (column >= first && column < end)
            add(2, column, 1, 1);
      }

      const Front &front;
      int first;
      int end;
      int top;
      double *block;
      BlasInt stride;
      /// The factor on what the block held before.
      double kept = 1;
    };

    /// y −= Σ factors[k] · column k, in the rows `top` to `end`. The N columns start at
    /// `columns`, and are `end` entries apart.
    template <int N>
    void
    subtract_columns(double *__restrict y,
                     const double *__restrict columns,
                     const double *factors,
                     const int top,
                     const std::ptrdiff_t end)
    {
      std::array<double, N> own;
      std::copy_n(factors, N, own.begin());
#pragma omp simd
      for (std::ptrdiff_t i = top; i < end; ++i)
        {
          double sum = y[i];
          for (int k = 0; k < N; ++k)
            sum -= own[k] * columns[k * end + i];
          y[i] = sum;
        }
    }

    void
    factorize_narrow(Front &front, const int first, const int end)
    {
      for (int j = first; j < end; ++j)
        {
          double *column = front.column(j);
          std::array<double, 8> factors = {};
          for (int k = first; k < j; ++k)
            factors[k - first] = front.column(k)[j];
          for (auto k = front.negative.rbegin();
               k != front.negative.rend() && *k >= first;
               ++k)
            factors[*k - first] *= -1;
          int k = first;
          for (; k + 4 <= j; k += 4)
            subtract_columns<4>(
              column, front.column(k), &factors[k - first], j, front.height);
          for (; k < j; ++k)
            subtract_columns<1>(
              column, front.column(k), &factors[k - first], j, front.height);

          const double pivot = column[j];
          if (!(pivot > 0))
            front.negative.push_back(j);
          column[j] = pivot == 0 ? 0 : 1 / std::sqrt(std::abs(pivot));
          const double scale = std::copysign(column[j], pivot);
          for (int i = j + 1; i < front.height; ++i)
            column[i] *= scale;
        }
    }

    /// Halving the columns puts nearly all work into matrix products.
    void
    factorize_columns(Front &front, const int first, const int end) // NOLINT(*-recursion)
    {
      if (end - first <= 8)
        return factorize_narrow(front, first, end);
      const int middle = first + (end - first + 15) / 16 * 8;
      factorize_columns(front, first, middle);
      BlockUpdate{
        front, first, middle, middle, front.column(middle) + middle, front.height}
        .run(end - middle);
      factorize_columns(front, middle, end);
    }

    template <int N>
    void
    forward_strip(const Front &front, const int first, double *x)
    {
      for (int j = first; j < first + N; ++j)
        {
          const double *column = front.column(j);
          x[j] *= column[j];
          for (int i = j + 1; i < first + N; ++i)
            x[i] -= column[i] * x[j];
        }
      subtract_columns<N>(x, front.column(first), x + first, first + N, front.height);
    }

    template <int N>
    void
    backward_strip(const Front &front, const int first, double *x)
    {
      const double *columns = front.column(first);
      const std::ptrdiff_t height = front.height;
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
      for (std::ptrdiff_t i = first + N; i < height; ++i)
        {
          a += columns[i] * x[i];
          if constexpr (N == 4)
            {
              b += columns[height + i] * x[i];
              c += columns[2 * height + i] * x[i];
              d += columns[3 * height + i] * x[i];
            }
        }
      const std::array sums = {a, b, c, d};
      for (int j = first + N - 1; j >= first; --j)
        {
          const double *column = front.column(j);
          double sum = x[j] - sums[j - first];
          for (int i = j + 1; i < first + N; ++i)
            sum -= column[i] * x[i];
          x[j] = sum * column[j];
        }
    }
  } // namespace

  void
  Front::factorize()
  {
    negative.clear();
    factorize_columns(*this, 0, width);
  }

  void
  Front::complement(double *rest) const
  {
    if (n_remaining() > 0)
      BlockUpdate{*this, 0, width, width, rest, n_remaining(), 0}.run(n_remaining());
  }

  // Four columns at a time stay in the cache for all vectors.
  void
  Front::forward(double *x, const int n_vectors) const
  {
    double *const end = x + std::size_t(n_vectors) * height;
    for (int j = 0; j < width; j += j + 4 <= width ? 4 : 1)
      for (double *vector = x; vector != end; vector += height)
        j + 4 <= width ? forward_strip<4>(*this, j, vector)
                       : forward_strip<1>(*this, j, vector);
    for (const int j : negative)
      for (double *vector = x; vector != end; vector += height)
        vector[j] *= -1;
  }

  void
  Front::backward(double *x, const int n_vectors) const
  {
    double *const end = x + std::size_t(n_vectors) * height;
    for (int j = width; j > 0; j -= j >= 4 ? 4 : 1)
      for (double *vector = x; vector != end; vector += height)
        j >= 4 ? backward_strip<4>(*this, j - 4, vector)
               : backward_strip<1>(*this, j - 1, vector);
  }
} // namespace nacre
