#pragma once

#include <nacre/procedures/modal_problem.h>

// Both functions are collective.

namespace nacre
{
  double
  total_mass(const Discretization &discretization);

  /// The lowest modes. Their eigenvalues are the squares of the angular frequencies.
  std::vector<Mode>
  vibrate(const Problem &problem, Equations &equations, Log &log);
} // namespace nacre
