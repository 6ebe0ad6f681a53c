#include <nacre/linalg/eigen/lanczos.h>
#include <nacre/linalg/eigen/long_vectors.h>

#include <deal.II/base/mpi.h>

#include <numeric>

namespace nacre
{
  namespace
  {
    long_vectors::List
    slice(const Lanczos::Vectors &vectors, const std::size_t first, const std::size_t end)
    {
      return {vectors.data() + first, end - first};
    }

    double
    square_of_row(const dense::Matrix &matrix, const std::size_t row)
    {
      double sum = 0;
      for (std::size_t j = 0; j < matrix.n(); ++j)
        sum += matrix(row, j) * matrix(row, j);
      return sum;
    }
  } // namespace

  Lanczos::Lanczos(const Pencil &pencil, const unsigned int block_size)
    : pencil(pencil)
    , block_size(block_size)
    , generator(dealii::Utilities::MPI::this_mpi_process(pencil.communicator()))
  {
    Vectors start;
    for (unsigned int i = 0; i < block_size; ++i)
      start.push_back(random_forces());
    append(std::move(start), dense::Matrix());
  }

  Pencil::Values
  Lanczos::random_forces()
  {
    Pencil::Values noise(pencil.size());
    for (double &value : noise)
      value = static_cast<double>(generator()) / std::mt19937::max() - 0.5;
    return pencil.multiply(noise);
  }

  dense::Matrix
  Lanczos::project(Vectors &new_forces, const std::size_t first) const
  {
    dense::Matrix shares = long_vectors::products(
      new_forces, slice(basis, first, basis.size()), pencil.communicator());
    long_vectors::subtract(new_forces, shares, slice(forces, first, forces.size()));
    return shares;
  }

  void
  Lanczos::append(Vectors new_forces, const dense::Matrix &removed)
  {
    const std::size_t n = new_forces.size();
    const std::size_t first = basis.size();
    MPI_Comm communicator = pencil.communicator();
    Vectors solved = pencil.solve(new_forces);
    overflow = long_vectors::products(solved, new_forces, communicator);
    for (std::size_t i = 0; i < n; ++i)
      {
        for (unsigned int pass = 0; pass < 2 && basis.size() > first; ++pass)
          {
            const dense::Matrix shares = long_vectors::products(
              {&new_forces[i], 1}, slice(basis, first, basis.size()), communicator);
            long_vectors::subtract(
              {&new_forces[i], 1}, shares, slice(forces, first, forces.size()));
            long_vectors::subtract(
              {&solved[i], 1}, shares, slice(basis, first, basis.size()));
          }
        if (const double square = long_vectors::products(
              {&solved[i], 1}, {&new_forces[i], 1}, communicator)(0, 0);
            square > 1e-6 * std::abs(overflow(i, i)) &&
            square > square_of_row(removed, i))
          accept(std::move(solved[i]), std::move(new_forces[i]), square);
        else
          append_with_care(new_forces[i]);
      }
  }

  void
  Lanczos::append_with_care(const Pencil::Values &force)
  {
    for (unsigned int attempt = 0; attempt < 2; ++attempt)
      {
        Vectors one = {attempt == 0 ? force : random_forces()};
        project(one, 0);
        const double removed = square_of_row(project(one, 0), 0);
        Vectors solved = pencil.solve(one);
        if (const double square =
              long_vectors::products(solved, one, pencil.communicator())(0, 0);
            square > removed)
          return accept(std::move(solved[0]), std::move(one[0]), square);
      }
  }

  void
  Lanczos::accept(Pencil::Values displacement, Pencil::Values force, const double square)
  {
    const double scale = 1 / std::sqrt(square);
    for (Pencil::Values *vector : {&displacement, &force})
      for (double &value : *vector)
        value *= scale;
    basis.push_back(std::move(displacement));
    forces.push_back(std::move(force));
  }

