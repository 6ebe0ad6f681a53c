#include <nacre/base/sorted.h>
#include <nacre/system/numbering.h>

#include <deal.II/dofs/dof_accessor.h>

namespace nacre
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    /// The unknowns of each cell of this rank, in the given order.
    std::vector<std::vector<DofIndex>>
    read_dofs(const dealii::DoFHandler<2, 3> &handler,
              const std::vector<unsigned int> &order)
    {
      std::vector<std::vector<DofIndex>> dofs;
      std::vector<DofIndex> indices(order.size());
      for (const auto &cell : handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(indices);
            dofs.push_back(gather(indices, order));
          }
      return dofs;
    }
  } // namespace

  Numbering::Numbering(
    const dealii::Triangulation<2, 3> &triangulation,
    const dealii::FiniteElement<2, 3> &fe,
    const std::vector<unsigned int> &order,
    const std::function<const Condensation::Split &(unsigned int)> &split_of)
  {
    AssertDimension(order.size(), fe.n_dofs_per_cell());
    MPI_Comm all_ranks = triangulation.get_communicator();
    dealii::DoFHandler<2, 3> handler(triangulation);
    handler.distribute_dofs(fe);
    n_all = handler.n_dofs();

    constexpr DofIndex interior = dealii::numbers::invalid_dof_index;
    const dealii::IndexSet owned_by_cells = handler.locally_owned_dofs();
    std::vector<DofIndex> numbers(owned_by_cells.n_elements(), 0);
    dofs_of_cells = read_dofs(handler, order);
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      for (const unsigned int i : split_of(cell).eliminated)
        {
          Assert(order[i] >= fe.get_first_quad_index(),
                 dealii::ExcMessage("Only an unknown inside a cell can be condensed."));
          numbers[owned_by_cells.index_within_set(dofs_of_cells[cell][i])] = interior;
        }

    // The counts and the first numbers of this rank's skeleton and interior unknowns.
    const DofIndex n_interior = std::count(numbers.begin(), numbers.end(), interior);
    const std::array<DofIndex, 2> counts = {
      static_cast<DofIndex>(numbers.size()) - n_interior, n_interior};
    std::array<DofIndex, 2> next = {};
    MPI_Exscan(
      counts.data(), next.data(), 2, DEAL_II_DOF_INDEX_MPI_TYPE, MPI_SUM, all_ranks);

    dealii::IndexSet owned(mpi::sum(counts[0], all_ranks));
    owned.add_range(next[0], next[0] + counts[0]);
    next[1] += owned.size();
    for (DofIndex &number : numbers)
      number = next[number == interior ? 1 : 0]++;
    handler.renumber_dofs(numbers);

    dofs_of_cells = read_dofs(handler, order);
    find_places(owned, {}, all_ranks);
  }

  void
  Numbering::extend(const DofIndex n, const std::vector<DofIndex> &wanted)
  {
    Assert(n_further == 0,
           dealii::ExcMessage("The numbering has been extended already."));
    const DofIndex first = skeleton->size();
    n_further = n;
    n_all += n;
    for (std::vector<DofIndex> &dofs : dofs_of_cells)
      for (DofIndex &dof : dofs)
        dof += dof >= first ? n : 0;

    dealii::IndexSet owned(first + n);
    owned.add_indices(owned_skeleton());
    if (mpi::this_mpi_process(communicator()) + 1 == mpi::n_mpi_processes(communicator()))
      owned.add_range(first, first + n);
    std::vector<DofIndex> ghosts(n);
    std::iota(ghosts.begin(), ghosts.end(), first);
    ghosts.insert(ghosts.end(), wanted.begin(), wanted.end());
    find_places(owned, std::move(ghosts), communicator());
  }

  void
  Numbering::replace(const unsigned int cell,
                     const unsigned int i,
                     const DofIndex further)
  {
    dofs_of_cells[cell][i] = further;
    places_of_cells[cell][i] = place_of(further);
  }

  void
  Numbering::find_places(const dealii::IndexSet &owned,
                         std::vector<DofIndex> ghosts,
                         MPI_Comm all_ranks)
  {
    for (const std::vector<DofIndex> &dofs : dofs_of_cells)
      for (const DofIndex dof : dofs)
        if (dof < owned.size() && !owned.is_element(dof))
          ghosts.push_back(dof);
    sort_and_unique(ghosts);
    dealii::IndexSet ghost_set(owned.size());
    ghost_set.add_indices(ghosts.begin(), ghosts.end());
    ghost_set.subtract_set(owned);
    skeleton = std::make_shared<mpi::Partitioner>(owned, ghost_set, all_ranks);

    skeleton_dofs.clear();
    places_of_cells.clear();
    n_values = skeleton->locally_owned_size() + skeleton->n_ghost_indices();
    for (unsigned int place = 0; place < n_values; ++place)
      skeleton_dofs.push_back(skeleton->local_to_global(place));
    for (const std::vector<DofIndex> &dofs : dofs_of_cells)
      {
        std::vector<unsigned int> &own = places_of_cells.emplace_back();
        own.reserve(dofs.size());
        for (const DofIndex dof : dofs)
          own.push_back(dof < skeleton->size() ? skeleton->global_to_local(dof)
                                               : n_values++);
      }
  }
} // namespace nacre
