#pragma once

#include <nacre/linalg/dense.h>

#include <deal.II/base/array_view.h>

#include <mpi.h>

// Products of a few long vectors with many. Each reads the many vectors once, in pieces
// that fit the cache, on all threads. The results do not depend on the threads.
namespace nacre::long_vectors
{
  using Values = std::vector<double>;
  using List = dealii::ArrayView<const Values>;

  /// The scalar products few[i]·many[j], summed over all ranks. Collective.
  dense::Matrix
  products(const List &few, const List &many, MPI_Comm communicator);

  /// few[i] −= Σ factors(i, j) many[j]
  void
  subtract(const dealii::ArrayView<Values> &few,
           const dense::Matrix &factors,
           const List &many);

  /// Sets results[i] = Σ factors(i, j) many[j]. The results may be among the many.
  void
  combine(const dealii::ArrayView<Values> &results,
          const dense::View &factors,
          const List &many);
} // namespace nacre::long_vectors
