#pragma once

#include <nacre/system/discretization.h>

namespace nacre
{
  /// The displacement and the rotation of one of the model's nodes.
  std::array<Vector, 2>
  node_motion(const Discretization &discretization,
              unsigned int node,
              const State &state);

  /// The position and the displacement of each node, and of some points of each beam.
  /// They are the same on all ranks.
  std::vector<std::pair<Vector, Vector>>
  structure_displacements(const Discretization &discretization, const State &state);
} // namespace nacre
