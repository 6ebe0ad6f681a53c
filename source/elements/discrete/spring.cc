#include <nacre/elements/discrete/spring.h>

#include <algorithm>

namespace nacre
{
  std::vector<SpringAxis>
  spring_axes(const Spring &spring,
              const Vector &normal,
              const std::optional<Vector> &tangent)
  {
    std::vector<SpringAxis> axes;
    const auto add = [&](const SpringAxis &one) {
      if (one.stiffness > 0)
        axes.push_back(one);
    };
    const auto *single = std::get_if<double>(&spring.rotation_stiffness);
    add({false, normal, spring.normal_stiffness});
    if (single != nullptr && tangent)
      add({true, *tangent, *single});
    for (unsigned int d = 0; d < 3; ++d)
      {
        add({false, axis(d), spring.stiffness[d]});
        if (single == nullptr || !tangent)
          add({true,
               axis(d),
               single != nullptr ? *single
                                 : std::get<Vector3>(spring.rotation_stiffness)[d]});
      }
    return axes;
  }

  bool
  resists_rotation(const Spring &spring)
  {
    const std::vector<SpringAxis> axes = spring_axes(spring, {});
    return std::any_of(axes.begin(), axes.end(), std::mem_fn(&SpringAxis::is_rotation));
  }
} // namespace nacre
