#include <nacre/analysis/large_deflections.h>
#include <nacre/analysis/modes/buckling.h>
#include <nacre/analysis/modes/modes.h>
#include <nacre/analysis/modes/vibration.h>
#include <nacre/base/text.h>
#include <nacre/results/cautions/cautions.h>
#include <nacre/results/cautions/slender_cells.h>
#include <nacre/results/cautions/yielding.h>

namespace nacre
{
  namespace
  {

    /// "the frequencies 2, 5" and the greatest of their values, for those above `limit`.
    std::optional<std::pair<std::string, double>>
    modes_above(const double limit,
                const std::vector<double> &values,
                const std::vector<Mode> &modes,
                const ModeKind kind)
    {
      std::vector<std::string> numbers;
      for (std::size_t i = 0; i < values.size(); ++i)
        if (values[i] > limit)
          numbers.push_back(std::to_string(number_of_mode(modes, i)));
      if (numbers.empty())
        return std::nullopt;
      const bool is_one = numbers.size() == 1;
      return std::pair(fmt::format("the {} {}",
                                   kind == ModeKind::vibration
                                     ? (is_one ? "frequency" : "frequencies")
                                     : (is_one ? "buckling factor" : "buckling factors"),
                                   join(numbers)),
                       *std::max_element(values.begin(), values.end()));
    }

    void
    warn_of_mode_errors(const ModeErrors &errors,
                        const std::vector<Mode> &modes,
                        const ModeKind kind,
                        const Discretization &discretization,
                        Log &log)
    {
      if (const auto wrong =
            modes_above(tolerable_mode_error, errors.relative, modes, kind))
        if (const std::string finding =
              fmt::format("the estimated error of {} is up to {:.0f}%",
                          wrong->first,
                          100 * wrong->second);
            !warn_if_slender_cells_hold(
              errors.indicators(tolerable_mode_error), finding, discretization, log))
          log.warn(finding +
                   ". Use more cells or a higher degree, or set Adaptivity/Tolerance.");
      if (const auto stiff = modes_above(tolerable_shear, errors.shear, modes, kind))
        log.warn(
          fmt::format("transverse shear would lower {} by up to {:.1f}%. Kirchhoff-Love "
                      "theory leaves it out, so the shell comes out too stiff. Set "
                      "Discretization/Shear = on.",
                      stiff->first,
                      100 * stiff->second));
    }

    /// Calls `work` with a log, and names the eigenproblem in its warnings and errors.
    void
    naming(const Eigenproblem &eigenproblem,
           Log &log,
           const std::function<void(Log &)> &work)
    {
      const std::string mention = mention_of(eigenproblem);
      if (mention.empty())
        return work(log);
      Log own_log = log.tentative();
      try
        {
          work(own_log);
        }
      catch (const Error &error)
        {
          throw Error(error.status, error.what() + mention);
        }
      const std::vector<std::string> &all = own_log.warnings();
      for (std::size_t i = log.warnings().size(); i < all.size(); ++i)
        log.warn(all[i] + mention);
    }

    /// A preload may leave the shell without modes. Its own results should not be lost
    /// then.
    std::vector<Mode>
    lowest_modes_unless_unstable(const Eigenproblem &eigenproblem,
                                 Statics &statics,
                                 Log &log)
    {
      log.progress(fmt::format(
        "Finding {} {}",
        eigenproblem.modes,
        eigenproblem.kind == ModeKind::vibration ? "frequencies" : "buckling factors"));
      std::vector<Mode> modes;
      try
        {
          naming(eigenproblem, log, [&](Log &own_log) {
            modes = lowest_modes(eigenproblem, statics, own_log);
          });
        }
      catch (const Error &error)
        {
          if (error.status != Status::solve_failed ||
              statics.preloads.count(eigenproblem.name) == 0)
            throw;
          statics.results.failure = error.what();
        }
      return modes;
    }

    /// The fields of the first eigenproblem of a kind are named by that kind alone.
    EigenproblemResult
    result_of(const Eigenproblem &eigenproblem,
              const bool is_first,
              const std::vector<Mode> &modes,
              const ModeErrors &errors)
    {
      EigenproblemResult result{eigenproblem.name,
                                eigenproblem.kind,
                                (is_first ? "" : eigenproblem.name + "/") +
                                  name_of(eigenproblem.kind)};
      for (std::size_t i = 0; i < modes.size(); ++i)
        if (const Mode &mode = modes[i]; eigenproblem.kind == ModeKind::vibration)
          {
            result.frequencies.push_back(std::sqrt(mode.eigenvalue) / (2 * M_PI));
            result.frequency_errors.push_back(errors.relative[i]);
            result.effective_masses.push_back(
              to_array(schur_product(mode.resultant, mode.resultant) / mode.norm));
          }
        else if (mode.eigenvalue > 0)
          {
            result.buckling_factors.push_back(mode.eigenvalue);
            result.buckling_errors.push_back(errors.relative[i]);
          }
        else
          {
            result.negative_buckling_factors.push_back(mode.eigenvalue);
            result.negative_buckling_errors.push_back(errors.relative[i]);
          }
      return result;
    }

