#pragma once

#include <nacre/model/model.h>

#include <cmath>

namespace nacre
{
  /// The radius of the disc that is as stiff a joint as a beam's profile. For a profile
  /// without a shape, that of the disc with the same radius of gyration.
  inline double
  post_radius(const Profile &profile)
  {
    const std::vector<double> &size = profile.dimensions;
    if (profile.shape == Profile::Shape::general)
      return std::sqrt(2 * (size[1] + size[2]) / size[0]);
    if (profile.shape == Profile::Shape::circle || profile.shape == Profile::Shape::pipe)
      return size[0] / 2;
    // The logarithmic capacity of a rectangle, to within 15%.
    return 0.29 * (size[0] + size[1]);
  }
} // namespace nacre
