#pragma once

#include <nacre/model/model.h>

#include <mpi.h>

namespace nacre
{
  /// The model with a degree and a method in place of automatic ones. They suit a mesh of
  /// this many cells, after its refinements. Collective.
  Model
  with_choices(Model model, double n_cells, MPI_Comm communicator);
} // namespace nacre
