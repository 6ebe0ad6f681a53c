#pragma once

#include <nacre/geometry/surface.h>
#include <nacre/meshing/sheets.h>

#include <memory>

namespace nacre
{
  /// The surface of these cells, with their groups as places. Each triangle is split at
  /// its centre and the middles of its edges into three quadrilaterals, which hang on the
  /// whole edges of any quadrilateral beside it. `fold_angle` tells which edges are
  /// folds.
  Surface
  quadrangulate(const std::shared_ptr<const CellShapes> &shapes,
                const std::vector<bool> &turned,
                const std::vector<Continuation> &continuations,
                double fold_angle);

  /// The cells of that surface.
  std::size_t
  count_quadrilaterals(const ShellMesh &mesh);
} // namespace nacre
