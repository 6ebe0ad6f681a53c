#pragma once

#include <nacre/base/text.h>
#include <nacre/input/deck/extent.h>
#include <nacre/input/nastran/case_control.h>
#include <nacre/input/nastran/grids.h>
#include <nacre/input/nastran/materials.h>

// The steps that turn Nastran's cards into a Description, and the state that they share.
namespace nacre::decks::nastran
{
  /// What the PARAM cards say that changes an answer.
  struct Parameters
  {
    double mass_factor = 1;
    bool has_autospc = true;
    /// The value of INREL.
    double inertia_relief = 0;
  };

  /// A bar, a beam or a rod. A load on a part of it cuts it into several of the
  /// description's beams.
  struct Bar
  {
    /// Its nodes, and the ends of its axis.
    std::array<unsigned int, 2> nodes;
    std::array<Vector3, 2> ends;
    /// Its own axes x, y and z.
    std::array<Vector3, 3> axes;
    double reference_temperature = 0;
    /// Its first beam, and where each of its beams starts and the last ends, from 0 to 1.
    unsigned int first_beam = 0;
    std::vector<double> cuts = {0, 1};
  };

  /// What the loads and supports need to know of a cell's section.
  struct CellProperty
  {
    double thickness = 0;
    double reference_temperature = 0;
    bool stretches = true;
    bool bends = true;
    /// False if nacre cannot give the section the strains that a temperature brings.
    bool takes_temperature = true;
  };

  /// The non-structural mass that an NSM card gives a run of properties or elements.
  struct AddedMass
  {
    Card::Range numbers;
    double mass;
  };

  inline double
  added_mass(const std::vector<AddedMass> &masses, const std::size_t number)
  {
    double sum = 0;
    for (const auto &[numbers, mass] : masses)
      if (number >= numbers.first && number <= numbers.last &&
          (number - numbers.first) % numbers.step == 0)
        sum += mass;
    return sum;
  }

  struct Translation
  {
    Translation(Cards &cards,
                Description &deck,
                Refusals &refusals,
                const Parameters &parameters)
      : cards(cards)
      , deck(deck)
      , refusals(refusals)
      , parameters(parameters)
      , grids(cards, deck)
      , materials(cards, deck, parameters.mass_factor)
    {
    }

    void
    refuse(const Card &card, const std::string &what = "")
    {
      refusals.add(card.source,
                   fmt::format("{:.20}{}{}", card.name, what.empty() ? "" : ", ", what));
    }

    using Sets = std::map<std::size_t, std::vector<Cards::Handle>>;

    /// Visits the cards of a selected set, and of the sets that a card named `sum`, such
    /// as SPCADD, adds up. It is an input error if the set has no card.
    void
    for_each_in(const Sets &sets,
                const Selected &selected,
                std::string_view sum,
                const std::function<void(const Card &)> &visit) const;

    Cards &cards;
    Description &deck;
    Refusals &refusals;
    Parameters parameters;
    Grids grids;
    MaterialTable materials;
    std::vector<CellProperty> cell_properties;
    Numbers bar_numbers{"bar, beam or rod"};
    std::vector<Bar> bars;
    std::vector<AddedMass> masses_of_properties;
    std::vector<AddedMass> masses_of_elements;
  };

  /// Reads the properties of the shell cells.
  void
  translate_shells(Translation &bulk);

  /// Reads the bars, beams and rods.
  void
  translate_bars(Translation &bulk);

  /// Where a PLOAD1 starts and ends on its bar, from 0 to 1.
  std::array<double, 2>
  loaded_stretch(const Card &load, const Bar &bar);

  /// Reads the springs, masses and rigid elements, and the equations of one set.
  void
  translate_connectors(Translation &bulk, const Selected &mpc);

  void
  translate_welds(Translation &bulk);

  /// Reads the subcases with their supports and loads, and the requests for modes.
  void
  translate_subcases(Translation &bulk, const CaseControl &control);
} // namespace nacre::decks::nastran
