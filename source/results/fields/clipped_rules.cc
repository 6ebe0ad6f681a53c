#include <nacre/geometry/grid.h>
#include <nacre/results/fields/clipped_rules.h>

#include <boost/math/tools/roots.hpp>

#include <algorithm>

namespace nacre
{
  namespace
  {
    void
    add_roots(std::vector<double> &roots, const std::function<double(double)> &level)
    {
      constexpr unsigned int n_samples = 8;
      for (unsigned int i = 0; i < n_samples; ++i)
        if (const double a = 1. * i / n_samples, b = (i + 1.) / n_samples;
            (level(a) < 0) != (level(b) < 0))
          {
            std::uintmax_t most_steps = 60;
            roots.push_back(
              boost::math::tools::toms748_solve(
                level,
                a,
                b,
                [](const double x, const double y) { return y - x < 1e-14; },
                most_steps)
                .first);
          }
    }

    /// Calls `visit` with each point of a Gauss rule between each two of the breaks, and
    /// with its weight times each of the n Lagrange polynomials.
    template <typename Visit>
    void
    integrate_between(std::vector<double> breaks,
                      const unsigned int n,
                      const Visit &visit)
    {
      std::sort(breaks.begin(), breaks.end());
      const std::vector<double> nodes = gauss_points(n);
      const std::vector<double> points = gauss_points(n + 2);
      const std::vector<double> weights = gauss_weights(n + 2);
      for (std::size_t i = 1; i < breaks.size(); ++i)
        for (std::size_t g = 0; g < points.size(); ++g)
          {
            const double length = breaks[i] - breaks[i - 1];
            const double s = breaks[i - 1] + length * points[g];
            const LagrangeTable shapes(nodes, {s});
            std::vector<double> shares(n);
            for (unsigned int k = 0; k < n; ++k)
              shares[k] = length * weights[g] * shapes(0, 0, k);
            visit(s, shares);
          }
    }
  } // namespace

  std::vector<double>
  clipped_weights(const unsigned int n, const std::function<double(double)> &level)
  {
    std::vector<double> breaks = {0, 1};
    add_roots(breaks, level);
    std::vector<double> sums(n);
    integrate_between(breaks, n, [&](const double s, const std::vector<double> &shares) {
      if (level(s) < 0)
        std::transform(
          sums.begin(), sums.end(), shares.begin(), sums.begin(), std::plus());
    });
    return sums;
  }

  // The inner integral runs the way in which the level changes most. The outer one is
  // split where the zero line leaves the square, so that its integrand is smooth (Saye,
  // 2015).
  std::vector<double>
  clipped_weights(const unsigned int n,
                  const std::function<double(double, double)> &level)
  {
    const bool is_swapped =
      std::abs(level(0.5, 1) - level(0.5, 0)) > std::abs(level(1, 0.5) - level(0, 0.5));
    const auto at = [&](const double inner, const double outer) {
      return is_swapped ? level(outer, inner) : level(inner, outer);
    };
    std::vector<double> breaks = {0, 1};
    for (const double side : {0., 1.})
      add_roots(breaks, [&](const double outer) { return at(side, outer); });
    std::vector<double> sums(n * n);
    integrate_between(
      breaks, n, [&](const double outer, const std::vector<double> &shares) {
        const std::vector<double> line =
          clipped_weights(n, [&](const double inner) { return at(inner, outer); });
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int i = 0; i < n; ++i)
            sums[is_swapped ? i * n + j : j * n + i] += line[i] * shares[j];
      });
    return sums;
  }
} // namespace nacre
