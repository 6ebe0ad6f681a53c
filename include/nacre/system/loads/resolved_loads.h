#pragma once

#include <nacre/system/discretization.h>

namespace nacre
{
  /// Whether any load has a total force or a spin.
  bool
  need_resolving(const std::vector<Load> &loads);

  /// See Discretization::loads. Collective.
  std::vector<Load>
  resolve_loads(const Discretization &discretization);
} // namespace nacre
