#include <nacre/analysis/modes/buckling.h>
#include <nacre/base/text.h>
#include <nacre/elements/shell/modal_matrices.h>
#include <nacre/linalg/eigen/eigensolver.h>
#include <nacre/results/fields/prestrain.h>
#include <nacre/system/loads/follower_loads.h>

namespace nacre
{
  namespace
  {
    /// Beyond this, a factor means nothing.
    constexpr double greatest_strain = 0.2;

    /// For each member, the negative of its geometric stiffness, or an empty matrix.
    /// Collective.
    std::vector<dense::Matrix>
    member_softening(const Solution &prestress)
    {
      const Structure &structure = prestress.space->discretization.structure;
      std::vector<dense::Matrix> matrices(structure.members.size());
      const auto set = [&](const unsigned int member, dense::Matrix on_ports) {
        dense::Matrix half;
        dense::multiply(half, on_ports *= -1, structure.members[member].ports);
        dense::multiply_transposed(
          matrices[member], structure.members[member].ports, half);
      };
      for (const BeamPiece &piece : structure.beam_pieces)
        {
          const auto load = prestress.loading->beams.find(piece.member);
          set(piece.member,
              piece.element.geometric_stiffness(prestress.member_strains(piece.member),
                                                load != prestress.loading->beams.end()
                                                  ? load->second.line_force
                                                  : std::vector<Vector>()));
        }
      const std::vector<Tensor> of_levers =
        prestress.loading->constraints->lever_stiffnesses(prestress.residual);
      for (std::size_t i = 0; i < of_levers.size(); ++i)
        {
          dense::Matrix on_ports(3, 3);
          on_ports.copy_from(of_levers[i]);
          set(structure.levers[i].member.value(), on_ports);
        }
      return matrices;
    }

    void
    warn_of_doubtful_modes(const std::vector<Mode> &modes,
                           const Prestrain &strain,
                           Log &log)
    {
      std::vector<std::string> crushed;
      for (std::size_t i = 0; i < modes.size(); ++i)
        if (modes[i].eigenvalue * strain.weighted_mean(modes[i].cell_norms) >
            greatest_strain)
          crushed.push_back(std::to_string(i + 1));
      if (!crushed.empty())
        log.warn(
          fmt::format("these buckling modes sit where the strain would pass 20%: {}. At "
                      "a point force or a sharp corner, such a mode may come from the "
                      "mesh alone. Look at its shape, and spread the force.",
                      join(crushed)));
      if (const double bending = modes.front().eigenvalue * strain.mean_bending;
          bending > greatest_strain / 4)
        log.warn(fmt::format("at the first buckling factor, the shell is bent to a mean "
                             "strain of {:.0f}%. It fails in another way long before.",
                             100 * bending));
    }

  } // namespace

  std::vector<Mode>
  buckle(const Problem &problem,
         Equations &equations,
         const Solution &prestress,
         Log &log)
  {
    const Discretization &discretization = problem.discretization;
    const Analysis &analysis = discretization.model.analysis;
    const FollowerLoads followers(discretization, analysis.buckling_case);
    if (!followers.is_symmetric(equations.stiffness.free_unknowns()))
      log.warn("the pressure's load stiffness is not symmetric, as where it varies or "
               "reaches a free edge. Only its symmetric part is taken, so the shell may "
               "flutter, or buckle at another factor.");
    const auto softening_of = [&](const unsigned int cell) {
      const bool has_offset = discretization.places.sections[cell]->offset != 0;
      dense::Matrix matrix =
        (has_offset ? geometric_stiffness_of_rotations : geometric_stiffness)(
          discretization.reference,
          discretization.cells()[cell].nodes,
          prestress.space->read(prestress.membrane_force, cell));
      matrix *= -1;
      if (dense::Matrix of_loads = followers.matrix(cell); !of_loads.empty())
        {
          of_loads.symmetrize();
          if (!has_offset)
            matrix = on_each_component(matrix);
          matrix.add(1, of_loads);
        }
      return matrix;
    };
    ModalProblem pencil(
      problem, equations, {discretization, softening_of, member_softening(prestress)});

    const Prestrain strain(prestress);
    const double ceiling = greatest_strain / strain.mean;
    std::vector<Mode> modes = pencil.modes_within(
      analysis.factor_range, analysis.modes, [&](const unsigned int n) {
        return lowest_positive_eigenvectors(pencil, n, ceiling, log);
      });
    const std::size_t n = modes.size();
    if (const auto [low, high] = analysis.factor_range; high < ceiling)
      {
        if (n == 0)
          log.warn(
            fmt::format("no buckling factor lies between {:g} and {:g}.", low, high));
      }
    else if (n < analysis.modes)
      log.warn(fmt::format("the case '{}' has {} positive buckling factor{} short of a "
                           "mean strain of 20%{}.",
                           analysis.buckling_case,
                           n == 0 ? "no" : fmt::format("only {}", n),
                           n > 1 ? "s" : "",
                           n == 0 ? ": it does not buckle the shell" : ""));
    if (n > 0)
      warn_of_doubtful_modes(modes, strain, log);
    return modes;
  }
} // namespace nacre
