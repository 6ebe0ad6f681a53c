#include <nacre/base/error.h>
#include <nacre/base/machine.h>
#include <nacre/linalg/block_product.h>
#include <nacre/linalg/direct/mumps.h>

#include <deal.II/base/multithread_info.h>

#include <Epetra_Export.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <dmumps_c.h>
#include <fmt/core.h>

#include <optional>

namespace nacre
{
  namespace
  {
    MPI_Comm
    communicator_of(const Epetra_CrsMatrix &matrix)
    {
      return dynamic_cast<const Epetra_MpiComm &>(matrix.Comm()).Comm();
    }

    /// On the first rank: the row, counted from 1, at which each block starts, and the
    /// end.
    std::vector<MUMPS_INT>
    gather_blocks(const Epetra_CrsMatrix &matrix)
    {
      std::vector<MUMPS_INT> own = block_starts(matrix);
      own.pop_back();
      for (MUMPS_INT &row : own)
        row = matrix.GRID(row) + 1;

      std::vector<MUMPS_INT> all;
      for (const std::vector<MUMPS_INT> &part :
           dealii::Utilities::MPI::gather(communicator_of(matrix), own))
        all.insert(all.end(), part.begin(), part.end());
      all.push_back(matrix.NumGlobalRows() + 1);
      return all;
    }

    /// This rank's entries on and above the diagonal, counted from 1.
    struct UpperTriangle
    {
      explicit UpperTriangle(const Epetra_CrsMatrix &a)
      {
        const std::size_t n_entries =
          a.NumMyNonzeros() / 2 + 2 * std::size_t(a.NumMyRows());
        rows.reserve(n_entries);
        columns.reserve(n_entries);
        entries.reserve(n_entries);
        const int *global_column = a.ColMap().MyGlobalElements();
        const auto add = [&](const int row, const int column, const double value) {
          rows.push_back(row + 1);
          columns.push_back(column + 1);
          entries.push_back(value);
        };
        std::optional<int> last_lone_row;
        for (int i = 0; i < a.NumMyRows(); ++i)
          {
            int length = 0;
            double *values = nullptr;
            int *indices = nullptr;
            a.ExtractMyRowView(i, length, values, indices);
            const int row = a.GRID(i);
            for (int k = 0; k < length; ++k)
              if (const int column = global_column[indices[k]]; column >= row)
                add(row, column, values[k]);
            // The time of the ordering grows with the square of the number of separate
            // parts, and each fixed unknown is one. So zeros join these in a chain.
            if (length == 1)
              if (const std::optional<int> previous = std::exchange(last_lone_row, row))
                add(*previous, row, 0);
          }
      }

      /// MUMPS reads the entries until its factorization is done.
      void
      lend_to(DMUMPS_STRUC_C &data)
      {
        data.nnz_loc = static_cast<MUMPS_INT8>(entries.size());
        data.irn_loc = rows.data();
        data.jcn_loc = columns.data();
        data.a_loc = entries.data();
      }

      std::vector<MUMPS_INT> rows;
      std::vector<MUMPS_INT> columns;
      std::vector<double> entries;
    };
  } // namespace

  /// An instance of MUMPS. Controls and codes go by the numbers of its manual.
  struct Mumps::Instance
  {
    enum Job
    {
      start = -1,
      finish = -2,
      analyse = 1,
      factorize = 2,
      solve = 3
    };

    Instance(MPI_Comm communicator, const bool is_definite)
    {
      data.comm_fortran = static_cast<MUMPS_INT>(MPI_Comm_c2f(communicator));
      data.par = 1; // the first rank works too
      data.sym = is_definite ? 1 : 2;
      run(start);
      control(1) = control(2) = control(3) = control(4) = 0; // print nothing
      control(15) = 1;                                       // analysis by blocks
      control(18) = 3;                                       // distributed matrix
      control(20) = 10;                  // distributed right-hand side
      control(21) = 1;                   // distributed solution
      control(13) = is_definite ? 0 : 1; // ScaLAPACK would not count its pivots
    }

    Instance(const Instance &) = delete;
    Instance &
    operator=(const Instance &) = delete;

    ~Instance()
    {
      run(finish);
    }

    MUMPS_INT &
    control(const unsigned int number)
    {
      return data.icntl[number - 1];
    }

    MUMPS_INT
    global_info(const unsigned int number) const
    {
      return data.infog[number - 1];
    }

