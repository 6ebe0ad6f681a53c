#pragma once

#include <nacre/geometry/tensors.h>
#include <nacre/system/state.h>

namespace nacre
{
  /// A linear function of a model's unknowns.
  struct Form
  {
    using Term = std::pair<DofIndex, double>;

    /// Adds factor · other. An unknown may then have several terms.
    Form &
    add(double factor, const Form &other);

    /// Leaves one term for each unknown, in ascending order, and drops what is only
    /// rounding.
    Form &
    tidy();

    std::vector<Term> terms;
  };

  using VectorForm = std::array<Form, 3>;

  Form
  dot(const Vector &direction, const VectorForm &vector);

  /// sum += t · vector
  void
  add_product(VectorForm &sum, const Tensor &t, const VectorForm &vector);

  /// These two need a vector whose unknowns this rank keeps.
  Vector
  value_of(const VectorForm &vector, const State &displacement);

  /// Adds the force that does work on the vector.
  void
  add_force_on(const VectorForm &vector, const Vector &force, State &forces);

  /// The displacement and the rotation vector of a point.
  struct Motion
  {
    /// In the order of node_directions.
    const Form &
    operator[](const unsigned int i) const
    {
      return i < 3 ? displacement[i] : rotation[i - 3];
    }

    /// The motion of another point, which is rigidly joined to this one.
    Motion
    carried_to(const Vector &other) const;

    /// Adds factor · other, and keeps the position.
    Motion &
    add(double factor, const Motion &other);

    Motion &
    tidy();

    Vector position;
    VectorForm displacement;
    VectorForm rotation;
  };
} // namespace nacre
