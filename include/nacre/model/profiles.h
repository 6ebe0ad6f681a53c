#pragma once

#include <nacre/model/model.h>

namespace nacre
{
  /// How a user writes a profile of one shape.
  struct ProfileSyntax
  {
    std::string name;
    /// The names of the dimensions, for a message.
    std::string dimensions;
    /// The numbers of dimensions that it may have.
    std::vector<std::size_t> counts;
  };

  /// In the order of Profile::Shape.
  inline const std::vector<ProfileSyntax> &
  profile_syntax()
  {
    static const std::vector<ProfileSyntax> shapes = {
      {"rectangle", "W, H", {2}},
      {"circle", "D", {1}},
      {"pipe", "D, T", {2}},
      {"box", "W, H, T; or W, H, T of the webs, T of the flanges", {3, 4}},
      {"I", "W, H, T; or W, H, T of the web, T of the flanges", {3, 4}},
      {"T", "W, H, T; or W, H, T of the web, T of the flange", {3, 4}},
      {"L", "W, H, T; or W, H, T of the web, T of the flange", {3, 4}},
      {"channel", "W, H, T; or W, H, T of the web, T of the flanges", {3, 4}},
      {"general",
       "A, Iy, Iz, J; then optionally Iyz, both shear areas, and y and z of the shear "
       "centre",
       {4, 5, 7, 9}},
      {"rod", "A", {1}}};
    return shapes;
  }
} // namespace nacre