  void
  Lanczos::step()
  {
    Vectors products;
    for (std::size_t i = n_multiplied; i < basis.size(); ++i)
      products.push_back(pencil.multiply(basis[i]));
    const dense::Matrix near = project(products, first_coupled);
    const dense::Matrix all = project(products, 0);
    for (std::size_t i = 0; i < products.size(); ++i)
      {
        Pencil::Values &row = projection.emplace_back(n_multiplied + i + 1);
        for (std::size_t j = 0; j < row.size(); ++j)
          row[j] = all(i, j) + (j < first_coupled ? 0 : near(i, j - first_coupled));
      }
    first_coupled = std::exchange(n_multiplied, basis.size());
    append(std::move(products), all);
  }

  void
  Lanczos::find_ritz_pairs()
  {
    // The signs are turned, since LAPACK puts the least eigenvalue first.
    ritz_vectors.reinit(n_multiplied, n_multiplied);
    for (std::size_t i = 0; i < n_multiplied; ++i)
      std::transform(
        projection[i].begin(), projection[i].end(), &ritz_vectors(i, 0), std::negate());
    ritz_values = dense::diagonalize(ritz_vectors);
    std::transform(
      ritz_values.begin(), ritz_values.end(), ritz_values.begin(), std::negate());

    // Ranks with different processors must not take different turns.
    const int n = static_cast<int>(n_multiplied);
    MPI_Bcast(ritz_values.data(), n, MPI_DOUBLE, 0, pencil.communicator());
    MPI_Bcast(&ritz_vectors(0, 0), n * n, MPI_DOUBLE, 0, pencil.communicator());
  }

  double
  Lanczos::error(const unsigned int n) const
  {
    if (ritz_values.size() < n || !(ritz_values[n - 1] > 0))
      return HUGE_VAL;
    double greatest = 0;
    for (unsigned int k = 0; k < n && !is_complete(); ++k)
      {
        const double *last = &ritz_vectors(k, ritz_vectors.n() - overflow.m());
        double square = 0;
        for (std::size_t i = 0; i < overflow.m(); ++i)
          for (std::size_t j = 0; j < overflow.m(); ++j)
            square += last[i] * overflow(i, j) * last[j];
        greatest = std::max(greatest, std::sqrt(std::abs(square)) / ritz_values[k]);
      }
    return greatest;
  }

  void
  Lanczos::restart(const unsigned int n_kept)
  {
    for (Vectors *vectors : {&basis, &forces})
      {
        long_vectors::combine({vectors->data(), n_kept},
                              {&ritz_vectors(0, 0), n_kept, n_multiplied},
                              slice(*vectors, 0, n_multiplied));
        vectors->erase(vectors->begin() + n_kept,
                       vectors->begin() + static_cast<std::ptrdiff_t>(n_multiplied));
      }
    projection.clear();
    for (unsigned int i = 0; i < n_kept; ++i)
      projection.emplace_back(i + 1).back() = ritz_values[i];
    n_multiplied = n_kept;
    first_coupled = 0;
  }

  void
  Lanczos::iterate(const unsigned int n, unsigned int n_restarts)
  {
    const unsigned int capacity = 2 * n + 12 * block_size;
    while (!is_complete() && !has_converged(n))
      {
        if (n_multiplied >= capacity)
          {
            if (n_restarts-- == 0)
              return;
            restart(n + (capacity - n) / 3);
          }
        // A large projection is solved only now and then.
        for (const std::size_t end = n_multiplied + n_multiplied / 20;
             n_multiplied <= end && !is_complete();)
          step();
        find_ritz_pairs();
      }
  }

  Lanczos::Vectors
  Lanczos::vectors(const unsigned int n) const
  {
    Vectors result(n, Pencil::Values(pencil.size()));
    long_vectors::combine(
      result, {&ritz_vectors(0, 0), n, n_multiplied}, slice(basis, 0, n_multiplied));
    return result;
  }
} // namespace nacre
