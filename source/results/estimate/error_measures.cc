#include <nacre/base/collective.h>
#include <nacre/base/parallel_for.h>
#include <nacre/base/text.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/results/estimate/error_measures.h>
#include <nacre/results/fields/attachments.h>
#include <nacre/results/fields/strong_form.h>
#include <nacre/sections/section_law.h>
#include <nacre/system/surface_integral.h>

namespace nacre
{
  namespace
  {
    enum Measure : unsigned int
    {
      displacement,
      moment,
      moment_tensor,
      membrane_force,
      membrane_force_tensor,
      shear_force,
      constitutive_residual,
      equilibrium_residual,
      edge_residual,
      n_measures
    };

    /// The integrals of the squares of an error and of what it is relative to, and of 1.
    struct Squares
    {
      template <typename T>
      void
      add(const double weight, const T &value, const T &exact)
      {
        error += weight * (value - exact).norm_square();
        size += weight * exact.norm_square();
        extent += weight;
      }

      double error = 0;
      double size = 0;
      double extent = 0;
    };

    using Integrals = std::array<Squares, n_measures>;

    /// One or two numbers.
    using Values = dealii::Point<2>;

    Vector
    exact_vector(const std::vector<Field> &f, const Vector &x)
    {
      return Point(f[0](x), f[1](x), f[2](x));
    }

    Tensor
    exact_tensor(const std::vector<Field> &f, const Vector &x)
    {
      constexpr std::array<unsigned int, 9> symmetric = {0, 3, 4, 3, 1, 5, 4, 5, 2};
      Tensor tensor;
      for (unsigned int i = 0; i < 9; ++i)
        tensor[i / 3][i % 3] = f[f.size() == 9 ? i : symmetric[i]](x);
      return tensor;
    }

    void
    compare_resultant(Squares &principal,
                      Squares &whole,
                      const double weight,
                      const Tensor &value,
                      const std::vector<Field> &exact,
                      const Vector &x)
    {
      const auto [high, low] = principal_values(value);
      if (exact.size() == 1)
        principal.add(
          weight, Values(high >= -low ? high : low, 0), Values(exact[0](x), 0));
      else if (exact.size() == 2)
        principal.add(
          weight,
          Values(high, low),
          Values(std::max(exact[0](x), exact[1](x)), std::min(exact[0](x), exact[1](x))));
      else if (!exact.empty())
        {
          const Tensor tensor = exact_tensor(exact, x);
          const auto [exact_high, exact_low] = principal_values(tensor);
          principal.add(weight, Values(high, low), Values(exact_high, exact_low));
          whole.add(weight, value, tensor);
        }
    }

    class Integrator
    {
    public:
      Integrator(const Solution &solution, const Study &study)
        : solution(solution)
        , study(study)
        , discretization(solution.space->discretization)
        , attached(find_attachments(discretization, study.load_case))
      {
      }

      Integrals
      integrate(const unsigned int cell) const
      {
        Integrals sums;
        const CellFields fields = solution.fields(cell);
        const Section &section = *discretization.places.sections[cell];
        const std::vector<Sample> samples = sample(fields, cell_points);
        const std::vector<Tensor> bending = bending_strains(fields, cell_points);
        std::vector<Vector> internal = internal_forces(fields, cell_points);
        if (const std::vector<Vector> passive = passive_forces(solution, cell);
            !passive.empty())
          std::transform(internal.begin(),
                         internal.end(),
                         cell_points.gauss.evaluate(passive).begin(),
                         internal.begin(),
                         std::plus());
        for (std::size_t k = 0; k < samples.size(); ++k)
          {
            const Sample &here = samples[k];
            const double weight = weights[k % weights.size()] *
                                  weights[k / weights.size()] * here.frame.area_element;
            compare_with_exact(sums, weight, here);
            const Tensor thermal =
              *fields.temperature
                ? free_strains(
                    section, here.frame, (*fields.temperature)(here.frame.position))
                    .bending
                : Tensor();
            // With shear, the bending strain is not that of the displacement alone.
            if (fields.shear_strain.empty())
              sums[constitutive_residual].add(
                weight,
                bending[k] - thermal -
                  strains_under(section, here.frame, here.effective_force, here.moment)
                    .bending,
                Tensor());

            const Vector load = attached[cell].back().force(section, here.frame);
            const Tensor free = attached[cell].back().free_directions(here.frame, 0);
            sums[equilibrium_residual].add(weight, -free * internal[k], free * load);
          }
        for (const unsigned int face : unit_square::faces)
          if (discretization.mesh.at_boundary(cell, face))
            add_edge(sums[edge_residual], fields, face, attached[cell][face]);
        return sums;
      }

