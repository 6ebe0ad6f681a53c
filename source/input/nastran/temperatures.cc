#include <nacre/input/deck/field_loads.h>
#include <nacre/input/nastran/bar_loads.h>
#include <nacre/input/nastran/load_sets.h>

namespace nacre::decks::nastran
{
  namespace
  {
    constexpr std::string_view linear_temperature =
      "the stresses are those of a temperature that is linear across the section";

    /// The temperatures of one set.
    class TemperatureSet
    {
    public:
      TemperatureSet(Translation &bulk, const Selected &set)
        : deck(bulk.deck)
        , set(set)
      {
        bulk.cards.for_each({"TEMPD"}, [&](const Card &card) {
          for (std::size_t i = 0; i < 8; i += 2)
            if (const double value = card.real(i + 1);
                card.has(i) && card.id(i) == set.number)
              elsewhere = value;
        });
        const Translation::Sets sets = bulk.cards.by_set(words_in(temperature_cards));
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

      /// The temperature at an end of a bar, and its gradients along the bar's y and z.
      Vector3
      at(const Bar &bar, const unsigned int end) const
      {
        const auto own = of_bars.find(bar.first_beam);
        return own == of_bars.end() ? Vector3{at(bar.nodes[end]), 0, 0}
                                    : own->second[end];
      }

    private:
      /// The elements in the second field, and from the field `more` on.
      static std::vector<unsigned int>
      elements_of(const Card &card, const Numbers &numbers, const std::size_t more)
      {
        std::vector<Card::Range> ranges = card.ranges(more);
        ranges.push_back({card.id(1), card.id(1)});
        return numbers.listed(card, ranges);
      }

      void
      take(Translation &bulk, const Card &card)
      {
        if (card.name == "TEMP")
          {
            for (std::size_t i = 1; i < 7; i += 2)
              if (card.id(i, 0) != 0)
                of_nodes[bulk.grids.nodes.at(card, i)] = card.real(i + 1);
          }
        else if (card.name == "TEMPP1")
          {
            const bool has_mean = card.has(2) || card.has(3);
            if (has_mean)
              bulk.leave_out(card, {4, 5}, "T1 or T2", linear_temperature);
            for (const unsigned int cell : elements_of(card, bulk.grids.cells, 8))
              of_cells[cell] =
                has_mean ? std::array{card.real(2) +
                                        card.real(3) * bulk.cell_properties[cell].middle,
                                      card.real(3)}
                         : std::array{(card.real(4) + card.real(5)) / 2,
                                      (card.real(5) - card.real(4)) /
                                        bulk.cell_properties[cell].thickness};
          }
        else if (card.name == "TEMPRB")
          {
            bulk.leave_out(card,
                           {8, 9, 10, 11, 12, 13, 14, 15},
                           "each of TCA to TFB",
                           linear_temperature);
            for (const unsigned int bar : elements_of(card, bulk.bar_numbers, 16))
              for (const unsigned int end : {0U, 1U})
                of_bars[bulk.bars[bar].first_beam][end] = {
                  card.real(2 + end), card.real(4 + end), card.real(6 + end)};
          }
        else
          bulk.refuse(card);
      }

      const Description &deck;
      Selected set;
      std::optional<double> elsewhere;
      std::map<unsigned int, double> of_nodes;
      /// The mean, and the gradient along the normal.
      std::map<unsigned int, std::array<double, 2>> of_cells;
      /// By the first beam of each bar.
      std::map<unsigned int, std::array<Vector3, 2>> of_bars;
    };

    /// Bends a bar by the moments that give it the curvature of these gradients at its
    /// ends.
    void
    add_gradients(DeckCase &load_case,
                  Translation &bulk,
                  const Bar &bar,
                  const std::array<Vector3, 2> &rises,
                  const Source &source)
    {
      std::array<Vector3, 2> moments = {};
      for (const unsigned int end : {0U, 1U})
        moments[end] = plus(times(rises[end][1], bar.thermal_moments[0]),
                            rises[end][2],
                            bar.thermal_moments[1]);
      if (norm(moments[0]) + norm(moments[1]) == 0)
        return;
      bulk.deck.warn(
        "a gradient of TEMPRB acts as the moment that bends the bar alike. The "
        "displacements and the reactions are right, but the bar's own moments and "
        "stresses include that moment.");
      const Vector3 per_length = times(1 / bar.length(), minus(moments[0], moments[1]));
      add_equivalent_load(load_case,
                          bulk,
                          bar,
                          {{true, {0, 0}, {times(-1, moments[0])}, source},
                           {true, {1, 1}, {moments[1]}, source},
                           {true, {0, 1}, {per_length, per_length}, source}});
    }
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

    const auto rises = [&](const Bar &bar) {
      std::array<Vector3, 2> result = {};
      for (const unsigned int end : {0U, 1U})
        result[end] =
          minus(now.at(bar, end),
                before.is_selected() ? before.at(bar, end)
                                     : Vector3{bar.reference_temperature, 0, 0});
      return result;
    };
    add_along_bars(
      load_case,
      bulk,
      LoadKind::temperature,
      along(0),
      [&](const Bar &bar) {
        const auto [start, end] = rises(bar);
        return std::array{start[0], end[0]};
      },
      source);
    for (const Bar &bar : bulk.bars)
      add_gradients(load_case, bulk, bar, rises(bar), source);

    for (const std::string_view name : bulk.expanding)
      bulk.deck.warn(
        fmt::format("ALPHA of {} is left out: rigid elements do not expand with the "
                    "temperature, as with RIGID = LINEAR in Nastran.",
                    name));
  }
} // namespace nacre::decks::nastran
