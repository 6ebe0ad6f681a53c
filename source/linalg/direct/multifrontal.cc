#include <nacre/base/parallel_for.h>
#include <nacre/linalg/block_product.h>
#include <nacre/linalg/direct/multifrontal.h>

namespace nacre
{
  namespace
  {
    /// Adds the columns `first` to `end` of a child's Schur complement to the parent's
    /// front. `target` holds that front from the row and the column `top` on.
    void
    extend_add(double *target,
               const int top,
               const AssemblyTree::Node &parent,
               const AssemblyTree::Node &child,
               const double *complement,
               const int first,
               const int end)
    {
      const std::vector<int> &rows = child.rows_in_parent;
      const int n = static_cast<int>(rows.size());
      // The rows come in long runs, which the vector units can take.
      std::vector<int> run_end(n, n);
      for (int i = n - 1; i-- > first;)
        run_end[i] = rows[i + 1] == rows[i] + 1 ? run_end[i + 1] : i + 1;
      parallel_for(end - first, 128, [&](const std::size_t k) {
        const int j = first + static_cast<int>(k);
        double *column = target + std::size_t(rows[j] - top) * (parent.height() - top);
        for (int i = j; i < n; i = run_end[i])
          {
            double *__restrict sum = column + (rows[i] - top);
            const double *__restrict term = complement + std::size_t(j) * n + i;
            for (int m = 0, length = run_end[i] - i; m < length; ++m)
              sum[m] += term[m];
          }
      });
    }
  } // namespace

  Multifrontal::Multifrontal(const Epetra_CrsMatrix &pattern)
    : tree(BlockGraph(pattern))
    , column_positions(rows_of_columns(pattern))
    , storage(allocate_large(tree.nodes.back().n_entries))
  {
    for (int &entry : column_positions)
      entry = tree.positions[entry];
    double *next = storage.get();
    for (const AssemblyTree::Node &node : tree.nodes)
      next =
        fronts.emplace_back(Front{next, node.height(), node.width}).column(node.width);
  }

  void
  Multifrontal::read_entries(const int index, const Epetra_CrsMatrix &matrix)
  {
    const AssemblyTree::Node &node = tree.nodes[index];
    const Front &front = fronts[index];
    // The place in the matrix's row, and the row of the front.
    std::vector<std::pair<int, int>> targets;
    for (int j = 0; j < node.width; ++j)
      {
        const int row = tree.rows[node.first + j];
        if (j == 0 || row != tree.rows[node.first + j - 1] + 1 ||
            !continues_block(matrix, row))
          {
            targets.clear();
            const int *columns = matrix.Graph()[row];
            int previous = -2;
            for (int k = 0; k < matrix.NumMyEntries(row); ++k)
              if (const int position = column_positions[columns[k]];
                  position >= node.first + j)
                targets.emplace_back(k,
                                     position == std::exchange(previous, position) + 1
                                       ? targets.back().second + 1
                                       : node.row_of(position));
          }
        double *column = front.column(j);
        std::fill_n(column, front.height, 0.);
        const double *values = matrix[row];
        for (const auto &[k, i] : targets)
          column[i] = values[k];
      }
  }

  unsigned int
  Multifrontal::factorize(const Epetra_CrsMatrix &matrix)
  {
    std::vector<std::unique_ptr<double[]>> complements(
      fronts.size()); // NOLINT(*-c-arrays)
    tree.upward([&](const int index) {
      const AssemblyTree::Node &node = tree.nodes[index];
      const auto add_children = [&](double *target, const int top, const int bottom) {
        for (const int child : node.children)
          {
            const std::vector<int> &rows = tree.nodes[child].rows_in_parent;
            const auto first_from = [&](const int row) {
              return static_cast<int>(std::lower_bound(rows.begin(), rows.end(), row) -
                                      rows.begin());
            };
            if (!rows.empty())
              extend_add(target,
                         top,
                         node,
                         tree.nodes[child],
                         complements[child].get(),
                         first_from(top),
                         first_from(bottom));
          }
      };
      Front &front = fronts[index];
      read_entries(index, matrix);
      add_children(front.values, 0, front.width);
      front.factorize();
      complements[index].reset(new double[node.remaining.size() * node.remaining.size()]);
      front.complement(complements[index].get());
      add_children(complements[index].get(), front.width, front.height);
      for (const int child : node.children)
        complements[child].reset();
    });
    std::size_t n_negative = 0;
    for (const Front &front : fronts)
      n_negative += front.negative.size();
    return n_negative;
  }

  void
  Multifrontal::solve(Epetra_MultiVector &x, const Epetra_MultiVector &b) const
  {
    // Each front has the rows of all vectors to itself.
    const int n_vectors = b.NumVectors();
    std::vector<std::vector<double>> parts(fronts.size());
    tree.upward([&](const int index) {
      const AssemblyTree::Node &node = tree.nodes[index];
      parts[index].resize(std::size_t(n_vectors) * node.height());
      for (int v = 0; v < n_vectors; ++v)
        {
          double *own = parts[index].data() + std::size_t(v) * node.height();
          const double *given = b[v];
          for (int i = 0; i < node.width; ++i)
            own[i] = given[tree.rows[node.first + i]];
          for (const int child : node.children)
            {
              const AssemblyTree::Node &below = tree.nodes[child];
              const double *passed =
                parts[child].data() + std::size_t(v) * below.height() + below.width;
              for (const int row : below.rows_in_parent)
                own[row] += *passed++;
            }
        }
      fronts[index].forward(parts[index].data(), n_vectors);
    });

    tree.downward([&](const int index) {
      const AssemblyTree::Node &node = tree.nodes[index];
      fronts[index].backward(parts[index].data(), n_vectors);
      for (int v = 0; v < n_vectors; ++v)
        {
          const double *own = parts[index].data() + std::size_t(v) * node.height();
          double *solution = x[v];
          for (int i = 0; i < node.width; ++i)
            solution[tree.rows[node.first + i]] = own[i];
          for (const int child : node.children)
            {
              const AssemblyTree::Node &below = tree.nodes[child];
              double *passed =
                parts[child].data() + std::size_t(v) * below.height() + below.width;
              for (const int row : below.rows_in_parent)
                *passed++ = own[row];
            }
        }
    });
  }
} // namespace nacre
