#pragma once

#include <nacre/linalg/direct/ordering.h>

#include <functional>

namespace nacre
{
  /// The symbolic analysis of a multifrontal factorization. Each node eliminates a few
  /// unknowns in a dense front, and passes the Schur complement on to its parent.
  ///
  /// An unknown's position is its place in the order of elimination.
  class AssemblyTree
  {
  public:
    struct Node
    {
      int
      height() const
      {
        return width + static_cast<int>(remaining.size());
      }

      /// The row of the front that holds this position.
      int
      row_of(int position) const;

      /// The node eliminates `width` positions, from `first` on.
      int first = 0;
      int width = 0;
      /// The positions of the other rows of the front, in ascending order.
      std::vector<int> remaining;
      /// For each of those, its row in the parent's front.
      std::vector<int> rows_in_parent;
      std::vector<int> children;
      /// The nodes from this one up to the node itself form its subtree.
      int first_descendant = 0;
      /// The number of the factor's entries in the subtree.
      std::size_t n_entries = 0;
    };

    explicit AssemblyTree(const BlockGraph &graph);

    /// Visits each node after its children, with separate branches on separate threads.
    void
    upward(const std::function<void(int node)> &visit) const;

    /// Visits each node before its children, likewise.
    void
    downward(const std::function<void(int node)> &visit) const;

    /// Children come before their parent. The last node is the root, and eliminates
    /// nothing.
    std::vector<Node> nodes;
    /// The matrix's row at each position, and the position of each row.
    std::vector<int> rows;
    std::vector<int> positions;

  private:
    void
    traverse(int node, bool is_upward, const std::function<void(int)> &visit) const;
  };
} // namespace nacre
