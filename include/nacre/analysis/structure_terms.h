#pragma once

#include <nacre/system/solution.h>

namespace nacre
{
  /// What beams and couplings add to the series in the load factor that estimates large
  /// deflections. The strain along a beam gains the term |u′|²/2, and the rigid arms of a
  /// coupling move on circles. All ranks add the whole of these forces.
  class StructureTerms
  {
  public:
    /// `linear` must outlive this object. Collective.
    explicit StructureTerms(const Solution &linear);

    /// Adds the forces of the second order.
    void
    add_second_order(State &forces) const;

    /// Adds those of the third order. `residual` is what the constraints take of the
    /// second. Collective.
    void
    add_third_order(State &forces, const State &second, const State &residual) const;

    /// Adds the negative of the geometric stiffness, times a displacement.
    void
    add_softening(State &forces, const State &displacement) const;

    /// A displacement of the second order or, given u₂, of the third, that keeps the arms
    /// on their circles.
    State
    swing(const std::optional<State> &second) const;

    /// The works of the beams' strain that is left out, of their stretching, of their
    /// bending, and of the forces of beams and arms on the rotations.
    dealii::Tensor<1, 4> works;
    double greatest_rotation = 0;

  private:
    BeamElement::Values
    values_of(const BeamPiece &piece, const State &displacement) const;

    void
    add_lever_forces(State &forces,
                     const std::vector<Tensor> &stiffnesses,
                     const State &displacement) const;

    const Solution &linear;
    const Structure &structure;
    const std::vector<Tensor> of_levers;
  };
} // namespace nacre
