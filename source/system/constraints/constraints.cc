#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/model/directions.h>
#include <nacre/system/constraints/constraints.h>

#include <set>

namespace nacre
{
  namespace
  {

    constexpr double rounding = 1e-13;
  }

  Constraints::Constraints(const Discretization &discretization,
                           std::vector<Condition> given)
    : discretization(discretization)
    , conditions(std::move(given))
  {
    while (n_of_mesh < conditions.size() &&
           conditions[n_of_mesh].source.kind == Item::Kind::joint)
      ++n_of_mesh;
    for (const Condition &condition : conditions)
      greatest_value = std::max(greatest_value, std::abs(condition.value));
    greatest_value =
      dealii::Utilities::MPI::max(greatest_value, discretization.communicator());
    collectively(discretization.communicator(), [&] { eliminate({}); });
  }

  std::vector<bool>
  Constraints::implied_conditions() const
  {
    std::vector<bool> are_implied(conditions.size(), true);
    for (const Row &row : rows)
      are_implied[row.condition] = false;
    return are_implied;
  }

  void
  Constraints::change_terms(
    const std::function<std::vector<Form::Term>(std::size_t)> &terms_of)
  {
    if (implied_at_rest.empty())
      implied_at_rest = implied_conditions();
    for (std::size_t i = 0; i < conditions.size(); ++i)
      conditions[i].terms = terms_of(i);
    rows.clear();
    implied.clear();
    row_of_pivot.clear();
    wide = {};
    eliminate(implied_at_rest);
  }

  void
  Constraints::eliminate(const std::vector<bool> &are_implied)
  {
    const auto add_conditions = [&](const bool are_wide) {
      for (std::size_t index = 0; index < conditions.size(); ++index)
        if (conditions[index].is_wide == are_wide)
          add_condition(index,
                        are_implied.empty() ? std::nullopt
                                            : std::optional(are_implied[index]));
    };
    add_conditions(false);
    const std::size_t n_narrow = rows.size();
    add_conditions(true);
    write_narrow_rows(n_narrow);
    write_wide_rows(n_narrow);
  }

  void
  Constraints::write_narrow_rows(const std::size_t end)
  {
    const Numbering &numbering = discretization.numbering();
    std::vector<DofIndex> local = numbering.local_skeleton();
    std::sort(local.begin(), local.end());
    dealii::IndexSet relevant(numbering.owned_skeleton().size());
    relevant.add_indices(local.begin(), local.end());

    // A row holds only the pivots of later rows. So the rows that this rank needs are
    // found forward, and solved backward.
    const auto row_of = [&](const DofIndex dof) {
      const auto found = row_of_pivot.find(dof);
      return found == row_of_pivot.end() ? end : std::min(found->second, end);
    };
    std::vector<bool> is_needed(end + 1);
    for (std::size_t k = 0; k < end; ++k)
      if (is_needed[k] || relevant.is_element(rows[k].pivot))
        {
          is_needed[k] = true;
          for (const auto &term : rows[k].terms)
            is_needed[row_of(term.first)] = true;
        }
    std::vector<Form> solved(end);
    for (std::size_t k = end; k-- > 0;)
      if (is_needed[k])
        {
          std::vector<Form::Term> &terms = solved[k].terms;
          for (const auto &[dof, coefficient] : rows[k].terms)
            if (const std::size_t other = row_of(dof); other < end)
              solved[k].add(-coefficient, solved[other]);
            else
              terms.emplace_back(dof, -coefficient);
          solved[k].tidy();
          terms.erase(std::remove_if(terms.begin(),
                                     terms.end(),
                                     [](const Form::Term &term) {
                                       return std::abs(term.second) < rounding;
                                     }),
                      terms.end());
          terms.shrink_to_fit();
        }

    // An unknown of this rank may follow unknowns that none of its cells has.
    std::vector<std::size_t> own;
    std::set<DofIndex> masters;
    for (std::size_t k = 0; k < end; ++k)
      if (relevant.is_element(rows[k].pivot))
        {
          own.push_back(k);
          for (const Form::Term &term : solved[k].terms)
            masters.insert(term.first);
        }
    relevant.add_indices(masters.begin(), masters.end());

#if DEAL_II_VERSION_GTE(9, 6, 0)
    affine.reinit(relevant, relevant);
#else
    affine.reinit(relevant);
#endif
    for (const std::size_t k : own)
      {
        affine.add_line(rows[k].pivot);
        for (const auto &[dof, coefficient] : solved[k].terms)
          affine.add_entry(rows[k].pivot, dof, coefficient);
      }
    affine.close();
  }

