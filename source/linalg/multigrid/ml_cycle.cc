#include <nacre/linalg/multigrid/ml_cycle.h>
#include <nacre/linalg/multigrid/node_groups.h>

#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>
#include <ml_agg_user.h>
#include <ml_epetra_utils.h>

namespace nacre
{
  namespace
  {
    /// What ML may leave to MUMPS. Each further level costs more iterations.
    constexpr int coarsest_size = 30000;

    /// The nodes of the level that ML is coarsening. Its callback takes no argument of
    /// ours.
    thread_local std::vector<dealii::Point<3>> node_positions;

    /// The product with the finest matrix of the cycle that is calling ML.
    thread_local const BlockProduct *active_product = nullptr;

    /// The columns of a row. `matrix` has one row per node.
    std::vector<int>
    neighbours(ML_Operator &matrix, int row)
    {
      std::vector<int> columns;
      std::vector<double> values;
      int length = 0;
      for (int space = 128;; space *= 2)
        {
          columns.resize(space);
          values.resize(space);
          if (ML_Operator_Getrow(
                &matrix, 1, &row, space, columns.data(), values.data(), &length) != 0)
            break;
        }
      columns.resize(length);
      return columns;
    }

    int
    aggregate(ML_Operator *matrix,
              char *is_boundary,
              double /*threshold*/,
              double * /*x*/,
              double * /*y*/,
              double * /*z*/,
              int *aggregate_of,
              int *n_entries)
    {
      const NodeGroups groups(node_positions,
                              [&](const int node) { return neighbours(*matrix, node); });
      std::fill_n(is_boundary, groups.group_of.size(), 'F');
      std::copy(groups.group_of.begin(), groups.group_of.end(), aggregate_of);
      *n_entries = 1; // only for ML's statistics
      node_positions = groups.centres;
      return static_cast<int>(groups.centres.size());
    }

    std::unique_ptr<Epetra_CrsMatrix>
    copy_of(ML_Operator &matrix)
    {
      Epetra_CrsMatrix *copy = nullptr;
      ML_Operator2EpetraCrsMatrix(&matrix, copy);
      return std::unique_ptr<Epetra_CrsMatrix>(copy);
    }
  } // namespace

  MLCycle::MLCycle(const CoarseLevel &level)
    : finest_product(level.matrix())
    , rigid_modes(level.rigid_modes())
  {
    const GlobalMatrix &matrix = level.matrix();
    rigid_modes.push_back(0); // ML takes no null pointer from a rank without rows
    Teuchos::ParameterList parameters;
    ML_Epetra::SetDefaults("SA", parameters);
    parameters.set("ML output", 0);
    parameters.set("PDE equations", n_modes);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", n_modes);
    parameters.set("null space: vectors", rigid_modes.data());
    parameters.set("aggregation: type", "user");
    node_positions = level.positions();
    ML_SetUserPartitions(aggregate);
    ML_SetUserLabel([] {
      static std::string label = "nacre";
      return label.data();
    });
    parameters.set("smoother: type", "Chebyshev");
    parameters.set("smoother: sweeps", 1);
    parameters.set("smoother: Chebyshev alpha", 4.);
    parameters.set("coarse: type", "do-nothing");
    parameters.set("coarse: max size",
                   std::min(coarsest_size, static_cast<int>(matrix.m()) / 2));
    ml = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix.trilinos_matrix(),
                                                               parameters);

    // ML spends its time in products with this matrix.
    ML_Operator &finest = ml->GetML()->Amat[0];
    finest.matvec->func_ptr =
      [](ML_Operator * /*matrix*/, int /*n_in*/, double *x, int /*n_out*/, double *y) {
        active_product->apply(y, x);
        return 0;
      };
    factorize_coarsest_level();
  }

  MLCycle::~MLCycle() = default;

  // ML's own way to MUMPS, through Amesos, goes on without a factorization where MUMPS
  // asks for more workspace, as it does on many ranks.
  void
  MLCycle::factorize_coarsest_level()
  {
    const int last = ml->GetML()->ML_coarsest_level;
    const std::unique_ptr<Epetra_CrsMatrix> coarsest = copy_of(ml->GetML()->Amat[last]);
    coarsest_rows = coarsest->RowMap();
    direct.emplace(*coarsest, DirectSolver::Threads::one);
    ML_Smoother_Set(
      &ml->GetML()->pre_smoother[last],
      this,
      [](ML_Smoother *smoother, int /*n_x*/, double *x, int /*n_b*/, double *b) {
        const auto &self = *static_cast<MLCycle *>(ML_Get_MySmootherData(smoother));
        Epetra_Vector solution(View, *self.coarsest_rows, x);
        self.direct->solve(solution, Epetra_Vector(View, *self.coarsest_rows, b));
        return 0;
      },
      1,
      1.,
      nullptr);
  }

  unsigned int
  MLCycle::n_levels() const
  {
    return ml->GetML()->ML_num_actual_levels;
  }

  void
  MLCycle::vmult(GlobalVector &x, const GlobalVector &b) const
  {
    active_product = &finest_product;
    x = 0;
    ml->ApplyInverse(b.trilinos_vector(), x.trilinos_vector());
  }
} // namespace nacre
