#pragma once

#include <nacre/model/shell_mesh.h>
#include <nacre/model/vectors.h>

#include <algorithm>
#include <map>

namespace nacre::decks
{
  /// The lips of a slit lie closer together than this share of their distance from the
  /// node in which they meet.
  constexpr double widest_slit = 0.2;

  using namespace vectors;

  /// The nodes of an edge: its ends, the lower first, and then any that lies between.
  using Edge = std::vector<unsigned int>;

  /// The edge of a cell from its corner k to the next.
  Edge
  edge_of(const ShellMesh::Cell &cell, unsigned int k);

  /// The nodes of a cell, which may lack some of those within its edges.
  std::vector<unsigned int>
  nodes_of(const ShellMesh::Cell &cell);

  /// The mean of a cell's corners.
  Vector3
  centre_of(const ShellMesh &mesh, const ShellMesh::Cell &cell);

  /// The area of the facet through a cell's corners.
  double
  facet_area(const ShellMesh &mesh, const ShellMesh::Cell &cell);

  /// The unit normal of the facet through a cell's corners.
  Vector3
  facet_normal(const ShellMesh &mesh, const ShellMesh::Cell &cell);

  /// For each node of the mesh, the cells that use it, in ascending order.
  using CellsAtNodes = std::vector<std::vector<unsigned int>>;

  CellsAtNodes
  cells_at_nodes(const ShellMesh &mesh);

  /// The cells that have this edge, whose ends may come in either order.
  std::vector<unsigned int>
  cells_at_edge(const ShellMesh &mesh, const CellsAtNodes &cells_at, Edge edge);

  /// Returns each value once, in ascending order.
  template <typename Value>
  std::vector<Value>
  distinct(std::vector<Value> values)
  {
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  }

  /// The cells and edges that a set of nodes stands for, because it has all their nodes.
  ///
  /// Where two lines of nodes meet, a flat triangle may join them across the corner. That
  /// triangle, and its edge across, are not meant.
  struct Extent
  {
    Extent() = default;

    /// Visits all cells of the mesh, and asks `holds` whether a node is in the set.
    Extent(const ShellMesh &mesh, const std::function<bool(unsigned int node)> &holds);

    /// Visits only the cells at `nodes`, which must be in ascending order.
    Extent(const ShellMesh &mesh,
           const CellsAtNodes &cells_at,
           const std::vector<unsigned int> &nodes);

    bool
    has(const unsigned int cell) const
    {
      return std::binary_search(cells.begin(), cells.end(), cell);
    }

    /// The parts of the set `nodes`, in the form of ShellMesh::Group::members: the nodes
    /// on none of its edges, the edges of none of its cells, and its cells.
    std::array<std::vector<unsigned int>, 3>
    members(const ShellMesh &mesh, const std::vector<unsigned int> &nodes) const;

    /// The cells whose nodes are all in the set, in ascending order.
    std::vector<unsigned int> cells;
    /// The edges whose nodes are all in the set, each with the cells that meet there.
    std::map<Edge, std::vector<unsigned int>> edges;

  private:
    void
    find_among(const ShellMesh &mesh,
               const std::vector<unsigned int> &candidates,
               const std::function<bool(unsigned int node)> &holds);
  };

  /// The edges along which a row of nodes acts, with their cells: those that have all
  /// their nodes in the row, unless they lie within an area of such cells. `nodes` must
  /// be in ascending order.
  std::map<Edge, std::vector<unsigned int>>
  row_edges(const ShellMesh &mesh,
            const CellsAtNodes &cells_at,
            const std::vector<unsigned int> &nodes);
} // namespace nacre::decks
