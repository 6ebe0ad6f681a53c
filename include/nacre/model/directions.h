#pragma once

#include <nacre/model/model.h>

namespace nacre
{
  /// The six motions of a node, in the order of its unknowns.
  constexpr std::array<Direction, 6> node_directions = {Direction::x,
                                                        Direction::y,
                                                        Direction::z,
                                                        Direction::rx,
                                                        Direction::ry,
                                                        Direction::rz};

  inline bool
  is_rotation(const Direction direction)
  {
    return direction >= Direction::rx;
  }

  /// Whether it is t, q or n, which only the shell has.
  inline bool
  is_local(const Direction direction)
  {
    return direction > Direction::z && !is_rotation(direction);
  }

  /// The place in node_directions of a direction that is not local.
  inline unsigned int
  index_of(const Direction direction)
  {
    return static_cast<unsigned int>(direction) - (is_rotation(direction) ? 3 : 0);
  }

  inline std::string
  name_of(const Direction direction)
  {
    constexpr std::array names = {"x", "y", "z", "t", "q", "n", "rx", "ry", "rz"};
    return names.at(static_cast<std::size_t>(direction));
  }

  /// For each of node_directions, whether the coupling ties it.
  inline std::array<bool, 6>
  tied_directions(const Coupling &coupling)
  {
    std::array<bool, 6> is_tied = {};
    is_tied.fill(coupling.directions.empty());
    for (const Direction direction : coupling.directions)
      is_tied.at(index_of(direction)) = true;
    return is_tied;
  }
} // namespace nacre
