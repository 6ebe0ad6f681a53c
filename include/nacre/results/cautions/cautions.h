#pragma once

#include <nacre/system/discretization.h>
#include <nacre/system/solution.h>

// Warnings that the shell is not thin enough for Kirchhoff-Love theory. doc/warnings.md
// gives their limits. All are collective.

namespace nacre
{
  /// Judges by the thickness alone, so it needs no solution.
  void
  warn_if_too_thick(const Discretization &discretization, Log &log);

  /// Above this relative change of a result, transverse shear brings a warning.
  constexpr double tolerable_shear = 0.03;

  /// The part of the whole energy that transverse shear holds, or would hold if it were
  /// added.
  /// `work` is twice the energy of the solution.
  double
  shear_share(const Solution &solution, double work);

  void
  warn_of_shear(const std::string &load_case, double share, Log &log);
} // namespace nacre
