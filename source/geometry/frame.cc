#include <nacre/geometry/frame.h>

namespace nacre
{
  Frame::Frame(const Vector &position,
               const std::array<Vector, 2> &tangent,
               const std::array<Vector, 3> &second)
    : position(position)
    , tangent(tangent)
    , normal(cross(tangent[0], tangent[1]))
    , area_element(normal.norm())
    , second(second)
  {
    const double inverse = 1 / area_element;
    normal *= inverse;
    dual = {inverse * cross(tangent[1], normal), inverse * cross(normal, tangent[0])};
  }

  Tensor
  Frame::projector() const
  {
    return outer_product(tangent[0], dual[0]) + outer_product(tangent[1], dual[1]);
  }

  std::array<Vector, 2>
  Frame::axes() const
  {
    const Vector first = normalized(tangent[0]);
    return {first, cross(normal, first)};
  }

  Tensor
  Frame::weingarten() const
  {
    const std::array b = {-normal * second[0], -normal * second[1], -normal * second[2]};
    return outer_product(dual[0], b[0] * dual[0] + b[1] * dual[1]) +
           outer_product(dual[1], b[1] * dual[0] + b[2] * dual[1]);
  }

  std::vector<Frame>
  frames(const Grid &grid, const std::vector<Vector> &nodes)
  {
    const Derivatives x(grid, nodes, 2);
    std::vector<Frame> result;
    result.reserve(grid.n_points());
    for (const double eta : grid.eta.points)
      for (const double xi : grid.xi.points)
        {
          const std::size_t k = result.size();
          result
            .emplace_back(x(k),
                          std::array{x(k, 0), x(k, 1)},
                          std::array{x(k, 0, 0), x(k, 0, 1), x(k, 1, 1)})
            .unit = {xi, eta};
        }
    return result;
  }

  bool
  folds_over(const std::vector<Frame> &frames, const unsigned int n)
  {
    for (unsigned int k = 0; k < frames.size(); ++k)
      {
        const Frame &here = frames[k];
        const double size = here.tangent[0].norm_square() + here.tangent[1].norm_square();
        if (!(here.area_element > 1e-10 * size) ||
            (k % n > 0 && here.normal * frames[k - 1].normal < -0.5) ||
            (k >= n && here.normal * frames[k - n].normal < -0.5))
          return true;
      }
    return false;
  }
} // namespace nacre
