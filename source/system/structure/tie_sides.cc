#include <nacre/system/structure/strokes.h>
#include <nacre/system/structure/tie_sides.h>

#include <unordered_set>

namespace nacre
{
  namespace
  {
    /// A point lies over a part of the other side if it passes its end by less than this
    /// share of its own cell. Two meshes of one curved outline differ by about so much.
    constexpr double overhang = 0.05;
    /// Two normals or tangents count as parallel up to 45 degrees.
    constexpr double least_cosine = 0.7;
    /// A cell of the finer side leads only if it is this much larger than a cell that it
    /// faces. Between meshes that are about as fine, the roles then do not change from
    /// cell to cell.
    constexpr double clearly_coarser = 1.5;

    /// The longer diagonal.
    double
    span_of(const Builder &builder, const SharedCell &cell)
    {
      const unsigned int n = builder.reference.n_points_1d;
      const std::vector<Vector> &x = cell.nodes;
      return std::max((x.back() - x.front()).norm(), (x[n - 1] - x[x.size() - n]).norm());
    }

    /// Of two sides with these numbers of points on each other, the index of the finer.
    /// If they are as fine, the order of the mesh decides.
    unsigned int
    finer_side(const std::array<std::size_t, 2> &counts,
               const SharedCell &first,
               const SharedCell &second)
    {
      return std::pair(counts[1], first.part.root) >
                 std::pair(counts[0], second.part.root)
               ? 1
               : 0;
    }

    /// Where two regions lie face to face.
    class Overlap
    {
    public:
      Overlap(const Builder &builder, const std::array<const TieTargets *, 2> &sides)
        : builder(builder)
        , sides(sides)
      {
        for (const unsigned int side : {0U, 1U})
          for (const SharedCell &cell : sides[side]->cells)
            for (const double u : {2 * overhang, 0.5, 1 - 2 * overhang})
              for (const double v : {2 * overhang, 0.5, 1 - 2 * overhang})
                sample(side, cell, {u, v});
      }

      /// The point of the other side that a point of `cell` lies over.
      std::optional<TieTargets::Foot>
      foot_under(const unsigned int side,
                 const SharedCell &cell,
                 const Vector &point) const
      {
        const std::optional<TieTargets::Foot> foot = sides[1 - side]->find(point, cell);
        if (!foot)
          return foot;
        const Frame there = builder.frame(*foot->cell, foot->unit);
        const double size =
          std::min(span_of(builder, cell), span_of(builder, *foot->cell)) / M_SQRT2;
        return (there.projector() * (point - there.position)).norm() < overhang * size
                 ? foot
                 : std::nullopt;
      }

      /// The cells of a side that face the other, or those that do not.
      std::vector<const SharedCell *>
      cells(const unsigned int side, const bool faces_other = true) const
      {
        std::vector<const SharedCell *> found;
        for (const SharedCell &cell : sides[side]->cells)
          if ((opposites.count(&cell) > 0) == faces_other)
            found.push_back(&cell);
        return found;
      }

      /// For each cell that faces the other side, the smallest cell there.
      std::map<const SharedCell *, const SharedCell *> opposites;
      /// For each side, how many of its sample points lie over the other.
      std::array<std::size_t, 2> counts = {};

    private:
      void
      sample(const unsigned int side, const SharedCell &cell, const UnitPoint &unit)
      {
        const Frame here = builder.frame(cell, unit);
        const std::optional<TieTargets::Foot> foot =
          foot_under(side, cell, here.position);
        if (!foot ||
            std::abs(here.normal * builder.frame(*foot->cell, foot->unit).normal) <
              least_cosine)
          return;
        ++counts[side];
        for (const auto &[own, other] :
             {std::pair(&cell, foot->cell), {foot->cell, &cell}})
          if (const SharedCell *&known = opposites[own];
              known == nullptr || span_of(builder, *other) < span_of(builder, *known))
            known = other;
      }

      const Builder &builder;
      const std::array<const TieTargets *, 2> sides;
    };

    /// Decides what follows in a tie of two regions. The meshes may be graded, so single
    /// cells of the finer side may lead. None of their nodes follows, so no node ends up
    /// following itself.
    class RegionRoles
    {
    public:
      RegionRoles(const Builder &builder,
                  const TieTargets &named,
                  const TieTargets &others)
        : builder(builder)
        , reference(builder.reference)
        , others(others)
        , overlap(builder, {&named, &others})
      {
      }

      Followers
      choose(const BoundParts &bound)
      {
        if (!overlap.opposites.empty())
          {
            fine = finer_side(
              overlap.counts, *overlap.cells(0).front(), *overlap.cells(1).front());
            choose_leaders(bound);
            add_followers(fine);
            if (!leaders.empty())
              add_followers(1 - fine);
          }
        for (const auto &[cell, node] :
             independent_nodes(reference, overlap.cells(0, false)))
          if (const auto foot = others.find(cell->nodes[node], *cell);
              foot && overlap.opposites.count(foot->cell) == 0 &&
              settled.insert(key(*cell, node)).second)
            followers.nodes.push_back({cell, node, *foot});
        return std::move(followers);
      }

