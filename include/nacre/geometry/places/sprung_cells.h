#pragma once

#include <nacre/geometry/places/carriers.h>

namespace nacre
{
  /// The nodes of a model that rigid couplings join into one body.
  struct RigidGroups
  {
    RigidGroups() = default;

    /// `is_joined` tells for each node whether it is joined to the shell.
    RigidGroups(const Model &model, const std::vector<bool> &is_joined);

    /// For each node, the number of its group.
    std::vector<unsigned int> labels;
    /// For each node: itself if it is joined to the shell, or else the only such node of
    /// its group.
    std::vector<std::optional<unsigned int>> feet;
  };

  /// A cell of the mesh file whose nodes have springs or rods, directly or through rigid
  /// links.
  struct SprungCell
  {
    /// The weights of `nodes` at a point of a cell of the surface.
    std::vector<double>
    shapes(const Surface &surface, unsigned int root, const UnitPoint &unit) const;

    /// The model's nodes, and their places in the file's cell. They are all of its nodes,
    /// or else those of its corners that have springs.
    std::vector<unsigned int> nodes;
    std::vector<unsigned int> positions;
    /// The file's nodes at the other corners. With any, the cell lies on the rim of a
    /// bed.
    std::vector<unsigned int> bare_corners;
    /// The cells of the surface that make it up.
    std::vector<unsigned int> roots;
  };

  /// `joined` has, for a node of the mesh file, the model's node that is joined to the
  /// shell there.
  std::vector<SprungCell>
  find_sprung_cells(const Model &model,
                    const Surface &surface,
                    const std::map<unsigned int, unsigned int> &joined,
                    const RigidGroups &groups);
} // namespace nacre
