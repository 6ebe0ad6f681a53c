#pragma once

#include <nacre/base/large_array.h>
#include <nacre/linalg/dense.h>
#include <nacre/linalg/direct/assembly_tree.h>
#include <nacre/linalg/front.h>

class Epetra_MultiVector;

namespace nacre
{
  /// The factorization of a symmetric matrix on one rank, with all of its threads. The
  /// results do not depend on the number of threads.
  ///
  /// MUMPS and CHOLMOD use threads only inside the BLAS, which gains little on the small
  /// fronts of a shell, and CHOLMOD cannot count negative eigenvalues. doc/performance.md
  /// compares the three.
  class Multifrontal
  {
  public:
    /// Orders and analyses the pattern.
    explicit Multifrontal(const BlockGraph &graph);

    /// Takes the entries of a matrix with that pattern.
    void
    set(const Epetra_CrsMatrix &matrix);

    /// Starts from zero instead. A row that nothing is added to will get a 1 on the
    /// diagonal.
    void
    clear();

    /// Adds a symmetric matrix on these rows, which must all be coupled in the pattern.
    void
    add(const dense::Matrix &matrix, const std::vector<DofIndex> &rows);

    /// Replaces the entries by their factors. Returns the number of pivots that are not
    /// positive.
    unsigned int
    factorize();

    /// x = A⁻¹ b. The two may be the same object.
    void
    solve(Epetra_MultiVector &x, const Epetra_MultiVector &b) const;

  private:
    const AssemblyTree tree;
    /// The node that eliminates each position.
    std::vector<int> node_at;
    /// Whether the matrix has any entry at each position.
    std::vector<bool> has_entry;
    LargeArray storage;
    std::vector<Front> fronts;
  };
} // namespace nacre
