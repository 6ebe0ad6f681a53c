#pragma once

#include <nacre/analysis/statics.h>
#include <nacre/procedures/modal_problem.h>

namespace nacre
{
  enum class ModeKind
  {
    vibration,
    buckling
  };

  /// The solution of the model's buckling case.
  const Solution &
  prestress(const Statics &statics);

  /// The lowest modes of this kind. Collective.
  std::vector<Mode>
  lowest_modes(ModeKind kind, Statics &statics, Log &log);

  /// How far frequencies or buckling factors are off. Each member has an entry for each
  /// mode.
  struct ModeErrors
  {
    double
    greatest() const;

    /// For each cell, the root of its parts of the errors that exceed `limit`.
    std::vector<double>
    indicators(double limit) const;

    /// The estimated relative error that the mesh causes.
    std::vector<double> relative;
    /// Each cell's part of that error.
    std::vector<std::vector<double>> parts;
    /// The relative drop that transverse shear would cause.
    std::vector<double> shear;
  };

  /// What to do if the residuals alone cannot be trusted.
  enum class OnDoubt
  {
    compare,
    give_up
  };

  /// Estimates the errors from the forces that each mode leaves out of balance. Where
  /// those are large, or the mesh could hide a lower mode, it compares with a solve of a
  /// higher degree, or gives up. See doc/modes.md. Collective.
  std::optional<ModeErrors>
  estimate_mode_errors(ModeKind kind,
                       const std::vector<Mode> &modes,
                       const Statics &statics,
                       OnDoubt on_doubt,
                       Log &log);
} // namespace nacre
