#include <nacre/model/case_factors.h>
#include <nacre/system/problem.h>

namespace nacre
{
  namespace
  {
    /// All conditions, with the values that they prescribe in one of result_cases().
    std::vector<Condition>
    conditions_in(const Discretization &discretization, const std::string &name, Log &log)
    {
      const Model &model = discretization.model;
      const CaseFactors factors(model, name);
      std::vector<Condition> conditions = all_conditions(discretization, log);
      for (Condition &condition : conditions)
        if (condition.source.is_support())
          condition.value *= factors.of(model.supports[condition.source.index]);
      return conditions;
    }

    std::vector<Condition>
    checked_conditions(const Discretization &discretization, Log &log)
    {
      std::vector<Condition> conditions =
        conditions_in(discretization, load_cases(discretization.model).front(), log);
      if (discretization.model.analysis.statics) // a free body can still vibrate
        refuse_rigid_motions(
          conditions, discretization.mesh, discretization.model.origin, log);
      return conditions;
    }
  } // namespace

  Problem::Problem(const Model &model, const Mesh &mesh, Log &log)
    : model(model)
    , mesh(mesh)
    , places(model, mesh, log)
    , discretization(model, mesh, places)
    , constraints(discretization, checked_conditions(discretization, log))
  {
    const bool values_vary =
      std::any_of(model.supports.begin(),
                  model.supports.end(),
                  [](const Support &support) { return !support.case_factors.empty(); });
    for (const std::string &name : result_cases(model))
      {
        loadings.push_back(assemble_loads(discretization, name));
        if (values_vary)
          loadings.back().prescribed =
            Constraints(discretization, conditions_in(discretization, name, log))
              .prescribed();
      }
  }

  State
  Problem::prescribed(const Loading &loading) const
  {
    return loading.prescribed ? *loading.prescribed : constraints.prescribed();
  }
} // namespace nacre
