#pragma once

#include <nacre/analysis/modes/mode_errors.h>
#include <nacre/output/vtu.h>

namespace nacre
{
  struct Modes
  {
    /// Each shape is scaled to a greatest nodal displacement of 1.
    std::vector<Shape> shapes;
    /// The errors of the vibration and of the buckling, as far as the model asks for
    /// them.
    std::vector<ModeErrors> errors;
    /// Whether the estimate gave up. The modes are then incomplete.
    bool are_in_doubt = false;
  };

  /// A model's cases and modes on one mesh.
  struct Outcome
  {
    std::unique_ptr<Statics> statics;
    Modes modes;
  };

  /// Solves for the vibration and the buckling that the model asks for, and adds them and
  /// their estimated errors to the results in `statics`. Collective.
  Modes
  find_modes(Statics &statics, Log &log, OnDoubt on_doubt = OnDoubt::compare);
} // namespace nacre
