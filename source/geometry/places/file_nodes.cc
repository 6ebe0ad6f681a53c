#include <nacre/base/text.h>
#include <nacre/geometry/places/carriers.h>
#include <nacre/geometry/places/file_nodes.h>
#include <nacre/model/shell_mesh.h>

#include <deal.II/base/mpi.h>

#include <set>

namespace nacre
{
  namespace
  {
    /// The node of a file's cell at the point with these weights of its corners.
    unsigned int
    node_at(const ShellMesh::Cell &cell, const std::array<double, 4> &weights)
    {
      const unsigned int n = cell.n_corners;
      for (unsigned int k = 0; k < n; ++k)
        if (weights[k] == 1)
          return cell.nodes[k];
        else if (cell.order == 2 && weights[k] == 0.5 && weights[(k + 1) % n] == 0.5)
          return cell.nodes[n + k];
      const bool is_centre = std::count(weights.begin(), weights.end(), 0.25) == 4;
      return is_centre && cell.order == 2 && cell.nodes.size() == 9 ? cell.nodes[8]
                                                                    : ShellMesh::no_node;
    }

    /// The point of a cell of the surface that is nearest to `point`. One that almost
    /// lies on an edge is moved there, since a deck's coordinates are rounded.
    UnitPoint
    nearest_unit(const Surface &surface, const unsigned int root, const Point &point)
    {
      UnitPoint unit(0.5, 0.5);
      for (unsigned int iteration = 0; iteration < 30; ++iteration)
        unit = step_toward(
          unit,
          {chart_tangent(surface, root, unit, 0), chart_tangent(surface, root, unit, 1)},
          point - surface.chart(root, unit));
      for (const unsigned int d : {0U, 1U})
        if (std::abs(unit[d] - std::round(unit[d])) < 1e-3)
          unit[d] = std::round(unit[d]);
      return unit;
    }
  } // namespace

  std::vector<CellPoint>
  cells_holding(const Mesh &mesh, const unsigned int root, const UnitPoint &unit)
  {
    std::vector<CellPoint> holders;
    for (const unsigned int index : mesh.cells_in(root))
      if (const UnitPoint own((unit - mesh.cells()[index].corner) /
                              mesh.cells()[index].size);
          std::min(own[0], own[1]) >= 0 && std::max(own[0], own[1]) <= 1)
        holders.push_back({index, own});
    return holders;
  }

  FileNodes::FileNodes(const Mesh &mesh)
    : mesh(mesh)
  {
  }

  const std::vector<FileNodes::Entry> &
  FileNodes::entries() const
  {
    const Surface &surface = mesh.surface();
    if (!known_entries.empty() || !surface.is_approximate)
      return known_entries;
    for (unsigned int root = 0; root < surface.cells.size(); ++root)
      for (const double eta : {0., 0.5, 1.})
        for (const double xi : {0., 0.5, 1.})
          {
            const auto [cell, weights] = surface.in_file(root, {xi, eta});
            if (const unsigned int node =
                  node_at(surface.file_mesh->cells[cell], weights);
                node != ShellMesh::no_node)
              known_entries.push_back({node, root, {xi, eta}});
          }
    std::stable_sort(known_entries.begin(), known_entries.end());
    return known_entries;
  }

  std::vector<FileNodes::Entry>
  FileNodes::entries_of(const unsigned int node) const
  {
    const auto [first, last] =
      std::equal_range(entries().begin(), entries().end(), Entry{node, 0, {}});
    return {first, last};
  }

  std::optional<Spot>
  FileNodes::find(const unsigned int node) const
  {
    return spot_of(entries_of(node));
  }

  std::optional<Spot>
  FileNodes::find_beside(const unsigned int node, const Point &point) const
  {
    const Surface &surface = mesh.surface();
    // The three cells of a triangle follow one another.
    std::set<unsigned int> roots;
    for (const Entry &entry : entries_of(node))
      for (unsigned int root = std::max(entry.root, 2U) - 2;
           root < std::min<std::size_t>(entry.root + 3, surface.cells.size());
           ++root)
        if (file_cell(surface, root) == file_cell(surface, entry.root))
          roots.insert(root);

    std::optional<Point> nearest;
    for (const unsigned int root : roots)
      if (const Point own = surface.chart(root, nearest_unit(surface, root, point));
          !nearest || own.distance(point) < nearest->distance(point))
        nearest = own;
    std::vector<Entry> holders;
    for (const unsigned int root : roots)
      if (const UnitPoint unit = nearest_unit(surface, root, *nearest);
          surface.chart(root, unit).distance(*nearest) < 1e-7 * mesh.diameter())
        holders.push_back({node, root, unit});
    return spot_of(holders);
  }

  std::optional<Spot>
  FileNodes::spot_of(const std::vector<Entry> &own) const
  {
    if (own.empty())
      return std::nullopt;
    Spot spot;
    spot.position = mesh.surface().chart(own.front().root, own.front().unit);
    for (const Entry &entry : own)
      for (const CellPoint &at : cells_holding(mesh, entry.root, entry.unit))
        {
          spot.cells.push_back(at);
          spot.normal += mesh.normal(at.cell, at.unit);
        }
    spot.n_cells =
      dealii::Utilities::MPI::sum<unsigned int>(spot.cells.size(), mesh.communicator());
    spot.normal = dealii::Utilities::MPI::sum(spot.normal, mesh.communicator()) /
                  static_cast<double>(spot.n_cells);
    return spot;
  }

  unsigned int
  FileNodes::index_of(const std::string &label, const Origin &named_by) const
  {
    if (const ShellMesh *file = mesh.surface().file_mesh.get();
        file != nullptr && indices.empty())
      for (const ShellMesh::Label &own : file->node_labels)
        indices.emplace(folded(file->name_of(own)), indices.size());
    const auto found = indices.find(folded(label));
    if (found == indices.end())
      throw input_error(named_by,
                        fmt::format("the geometry is no deck with a node '{:.80}'. "
                                    "Correct the number, or remove it.",
                                    label));
    return found->second;
  }

  void
  FileNodes::for_each(
    const std::function<void(unsigned int, const CellPoint &)> &visit) const
  {
    for (const auto &[node, root, unit] : entries())
      for (const CellPoint &at : cells_holding(mesh, root, unit))
        visit(node, at);
  }
} // namespace nacre