    private:
      DofIndex
      key(const SharedCell &cell, const unsigned int node) const
      {
        return cell.dofs[reference.displacement_dof(0, node)];
      }

      void
      choose_leaders(const BoundParts &bound)
      {
        for (const SharedCell *cell : overlap.cells(fine))
          if (const SharedCell &opposite = *overlap.opposites.at(cell);
              bound.has(*cell) ||
              (!bound.has(opposite) &&
               span_of(builder, *cell) > clearly_coarser * span_of(builder, opposite)))
            {
              leaders.insert(cell);
              for (unsigned int node = 0; node < reference.n_nodes; ++node)
                leading_nodes.insert(key(*cell, node));
            }
      }

      /// The point that a node of a cell may follow, if there is any.
      std::optional<TieTargets::Foot>
      foot_of(const unsigned int side,
              const SharedCell &cell,
              const unsigned int node) const
      {
        if (leading_nodes.count(key(cell, node)) > 0)
          return std::nullopt;
        const auto foot = overlap.foot_under(side, cell, cell.nodes[node]);
        return foot && (side == fine || leaders.count(foot->cell) > 0) ? foot
                                                                       : std::nullopt;
      }

      /// Whether the other side ends along this face.
      bool
      other_side_ends(const unsigned int side,
                      const SharedCell &cell,
                      const unsigned int face) const
      {
        const Frame middle = builder.frame(cell, unit_square::on_face(face, 0.5));
        const Vector outward = (face % 2 == 0 ? -1. : 1.) *
                               normalized(middle.tangent[unit_square::across(face)]);
        return !overlap.foot_under(
          side, cell, middle.position + overhang * span_of(builder, cell) * outward);
      }

      void
      add_followers(const unsigned int side)
      {
        const std::vector<const SharedCell *> cells = overlap.cells(side);
        std::unordered_multiset<DofIndex> faces;
        for (const SharedCell *cell : cells)
          for (const unsigned int face : unit_square::faces)
            faces.insert(cell->dofs[reference.rotation_dof(face, 0)]);
        for (const SharedCell *cell : cells)
          for (const unsigned int face : unit_square::faces)
            if (const DofIndex dof = cell->dofs[reference.rotation_dof(face, 0)];
                ((faces.count(dof) == 1 && !cell->part.is_joint[face]) ||
                 other_side_ends(side, *cell, face)) &&
                settled.insert(dof).second)
              add_rim(side, *cell, face);
        for (const auto &[cell, node] : independent_nodes(reference, cells))
          if (const auto foot = foot_of(side, *cell, node);
              foot && settled.insert(key(*cell, node)).second)
            followers.nodes.push_back({cell, node, *foot});
      }

      /// Lets a face follow as an edge, if all of it may follow.
      void
      add_rim(const unsigned int side, const SharedCell &cell, const unsigned int face)
      {
        for (unsigned int k = 0; k < reference.n_points_1d; ++k)
          if (!foot_of(side, cell, reference.face_node(face, k)))
            return;
        followers.edges[side].emplace_back(cell).face = face;
        for (unsigned int k = 0; k < reference.n_points_1d; ++k)
          settled.insert(key(cell, reference.face_node(face, k)));
      }

      const Builder &builder;
      const ReferenceElement &reference;
      const TieTargets &others;
      const Overlap overlap;
      unsigned int fine = 0;
      /// The cells of the finer side that lead, and their nodes.
      std::set<const SharedCell *> leaders;
      std::unordered_set<DofIndex> leading_nodes;
      /// The nodes and faces that are dealt with, each by its first unknown.
      std::unordered_set<DofIndex> settled;
      Followers followers;
    };

    /// The faces of these cells or edges that belong to one cell only, and turn with it.
    std::vector<SharedCell>
    free_edges(const Builder &builder, const std::vector<SharedCell> &parts)
    {
      std::vector<SharedCell> edges;
      for (const SharedCell &part : parts)
        for (const unsigned int face : unit_square::faces)
          if ((part.face == face || part.face == SharedCell::inside) &&
              part.part.reaches(face) &&
              builder.mesh.coarse().at_boundary[part.part.root][face] &&
              builder.passes_moment(part, face))
            edges.emplace_back(part).face = face;
      return edges;
    }

    /// Whether the middle of `edge` lies beside `other`, in whose cell it has its foot.
    bool
    runs_beside(const Builder &builder,
                const SharedCell &edge,
                const Frame &middle,
                const SharedCell &other,
                const UnitPoint &foot)
    {
      const Frame there = builder.frame(other, foot);
      const Vector &own = middle.tangent[unit_square::along(edge.face)];
      const Vector tangent = normalized(there.tangent[unit_square::along(other.face)]);
      return std::abs(foot[unit_square::across(other.face)] - other.face % 2) <
               TieTargets::on_edge &&
             std::abs(tangent * normalized(own)) > least_cosine &&
             std::abs(tangent * (middle.position - there.position)) <
               overhang * own.norm();
    }

