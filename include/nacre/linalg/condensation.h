#pragma once

#include <nacre/linalg/dense.h>
#include <nacre/linalg/front.h>

namespace nacre
{
  /// Eliminates some of a cell's unknowns from its equations, and later restores them.
  class Condensation
  {
  public:
    /// Which unknowns stay, and which go. Both lists are ascending.
    struct Split
    {
      std::vector<unsigned int> kept;
      std::vector<unsigned int> eliminated;
    };

    Condensation() = default;

    /// Replaces `matrix`, of which the lower triangle is enough, by its whole Schur
    /// complement. `split` must outlive this object.
    Condensation(const Split &split, dense::Matrix &matrix);

    Condensation(Condensation &&) = default;
    Condensation &
    operator=(Condensation &&) = default;
    ~Condensation() = default;

    /// The number of negative eigenvalues while the kept unknowns are held.
    unsigned int
    n_negative_eigenvalues() const
    {
      return front.negative.size();
    }

    /// Adds the load that the eliminated unknowns pass on to the kept ones to `passed`.
    /// Here and below, the cell's unknown i has its entry at places[i] in each vector.
    void
    pass_on(double *passed,
            const double *load,
            const std::vector<unsigned int> &places) const;

    /// Sets the values of the eliminated unknowns, from their loads and from the values
    /// of the kept unknowns.
    void
    restore(double *values,
            const double *load,
            const std::vector<unsigned int> &places) const;

    /// Twice the energy that the load stores while the kept unknowns are held.
    double
    inner_work(const double *load, const std::vector<unsigned int> &places) const;

  private:
    /// Front::forward() of the load on the eliminated unknowns. The result lasts until
    /// the next call on this thread.
    double *
    forward(const double *load, const std::vector<unsigned int> &places) const;

    const Split *split = nullptr;
    std::vector<double> storage;
    /// It has the eliminated unknowns first.
    Front front;
  };

  /// The entries of `values` at `positions`.
  template <typename T>
  std::vector<T>
  gather(const std::vector<T> &values, const std::vector<unsigned int> &positions)
  {
    std::vector<T> result(positions.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = values[positions[i]];
    return result;
  }
} // namespace nacre
