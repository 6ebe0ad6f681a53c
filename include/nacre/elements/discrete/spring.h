#pragma once

#include <nacre/geometry/tensors.h>
#include <nacre/model/model.h>

namespace nacre
{
  /// A spring that resists a displacement along one direction, or a rotation about it.
  struct SpringAxis
  {
    bool is_rotation;
    Vector direction;
    double stiffness;
  };

  /// Those that make up a spring at a point with this normal. `tangent` is that of the
  /// edge, if the spring acts on edges.
  std::vector<SpringAxis>
  spring_axes(const Spring &spring,
              const Vector &normal,
              const std::optional<Vector> &tangent = {});

  bool
  resists_rotation(const Spring &spring);
} // namespace nacre
