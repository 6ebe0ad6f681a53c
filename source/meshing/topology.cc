#include <nacre/base/text.h>
#include <nacre/meshing/topology.h>

namespace nacre
{
  Topology::Topology(ShellMesh shell_mesh, Origin origin)
    : mesh(std::move(shell_mesh))
    , origin(std::move(origin))
    , cell_edges(mesh.cells.size())
  {
    if (mesh.cells.empty())
      throw input_error(this->origin,
                        "the file holds no triangle and no quadrilateral. Mesh the "
                        "surface; in Gmsh, put it in a physical group too.");
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      {
        for (const unsigned int index : mesh.cells[cell].nodes)
          if (index != ShellMesh::no_node && !(node(index).norm() < 1e50))
            throw input_error(
              this->origin,
              fmt::format("a node of the cell {} has no finite position. Correct it.",
                          mesh.cells[cell].number));
        drop_collapsed_edges(cell);
      }
    find_edges();
    find_duplicates();
  }

  void
  Topology::drop_collapsed_edges(const unsigned int cell)
  {
    ShellMesh::Cell &given = mesh.cells[cell];
    std::vector<unsigned int> corners;
    std::vector<unsigned int> on_edges;
    for (unsigned int k = 0; k < given.n_corners; ++k)
      if (corner(cell, k) != corner(cell, k + 1))
        {
          corners.push_back(corner(cell, k));
          std::copy_n(given.nodes.begin() + given.n_corners + k * (given.order - 1),
                      given.order - 1,
                      std::back_inserter(on_edges));
        }
    if (corners.size() < 3 ||
        (corners.size() == 4 && (corners[0] == corners[2] || corners[1] == corners[3])))
      throw input_error(
        origin, describe(cell) + " has no area: it repeats its nodes. Remove it.");
    if (corners.size() < given.n_corners)
      {
        given.n_corners = corners.size();
        given.nodes = corners;
        given.nodes.insert(given.nodes.end(), on_edges.begin(), on_edges.end());
      }
  }

  void
  Topology::find_edges()
  {
    std::vector<std::pair<std::array<unsigned int, 2>, Side>> all;
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      for (unsigned int k = 0; k < n_corners(cell); ++k)
        all.push_back({{std::min(corner(cell, k), corner(cell, k + 1)),
                        std::max(corner(cell, k), corner(cell, k + 1))},
                       {cell, k}});
    std::stable_sort(all.begin(), all.end(), [](const auto &a, const auto &b) {
      return a.first < b.first;
    });
    for (const auto &[ends, side] : all)
      {
        if (edges.empty() || edges.back().ends != ends)
          edges.push_back({ends, {}});
        edges.back().sides.push_back(side);
        cell_edges[side.cell][side.k] = edges.size() - 1;
      }
  }

  bool
  Topology::are_duplicates(const unsigned int a, const unsigned int b) const
  {
    const auto first = mesh.cells[a].nodes.begin();
    const auto second = mesh.cells[b].nodes.begin();
    return std::is_permutation(
      first, first + n_corners(a), second, second + n_corners(b));
  }

  void
  Topology::find_duplicates()
  {
    for (const Edge &edge : edges)
      for (auto a = edge.sides.begin(); a != edge.sides.end(); ++a)
        for (auto b = edge.sides.begin(); b != a; ++b)
          if (are_duplicates(a->cell, b->cell))
            {
              duplicate = fmt::format("{} is a duplicate of the cell {}.",
                                      describe(a->cell),
                                      mesh.cells[b->cell].number);
              if (mesh.node_labels.empty())
                throw input_error(origin, duplicate + " Remove one of the two.");
              return;
            }
  }

  std::optional<unsigned int>
  Topology::find_edge(const unsigned int a, const unsigned int b) const
  {
    const std::array ends = {std::min(a, b), std::max(a, b)};
    const auto found = std::lower_bound(
      edges.begin(), edges.end(), ends, [](const Edge &edge, const auto &wanted) {
        return edge.ends < wanted;
      });
    return found != edges.end() && found->ends == ends
             ? std::optional<unsigned int>(found - edges.begin())
             : std::nullopt;
  }

  Vector
  Topology::area_vector(const unsigned int cell) const
  {
    return cross(node(corner(cell, 2)) - node(corner(cell, 0)),
                 node(corner(cell, 3)) - node(corner(cell, 1))) /
           2;
  }

  std::string
  Topology::describe(const unsigned int cell) const
  {
    Vector centre;
    for (unsigned int k = 0; k < n_corners(cell); ++k)
      centre += node(corner(cell, k)) / n_corners(cell);
    return fmt::format("the cell {} at {}", mesh.cells[cell].number, to_text(centre));
  }
} // namespace nacre
