#include <nacre/input/deck/links.h>
#include <nacre/input/nastran/bar_properties.h>

namespace nacre::decks::nastran
{
  namespace
  {
    class BarReader
    {
    public:
      explicit BarReader(Translation &bulk)
        : bulk(bulk)
        , deck(bulk.deck)
        , properties(
            bulk.cards.by_number({"PBAR", "PBARL", "PBEAM", "PBEAML", "PROD", "PTUBE"}))
      {
        bulk.cards.for_each({"BAROR", "BEAMOR"}, [&](const Card &card) {
          defaults[card.name == "BAROR" ? "CBAR" : "CBEAM"] = card;
        });
        bulk.cards.for_each({"PLOAD1"},
                            [&](const Card &card) { loads.emplace(card.id(1), card); });
      }

      void
      add(Card card)
      {
        if (const auto given = defaults.find(card.name); given != defaults.end())
          take_defaults(card, given->second);
        const bool is_conrod = card.name == "CONROD";
        const auto found = properties.find(card.id(is_conrod ? 0 : 1, card.id(0)));
        if (!is_conrod && found == properties.end())
          throw card.error(fmt::format("it names the property {}, which no PBAR, PBARL, "
                                       "PBEAM, PBEAML, PROD or PTUBE defines. Add it.",
                                       card.id(1, card.id(0))));
        const Card &definition = is_conrod ? card : found->second;
        const BarProperty property = read_bar_property(bulk, definition);
        MaterialCard material = bulk.materials.find(definition, is_conrod ? 3 : 1, true);

        Bar bar{{bulk.grids.nodes.at(card, is_conrod ? 1 : 2),
                 bulk.grids.nodes.at(card, is_conrod ? 2 : 3)},
                {},
                {},
                material.reference_temperature};
        DeckBeam beam{
          std::to_string(card.id(0)), card.source, {bar.nodes[0], bar.nodes[1]}};
        place(bar,
              beam,
              card,
              property.profile.shape &&
                property.profile.shape->shape == Profile::Shape::rod);
        property.profile.apply_to(
          beam, {times(-1, bar.axes[2]), bar.axes[1]}, property.profile.shear_centre);

        if (const double mass =
              property.added_mass + added_mass(bulk.masses_of_elements, card.id(0)) +
              (is_conrod ? 0 : added_mass(bulk.masses_of_properties, definition.id(0)));
            mass != 0)
          {
            const double density =
              bulk.parameters.mass_factor * mass / property.profile.area;
            *material.values.density += density;
            material.values.name += fmt::format(" plus {}", density);
          }
        beam.material = bulk.materials.use(material);
        if (property.rod_torsion != 0)
          add_torsion(card, bar, material.values.g12 * property.rod_torsion);
        bulk.bar_numbers.add(card.id(0), card);
        cut_at_loads(bar, beam, card);
        bulk.bars.push_back(std::move(bar));
      }

    private:
      static void
      take_defaults(Card &card, const Card &given)
      {
        card.fields.resize(std::max<std::size_t>(card.fields.size(), 8));
        const bool has_vector = card.has(4) || card.has(5) || card.has(6);
        for (const std::size_t i : {1, 4, 5, 6, 7})
          if (!card.has(i) && (i == 1 || i == 7 || !has_vector))
            card.fields[i] = given.text(i);
      }

