#pragma once

#include <nacre/geometry/places/places.h>

namespace nacre
{
  /// Warns where cells touch but are not joined, unless a tie or a node of the model acts
  /// there. Collective.
  void
  warn_of_slits(const Model &model, const Mesh &mesh, const Places &places, Log &log);
} // namespace nacre
