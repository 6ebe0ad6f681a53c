#pragma once

#include <nacre/elements/shell/reference_element.h>
#include <nacre/geometry/frame.h>
#include <nacre/linalg/dense.h>

// What the shear strain γ adds to the shell element. The normal then turns by w(u) + γ,
// so γ enters the bending strain and the kinks of the edges; and it stores the energy γ·S
// γ / 2. With γ = 0 the element is the paper's, so it cannot lock in shear. See
// doc/method.md.
namespace nacre
{
  /// Sets the entries of γ in a row of the kinks to those of −γ·q at the k-th Gauss point
  /// of a face.
  void
  set_shear_kink(double *row,
                 const ReferenceElement &reference,
                 unsigned int face,
                 unsigned int k,
                 const Frame &frame,
                 const Vector &q);

  /// Adds sym(∂_β γ_α − Γ^δ_αβ γ_δ) at a Gauss point to a row, with these factors on the
  /// components 11, 12 and 22.
  void
  add_shear_bending(double *row,
                    const ReferenceElement &reference,
                    unsigned int point,
                    const Frame &frame,
                    const Vector &factors);

  /// The matrix that takes the values of γ alone to two strains at each Gauss point,
  /// scaled so that half of their squares add up to the energy of shear.
  dense::Matrix
  weighted_shear_strains(const ReferenceElement &reference,
                         const std::vector<Frame> &frames,
                         const Section &section);

  /// γ at the Gauss points, from all unknowns of a cell.
  std::vector<Vector>
  shear_strains(const ReferenceElement &reference,
                const std::vector<Frame> &frames,
                const std::vector<double> &values);
} // namespace nacre
