#pragma once

#include <nacre/system/structure/builder.h>

namespace nacre
{
  /// Names a vertex of the mesh alike from all of its cells.
  using VertexKey = std::tuple<std::size_t, double, double>;

  /// Of the start or the end of the cell's face.
  VertexKey
  vertex_key(const Mesh &mesh, const SharedCell &edge, unsigned int end);

  /// Edges that follow one another.
  struct EdgeChain
  {
    struct Link
    {
      const SharedCell *edge;
      /// Whether the chain runs against the edge's own coordinate.
      bool is_reversed;
    };

    std::vector<Link> links;
    bool is_closed = false;
  };

  /// Sorts edges into chains, each of which goes straight on where it meets others. On
  /// the boundary a chain runs anticlockwise about the normal. Elsewhere it runs up the
  /// axis that it mostly follows or, if it is closed, anticlockwise about the axis that
  /// it mostly circles. With `along`, an open chain runs that way wherever it lies.
  std::vector<EdgeChain>
  find_chains(const Builder &builder,
              const std::vector<SharedCell> &edges,
              const std::optional<Vector3> &along);
} // namespace nacre
