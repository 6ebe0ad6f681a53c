#include <nacre/base/text.h>
#include <nacre/geometry/mesh.h>
#include <nacre/geometry/unit_square.h>

namespace nacre
{
  bool
  Cell::reaches(const unsigned int face) const
  {
    const double low = corner[unit_square::across(face)];
    return face % 2 == 0 ? low == 0 : low + size == 1;
  }

  EdgeAxes::EdgeAxes(const std::array<Vector, 2> &tangents, const unsigned int face)
    : t(unit_square::sense(face) * normalized(tangents[unit_square::along(face)]))
    , n(normalized(cross(tangents[0], tangents[1])))
  {
    q = cross(t, n);
  }

  Mesh::Mesh(Surface surface, const Geometry &geometry, MPI_Comm communicator)
    : mpi_communicator(communicator)
    , exact_surface(std::move(surface))
    , coarse_mesh(exact_surface)
    , tria(communicator)
  {
    measure();
    std::vector<Point> vertices;
    for (const unsigned int original : coarse_mesh.originals)
      vertices.push_back(exact_surface.vertices[original]);
    std::vector<dealii::CellData<2>> coarse_cells(coarse_mesh.cells.size());
    for (unsigned int cell = 0; cell < coarse_cells.size(); ++cell)
      coarse_cells[cell].vertices.assign(coarse_mesh.cells[cell].begin(),
                                         coarse_mesh.cells[cell].end());
    tria.create_triangulation(vertices, coarse_cells, {});
    tria.refine_global(geometry.refinements);
    collect_cells();
  }

  void
  Mesh::refine(const std::vector<bool> &marked)
  {
    auto is_marked = marked.begin();
    for (const auto &active : tria.active_cell_iterators())
      if (active->is_locally_owned() && *is_marked++)
        active->set_refine_flag();
    tria.execute_coarsening_and_refinement();
    collect_cells();
  }

  void
  Mesh::measure()
  {
    Point low = exact_surface.vertices.front();
    Point high = low;
    const auto include = [&](const Point &x) {
      for (unsigned int d = 0; d < 3; ++d)
        {
          low[d] = std::min(low[d], x[d]);
          high[d] = std::max(high[d], x[d]);
        }
    };
    std::for_each(exact_surface.vertices.begin(), exact_surface.vertices.end(), include);
    for (unsigned int cell = 0; cell < exact_surface.cells.size(); ++cell)
      include(exact_surface.chart(cell, {0.5, 0.5}));
    box_centre = low + (high - low) / 2;
    box_diagonal = low.distance(high);
  }

  void
  Mesh::collect_cells()
  {
    owned_cells.clear();
    cells_of_roots.assign(exact_surface.cells.size(), {});
    for (const auto &active : tria.active_cell_iterators())
      if (active->is_locally_owned())
        {
          Cell cell{0, {}, 1};
          dealii::Triangulation<2, 3>::cell_iterator ancestor = active;
          for (; ancestor->level() > 0; ancestor = ancestor->parent())
            {
              unsigned int child = 0;
              while (ancestor->parent()->child(child) != ancestor)
                ++child;
              cell.corner = (cell.corner + unit_square::corner(child)) / 2;
              cell.size /= 2;
            }
          cell.root = ancestor->index();
          for (const unsigned int face : unit_square::faces)
            {
              const bool is_seam =
                cell.reaches(face) &&
                coarse_mesh.is_seam[coarse_mesh.edges[cell.root][face]];
              cell.is_joint[face] = is_seam || (!active->at_boundary(face) &&
                                                (active->neighbor_is_coarser(face) ||
                                                 active->neighbor(face)->has_children()));
              cell.is_shared[face] =
                cell.is_joint[face] || (!active->at_boundary(face) &&
                                        !active->neighbor(face)->is_locally_owned());
            }
          cells_of_roots[cell.root].push_back(owned_cells.size());
          owned_cells.push_back(cell);
        }
  }

  std::string
  Mesh::describe(const unsigned int cell) const
  {
    const std::string number =
      exact_surface.numbers.empty()
        ? ""
        : fmt::format(" {}", exact_surface.numbers[owned_cells[cell].root]);
    return fmt::format("the cell{} at {}",
                       number,
                       to_text(position(cell, {0.5, 0.5}), 1e-9 * box_diagonal));
  }

  Point
  Mesh::position(const unsigned int cell, const UnitPoint &unit) const
  {
    const Cell &part = owned_cells[cell];
    return exact_surface.chart(part.root, part.corner + part.size * unit);
  }

  std::array<Vector, 2>
  Mesh::tangents(const unsigned int cell, const UnitPoint &unit) const
  {
    // A one-sided difference of sixth order, since a chart may end at the cell's edge.
    constexpr std::array<double, 6> weights = {
      6., -15. / 2, 20. / 3, -15. / 4, 6. / 5, -1. / 6};
    const Point start = position(cell, unit);
    std::array<Vector, 2> result;
    for (const unsigned int d : {0U, 1U})
      {
        const double step = (unit[d] < 0.5 ? 1. : -1.) / 128;
        UnitPoint shifted = unit;
        for (const double weight : weights)
          {
            shifted[d] += step;
            result[d] += weight / step * (position(cell, shifted) - start);
          }
      }
    return result;
  }

  Vector
  Mesh::normal(const unsigned int cell, const UnitPoint &unit) const
  {
    const std::array<Vector, 2> a = tangents(cell, unit);
    return normalized(cross(a[0], a[1]));
  }

  std::vector<Vector>
  Mesh::positions(const unsigned int cell, const std::vector<double> &coordinates) const
  {
    std::vector<Vector> result;
    result.reserve(coordinates.size() * coordinates.size());
    for (const double eta : coordinates)
      for (const double xi : coordinates)
        result.push_back(position(cell, {xi, eta}));
    return result;
  }
} // namespace nacre
