#include <nacre/base/sorted.h>
#include <nacre/system/structure/row_edges.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  Stencil
  stencil_of(const Builder &builder,
             const std::vector<unsigned int> &nodes,
             const std::vector<double> &weights)
  {
    Stencil terms;
    for (std::size_t k = 0; k < nodes.size(); ++k)
      terms.emplace_back(weights[k], &builder.structure.nodes[nodes[k]]);
    return terms;
  }

  VectorForm
  displacement_beyond(const Motion &point, const Stencil &stencil)
  {
    MeanMotion sum;
    for (const auto &[weight, motion] : stencil)
      sum.add(weight, {motion->position, motion->displacement, {}});
    VectorForm miss = point.displacement;
    add_product(miss, -identity(), on_arm(sum.mean(), point, point.position));
    return miss;
  }

  RowEdges::RowEdges(Builder &builder)
    : builder(builder)
  {
    for (const RowLine &line : builder.discretization.places.rows)
      add_line(line);
  }

  void
  RowEdges::add_line(const RowLine &line)
  {
    const auto position = [&](const unsigned int node) {
      return builder.discretization.places.nodes[node]->position;
    };
    const std::size_t step = line.is_quadratic ? 2 : 1;
    const std::size_t n =
      line.nodes.size() / step - (line.is_closed || line.is_quadratic ? 0 : 1);
    const std::size_t start = all.size();
    for (std::size_t k = 0; k < n; ++k)
      {
        const unsigned int first = line.nodes[k * step];
        const unsigned int last = line.nodes[(k + 1) * step % line.nodes.size()];
        Edge edge = {{first, last}, position(first).distance(position(last))};
        if (line.is_quadratic)
          edge.nodes.push_back(line.nodes[k * step + 1]);
        if (line.is_closed || k > 0)
          edge.neighbours[0] = start + (k + n - 1) % n;
        if (line.is_closed || k + 1 < n)
          edge.neighbours[1] = start + (k + 1) % n;
        for (const unsigned int node : {first, last})
          {
            at_nodes.emplace(node, all.size());
            lengths[node] += edge.length / (line.is_quadratic ? 6 : 2);
          }
        all.push_back(std::move(edge));
      }
    find_pieces(line, start);
  }

  void
  RowEdges::find_pieces(const RowLine &line, const std::size_t first_edge)
  {
    const Mesh &mesh = builder.mesh;
    std::map<std::pair<unsigned int, unsigned int>, const Carrier *> carriers;
    std::vector<CellEdge> own;
    for (const Carrier &face : line.faces)
      {
        carriers[{face.root, face.face}] = &face;
        for (const unsigned int cell : mesh.cells_in(face.root))
          if (mesh.cells()[cell].reaches(face.face))
            own.push_back({cell, face.face});
      }
    for (SharedCell &cell : builder.share(own))
      {
        const Carrier &face = *carriers.at({cell.part.root, cell.face});
        const std::size_t step = line.is_quadratic ? 2 : 1;
        const std::array places = {line.place_of.at(face.nodes[0]),
                                   line.place_of.at(face.nodes[1])};
        const unsigned int last = (places[0] + step) % line.nodes.size() == places[1] &&
                                      (line.is_closed || places[0] < places[1])
                                    ? 1
                                    : 0;
        std::array<double, 2> ends = {};
        for (const unsigned int end : {0U, 1U})
          ends[end] = mesh.surface()
                        .in_file(face.root,
                                 cell.part.corner +
                                   cell.part.size * unit_square::on_face(cell.face, end))
                        .weights[face.positions[last]];
        all[first_edge + places[1 - last] / step].pieces.push_back(
          {std::move(cell), ends});
      }
  }

  std::vector<unsigned int>
  RowEdges::nodes(const Side &side, const std::array<bool, 2> &reaches) const
  {
    const Edge &edge = all[side.edge];
    std::vector<unsigned int> found = edge.nodes;
    if (side.end == 1)
      std::swap(found[0], found[1]);
    for (const unsigned int k : {0U, 1U})
      if (const unsigned int end = k ^ side.end; reaches[k])
        found.push_back(all[*edge.neighbours[end]].nodes[end]);
    return found;
  }

  // With a neighbour at each end, the curvature is the mean of the two parabolas.
  std::vector<double>
  RowEdges::weights(const Side &side,
                    const std::array<bool, 2> &reaches,
                    const double s) const
  {
    const Edge &edge = all[side.edge];
    const double bubble = s * (1 - s);
    if (edge.nodes.size() == 3)
      return {1 - s - 2 * bubble, s - 2 * bubble, 4 * bubble};
    std::vector<double> found = {1 - s, s};
    const double h = edge.length;
    for (const unsigned int k : {0U, 1U})
      if (reaches[k])
        {
          const double other = all[*edge.neighbours[k ^ side.end]].length;
          const double share =
            -bubble * h * h / (h + other) / (reaches[0] && reaches[1] ? 2 : 1);
          found.push_back(share / other);
          found[k] -= share / other + share / h;
          found[1 - k] += share / h;
        }

    // An arch is no parabola. A slightly greater curvature puts the point on the edge.
    const std::vector<unsigned int> own = nodes(side, reaches);
    std::vector<double> on_chord = {1 - s, s};
    on_chord.resize(found.size());
    Vector bulge;
    Vector miss = frame(side, s).position;
    for (std::size_t k = 0; k < own.size(); ++k)
      {
        const Vector &x = builder.structure.nodes[own[k]].position;
        bulge += (found[k] - on_chord[k]) * x;
        miss -= found[k] * x;
      }
    const Vector t = tangent(side, s);
    bulge -= (bulge * t) * t;
    if (constexpr double most = 0.1; std::abs(miss * bulge) < most * (bulge * bulge))
      for (std::size_t k = 0; k < own.size(); ++k)
        found[k] += miss * bulge / (bulge * bulge) * (found[k] - on_chord[k]);
    return found;
  }

  std::array<bool, 2>
  RowEdges::goes_on(const Side &side) const
  {
    const Edge &edge = all[side.edge];
    return {edge.nodes.size() == 2 && edge.neighbours[side.end],
            edge.nodes.size() == 2 && edge.neighbours[1 - side.end]};
  }

  std::pair<const RowEdges::Piece *, double>
  RowEdges::locate(const Side &side, const double s) const
  {
    const auto parameter = [&](const Piece &piece) {
      return (side.own(s) - piece.ends[0]) / (piece.ends[1] - piece.ends[0]);
    };
    const std::vector<Piece> &pieces = all[side.edge].pieces;
    const Piece &piece = *std::min_element(
      pieces.begin(), pieces.end(), [&](const Piece &a, const Piece &b) {
        return std::abs(parameter(a) - 0.5) < std::abs(parameter(b) - 0.5);
      });
    return {&piece, parameter(piece)};
  }

  Frame
  RowEdges::frame(const Side &side, const double s) const
  {
    const auto [piece, own] = locate(side, s);
    return builder.frame(piece->cell, unit_square::on_face(piece->cell.face, own));
  }

  Vector
  RowEdges::tangent(const Side &side, const double s) const
  {
    const Piece &piece = *locate(side, s).first;
    return normalized((piece.ends[1] - piece.ends[0]) *
                      frame(side, s).tangent[unit_square::along(piece.cell.face)]);
  }

  RowEdges::Waviness
  RowEdges::waviness(const Side &side,
                     const double s,
                     const Stencil &moves,
                     const Stencil &turns) const
  {
    const auto [piece, own] = locate(side, s);
    const SharedCell &cell = piece->cell;
    Motion here = builder.edge_motion(cell, own);
    if (builder.turns)
      here.turn = builder.edge_turn(cell, cell.face, own).turn;
    Waviness result = {displacement_beyond(here, moves), {}};
    if (turns.empty() || !builder.passes_moment(cell, cell.face))
      return result;

    MeanMotion sum;
    for (const auto &[weight, motion] : turns)
      sum.add(weight, builder.turning(*motion));
    const Motion mean = sum.mean();
    const Vector t = tangent(side, s);
    result.twist = builder.turns ? builder.turns->sine_between(*mean.turn, *here.turn, t)
                                 : dot(t, here.rotation).add(-1, dot(t, mean.rotation));
    return result;
  }

  std::vector<std::vector<std::pair<double, double>>>
  RowEdges::quadrature(const std::vector<Side> &sides) const
  {
    std::vector<double> breaks;
    for (const Side &side : sides)
      for (const Piece &piece : all[side.edge].pieces)
        for (const double s : piece.ends)
          breaks.push_back(side.own(s));
    sort_and_unique(breaks);

    const ReferenceElement &reference = builder.reference;
    std::vector<std::vector<std::pair<double, double>>> stretches(breaks.size() - 1);
    for (std::size_t i = 0; i < stretches.size(); ++i)
      for (unsigned int g = 0; g < reference.n_points_1d; ++g)
        {
          const double width = breaks[i + 1] - breaks[i];
          stretches[i].emplace_back(breaks[i] + width * reference.gauss[g],
                                    width * reference.weights[g]);
        }
    return stretches;
  }
} // namespace nacre
