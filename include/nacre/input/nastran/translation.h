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
    /// The numbers of its element and of its property, and the kind of that property as
    /// an NSM card names it.
    std::size_t number = 0;
    std::size_t property = 0;
    std::string_view family = {};
    double area = 0;
    /// The moments that bend it as unit gradients of temperature along y and z do.
    std::array<Vector3, 2> thermal_moments = {};

    double
    length() const
    {
      return norm(minus(ends[1], ends[0]));
    }
  };

  /// A CSHEAR.
  struct ShearPanel
  {
    ShellMesh::Cell face;
    std::size_t property = 0;
    Source source;
  };

  /// A mass that only one sum of motions moves.
  struct ScalarMass
  {
    Terms terms;
    double mass = 0;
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
    /// The number of its property card.
    std::size_t number = 0;
    /// The height of the middle of a stack of plies above the element's reference plane.
    double middle = 0;
  };

  /// The property that an element names in its second field, or else by its own number.
  /// `kinds` are the cards that may define it.
  template <typename Property>
  const Property &
  property_of(const Card &element,
              const std::map<std::size_t, Property> &properties,
              const std::string_view kinds)
  {
    const std::size_t number = element.id(1, element.id(0));
    const auto found = properties.find(number);
    if (found == properties.end())
      throw element.error(fmt::format(
        "it names the property {}, which no {} defines. Add it.", number, kinds));
    return found->second;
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
      card.pass_over_from(0, "the card is refused as a whole");
      refusals.add(card.source,
                   fmt::format("{:.20}{}{}", card.name, what.empty() ? "" : ", ", what));
    }

    /// Warns of fields that are not zero, and that need mechanics which nacre lacks.
    void
    leave_out(const Card &card,
              const std::initializer_list<std::size_t> fields,
              const std::string_view names,
              const std::string_view consequence)
    {
      for (const std::size_t i : fields)
        if (card.real(i) != 0)
          deck.warn(
            fmt::format("{} of {} is left out: {}.", names, card.name, consequence));
    }

    /// For each node of the deck, its cells.
    const CellsAtNodes &
    cells_at()
    {
      if (cells_of_nodes.empty())
        cells_of_nodes = cells_at_nodes(deck.mesh);
      return cells_of_nodes;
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
    Numbers panel_numbers{"shear panel"};
    std::vector<ShearPanel> panels;
    std::vector<ScalarMass> scalar_masses;
    /// For each added node that has a mass, the node of the deck that carries it.
    std::map<unsigned int, unsigned int> carriers;
    /// The names of the rigid elements that have a coefficient of thermal expansion.
    std::set<std::string_view> expanding;

  private:
    CellsAtNodes cells_of_nodes;
  };

  /// Reads the properties of the shell cells.
  void
  translate_shells(Translation &bulk);

  /// Reads the bars, beams and rods, and cuts them at the loads of the subcases.
  void
  translate_bars(Translation &bulk, const CaseControl &control);

  void
  translate_shear_panels(Translation &bulk, const CaseControl &control);

  /// Reads the springs and rigid elements, and the equations of one set.
  void
  translate_connectors(Translation &bulk, const Selected &mpc);

  /// Reads CWELD and CFAST.
  void
  translate_fasteners(Translation &bulk);

  /// Reads CONM1, CONM2 and CMASS1 to CMASS4.
  void
  translate_masses(Translation &bulk);

  /// Adds the non-structural masses of one set to the elements.
  void
  translate_added_masses(Translation &bulk, const Selected &set);

  /// Reads the subcases with their supports and loads, and the requests for modes.
  void
  translate_subcases(Translation &bulk, const CaseControl &control);
} // namespace nacre::decks::nastran
