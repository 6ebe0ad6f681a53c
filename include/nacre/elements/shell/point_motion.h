#pragma once

#include <nacre/elements/shell/reference_element.h>
#include <nacre/geometry/frame.h>
#include <nacre/linalg/dense.h>

namespace nacre
{
  /// The displacement and the rotation vector at a point of a cell, as linear functions
  /// of the cell's unknowns. Both are exact in a rigid motion.
  struct PointMotion
  {
    /// The rotation follows from the gradient of the displacement, and from any shear
    /// strain. About a face that the point lies on, it is that face's own.
    PointMotion(const ReferenceElement &reference,
                const std::vector<Vector> &nodes,
                const UnitPoint &unit);

    /// At `s` along a face, from the unknowns of that face alone.
    PointMotion(const ReferenceElement &reference,
                const std::vector<Vector> &nodes,
                unsigned int face,
                double s);

    Vector
    rotation_for(const std::vector<double> &values) const;

    Frame frame;
    /// For each unknown of the cell, what a unit value of it brings.
    std::vector<Vector> displacement;
    std::vector<Vector> rotation;
    /// The transverse shear strain. On a face alone, only its part along that face.
    std::vector<Vector> shear;

  private:
    /// Sets all but the rotation.
    PointMotion(const ReferenceElement &reference,
                const Grid &grid,
                const std::vector<Vector> &nodes);

    /// Adds `turn` times the derivative of the displacement along ξ_α to the rotation.
    void
    add_slope(const ReferenceElement &reference, unsigned int alpha, const Tensor &turn);

    /// Adds γ_α times `dual` to the shear strain, and turns the normal by it.
    void
    add_shear(const ReferenceElement &reference, unsigned int alpha, const Vector &dual);

    /// Adds `turn` times the stored rotation of the face.
    void
    add_edge_rotation(const ReferenceElement &reference,
                      unsigned int face,
                      const Vector &turn);

    Grid grid;
  };
} // namespace nacre
