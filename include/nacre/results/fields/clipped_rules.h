#pragma once

#include <functional>
#include <vector>

// Quadrature on the part of an interval or of a square where a smooth function is
// negative. Each rule has its points at the Gauss points of the whole, and integrates
// their interpolant.
namespace nacre
{
  /// The weights of the n Gauss points of [0, 1].
  std::vector<double>
  clipped_weights(unsigned int n, const std::function<double(double)> &level);

  /// The weights of the n × n Gauss points of the unit square, with ξ running fastest.
  std::vector<double>
  clipped_weights(unsigned int n, const std::function<double(double, double)> &level);
} // namespace nacre
