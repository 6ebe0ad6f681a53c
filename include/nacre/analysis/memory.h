#pragma once

#include <nacre/base/log.h>
#include <nacre/model/model.h>

#include <mpi.h>

namespace nacre
{
  enum class Purpose
  {
    solve,
    check
  };

  /// About the number of unknowns on this many cells.
  double
  count_unknowns(unsigned int degree, double n_cells);

  /// The estimated peak memory of a solve, per cell. Here and below, the model's degree
  /// must not be automatic. An automatic method counts as the one that needs less.
  double
  bytes_per_cell(const Model &model, double n_cells, unsigned int n_ranks);

  /// Whether a solve on this many cells would pass refuse_if_too_large(). Collective.
  bool
  fits_memory(const Model &model, double n_cells, MPI_Comm communicator);

  /// An input error, with the estimate, if the purpose would take more memory than is at
  /// hand. A check warns if only the solve would. It builds nothing. Collective.
  void
  refuse_if_too_large(const Model &model,
                      double n_coarse_cells,
                      Purpose purpose,
                      MPI_Comm communicator,
                      Log &log);
} // namespace nacre
