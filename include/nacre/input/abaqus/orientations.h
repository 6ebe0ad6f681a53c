#pragma once

#include <nacre/input/abaqus/translation.h>

namespace nacre::decks::abaqus
{
  /// The directions that give a material's axis 1, once they are projected on the shell.
  struct Orientation
  {
    /// The direction at a point, in global axes.
    Vector3
    at(const Vector3 &point) const
    {
      return cylinder ? in_global(direction, axes_at(*cylinder, point)) : direction;
    }

    Vector3 direction = {1, 0, 0};
    /// Takes the place of `direction` on cells to which that is normal.
    Vector3 spare = {0, 0, 1};
    /// If this is given, both have their components in this system.
    std::optional<Axes> cylinder = {};
  };

  /// The *ORIENTATION that a keyword names.
  const Use &
  find_orientation(const Translation &deck,
                   const Use &use,
                   const std::string &name,
                   const Source &source);

  /// Evaluates an *ORIENTATION on a shell cell, by the rules of the deck's dialect.
  Orientation
  read_orientation(Translation &deck, const Use &use, unsigned int cell);

  /// The axes at a point of the orientation that a keyword's option ORIENTATION names, or
  /// else those of its instance.
  std::array<Vector3, 3>
  local_axes(Translation &deck, const Use &use, const Vector3 &point);

  /// The system of a *TRANSFORM or an *ORIENTATION whose points a and b stand in a line,
  /// from the field `first` on.
  Axes
  system_from_points(const Use &use,
                     const Line &line,
                     std::size_t first,
                     bool is_cylindrical,
                     const Vector3 &origin = {});

  /// Cells on which the axes of all plies lie alike.
  struct OrientedCells
  {
    std::vector<unsigned int> cells;
    /// That of the first ply, with its spare axis where that serves.
    Orientation first;
    /// For each ply, the degrees about the normal from the axis of the first.
    std::vector<double> angles;
    /// Whether they are set apart from other cells for the use of a spare axis.
    bool is_across;
  };

  /// Cells share a group if their angles agree within a quarter of a degree. Spare axes
  /// are used only if `has_spares`.
  std::vector<OrientedCells>
  group_by_axes(const Assembly &assembly,
                const std::vector<Orientation> &plies,
                const std::vector<unsigned int> &cells,
                bool has_spares);
} // namespace nacre::decks::abaqus
