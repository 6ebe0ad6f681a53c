#include <nacre/base/text.h>
#include <nacre/geometry/lips.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/results/cautions/slender_cells.h>
#include <nacre/results/fields/extremes.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/serialization/string.hpp>

namespace nacre
{
  namespace
  {
    /// The ratios of length to width from which a cell can spoil the estimate, and the
    /// solve.
    constexpr double slender_for_estimate = 50;
    constexpr double slender_for_solve = 300;

    /// For each cell, its length over its width.
    std::vector<double>
    slenderness(const Discretization &discretization)
    {
      const Grid centre = point_grid(discretization.reference.lobatto, 0.5, 0.5);
      std::vector<double> ratios;
      for (const Discretization::CellData &cell : discretization.cells())
        {
          const Frame frame = frames(centre, cell.nodes).front();
          ratios.push_back(
            std::max(frame.tangent[0].norm_square(), frame.tangent[1].norm_square()) /
            frame.area_element);
        }
      return ratios;
    }

    /// Names the cell with the greatest score, and gives advice.
    std::string
    describe_worst(const std::vector<double> &scores,
                   const std::vector<double> &ratios,
                   const Mesh &mesh)
    {
      const auto candidate = [&](const unsigned int cell) {
        return Maximum{scores[cell], to_array(mesh.position(cell, {0.5, 0.5}))};
      };
      Greatest greatest;
      for (unsigned int cell = 0; cell < scores.size(); ++cell)
        greatest.offer(candidate(cell));
      const Maximum worst = greatest.find(mesh.communicator());

      std::string own;
      for (unsigned int cell = 0; cell < scores.size(); ++cell)
        if (scores[cell] == worst.value && candidate(cell).point == worst.point)
          own =
            fmt::format("{}, which is {:.0f} times as long as it is wide. Merge slender "
                        "cells with their neighbours, or mesh that part anew.",
                        mesh.describe(cell),
                        ratios[cell]);
      const std::vector<std::string> all =
        dealii::Utilities::MPI::all_gather(mesh.communicator(), own);
      return *std::max_element(all.begin(), all.end());
    }
  } // namespace

  std::optional<std::string>
  slender_cause(const Discretization &discretization)
  {
    const std::vector<double> ratios = slenderness(discretization);
    if (dealii::Utilities::MPI::max(
          ratios.empty() ? 0 : *std::max_element(ratios.begin(), ratios.end()),
          discretization.communicator()) < slender_for_solve)
      return std::nullopt;
    return "The likely cause is " + describe_worst(ratios, ratios, discretization.mesh);
  }

  void
  blaming_slender_cells(const Discretization &discretization,
                        const std::function<void()> &solve)
  {
    try
      {
        solve();
      }
    catch (const Error &error)
      {
        const std::string message = error.what();
        if (error.status == Status::solve_failed && boost::icontains(message, "rounding"))
          if (const std::optional<std::string> cause = slender_cause(discretization))
            throw solve_error(
              fmt::format("{}. {}", message.substr(0, message.find(". ")), *cause));
        throw;
      }
  }

  bool
  warn_if_slender_cells_hold(const std::vector<double> &indicators,
                             const std::string &finding,
                             const Discretization &discretization,
                             Log &log)
  {
    const Mesh &mesh = discretization.mesh;
    const std::vector<double> ratios = slenderness(discretization);
    std::vector<Lip> lips;
    for (unsigned int cell = 0; cell < ratios.size(); ++cell)
      for (const unsigned int face : unit_square::faces)
        lips.emplace_back(mesh, cell, face).values = {ratios[cell], indicators[cell]};

    // The greatest of each cell and its neighbours.
    std::vector<double> ratio_around = ratios;
    std::vector<double> error_around = indicators;
    for (const LipGroup &group : LipGroups(mesh, std::move(lips)))
      for (const Lip *lip : group)
        for (const Lip *other : group)
          if (const unsigned int cell = lip->edge.cell; lip->is_own)
            {
              ratio_around[cell] = std::max(ratio_around[cell], other->values[0]);
              error_around[cell] = std::max(error_around[cell], other->values[1]);
            }

    double excess = 0;
    for (std::size_t cell = 0; cell < ratios.size(); ++cell)
      {
        excess += (ratio_around[cell] > slender_for_estimate ? 1 : -1) *
                  std::pow(indicators[cell], 2);
        error_around[cell] *= ratios[cell] > slender_for_estimate ? ratios[cell] : 0;
      }
    if (!(dealii::Utilities::MPI::sum(excess, mesh.communicator()) > 0))
      return false;
    log.warn(fmt::format("{}. Most of it comes from slender cells, above all {}",
                         finding,
                         describe_worst(error_around, ratios, mesh)));
    return true;
  }
} // namespace nacre
