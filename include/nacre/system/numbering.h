#pragma once

#include <nacre/linalg/condensation.h>
#include <nacre/linalg/matrix_layout.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/dofs/dof_handler.h>

namespace nacre
{
  /// The numbers of all unknowns of a model, and where each rank keeps their values.
  ///
  /// The unknowns of the global system, which are called the skeleton, come first. Each
  /// rank owns a contiguous range of them. The unknowns that are condensed inside the
  /// cells follow. A rank keeps the values of its own skeleton unknowns, then those of
  /// the other ranks' that it needs, and then those inside its cells.
  class Numbering
  {
  public:
    /// The unknowns of a cell are those of `fe`, which may have any number of fields.
    /// `order` lists them in the order that the element wants, and `split_of` tells which
    /// of them are condensed in each cell of this rank.
    /// Collective.
    Numbering(
      const dealii::Triangulation<2, 3> &triangulation,
      const dealii::FiniteElement<2, 3> &fe,
      const std::vector<unsigned int> &order,
      const std::function<const Condensation::Split &(unsigned int cell)> &split_of);

    /// Ends the skeleton with `n` further unknowns, which belong to no cell. The last
    /// rank owns them. All ranks keep their values, and those of the `wanted` unknowns.
    /// Call this at most once, before any State is made. Collective.
    void
    extend(DofIndex n, const std::vector<DofIndex> &wanted);

    /// Gives a cell a further unknown in place of its i-th own.
    void
    replace(unsigned int cell, unsigned int i, DofIndex further);

    bool
    is_further(const DofIndex dof) const
    {
      return dof >= skeleton->size() - n_further && dof < skeleton->size();
    }

    /// Whether this rank keeps the value of this skeleton unknown.
    bool
    keeps(const DofIndex dof) const
    {
      return skeleton->in_local_range(dof) || skeleton->is_ghost_entry(dof);
    }

    unsigned int
    place_of(const DofIndex dof) const
    {
      return skeleton->global_to_local(dof);
    }

    MPI_Comm
    communicator() const
    {
      return skeleton->get_mpi_communicator();
    }

    /// The number of unknowns on all ranks.
    DofIndex
    n_dofs() const
    {
      return n_all;
    }

    /// The number of this rank's cells.
    std::size_t
    n_cells() const
    {
      return dofs_of_cells.size();
    }

    const std::vector<DofIndex> &
    dofs(const unsigned int cell) const
    {
      AssertIndexRange(cell, n_cells());
      return dofs_of_cells[cell];
    }

    /// For each unknown of a cell, its place among the values that this rank keeps.
    const std::vector<unsigned int> &
    places(const unsigned int cell) const
    {
      AssertIndexRange(cell, n_cells());
      return places_of_cells[cell];
    }

    /// The number of values that this rank keeps.
    unsigned int
    n_places() const
    {
      return n_values;
    }

    DofIndex
    further_dof(const DofIndex index) const
    {
      AssertIndexRange(index, n_further);
      return skeleton->size() - n_further + index;
    }

    const dealii::IndexSet &
    owned_skeleton() const
    {
      return skeleton->locally_owned_range();
    }

    /// The skeleton unknowns whose values this rank keeps, in the order of those values.
    const std::vector<DofIndex> &
    local_skeleton() const
    {
      return skeleton_dofs;
    }

  private:
    friend class State;

    /// `ghosts` may repeat, and lack those of the cells.
    void
    find_places(const dealii::IndexSet &owned,
                std::vector<DofIndex> ghosts,
                MPI_Comm all_ranks);

    DofIndex n_further = 0;
    DofIndex n_all = 0;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> skeleton;
    std::vector<DofIndex> skeleton_dofs;
    std::vector<std::vector<DofIndex>> dofs_of_cells;
    std::vector<std::vector<unsigned int>> places_of_cells;
    unsigned int n_values = 0;
  };
} // namespace nacre
