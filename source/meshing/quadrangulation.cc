#include <nacre/base/text.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/meshing/quadrangulation.h>

#include <bitset>

namespace nacre
{
  namespace
  {
    /// A cell of the surface, within one of the mesh.
    struct Piece
    {
      unsigned int cell;
      /// For each corner in the order of unit_square, a bit for each corner of the mesh's
      /// cell that it is the mean of.
      std::array<std::uint8_t, 4> corners;

      CornerWeights
      weights(const UnitPoint &unit) const
      {
        CornerWeights result = {};
        for (unsigned int i = 0; i < 4; ++i)
          {
            const std::bitset<4> bits(corners[i]);
            const double share = (i % 2 == 0 ? 1 - unit[0] : unit[0]) *
                                 (i < 2 ? 1 - unit[1] : unit[1]) /
                                 static_cast<double>(bits.count());
            for (unsigned int k = 0; k < 4; ++k)
              result[k] += bits[k] ? share : 0;
          }
        return result;
      }
    };

    class Quadrangulator
    {
    public:
      Quadrangulator(const CellShapes &shapes, const std::vector<bool> &turned)
        : shapes(shapes)
        , topology(shapes.topology)
        , turned(turned)

        , vertex_of(topology.mesh.nodes.size() + topology.edges.size() +
                      topology.n_cells(),
                    unused)
      {
        for (unsigned int cell = 0; cell < topology.n_cells(); ++cell)
          {
            first_piece.push_back(pieces.size());
            const unsigned int n = topology.n_corners(cell);
            if (n == 4)
              add_piece(cell, {1U, 2U, 8U, 4U});
            for (unsigned int k = 0; k < 3 && n == 3; ++k)
              add_piece(
                cell, {bit(cell, k), side_bits({cell, k}), side_bits({cell, k + 2}), 7U});
          }
        first_piece.push_back(pieces.size());

        for (unsigned int edge = 0; edge < topology.edges.size(); ++edge)
          if (const auto &[ends, sides] = topology.edges[edge];
              vertex_of[topology.mesh.nodes.size() + edge] != unused &&
              std::any_of(sides.begin(), sides.end(), [&](const Side &side) {
                return topology.n_corners(side.cell) == 4;
              }))
            surface.hanging[vertex_of[topology.mesh.nodes.size() + edge]] =
              std::minmax(vertex_of[ends[0]], vertex_of[ends[1]]);
      }

      void
      add_group(const ShellMesh::Group &group)
      {
        if (group.dimension == 2)
          {
            surface.regions.push_back({group.name, {}, group.number});
            for (const unsigned int cell : group.members)
              for (unsigned int piece = first_piece[cell]; piece < first_piece[cell + 1];
                   ++piece)
                surface.regions.back().members.push_back(piece);
          }
        else if (group.dimension == 1)
          {
            surface.edges.push_back({group.name, {}, group.number});
            for (std::size_t i = 0; i < group.members.size(); i += 2)
              if (group.members[i] != group.members[i + 1]) // as at the pole of a sphere
                add_edges(surface.edges.back().members,
                          side_along(group.members[i], group.members[i + 1]));
          }
        else
          {
            surface.nodes.push_back({group.name, group.members, group.number});
            surface.points.push_back({group.name, {}, group.number});
            for (const unsigned int node : group.members)
              surface.points.back().members.push_back(topology.node(node));
          }
      }

      /// The one or two edges of the surface that make up this side.
      void
      add_edges(std::vector<CellEdge> &edges, const Side &side) const
      {
        for (unsigned int piece = first_piece[side.cell];
             piece < first_piece[side.cell + 1];
             ++piece)
          for (const unsigned int face : unit_square::faces)
            if (const auto [a, b] = unit_square::face_corners[face];
                (pieces[piece].corners[a] | pieces[piece].corners[b]) == side_bits(side))
              edges.push_back({piece, face});
      }

      unsigned int
      piece_of(const unsigned int cell) const
      {
        return first_piece[cell];
      }

      Surface surface;
      std::vector<Piece> pieces;

    private:
      unsigned int
      bit(const unsigned int cell, const unsigned int k) const
      {
        return 1U << k % topology.n_corners(cell);
      }

      unsigned int
      side_bits(const Side &side) const
      {
        return bit(side.cell, side.k) | bit(side.cell, side.k + 1);
      }

