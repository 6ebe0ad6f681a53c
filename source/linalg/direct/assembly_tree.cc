#include <nacre/base/parallel_for.h>
#include <nacre/linalg/direct/assembly_tree.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace nacre
{
  namespace
  {
    /// A front in terms of blocks, which go by their places in the order of elimination.
    struct Supernode
    {
      /// The zeros that the front of `parent` would hold if it took this one in.
      double
      zeros_within(const Supernode &parent) const
      {
        return zeros + parent.zeros +
               width * (parent.width + parent.n_remaining - n_remaining);
      }

      /// A few zeros cost less than a further front.
      bool
      should_join(const Supernode &parent) const
      {
        const double both = width + parent.width;
        const double share = both <= 24 ? 0.3 : (both <= 64 ? 0.12 : 0.04);
        return zeros_within(parent) <= share * both * (both / 2 + parent.n_remaining);
      }

      std::vector<int> pivots;
      std::vector<int> remaining;
      std::vector<int> children;
      /// These count unknowns and entries, not blocks.
      double width = 0;
      double n_remaining = 0;
      double zeros = 0;
    };

    void
    take_in_children(Supernode &parent, std::vector<Supernode> &all)
    {
      std::vector<int> children = std::exchange(parent.children, {});
      std::sort(children.begin(), children.end(), [&](const int a, const int b) {
        return std::pair(all[a].n_remaining, a) > std::pair(all[b].n_remaining, b);
      });
      for (const int index : children)
        if (Supernode &child = all[index]; child.should_join(parent))
          {
            parent.zeros = child.zeros_within(parent);
            parent.width += child.width;
            for (const auto list : {&Supernode::pivots, &Supernode::children})
              {
                std::swap(parent.*list, child.*list);
                (parent.*list)
                  .insert(
                    (parent.*list).end(), (child.*list).begin(), (child.*list).end());
              }
            child = {};
          }
        else
          parent.children.push_back(index);
    }

    /// There is an entry for each block, and one more for the root. Those that are no
    /// longer in the tree are empty.
    std::vector<Supernode>
    find_supernodes(const BlockGraph &graph, const std::vector<int> &order)
    {
      std::vector<int> place_of(order.size());
      for (int place = 0; place < graph.size(); ++place)
        place_of[order[place]] = place;

      std::vector<Supernode> all(order.size() + 1);
      std::vector<int> last_seen(order.size(), -1);
      std::vector<int> remaining;
      for (int place = 0; place < graph.size(); ++place)
        {
          Supernode &node = all[place];
          int parent = graph.size();
          const auto add = [&](const int other) {
            if (other > place && std::exchange(last_seen[other], place) != place)
              {
                remaining.push_back(other);
                node.n_remaining += graph.n_rows(order[other]);
                parent = std::min(parent, other);
              }
          };
          remaining.clear();
          for (const int block : graph.neighbours[order[place]])
            add(place_of[block]);
          for (const int child : node.children)
            std::for_each(all[child].remaining.begin(), all[child].remaining.end(), add);
          node.remaining = remaining;
          node.pivots = {place};
          node.width = graph.n_rows(order[place]);
          take_in_children(node, all);
          all[parent].children.push_back(place);
        }
      return all;
    }

    /// The nodes of the tree, such that each subtree is contiguous and ends with its
    /// root.
    std::vector<int>
    postorder(const std::vector<Supernode> &all)
    {
      std::vector<int> result;
      for (std::vector<int> stack = {static_cast<int>(all.size()) - 1}; !stack.empty();)
        {
          const int node = stack.back();
          stack.pop_back();
          result.push_back(node);
          stack.insert(
            stack.end(), all[node].children.rbegin(), all[node].children.rend());
        }
      std::reverse(result.begin(), result.end());
      return result;
    }
  } // namespace

  int
  AssemblyTree::Node::row_of(const int position) const
  {
    return position < first + width
             ? position - first
             : width + static_cast<int>(
                         std::lower_bound(remaining.begin(), remaining.end(), position) -
                         remaining.begin());
  }

  AssemblyTree::AssemblyTree(const BlockGraph &graph)
    : positions(graph.starts.back())
  {
    const std::vector<int> order = elimination_order(graph);
    const std::vector<Supernode> supernodes = find_supernodes(graph, order);
    const std::vector<int> sequence = postorder(supernodes);

    std::vector<int> node_of(supernodes.size());
    for (const int index : sequence)
      {
        const int own = node_of[index] = static_cast<int>(nodes.size());
        Node &node = nodes.emplace_back();
        node.first = static_cast<int>(rows.size());
        for (const int place : supernodes[index].pivots)
          for (int i = 0; i < graph.n_rows(order[place]); ++i)
            {
              positions[graph.starts[order[place]] + i] = node.first + node.width++;
              rows.push_back(graph.starts[order[place]] + i);
            }
        node.first_descendant = own;
        node.n_entries = std::size_t(node.width) *
                         (node.width + std::size_t(supernodes[index].n_remaining));
        for (const int child : supernodes[index].children)
          {
            const Node &below = nodes[node.children.emplace_back(node_of[child])];
            node.first_descendant =
              std::min(node.first_descendant, below.first_descendant);
            node.n_entries += below.n_entries;
          }
      }

    upward([&](const int index) {
      Node &node = nodes[index];
      std::vector<std::pair<int, int>> blocks;
      for (const int place : supernodes[sequence[index]].remaining)
        blocks.emplace_back(positions[graph.starts[order[place]]],
                            graph.n_rows(order[place]));
      std::sort(blocks.begin(), blocks.end());
      node.remaining.reserve(std::size_t(supernodes[sequence[index]].n_remaining));
      for (const auto &[first, n] : blocks)
        for (int i = 0; i < n; ++i)
          node.remaining.push_back(first + i);

      for (const int child : node.children)
        {
          const std::vector<int> &passed = nodes[child].remaining;
          std::vector<int> &own = nodes[child].rows_in_parent;
          own.resize(passed.size());
          for (std::size_t i = 0; i < own.size(); ++i)
            own[i] = i > 0 && passed[i] == passed[i - 1] + 1 ? own[i - 1] + 1
                                                             : node.row_of(passed[i]);
        }
    });
  }

  void
  AssemblyTree::upward(const std::function<void(int)> &visit) const
  {
    traverse(static_cast<int>(nodes.size()) - 1, true, visit);
  }

  void
  AssemblyTree::downward(const std::function<void(int)> &visit) const
  {
    traverse(static_cast<int>(nodes.size()) - 1, false, visit);
  }

  void
  AssemblyTree::traverse(const int index,
                         const bool is_upward,
                         const std::function<void(int)> &visit) const
  {
    // A small subtree is not worth dividing.
    const Node &node = nodes[index];
    if (node.n_entries <= std::max<std::size_t>(100000, nodes.back().n_entries / 256))
      {
        for (int i = 0; i <= index - node.first_descendant; ++i)
          visit(is_upward ? node.first_descendant + i : index - i);
        return;
      }
    if (!is_upward)
      visit(index);
    parallel_for(node.children.size(), 1, [&](const std::size_t i) {
      traverse(node.children[i], is_upward, visit);
    });
    if (is_upward)
      visit(index);
  }
} // namespace nacre
