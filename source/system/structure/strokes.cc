#include <nacre/base/sorted.h>
#include <nacre/model/directions.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// The part of a stroke that lies in a cell, in the cell's own coordinates. A stroke
    /// between two cells of one root belongs to the later one.
    std::optional<Stroke>
    clipped(const Stroke &stroke, const Cell &cell)
    {
      const unsigned int along = stroke.along();
      const unsigned int across = 1 - along;
      Stroke part = {cell.root,
                     UnitPoint((stroke.from - cell.corner) / cell.size),
                     UnitPoint((stroke.to - cell.corner) / cell.size)};
      part.from[along] = std::clamp(part.from[along], 0., 1.);
      part.to[along] = std::clamp(part.to[along], 0., 1.);
      const double level = part.from[across];
      if (part.from[along] == part.to[along] || level < 0 || level > 1 ||
          (level == 1 && stroke.from[across] < 1))
        return std::nullopt;
      return part;
    }

    void
    add_stroke_points(std::vector<StrokePoint> &points,
                      Builder &builder,
                      const std::vector<Stroke> &strokes,
                      const std::size_t index,
                      const SharedCell &cell,
                      const bool wants_turn)
    {
      const Stroke &stroke = strokes[index];
      const std::optional<Stroke> part = clipped(stroke, cell.part);
      if (!part)
        return;
      const ReferenceElement &reference = builder.reference;
      const unsigned int along = stroke.along();
      const std::optional<unsigned int> face = stroke.face();
      builder.touch(cell, face.value_or(SharedCell::inside), Contact::soft);
      for (unsigned int g = 0; g < reference.n_points_1d; ++g)
        {
          UnitPoint unit = part->at(reference.gauss[g]);
          // The edges that refinement makes within a held cell are free to turn, so the
          // slope beside them counts.
          if (!face && builder.held_parts &&
              builder.held_parts->roots.count(stroke.root) > 0)
            unit[1 - along] = std::clamp(unit[1 - along], 1e-9, 1 - 1e-9);
          const PointMotion rows =
            face ? PointMotion(reference, cell.nodes, *face, unit[along])
                 : PointMotion(reference, cell.nodes, unit);
          const Vector &tangent = rows.frame.tangent[along];
          StrokePoint &point = points.emplace_back(StrokePoint{
            index,
            (cell.part.corner[along] + cell.part.size * unit[along] -
             stroke.from[along]) /
              (stroke.to[along] - stroke.from[along]),
            reference.weights[g] * part->from.distance(part->to) * tangent.norm(),
            normalized(tangent),
            rows.frame.normal,
            cell.thickness,
            !face || builder.passes_moment(cell, *face),
            Builder::motion(cell, rows)});
          if (builder.turns && wants_turn)
            point.motion.turn = face ? builder.edge_turn(cell, *face, unit[along]).turn
                                     : builder.surface_turn(cell, unit);
        }
    }
  } // namespace

  Stroke
  Stroke::of_face(const unsigned int root, const unsigned int face)
  {
    return {root, unit_square::on_face(face, 0), unit_square::on_face(face, 1)};
  }

  std::optional<unsigned int>
  Stroke::face() const
  {
    const unsigned int across = 1 - along();
    if (from[across] != 0 && from[across] != 1)
      return std::nullopt;
    return 2 * across + (from[across] == 1 ? 1 : 0);
  }

  std::vector<StrokePoint>
  sample_strokes(Builder &builder,
                 const std::vector<Stroke> &strokes,
                 const bool wants_turn)
  {
    std::vector<unsigned int> own;
    for (const Stroke &stroke : strokes)
      for (const unsigned int cell : builder.mesh.cells_in(stroke.root))
        if (clipped(stroke, builder.mesh.cells()[cell]))
          own.push_back(cell);
    sort_and_unique(own);
    const std::vector<SharedCell> cells = builder.share(own);

    std::vector<StrokePoint> points;
    for (std::size_t i = 0; i < strokes.size(); ++i)
      for (auto cell = std::partition_point(
             cells.begin(),
             cells.end(),
             [&](const SharedCell &one) { return one.part.root < strokes[i].root; });
           cell != cells.end() && cell->part.root == strokes[i].root;
           ++cell)
        add_stroke_points(points, builder, strokes, i, *cell, wants_turn);
    return points;
  }

  void
  MeanMotion::add(const double weight, const Motion &motion)
  {
    total += weight;
    sum.position += weight * motion.position;
    sum.add(weight, motion);
    if (motion.turn && !sum.turn)
      sum.turn.emplace();
    for (unsigned int j = 0; j < 3 && motion.turn; ++j)
      add_product((*sum.turn)[j], weight * identity(), (*motion.turn)[j]);
  }

  Motion
  MeanMotion::mean() const
  {
    MeanMotion scaled;
    scaled.add(1 / total, sum);
    for (unsigned int j = 0; j < 3 && sum.turn; ++j)
      for (Form &component : (*scaled.sum.turn)[j])
        component.tidy();
    return scaled.sum.tidy();
  }

  Motion
  follow_rotations(Builder &builder,
                   const std::vector<RotationShare> &shares,
                   const Item &source)
  {
    Motion result = {shares.front().motion.position, {}, {}};
    const unsigned int body = builder.add_body({source, Point(result.position), true});
    for (unsigned int c = 0; c < 3; ++c)
      result.rotation[c] = builder.new_rotation(body, axis(c));
    result = builder.turning(result);

    Tensor total;
    for (const RotationShare &share : shares)
      total += share.weight;
    VectorForm misfit;
    for (const auto &[weight, motion] : shares)
      {
        VectorForm miss;
        for (unsigned int c = 0; c < 3; ++c)
          miss[c] = builder.turns
                      ? builder.turns->sine_between(*motion.turn, *result.turn, axis(c))
                      : Form(result.rotation[c]).add(-1, motion.rotation[c]);
        add_product(misfit, builder.length * invert(total) * weight, miss);
      }
    for (unsigned int c = 0; c < 3; ++c)
      builder.structure.conditions.push_back(
        Builder::condition(misfit[c],
                           source,
                           result.position,
                           node_directions[3 + c],
                           {result.rotation.begin(), result.rotation.end()}));
    return result;
  }

  VectorForm
  mixed(Builder &builder,
        const VectorForm &normal_part,
        const VectorForm &rest,
        const Vector &normal,
        const Motion &turning)
  {
    MovingVector difference = {{}, normal_part};
    add_product(difference.change, -identity(), rest);
    VectorForm result = rest;
    if (!builder.turns)
      {
        add_product(result, outer_product(normal, normal), difference.change);
        return result;
      }
    for (Form &component : difference.change)
      component.tidy();
    const MovingVector n = turned(*turning.turn, normal);
    const Form height = builder.turns->dot(n, difference);
    for (unsigned int c = 0; c < 3; ++c)
      {
        MovingVector scaled_axis;
        scaled_axis.change[c] = height;
        result[c].add(1, builder.turns->dot(n, scaled_axis));
      }
    return result;
  }

  VectorForm
  on_arm(const Motion &mean, const Motion &turning, const Vector &target)
  {
    return Motion{mean.position, mean.displacement, turning.rotation, turning.turn}
      .carried_to(target)
      .displacement;
  }
} // namespace nacre
