#include <nacre/geometry/grid.h>
#include <nacre/meshing/cad/cad_lines.h>

#include <gmsh.h>

#include <set>

namespace nacre::cad
{
  namespace
  {
    template <int dimension>
    std::vector<dealii::Point<dimension>>
    to_points(const std::vector<double> &coordinates, const std::size_t n)
    {
      std::vector<dealii::Point<dimension>> points(n);
      for (std::size_t i = 0; i < std::min(coordinates.size(), n * dimension); ++i)
        points[i / dimension][i % dimension] = coordinates[i];
      return points;
    }

    std::vector<double>
    to_coordinates(const std::vector<Uv> &points)
    {
      std::vector<double> coordinates;
      for (const Uv &point : points)
        coordinates.insert(coordinates.end(), {point[0], point[1]});
      return coordinates;
    }

    std::vector<Point>
    values_at(const int dimension, const int tag, const std::vector<double> &parameters)
    {
      std::vector<double> values;
      gmsh::model::getValue(dimension, tag, parameters, values);
      return to_points<3>(values, parameters.size() / dimension);
    }
  } // namespace

  Curve::Curve(const int tag)
    : tag(tag)
  {
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(1, tag, low, high);
    range = {low.at(0), high.at(0)};
    std::vector<double> even;
    for (unsigned int i = 0; i <= 4 * n_pieces; ++i)
      even.push_back(range[0] + (range[1] - range[0]) * i / (4 * n_pieces));
    const std::vector<Point> x = values_at(1, tag, even);
    for (std::size_t i = 0; i < x.size(); ++i)
      lengths.push_back(length += i > 0 ? x[i].distance(x[i - 1]) : 0);
  }

  std::vector<double>
  Curve::parameters(const std::vector<double> &shares) const
  {
    std::vector<double> result;
    for (const double share : shares)
      {
        const auto end =
          std::lower_bound(lengths.begin() + 1, lengths.end() - 1, share * length);
        const double rest =
          *end > end[-1] ? (*end - share * length) / (*end - end[-1]) : 0;
        result.push_back(range[0] +
                         (range[1] - range[0]) *
                           (static_cast<double>(end - lengths.begin()) - rest) /
                           (4 * n_pieces));
      }
    return result;
  }

  std::vector<Point>
  Curve::positions(const std::vector<double> &shares) const
  {
    return values_at(1, tag, parameters(shares));
  }

  std::vector<Uv>
  Curve::on_face(const int face, const int side, const std::vector<double> &shares) const
  {
    std::vector<double> coordinates;
    gmsh::model::reparametrizeOnSurface(
      1, tag, parameters(shares), face, coordinates, side);
    return to_points<2>(coordinates, shares.size());
  }

  bool
  Curve::strays_on(const int face) const
  {
    const std::vector<double> shares = even_points(9);
    const std::vector<Point> own = positions(shares);
    const std::vector<Point> others = cad::positions(face, on_face(face, 1, shares));
    return !std::equal(
      own.begin(), own.end(), others.begin(), [&](const Point &a, const Point &b) {
        return a.distance(b) < 5e-3 * length;
      });
  }

  std::vector<Point>
  positions(const int face, const std::vector<Uv> &parameters)
  {
    return values_at(2, face, to_coordinates(parameters));
  }

  std::vector<Vector>
  normals(const int face, const std::vector<Uv> &parameters)
  {
    std::vector<double> values;
    gmsh::model::getNormal(face, to_coordinates(parameters), values);
    const std::vector<Point> points = to_points<3>(values, parameters.size());
    return {points.begin(), points.end()};
  }

  std::vector<double>
  curvatures(const int face, const std::vector<Uv> &parameters)
  {
    std::vector<double> values;
    gmsh::model::getCurvature(2, face, to_coordinates(parameters), values);
    values.resize(parameters.size());
    return values;
  }

  std::vector<int>
  tags_of(const int dimension)
  {
    gmsh::vectorpair found;
    gmsh::model::getEntities(found, dimension);
    std::vector<int> tags;
    for (const auto &entity : found)
      tags.push_back(entity.second);
    return tags;
  }

  std::vector<int>
  curves_of(const int face)
  {
    std::vector<int> volumes;
    std::vector<int> curves;
    gmsh::model::getAdjacencies(2, face, volumes, curves);
    const std::set<int> distinct(curves.begin(), curves.end());
    return {distinct.begin(), distinct.end()};
  }
} // namespace nacre::cad
