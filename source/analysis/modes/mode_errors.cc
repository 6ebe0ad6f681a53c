#include <nacre/analysis/modes/buckling.h>
#include <nacre/analysis/modes/mode_errors.h>
#include <nacre/analysis/modes/vibration.h>
#include <nacre/base/text.h>
#include <nacre/results/cautions/cautions.h>
#include <nacre/results/cautions/missing_stiffness.h>
#include <nacre/results/estimate/error_estimate.h>
#include <nacre/results/estimate/short_waves.h>

namespace nacre
{
  namespace
  {
    /// Above this error of a frequency or a factor, the residuals alone are not trusted.
    constexpr double trusted_error = 0.01;

    std::size_t
    buckling_index(const Statics &statics)
    {
      const std::vector<CaseResult> &cases = statics.results.cases;
      return find_named(cases, statics.model.analysis.buckling_case) - cases.data();
    }

    /// A frequency is the root of its eigenvalue.
    double
    exponent_of(const ModeKind kind)
    {
      return kind == ModeKind::vibration ? 0.5 : 1;
    }

    /// Each mode is taken as the static solution under the load that it induces. The
    /// relative error of its eigenvalue is the square of that in the energy norm, plus
    /// slope_error_work().
    ModeErrors
    errors_from_residuals(const ModeKind kind,
                          const std::vector<Mode> &modes,
                          const Statics &statics,
                          Log &log)
    {
      const Discretization &discretization = statics.problem.discretization;
      const FollowerLoads followers(discretization, statics.model.analysis.buckling_case);
      const InducedLoads unit_loads = kind == ModeKind::vibration
                                        ? inertia(discretization)
                                        : softening(prestress(statics), followers);
      const Loading none{State(discretization.numbering()),
                         std::vector<TemperatureField>(discretization.cells().size()),
                         {},
                         kind == ModeKind::buckling ? statics.model.analysis.buckling_case
                                                    : ""};

      // The resultants of a few modes at a time share the work of setting up the
      // elements.
      constexpr std::size_t batch = 5;
      std::vector<Solution> solutions;
      ModeErrors errors;
      for (std::size_t i = 0; i < modes.size(); ++i)
        {
          if (i % batch == 0)
            {
              std::vector<State> shapes;
              for (std::size_t j = i; j < std::min(i + batch, modes.size()); ++j)
                shapes.push_back(modes[j].shape);
              solutions.clear();
              solutions = Solution::for_each(statics.moments, std::move(shapes), none);
            }
          const Mode &mode = modes[i];
          std::vector<double> &parts =
            errors.parts.emplace_back(discretization.cells().size());
          double shear = 0;
          double of_free_beams = 0;
          if (!mode.is_rigid)
            {
              const Solution &solution = solutions[i % batch];
              parts = squared_errors(
                solution, [&](const unsigned int cell, const std::vector<Vector> &u) {
                  InducedLoad load = unit_loads(cell, u);
                  load.scale(mode.eigenvalue);
                  return load;
                });
              for (double &part : parts)
                part *= exponent_of(kind) / (2 * solution.energy);
              shear = discretization.reference.has_shear()
                        ? 0
                        : shear_share(solution, 2 * solution.energy);
              errors.greatest_shear_share = std::max(errors.greatest_shear_share, shear);
              for (const BeamPiece &piece : discretization.structure.beam_pieces)
                if (statics.model
                      .beams[discretization.structure.members[piece.member].source.index]
                      .place.kind == Place::Kind::nodes)
                  of_free_beams +=
                    exponent_of(kind) *
                    piece.element.squared_error(solution.member_strains(piece.member)) /
                    (2 * solution.energy);
              warn_of_missing_stiffness(solution,
                                        kind == ModeKind::vibration
                                          ? "some modes of vibration"
                                          : "some buckling modes",
                                        log);
            }
          errors.relative.push_back(
            of_free_beams +
            dealii::Utilities::MPI::sum(std::accumulate(parts.begin(), parts.end(), 0.),
                                        discretization.communicator()));
          errors.shear.push_back(1 - std::pow(1 - shear, exponent_of(kind)));
        }
      return errors;
    }

    /// Whether cells of this degree could hide a mode below the last.
    bool
    may_hide_modes(const ModeKind kind,
                   const unsigned int degree,
                   const Mode &last,
                   const Statics &statics)
    {
      return least_unresolved_eigenvalue(statics.problem.discretization,
                                         degree,
                                         kind == ModeKind::buckling
                                           ? &prestress(statics)
                                           : nullptr) < last.eigenvalue;
    }

    /// Whether this estimate from the residuals must be checked at a higher degree.
    bool
    needs_check(const double error,
                const ModeKind kind,
                const Mode &last,
                const Statics &statics)
    {
      const Model &model = statics.model;
      double trusted = trusted_error;
      if (model.adaptivity)
        {
          // A finer mesh will follow in any case.
          if (error > model.adaptivity->tolerance &&
              4. * static_cast<double>(statics.results.unknowns) <=
                model.adaptivity->maximum_unknowns)
            return false;
          // The estimate can be too low by a factor of 4.
          trusted = std::min(trusted, model.adaptivity->tolerance / 4);
        }
      return model.degree == 1 || error > trusted ||
             may_hide_modes(kind, model.degree, last, statics);
    }

    bool
    agree(const std::vector<double> &eigenvalues,
          const std::vector<Mode> &modes,
          const ModeKind kind)
    {
      return std::equal(
        eigenvalues.begin(),
        eigenvalues.end(),
        modes.begin(),
        modes.end(),
        [&](const double eigenvalue, const Mode &mode) {
          return mode.is_rigid ||
                 std::abs(std::pow(eigenvalue / mode.eigenvalue, exponent_of(kind)) - 1) <
                   tolerable_mode_error;
        });
    }

