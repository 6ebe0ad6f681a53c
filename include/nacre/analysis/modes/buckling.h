#pragma once

#include <nacre/procedures/modal_problem.h>
#include <nacre/system/solution.h>

namespace nacre
{
  /// The lowest positive factors of the buckling case, whose solution is `prestress`.
  /// Warns if there are fewer than the model asks for. Collective.
  std::vector<Mode>
  buckle(const Problem &problem,
         Equations &equations,
         const Solution &prestress,
         Log &log);
} // namespace nacre