      /// Of the cells on a line, one whose t runs the way the line does, if there is one.
      Side
      side_along(const unsigned int from, const unsigned int to) const
      {
        const std::optional<unsigned int> edge = topology.find_edge(from, to);
        if (!edge)
          throw input_error(
            topology.origin,
            fmt::format("the line from {} to {} is no edge of a shell cell. nacre models "
                        "no beams: remove it, or embed it in the surface.",
                        to_text(topology.node(from)),
                        to_text(topology.node(to))));
        for (const Side &side : topology.edges[*edge].sides)
          if ((topology.corner(side.cell, side.k) == from) != turned[side.cell])
            return side;
        return topology.edges[*edge].sides.front();
      }

      void
      add_piece(const unsigned int cell, std::array<unsigned int, 4> corners)
      {
        if (turned[cell])
          std::swap(corners[1], corners[2]);
        Piece &piece = pieces.emplace_back(Piece{cell, {}});
        std::copy(corners.begin(), corners.end(), piece.corners.begin());
        surface.numbers.push_back(topology.mesh.cells[cell].number);
        std::array<unsigned int, 4> &vertices = surface.cells.emplace_back();
        for (unsigned int i = 0; i < 4; ++i)
          {
            unsigned int &vertex = vertex_of[key_of(cell, corners[i])];
            if (vertex == unused)
              {
                vertex = surface.vertices.size();
                surface.vertices.push_back(
                  shapes.position(cell, piece.weights(unit_square::corner(i))));
              }
            vertices[i] = vertex;
          }
      }

      /// Numbers the nodes, then the edges' middles, then the cells' centres.
      std::size_t
      key_of(const unsigned int cell, const unsigned int bits) const
      {
        for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
          {
            if (bits == bit(cell, k))
              return topology.corner(cell, k);
            if (bits == side_bits({cell, k}))
              return topology.mesh.nodes.size() + topology.edge_of({cell, k});
          }
        return topology.mesh.nodes.size() + topology.edges.size() + cell;
      }

      static constexpr unsigned int unused = ~0U;
      const CellShapes &shapes;
      const Topology &topology;
      const std::vector<bool> &turned;

      std::vector<unsigned int> vertex_of;
      std::vector<unsigned int> first_piece;
    };
  } // namespace

  std::size_t
  count_quadrilaterals(const ShellMesh &mesh)
  {
    std::size_t count = 0;
    for (const ShellMesh::Cell &cell : mesh.cells)
      {
        // A quadrilateral that repeats a node is a triangle.
        const auto corners = cell.nodes.begin();
        count += cell.n_corners == 3 || corners[0] == corners[3] ||
                     std::adjacent_find(corners, corners + 4) != corners + 4
                   ? 3
                   : 1;
      }
    return count;
  }

  Surface
  quadrangulate(const std::shared_ptr<const CellShapes> &shapes,
                const std::vector<bool> &turned,
                const std::vector<Continuation> &continuations,
                const double fold_angle)
  {
    const Topology &topology = shapes->topology;
    Quadrangulator builder(*shapes, turned);
    Surface &surface = builder.surface;
    for (const ShellMesh::Group &group : topology.mesh.groups)
      builder.add_group(group);

    for (const auto &[a, b, angle] : continuations)
      if (const bool is_junction = topology.edges[topology.edge_of(a)].sides.size() > 2;
          is_junction || angle >= fold_angle)
        {
          builder.add_edges(surface.folds, a);
          if (!is_junction && (topology.runs_forward(a) != turned[a.cell]) ==
                                (topology.runs_forward(b) != turned[b.cell]))
            surface.opposed_cells.push_back(
              {builder.piece_of(a.cell), builder.piece_of(b.cell)});
        }

    const auto pieces = std::make_shared<std::vector<Piece>>(std::move(builder.pieces));
    surface.chart = [shapes, pieces](const unsigned int cell, const UnitPoint &unit) {
      return shapes->position((*pieces)[cell].cell, (*pieces)[cell].weights(unit));
    };
    surface.file_mesh = {shapes, &topology.mesh};
    surface.in_file = [pieces](const unsigned int cell, const UnitPoint &unit) {
      return Surface::FilePoint{(*pieces)[cell].cell, (*pieces)[cell].weights(unit)};
    };
    return std::move(surface);
  }
} // namespace nacre
