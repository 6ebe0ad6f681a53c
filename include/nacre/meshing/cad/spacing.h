#pragma once

#include <nacre/meshing/cad/cad_lines.h>

namespace nacre::cad
{
  /// Places the nodes on lines that must all be divided alike. Positions and sizes are
  /// shares of a line's length, and samples are given at the ends of its pieces.
  class Spacing
  {
  public:
    /// No cell may be longer than `size` along a line through these points, nor may that
    /// line turn by too much within a cell.
    void
    follow(const std::vector<Point> &points, double size);

    /// Nor may these unit vectors turn by too much.
    void
    limit_turn(const std::vector<Vector> &directions);

    /// No cell at this sample may be longer than that share.
    void
    limit(unsigned int sample, double share);

    /// Takes on the limits of a longer line, on which this one runs from `start` to
    /// `end`.
    void
    include_part(const Spacing &whole, double start, double end);

    /// Takes on the limits of a shorter line, which runs from `start` to `end` on this
    /// one.
    void
    include_as_part(const Spacing &part, double start, double end);

    /// The number of cells that meets the limits, before it is rounded up. Neighbouring
    /// cells then differ by at most a factor of about two.
    double
    n_cells() const;

    /// The nodes of this many cells, from 0 to 1.
    std::vector<double>
    nodes(unsigned int n_cells) const;

  private:
    /// The number of cells up to each point of a fine, even grid.
    std::vector<double>
    counts() const;

    /// The greatest size of a cell at each sample.
    std::vector<double> sizes = std::vector<double>(n_pieces + 1, 1.);
    bool is_curved = false;
  };
} // namespace nacre::cad
