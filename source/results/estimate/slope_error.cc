#include <nacre/results/estimate/slope_error.h>

namespace nacre
{
  namespace
  {
    /// The part of a field that goes as the Legendre polynomial of this degree along ξ_α.
    /// Both are given at the Gauss points.
    std::vector<double>
    legendre_part(const std::vector<double> &values,
                  const unsigned int degree,
                  const unsigned int alpha,
                  const ReferenceElement &reference)
    {
      const unsigned int n = reference.n_points_1d;
      std::vector<double> legendre(n);
      for (unsigned int i = 0; i < n; ++i)
        legendre[i] = std::legendre(degree, 2 * reference.gauss[i] - 1);
      std::vector<double> part(values.size());
      for (unsigned int line = 0; line < n; ++line)
        {
          const auto point = [&](const unsigned int i) {
            return alpha == 0 ? line * n + i : i * n + line;
          };
          double coefficient = 0;
          for (unsigned int i = 0; i < n; ++i)
            coefficient +=
              (2 * degree + 1) * reference.weights[i] * legendre[i] * values[point(i)];
          for (unsigned int i = 0; i < n; ++i)
            part[point(i)] = coefficient * legendre[i];
        }
      return part;
    }
  } // namespace

  // A deflection of degree p lacks the parts of κ_αα of the degrees k = p − 1 and p.
  // Integrating such a part c twice gives a deflection that holds −c / d, and whose slope
  // has the mean square c² / d, with d = 4 (2k + 1) (2k + 3).
  double
  slope_error_work(const ReferenceElement &reference,
                   const CellFields &fields,
                   const std::vector<Frame> &frames,
                   const std::vector<double> &normal_residual,
                   const InducedLoad &induced)
  {
    std::array<std::vector<double>, 2> curvature;
    for (unsigned int g = 0; g < frames.size(); ++g)
      {
        const Tensor bending =
          strains_under(
            *fields.section, frames[g], fields.membrane_force[g], fields.moment[g])
            .bending;
        for (const unsigned int a : {0U, 1U})
          curvature[a].push_back(frames[g].tangent[a] * bending * frames[g].tangent[a]);
      }

    double work = 0;
    for (const unsigned int a : {0U, 1U})
      for (const unsigned int k : {reference.degree - 1, reference.degree})
        {
          const std::vector<double> c = legendre_part(curvature[a], k, a, reference);
          double of_residual = 0;
          double of_prestress = 0;
          for (unsigned int g = 0; g < frames.size(); ++g)
            {
              const double area = reference.weight(g) * frames[g].area_element;
              of_residual += area * normal_residual[g] * c[g];
              if (const Vector &dual = frames[g].dual[a]; !induced.prestress.empty())
                of_prestress +=
                  area * std::abs(dual * (induced.prestress[g] * dual)) * c[g] * c[g];
            }
          work +=
            (2 * std::abs(of_residual) + of_prestress) / (4 * (2 * k + 1) * (2 * k + 3));
        }
    return work;
  }
} // namespace nacre