  void
  Constraints::write_wide_rows(const std::size_t first)
  {
    const dealii::IndexSet &owned = discretization.numbering().owned_skeleton();
    const auto own_part = [&](const auto &terms) {
      WideRows::Row row;
      for (const auto &[dof, coefficient] : terms)
        if (owned.is_element(dof))
          row.emplace_back(owned.index_within_set(dof), coefficient);
      return row;
    };
    wide.communicator = discretization.communicator();
    for (std::size_t k = first; k < rows.size(); ++k)
      {
        wide.pivots.push_back(own_part(std::array{std::pair(rows[k].pivot, 1.)}));
        WideRows::Row &row = wide.constraints.emplace_back(own_part(rows[k].terms));
        row.insert(row.end(), wide.pivots.back().begin(), wide.pivots.back().end());
      }
    for (const Member &member : discretization.structure.members)
      for (std::size_t i = 0; i < member.strains.m() && member.is_stand_in; ++i)
        {
          Row row;
          for (const Form::Term &term : member.terms(member.strains, i))
            row.terms.insert(term);
          // The threshold of substitute() suits coefficients of order one.
          const double size = member.strains.linfty_norm();
          for (auto &term : row.terms)
            term.second /= size;
          substitute(row, first);
          for (auto &term : row.terms)
            term.second *= size;
          wide.stand_ins.push_back(own_part(row.terms));
        }
  }

  void
  Constraints::substitute(Row &row, const std::size_t end) const
  {
    // A row holds only the pivots of later rows, so taking the earliest first comes to an
    // end.
    std::set<std::size_t> waiting;
    const auto note = [&](const DofIndex dof) {
      if (const auto found = row_of_pivot.find(dof);
          found != row_of_pivot.end() && found->second < end)
        waiting.insert(found->second);
    };
    for (const auto &term : row.terms)
      note(term.first);
    while (!waiting.empty())
      {
        const std::size_t earliest = waiting.extract(waiting.begin()).value();
        const Row &other = rows[earliest];
        const auto term = row.terms.extract(other.pivot);
        if (term.empty())
          continue;
        const double multiple = term.mapped();
        for (const auto &[dof, coefficient] : other.terms)
          if (const auto [own, is_new] = row.terms.try_emplace(dof);
              std::abs(own->second -= multiple * coefficient) < rounding)
            row.terms.erase(own);
          else if (is_new)
            note(dof);
        row.value -= multiple * other.value;
        row.multiples.emplace_back(earliest, multiple);
      }
  }

  void
  Constraints::add_condition(const std::size_t index,
                             const std::optional<bool> is_implied)
  {
    Row row;
    row.condition = index;
    row.value = conditions[index].value;
    row.terms.insert(conditions[index].terms.begin(), conditions[index].terms.end());
    substitute(row, rows.size());

    // Directions of the shell are only known roughly, but the levers of a node are exact.
    const Condition &condition = conditions[index];
    double slack = condition.slack;
    for (const auto &earlier : row.multiples)
      slack = std::max(slack, conditions[rows[earlier.first].condition].slack);
    if (condition.is_wide || (!row.terms.empty() && discretization.numbering().is_further(
                                                      row.terms.rbegin()->first)))
      slack = Condition().slack;

    if (is_implied)
      slack = *is_implied ? HUGE_VAL : 1e-10;
    const auto is_less = [](const auto &a, const auto &b) {
      return std::abs(a.second) < std::abs(b.second);
    };
    const auto slaves_end =
      row.terms.lower_bound(condition.first_slave + condition.n_slaves);
    auto greatest =
      std::max_element(row.terms.lower_bound(condition.first_slave), slaves_end, is_less);
    if (greatest == slaves_end || std::abs(greatest->second) < 0.1)
      greatest = std::max_element(row.terms.begin(), row.terms.end(), is_less);
    if (greatest == row.terms.end() ||
        std::abs(greatest->second) * (condition.is_wide ? row.terms.size() : 1) < slack)
      {
        if (!is_implied && std::abs(row.value) > slack * greatest_value +
                                                   1e-15 * discretization.mesh.diameter())
          throw contradiction(row);
        if (condition.source.is_support())
          implied.push_back(std::move(row));
        return;
      }

    row.pivot = greatest->first;
    row.divisor = greatest->second;
    row.terms.erase(greatest);
    for (auto &term : row.terms)
      term.second /= row.divisor;
    row.value /= row.divisor;
    Assert(row_of_pivot.count(row.pivot) == 0,
           dealii::ExcMessage("An unknown is the pivot of one row at most."));
    row_of_pivot[row.pivot] = rows.size();
    rows.push_back(std::move(row));
  }

