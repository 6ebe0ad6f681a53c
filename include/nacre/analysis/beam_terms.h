#pragma once

#include <nacre/system/solution.h>

// What the beams add to the series in the load factor that estimates large deflections.
// Their strain along the axis gains the term |u′|²/2. All ranks add the whole of these
// forces.
namespace nacre
{
  /// The forces of the second order or, given u₂, of the third order.
  void
  add_nonlinear_beam_forces(State &forces,
                            const Solution &linear,
                            const std::optional<State> &second);

  /// The negative of the geometric stiffness, times a displacement.
  void
  add_beam_softening(State &forces, const Solution &linear, const State &displacement);
} // namespace nacre
