#include <nacre/input/deck/field_loads.h>
#include <nacre/input/nastran/load_sets.h>

#include <utility>

namespace nacre::decks::nastran
{
  LoadSets::LoadSets(Translation &bulk)
    : bulk(bulk)
    , sets(bulk.cards.by_set({"LOAD",
                              "FORCE",
                              "FORCE1",
                              "FORCE2",
                              "MOMENT",
                              "MOMENT1",
                              "MOMENT2",
                              "PLOAD",
                              "PLOAD1",
                              "PLOAD2",
                              "PLOAD4",
                              "GRAV",
                              "RFORCE",
                              "SPCD",
                              // These are refused if a subcase selects them.
                              "ACCEL",
                              "ACCEL1",
                              "PLOADX1",
                              "RFORCE1",
                              "RFORCE2",
                              "SLOAD",
                              "FORCDST",
                              "PLOADSF",
                              "PLOADE1",
                              "SPCR"}))
  {
  }

  void
  LoadSets::add(DeckCase &load_case, const Selected &set)
  {
    enforced.clear();
    add(load_case, set, 1, 0);
    for (auto &[direction, given] : std::exchange(varying, {}))
      add_nodal_values(load_case,
                       bulk.deck.mesh,
                       {direction ? LoadKind::force_per_area : LoadKind::pressure,
                        Place::Kind::region,
                        {},
                        {},
                        given.first},
                       direction.value_or(Vector3{-1, 0, 0}),
                       std::move(given.second));
  }

  void
  LoadSets::add(DeckCase &load_case,
                const Selected &set,
                const double factor,
                const unsigned int depth)
  {
    bulk.for_each_in(sets, set, "", [&](const Card &card) {
      if (card.name != "LOAD")
        return add_card(load_case, card, factor);
      if (depth > 2)
        throw card.error("LOAD cards nest too deeply. Look for one that names itself.");
      for (std::size_t i = 2; i < card.fields.size(); i += 2)
        if (card.has(i + 1))
          add(load_case,
              {card.id(i + 1), card.source},
              factor * card.real(1) * card.real(i),
              depth + 1);
    });
  }

  void
  LoadSets::add_card(DeckCase &load_case, const Card &card, const double factor)
  {
    const std::string_view name = card.name;
    if (starts_with(name, "FORCE") || starts_with(name, "MOMENT"))
      add_at_node(load_case, card, factor);
    else if (name == "PLOAD")
      add_on_nodes_of_face(load_case, card, factor);
    else if (name == "PLOAD1")
      add_on_bar(load_case, card, factor);
    else if (name == "PLOAD2")
      for (const unsigned int cell : bulk.grids.cells.listed(card, card.ranges(2)))
        add_amount(load_case,
                   LoadKind::pressure,
                   cell,
                   {-factor * card.real(1), 0, 0},
                   card.source);
    else if (name == "PLOAD4")
      add_pressure(load_case, card, factor);
    else if (name == "GRAV" || name == "RFORCE")
      add_acceleration(load_case, card, factor);
    else if (name != "SPCD")
      bulk.refuse(card);
    for (std::size_t i = 1; name == "SPCD" && i <= 4 && card.has(i); i += 3)
      for (unsigned int c = 0; c < 6; ++c)
        if (card.components(i + 1)[c])
          {
            const Freedom freedom(bulk.grids.nodes.at(card, i), c);
            const double before =
              enforced.insert(freedom).second ? 0 : load_case.held[freedom].value;
            load_case.held[freedom] = {before + factor * card.real(i + 2), card.source};
          }
  }

  void
  LoadSets::add_at_node(DeckCase &load_case, const Card &card, const double factor)
  {
    const unsigned int node = bulk.grids.nodes.at(card, 1);
    const std::vector<Vector3> &x = bulk.deck.mesh.nodes;
    const auto between = [&](const std::size_t i) {
      return minus(x[bulk.grids.nodes.at(card, i + 1)], x[bulk.grids.nodes.at(card, i)]);
    };
    Vector3 value = {};
    if (const char form = card.name.back(); form == '1' || form == '2')
      value = times(card.real(2),
                    unit(form == '1' ? between(3) : cross(between(3), between(5))));
    else
      value =
        times(card.real(3),
              in_global(card.vector(4), axes_at(bulk.grids.system(card, 2), x[node])));
    add_amount(load_case,
               card.name[0] == 'F' ? LoadKind::force : LoadKind::moment,
               node,
               times(factor, value),
               card.source);
  }

