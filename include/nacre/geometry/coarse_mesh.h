#pragma once

#include <nacre/geometry/surface.h>

namespace nacre
{
  /// A surface's cells as deal.II and p4est can take them: cut apart wherever an edge has
  /// more than two cells, a hanging vertex or two cells whose normals disagree, and
  /// wherever cells share only a vertex.
  struct CoarseMesh
  {
    /// Also turns the surface's cells, without flipping any, until neighbours run their
    /// common edge the same way.
    explicit CoarseMesh(Surface &surface);

    /// For each vertex here, that of the surface.
    std::vector<unsigned int> originals;
    std::vector<std::array<unsigned int, 4>> cells;

    /// For each face of each cell: the number of the surface's whole edge.
    std::vector<std::array<unsigned int, 4>> edges;
    /// For each of those edges: whether it was cut.
    std::vector<bool> is_seam;
    /// For each of those edges: whether it is a fold or a junction.
    std::vector<bool> is_fold;
    /// For each vertex of the surface: whether it is several here.
    std::vector<bool> is_cut;

    /// For each cell: its body, which is all that it reaches across edges, cut or not.
    std::vector<unsigned int> bodies;
    unsigned int n_bodies = 0;

    /// For each face of each cell: whether no other cell has it.
    std::vector<std::array<bool, 4>> at_boundary;
  };
} // namespace nacre
