#pragma once

#include <nacre/geometry/frame.h>
#include <nacre/model/model.h>

namespace nacre
{
  /// The inverse of the transverse shear stiffness, as a tangential tensor: a shear force
  /// Q stores the energy Q·S⁻¹Q / 2 per area. Unless the section gives S, it follows from
  /// the shear stresses that balance the plies' bending stresses. It is zero if the
  /// section has no material.
  Tensor
  shear_compliance(const Section &section, const Frame &frame);

  /// S itself.
  Tensor
  shear_stiffness(const Section &section, const Frame &frame);

  /// σ_13 and σ_23 in a ply's own axes: at its top, in its middle and at its bottom.
  using PlyShear = std::array<dealii::Tensor<1, 2>, 3>;

  /// For each ply, the shear stresses that balance the change of the bending stresses.
  /// `slopes` are the derivatives, along Frame::axes(), of the moment about the middle of
  /// the stack.
  std::vector<PlyShear>
  ply_shear_stresses(const Section &section,
                     const Frame &frame,
                     const std::array<Tensor, 2> &slopes);
} // namespace nacre
