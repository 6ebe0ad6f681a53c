#include <nacre/geometry/frame.h>
#include <nacre/meshing/cad/fitness.h>

namespace nacre::cad
{
  bool
  is_gentle(const CellShapes &shapes, const unsigned int cell)
  {
    const unsigned int n = shapes.topology.n_corners(cell);
    const auto normal = [&](const double xi, const double eta) {
      const auto at = [&](const double a, const double b) {
        return shapes.position(cell, at_coordinates(n, xi + a, eta + b));
      };
      const Point x = at(0, 0);
      return normalized(cross(at(1e-3, 0) - x, at(0, 1e-3) - x));
    };
    const Vector centre = n == 3 ? normal(0.33, 0.33) : normal(0.5, 0.5);
    const auto is_near = [&](const double xi, const double eta) {
      return normal(xi, eta) * centre > std::cos(35 * M_PI / 180);
    };
    return is_near(0.1, 0.1) && is_near(0.85, 0.1) && is_near(0.1, 0.85) &&
           (n == 3 || is_near(0.85, 0.85));
  }

  bool
  may_fold_over(const CellShapes &shapes, const unsigned int cell)
  {
    const unsigned int n = shapes.topology.n_corners(cell);
    // A triangle is split into a piece at each corner.
    const auto weights_at =
      [&](const unsigned int piece, const double xi, const double eta) {
        if (n == 4)
          return at_coordinates(4, xi, eta);
        CornerWeights weights = {};
        weights[(piece + 1) % 3] = xi * (3 - eta) / 6;
        weights[(piece + 2) % 3] = eta * (3 - xi) / 6;
        weights[piece] = 1 - weights[0] - weights[1] - weights[2];
        return weights;
      };
    for (unsigned int n_points = 3; n_points <= 7; ++n_points)
      for (unsigned int piece = 0; piece < (n == 3 ? 3 : 1); ++piece)
        {
          const std::vector<double> points = lobatto_points(n_points);
          std::vector<Vector> nodes;
          for (const double eta : points)
            for (const double xi : points)
              nodes.push_back(shapes.position(cell, weights_at(piece, xi, eta)));
          if (folds_over(frames(square_grid(points, gauss_points(n_points)), nodes),
                         n_points))
            return true;
        }
    return false;
  }
} // namespace nacre::cad
