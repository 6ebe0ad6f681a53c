#pragma once

#include <nacre/system/constraints/constraints.h>

#include <deal.II/lac/affine_constraints.h>

namespace nacre
{
  /// The homogeneous constraints as a matrix C, which takes the rows of the global system
  /// to the skeleton of a State. AffineConstraints would look each unknown up anew in
  /// each solve. All members are collective.
  class ConstraintMap
  {
  public:
    ConstraintMap(const Numbering &numbering, const Constraints &all_constraints);

    /// Sets the skeleton of `displacement` to C x, given this rank's rows of x.
    void
    distribute(const double *rows, State &displacement) const;

    /// Sets this rank's rows to those of Cᵀ f, where f is the sum of the ranks' shares.
    void
    collect(const State &share, double *rows) const;

    /// The same within a State. Each rank keeps only the forces that it owns, which is
    /// all that Stiffness reads of a State of forces.
    void
    collect_in_place(State &share) const;

  private:
    /// The entry of C at a place in the State, and a local index of `partitioner`.
    struct Entry
    {
      unsigned int place;
      unsigned int index;
      double weight;
    };

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    /// This rank's rows that are constrained. Its other rows have a 1 on the diagonal.
    std::vector<unsigned int> constrained_rows;
    std::vector<Entry> entries;
    const WideRows &wide;
  };
} // namespace nacre
