#include <nacre/base/gather_all.h>
#include <nacre/base/text.h>
#include <nacre/geometry/places/slits.h>
#include <nacre/geometry/unit_square.h>

namespace nacre
{
  namespace
  {
    /// Two edges lie side by side if they part by less than a tenth of a degree.
    constexpr double angle_of_lips = 0.1 * M_PI / 180;

    /// For each vertex, whether a tie, a coupling or a node of the model acts on one of
    /// its cells.
    std::vector<int>
    tied_vertices(const Model &model, const Mesh &mesh, const Places &places)
    {
      std::vector<int> is_tied(mesh.surface().vertices.size());
      if (model.ties.empty() && model.nodes.empty())
        return is_tied;
      const auto mark = [&](const unsigned int cell) {
        for (const unsigned int vertex : mesh.surface().cells[mesh.cells()[cell].root])
          is_tied[vertex] = 1;
      };
      for (const std::vector<Selection> *selections : {&places.ties, &places.couplings})
        for (const Selection &tie : *selections)
          {
            std::for_each(tie.cells.begin(), tie.cells.end(), mark);
            for (const CellEdge &edge : tie.edges)
              mark(edge.cell);
            for (const Spot &spot : tie.spots)
              for (const CellPoint &at : spot.cells)
                mark(at.cell);
          }
      for (const std::optional<Spot> &spot : places.nodes)
        for (const CellPoint &at : spot ? spot->cells : std::vector<CellPoint>())
          mark(at.cell);
      dealii::Utilities::MPI::max(is_tied, mesh.communicator(), is_tied);
      return is_tied;
    }

    /// A node of a mesh file that two boundary edges of different lengths leave side by
    /// side. Only a tie can close such a slit.
    std::optional<Point>
    find_unlike_lips(const Mesh &mesh, const Places &places)
    {
      const Surface &surface = mesh.surface();
      if (!surface.file_mesh)
        return std::nullopt;
      std::vector<unsigned int> tied;
      for (const Selection &tie : places.ties)
        for (const auto &[cell, face] : tie.edges)
          for (const unsigned int node :
               face_carrier(surface, mesh.cells()[cell].root, face).nodes)
            tied.push_back(node);
      tied = decks::distinct(gather_all(mesh.communicator(), std::move(tied)));

      const std::vector<Vector3> &x = surface.file_mesh->nodes;
      std::multimap<unsigned int, Vector> chords;
      for (unsigned int root = 0; root < surface.cells.size(); ++root)
        for (const unsigned int face : unit_square::faces)
          if (mesh.coarse().at_boundary[root][face])
            if (const decks::Edge edge = face_carrier(surface, root, face).nodes;
                !edge.empty())
              for (const unsigned int end : {0U, 1U})
                {
                  const Vector chord =
                    to_point(x[edge[1 - end]]) - to_point(x[edge[end]]);
                  const auto [first, last] = chords.equal_range(edge[end]);
                  if (!std::binary_search(tied.begin(), tied.end(), edge[end]) &&
                      std::any_of(first, last, [&](const auto &other) {
                        return (normalized(other.second) - normalized(chord)).norm() <
                                 angle_of_lips &&
                               (other.second - chord).norm() > 1e-7 * chord.norm();
                      }))
                    return to_point(x[edge[end]]);
                  chords.emplace(edge[end], chord);
                }
      return std::nullopt;
    }
  } // namespace

  void
  warn_of_slits(const Model &model, const Mesh &mesh, const Places &places, Log &log)
  {
    if (const std::optional<Point> node = find_unlike_lips(mesh, places))
      log.warn(
        located(model.geometry.origin,
                fmt::format("cells lie side by side at {} but share no edge, so the "
                            "shell is slit there. If it should be closed, make their "
                            "nodes match, and merge them.",
                            to_text(*node))));

    const std::vector<Point> &vertices = mesh.surface().vertices;
    const std::vector<int> is_tied = tied_vertices(model, mesh, places);
    const std::vector<unsigned int> first =
      first_coincident(vertices, 1e-6 * mesh.diameter());
    for (unsigned int i = 0; i < vertices.size(); ++i)
      if (first[i] != i && is_tied[i] + is_tied[first[i]] == 0)
        return log.warn(
          located(model.geometry.origin,
                  fmt::format("nodes coincide at {} but are not joined, so the shell "
                              "is slit there. If it should be closed, set 'Periodic' "
                              "for a Map, or merge the nodes of a mesh.",
                              to_text(vertices[i], 1e-9 * mesh.diameter()))));
  }
} // namespace nacre
