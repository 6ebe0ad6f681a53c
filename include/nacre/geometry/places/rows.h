#pragma once

#include <nacre/geometry/places/carriers.h>

namespace nacre
{
  /// A part of a row of nodes that has no corner, and whose edges have one order.
  struct RowLine
  {
    /// The place in `nodes` of one of the file's nodes.
    std::map<unsigned int, unsigned int> place_of;
    /// The model's nodes, in their order along the line.
    std::vector<unsigned int> nodes;
    /// The faces of the surface that make up the line.
    std::vector<Carrier> faces;
    bool is_closed = false;
    bool is_quadratic = false;
  };

  /// The lines of all rows of a model. `joined` has, for a node of the mesh file, the
  /// model's node that is joined to the shell there.
  std::vector<RowLine>
  find_row_lines(const Model &model,
                 const Surface &surface,
                 const std::map<unsigned int, unsigned int> &joined);
} // namespace nacre
