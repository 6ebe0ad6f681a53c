#pragma once

#include <nacre/geometry/unit_square.h>

#include <algorithm>
#include <vector>

namespace nacre
{
  /// Which faces of a cell are only a part of a neighbour's edge. Such a face follows
  /// that edge, and has only its freedom.
  struct Hanging
  {
    bool
    hangs(const unsigned int face) const
    {
      return spans[face][1] - spans[face][0] > 1;
    }

    /// Whether the point lies on a face that hangs, and is no end of the whole edge.
    bool
    follows_at(const UnitPoint &unit) const
    {
      return std::any_of(unit_square::faces.begin(),
                         unit_square::faces.end(),
                         [&](const unsigned int face) {
                           const double s = unit[unit_square::along(face)];
                           return hangs(face) &&
                                  unit[unit_square::across(face)] == face % 2 &&
                                  s != spans[face][0] && s != spans[face][1];
                         });
    }

    /// Those of these points of the whole edge that lie on the face, in its own
    /// coordinate.
    std::vector<double>
    points_on(const unsigned int face, const std::vector<double> &points) const
    {
      const auto [first, last] = spans[face];
      std::vector<double> own;
      for (const double point : points)
        if (const double s = first + point * (last - first);
            std::abs(s - 0.5) < 0.5 + 1e-12)
          own.push_back(std::clamp(s, 0., 1.));
      return own;
    }

    /// For each face, the ends of the whole edge in the face's own coordinate.
    std::array<std::array<float, 2>, 4> spans = {{{0, 1}, {0, 1}, {0, 1}, {0, 1}}};
  };
} // namespace nacre
