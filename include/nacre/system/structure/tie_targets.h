#pragma once

#include <nacre/system/structure/builder.h>

namespace nacre
{
  /// The cells of one side of a tie, with a search for their nearest point.
  class TieTargets
  {
  public:
    struct Foot
    {
      const SharedCell *cell;
      UnitPoint unit;
      /// The vertex that the cell shares with the follower, if they are the lips of a
      /// slit.
      std::optional<Point> shared_vertex = {};
    };

    /// A foot lies on an edge of its cell within this share of the cell.
    static constexpr double on_edge = 1e-3;

    TieTargets(const Builder &builder, std::vector<SharedCell> cells, double gap);

    /// The nearest point within the gap. `follower` holds `point`, and is never tied to
    /// the cells that it is joined to already, unless they lie across a slit.
    std::optional<Foot>
    find(const Vector &point, const SharedCell &follower) const;

    const std::vector<SharedCell> cells;

  private:
    struct Tree;

    const Builder &builder;
    const double gap;
    std::shared_ptr<const Tree> tree;
  };
} // namespace nacre
