#include <nacre/meshing/cad/cad_shapes.h>

#include <gmsh.h>

namespace nacre
{
  namespace
  {
    /// Slow, and good to about eight digits, but it needs no start.
    Point
    search(const int dimension,
           const int tag,
           const Point &x,
           std::vector<double> &parameters)
    {
      std::vector<double> found;
      // getClosestPoint() leaves the parameters unset in Gmsh 4.8.
      gmsh::model::getParametrization(dimension, tag, {x[0], x[1], x[2]}, parameters);
      gmsh::model::getValue(dimension, tag, parameters, found);
      return found.size() == 3 ? Point(found[0], found[1], found[2]) : x;
    }

    /// Returns the nearest point if Gauss–Newton converges from these parameters, and
    /// leaves them at that point.
    std::optional<Point>
    descend(const int dimension,
            const int tag,
            const Point &x,
            std::vector<double> &parameters)
    {
      std::vector<double> value;
      std::vector<double> slopes;
      for (unsigned int step = 0; step < 40 && !parameters.empty(); ++step)
        {
          gmsh::model::getValue(dimension, tag, parameters, value);
          gmsh::model::getDerivative(dimension, tag, parameters, slopes);
          const Point here(value[0], value[1], value[2]);
          const Point a(slopes[0], slopes[1], slopes[2]);
          const Point b =
            dimension == 2 ? Point(slopes[3], slopes[4], slopes[5]) : Point();
          const Vector n = cross(a, b);
          const double du = dimension == 2 ? cross(b, n) * (x - here) / n.norm_square()
                                           : a * (x - here) / a.norm_square();
          const double dv =
            dimension == 2 ? cross(n, a) * (x - here) / n.norm_square() : 0;
          const Vector move = du * a + dv * b;
          if (!std::isfinite(move.norm()))
            break;
          // What is left after this step is far smaller again.
          if (move.norm() <= 1e-10 * x.distance(here) + 1e-14 * (x.norm() + a.norm()))
            return here + move;
          parameters.front() += du;
          parameters.back() += dv;
        }
      return std::nullopt;
    }
  } // namespace

  CadShapes::CadShapes(Topology given, std::shared_ptr<const GmshModel> cad_model)
    : PolynomialShapes(std::move(given))
    , model(std::move(cad_model))
    , face_of_cell(topology.n_cells())
    , curve_of_edge(topology.edges.size())
    , gaps(topology.edges.size())
  {
    const auto near = [&](const ShellMesh::Group &group, const Point &x) {
      Carrier carrier{static_cast<int>(group.dimension), std::stoi(group.number), {}};
      model->use([&] { search(carrier.dimension, carrier.tag, x, carrier.start); });
      return carrier;
    };
    for (const ShellMesh::Group &group : topology.mesh.groups)
      if (group.dimension == 2)
        model->use([&] { locate_cells(std::stoi(group.number), group.members); });
      else if (group.dimension == 1)
        for (std::size_t i = 0; i < group.members.size(); i += 2)
          if (const std::optional<unsigned int> edge =
                topology.find_edge(group.members[i], group.members[i + 1]))
            {
              const Point a = topology.node(topology.edges[*edge].ends[0]);
              const Point b = topology.node(topology.edges[*edge].ends[1]);
              curve_of_edge[*edge] = near(group, (a + b) / 2);
              gaps[*edge] = {project(curve_of_edge[*edge], a) - a,
                             project(curve_of_edge[*edge], b) - b};
            }
  }

  // A search takes a millisecond on a spline, so each cell starts from its neighbour.
  void
  CadShapes::locate_cells(const int face, const std::vector<unsigned int> &cells)
  {
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(2, face, low, high);
    const auto locate = [&](const unsigned int cell, std::vector<double> uv) {
      const auto corner = [&](const unsigned int k) {
        return topology.node(topology.corner(cell, k));
      };
      Point centre;
      for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
        centre += corner(k) / topology.n_corners(cell);
      if (const std::optional<Point> found = descend(2, face, centre, uv);
          !found || found->distance(centre) > 0.1 * corner(0).distance(corner(2)) ||
          uv[0] <= low[0] || uv[0] >= high[0] || uv[1] <= low[1] || uv[1] >= high[1])
        search(2, face, centre, uv);
      face_of_cell[cell].start = std::move(uv);
    };

    for (const unsigned int cell : cells)
      face_of_cell[cell].tag = face;
    for (const unsigned int first : cells)
      for (std::vector<std::pair<unsigned int, unsigned int>> open = {{first, first}};
           !open.empty();)
        {
          const auto [cell, neighbour] = open.back();
          open.pop_back();
          if (face_of_cell[cell].tag != face ||
              std::exchange(face_of_cell[cell].dimension, 2) == 2)
            continue;
          locate(cell, face_of_cell[neighbour].start);
          for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
            for (const Side &side : topology.edges[topology.edge_of({cell, k})].sides)
              open.emplace_back(side.cell, cell);
        }
  }

  Point
  CadShapes::project(const Carrier &carrier, const Point &x) const
  {
    std::optional<Point> result;
    model->use([&] {
      std::vector<double> parameters = carrier.start;
      result = descend(carrier.dimension, carrier.tag, x, parameters);
      if (result)
        return;
      const Point rough = search(carrier.dimension, carrier.tag, x, parameters);
      result = descend(carrier.dimension, carrier.tag, x, parameters).value_or(rough);
    });
    return *result;
  }

  Vector
  CadShapes::edge_offset(const unsigned int edge, const double s) const
  {
    if (curve_of_edge[edge].dimension == 0)
      return PolynomialShapes::edge_offset(edge, s);
    const Point on_chord = (1 - s) * topology.node(topology.edges[edge].ends[0]) +
                           s * topology.node(topology.edges[edge].ends[1]);
    return project(curve_of_edge[edge], on_chord) - on_chord - (1 - s) * gaps[edge][0] -
           s * gaps[edge][1];
  }

  Point
  CadShapes::from_blend(const unsigned int cell,
                        const CornerWeights & /*weights*/,
                        const std::optional<unsigned int> edge,
                        const Point &blended) const
  {
    return edge && curve_of_edge[*edge].dimension == 1
             ? blended
             : project(face_of_cell[cell], blended);
  }
} // namespace nacre
