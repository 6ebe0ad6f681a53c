#include <nacre/base/text.h>
#include <nacre/model/case_factors.h>

#include <algorithm>

namespace nacre
{
  namespace
  {
    bool
    holds_in(const Support &support, const std::string &load_case)
    {
      return support.cases.empty() || std::any_of(support.cases.begin(),
                                                  support.cases.end(),
                                                  [&](const std::string &name) {
                                                    return same_name(name, load_case);
                                                  });
    }
  } // namespace

  CaseFactors::CaseFactors(const Model &model, const std::string &result_case)
    : cases(load_cases(model))
    , is_vibration(result_case.empty())
  {
    if (const Combination *combination = find_named(model.combinations, result_case))
      shares = combination->factors;
    else
      for (const std::string &name : cases)
        shares.push_back(same_name(name, result_case) ? 1 : 0);
  }

  double
  CaseFactors::of(const Load &load) const
  {
    for (std::size_t i = 0; i < cases.size(); ++i)
      if (shares.at(i) != 0 && same_name(cases[i], load.load_case))
        return shares[i];
    return 0;
  }

  double
  CaseFactors::of(const Support &support) const
  {
    const std::vector<double> &factors = support.case_factors;
    if (factors.empty() && support.cases.empty())
      return 1;
    double sum = 0;
    for (std::size_t i = 0; i < cases.size(); ++i)
      if (holds_in(support, cases[i]))
        sum += shares[i] * (factors.empty() ? 1 : factors[i]);
    return sum;
  }

  bool
  CaseFactors::holds(const Support &support) const
  {
    if (support.scope != Support::Scope::all &&
        is_vibration != (support.scope == Support::Scope::vibration))
      return false;
    bool holds_in_all = true;
    for (std::size_t i = 0; i < cases.size() && !support.cases.empty(); ++i)
      if (!holds_in(support, cases[i]))
        holds_in_all = false;
      else if (shares[i] != 0)
        return true;
    return holds_in_all;
  }

  bool
  CaseFactors::holds_in_part(const Support &support) const
  {
    for (std::size_t i = 0; i < cases.size() && !support.cases.empty(); ++i)
      if (shares[i] != 0 && !holds_in(support, cases[i]))
        return holds(support);
    return false;
  }

  bool
  is_zero(const Prescribed &value)
  {
    const auto vanishes = [](const Field &field) {
      return field.is_constant() && field(Vector3()) == 0;
    };
    const auto *vector = std::get_if<VectorField>(&value);
    return vector == nullptr ? vanishes(std::get<Field>(value))
                             : std::all_of(vector->begin(), vector->end(), vanishes);
  }

  bool
  mixes_supports(const Model &model, const std::string &result_case)
  {
    const CaseFactors factors(model, result_case);
    return std::any_of(
      model.supports.begin(), model.supports.end(), [&](const Support &support) {
        return factors.holds_in_part(support);
      });
  }
} // namespace nacre
