#include <nacre/system/problem.h>

namespace nacre
{
  const Problem::Restraint &
  Problem::find_restraint(const std::string &name, Log &log)
  {
    const CaseFactors factors(model, name);
    std::vector<bool> holds;
    for (const Support &support : model.supports)
      holds.push_back(factors.holds(support));
    const bool is_static = !name.empty();
    const bool relieves = is_static && model.analysis.inertia_relief;
    for (const Restraint &restraint : restraints)
      if (restraint.holds == holds && restraint.relief.has_value() == relieves)
        return restraint;

    std::vector<Condition> conditions = all_conditions(discretization, name, log);
    std::optional<InertiaRelief> relief;
    std::size_t n_free = 0;
    try
      {
        if (relieves)
          relief.emplace(discretization, conditions);
        else
          {
            // A free body can still vibrate.
            FreeMotions free(discretization, conditions);
            n_free = free.size();
            if (!is_static)
              free.hold_masses();
            free.refuse(/* has_no_mass */ !is_static);
          }
      }
    catch (const Error &error)
      {
        if (!is_static ||
            std::all_of(holds.begin(), holds.end(), [](const bool one) { return one; }))
          throw;
        throw Error(error.status,
                    std::string(error.what()) + " This is so in the case '" + name +
                      "', where not all supports hold.");
      }
    if (is_static)
      warn_of_touching_bodies(mesh, log);
    return restraints.emplace_back(Restraint{
      holds, n_free, std::move(relief), {discretization, std::move(conditions)}});
  }

  Problem::Problem(const Model &model, const Mesh &mesh, Log &log)
    : model(model)
    , mesh(mesh)
    , places(model, mesh, log)
    , discretization(model, mesh, places, log)
  {
    const bool values_vary = std::any_of(
      model.supports.begin(), model.supports.end(), [](const Support &support) {
        return prescribes_values(support) &&
               !(support.case_factors.empty() && support.cases.empty());
      });
    for (const std::string &name : result_cases(model))
      {
        const Restraint *restraint =
          mixes_supports(model, name) ? nullptr : &find_restraint(name, log);
        Loading &loading =
          loadings.emplace_back(assemble_loads(discretization, name, log));
        if (restraint == nullptr)
          continue;
        loading.constraints = &restraint->constraints;
        if (values_vary)
          loading.prescribed =
            Constraints(discretization, all_conditions(discretization, name, log))
              .prescribed();
        if (restraint->relief)
          restraint->relief->balance(loading);
      }
    if (model.analysis.vibration)
      vibrating = &find_restraint("", log);
  }

  State
  Problem::prescribed(const Loading &loading)
  {
    return loading.prescribed ? *loading.prescribed : loading.constraints->prescribed();
  }
} // namespace nacre
