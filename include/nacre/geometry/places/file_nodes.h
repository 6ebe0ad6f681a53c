#pragma once

#include <nacre/geometry/places/locator.h>

namespace nacre
{
  /// Finds the nodes of a mesh file in their own cells. Unlike a search by position, this
  /// tells apart nodes that coincide.
  class FileNodes
  {
  public:
    explicit FileNodes(const Mesh &mesh);

    /// Returns nothing for a node that belongs to no cell, or that lies within a cell of
    /// an order above two. Collective.
    std::optional<Spot>
    find(unsigned int node) const;

    /// The point of a node's cells that is nearest to `point`, if it has cells.
    /// Collective.
    std::optional<Spot>
    find_beside(unsigned int node, const Point &point) const;

    /// The node that a deck calls `label`. Any other label is an input error.
    unsigned int
    index_of(const std::string &label, const Origin &named_by) const;

    /// Calls `visit` for each node in each cell of this rank.
    void
    for_each(
      const std::function<void(unsigned int node, const CellPoint &)> &visit) const;

  private:
    struct Entry
    {
      bool
      operator<(const Entry &other) const
      {
        return node < other.node;
      }

      unsigned int node;
      unsigned int root;
      UnitPoint unit;
    };

    /// In the order of the nodes. They are listed when they are first needed.
    const std::vector<Entry> &
    entries() const;

    std::vector<Entry>
    entries_of(unsigned int node) const;

    /// The spot that these entries all stand for, if there are any.
    std::optional<Spot>
    spot_of(const std::vector<Entry> &own) const;

    const Mesh &mesh;
    mutable std::vector<Entry> known_entries;
    mutable std::map<std::string, unsigned int> indices;
  };

  /// The cells of this rank that hold a point of a cell of the surface.
  std::vector<CellPoint>
  cells_holding(const Mesh &mesh, unsigned int root, const UnitPoint &unit);
} // namespace nacre
