// The rotation of the shell at a point, and the joints of nodes.

#include <nacre/base/gather_all.h>
#include <nacre/base/sorted.h>
#include <nacre/base/text.h>
#include <nacre/model/directions.h>
#include <nacre/system/constraints/conditions.h>
#include <nacre/system/structure/strokes.h>

namespace nacre
{
  namespace
  {
    /// An edge is held along its normal if the held directions come within six degrees of
    /// it.
    constexpr double wholly_held = 0.99;

    /// Collective.
    HeldParts
    find_held_parts(const Builder &builder)
    {
      const Mesh &mesh = builder.mesh;
      const Places &places = builder.discretization.places;
      // For each edge and each inside of a cell, the squares of the held parts of its
      // rotation and its deflection.
      std::map<std::pair<unsigned int, unsigned int>, std::array<double, 2>> shares;
      const auto add = [&](const Selection &place, const Support &support) {
        std::vector<CellEdge> parts = place.edges;
        for (const unsigned int cell : place.cells)
          for (unsigned int face = 0; face <= SharedCell::inside; ++face)
            parts.push_back({cell, face});
        for (const auto &[cell, face] : parts)
          {
            const UnitPoint middle = unit_square::on_face(face % 4, 0.5);
            const EdgeAxes axes(mesh.tangents(cell, middle), face % 4);
            std::array<double, 2> &share = shares[{cell, face}];
            share[0] += support.fixes_rotation ? 1 : 0;
            for (const Direction direction : support.directions)
              share[1] += std::pow(
                axes.n * vector_of(direction, support, mesh.position(cell, middle), axes),
                2);
          }
      };
      for (std::size_t i = 0; i < places.supports.size(); ++i)
        add(places.supports[i], builder.model.supports[i]);
      for (std::size_t i = 0; i < places.couplings.size(); ++i)
        if (builder.model.couplings[i].type == Coupling::Type::rigid)
          add(places.couplings[i], as_support(builder.model.couplings[i]));

      std::array<std::vector<CellEdge>, 2> edges;
      std::vector<unsigned int> roots;
      for (const auto &[part, share] : shares)
        for (const unsigned int k : {0U, 1U})
          if (share[k] > wholly_held && part.second != SharedCell::inside)
            edges[k].push_back({part.first, part.second});
          else if (share[k] > wholly_held && k == 1)
            roots.push_back(mesh.cells()[part.first].root);
      roots = gather_all(mesh.communicator(), std::move(roots));
      return {{mesh, edges[0]}, {mesh, edges[1]}, {roots.begin(), roots.end()}};
    }

    /// The strokes from the point that some cells hold to the edges of their roots. Each
    /// is listed once, whichever cells it lies between.
    std::vector<Stroke>
    strokes_from(const Builder &builder, const std::vector<SharedCell> &holders)
    {
      std::vector<Stroke> strokes;
      std::set<std::pair<std::pair<std::size_t, double>, bool>> on_faces;
      std::set<std::tuple<unsigned int, unsigned int, double>> inner;
      for (const SharedCell &cell : holders)
        for (const unsigned int along : {0U, 1U})
          for (const double end : {0., 1.})
            {
              const UnitPoint peak = cell.part.corner + cell.part.size * cell.unit;
              Stroke stroke = {cell.part.root, peak, peak};
              stroke.to[along] = end;
              if (cell.unit[along] == end)
                continue;
              bool is_new = false;
              if (const std::optional<unsigned int> face = stroke.face(); !face)
                is_new = inner.emplace(stroke.root, along, end).second;
              else if (const Lip lip(builder.mesh, cell.part, *face);
                       builder.passes_moment(cell, *face))
                is_new =
                  on_faces.emplace(lip.line, (lip.last > lip.first) == (end == 1)).second;
              if (is_new)
                strokes.push_back(stroke);
            }
      return strokes;
    }

