#include <nacre/input/abaqus/temperatures.h>
#include <nacre/input/deck/field_loads.h>

namespace nacre::decks::abaqus
{
  void
  Temperatures::read(Translation &deck, const Use &use)
  {
    const Keyword &keyword = *use.keyword;
    if (keyword.name == "TEMPERATURE"
          ? !deck.refusals.allow(keyword, {"OP=NEW", "OP=MOD", "AMPLITUDE", "INPUT"})
          : keyword.option("TYPE") != "TEMPERATURE")
      return;
    source = keyword.source;
    const Scale scale = deck.amplitudes.scale(keyword, deck.refusals);
    for (const Line &line : keyword.lines)
      {
        if (line.number(3) != 0)
          deck.refusals.add(keyword, "more than a temperature and one gradient");
        for (const unsigned int node : deck.assembly.listed(
               Assembly::Kind::node, use.scoped(line.field(0)), line.source))
          values[node] = {{line.number(1), line.number(2)}, scale};
      }
  }

  bool
  Temperatures::add_to(DeckCase &load_case,
                       Translation &deck,
                       const Temperatures &initial) const
  {
    std::map<unsigned int, std::array<double, 2>> rises;
    for (const auto &[node, value] : values)
      {
        const auto before = initial.values.find(node);
        std::array<double, 2> rise = {};
        for (const unsigned int i : {0U, 1U})
          rise[i] = deck.amplitudes.now(value.scale) * value.given[i] -
                    (before == initial.values.end() ? 0 : before->second.given[i]);
        if (rise != std::array{0., 0.})
          rises.emplace_hint(rises.end(), node, rise);
      }
    if (rises.empty())
      return false;
    const auto patch = [&](const unsigned int member,
                           const std::vector<unsigned int> &nodes,
                           const double of_temperature,
                           const double of_gradient) {
      Patch result{{member}, nodes, {}};
      for (const unsigned int node : nodes)
        {
          const auto rise = rises.find(node);
          result.values.push_back(rise == rises.end() ? 0
                                                      : of_temperature * rise->second[0] +
                                                          of_gradient * rise->second[1]);
        }
      return result;
    };

    // The temperature is that at the nodes, from which the middle of the wall may be
    // offset.
    Description &description = deck.description;
    std::vector<Patch> means;
    std::vector<Patch> differences;
    for (const DeckSection &section : description.sections)
      for (const unsigned int cell : section.cells)
        {
          means.push_back(
            patch(cell, description.mesh.cells[cell].nodes, 1, section.offset));
          differences.push_back(
            patch(cell, description.mesh.cells[cell].nodes, 0, deck.thicknesses[cell]));
        }
    std::vector<Patch> of_beams;
    for (const DeckBeam &beam : description.connections.beams)
      {
        const std::vector ends = {beam.nodes.front(), beam.nodes.back()};
        if (beam.profile.shape != Profile::Shape::rod &&
            patch(0, ends, 0, 1).values != std::vector{0., 0.})
          deck.refusals.add(source, "*TEMPERATURE, a gradient at a node of a beam");
        of_beams.push_back(patch(of_beams.size(), ends, 1, 0));
      }
    add_nodal_values(load_case,
                     description.mesh,
                     {LoadKind::temperature, Place::Kind::region, {}, {}, source},
                     along(0),
                     std::move(means));
    add_nodal_values(
      load_case,
      description.mesh,
      {LoadKind::temperature_difference, Place::Kind::region, {}, {}, source},
      along(0),
      std::move(differences));
    add_nodal_values(load_case,
                     description.mesh,
                     {LoadKind::temperature, Place::Kind::beams, {}, {}, source},
                     along(0),
                     std::move(of_beams));

    for (const Source &unread : deck.unread_expansions)
      deck.refusals.add(unread,
                        "a temperature on a general section, on one with TEMPERATURE, or "
                        "with an *EXPANSION that varies or does not suit the *ELASTIC");
    for (DeckMaterial &material : description.materials)
      material.values.thermal_expansion =
        material.values.thermal_expansion.value_or(std::array{0., 0.});
    return true;
  }
} // namespace nacre::decks::abaqus