  // On the corners of a cell, it is that cell's pressure. Any other nodes share its force
  // evenly.
  void
  LoadSets::add_on_nodes_of_face(DeckCase &load_case,
                                 const Card &card,
                                 const double factor)
  {
    const ShellMesh &mesh = bulk.deck.mesh;
    ShellMesh::Cell face{0, card.id(5, 0) == 0 ? 3U : 4U, 1, {}};
    for (unsigned int k = 0; k < face.n_corners; ++k)
      face.nodes.push_back(bulk.grids.nodes.at(card, 2 + k));
    if (cells_at.empty())
      cells_at = cells_at_nodes(mesh);
    const double pressure = factor * card.real(1);
    const Vector3 normal = facet_normal(mesh, face);
    for (const unsigned int index : cells_at[face.nodes.front()])
      if (const ShellMesh::Cell &cell = mesh.cells[index];
          distinct(
            std::vector(cell.nodes.begin(), cell.nodes.begin() + cell.n_corners)) ==
          distinct(face.nodes))
        return add_amount(
          load_case,
          LoadKind::pressure,
          index,
          {dot(normal, facet_normal(mesh, cell)) > 0 ? -pressure : pressure, 0, 0},
          card.source);
    for (const unsigned int node : face.nodes)
      add_amount(load_case,
                 LoadKind::force,
                 node,
                 times(pressure * facet_area(mesh, face) / face.n_corners, normal),
                 card.source);
  }

  void
  LoadSets::add_pressure(DeckCase &load_case, const Card &card, const double factor)
  {
    if (card.text(12) == "LINE")
      return bulk.refuse(card, "a load on a line");
    const ShellMesh &mesh = bulk.deck.mesh;
    const std::size_t number = card.id(1);
    for (const unsigned int index : bulk.grids.cells.listed(
           card,
           {{number, card.text(6) == "THRU" ? std::max(number, card.id(7)) : number}}))
      {
        const ShellMesh::Cell &cell = mesh.cells[index];
        Patch patch{
          {index}, {cell.nodes.begin(), cell.nodes.begin() + cell.n_corners}, {}};
        for (unsigned int k = 0; k < cell.n_corners; ++k)
          patch.values.push_back(factor * card.real(2 + k, card.real(2)));
        std::optional<Vector3> direction;
        if (norm(card.vector(9)) > 0)
          direction =
            in_global(unit(card.vector(9)),
                      axes_at(bulk.grids.system(card, 8), centre_of(mesh, cell)));
        if (patch.is_constant())
          add_amount(load_case,
                     direction ? LoadKind::force_per_area : LoadKind::pressure,
                     index,
                     times(patch.values.front(), direction.value_or(Vector3{-1, 0, 0})),
                     card.source);
        else
          varying.try_emplace(direction, card.source, std::vector<Patch>())
            .first->second.second.push_back(std::move(patch));
      }
  }