    /// The model at a higher degree, with nothing but what these modes need. A small
    /// model can afford a degree that shows all modes up to the last.
    Model
    richer_model(const ModeKind kind, const Mode &last, const Statics &statics)
    {
      Model model = statics.model;
      const auto unknowns = [&](const unsigned int degree) {
        return 3. * degree * degree * static_cast<double>(statics.results.cells);
      };
      model.degree += unknowns(model.degree + 2) < 1e5 ? 2 : 1;
      while (model.degree < 8 && unknowns(model.degree + 1) < 2e4 &&
             may_hide_modes(kind, model.degree, last, statics))
        ++model.degree;
      model.analysis.statics = model.analysis.buckling = kind == ModeKind::buckling;
      model.solver.method = SolverSettings::Method::direct;
      model.probes.clear();
      model.cuts.clear();
      return model;
    }

    /// Replaces the errors by the distance from the modes of a higher degree, plus the
    /// errors of those.
    void
    compare_with_richer(ModeErrors &errors,
                        const ModeKind kind,
                        const std::vector<Mode> &modes,
                        const Statics &statics,
                        Log &log)
    {
      const Model model = richer_model(kind, modes.back(), statics);
      Log silent;
      refuse_if_too_large(model,
                          static_cast<double>(statics.results.cells) /
                            std::pow(4., model.geometry.refinements),
                          Purpose::solve,
                          statics.mesh->communicator(),
                          silent);
      log.progress(fmt::format("Checking them at degree {}", model.degree));
      const std::unique_ptr<Statics> richer = solve_statics(model, statics.mesh, silent);
      const std::vector<Mode> better = lowest_modes(kind, *richer, silent);
      const ModeErrors rest = errors_from_residuals(kind, better, *richer, silent);

      for (std::size_t i = 0; i < std::min(modes.size(), better.size()); ++i)
        if (!modes[i].is_rigid && rest.relative[i] > 0)
          {
            const double ratio =
              std::pow(modes[i].eigenvalue / better[i].eigenvalue, exponent_of(kind));
            const double error = std::abs(ratio - 1) + ratio * rest.relative[i];
            // The better mode may lie elsewhere, and then shows where to refine.
            for (std::size_t cell = 0; cell < errors.parts[i].size(); ++cell)
              errors.parts[i][cell] =
                error *
                (errors.parts[i][cell] + rest.parts[i][cell] * error / rest.relative[i]) /
                (errors.relative[i] + error);
            errors.relative[i] = error;
            errors.shear[i] = rest.shear[i];
            errors.greatest_shear_share = rest.greatest_shear_share;
          }
    }
  } // namespace

  const Solution &
  prestress(const Statics &statics)
  {
    return statics.solutions[buckling_index(statics)];
  }

  std::vector<Mode>
  lowest_modes(const ModeKind kind, Statics &statics, Log &log)
  {
    const Discretization &discretization = statics.problem.discretization;
    const Constraints &constraints = kind == ModeKind::vibration
                                       ? statics.problem.vibrating->constraints
                                       : *prestress(statics).loading->constraints;
    refuse_too_many_modes(discretization, constraints);
    if (!statics.equations || &statics.equations->constraints != &constraints)
      {
        statics.equations.reset();
        statics.equations = std::make_unique<Equations>(discretization, constraints);
      }
    return kind == ModeKind::vibration
             ? vibrate(statics.problem, *statics.equations, log)
             : buckle(statics.problem, *statics.equations, prestress(statics), log);
  }

  double
  ModeErrors::greatest() const
  {
    return relative.empty() ? 0 : *std::max_element(relative.begin(), relative.end());
  }

  std::vector<double>
  ModeErrors::indicators(const double limit) const
  {
    std::vector<double> roots(parts.front().size());
    for (std::size_t i = 0; i < parts.size(); ++i)
      for (std::size_t cell = 0; cell < roots.size() && relative[i] > limit; ++cell)
        roots[cell] = std::hypot(roots[cell], std::sqrt(parts[i][cell]));
    return roots;
  }

  std::optional<ModeErrors>
  estimate_mode_errors(const ModeKind kind,
                       const std::vector<Mode> &modes,
                       const Statics &statics,
                       const OnDoubt &on_doubt,
                       Log &log)
  {
    if (modes.empty())
      return ModeErrors();
    ModeErrors errors = errors_from_residuals(kind, modes, statics, log);
    if (kind == ModeKind::buckling)
      for (std::size_t i = 0; i < modes.size(); ++i)
        {
          errors.relative[i] +=
            std::pow(statics.results.cases[buckling_index(statics)].estimated_error, 2);
          for (std::size_t cell = 0; cell < errors.parts[i].size(); ++cell)
            errors.parts[i][cell] +=
              std::pow(prestress(statics).error_indicators[cell], 2);
        }

    if (!needs_check(errors.greatest(), kind, modes.back(), statics))
      return errors;
    if (const auto lower = on_doubt.of_lower_degree.find(kind);
        lower != on_doubt.of_lower_degree.end() &&
        errors.greatest() < tolerable_mode_error && agree(lower->second, modes, kind) &&
        !may_hide_modes(kind, statics.model.degree, modes.back(), statics))
      return errors;
    if (on_doubt.gives_up)
      return std::nullopt;
    try
      {
        compare_with_richer(errors, kind, modes, statics, log);
      }
    catch (const Error &)
      {
        log.warn(fmt::format(
          "the {} could not be checked at a higher degree, so their errors may be "
          "greater than estimated. Compare with another mesh.",
          kind == ModeKind::vibration ? "frequencies" : "buckling factors"));
      }
    return errors;
  }
} // namespace nacre