    /// Returns the error code, which is the same on all ranks.
    MUMPS_INT
    run(const Job job)
    {
      data.job = job;
      dmumps_c(&data);
      return global_info(1);
    }

    void
    check() const
    {
      const MUMPS_INT code = global_info(1);
      if (code == -5 || code == -7 || code == -13)
        throw solve_error("the direct solver ran out of memory. Use the method amg, more "
                          "machines, or fewer cells.");
      if (code < 0)
        throw solve_error(
          fmt::format("MUMPS failed with the codes {} and {}. Try the method amg.",
                      code,
                      global_info(2)));
    }

    DMUMPS_STRUC_C data = {};
  };

  Mumps::Mumps(const Epetra_CrsMatrix &a, const DirectSolver::Kind kind)
    : kind(kind)
    , mumps(std::make_unique<Instance>(communicator_of(a),
                                       kind == DirectSolver::Kind::definite))
  {
    DMUMPS_STRUC_C &data = mumps->data;
    UpperTriangle triangle(a);
    triangle.lend_to(data);
    std::vector<MUMPS_INT> blocks = gather_blocks(a);
    data.n = a.NumGlobalRows();
    data.nblk = static_cast<MUMPS_INT>(blocks.size()) - 1;
    data.blkptr = blocks.data();
    mumps->run(Instance::analyse);
    mumps->check();
  }

  Mumps::~Mumps() = default;

  unsigned int
  Mumps::factorize(const Epetra_CrsMatrix &a, const DirectSolver::Threads threads)
  {
    UpperTriangle triangle(a);
    AssertDimension(triangle.entries.size(), mumps->data.nnz_loc);
    triangle.lend_to(mumps->data);

    // Control 14 is the percentage by which MUMPS pads its guess at the workspace.
    const auto lacks_workspace = [](const MUMPS_INT code) {
      return code == -8 || code == -9 || code == -17 || code == -20;
    };
    if (threads == DirectSolver::Threads::all)
      set_library_threads(dealii::MultithreadInfo::n_threads());
    while (lacks_workspace(mumps->run(Instance::factorize)) && mumps->control(14) < 1000)
      mumps->control(14) = 2 * mumps->control(14) + 20;
    if (threads == DirectSolver::Threads::all)
      set_library_threads(1);
    // -10 is a pivot of zero, and -40 a negative one in a matrix said to be definite.
    if (const MUMPS_INT code = mumps->global_info(1); code == -10 || code == -40)
      {
        if (kind == DirectSolver::Kind::indefinite)
          throw solve_error("the shifted stiffness matrix is singular to rounding. Look "
                            "for a part that has neither supports nor mass.");
        return 1;
      }
    mumps->check();
    return mumps->global_info(12);
  }

  void
  Mumps::solve(Epetra_MultiVector &x, const Epetra_MultiVector &b) const
  {
    // MUMPS wants valid arrays even on a rank that has nothing to put in them.
    const Epetra_BlockMap &map = b.Map();
    DMUMPS_STRUC_C &data = mumps->data;
    const MUMPS_INT n_solved = data.info[23 - 1];
    data.nrhs = b.NumVectors();
    data.nloc_rhs = map.NumMyElements();
    data.lrhs_loc = map.NumMyElements() + 1;
    data.lsol_loc = n_solved + 1;

    std::vector<double> right(std::size_t(data.lrhs_loc) * data.nrhs);
    std::vector<MUMPS_INT> right_rows(data.lrhs_loc);
    b.ExtractCopy(right.data(), data.lrhs_loc);
    for (int i = 0; i < map.NumMyElements(); ++i)
      right_rows[i] = map.GID(i) + 1;
    std::vector<double> solution(std::size_t(data.lsol_loc) * data.nrhs);
    std::vector<MUMPS_INT> solution_rows(data.lsol_loc);
    data.rhs_loc = right.data();
    data.irhs_loc = right_rows.data();
    data.sol_loc = solution.data();
    data.isol_loc = solution_rows.data();
    mumps->run(Instance::solve);
    mumps->check();

    for (MUMPS_INT &row : solution_rows)
      --row;
    const Epetra_Map solved(-1, n_solved, solution_rows.data(), 0, map.Comm());
    x.Export(Epetra_MultiVector(View, solved, solution.data(), data.lsol_loc, data.nrhs),
             Epetra_Export(solved, map),
             Insert);
  }
} // namespace nacre
