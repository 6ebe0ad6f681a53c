#pragma once

#include <nacre/analysis/memory.h>
#include <nacre/procedures/modal_problem.h>
#include <nacre/results/results.h>
#include <nacre/system/problem.h>
#include <nacre/system/solution.h>

namespace nacre
{
  /// Refuses a model that is too large for the memory at hand, then builds its mesh.
  /// Collective.
  std::shared_ptr<Mesh>
  make_mesh(const Model &model, Purpose purpose, MPI_Comm communicator, Log &log);

  /// A model on one mesh, with its linear response to each load case.
  struct Statics
  {
    /// Makes the model discrete, and solves nothing. Collective.
    Statics(Model given_model, std::shared_ptr<const Mesh> given_mesh, Log &log);

    /// Neither its degree nor its method is automatic.
    const Model model;
    const std::shared_ptr<const Mesh> mesh;
    Results results;
    const Problem problem;
    const MomentSpace moments;
    /// One solution for each of result_cases().
    std::vector<Solution> solutions;
    /// The large_deflection_effect() of the buckling case. Its loads may be only a
    /// pattern, so its warning waits for the factors.
    double buckling_case_effect = 0;
    /// These are kept only until the modes have been found.
    std::unique_ptr<Equations> equations;
  };

  /// Sets the problem up, and solves its load cases if the model asks for them.
  /// Collective.
  std::unique_ptr<Statics>
  solve_statics(const Model &model, std::shared_ptr<const Mesh> mesh, Log &log);

  /// The same, on the model's own mesh.
  std::unique_ptr<Statics>
  solve_statics(const Model &model, MPI_Comm communicator, Log &log);
} // namespace nacre
