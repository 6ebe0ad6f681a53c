#include <nacre/base/text.h>
#include <nacre/geometry/places/rows.h>
#include <nacre/geometry/unit_square.h>

#include <set>

namespace nacre
{
  namespace
  {
    /// The cosine of the greatest kink, 30 degrees, over which a line goes on.
    constexpr double cosine_of_kink = 0.866;

    /// An end of an edge of the file.
    struct RowEnd
    {
      const decks::Edge *edge;
      /// The unit vectors along the edge, and into its cell.
      Vector along;
      Vector inward;
    };

    using FacesOfEdges = std::map<decks::Edge, std::vector<Carrier>>;
    /// For an edge and one of its ends, the edge with which the line goes on.
    using Continuations =
      std::map<std::pair<const decks::Edge *, unsigned int>, const decks::Edge *>;

    std::map<unsigned int, std::vector<RowEnd>>
    row_ends(const Surface &surface, const FacesOfEdges &edges)
    {
      std::map<unsigned int, std::vector<RowEnd>> ends;
      for (const auto &[edge, faces] : edges)
        for (const auto &[root, face, nodes, positions] : faces)
          for (const double s : {0., 1.})
            for (const unsigned int end : {0U, 1U})
              if (const UnitPoint unit = unit_square::on_face(face, s);
                  file_shapes(surface, root, unit)[positions[end]] > 1 - 1e-9)
                {
                  const auto tangent = [&, root = root](const unsigned int alpha) {
                    return normalized((1 - 2 * unit[alpha]) *
                                      chart_tangent(surface, root, unit, alpha));
                  };
                  ends[edge[end]].push_back({&edge,
                                             tangent(unit_square::along(face)),
                                             tangent(unit_square::across(face))});
                }
      return ends;
    }

    /// Where the two lips of a slit pass through one node, each lip goes on by itself.
    Continuations
    pair_row_ends(const Surface &surface, const FacesOfEdges &edges)
    {
      Continuations next;
      for (const auto &[node, ends] : row_ends(surface, edges))
        {
          std::multimap<double, std::array<const decks::Edge *, 2>> pairs;
          for (auto a = ends.begin(); a != ends.end(); ++a)
            for (auto b = a + 1; b != ends.end(); ++b)
              if (a->along * b->along < -cosine_of_kink &&
                  a->edge->size() == b->edge->size())
                pairs.insert({a->along * b->along - 0.01 * (a->inward * b->inward),
                              {a->edge, b->edge}});
          for (const auto &[misfit, pair] : pairs)
            if (next.count({pair[0], node}) + next.count({pair[1], node}) == 0)
              {
                next[{pair[0], node}] = pair[1];
                next[{pair[1], node}] = pair[0];
              }
        }
      return next;
    }
  } // namespace

  std::vector<RowLine>
  find_row_lines(const Model &model,
                 const Surface &surface,
                 const std::map<unsigned int, unsigned int> &joined)
  {
    std::map<std::string, std::vector<unsigned int>> rows;
    for (const auto &[file_node, node] : joined)
      for (const std::string &name : model.nodes[node].rows)
        rows[folded(name)].push_back(file_node);
    if (rows.empty())
      return {};

    const decks::CellsAtNodes cells_at = decks::cells_at_nodes(*surface.file_mesh);
    decks::Extent extent;
    for (const auto &[name, nodes] : rows)
      extent.edges.merge(
        decks::row_edges(*surface.file_mesh, cells_at, decks::distinct(nodes)));
    FacesOfEdges edges;
    for (Carrier &face : find_carriers(surface, extent))
      edges[face.nodes].push_back(face);
    const Continuations next = pair_row_ends(surface, edges);

    std::vector<RowLine> lines;
    std::set<const decks::Edge *> taken;
    const auto follow = [&](const decks::Edge *edge, unsigned int at, const bool closes) {
      RowLine &line = lines.emplace_back();
      line.is_closed = closes;
      line.is_quadratic = edge->size() == 3;
      const auto pass = [&](const unsigned int file_node) {
        if (line.place_of.emplace(file_node, line.nodes.size()).second)
          line.nodes.push_back(joined.at(file_node));
      };
      pass(at);
      while (edge != nullptr && taken.count(edge) == 0)
        {
          at = (*edge)[0] == at ? (*edge)[1] : (*edge)[0];
          // A line that comes back to one of its nodes at a corner ends before that.
          if (line.place_of.count(at) > 0 && !(closes && line.place_of[at] == 0))
            {
              line.is_closed = false;
              break;
            }
          taken.insert(edge);
          line.faces.insert(line.faces.end(), edges[*edge].begin(), edges[*edge].end());
          if (line.is_quadratic)
            pass((*edge)[2]);
          pass(at);
          const auto found = next.find({edge, at});
          edge = found == next.end() ? nullptr : found->second;
        }
      line.is_closed = line.is_closed && line.place_of[at] == 0;
    };
    // The open lines start at ends that do not go on. All that is left is closed.
    for (const bool closes : {false, true})
      for (const auto &[edge, faces] : edges)
        for (const unsigned int end : {edge[0], edge[1]})
          if (taken.count(&edge) == 0 && (closes || next.count({&edge, end}) == 0))
            follow(&edge, end, closes);
    return lines;
  }
} // namespace nacre
