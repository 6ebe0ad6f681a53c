#pragma once

#include <nacre/system/structure/builder.h>

namespace nacre
{
  /// The cells that a tie may follow, with a search for their nearest point.
  class TieTargets
  {
  public:
    struct Foot
    {
      const SharedCell *cell;
      UnitPoint unit;
    };

    TieTargets(const Builder &builder, std::vector<SharedCell> cells, double gap);

    /// The nearest point within the gap. `follower` holds `point`, and is never tied to
    /// the cells that it is joined to already.
    std::optional<Foot>
    find(const Vector &point, const SharedCell &follower) const;

  private:
    struct Tree;

    const Builder &builder;
    const std::vector<SharedCell> cells;
    const double gap;
    std::shared_ptr<const Tree> tree;
  };
} // namespace nacre
