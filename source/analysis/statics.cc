
#include <nacre/analysis/choices.h>
#include <nacre/analysis/large_deflections.h>
#include <nacre/analysis/statics.h>
#include <nacre/base/text.h>
#include <nacre/linalg/linear_solver.h>
#include <nacre/meshing/make_surface.h>
#include <nacre/procedures/defect_correction.h>
#include <nacre/results/cautions/cautions.h>
#include <nacre/results/cautions/gaps.h>
#include <nacre/results/cautions/missing_stiffness.h>
#include <nacre/results/cautions/slender_cells.h>
#include <nacre/results/estimate/error_estimate.h>
#include <nacre/results/fields/cuts.h>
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

    /// Solves a model's cases, one set of supports after another.
    class CaseSolver
    {
    public:
      CaseSolver(Statics &statics, Log &log)
        : statics(statics)
        , model(statics.model)
        , problem(statics.problem)
        , results(statics.results)
        , log(log)
        , solutions(problem.loadings.size())
        , reactions(solutions.size())
        , effects(solutions.size())
      {
        results.cases.resize(solutions.size());
      }

      void
      solve_all()
      {
        for (const Problem::Restraint &restraint : problem.restraints)
          solve_cases_of(restraint);
        for (std::size_t index = 0; index < solutions.size(); ++index)
          if (!solutions[index])
            add_up(index);
        for (std::optional<Solution> &solution : solutions)
          statics.solutions.push_back(std::move(*solution));
      }

    private:
      void
      solve_cases_of(const Problem::Restraint &restraint)
      {
        const auto is_own = [&](const Loading &loading) {
          return loading.constraints == &restraint.constraints;
        };
        if (std::none_of(problem.loadings.begin(), problem.loadings.end(), is_own))
          return;
        log.progress(fmt::format("Assembling {} unknowns", results.unknowns));
        statics.equations.reset();
        statics.equations =
          std::make_unique<Equations>(problem.discretization, restraint.constraints);
        Equations &equations = *statics.equations;
        const Stiffness &stiffness = equations.stiffness;
        const bool is_direct = model.solver.method == SolverSettings::Method::direct;
        is_direct ? equations.assemble_for_factors() : equations.stiffness.assemble();
        results.seconds.assembly += log.lap();
        if (is_direct)
          {
            log.progress("Factorizing");
            equations.factorize();
          }
        LinearSolver solver(
          stiffness.matrix(), stiffness.layout(), model.solver, equations.factors, log);
        DefectCorrection correction(problem, statics.moments, stiffness, solver);
        for (std::size_t index = 0; index < solutions.size(); ++index)
          if (const Loading &loading = problem.loadings[index]; is_own(loading))
            {
              Equilibrium state = solve_case(loading, correction, solver);
              if (restraint.relief)
                restraint.relief->remove_mean_motion(state.solution.displacement);
              reactions[index] = restraint.constraints.reactions(state.solution.residual);
              restraint.constraints.warn_of_loaded_loose_nodes(state.solution.residual,
                                                               log);
              assess(index, state);
              effects[index] =
                large_deflection_effect(state, loading.name, stiffness, solver);
              finish(index, std::move(state.solution));
            }
        equations.is_factorized = solver.method() == SolverSettings::Method::direct;
        if (solver.method() != model.solver.method)
          if (const std::optional<std::string> cause =
                slender_cause(problem.discretization))
            log.warn("the stiffness matrix is too ill-conditioned for the method amg. " +
                     *cause);
      }

      Equilibrium
      solve_case(const Loading &loading,
                 DefectCorrection &correction,
                 const LinearSolver &solver)
      {
        log.progress(fmt::format("Solving the case '{}'", loading.name));
        const unsigned int before = solver.n_iterations();
        const Combination *combination = find_named(model.combinations, loading.name);
        Equilibrium state =
          combination == nullptr
            ? correction.solve(loading)
            : correction.combine(loading, combination->factors, solutions);
        const unsigned int iterations = solver.n_iterations() - before;
        judge_accuracy(state, loading.name, model.solver.tolerance, log);
        log.progress(fmt::format(
          "Solved to {:.0e}{}",
          state.accuracy,
          iterations > 0 ? fmt::format(" in {} iterations", iterations) : ""));
        results.solver = {solver.method(),
                          solver.n_levels(),
                          std::max(results.solver.iterations, iterations),
                          std::max(results.solver.accuracy, state.accuracy)};
        return state;
      }

      /// A sum of cases whose supports differ solves no equations of its own.
      void
      add_up(const std::size_t index)
      {
        const Loading &loading = problem.loadings[index];
        const std::vector<double> &factors =
          find_named(model.combinations, loading.name)->factors;
        State displacement(problem.discretization.numbering());
        reactions[index].resize(reactions.front().size());
        double work = 0;
        for (std::size_t i = 0; i < factors.size(); ++i)
          if (factors[i] != 0)
            {
              displacement.add(factors[i], solutions[i]->displacement);
              for (std::size_t k = 0; k < reactions[i].size(); ++k)
                add_modes(reactions[index][k], factors[i], reactions[i][k]);
              effects[index] += std::abs(factors[i]) * effects[i];
              work += 2e-8 * factors[i] * factors[i] * solutions[i]->energy;
            }
        Equilibrium state{{statics.moments, std::move(displacement), loading}, 0};
        state.work = work + 2 * state.solution.energy;
        assess(index, state);
        finish(index, std::move(state.solution));
      }

      /// Reads off the results with their estimated error, and warns where the theory
      /// does not hold.
      void
      assess(const std::size_t index, Equilibrium &state)
      {
        CaseResult &result = results.cases[index] =
          summarize(problem, state.solution, reactions[index], log);
        results.seconds.solve += log.lap();
        warn_of_missing_stiffness(
          state.solution, fmt::format("the case '{}'", result.name), log);
        result.estimated_error =
          estimate_error(state.solution, state.work, result.name, log);
        result.shear_share = shear_share(state.solution, state.work);
        if (!results.has_shear)
          warn_of_shear(result.name, result.shear_share, log);
      }

      void
      finish(const std::size_t index, Solution solution)
      {
        if (model.analysis.buckling &&
            same_name(results.cases[index].name, model.analysis.buckling_case))
          statics.buckling_case_effect = effects[index];
        else
          warn_of_large_deflections(results.cases[index], effects[index], log);
        results.seconds.estimate += log.lap();
        solutions[index] = std::move(solution);
      }

      Statics &statics;
      const Model &model;
      const Problem &problem;
      Results &results;
      Log &log;
      /// These three have an entry for each of result_cases().
      std::vector<std::optional<Solution>> solutions;
      std::vector<std::vector<RigidModes>> reactions;
      std::vector<double> effects;
    };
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
    return std::make_shared<Mesh>(std::move(surface), model.geometry, communicator);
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
    results.has_shear = problem.discretization.reference.has_shear();
    results.unknowns = problem.n_unknowns();
    results.ranks = dealii::Utilities::MPI::n_mpi_processes(mesh->communicator());
  }

  std::unique_ptr<Statics>
  solve_statics(const Model &model, std::shared_ptr<const Mesh> mesh, Log &log)
  {
    auto statics = std::make_unique<Statics>(model, std::move(mesh), log);
    const Discretization &discretization = statics->problem.discretization;
    refuse_empty_cuts(discretization);
    warn_if_too_thick(discretization, log);
    warn_of_gaps(discretization, log);
    statics->results.seconds.setup = log.lap();
    if (model.analysis.statics)
      blaming_slender_cells(discretization,
                            [&] { CaseSolver(*statics, log).solve_all(); });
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