  void
  LoadSets::add_on_bar(DeckCase &load_case, const Card &card, const double factor)
  {
    const Bar &bar = bulk.bars[bulk.bar_numbers.at(card, 1)];
    const std::string_view type = card.text(2);
    const std::size_t d = std::string_view("XYZ").find(type.size() < 2 ? ' ' : type[1]);
    if (d == std::string::npos || (type[0] != 'F' && type[0] != 'M') ||
        !(starts_with(card.text(3), "LE") || starts_with(card.text(3), "FR")))
      throw card.error("its TYPE must be one such as FX or MZE, and its SCALE one of LE, "
                       "FR, LEPR and FRPR.");
    const bool is_in_own_axes = type.size() > 2;
    const Vector3 direction = times(factor, is_in_own_axes ? bar.axes[d] : along(d));
    const auto [from, to] = loaded_stretch(card, bar);
    const auto cut_at = [&](const double s) {
      return std::lower_bound(bar.cuts.begin(), bar.cuts.end(), s - 1e-4) -
             bar.cuts.begin();
    };
    const auto first = static_cast<unsigned int>(cut_at(from));
    const auto last = static_cast<unsigned int>(cut_at(to));
    const auto point = [&](const double s) {
      return plus(bar.ends[0], s, minus(bar.ends[1], bar.ends[0]));
    };
    const bool is_at_ends = from == to && (first == 0 || first + 1 == bar.cuts.size());
    const std::vector<DeckBeam> &beams = bulk.deck.connections.beams;
    const DeckBeam &beam =
      beams[bar.first_beam + std::min<std::size_t>(first, bar.cuts.size() - 2)];
    if (std::abs(bar.cuts[first] - from) + std::abs(bar.cuts[last] - to) > 2e-4 ||
        (from < to && first == last) ||
        (is_at_ends && beam.releases[first == 0 ? 0 : 1].any()))
      return bulk.refuse(card, "on a part of a rod, on a very short part, or at a pin");
    if (from == to)
      {
        const unsigned int node =
          first + 1 == bar.cuts.size() ? beam.nodes[1] : beam.nodes[0];
        const Vector3 value = times(card.real(5), direction);
        add_amount(load_case,
                   type[0] == 'F' ? LoadKind::force : LoadKind::moment,
                   node,
                   value,
                   card.source);
        if (const Vector3 arm = minus(point(bar.cuts[first]), bulk.deck.mesh.nodes[node]);
            type[0] == 'F' && norm(beam.offsets[0]) + norm(beam.offsets[1]) > 0)
          add_amount(load_case, LoadKind::moment, node, cross(arm, value), card.source);
        return;
      }
    if (type[0] == 'M')
      return bulk.refuse(card, "a distributed moment");

    // A projected load acts on the length of the bar's shadow across it.
    const double shadow =
      card.text(3).size() > 2 && !is_in_own_axes ? norm(cross(bar.axes[0], along(d))) : 1;
    const Vector3 stretch = minus(point(to), point(from));
    const Formula size =
      Formula::affine(
        card.real(5),
        times((card.real(7) - card.real(5)) / dot(stretch, stretch), stretch),
        point(from))
        .times(shadow);
    FieldLoad load{
      LoadKind::force_per_length,
      Place::Kind::beams,
      {},
      {size.times(direction[0]), size.times(direction[1]), size.times(direction[2])},
      card.source};
    for (unsigned int i = first; i < last; ++i)
      load.members.push_back(bar.first_beam + i);
    load_case.field_loads.push_back(std::move(load));
  }

  void
  LoadSets::add_acceleration(DeckCase &load_case, const Card &card, const double factor)
  {
    std::array<Formula, 3> acceleration;
    const bool spins = card.name == "RFORCE";
    Axes system = bulk.grids.system(card, spins ? 2 : 1);
    system.kind = Axes::Kind::rectangular;
    const Vector3 vector =
      times(card.real(spins ? 3 : 2),
            in_global(card.vector(spins ? 4 : 3), axes_at(system, {})));
    if (!spins)
      for (unsigned int d = 0; d < 3; ++d)
        acceleration[d] = {factor * vector[d]};
    else if (card.real(8) != 0 || card.id(10, 0) != 0)
      return bulk.refuse(card,
                         "an angular acceleration, or a spin of a part of the model");
    else // The card counts revolutions.
      acceleration = centrifugal(factor * std::pow(2 * M_PI * norm(vector), 2),
                                 unit(vector),
                                 card.id(1, 0) == 0
                                   ? Vector3()
                                   : bulk.deck.mesh.nodes[bulk.grids.nodes.at(card, 1)]);
    load_case.field_loads.push_back(
      {LoadKind::gravity, Place::Kind::region, {}, acceleration, card.source});
  }
} // namespace nacre::decks::nastran
