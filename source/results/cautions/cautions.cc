#include <nacre/base/collective.h>
#include <nacre/base/parallel_for.h>
#include <nacre/base/text.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/results/cautions/cautions.h>
#include <nacre/results/fields/attachments.h>
#include <nacre/results/fields/sampling.h>
#include <nacre/sections/transverse_shear.h>

namespace nacre
{
  namespace
  {
    /// ∫ Q·S⁻¹Q over a cell.
    double
    shear_work_inside(const CellFields &fields,
                      const ReferenceElement &reference,
                      const SamplePoints &points)
    {
      const std::vector<Frame> frame = frames(points.lobatto, fields.position);
      const Derivatives m(points.gauss, fields.moment, 1);
      double greatest_moment = 0;
      for (const SymmetricTensor &moment : fields.moment)
        greatest_moment = std::max(greatest_moment, moment.norm());

      double work = 0;
      for (unsigned int g = 0; g < frame.size(); ++g)
        {
          Vector force = frame[g].projector() *
                         (m(g, 0) * frame[g].dual[0] + m(g, 1) * frame[g].dual[1]);
          // At a singular point, Q² has no finite integral. A shell that can shear evens
          // out a moment that changes within a part of its thickness.
          if (const double limit =
                4 * greatest_moment / thickness_at(*fields.section, frame[g].position);
              force.norm() > limit)
            force *= limit / force.norm();
          work += reference.weight(g) * frame[g].area_element *
                  (force * shear_compliance(*fields.section, frame[g]) * force);
        }
      return work;
    }

    /// Kirchhoff's theory leaves a twisting moment m_q on a free edge. In truth it turns
    /// into a shear force, in a layer whose work per length is m_q² / √(S D), with D the
    /// stiffness against twisting. For a twisted strip, this gives Saint-Venant's
    /// correction of 0.63 t/b.
    double
    shear_work_at_edge(const CellFields &fields,
                       const ReferenceElement &reference,
                       const unsigned int face,
                       const Attached &attached)
    {
      const SamplePoints points = SamplePoints::on_face(reference, face, reference.gauss);
      const std::vector<SymmetricTensor> moment = points.gauss.evaluate(fields.moment);
      const Vector centre = (fields.position.front() + fields.position.back()) / 2;
      double work = 0;
      unsigned int k = 0;
      for (Frame frame : frames(points.lobatto, fields.position))
        {
          frame.position +=
            1e-8 * (centre - frame.position); // the thickness may jump here
          const EdgeAxes axes(frame.tangent, face);
          const auto &[t, q, n] = axes;
          const Tensor twist = outer_product(t, q) + outer_product(q, t);
          const double compliances =
            scalar_product(twist,
                           strains_under(*fields.section, frame, {}, twist).bending) *
            (t * shear_compliance(*fields.section, frame) * t);
          if (n * attached.free_directions(frame.position, axes) * n > 0.9)
            work += reference.weights[k] *
                    frame.tangent[unit_square::along(face)].norm() *
                    std::pow(t * (moment[k] * q), 2) * std::sqrt(compliances);
          ++k;
        }
      return work;
    }

    /// ∫ γ·S γ over a cell.
    double
    own_shear_work(const CellFields &fields, const ReferenceElement &reference)
    {
      const std::vector<Frame> frame = frames(reference.cell.grid, fields.position);
      double work = 0;
      for (unsigned int g = 0; g < frame.size(); ++g)
        work += reference.weight(g) * frame[g].area_element *
                (fields.shear_strain[g] * shear_stiffness(*fields.section, frame[g]) *
                 fields.shear_strain[g]);
      return work;
    }
  } // namespace

  void
  warn_if_too_thick(const Discretization &discretization, Log &log)
  {
    constexpr double limit = 0.1001;
    dealii::Tensor<1, 3> integrals;
    const Grid grid = square_grid(discretization.reference.lobatto, gauss_points(2));
    collectively(discretization.communicator(), [&] {
      for (unsigned int cell = 0; cell < discretization.cells().size(); ++cell)
        for (const Frame &here : frames(grid, discretization.cells()[cell].nodes))
          {
            const double t =
              thickness_at(*discretization.places.sections[cell], here.position);
            const auto [high, low] = principal_values(here.weingarten());
            integrals +=
              here.area_element / 4 *
              Point(1,
                    t,
                    (t + 2 * std::abs(discretization.places.sections[cell]->offset)) *
                          std::max(high, -low) >
                        limit
                      ? 1
                      : 0);
          }
    });
    integrals = dealii::Utilities::MPI::sum(integrals, discretization.communicator());
    const double span = std::sqrt(integrals[0]);
    const double thickness = integrals[1] / integrals[0];
    const double tightly_curved = integrals[2] / integrals[0];

    const bool has_shear = discretization.reference.has_shear();
    const std::string cause =
      has_shear ? "Shell theory takes the strains as linear over the thickness, which "
                  "they are not there."
                : "Kirchhoff-Love theory leaves out transverse shear, so the shell comes "
                  "out too stiff. Set Discretization/Shear = on.";
    if (thickness > (has_shear ? 3 : 1) * limit * span)
      log.warn(fmt::format("the shell is too thick for this theory: {:.3g}, against a "
                           "span of about {:.3g}. {}",
                           thickness,
                           span,
                           cause));
    else if (tightly_curved > 0.05)
      log.warn(
        fmt::format("the shell is too thick for this theory: over {:.0f}% of its area, "
                    "the thickness is more than a tenth of the radius of curvature. {}",
                    100 * tightly_curved,
                    cause));
  }

  double
  shear_share(const Solution &solution, const double work)
  {
    const Discretization &discretization = solution.space->discretization;
    const ReferenceElement &reference = discretization.reference;
    const std::vector<Attachments> attached =
      find_supports(discretization, solution.loading->name);
    const SamplePoints points(reference, reference.gauss, reference.gauss);
    std::vector<double> of_cells(attached.size());
    collectively(discretization.communicator(), [&] {
      parallel_for(of_cells.size(), 64, [&](const std::size_t cell) {
        const CellFields fields = solution.fields(cell);
        of_cells[cell] = reference.has_shear()
                           ? own_shear_work(fields, reference)
                           : shear_work_inside(fields, reference, points);
        for (const unsigned int face : unit_square::faces)
          if (!reference.has_shear() && discretization.mesh.at_boundary(cell, face))
            of_cells[cell] +=
              shear_work_at_edge(fields, reference, face, attached[cell][face]);
      });
    });
    const double added =
      dealii::Utilities::MPI::sum(std::accumulate(of_cells.begin(), of_cells.end(), 0.),
                                  discretization.communicator());
    // What `work` has beyond the energy counts only where the energy is rounding.
    const double own = std::max(2 * solution.energy, work - 2 * solution.energy);
    return added > 0 ? added / (reference.has_shear() ? own : added + own) : 0;
  }

  void
  warn_of_shear(const std::string &load_case, const double share, Log &log)
  {
    if (share > tolerable_shear)
      log.warn(fmt::format(
        "in the case '{}', transverse shear would hold {:.1f}% of the energy. "
        "Kirchhoff-Love theory leaves it out, so the shell comes out about {:.3g} times "
        "too stiff. Set Discretization/Shear = on.",
        load_case,
        100 * share,
        1 / (1 - share)));
  }
} // namespace nacre
