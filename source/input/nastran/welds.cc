#include <nacre/input/deck/profiles.h>
#include <nacre/input/nastran/translation.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// One end of a weld: a node in the plane of a cell, that follows that cell.
    unsigned int
    add_weld_end(Translation &bulk,
                 const Card &card,
                 const unsigned int end,
                 const unsigned int cell)
    {
      Description &deck = bulk.deck;
      const ShellMesh::Cell &patch = deck.mesh.cells[cell];
      const Vector3 given =
        deck.mesh.nodes[bulk.grids.nodes.at(card, card.has(4 + end) ? 4 + end : 2)];
      const Vector3 centre = centre_of(deck.mesh, patch);
      const unsigned int node = deck.add_node(
        plus(centre, 1, across(minus(given, centre), facet_normal(deck.mesh, patch))));
      deck.connections.couplings.push_back(
        {fmt::format("end {} of {}", "AB"[end], card.title()),
         card.source,
         Coupling::Type::distributing,
         node,
         patch.nodes});
      return node;
    }
  } // namespace

  // A weld is a round beam between the points at which its node projects on two cells.
  void
  translate_welds(Translation &bulk)
  {
    const std::map<std::size_t, Card> properties = bulk.cards.by_number({"PWELD"});
    bulk.cards.for_each({"CWELD"}, [&](const Card &card) {
      if ((card.text(3) != "ELEMID" && card.text(3) != "ELPAT") || !card.has(9) ||
          !(card.has(2) || (card.has(4) && card.has(5))))
        return bulk.refuse(card, "other than by a GRID between two elements");
      const auto found = properties.find(card.id(1, card.id(0)));
      if (found == properties.end())
        throw card.error(
          fmt::format("it names the property {}, which no PWELD defines. Add it.",
                      card.id(1, card.id(0))));
      const Card &property = found->second;
      const std::array cells = {bulk.grids.cells.at(card, 8),
                                bulk.grids.cells.at(card, 9)};
      DeckBeam beam{
        std::to_string(card.id(0)),
        card.source,
        {add_weld_end(bulk, card, 0, cells[0]), add_weld_end(bulk, card, 1, cells[1])}};
      const Vector3 chord =
        minus(bulk.deck.mesh.nodes[beam.nodes[1]], bulk.deck.mesh.nodes[beam.nodes[0]]);
      const double diameter = property.real(2);
      if (!(norm(chord) > 1e-3 * diameter))
        return bulk.refuse(card, "between elements in one plane");

      // Nastran gives it the stiffness of a length that it keeps within bounds.
      const double walls = (bulk.cell_properties[cells[0]].thickness +
                            bulk.cell_properties[cells[1]].thickness) /
                           2;
      const double length =
        property.text(7) == "SPOT"
          ? walls
          : std::clamp(norm(chord), 0.2 * std::abs(diameter), 5 * std::abs(diameter));
      const double ratio = norm(chord) / length;
      const double area = M_PI / 4 * diameter * diameter;
      const double inertia = area * diameter * diameter / 16;
      const Vector3 across_weld = unit(across(cylinder_about({}, chord).x, unit(chord)));
      DeckProfile::general(ratio * area,
                           std::pow(ratio, 3) * inertia,
                           std::pow(ratio, 3) * inertia,
                           0,
                           2 * ratio * inertia,
                           {0.9 * ratio * area, 0.9 * ratio * area})
        .apply_to(beam, {across_weld, cross(unit(chord), across_weld)}, {});
      MaterialCard material = bulk.materials.find(property, 1, true);
      material.values.name += " in welds";
      material.values.density = 0;
      beam.material = bulk.materials.use(material);
      bulk.deck.connections.beams.push_back(std::move(beam));
    });
  }
} // namespace nacre::decks::nastran
