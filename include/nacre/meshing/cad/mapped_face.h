#pragma once

#include <nacre/meshing/cad/spacing.h>

#include <map>
#include <optional>

namespace nacre::cad
{
  /// A face with four corners, as the image of the unit square. The map is the Coons
  /// patch of the four sides in the face's own parameters.
  class MappedFace
  {
  public:
    /// There is none unless the face has four corners, and the map is nowhere badly
    /// skewed. The curves must outlive the result.
    static std::optional<MappedFace>
    find(int face, const std::map<int, Curve> &curves);

    /// A curve as a part of one of the four sides.
    struct Border
    {
      const Curve *curve;
      /// Which side of a seam it is.
      int seam_side;
      /// Where the curve starts and ends, as shares of the side's length.
      double start = 0;
      double end = 1;
    };

    /// The lines of a grid, by where they meet each side. Opposite sides have equally
    /// many.
    using Lines = std::array<std::vector<double>, 4>;

    /// What the face's curvature and the greatest `size` of a cell ask of the nodes along
    /// ξ and along η.
    std::array<Spacing, 2>
    spacings(double size) const;

    /// The face's parameters on a grid, with ξ running fastest.
    std::vector<Uv>
    parameters(const Lines &lines) const;

    /// Whether all cells of this grid have fair angles.
    bool
    is_fair(const Lines &lines) const;

    int face;
    /// In the order of unit_square's faces, and each in the order of its coordinate. The
    /// map keeps the face's normal.
    std::array<std::vector<Border>, 4> sides;

  private:
    std::vector<Uv>
    along(unsigned int side, const std::vector<double> &shares) const;
  };
} // namespace nacre::cad
