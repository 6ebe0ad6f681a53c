#pragma once

#include <nacre/model/shell_mesh.h>

namespace nacre::cad
{
  /// Joins as many flat triangles as it can into quadrilaterals, two at a time, and moves
  /// no node. The groups of the mesh are its faces and curves. Gmsh's own recombination
  /// turns cells inside out in narrow faces.
  void
  pair_triangles(ShellMesh &mesh);
} // namespace nacre::cad
