#include <nacre/meshing/cell_shapes.h>
#include <nacre/meshing/straight_corners.h>

#include <map>

namespace nacre
{
  namespace
  {
    /// Whether the sides at this corner of a quadrilateral turn by less than 20 degrees.
    bool
    is_straight_corner(const ShellMesh &mesh,
                       const ShellMesh::Cell &cell,
                       const unsigned int k)
    {
      const auto toward = [&](const unsigned int on_side, const unsigned int far_corner) {
        const bool is_curved =
          cell.order > 1 && cell.nodes[on_side] != ShellMesh::no_node;
        return to_point(mesh.nodes[cell.nodes[is_curved ? on_side : far_corner]]) -
               to_point(mesh.nodes[cell.nodes[k]]);
      };
      const unsigned int before = (k + 3) % 4;
      const Vector a = toward(4 + k * (cell.order - 1), (k + 1) % 4);
      const Vector b = toward(3 + (before + 1) * (cell.order - 1), before);
      return a * b < std::cos(160 * M_PI / 180) * a.norm() * b.norm();
    }

    /// For each quadrilateral that has one, a straight corner that at most two cells meet
    /// at.
    std::map<unsigned int, unsigned int>
    find_straight_corners(const ShellMesh &mesh)
    {
      std::vector<unsigned int> n_cells_at(mesh.nodes.size());
      for (const ShellMesh::Cell &cell : mesh.cells)
        for (unsigned int k = 0; k < cell.n_corners; ++k)
          ++n_cells_at[cell.nodes[k]];
      std::map<unsigned int, unsigned int> corners;
      for (unsigned int index = 0; index < mesh.cells.size(); ++index)
        for (unsigned int k = 0; k < 4 && mesh.cells[index].n_corners == 4; ++k)
          if (const ShellMesh::Cell &cell = mesh.cells[index];
              n_cells_at[cell.nodes[k]] <= 2 && is_straight_corner(mesh, cell, k))
            corners.emplace(index, k);
      return corners;
    }

    /// Finds the point of a quadrilateral that is nearest to `target`, by Gauss and
    /// Newton's method.
    Point
    nearest_point(const CellShapes &shapes, const unsigned int cell, const Point &target)
    {
      const auto at = [&](const UnitPoint &unit) {
        return shapes.position(cell, at_coordinates(4, unit[0], unit[1]));
      };
      UnitPoint unit(0.5, 0.5);
      for (unsigned int step = 0; step < 20; ++step)
        {
          const Point x = at(unit);
          unit += 1e-6 * in_tangents({at(unit + UnitPoint(1e-6, 0)) - x,
                                      at(unit + UnitPoint(0, 1e-6)) - x},
                                     target - x);
          unit = {std::clamp(unit[0], 0.01, 0.99), std::clamp(unit[1], 0.01, 0.99)};
        }
      return at(unit);
    }

    /// The two triangles of a quadrilateral, on either side of the diagonal from its
    /// corner k. Their nodes inside the quadrilateral are added to `nodes`.
    std::array<ShellMesh::Cell, 2>
    halves(const CellShapes &shapes,
           const unsigned int index,
           const unsigned int k,
           std::vector<Vector3> &nodes)
    {
      const ShellMesh::Cell &whole = shapes.topology.mesh.cells[index];
      const unsigned int order = whole.order;
      const auto corner = [&](const unsigned int i) {
        return shapes.topology.node(shapes.topology.corner(index, k + i));
      };
      // The quadrilateral's own coordinates are distorted, so the new nodes are spaced
      // evenly on the flat triangles, and then moved to its surface.
      const auto add_node = [&](const Point &flat) {
        nodes.push_back(to_array(nearest_point(shapes, index, flat)));
        return static_cast<unsigned int>(nodes.size() - 1);
      };
      std::vector<unsigned int> diagonal;
      for (unsigned int i = 1; i < order; ++i)
        diagonal.push_back(
          add_node(corner(0) + 1. * i / order * (corner(2) - corner(0))));

      std::array<ShellMesh::Cell, 2> result;
      for (const unsigned int half : {0U, 1U})
        {
          const unsigned int first = k + 2 * half;
          std::vector<unsigned int> own;
          for (unsigned int corner = first; corner < first + 3; ++corner)
            own.push_back(whole.nodes[corner % 4]);
          for (unsigned int side = first; side < first + 2; ++side)
            for (unsigned int i = 0; i + 1 < order; ++i)
              own.push_back(whole.nodes[4 + side % 4 * (order - 1) + i]);
          std::reverse(diagonal.begin(), diagonal.end());
          own.insert(own.end(), diagonal.begin(), diagonal.end());
          const Point origin = corner(2 * half);
          for (unsigned int j = 1; j < order; ++j)
            for (unsigned int i = 1; i + j < order; ++i)
              own.push_back(add_node(origin + (i * (corner(2 * half + 1) - origin) +
                                               j * (corner(2 * half + 2) - origin)) /
                                                order));
          result[half] = {whole.number, 3, order, std::move(own), whole.instance};
        }
      return result;
    }
  } // namespace

  void
  split_straight_corners(ShellMesh &mesh, const Origin &origin)
  {
    const std::map<unsigned int, unsigned int> corners = find_straight_corners(mesh);
    if (corners.empty())
      return;
    const PolynomialShapes shapes(Topology(mesh, origin));
    std::map<unsigned int, unsigned int> second_half;
    for (const auto &[cell, k] : corners)
      if (shapes.topology.n_corners(cell) == 4)
        {
          auto [first, second] = halves(shapes, cell, k, mesh.nodes);
          const auto normal = [&](const ShellMesh::Cell &half) {
            const Point apex = to_point(mesh.nodes[half.nodes[0]]);
            return cross(to_point(mesh.nodes[half.nodes[1]]) - apex,
                         to_point(mesh.nodes[half.nodes[2]]) - apex);
          };
          // A cell that is twisted over is left to be refused.
          if (!(normal(first) * normal(second) > 0))
            continue;
          mesh.cells[cell] = std::move(first);
          second_half[cell] = mesh.cells.size();
          mesh.cells.push_back(std::move(second));
        }
    for (ShellMesh::Group &group : mesh.groups)
      for (std::size_t i = 0, n = group.members.size(); i < n && group.dimension == 2;
           ++i)
        if (const auto other = second_half.find(group.members[i]);
            other != second_half.end())
          group.members.push_back(other->second);
  }
} // namespace nacre
