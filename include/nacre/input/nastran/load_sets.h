#pragma once

#include <nacre/input/nastran/translation.h>

namespace nacre::decks::nastran
{
  /// The loads of the bulk data.
  class LoadSets
  {
  public:
    explicit LoadSets(Translation &bulk);

    /// Adds the loads of a set to a case. An SPCD changes the values that the case holds.
    void
    add(DeckCase &load_case, const Selected &set);

  private:
    void
    add(DeckCase &load_case, const Selected &set, double factor, unsigned int depth);

    void
    add_card(DeckCase &load_case, const Card &card, double factor);

    void
    add_at_node(DeckCase &load_case, const Card &card, double factor);

    void
    add_on_nodes_of_face(DeckCase &load_case, const Card &card, double factor);

    void
    add_pressure(DeckCase &load_case, const Card &card, double factor);

    void
    add_on_bar(DeckCase &load_case, const Card &card, double factor);

    void
    add_acceleration(DeckCase &load_case, const Card &card, double factor);

    Translation &bulk;
    Translation::Sets sets;
    /// It is filled when it is first needed.
    CellsAtNodes cells_at;
    /// The degrees of freedom of the case in hand whose values an SPCD has replaced.
    std::set<Freedom> enforced;
    /// The pressures of the case in hand that vary over a cell, by their direction. That
    /// along the normal has none.
    std::map<std::optional<Vector3>, std::pair<Source, std::vector<Patch>>> varying;
  };

  /// Adds the temperatures of a subcase, less those at which the model has no stress.
  void
  add_temperatures(DeckCase &load_case, Translation &bulk, const Subcase &subcase);
} // namespace nacre::decks::nastran
