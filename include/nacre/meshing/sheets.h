#pragma once

#include <nacre/base/log.h>
#include <nacre/meshing/cell_shapes.h>

namespace nacre
{
  /// Two cells of which one goes on where the other ends. At a junction, these are the
  /// two that are most nearly in line.
  struct Continuation
  {
    Side a;
    Side b;
    /// In radians; 0 where the surface has no kink.
    double angle;
  };

  /// Refuses cells that lie on top of each other.
  std::vector<Continuation>
  find_continuations(const CellShapes &shapes);

  /// Which cells to turn over, so that each smooth sheet has the normal of most of its
  /// cells. A cell of a sided group keeps its own normal.
  std::vector<bool>
  orient_sheets(const Topology &topology,
                const std::vector<Continuation> &continuations,
                double fold_angle,
                Log &log);
} // namespace nacre
