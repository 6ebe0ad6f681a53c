#pragma once

#include <nacre/input/abaqus/translation.h>

namespace nacre::decks::abaqus
{
  /// The temperatures that a deck gives its nodes.
  class Temperatures
  {
  public:
    /// Reads a *TEMPERATURE or an *INITIAL CONDITIONS.
    void
    read(Translation &deck, const Use &use);

    bool
    is_empty() const
    {
      return values.empty();
    }

    /// Adds the rise of these temperatures over the initial ones to a case. Returns
    /// whether any has risen.
    bool
    add_to(DeckCase &load_case, Translation &deck, const Temperatures &initial) const;

  private:
    struct Value
    {
      /// That at the node, and its gradient along the normal.
      std::array<double, 2> given;
      Scale scale;
    };

    std::map<unsigned int, Value> values;
    Source source;
  };
} // namespace nacre::decks::abaqus