    /// Whether a beam on edges reaches an end of this edge.
    bool
    meets_beam(const Builder &builder, const SharedCell &edge)
    {
      std::vector<SharedCell> ends(2, edge);
      for (const unsigned int end : {0U, 1U})
        ends[end].unit = unit_square::on_face(edge.face, end);
      return rotation_of_beam(builder, ends).has_value();
    }

    /// For each side, its free edges that run beside a free edge of the other.
    std::array<std::vector<SharedCell>, 2>
    seam_between(const Builder &builder, const std::array<const TieTargets *, 2> &sides)
    {
      std::array edges = {free_edges(builder, sides[0]->cells),
                          free_edges(builder, sides[1]->cells)};
      std::array<std::multimap<decltype(SharedCell::owner), const SharedCell *>, 2>
        of_cells;
      for (const unsigned int side : {0U, 1U})
        for (const SharedCell &edge : edges[side])
          of_cells[side].emplace(edge.owner, &edge);
      std::set<const SharedCell *> in_seam;
      for (const unsigned int side : {0U, 1U})
        for (const SharedCell &edge : edges[side])
          {
            const Frame middle =
              builder.frame(edge, unit_square::on_face(edge.face, 0.5));
            if (const auto foot = sides[1 - side]->find(middle.position, edge))
              for (auto [other, end] = of_cells[1 - side].equal_range(foot->cell->owner);
                   other != end;
                   ++other)
                if (runs_beside(builder, edge, middle, *other->second, foot->unit))
                  in_seam.insert({&edge, other->second});
          }
      std::array<std::vector<SharedCell>, 2> seam;
      for (const unsigned int side : {0U, 1U})
        for (SharedCell &edge : edges[side])
          if (in_seam.count(&edge) > 0)
            seam[side].push_back(std::move(edge));
      return seam;
    }
  } // namespace

  std::vector<std::pair<const SharedCell *, unsigned int>>
  independent_nodes(const ReferenceElement &reference,
                    const std::vector<const SharedCell *> &cells)
  {
    std::vector<std::pair<const SharedCell *, unsigned int>> nodes;
    std::unordered_set<DofIndex> seen;
    for (const SharedCell *cell : cells)
      for (unsigned int node = 0; node < reference.n_nodes; ++node)
        if (!cell->hanging.follows_at(
              {reference.lobatto[node % reference.n_points_1d],
               reference.lobatto[node / reference.n_points_1d]}) &&
            seen.insert(cell->dofs[reference.displacement_dof(0, node)]).second)
          nodes.emplace_back(cell, node);
    return nodes;
  }

  Followers
  followers_in_regions(const Builder &builder,
                       const TieTargets &named,
                       const TieTargets &others,
                       const BoundParts &bound)
  {
    return RegionRoles(builder, named, others).choose(bound);
  }

  Followers
  followers_on_edges(const Builder &builder,
                     const TieTargets &named,
                     const TieTargets &others,
                     const BoundParts &bound)
  {
    const std::array sides = {&named, &others};
    std::array<std::vector<SharedCell>, 2> seam = seam_between(builder, sides);
    BoundParts replaced;
    for (const SharedCell &edge : seam[0])
      replaced.add(edge);
    const auto is_covered = [&](const unsigned int side) {
      return std::all_of(
        seam[side].begin(), seam[side].end(), [&](const SharedCell &edge) {
          const auto finds = [&](const double s) {
            return sides[1 - side]->find(
              builder.frame(edge, unit_square::on_face(edge.face, s)).position, edge);
          };
          return finds(0) && finds(1);
        });
    };
    const auto has_beam = [&](const unsigned int side) {
      return std::any_of(
        seam[side].begin(), seam[side].end(), [&](const SharedCell &edge) {
          return meets_beam(builder, edge);
        });
    };
    if (seam[1].empty() ||
        std::any_of(seam[1].begin(),
                    seam[1].end(),
                    [&](const SharedCell &edge) {
                      return bound.has(edge) || replaced.has(edge);
                    }) ||
        (has_beam(1) && !has_beam(0)))
      return {{named.cells, {}}};
    const std::array covered = {is_covered(0), is_covered(1)};
    if (covered[0] != covered[1] ? covered[0]
                                 : finer_side({seam[0].size(), seam[1].size()},
                                              seam[0].front(),
                                              seam[1].front()) == 0)
      return {{named.cells, {}}};

    std::vector<SharedCell> rest;
    std::copy_if(named.cells.begin(),
                 named.cells.end(),
                 std::back_inserter(rest),
                 [&](const SharedCell &edge) { return !replaced.has(edge); });
    return {{std::move(rest), std::move(seam[1])}};
  }
} // namespace nacre
