#include <nacre/base/parallel_for.h>
#include <nacre/meshing/facets/feature_curves.h>
#include <nacre/meshing/facets/least_squares.h>
#include <nacre/meshing/facets/rebuilt_shapes.h>

namespace nacre
{
  RebuiltShapes::RebuiltShapes(Topology given)
    : PolynomialShapes(std::move(given))
    , is_curve(topology.edges.size())
    , is_projected(topology.n_cells())
  {
  }

  void
  RebuiltShapes::rebuild(Facets &facets)
  {
    faces = recognize_faces(facets);
    free_form = FreeForm(facets, faces);
    for (unsigned int cell = 0; cell < topology.n_cells(); ++cell)
      is_projected[cell] = !faces.is_plane(cell);
    for (unsigned int edge = 0; edge < topology.edges.size(); ++edge)
      {
        const std::vector<Side> &sides = topology.edges[edge].sides;
        const unsigned int face = faces.of_cell[sides[0].cell];
        is_curve[edge] = sides.size() != 2 || face != faces.of_cell[sides[1].cell] ||
                         (face == Faces::none && !facets.across(sides[0]));
      }

    const FeatureCurves curves(facets, faces, is_curve);
    parallel_for(topology.edges.size(), 1024, [&](const std::size_t edge) {
      const auto &[ends, sides] = topology.edges[edge];
      // Chords would cut across a slender torus, and cross its borders.
      if (is_curve[edge])
        edge_offsets[edge] = curve_offsets(curves, edge);
      else if (const Primitive *face = faces.surface_of(sides[0].cell);
               face != nullptr && face->kind == Primitive::Kind::torus)
        edge_offsets[edge] = {
          face->swing(topology.node(ends[0]), topology.node(ends[1]))};
    });
  }

  std::vector<Vector>
  RebuiltShapes::curve_offsets(const FeatureCurves &curves, const unsigned int edge) const
  {
    constexpr unsigned int order = 5;
    const Point a = topology.node(topology.edges[edge].ends[0]);
    const Point b = topology.node(topology.edges[edge].ends[1]);
    const double noise = 1e-10 * a.distance(b);
    const std::vector<Side> &sides = topology.edges[edge].sides;
    const bool is_free_form =
      std::all_of(sides.begin(), sides.end(), [&](const Side &side) {
        return faces.of_cell[side.cell] == Faces::none;
      });
    std::vector<Vector> offsets;
    for (unsigned int i = 1; i < order; ++i)
      {
        const double s = 1. * i / order;
        const Vector guess = curves.offset(edge, s);
        Vector offset = guess;
        for (unsigned int step = 0; step < 3; ++step)
          offset += pull_to_all(edge, s, a + s * (b - a) + offset);
        // Surfaces that almost touch can intersect far from the edge.
        if ((offset - guess).norm() > 0.1 * a.distance(b))
          return {};
        // A curve in a coordinate plane stays exactly in it, where conditions look for
        // it.
        for (unsigned int d = 0; d < 3; ++d)
          if (std::abs(b[d] - a[d]) + std::abs(guess[d]) <= 1e-6 * a.distance(b) &&
              std::abs(offset[d]) <
                (is_free_form ? 0.5 * offset.norm() : 0) + 1e-4 * a.distance(b))
            offset[d] = 0;
        offsets.push_back(offset);
      }
    if (std::all_of(offsets.begin(), offsets.end(), [&](const Vector &offset) {
          return offset.norm() <= noise;
        }))
      return {};
    return offsets;
  }

  Vector
  RebuiltShapes::pull_to_all(const unsigned int edge,
                             const double s,
                             const Point &x) const
  {
    // Where surfaces disagree, a plane counts most and a height field least. The penalty
    // keeps the point from sliding far between surfaces that are almost tangent.
    LeastSquares<3> problem;
    for (unsigned int d = 0; d < 3; ++d)
      problem.penalize(d, 0.02);
    const auto add = [&](const Gap &gap, const double weight) {
      problem.add(to_array(gap.normal), -gap.distance, weight);
    };
    const auto &[ends, sides] = topology.edges[edge];
    for (const Side &side : sides)
      if (const Primitive *face = faces.surface_of(side.cell))
        {
          Gap gap = face->gap(x);
          gap.distance -= (1 - s) * face->gap(topology.node(ends[0])).distance +
                          s * face->gap(topology.node(ends[1])).distance;
          add(gap, faces.is_plane(side.cell) ? 1e5 : 100);
        }
      else
        for (const unsigned int k :
             {side.k, (side.k + 1) % topology.n_corners(side.cell)})
          if (const HeightField *field = free_form.at({side.cell, k}))
            add(field->gap(x), topology.corner(side.cell, k) == ends[0] ? 1 - s : s);
    return to_point(problem.solve());
  }

  Vector
  RebuiltShapes::pull(const unsigned int cell,
                      const CornerWeights &weights,
                      const Point &x) const
  {
    if (const Primitive *face = faces.surface_of(cell))
      {
        // The rounded nodes miss the face a little, and the cell follows them.
        Gap gap = face->gap(x);
        for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
          if (weights[k] != 0)
            gap.distance -=
              weights[k] * face->distance(topology.node(topology.corner(cell, k)));
        return gap.closing();
      }
    Vector step;
    for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
      if (const HeightField *field = free_form.at({cell, k});
          field != nullptr && weights[k] != 0)
        step += weights[k] * field->gap(x).closing();
    return step;
  }

  Point
  RebuiltShapes::from_blend(const unsigned int cell,
                            const CornerWeights &weights,
                            const std::optional<unsigned int> edge,
                            const Point &blended) const
  {
    if (!is_projected[cell] || (edge && is_curve[*edge]))
      return blended;
    Point x = blended + pull(cell, weights, blended);
    // The pull fades out toward each feature curve.
    const unsigned int n = topology.n_corners(cell);
    for (unsigned int k = 0; k < n; ++k)
      if (is_curve[topology.edge_of({cell, k})])
        if (const auto [s, share] = share_of_side({cell, k}, weights); share != 0)
          {
            CornerWeights on_side = {};
            on_side[k] = 1 - s;
            on_side[(k + 1) % n] = s;
            x -= share * pull(cell, on_side, blend(cell, on_side));
          }
    return x;
  }

  void
  RebuiltShapes::flatten(const unsigned int cell)
  {
    is_projected[cell] = false;
    for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
      {
        is_curve[topology.edge_of({cell, k})] = true;
        edge_offsets[topology.edge_of({cell, k})].clear();
      }
  }

  bool
  RebuiltShapes::is_bent(const unsigned int cell) const
  {
    bool bent = is_projected[cell];
    for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
      bent = bent || !edge_offsets[topology.edge_of({cell, k})].empty();
    return bent;
  }
} // namespace nacre
