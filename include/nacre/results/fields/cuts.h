#pragma once

#include <nacre/results/results.h>
#include <nacre/system/solution.h>

namespace nacre
{
  /// The force and the moment through the model's cut of this index. Collective.
  ///
  /// They are the work of the internal forces on a rigid motion of all unknowns behind
  /// the plane, corrected for the loads between those unknowns and the plane itself. That
  /// keeps the sums in balance with the loads and the reactions, however coarse the mesh
  /// is.
  ReactionResult
  cut_result(std::size_t index, const Solution &solution);

  /// An input error if the plane of a cut meets neither the shell nor a beam. Collective.
  void
  refuse_empty_cuts(const Discretization &discretization);
} // namespace nacre
