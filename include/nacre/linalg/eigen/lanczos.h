#pragma once

#include <nacre/linalg/dense.h>
#include <nacre/linalg/eigen/pencil.h>

#include <random>

namespace nacre
{
  /// The block Lanczos method with thick restarts, for the greatest μ of A x = μ B x.
  /// B = K − σA must be positive definite, and then μ = 1/(λ − σ).
  ///
  /// The basis is orthonormal in the product with B. Anasazi would multiply by B for
  /// that, which needs a matrix with the cells' interiors. This class keeps the forces
  /// that each basis vector was solved for instead. All members are collective.
  class Lanczos
  {
  public:
    using Vectors = std::vector<Pencil::Values>;

    /// A block finds as many equal eigenvalues as it has vectors.
    Lanczos(const Pencil &pencil, unsigned int block_size);

    /// Extends the basis until the n greatest eigenvalues have converged, or until it is
    /// full after this many restarts. The pencil's shift must not change between calls.
    void
    iterate(unsigned int n, unsigned int n_restarts);

    /// The greatest relative residual of the first n eigenvalues.
    double
    error(unsigned int n) const;

    bool
    has_converged(const unsigned int n) const
    {
      return error(n) <= 1e-7;
    }

    /// Whether the basis spans all displacements, so that nothing can be missed.
    bool
    is_complete() const
    {
      return n_multiplied == basis.size();
    }

    /// In descending order. Each is a lower bound of its eigenvalue.
    const std::vector<double> &
    values() const
    {
      return ritz_values;
    }

    /// The eigenvectors of the first n values.
    Vectors
    vectors(unsigned int n) const;

  private:
    Pencil::Values
    random_forces();

    /// Makes the displacements under these forces orthogonal to the basis from `first`
    /// on. Returns what it has taken off, with a row for each of the forces.
    dense::Matrix
    project(Vectors &new_forces, std::size_t first) const;

    /// Adds the displacements under these forces to the basis. `removed` is the result of
    /// their projection on the whole basis.
    void
    append(Vectors new_forces, const dense::Matrix &removed);

    /// The same for a single vector that has cancelled. It is replaced if nothing is
    /// left.
    void
    append_with_care(const Pencil::Values &force);

    void
    accept(Pencil::Values displacement, Pencil::Values force, double square);

    /// Multiplies the last block by A, and appends the next.
    void
    step();

    void
    find_ritz_pairs();

    /// Shrinks the basis to this many Ritz vectors and the last block.
    void
    restart(unsigned int n_kept);

    const Pencil &pencil;
    const unsigned int block_size;
    std::mt19937 generator;
    /// V and B V.
    Vectors basis;
    Vectors forces;
    /// The lower triangle of VᵀAV, for as much of the basis as has been multiplied by A.
    Vectors projection;
    std::size_t n_multiplied = 0;
    /// In exact arithmetic, the next block is orthogonal to the vectors before this one.
    std::size_t first_coupled = 0;
    /// The products with B of the newest block before it was orthonormalized.
    dense::Matrix overflow;
    std::vector<double> ritz_values;
    /// A row of factors on the basis for each Ritz value.
    dense::Matrix ritz_vectors;
  };
} // namespace nacre
