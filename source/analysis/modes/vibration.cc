#include <nacre/analysis/modes/vibration.h>
#include <nacre/elements/shell/modal_matrices.h>
#include <nacre/linalg/eigen/eigensolver.h>
#include <nacre/system/surface_integral.h>

namespace nacre
{
  double
  total_mass(const Discretization &discretization)
  {
    return integrate(discretization, [](const Section &section, const Frame &frame) {
      return mass_per_area(section, frame.position);
    });
  }

  std::vector<Mode>
  vibrate(const Problem &problem, Equations &equations, Log &log)
  {
    const Discretization &discretization = problem.discretization;
    ModalProblem pencil(
      problem, equations, {discretization, [&](const unsigned int cell) {
                             return mass_matrix(discretization.reference,
                                                discretization.cells()[cell].nodes,
                                                *discretization.places.sections[cell]);
                           }});

    // A free body needs a negative shift: about the first ω² of a plate of the same
    // size, but well clear of rounding.
    const double bending =
      integrate(discretization, [](const Section &section, const Frame &frame) {
        return std::pow(stiffness_root(section, frame)[3][3], 2);
      });
    const double of_plate = 500 * bending / total_mass(discretization) /
                            std::pow(discretization.mesh.diameter(), 4);
    const auto n_rigid = static_cast<unsigned int>(problem.constraints.n_rigid_motions());
    double shift = 0;
    if (!equations.is_factorized || n_rigid > 0)
      {
        pencil.shift(-of_plate);
        shift = -std::max(of_plate, 1e5 * pencil.noise());
      }
    std::vector<Mode> modes =
      pencil.modes(lowest_eigenvectors(pencil,
                                       discretization.model.analysis.modes,
                                       {shift, 10 * pencil.noise(), n_rigid},
                                       log));
    for (std::size_t i = 0; i < modes.size(); ++i)
      modes[i].is_rigid = i < n_rigid && modes[i].eigenvalue < -shift;
    return modes;
  }
} // namespace nacre
