#include <nacre/procedures/equations.h>

namespace nacre
{
  Equations::Equations(const Discretization &discretization,
                       const Constraints &constraints)
    : constraints(constraints)
    , stiffness(discretization, constraints)
    , factors(constraints.wide_rows(), stiffness.zero_vector())
    , has_one_rank(
        dealii::Utilities::MPI::n_mpi_processes(discretization.communicator()) == 1)
  {
  }

  unsigned int
  Equations::assemble_for_factors(const Stiffness::Shift &shift)
  {
    return has_one_rank ? stiffness.assemble(factors.start(stiffness.layout()), shift)
                        : stiffness.assemble(shift);
  }

  unsigned int
  Equations::factorize(const DirectSolver::Kind kind)
  {
    return has_one_rank ? factors.finish(kind) : factors.update(stiffness.matrix(), kind);
  }
} // namespace nacre
