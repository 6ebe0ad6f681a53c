#include <nacre/system/structure/builder.h>

namespace nacre
{
  namespace
  {
    /// A face on a hinge.
    struct HingeSide
    {
      const SharedCell *cell;
      /// As in HingeLines::faces.
      unsigned int number;
      Lip lip;
      /// Its own rotations, if it turns.
      std::vector<Form> rotations = {};
    };

    void
    give_rotations(Builder &builder, HingeSide &side)
    {
      const SharedCell &cell = *side.cell;
      const unsigned int body =
        builder.discretization.places.hinges.bodies[cell.part.root];
      for (const Vector &tangent : builder.edge_tangents(cell, cell.face))
        {
          if (builder.is_own(cell))
            builder.turning_rotations[{
              cell.owner.second,
              builder.reference.rotation_dof(cell.face, side.rotations.size())}] =
              builder.next_dof;
          side.rotations.push_back(builder.new_unknown(body, modes_of_rotation(tangent)));
        }
      // A member without stiffness makes the rank that owns these unknowns treat them as
      // a group.
      builder.add_member({Item::Kind::hinge, side.number - 1},
                         cell.nodes[builder.reference.face_node(cell.face, 0)],
                         {},
                         {},
                         side.rotations);
    }

    void
    join_rotations(Builder &builder, const HingeSide &side, const HingeSide &master)
    {
      std::vector<double> points;
      for (const double node : builder.reference.lobatto)
        points.push_back(master.lip.position_of(side.lip, node));
      const LagrangeTable shapes(builder.reference.lobatto, points);
      for (unsigned int k = 0; k < points.size(); ++k)
        {
          Form difference = side.rotations[k];
          for (unsigned int j = 0; j < points.size(); ++j)
            difference.add((points.front() - points.back()) * shapes(0, k, j),
                           master.rotations[j]);
          builder.structure.conditions.push_back(
            Builder::condition(difference,
                               {Item::Kind::hinge, side.number - 1},
                               side.cell->nodes.front(),
                               Direction::t,
                               {side.rotations[k]}));
        }
    }

    /// The sides that one hinge frees turn together, unless it frees them all.
    void
    join_line(Builder &builder, std::vector<HingeSide> &line)
    {
      std::stable_sort(
        line.begin(), line.end(), [](const HingeSide &a, const HingeSide &b) {
          return a.lip.length() > b.lip.length();
        });
      for (const HingeSide &side : line)
        {
          const HingeSide *master = nullptr;
          bool has_fixed_side = false;
          bool is_alike = true;
          for (const HingeSide &other : line)
            if (std::min(other.lip.first, other.lip.last) <
                  std::max(side.lip.first, side.lip.last) &&
                std::max(other.lip.first, other.lip.last) >
                  std::min(side.lip.first, side.lip.last))
              {
                has_fixed_side = has_fixed_side || other.number == 0;
                is_alike = is_alike && other.number == side.number;
                if (master == nullptr && other.number == side.number)
                  master = &other;
              }
          if (side.number > 0 && !is_alike && master != &side)
            join_rotations(builder, side, *master);
          for (unsigned int k = 0; k < builder.reference.n_points_1d && !has_fixed_side;
               ++k)
            builder.structure.loose_rotations.insert(
              side.cell->dofs[builder.reference.rotation_dof(side.cell->face, k)]);
        }
    }
  } // namespace

  // A face that turns gets rotations of its own. Those that deal.II has numbered remain
  // the edge's, and are what joints, supports, beams and couplings act on.
  void
  add_hinges(Builder &builder)
  {
    const Model &model = builder.model;
    std::vector<std::vector<CellEdge>> edges(model.hinges.size() + 1);
    for (const auto &[edge, number] : builder.discretization.places.hinges.faces)
      edges[number].push_back({edge.first, edge.second});
    std::deque<SharedCell> cells;
    std::map<std::pair<std::size_t, double>, std::vector<HingeSide>> lines;
    for (unsigned int number = 0; number < edges.size() && !model.hinges.empty();
         ++number)
      for (const SharedCell &cell : builder.share(edges[number]))
        {
          const Lip lip(builder.mesh, cell.part, cell.face);
          HingeSide &side = lines[lip.line].emplace_back(
            HingeSide{&cells.emplace_back(cell), number, lip});
          if (number > 0)
            give_rotations(builder, side);
          builder.touch(cell, cell.face, Contact::soft);
        }
    for (auto &line : lines)
      join_line(builder, line.second);
  }
} // namespace nacre
