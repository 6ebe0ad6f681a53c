#pragma once

#include <nacre/meshing/cad/division.h>

namespace nacre
{
  /// Meshes the faces of Gmsh's current model. A face with four corners gets rows of
  /// long, curved quadrilaterals that follow its curvature in each direction. Gmsh fills
  /// the other faces, mostly with quadrilaterals.
  void
  mesh_with_maps(const cad::Sizes &sizes);

  /// Meshes them with Gmsh's triangles alone, which succeeds on more faces.
  void
  mesh_with_triangles(const cad::Sizes &sizes);

} // namespace nacre
