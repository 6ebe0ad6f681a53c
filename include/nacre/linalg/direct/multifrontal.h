#pragma once

#include <nacre/base/large_array.h>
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
    /// Orders and analyses the pattern of the matrix. It reads no value.
    explicit Multifrontal(const Epetra_CrsMatrix &pattern);

    /// Returns the number of pivots that are not positive.
    unsigned int
    factorize(const Epetra_CrsMatrix &matrix);

    /// x = A⁻¹ b. The two may be the same object.
    void
    solve(Epetra_MultiVector &x, const Epetra_MultiVector &b) const;

  private:
    /// Sets the columns of a front to the matrix's own entries.
    void
    read_entries(int index, const Epetra_CrsMatrix &matrix);

    const AssemblyTree tree;
    /// The position of each local column of the matrix.
    std::vector<int> column_positions;
    LargeArray storage;
    std::vector<Front> fronts;
  };
} // namespace nacre
