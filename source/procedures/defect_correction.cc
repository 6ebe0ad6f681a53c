#include <nacre/procedures/defect_correction.h>

namespace nacre
{
  Equilibrium
  DefectCorrection::solve(const Loading &loads)
  {
    Equilibrium state{{moments, Problem::prescribed(loads), loads},
                      std::numeric_limits<double>::infinity()};
    reference_energy = state.solution.energy;
    greatest_prescribed_energy = std::max(greatest_prescribed_energy, reference_energy);
    solver.pose(stiffness.reduce(state.solution.residual));
    return improve(std::move(state), loads);
  }

  Equilibrium
  DefectCorrection::combine(const Loading &loads,
                            const std::vector<double> &factors,
                            const std::vector<std::optional<Solution>> &solutions)
  {
    reference_energy = greatest_prescribed_energy;
    State displacement = Problem::prescribed(loads);
    for (std::size_t i = 0; i < factors.size(); ++i)
      if (factors[i] != 0)
        {
          displacement.add(-factors[i], Problem::prescribed(problem.loadings[i]));
          displacement.add(factors[i], solutions[i]->displacement);
          reference_energy += factors[i] * factors[i] * solutions[i]->energy;
        }
    Equilibrium state = assess(std::move(displacement), loads);
    return state.accuracy <= 10 * problem.model.solver.tolerance
             ? std::move(state)
             : improve(std::move(state), loads);
  }

  Equilibrium
  DefectCorrection::assess(State displacement, const Loading &loads)
  {
    Solution solution(moments, std::move(displacement), loads);
    const double error_work = solver.pose(stiffness.reduce(solution.residual)) +
                              stiffness.inner_work(solution.residual);
    const double work = 2 * solution.energy + least_work(loads);
    return {
      std::move(solution), error_work == 0 ? 0 : std::sqrt(error_work / work), work};
  }

  Equilibrium
  DefectCorrection::improve(Equilibrium state, const Loading &loads)
  {
    constexpr unsigned int most_rounds = 20;
    for (unsigned int round = 0; round < most_rounds; ++round)
      {
        const double before = state.accuracy;
        const double other_work =
          before < 1 ? 2 * state.solution.energy + least_work(loads) : 0;
        // The matrix itself is good to only so many digits, and it would waste iterations
        // to ask it for all.
        const double tolerance =
          std::max(problem.model.solver.tolerance, std::isinf(before) ? 1e-6 : 0);
        State displacement =
          stiffness.restore(solver.solve(tolerance, other_work), state.solution.residual);
        displacement.add(1, state.solution.displacement);
        state = assess(std::move(displacement), loads);
        if (!(state.accuracy > problem.model.solver.tolerance &&
              state.accuracy < before / 2))
          break;
      }
    return state;
  }
} // namespace nacre