    void
    report_as_first(const EigenproblemResult &first, Statics &statics)
    {
      Results &results = statics.results;
      if (first.kind == ModeKind::vibration)
        {
          results.mass = total_mass(statics.problem.discretization);
          results.frequencies = first.frequencies;
          results.frequency_errors = first.frequency_errors;
          results.effective_masses = first.effective_masses;
          return;
        }
      results.buckling_factors = first.buckling_factors;
      results.buckling_errors = first.buckling_errors;
      results.negative_buckling_factors = first.negative_buckling_factors;
      results.negative_buckling_errors = first.negative_buckling_errors;
    }

    void
    warn_of_buckling_case(const Eigenproblem &buckling,
                          const std::vector<double> &factors,
                          Statics &statics,
                          Log &log)
    {
      if (!factors.empty())
        warn_of_yielding_before_buckling(prestress(buckling, statics),
                                         statics.solution_of(buckling.preload_case),
                                         factors.front(),
                                         log);
      // A factor below 1 already says that the shell cannot carry these loads.
      if (factors.empty() || factors.front() > 1)
        warn_of_large_deflections(
          *find_named(statics.results.cases, buckling.buckling_case),
          statics.buckling_case_effects[buckling.buckling_case],
          log);
    }

    void
    add_shapes(Modes &all, std::vector<Mode> modes, const EigenproblemResult &result)
    {
      for (std::size_t i = 0; i < modes.size(); ++i)
        {
          all.shapes.push_back(
            {fmt::format("{}/{}", result.fields, number_of_mode(modes, i)),
             std::move(modes[i].shape),
             result.kind == ModeKind::vibration ? result.frequencies[i]
                                                : modes[i].eigenvalue});
          all.norms.push_back(modes[i].norm);
          all.are_rigid.push_back(modes[i].is_rigid);
        }
    }
  } // namespace

  Modes
  first_modes(const Modes &modes, const Results &results)
  {
    Modes first;
    for (const auto &[kind, count] :
         {std::pair(ModeKind::vibration, results.frequencies.size()),
          {ModeKind::buckling, results.buckling_factors.size()}})
      for (std::size_t number = 1; number <= count; ++number)
        {
          const std::size_t i =
            find_named(modes.shapes, fmt::format("{}/{}", name_of(kind), number)) -
            modes.shapes.data();
          first.shapes.push_back(modes.shapes[i]);
          first.norms.push_back(modes.norms[i]);
          first.are_rigid.push_back(modes.are_rigid[i]);
        }
    return first;
  }

  Modes
  find_modes(Statics &statics, Log &log, const OnDoubt &on_doubt)
  {
    const std::vector<Eigenproblem> &eigenproblems = statics.problem.eigenproblems;
    if (eigenproblems.empty() || !statics.results.failure.empty())
      return {};

    std::map<std::string, std::vector<Mode>> spectra;
    blaming_slender_cells(statics.problem.discretization, [&] {
      for (const Eigenproblem &eigenproblem : eigenproblems)
        spectra[eigenproblem.name] =
          lowest_modes_unless_unstable(eigenproblem, statics, log);
    });
    statics.equations.reset();
    statics.results.seconds.solve += log.lap();

    Eigenvalues eigenvalues;
    for (const auto &[name, modes] : spectra)
      for (const Mode &mode : modes)
        eigenvalues[name].push_back(mode.eigenvalue);

    Modes all;
    for (const Eigenproblem &eigenproblem : eigenproblems)
      {
        std::vector<Mode> &modes = spectra[eigenproblem.name];
        std::optional<ModeErrors> errors;
        naming(eigenproblem, log, [&](Log &own_log) {
          errors = estimate_mode_errors(eigenproblem, modes, statics, on_doubt, own_log);
          if (errors)
            warn_of_mode_errors(
              *errors, modes, eigenproblem.kind, statics.problem.discretization, own_log);
        });
        if (!errors)
          return {{}, {}, eigenvalues};
        const bool is_first = &eigenproblem == first_of(eigenproblem.kind, eigenproblems);
        const EigenproblemResult &result = statics.results.eigenproblems.emplace_back(
          result_of(eigenproblem, is_first, modes, *errors));
        if (is_first)
          report_as_first(result, statics);
        if (eigenproblem.kind == ModeKind::buckling)
          warn_of_buckling_case(eigenproblem, result.buckling_factors, statics, log);
        add_shapes(all, std::move(modes), result);
        all.errors.push_back(std::move(*errors));
      }
    statics.results.seconds.estimate += log.lap();
    return all;
  }
} // namespace nacre
