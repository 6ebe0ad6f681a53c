#pragma once

#include <deal.II/base/mpi.h>

#include <vector>

namespace nacre
{
  /// The lists of all ranks, one after another. Collective.
  template <typename T>
  std::vector<T>
  gather_all(MPI_Comm communicator, std::vector<T> own)
  {
    if (dealii::Utilities::MPI::n_mpi_processes(communicator) == 1)
      return own;
    std::vector<T> all;
    for (std::vector<T> &part : dealii::Utilities::MPI::all_gather(communicator, own))
      std::move(part.begin(), part.end(), std::back_inserter(all));
    return all;
  }
} // namespace nacre
