#pragma once

#include <nacre/input/nastran/translation.h>

namespace nacre::decks::nastran
{
  /// What a PSHELL, PCOMP or PCOMPG says.
  struct ShellProperty
  {
    /// It has no cells and no fibre direction yet.
    DeckSection section;
    CellProperty of_cells = {};
    bool needs_direction = false;
    double added_mass = 0;
  };

  /// `thickness` replaces that of a PSHELL, if it is given.
  ShellProperty
  read_shell_property(Translation &bulk,
                      const Card &card,
                      std::optional<double> thickness);
} // namespace nacre::decks::nastran
