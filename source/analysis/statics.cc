
#include <nacre/analysis/choices.h>
#include <nacre/analysis/large_deflections.h>
#include <nacre/analysis/statics.h>
#include <nacre/base/text.h>
#include <nacre/linalg/linear_solver.h>
#include <nacre/meshing/make_surface.h>
#include <nacre/procedures/defect_correction.h>
#include <nacre/results/cautions/cautions.h>
#include <nacre/results/cautions/gaps.h>
#include <nacre/results/cautions/slender_cells.h>
#include <nacre/results/estimate/error_estimate.h>
#include <nacre/results/fields/summary.h>

#include <fmt/core.h>

namespace nacre
{
  namespace
  {
    void
    judge_accuracy(const Equilibrium &state,
                   const std::string &load_case,
                   const double tolerance,
                   Log &log)
    {
      const std::string cause =
        "Rounding errors are too large for a shell this thin, or this weakly supported, "
        "on these cells. Try fewer cells of a higher degree.";
      if (!std::isfinite(state.solution.energy))
        throw solve_error(fmt::format("the case '{}' overflows the range of numbers. "
                                      "Check the units of loads, moduli and lengths.",
                                      load_case));
      if (!(state.accuracy <= std::max(1e-2, 2 * tolerance)))
        throw solve_error(
          fmt::format("the case '{}' has no accurate solution. {}", load_case, cause));
      if (state.accuracy > std::max(1e-6, 2 * tolerance))
        log.warn(fmt::format(
          "the case '{}' is solved only to a relative error of {:.0e}. {}",
          load_case,
          state.accuracy,
          slender_cause(state.solution.space->discretization).value_or(cause)));
    }

    /// Adds the estimated error and the share of shear to the last case's results, and
    /// warns where the theory does not hold.
    void
    assess_case(Statics &statics,
                Equilibrium &state,
                const Stiffness &stiffness,
                LinearSolver &solver,
                Log &log)
    {
      CaseResult &result = statics.results.cases.back();
      result.estimated_error =
        estimate_error(state.solution, state.work, result.name, log);
      result.shear_share = shear_share(state.solution, state.work);
      warn_of_shear(result.name, result.shear_share, log);
      const double effect =
        large_deflection_effect(state, result.name, stiffness, solver);
      const Analysis &analysis = statics.model.analysis;
      if (analysis.buckling && same_name(result.name, analysis.buckling_case))
        statics.buckling_case_effect = effect;
      else
        warn_of_large_deflections(result, effect, log);
    }

    void
    solve_cases(Statics &statics, Log &log)
    {
      const Model &model = statics.model;
      const Problem &problem = statics.problem;
      Results &results = statics.results;
      log.progress(fmt::format("Assembling {} unknowns", results.unknowns));
      statics.equations = std::make_unique<Equations>(problem);
      Equations &equations = *statics.equations;
      const Stiffness &stiffness = equations.stiffness;
      const bool is_direct = model.solver.method == SolverSettings::Method::direct;
      is_direct ? equations.assemble_for_factors() : equations.stiffness.assemble();
      results.seconds.assembly = log.lap();

      if (is_direct)
        {
          log.progress("Factorizing");
          equations.factorize();
        }
      LinearSolver solver(
        stiffness.matrix(), stiffness.layout(), model.solver, equations.factors, log);
      DefectCorrection correction(problem, statics.moments, stiffness, solver);
      for (const std::string &name : result_cases(model))
        {
          log.progress(fmt::format("Solving the case '{}'", name));
          const unsigned int before = solver.n_iterations();
          const std::size_t index = statics.solutions.size();
          const Combination *combination = find_named(model.combinations, name);
          Equilibrium state = combination == nullptr
                                ? correction.solve(problem.loadings[index])
                                : correction.combine(problem.loadings[index],
                                                     combination->factors,
                                                     statics.solutions);
          const unsigned int iterations = solver.n_iterations() - before;
          judge_accuracy(state, name, model.solver.tolerance, log);
          log.progress(fmt::format(
            "Solved to {:.0e}{}",
            state.accuracy,
            iterations > 0 ? fmt::format(" in {} iterations", iterations) : ""));

          results.solver = {solver.method(),
                            solver.n_levels(),
                            std::max(results.solver.iterations, iterations),
                            std::max(results.solver.accuracy, state.accuracy)};
          results.cases.push_back(summarize(name, problem, state.solution, log));
          results.seconds.solve += log.lap();

          assess_case(statics, state, stiffness, solver, log);
          results.seconds.estimate += log.lap();
          statics.solutions.push_back(std::move(state.solution));
        }
      equations.is_factorized = solver.method() == SolverSettings::Method::direct;
      if (solver.method() != model.solver.method)
        if (const std::optional<std::string> cause =
              slender_cause(problem.discretization))
          log.warn("the stiffness matrix is too ill-conditioned for the method amg. " +
                   *cause);
    }
  } // namespace

  std::shared_ptr<Mesh>
  make_mesh(const Model &model, const Purpose purpose, MPI_Comm communicator, Log &log)
  {
    const auto settled = [&](const double n_coarse_cells) {
      return with_choices(
        model, n_coarse_cells * std::pow(4., model.geometry.refinements), communicator);
    };
    Surface surface = make_surface(
      model.geometry,
      [&](const double n_cells) {
        refuse_if_too_large(settled(n_cells), n_cells, purpose, communicator, log);
      },
      communicator,
      log);
    log.progress(fmt::format(
      "Setting up {} cells of degree {}{}",
      surface.cells.size() << 2 * model.geometry.refinements,
      settled(static_cast<double>(surface.cells.size())).degree,
      model.degree == Model::automatic_degree ? ", which suits this mesh" : ""));
    return std::make_shared<Mesh>(std::move(surface), model.geometry, communicator, log);
  }

  Statics::Statics(Model given_model, std::shared_ptr<const Mesh> given_mesh, Log &log)
    : model(with_choices(std::move(given_model),
                         given_mesh->triangulation().n_global_active_cells(),
                         given_mesh->communicator()))
    , mesh(std::move(given_mesh))
    , problem(model, *mesh, log)
    , moments(problem.discretization)
  {
    results.cells = problem.mesh.triangulation().n_global_active_cells();
    results.degree = model.degree;
    results.unknowns = problem.n_unknowns();
    results.ranks = dealii::Utilities::MPI::n_mpi_processes(mesh->communicator());
  }

  std::unique_ptr<Statics>
  solve_statics(const Model &model, std::shared_ptr<const Mesh> mesh, Log &log)
  {
    auto statics = std::make_unique<Statics>(model, std::move(mesh), log);
    const Discretization &discretization = statics->problem.discretization;
    warn_if_too_thick(discretization, log);
    warn_of_gaps(discretization, log);
    statics->results.seconds.setup = log.lap();
    if (model.analysis.statics)
      blaming_slender_cells(discretization, [&] { solve_cases(*statics, log); });
    else
      statics->results.solver = {SolverSettings::Method::direct, 1, 0, 0};
    if (!model.analysis.vibration && !model.analysis.buckling)
      statics->equations.reset();
    return statics;
  }

  std::unique_ptr<Statics>
  solve_statics(const Model &model, MPI_Comm communicator, Log &log)
  {
    return solve_statics(model, make_mesh(model, Purpose::solve, communicator, log), log);
  }
} // namespace nacre
