#pragma once

#include <nacre/geometry/places.h>
#include <nacre/system/state.h>

namespace nacre
{
  /// The shell's cells with their curved shapes, and the numbering of their displacements
  /// and edge rotations.
  ///
  /// The displacements inside a cell are condensed, unless a support acts on them.
  class Discretization
  {
  public:
    struct CellData
    {
      std::vector<Vector> nodes;
      /// Tells which of the cell's unknowns are condensed.
      const Condensation::Split *split = nullptr;
    };

    /// Collective. Refuses cells that are degenerate.
    Discretization(const Model &model, const Mesh &mesh, const Places &places);

    MPI_Comm
    communicator() const
    {
      return mesh.communicator();
    }

    const std::vector<CellData> &
    cells() const
    {
      return cell_data;
    }

    /// The unknowns of a cell are in the order of ReferenceElement.
    const Numbering &
    numbering() const
    {
      return *dof_numbers;
    }

    /// A zero CellVector for each cell of this rank, in which to gather its forces.
    std::vector<CellVector>
    zero_cell_forces() const;

    /// For each unknown of the cell. The rotations are about the centre of the mesh.
    std::vector<RigidModes>
    rigid_modes(unsigned int cell) const;

    const Model &model;
    const Mesh &mesh;
    const Places &places;
    const ReferenceElement reference;

  private:
    /// Puts the nodes at a hanging edge on the coarse cell's polynomial, or rigid motions
    /// would strain the shell. True if any has moved.
    bool
    close_gaps();
    void
    check_shape(unsigned int cell) const;

    void
    choose_splits();

    void
    number_unknowns();

    Condensation::Split condensed;
    Condensation::Split uncondensed;
    Grid at_nodes;
    std::vector<CellData> cell_data;
    std::optional<Numbering> dof_numbers;
  };
} // namespace nacre
