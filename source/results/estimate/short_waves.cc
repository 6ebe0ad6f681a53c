#include <nacre/base/collective.h>
#include <nacre/results/estimate/short_waves.h>
#include <nacre/sections/transverse_shear.h>

namespace nacre
{
  namespace
  {
    /// D, and the stiffness against stretching along the crests, of a wave in this
    /// direction.
    std::array<double, 2>
    wave_stiffnesses(const SectionMatrix &root,
                     const Frame &frame,
                     const Vector &direction)
    {
      const auto [a, b] = frame.axes();
      const double c = direction * a;
      const double s = direction * b;
      double bending = 0;
      for (unsigned int i = 3; i < 6; ++i)
        bending +=
          std::pow(root[i][3] * c * c + root[i][4] * s * s + root[i][5] * 2 * c * s, 2);
      // A unit force along the crests has the compliance |R⁻ᵀ force|².
      std::array force = {s * s, c * c, -c * s};
      double compliance = 0;
      for (unsigned int i = 0; i < 3; ++i)
        {
          for (unsigned int k = 0; k < i; ++k)
            force[i] -= root[k][i] * force[k];
          force[i] /= root[i][i];
          compliance += force[i] * force[i];
        }
      return {bending, 1 / compliance};
    }

    // With the wave number k and the curvature h along the crests, the stiffness is D k⁴
    // + E t h². It acts against ρt, or against the compression times k².
    double
    least_in_cell(const Section &section,
                  const double added_mass,
                  const Frame &frame,
                  const unsigned int degree,
                  const bool has_shear,
                  const std::optional<SymmetricTensor> &membrane_force)
    {
      const Tensor compliance = has_shear ? shear_compliance(section, frame) : Tensor();
      constexpr unsigned int n_directions = 24;
      const auto [a, b] = frame.axes();
      const SectionMatrix root = stiffness_root(section, frame);
      const Tensor curvature = frame.weingarten();
      double least = HUGE_VAL;
      for (unsigned int i = 0; i < n_directions; ++i)
        {
          const double angle = M_PI * i / n_directions;
          const Vector direction = std::cos(angle) * a + std::sin(angle) * b;
          const double compression =
            membrane_force ? -(direction * (*membrane_force * direction)) : 0;
          if (membrane_force && compression <= 0)
            continue;
          const Vector crest = cross(frame.normal, direction);
          const auto [bending, stretching] = wave_stiffnesses(root, frame, direction);
          const double foundation = stretching * std::pow(crest * curvature * crest, 2);
          // A cell of degree p follows p/2 half waves.
          double square = std::pow(M_PI * degree / 2 /
                                     std::max(std::abs(direction * frame.tangent[0]),
                                              std::abs(direction * frame.tangent[1])),
                                   2);
          if (membrane_force)
            square = std::max(square, std::sqrt(foundation / bending));
          least = std::min(
            least,
            (bending * square * square /
               (1 + bending * square * (direction * compliance * direction)) +
             foundation) /
              (membrane_force ? compression * square
                              : mass_per_area(section, frame.position) + added_mass));
        }
      return least;
    }
  } // namespace

  double
  least_unresolved_eigenvalue(const Discretization &discretization,
                              const unsigned int degree,
                              const Solution *prestress)
  {
    const ReferenceElement &reference = discretization.reference;
    const Grid centre = point_grid(reference.lobatto, 0.5, 0.5);
    double least = HUGE_VAL;
    collectively(discretization.communicator(), [&] {
      for (unsigned int cell = 0; cell < discretization.cells().size(); ++cell)
        {
          std::optional<SymmetricTensor> mean;
          if (prestress != nullptr)
            {
              const std::vector<SymmetricTensor> force =
                prestress->space->read(prestress->membrane_force, cell);
              mean.emplace();
              for (unsigned int g = 0; g < force.size(); ++g)
                *mean += reference.weight(g) * force[g];
            }
          least = std::min(
            least,
            least_in_cell(*discretization.places.sections[cell],
                          discretization.added_mass(cell),
                          frames(centre, discretization.cells()[cell].nodes).front(),
                          degree,
                          reference.has_shear(),
                          mean));
        }
    });
    return dealii::Utilities::MPI::min(least, discretization.communicator());
  }
} // namespace nacre