      /// Finds the axes, the offsets and the pins.
      void
      place(Bar &bar, DeckBeam &beam, const Card &card, const bool is_rod) const
      {
        const std::array points = {deck.mesh.nodes[bar.nodes[0]],
                                   deck.mesh.nodes[bar.nodes[1]]};
        const bool bends = card.name == "CBAR" || card.name == "CBEAM";
        // The three letters of OFFT name the systems of the vector v and of the two
        // offsets.
        const std::string_view systems =
          bends && card.is_word(7) && card.text(7).size() == 3 ? card.text(7) : "GGG";
        Vector3 v = {};
        if (bends && card.is_integer(4) && !card.has(5) && !card.has(6))
          v = minus(deck.mesh.nodes[bulk.grids.nodes.at(card, 4)], points[0]);
        else if (bends)
          v = systems[0] == 'B' ? card.vector(4)
                                : in_global(card.vector(4), deck.axes_of(bar.nodes[0]));
        const auto axes_between = [&](const std::array<Vector3, 2> &ends) {
          const Vector3 x = unit(minus(ends[1], ends[0]));
          if (norm(x) == 0)
            throw card.error("it has no length. Move one of its nodes.");
          const bool has_plane = norm(cross(x, unit(v))) > 1e-6;
          if (!has_plane && !is_rod)
            throw card.error(
              "its vector v is zero, or lies along it. Give one across it.");
          const Vector3 y = unit(across(has_plane ? v : cylinder_about({}, x).x, x));
          return std::array{x, y, cross(x, y)};
        };
        for (const unsigned int end : {0U, 1U})
          {
            if (bends)
              {
                beam.offsets[end] =
                  in_global(card.vector(10 + 3 * end),
                            systems[1 + end] == 'G' ? deck.axes_of(bar.nodes[end])
                                                    : axes_between(points));
                // The element's y and z are the profile's up and across.
                const Components pins = is_rod ? Components() : card.components(8 + end);
                for (unsigned int i = 0; i < 6; ++i)
                  beam.releases[end][i] = pins[i / 3 * 3 + (3 - i % 3) % 3];
              }
            bar.ends[end] = plus(points[end], 1, beam.offsets[end]);
          }
        bar.axes = axes_between(bar.ends);
        if (card.name == "CBEAM" && card.id(16, 0) + card.id(17, 0) != 0)
          bulk.refuse(card, "warping");
      }

      void
      add_torsion(const Card &card, const Bar &bar, const double rigidity)
      {
        Terms terms;
        add_motion(terms, bar.nodes[1], true, bar.axes[0]);
        add_motion(terms, bar.nodes[0], true, times(-1, bar.axes[0]));
        deck.connections.equations.push_back(
          {"twist of " + card.title(),
           card.source,
           terms,
           rigidity / norm(minus(bar.ends[1], bar.ends[0]))});
      }

      /// Adds the bar as one beam for each stretch between the places where loads start
      /// or end. A rod stays whole.
      void
      cut_at_loads(Bar &bar, const DeckBeam &whole, const Card &card)
      {
        const auto [first, last] = loads.equal_range(card.id(0));
        for (auto load = first;
             load != last && whole.profile.shape != Profile::Shape::rod;
             ++load)
          for (const double s : loaded_stretch(load->second, bar))
            if (const auto next =
                  std::lower_bound(bar.cuts.begin(), bar.cuts.end(), s - 1e-4);
                *next > s + 1e-4)
              bar.cuts.insert(next, s);

        std::vector<DeckBeam> &beams = deck.connections.beams;
        bar.first_beam = beams.size();
        beams.push_back(whole);
        for (std::size_t i = 1; i + 1 < bar.cuts.size(); ++i)
          {
            const auto between = [s = bar.cuts[i]](const Vector3 &a, const Vector3 &b) {
              return plus(a, s, minus(b, a));
            };
            DeckBeam next = whole;
            next.name += fmt::format(" part {}", i + 1);
            beams.back().nodes[1] = next.nodes[0] = deck.add_node(
              between(deck.mesh.nodes[bar.nodes[0]], deck.mesh.nodes[bar.nodes[1]]));
            beams.back().offsets[1] = next.offsets[0] =
              between(whole.offsets[0], whole.offsets[1]);
            beams.back().releases[1] = next.releases[0] = {};
            beams.push_back(std::move(next));
          }
      }

      Translation &bulk;
      Description &deck;
      const std::map<std::size_t, Card> properties;
      std::map<std::string_view, Card> defaults;
      std::multimap<std::size_t, Card> loads;
    };
  } // namespace

  std::array<double, 2>
  loaded_stretch(const Card &load, const Bar &bar)
  {
    const double whole =
      starts_with(load.text(3), "LE") ? norm(minus(bar.ends[1], bar.ends[0])) : 1;
    const double from = load.real(4) / whole;
    const double to = load.real(6, load.real(4)) / whole;
    if (!(from >= 0 && from <= to && to <= 1.001))
      throw load.error("X1 and X2 must ascend, and lie on the element. Correct them.");
    return {std::min(from, 1.), std::min(to, 1.)};
  }

  void
  translate_bars(Translation &bulk)
  {
    BarReader reader(bulk);
    bulk.cards.for_each({"CBAR", "CBEAM", "CROD", "CONROD", "CTUBE"},
                        [&](const Card &card) { reader.add(card); });
  }
} // namespace nacre::decks::nastran