  Error
  Constraints::contradiction(const Row &row) const
  {
    const Model &model = discretization.model;
    const Condition &condition = conditions[row.condition];
    // A row may hold the condition that is to blame only through further rows, as across
    // a joint. So the search goes back breadth first.
    std::vector<std::string> supports;
    std::vector<std::string> connections;
    std::vector<const Row *> traced = {&row};
    std::vector<bool> is_traced(rows.size());
    for (std::size_t i = 0; i < traced.size(); ++i)
      {
        if (const Item &source = conditions[traced[i]->condition].source;
            source.kind != Item::Kind::joint && !(source == condition.source))
          if (std::vector<std::string> &names =
                source.is_support() ? supports : connections;
              names.size() < 4 &&
              std::count(names.begin(), names.end(), source.name(model)) == 0)
            names.push_back(source.name(model));
        for (const auto &earlier : traced[i]->multiples)
          if (!is_traced[earlier.first])
            {
              is_traced[earlier.first] = true;
              traced.push_back(&rows[earlier.first]);
            }
      }
    const std::string position =
      to_text(condition.position, 1e-9 * discretization.mesh.diameter());
    if (supports.empty())
      supports = {connections.empty() ? "itself, where two of its edges meet,"
                                      : "itself"};
    const std::string conflict =
      connections.empty() && condition.source.is_support()
        ? fmt::format("this support contradicts {} at {}", supports.front(), position)
        : fmt::format("{} contradicts {} in the direction {} at {}{}{}",
                      condition.source.name(model),
                      join(supports, " and "),
                      name_of(condition.direction),
                      position,
                      connections.empty() ? "" : ", through ",
                      join(connections, " and "));
    return input_error(condition.source.origin(model),
                       conflict + ": they prescribe different values for the same "
                                  "motion. Make them agree there, or narrow one.");
  }

  State
  Constraints::prescribed() const
  {
    std::vector<double> values;
    for (const Row &row : rows)
      values.push_back(row.value);
    return solution_for(std::move(values));
  }

  State
  Constraints::with_arms_shifted(
    const std::function<Vector(const Lever &, const Vector &)> &shift) const
  {
    std::vector<double> given(conditions.size());
    for (const Lever &lever : discretization.structure.levers)
      for (const Lever::Arm &arm : lever.arms)
        given[condition_of(arm)] = shift(lever, arm.vector)[arm.axis];
    return meeting(given);
  }

  State
  Constraints::meeting(const std::vector<double> &given) const
  {
    std::vector<double> values;
    for (const Row &row : rows)
      {
        double value = given[row.condition];
        for (const auto &[earlier, multiple] : row.multiples)
          value -= multiple * values[earlier];
        values.push_back(value / row.divisor);
      }
    return solution_for(std::move(values));
  }

  State
  Constraints::solution_for(std::vector<double> values) const
  {
    for (std::size_t k = rows.size(); k-- > 0;)
      for (const auto &[dof, coefficient] : rows[k].terms)
        if (const auto later = row_of_pivot.find(dof); later != row_of_pivot.end())
          values[k] -= coefficient * values[later->second];
    const Numbering &numbering = discretization.numbering();
    State result(numbering);
    for (std::size_t k = 0; k < rows.size(); ++k)
      if (values[k] != 0 && numbering.keeps(rows[k].pivot))
        result[rows[k].pivot] = values[k];
    return result;
  }

  std::size_t
  Constraints::n_repeated() const
  {
    return std::count_if(rows.begin(), rows.end(), [&](const Row &row) {
      return conditions[row.condition].source.kind == Item::Kind::joint;
    });
  }
} // namespace nacre
