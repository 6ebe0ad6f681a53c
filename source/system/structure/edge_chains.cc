#include <nacre/system/structure/edge_chains.h>

namespace nacre
{
  namespace
  {
    /// An end of an edge, as twice the edge's number plus 0 or 1.
    using EdgeEnd = std::size_t;

    /// For each end, that with which its chain goes on.
    std::map<EdgeEnd, EdgeEnd>
    pair_ends(const Builder &builder, const std::vector<SharedCell> &edges)
    {
      std::map<VertexKey, std::vector<std::pair<EdgeEnd, Vector>>> at_vertices;
      for (std::size_t i = 0; i < edges.size(); ++i)
        {
          const std::vector<Vector> tangents =
            builder.edge_tangents(edges[i], edges[i].face);
          at_vertices[vertex_key(builder.mesh, edges[i], 0)].emplace_back(
            2 * i, normalized(tangents.front()));
          at_vertices[vertex_key(builder.mesh, edges[i], 1)].emplace_back(
            2 * i + 1, -normalized(tangents.back()));
        }
      std::map<EdgeEnd, EdgeEnd> partners;
      for (const auto &[vertex, ends] : at_vertices)
        for (const auto &[a, from_a] : ends)
          for (const auto &[b, from_b] : ends)
            if (a < b && (ends.size() == 2 || from_a * from_b < -0.8) &&
                partners.count(a) + partners.count(b) == 0)
              {
                partners[a] = b;
                partners[b] = a;
              }
      return partners;
    }

    bool
    runs_backward(const Builder &builder,
                  const EdgeChain &chain,
                  const std::optional<Vector3> &along)
    {
      const auto end_of = [&](const EdgeChain::Link &link, const bool is_last) {
        return link.edge->nodes[builder.reference.face_node(
          link.edge->face, is_last != link.is_reversed ? builder.reference.degree : 0)];
      };
      const Vector start = end_of(chain.links.front(), false);
      if (along && !chain.is_closed)
        return (end_of(chain.links.back(), true) - start) * to_point(*along) < 0;
      Vector way;
      for (const EdgeChain::Link &link : chain.links)
        {
          const SharedCell &edge = *link.edge;
          if (builder.mesh.coarse().at_boundary[edge.part.root][edge.face])
            return (unit_square::sense(edge.face) < 0) != link.is_reversed;
          way += chain.is_closed
                   ? cross(end_of(link, false) - start, end_of(link, true) - start)
                   : end_of(link, true) - end_of(link, false);
        }
      unsigned int main = 0;
      for (const unsigned int d : {1U, 2U})
        if (std::abs(way[d]) > 1.001 * std::abs(way[main]))
          main = d;
      return way[main] < 0;
    }
  } // namespace

  VertexKey
  vertex_key(const Mesh &mesh, const SharedCell &edge, const unsigned int end)
  {
    const unsigned int corner = unit_square::face_corners[edge.face][end];
    if (edge.part.reaches(corner % 2) && edge.part.reaches(2 + corner / 2))
      return {mesh.surface().cells[edge.part.root][corner], -1, -1};
    const Lip lip(mesh, edge.part, edge.face);
    return {lip.line.first, lip.line.second, end == 0 ? lip.first : lip.last};
  }

  std::vector<EdgeChain>
  find_chains(const Builder &builder,
              const std::vector<SharedCell> &edges,
              const std::optional<Vector3> &along)
  {
    const std::map<EdgeEnd, EdgeEnd> partners = pair_ends(builder, edges);
    std::vector<bool> is_taken(edges.size());
    std::vector<EdgeChain> chains;
    // The open chains start at ends that have no partner. All that is left is closed.
    for (const bool is_closed : {false, true})
      for (EdgeEnd start = 0; start < 2 * edges.size(); ++start)
        if (!is_taken[start / 2] && (is_closed || partners.count(start) == 0))
          {
            EdgeChain &chain = chains.emplace_back(EdgeChain{{}, is_closed});
            for (EdgeEnd next = start; !is_taken[next / 2];)
              {
                is_taken[next / 2] = true;
                chain.links.push_back({&edges[next / 2], next % 2 == 1});
                if (const auto partner = partners.find(next ^ 1U);
                    partner != partners.end())
                  next = partner->second;
              }
            if (!runs_backward(builder, chain, along))
              continue;
            std::reverse(chain.links.begin(), chain.links.end());
            for (EdgeChain::Link &link : chain.links)
              link.is_reversed = !link.is_reversed;
          }
    return chains;
  }
} // namespace nacre
