#pragma once

#include <nacre/input/meshes/gmsh_model.h>
#include <nacre/meshing/cell_shapes.h>

#include <memory>

namespace nacre
{
  /// Cells that are projected on the faces and curves that they were meshed from. Unlike
  /// a face's own parameters, a projection is smooth across seams and poles.
  class CadShapes : public PolynomialShapes
  {
  public:
    CadShapes(Topology topology, std::shared_ptr<const GmshModel> model);

  private:
    /// A curve or a face, near one edge or cell.
    struct Carrier
    {
      int dimension = 0;
      int tag = 0;
      /// Its parameters there.
      std::vector<double> start;
    };

    Vector
    edge_offset(unsigned int edge, double s) const override;
    Point
    from_blend(unsigned int cell,
               const CornerWeights &weights,
               std::optional<unsigned int> edge,
               const Point &blended) const override;
    /// Sets the carriers of the cells of one face.
    void
    locate_cells(int face, const std::vector<unsigned int> &cells);

    Point
    project(const Carrier &carrier, const Point &x) const;

    std::shared_ptr<const GmshModel> model;
    std::vector<Carrier> face_of_cell;
    /// Of dimension 0 within a face.
    std::vector<Carrier> curve_of_edge;
    /// CAD lets a curve miss its end points a little.
    std::vector<std::array<Vector, 2>> gaps;
  };
} // namespace nacre
