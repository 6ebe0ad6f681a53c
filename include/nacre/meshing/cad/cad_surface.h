#pragma once

#include <nacre/input/meshes/gmsh_model.h>
#include <nacre/meshing/cell_shapes.h>
#include <nacre/model/model.h>

#include <memory>

namespace nacre
{
  /// The sewn faces of a STEP, IGES or BREP file.
  class CadSurface
  {
  public:
    CadSurface(const FileGeometry &geometry, const Origin &named_by);

    /// About the least number of cells that mesh() can make.
    double
    count_cells() const;

    /// Long, curved quadrilaterals as far as that works, and else triangles. Its groups
    /// are
    /// the faces, curves and points, by their numbers.
    ShellMesh
    mesh() const;

    /// The cells of that mesh, on the true faces and curves.
    std::shared_ptr<CellShapes>
    shapes(Topology topology) const;

  private:
    void
    sew();

    /// Meshes the faces anew with `generate`.
    ShellMesh
    mesh_with(const std::function<void()> &generate) const;

    std::shared_ptr<GmshModel> model;
    std::vector<std::string> warnings;
    double diameter = 0;
    double area = 0;
    double mesh_size = 0;
  };
} // namespace nacre
