#pragma once

#include <nacre/system/structure/like_springs.h>

// Like springs at all nodes of an edge or a cell stand for a stiffness per length or per
// area. Its strain is that of the springs, interpolated, with what the shell does between
// their nodes. For springs to the ground, the nodes then drop out. doc/method.md has the
// formula.
namespace nacre
{
  struct Bed
  {
    /// A point of the edge or the cell.
    struct Sample
    {
      /// In the measure of the group.
      Form strain;
      /// For each spring, the length or the area of the point that belongs to it.
      std::vector<double> shares;
    };

    FirmSprings::Group springs;
    std::vector<Sample> samples = {};
    /// On the rim of a bed, for each sample: how many times their own shares the springs
    /// take over from held nodes that have none.
    std::vector<double> surplus = {};
  };

  /// Both are collective.
  std::vector<Bed>
  beds_on_cells(Builder &builder, const FirmSprings &springs);

  std::vector<Bed>
  beds_on_edges(const Builder &builder,
                const RowEdges &edges,
                const FirmSprings &springs);

  /// For each spring, its share of a slit that ends beside it. The node in which the lips
  /// meet has no spring, so that share stays at the spring's own nodes.
  std::vector<double>
  shares_of_slits(const RowEdges &edges, const FirmSprings &springs);
} // namespace nacre