    std::optional<VectorForm>
    rotation_of_beam_in(const Builder &builder, const SharedCell &cell)
    {
      for (const unsigned int face : unit_square::faces)
        {
          const Lip lip(builder.mesh, cell.part, face);
          const auto [first, last] = builder.edge_beams.equal_range(lip.line);
          for (auto entry = first;
               entry != last && cell.unit[unit_square::across(face)] == face % 2;
               ++entry)
            if (const double s = entry->second.second.position_of(
                  lip, cell.unit[unit_square::along(face)]);
                s >= 0 && s <= 1)
              {
                const Member &member =
                  builder.structure
                    .members[builder.structure.beam_pieces[entry->second.first].member];
                const LagrangeTable shapes(builder.reference.lobatto, {s});
                VectorForm rotation;
                for (unsigned int k = 0; k < shapes.n_nodes; ++k)
                  for (unsigned int c = 0; c < 3; ++c)
                    rotation[c].add(shapes(0, 0, k),
                                    {member.terms(member.ports, 6 * k + 3 + c)});
                return rotation;
              }
        }
      return std::nullopt;
    }

    /// Makes a node turn with the shell about the two axes in its surface.
    void
    add_swivel(Builder &builder, const unsigned int node, const Motion &shell)
    {
      const Item source = {Item::Kind::node, node};
      const Motion &own = builder.structure.nodes[node];
      const SharedCell holder =
        builder.share(*builder.discretization.places.nodes[node]).front();
      const Frame frame = builder.frame(holder, holder.unit);
      Tensor axes;
      axes[0] = normalized(frame.tangent[0]);
      axes[1] = cross(frame.normal, axes[0]);
      axes[2] = frame.normal;
      for (const unsigned int i : {0U, 1U})
        if (builder.turns)
          builder.join_in_axes(own,
                               builder.turning(shell),
                               axes,
                               {true, true, true, true, true, false},
                               3 + i,
                               source);
        else
          builder.structure.conditions.push_back(Builder::condition(
            dot(builder.length * axes[i], Motion(own).add(-1, shell).rotation),
            source,
            own.position,
            node_directions[3 + i],
            {own.rotation.begin(), own.rotation.end()}));
    }
  } // namespace

  Footprint::Footprint(Builder &builder, const std::vector<SharedCell> &holders)
  {
    for (const Stroke &stroke : strokes_from(builder, holders))
      {
        if (const Line own = line_of(builder, stroke); own.firmness() > line.firmness())
          {
            line = own;
            strokes.clear();
          }
        else if (own.firmness() < line.firmness())
          continue;
        strokes.push_back(stroke);
      }
  }

  Footprint::Line
  Footprint::line_of(Builder &builder, const Stroke &stroke)
  {
    if (!builder.held_parts)
      builder.held_parts = find_held_parts(builder);
    const HeldParts &held = *builder.held_parts;
    const std::optional<unsigned int> face = stroke.face();
    if (const bool is_flat = held.roots.count(stroke.root) > 0; is_flat || !face)
      return {is_flat, is_flat};
    const Cell root = {stroke.root, {}, 1};
    const Lip lip(builder.mesh, root, *face);
    return {held.in_rotation.meets(lip),
            held.in_deflection.meets(lip),
            builder.mesh.is_on_fold(root, *face),
            builder.mesh.coarse().at_boundary[stroke.root][*face]};
  }

  std::vector<StrokePoint>
  Footprint::stroke_means(Builder &builder) const
  {
    std::map<std::size_t, std::pair<StrokePoint, MeanMotion>> sums;
    for (const StrokePoint &point : sample_strokes(builder, strokes, true))
      if (point.passes_moment)
        {
          auto &[nearest, sum] =
            sums.try_emplace(point.stroke, point, MeanMotion()).first->second;
          if (point.fraction < nearest.fraction)
            nearest = point;
          sum.add(weight(point.fraction, point.motion.position) * point.length,
                  point.motion);
        }
    std::vector<StrokePoint> means;
    for (const auto &[stroke, of_stroke] : sums)
      {
        StrokePoint &mean = means.emplace_back(of_stroke.first);
        mean.length = of_stroke.second.total;
        mean.motion = of_stroke.second.mean();
      }
    return means;
  }

