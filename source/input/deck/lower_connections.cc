#include <nacre/base/text.h>
#include <nacre/input/deck/lowering.h>
#include <nacre/model/directions.h>

namespace nacre::decks
{
  namespace
  {
    void
    lower_equation(Lowering &lowering, const DeckEquation &given)
    {
      Item item = lowering.add_item("Equations", given.name, given.source);
      Equation equation{item.name(), {}, item.origin(), given.stiffness};
      std::string sum;
      std::vector<unsigned int> nodes;
      for (const auto &[freedom, factor] : given.terms)
        {
          const Equation::Term term = {
            factor,
            lowering.use_node(freedom.first, freedom.second >= 3, given.source),
            node_directions[freedom.second]};
          sum += fmt::format("{:+}*{}.{} ", factor, term.node, name_of(term.direction));
          equation.terms.push_back(term);
          nodes.push_back(freedom.first);
        }
      if (!given.stays_at_points &&
          !(given.stiffness && lowering.are_neighbours(distinct(nodes))))
        lowering.attach(nodes, given.stiffness ? "springs" : "equations");
      item.record("Terms", sum);
      if (given.stiffness)
        item.record("Stiffness", to_entry(*given.stiffness));
      lowering.result.model.equations.push_back(std::move(equation));
    }

    void
    lower_masses(Lowering &lowering)
    {
      std::vector<Mass> &masses = lowering.result.model.masses;
      const auto add = [&](
                         const Source &source, const double value, const auto &place_of) {
        Item item =
          lowering.add_item("Masses", fmt::format("mass {}", masses.size() + 1), source);
        masses.push_back({item.name(), place_of(item), value, {}, item.origin()});
        item.record("Mass", to_entry(value));
        return item;
      };
      for (const DeckMass &mass : lowering.deck.connections.masses)
        if (const bool turns = mass.inertia != Mass().inertia; turns || mass.mass != 0)
          {
            Item item = add(mass.source, mass.mass, [&](Item &own) {
              return lowering.use_nodes(own, "Nodes", {mass.node}, turns);
            });
            if (turns)
              masses.back().inertia = item.numbers("Inertia", mass.inertia);
          }
      for (const AreaValue &mass : lowering.deck.connections.area_masses)
        if (mass.value != 0 && !mass.cells.empty())
          add(mass.source, mass.value, [&](Item &own) {
            return lowering.add_place(own, 2, mass.cells);
          });
    }

    void
    lower_tie(Lowering &lowering, const DeckTie &given)
    {
      for (unsigned int dimension = 0; dimension < 3; ++dimension)
        if (!given.followers[dimension].empty())
          {
            Item item = lowering.add_item(
              "Ties",
              given.name + std::array{" at nodes", " along edges", ""}[dimension],
              given.source);
            const Place place =
              lowering.add_place(item, dimension, given.followers[dimension]);
            lowering.result.model.ties.push_back(
              {item.name(),
               place,
               item.listed_place(
                 "To", Place::Kind::region, {lowering.add_group(2, given.cells)}),
               given.gap,
               item.origin()});
            item.record("Gap", to_entry(given.gap));
          }
    }
  } // namespace

  void
  lower_connections(Lowering &lowering)
  {
    const Connections &connections = lowering.deck.connections;
    for (const DeckEquation &equation : connections.equations)
      if (!equation.terms.empty() && equation.stiffness != 0.)
        lower_equation(lowering, equation);
    lower_masses(lowering);
    std::vector<Spring> &springs = lowering.result.model.springs;
    for (const auto &[source, cells, stiffness] : connections.foundations)
      if (stiffness != 0 && !cells.empty())
        {
          Item item = lowering.add_item(
            "Springs", fmt::format("foundation {}", springs.size() + 1), source);
          springs.push_back(
            {item.name(), lowering.add_place(item, 2, cells), {}, stiffness});
          springs.back().origin = item.origin();
          item.record("Normal stiffness", to_entry(stiffness));
        }
    for (const DeckTie &tie : connections.ties)
      lower_tie(lowering, tie);
  }
} // namespace nacre::decks
