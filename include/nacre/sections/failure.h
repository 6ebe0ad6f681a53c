#pragma once

#include <nacre/sections/section_law.h>

namespace nacre
{
  /// How near a ply is to failing, by the criteria of maximum stress, of Tsai and Wu, and
  /// of Hashin.
  struct PlyFailure
  {
    /// Of the worse of the ply's two faces. `strengths` are Xt, Xc, Yt, Yc and S.
    PlyFailure(const std::array<double, 5> &strengths, const PlyStresses &stresses);

    /// The ply fails where an index reaches 1.
    Vector3 indices = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    /// The factors on the stresses at which it does. An unstressed ply has 1e30.
    Vector3 reserves = {1e30, 1e30, 1e30};
  };

  /// Whether any ply of the model has strengths.
  bool
  has_strengths(const Model &model);
} // namespace nacre
