#pragma once

#include <nacre/geometry/surface.h>

namespace nacre
{
  /// The surface of a Map, some of whose four edges are single points. Each cell at such
  /// a pole is a triangle, and is split into three quadrilaterals. The pole becomes a
  /// point with the name of its edge. `is_closed` tells whether the map goes all round
  /// the poles.
  Surface
  close_poles(const Surface &grid,
              const std::array<bool, 4> &is_pole,
              bool is_closed,
              const Origin &origin);
} // namespace nacre
