#pragma once

#include <nacre/meshing/cell_shapes.h>

// Whether a cell that nacre has made on a CAD face is fit for the element.
namespace nacre::cad
{
  /// Whether the cell's normal stays within 35 degrees of that at its centre.
  bool
  is_gentle(const CellShapes &shapes, unsigned int cell);

  /// Whether the polynomials that stand for the cell fold over at some degree.
  bool
  may_fold_over(const CellShapes &shapes, unsigned int cell);
} // namespace nacre::cad
