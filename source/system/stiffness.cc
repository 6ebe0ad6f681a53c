#include <nacre/base/parallel_for.h>
#include <nacre/linalg/sparsity.h>
#include <nacre/system/cell_loop.h>
#include <nacre/system/stiffness.h>

#include <deal.II/base/multithread_info.h>

#include <future>

namespace nacre
{
  namespace
  {
    void
    sort_and_unique(std::vector<DofIndex> &indices)
    {
      std::sort(indices.begin(), indices.end());
      indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    }
  } // namespace

  Stiffness::Stiffness(const Discretization &discretization,
                       const Constraints &all_constraints)
    : discretization(discretization)
    , numbering(discretization.numbering())
    , constraints(all_constraints.homogeneous())
    , constraint_map(numbering, constraints)
    , condensations(discretization.cells().size())
  {
    describe_layout();
    allocate(global_matrix,
             couple_cells(matrix_layout,
                          numbering.owned_skeleton(),
                          constraints.get_local_lines(),
                          discretization.communicator()),
             discretization.communicator());
  }

  void
  Stiffness::assemble(const std::function<void()> &meanwhile)
  {
    if (assemble_cells({}, meanwhile) > 0)
      throw solve_error(
        "the stiffness of a cell is not positive definite to rounding. The shell is too "
        "thin for the size of its cells: use more of them.");
    greatest_diagonal = greatest_diagonal_entry(global_matrix);
  }

  unsigned int
  Stiffness::assemble_shifted(const CellMatrices &a, const double sigma)
  {
    return assemble_cells([&](const unsigned int cell,
                              dense::Matrix &matrix) { a.add_to(matrix, cell, -sigma); },
                          {});
  }

  unsigned int
  Stiffness::assemble_cells(
    const std::function<void(unsigned int, dense::Matrix &)> &change,
    const std::function<void()> &meanwhile)
  {
    if (std::exchange(is_assembled, true))
      global_matrix = 0;
    std::future<void> beside;
    if (meanwhile && dealii::MultithreadInfo::n_threads() > 1)
      beside = std::async(std::launch::async, meanwhile);

    trace = 0;
    unsigned int n_negative = 0;
    for_each_cell(
      discretization,
      [&](const unsigned int cell, const ShellElement &element) -> Copier {
        dense::Matrix matrix = element.stiffness();
        double own_trace = 0;
        for (unsigned int i = 0; i < 3 * discretization.reference.n_nodes; ++i)
          own_trace += matrix(i, i);
        if (change)
          change(cell, matrix);
        condensations[cell] = Condensation(*discretization.cells()[cell].split, matrix);
        return [&, cell, own_trace, matrix = std::move(matrix)] {
          add_cell_matrix(global_matrix, matrix, kept_dofs(cell), constraints);
          trace += own_trace;
          n_negative += condensations[cell].n_negative_eigenvalues();
        };
      });
    if (beside.valid())
      beside.get();
    global_matrix.compress(dealii::VectorOperation::add);
    trace = dealii::Utilities::MPI::sum(trace, discretization.communicator());
    return dealii::Utilities::MPI::sum(n_negative, discretization.communicator());
  }

  std::vector<DofIndex>
  Stiffness::kept_dofs(const unsigned int cell) const
  {
    return gather(numbering.dofs(cell), discretization.cells()[cell].split->kept);
  }

  void
  Stiffness::describe_layout()
  {
    const dealii::IndexSet &owned = numbering.owned_skeleton();
    matrix_layout.rigid_modes.resize(owned.n_elements());
    for (unsigned int cell = 0; cell < discretization.cells().size(); ++cell)
      {
        const Discretization::CellData &data = discretization.cells()[cell];
        const std::vector<DofIndex> &dofs = numbering.dofs(cell);
        const std::vector<RigidModes> modes = discretization.rigid_modes(cell);
        matrix_layout.centres.push_back(discretization.mesh.position(cell, {0.5, 0.5}));
        const Vector &corner = data.nodes[discretization.reference.degree];
        matrix_layout.lengths.push_back(std::max((corner - data.nodes.front()).norm(),
                                                 (corner - data.nodes.back()).norm()));
        std::vector<DofIndex> &unknowns = matrix_layout.unknowns.emplace_back();
        for (const unsigned int i : data.split->kept)
          if (const auto *entries = constraints.get_constraint_entries(dofs[i]))
            for (const auto &entry : *entries)
              unknowns.push_back(entry.first);
          else
            {
              unknowns.push_back(dofs[i]);
              if (owned.is_element(dofs[i]))
                matrix_layout.rigid_modes[owned.index_within_set(dofs[i])] = modes[i];
            }
        sort_and_unique(unknowns);
      }
  }

  GlobalVector
  Stiffness::reduce(const State &forces) const
  {
    // Each rank adds its own forces, and what the interiors of its cells pass on.
    State share(numbering);
    std::copy_n(forces.skeleton().begin(),
                numbering.owned_skeleton().n_elements(),
                share.skeleton().begin());
    for (unsigned int cell = 0; cell < numbering.n_cells(); ++cell)
      condensations[cell].pass_on(
        share.values().data(), forces.values().data(), numbering.places(cell));

    GlobalVector result = zero_vector(global_matrix);
    constraint_map.collect(share, result.begin());
    return result;
  }

  State
  Stiffness::restore(const GlobalVector &solution, const State &forces) const
  {
    State result(numbering);
    constraint_map.distribute(solution.begin(), result);
    parallel_for(numbering.n_cells(), 256, [&](const std::size_t cell) {
      condensations[cell].restore(
        result.values().data(), forces.values().data(), numbering.places(cell));
    });
    return result;
  }

  double
  Stiffness::least_work(const State &forces) const
  {
    return forces * forces / greatest_diagonal;
  }

  double
  Stiffness::inner_work(const State &forces) const
  {
    double work = 0;
    for (unsigned int cell = 0; cell < numbering.n_cells(); ++cell)
      work +=
        condensations[cell].inner_work(forces.values().data(), numbering.places(cell));
    return dealii::Utilities::MPI::sum(work, discretization.communicator());
  }
} // namespace nacre
