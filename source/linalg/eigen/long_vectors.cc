#include <nacre/base/parallel_for.h>
#include <nacre/linalg/eigen/long_vectors.h>

#include <numeric>

namespace nacre::long_vectors
{
  namespace
  {
    constexpr std::size_t piece_size = 1024;

    std::size_t
    count_pieces(const std::size_t length)
    {
      return (length + piece_size - 1) / piece_size;
    }

    /// Calls `visit` with the start and the size of each piece.
    void
    for_each_piece(const std::size_t length,
                   const std::function<void(std::size_t, std::size_t)> &visit)
    {
      parallel_for(count_pieces(length), 4, [&](const std::size_t piece) {
        visit(piece * piece_size, std::min(piece_size, length - piece * piece_size));
      });
    }

    /// Sixteen sums keep the vector units busy, where one would wait for itself.
    double
    dot(const double *a, const double *b, const std::size_t n)
    {
      std::array<double, 16> sums = {};
      std::size_t i = 0;
      for (; i + sums.size() <= n; i += sums.size())
        for (std::size_t k = 0; k < sums.size(); ++k)
          sums[k] += a[i + k] * b[i + k];
      return std::inner_product(
        a + i, a + n, b + i, std::accumulate(sums.begin(), sums.end(), 0.));
    }
  } // namespace

  dense::Matrix
  products(const List &few, const List &many, MPI_Comm communicator)
  {
    dense::Matrix result(few.size(), many.size());
    if (result.empty())
      return result;
    const std::size_t n = result.n_elements();
    std::vector<double> parts(count_pieces(few[0].size()) * n);
    for_each_piece(few[0].size(), [&](const std::size_t start, const std::size_t size) {
      double *own = &parts[start / piece_size * n];
      for (std::size_t j = 0; j < many.size(); ++j)
        for (std::size_t i = 0; i < few.size(); ++i)
          own[i * many.size() + j] = dot(&few[i][start], &many[j][start], size);
    });
    double *sums = &result(0, 0);
    for (std::size_t k = 0; k < parts.size(); ++k)
      sums[k % n] += parts[k];
    MPI_Allreduce(
      MPI_IN_PLACE, sums, static_cast<int>(n), MPI_DOUBLE, MPI_SUM, communicator);
    return result;
  }

  void
  subtract(const dealii::ArrayView<Values> &few,
           const dense::Matrix &factors,
           const List &many)
  {
    for_each_piece(few[0].size(), [&](const std::size_t start, const std::size_t size) {
      for (std::size_t j = 0; j < many.size(); ++j)
        for (std::size_t i = 0; i < few.size(); ++i)
          {
            double *__restrict target = &few[i][start];
            const double *__restrict source = &many[j][start];
            const double factor = factors(i, j);
            for (std::size_t k = 0; k < size; ++k)
              target[k] -= factor * source[k];
          }
    });
  }

  void
  combine(const dealii::ArrayView<Values> &results,
          const dense::View &factors,
          const List &many)
  {
    for_each_piece(many[0].size(), [&](const std::size_t start, const std::size_t size) {
      std::vector<double> given;
      given.reserve(many.size() * size);
      for (const Values &vector : many)
        given.insert(given.end(), &vector[start], &vector[start] + size);
      dense::Matrix sums;
      dense::multiply(sums, factors, {given.data(), many.size(), size});
      for (std::size_t i = 0; i < results.size(); ++i)
        std::copy_n(&sums(i, 0), size, &results[i][start]);
    });
  }
} // namespace nacre::long_vectors