  Motion
  Footprint::mean_motion(Builder &builder, const Item &source) const
  {
    const std::vector<StrokePoint> means = stroke_means(builder);
    const bool is_corner = line.is_boundary && means.size() == 2 &&
                           std::abs(means[0].tangent * means[1].tangent) < 0.7;
    MeanMotion sum;
    std::vector<RotationShare> shares;
    for (const StrokePoint &mean : means)
      {
        sum.add(mean.length, mean.motion);
        shares.push_back({mean.length * weight_about(mean.tangent), mean.motion});
      }
    if (sum.total == 0)
      throw input_error(source.origin(builder.model),
                        "it acts on the rotation of a point at which hinges let all "
                        "cells turn freely. Move it, or remove a hinge.");
    const Motion mean = sum.mean();
    if (!is_corner)
      shares = {{identity(), mean}};
    Motion result = follow_rotations(builder, shares, source);
    result.position = mean.position;
    result.displacement = mean.displacement;
    return result;
  }

  std::optional<VectorForm>
  rotation_of_beam(const Builder &builder, const std::vector<SharedCell> &holders)
  {
    for (const SharedCell &cell : holders)
      if (std::optional<VectorForm> rotation = rotation_of_beam_in(builder, cell))
        return rotation;
    return std::nullopt;
  }

  Motion
  point_motion(const Builder &builder, const SharedCell &holder)
  {
    Motion motion =
      Builder::motion(holder, PointMotion(builder.reference, holder.nodes, holder.unit));
    motion.rotation = {};
    return motion;
  }

  std::vector<unsigned int>
  insides_around(const Spot &spot, const Mesh &mesh)
  {
    std::vector<unsigned int> roots;
    for (const auto &[index, unit] : spot.cells)
      {
        const Cell &cell = mesh.cells()[index];
        if (const UnitPoint at = cell.corner + cell.size * unit;
            at[0] * (1 - at[0]) + at[1] * (1 - at[1]) > 0)
          roots.push_back(cell.root);
      }
    roots = gather_all(mesh.communicator(), std::move(roots));
    sort_and_unique(roots);
    std::vector<unsigned int> cells;
    for (const unsigned int root : roots)
      cells.insert(cells.end(), mesh.cells_in(root).begin(), mesh.cells_in(root).end());
    return cells;
  }

  Motion
  motion_at(Builder &builder,
            const Spot &spot,
            const Item &source,
            const bool wants_rotation)
  {
    const std::vector<SharedCell> holders = builder.share(spot);
    Motion motion = point_motion(builder, holders.front());
    if (wants_rotation)
      {
        const std::optional<VectorForm> of_beam = rotation_of_beam(builder, holders);
        motion.rotation =
          of_beam ? *of_beam
                  : Footprint(builder, holders).mean_motion(builder, source).rotation;
      }
    return motion.tidy();
  }

  void
  join_nodes_to_shell(Builder &builder)
  {
    const Places &places = builder.discretization.places;
    const NodeHolds holds(builder);
    const std::map<unsigned int, Motion> of_rows = motions_of_rows(builder, holds);
    std::vector<std::string> names;
    for (unsigned int node = 0; node < places.nodes.size(); ++node)
      {
        if (!places.nodes[node])
          continue;
        if (builder.model.nodes[node].mesh_node.empty())
          names.push_back(builder.model.nodes[node].name);
        // A row of soft springs leaves a post its own joint.
        if (places.joint_radii[node] &&
            (!places.is_in_row[node] || holds.is_loose(node)) &&
            add_disc(builder, node, *places.joint_radii[node]))
          continue;

        const Item source = {Item::Kind::node, node};
        const Motion &own = builder.structure.nodes[node];
        const bool turns = !builder.model.nodes[node].is_pinned;
        Motion shell = places.is_in_row[node]
                         ? of_rows.at(node)
                         : motion_at(builder, *places.nodes[node], source, turns);
        if (turns && (shell.position - own.position).norm() > 1e-12 * builder.length)
          shell = builder.turning(shell);
        shell = shell.carried_to(own.position);
        const bool swivels = builder.model.nodes[node].swivels;
        for (unsigned int i = 0; i < (turns && !swivels ? 6U : 3U); ++i)
          builder.equate(own, shell, i, source);
        if (swivels)
          add_swivel(builder, node, shell);
      }
    if (!names.empty())
      builder.log.progress(fmt::format(
        "These nodes lie on the shell, and are joined to it: {:.200}", join(names)));
  }
} // namespace nacre
