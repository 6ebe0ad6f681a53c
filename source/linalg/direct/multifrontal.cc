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

  Multifrontal::Multifrontal(const BlockGraph &graph)
    : tree(graph)
    , storage(allocate_large(tree.nodes.back().n_entries))
  {
    double *next = storage.get();
    for (const AssemblyTree::Node &node : tree.nodes)
      {
        node_at.insert(node_at.end(), node.width, static_cast<int>(fronts.size()));
        next =
          fronts.emplace_back(Front{next, node.height(), node.width}).column(node.width);
      }
  }

  void
  Multifrontal::clear()
  {
    parallel_for(fronts.size(), 64, [&](const std::size_t index) {
      std::fill(fronts[index].values, fronts[index].column(fronts[index].width), 0.);
    });
    has_entry.assign(node_at.size(), false);
  }

  void
  Multifrontal::set(const Epetra_CrsMatrix &matrix)
  {
    clear();
    has_entry.flip();
    const std::vector<int> row_of_column = rows_of_columns(matrix);
    parallel_for(node_at.size(), 256, [&](const std::size_t position) {
      const AssemblyTree::Node &node = tree.nodes[node_at[position]];
      double *column =
        fronts[node_at[position]].column(static_cast<int>(position) - node.first);
      const int row = tree.rows[position];
      const int *columns = matrix.Graph()[row];
      for (int k = 0; k < matrix.NumMyEntries(row); ++k)
        if (const int other = tree.positions[row_of_column[columns[k]]];
            other >= static_cast<int>(position))
          column[node.row_of(other)] = matrix[row][k];
    });
  }

  void
  Multifrontal::add(const dense::Matrix &matrix, const std::vector<DofIndex> &rows)
  {
    // Each position with its row in the given matrix.
    const std::size_t n = rows.size();
    std::vector<std::pair<int, unsigned int>> sorted(n);
    for (unsigned int i = 0; i < n; ++i)
      sorted[i] = {tree.positions[rows[i]], i};
    std::sort(sorted.begin(), sorted.end());

    std::vector<int> rows_in_front(n);
    for (std::size_t j = 0; j < n; ++j)
      {
        const int position = sorted[j].first;
        const AssemblyTree::Node &node = tree.nodes[node_at[position]];
        if (j == 0 || sorted[j - 1].first < node.first)
          for (std::size_t i = j; i < n; ++i)
            rows_in_front[i] = i > j && sorted[i].first == sorted[i - 1].first + 1
                                 ? rows_in_front[i - 1] + 1
                                 : node.row_of(sorted[i].first);
        double *column = fronts[node_at[position]].column(position - node.first);
        const double *values = &matrix(sorted[j].second, 0);
        for (std::size_t i = j; i < n; ++i)
          column[rows_in_front[i]] += values[sorted[i].second];
        has_entry[position] = true;
      }
  }

  unsigned int
  Multifrontal::factorize()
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
      for (int j = 0; j < front.width; ++j)
        if (!has_entry[node.first + j])
          front.column(j)[j] = 1;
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
