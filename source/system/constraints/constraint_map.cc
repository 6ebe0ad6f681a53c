#include <nacre/system/constraints/constraint_map.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace nacre
{
  namespace
  {
    using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;
  }

  ConstraintMap::ConstraintMap(const Numbering &numbering,
                               const Constraints &all_constraints)
    : partitioner(std::make_shared<dealii::Utilities::MPI::Partitioner>(
        numbering.owned_skeleton(),
        all_constraints.homogeneous().get_local_lines(),
        numbering.communicator()))
    , wide(all_constraints.wide_rows())
  {
    const dealii::AffineConstraints<double> &constraints = all_constraints.homogeneous();
    const std::vector<DofIndex> &dofs = numbering.local_skeleton();
    for (unsigned int place = 0; place < dofs.size(); ++place)
      {
        const bool is_owned = place < partitioner->locally_owned_size();
        const auto *masters = constraints.get_constraint_entries(dofs[place]);
        if (masters != nullptr)
          for (const auto &[master, weight] : *masters)
            entries.push_back({place, partitioner->global_to_local(master), weight});
        if (masters != nullptr && is_owned)
          constrained_rows.push_back(place);
        if (masters == nullptr && !is_owned)
          entries.push_back({place, partitioner->global_to_local(dofs[place]), 1});
      }
  }

  void
  ConstraintMap::distribute(const double *rows, State &displacement) const
  {
    const unsigned int n_rows = partitioner->locally_owned_size();
    GhostedVector ghosted(partitioner);
    std::copy_n(rows, n_rows, ghosted.begin());
    wide.distribute(ghosted.begin());
    ghosted.update_ghost_values();

    const dealii::ArrayView<double> values = displacement.skeleton();
    std::fill(std::copy_n(ghosted.begin(), n_rows, values.begin()), values.end(), 0.);
    for (const unsigned int row : constrained_rows)
      values[row] = 0;
    for (const auto &[place, index, weight] : entries)
      values[place] += weight * ghosted.begin()[index];
  }

  void
  ConstraintMap::collect(const State &share, double *rows) const
  {
    const unsigned int n_rows = partitioner->locally_owned_size();
    GhostedVector ghosted(partitioner);
    double *sums = ghosted.begin();
    std::copy_n(share.skeleton().begin(), n_rows, sums);
    for (const unsigned int row : constrained_rows)
      sums[row] = 0;
    for (const auto &[place, index, weight] : entries)
      sums[index] += weight * share.skeleton()[place];
    ghosted.compress(dealii::VectorOperation::add);
    std::copy_n(sums, n_rows, rows);
    wide.collect(rows);
  }

  void
  ConstraintMap::collect_in_place(State &share) const
  {
    const dealii::ArrayView<double> skeleton = share.skeleton();
    collect(share, skeleton.data());
    std::fill(skeleton.begin() + partitioner->locally_owned_size(), skeleton.end(), 0.);
  }
} // namespace nacre
