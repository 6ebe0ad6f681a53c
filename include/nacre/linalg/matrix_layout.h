#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <array>
#include <vector>

namespace nacre
{
  using DofIndex = dealii::types::global_dof_index;

  /// The values that a degree of freedom takes in the three unit translations and the
  /// three unit rotations of the whole structure.
  using RigidModes = std::array<double, 6>;

  /// A row with more columns than this is longer than any that the cells of a shell give.
  constexpr unsigned int hub_columns = 2000;

  /// What multigrid must know of a stiffness matrix beside its entries. A cell is any
  /// group of unknowns that are all coupled to each other, such as those of one element.
  struct MatrixLayout
  {
    /// For each cell of this rank: its centre, its longer side, and its free unknowns in
    /// ascending order.
    std::vector<dealii::Point<3>> centres;
    std::vector<double> lengths;
    std::vector<std::vector<DofIndex>> unknowns;
    /// For each row of this rank.
    std::vector<RigidModes> rigid_modes;
  };
} // namespace nacre