    private:
      void
      compare_with_exact(Integrals &sums, const double weight, const Sample &here) const
      {
        const Vector &x = here.frame.position;
        if (!study.displacement.empty())
          sums[displacement].add(
            weight, here.displacement, exact_vector(study.displacement, x));
        compare_resultant(
          sums[moment], sums[moment_tensor], weight, here.moment, study.moment, x);
        compare_resultant(sums[membrane_force],
                          sums[membrane_force_tensor],
                          weight,
                          here.membrane_force,
                          study.membrane_force,
                          x);
        if (study.shear_force.size() == 1)
          sums[shear_force].add(weight,
                                Values(here.shear_force.norm(), 0),
                                Values(std::abs(study.shear_force[0](x)), 0));
        else if (!study.shear_force.empty())
          sums[shear_force].add(
            weight, here.shear_force, exact_vector(study.shear_force, x));
      }

      void
      add_edge(Squares &sums,
               const CellFields &fields,
               const unsigned int face,
               const Attached &edge) const
      {
        const std::vector<EdgeSample> samples = sample_edge(
          fields, face, SamplePoints::on_face(discretization.reference, face, points));
        for (std::size_t k = 0; k < samples.size(); ++k)
          {
            const Frame &frame = samples[k].frame;
            const Vector load = edge.force(*fields.section, frame);
            if (const Tensor free = edge.free_directions(frame, face); trace(free) > 0.5)
              sums.add(weights[k] * frame.tangent[unit_square::along(face)].norm(),
                       free * samples[k].force,
                       free * load);
          }
      }

      const Solution &solution;
      const Study &study;
      const Discretization &discretization;
      /// More than the element's own, at which the errors are deceptively small.
      const std::vector<double> points =
        gauss_points(discretization.reference.degree + 3);
      const std::vector<double> weights = gauss_weights(points.size());
      const SamplePoints cell_points{discretization.reference, points, points};
      const std::vector<Attachments> attached;
    };
  } // namespace

  std::vector<ErrorMeasure>
  measure_errors(const Solution &solution, const Study &study)
  {
    const Discretization &discretization = solution.space->discretization;
    const Integrator integrator(solution, study);
    std::vector<Integrals> cells(discretization.cells().size());
    collectively(discretization.communicator(), [&] {
      parallel_for(cells.size(), 16, [&](const std::size_t cell) {
        cells[cell] = integrator.integrate(cell);
      });
    });

    const double p = discretization.reference.degree;
    const std::array<std::pair<const char *, double>, n_measures> orders = {
      {{"displacement", p + 1},
       {"moment", p + 1},
       {"moment_tensor", p},
       {"membrane_force", p},
       {"membrane_force_tensor", p},
       {"shear_force", p},
       {"constitutive_residual", p - 1},
       {"equilibrium_residual", p - 1},
       {"edge_residual", p - 0.5}}};
    std::vector<ErrorMeasure> errors;
    for (unsigned int m = 0; m < n_measures; ++m)
      {
        const auto total = [&](const double Squares::*member) {
          double sum = 0;
          for (const Integrals &cell : cells)
            sum += cell[m].*member;
          return dealii::Utilities::MPI::sum(sum, discretization.communicator());
        };
        if (const double size = total(&Squares::size); total(&Squares::extent) > 0)
          errors.push_back({orders[m].first,
                            std::sqrt(total(&Squares::error) / (size > 0 ? size : 1)),
                            orders[m].second});
      }
    if (study.reference_energy)
      errors.push_back(
        {"energy", std::abs(solution.energy / *study.reference_energy - 1), 2 * p});
    return errors;
  }

  double
  mesh_size(const Discretization &discretization)
  {
    const double area =
      integrate(discretization, [](unsigned int /*cell*/, const Frame &) { return 1; });
    return std::sqrt(area / discretization.mesh.triangulation().n_global_active_cells());
  }
} // namespace nacre
