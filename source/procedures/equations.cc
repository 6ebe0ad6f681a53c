#include <nacre/procedures/equations.h>

namespace nacre
{
  Equations::Equations(const Problem &problem)
    : stiffness(problem.discretization, problem.constraints)
    , has_one_rank(dealii::Utilities::MPI::n_mpi_processes(problem.mesh.communicator()) ==
                   1)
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
