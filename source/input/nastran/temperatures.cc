#include <nacre/input/deck/field_loads.h>
#include <nacre/input/nastran/load_sets.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// The temperatures of one set.
    class TemperatureSet
    {
    public:
      TemperatureSet(Translation &bulk, const Selected &set)
        : deck(bulk.deck)
        , set(set)
      {
        bulk.cards.for_each({"TEMPD"}, [&](const Card &card) {
          for (std::size_t i = 0; card.has(i); i += 2)
            if (card.id(i) == set.number)
              elsewhere = card.real(i + 1);
        });
        const Translation::Sets sets =
          bulk.cards.by_set({"TEMP", "TEMPP1", "TEMPRB", "TEMPP3", "TEMPB3", "TEMPADD"});
        if (!elsewhere || sets.count(set.number) > 0)
          bulk.for_each_in(sets, set, "", [&](const Card &card) { take(bulk, card); });
      }

      bool
      is_selected() const
      {
        return set.number != 0;
      }

      /// At the node of a bar, or of a cell.
      double
      at(const unsigned int node, const std::optional<unsigned int> cell = {}) const
      {
        if (const auto own = cell ? of_cells.find(*cell) : of_cells.end();
            own != of_cells.end())
          return own->second[0];
        if (const auto own = of_nodes.find(node); own != of_nodes.end())
          return own->second;
        if (!elsewhere)
          throw input_error(
            set.source.origin(),
            fmt::format(
              "the set {} gives the GRID {} no temperature. Add a TEMP or a TEMPD.",
              set.number,
              deck.node_name(node)));
        return *elsewhere;
      }

      bool
      has(const unsigned int node) const
      {
        return of_nodes.count(node) > 0;
      }

      double
      gradient(const unsigned int cell) const
      {
        const auto own = of_cells.find(cell);
        return own == of_cells.end() ? 0 : own->second[1];
      }

    private:
      void
      take(Translation &bulk, const Card &card)
      {
        if (card.name == "TEMP")
          for (std::size_t i = 1; i < 7 && card.has(i); i += 2)
            of_nodes[bulk.grids.nodes.at(card, i)] = card.real(i + 1);
        else if (card.name != "TEMPP1")
          bulk.refuse(card);
        else
          {
            std::vector<Card::Range> ranges = card.ranges(8);
            ranges.push_back({card.id(1), card.id(1)});
            for (const unsigned int cell : bulk.grids.cells.listed(card, ranges))
              of_cells[cell] = card.has(2) || card.has(3)
                                 ? std::array{card.real(2), card.real(3)}
                                 : std::array{(card.real(4) + card.real(5)) / 2,
                                              (card.real(5) - card.real(4)) /
                                                bulk.cell_properties[cell].thickness};
          }
      }

      const Description &deck;
      Selected set;
      std::optional<double> elsewhere;
      std::map<unsigned int, double> of_nodes;
      /// The mean, and the gradient along the normal.
      std::map<unsigned int, std::array<double, 2>> of_cells;
    };
  } // namespace

  void
  add_temperatures(DeckCase &load_case, Translation &bulk, const Subcase &subcase)
  {
    const TemperatureSet now(bulk, subcase.temperature);
    const TemperatureSet before(bulk, subcase.initial_temperature);
    if (!now.is_selected())
      return;
    const ShellMesh &mesh = bulk.deck.mesh;
    const Source &source = subcase.temperature.source;
    const auto rise = [&](const unsigned int node,
                          const double reference,
                          const std::optional<unsigned int> cell) {
      return now.at(node, cell) -
             (before.is_selected() ? before.at(node, cell) : reference);
    };

    std::vector<Patch> means;
    std::vector<Patch> differences;
    for (unsigned int index = 0; index < mesh.cells.size(); ++index)
      {
        const ShellMesh::Cell &cell = mesh.cells[index];
        const CellProperty &property = bulk.cell_properties[index];
        // The nodes within the edges need no temperatures of their own.
        const bool has_all =
          std::all_of(cell.nodes.begin(), cell.nodes.end(), [&](const unsigned int node) {
            return now.has(node);
          });
        Patch &mean = means.emplace_back(
          Patch{{index},
                {cell.nodes.begin(),
                 has_all ? cell.nodes.end() : cell.nodes.begin() + cell.n_corners},
                {}});
        for (const unsigned int node : mean.nodes)
          mean.values.push_back(rise(node, property.reference_temperature, index));
        const double difference =
          (now.gradient(index) - before.gradient(index)) * property.thickness;
        if (difference != 0)
          differences.push_back({{index}, {cell.nodes.front()}, {difference}});
        if (!property.takes_temperature &&
            (difference != 0 || !mean.is_constant() || mean.values.front() != 0))
          bulk.refusals.add(
            source,
            "a temperature on a wall with thermal shear, smeared plies, or materials of "
            "different expansion for stretching and bending");
      }
    add_nodal_values(load_case,
                     mesh,
                     {LoadKind::temperature, Place::Kind::region, {}, {}, source},
                     along(0),
                     std::move(means));
    add_nodal_values(
      load_case,
      mesh,
      {LoadKind::temperature_difference, Place::Kind::region, {}, {}, source},
      along(0),
      std::move(differences));

    std::vector<Patch> of_bars;
    for (const Bar &bar : bulk.bars)
      {
        const double start = rise(bar.nodes[0], bar.reference_temperature, {});
        const double change = rise(bar.nodes[1], bar.reference_temperature, {}) - start;
        for (unsigned int i = 0; i + 1 < bar.cuts.size(); ++i)
          of_bars.push_back(
            {{bar.first_beam + i},
             bulk.deck.connections.beams[bar.first_beam + i].nodes,
             {start + bar.cuts[i] * change, start + bar.cuts[i + 1] * change}});
      }
    add_nodal_values(load_case,
                     mesh,
                     {LoadKind::temperature, Place::Kind::beams, {}, {}, source},
                     along(0),
                     std::move(of_bars));

    bulk.cards.for_each({"RBE2"}, [&](const Card &card) {
      const auto alpha = std::find_if(
        card.fields.begin(), card.fields.end(), [](const std::string_view field) {
          return field.find('.') != std::string::npos;
        });
      if (card.real(alpha - card.fields.begin()) != 0)
        bulk.deck.warn("rigid elements do not expand with the temperature, as with RIGID "
                       "= LINEAR in Nastran.");
    });
  }
} // namespace nacre::decks::nastran
