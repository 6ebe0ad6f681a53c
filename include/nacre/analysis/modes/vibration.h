#pragma once

#include <nacre/procedures/modal_problem.h>

namespace nacre
{
  /// The lowest modes. Their eigenvalues are the squares of the angular frequencies.
  /// Collective.
  std::vector<Mode>
  vibrate(const Problem &problem, Equations &equations, Log &log);
} // namespace nacre
