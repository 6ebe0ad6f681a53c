#include <nacre/system/state.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

namespace nacre::testing
{
  // On 4 × 4 cells, a continuous quadratic field has 81 unknowns, 16 of them inside
  // cells. A second field has one condensed unknown in each cell, and two unknowns have
  // no cell.
  TEST(State, HoldsFurtherFieldsAndUnknownsOfNoCell)
  {
    dealii::parallel::distributed::Triangulation<2, 3> triangulation(MPI_COMM_WORLD);
    dealii::GridGenerator::hyper_cube(triangulation);
    triangulation.refine_global(2);
    const dealii::FESystem<2, 3> fe(dealii::FE_Q<2, 3>(2), 1, dealii::FE_DGQ<2, 3>(0), 1);
    const Condensation::Split split = {{0, 1, 2, 3, 4, 5, 6, 7}, {8, 9}};
    Numbering numbering(
      triangulation,
      fe,
      {0, 1, 2, 3, 4, 5, 6, 7, 8, 9},
      [&](unsigned int /*cell*/) -> const Condensation::Split & { return split; });
    numbering.extend(2, {});
    EXPECT_EQ(numbering.n_dofs(), 81 + 16 + 2);
    EXPECT_EQ(numbering.owned_skeleton().size(), 65 + 2);
    for (unsigned int cell = 0; cell < numbering.n_cells(); ++cell)
      EXPECT_GT(numbering.dofs(cell)[8], numbering.further_dof(1));

    // Each unknown gets the number of its cells. Of the vertices, 4 have one cell, 12
    // have two and 9 have four. Of the edges, 16 have one cell and 24 have two.
    const State counts = State::from_cell_forces(
      numbering, std::vector<CellVector>(numbering.n_cells(), CellVector(10, 1.)));
    EXPECT_EQ(counts * counts, 4 + 12 * 4 + 9 * 16 + 16 + 24 * 4 + 32);

    const std::vector<DofIndex> &local = numbering.local_skeleton();
    const std::size_t place =
      std::find(local.begin(), local.end(), numbering.further_dof(1)) - local.begin();
    ASSERT_LT(place, local.size());
    State ranks(numbering);
    ranks.skeleton()[place] = 1;
    ranks.sum_over_ranks();
    const double n_ranks = dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    EXPECT_EQ(ranks.skeleton()[place], n_ranks);
    EXPECT_EQ(ranks * ranks, n_ranks * n_ranks);
    EXPECT_EQ(ranks * counts, 0);
  }
} // namespace nacre::testing
