#pragma once

#include <nacre/geometry/frame.h>
#include <nacre/model/model.h>

namespace nacre
{
  /// Acts on (ε_11, ε_22, 2ε_12, κ_11, κ_22, 2κ_12) in Frame::axes().
  using SectionMatrix = std::array<std::array<double, 6>, 6>;

  /// The strain at the height ζ along the normal is membrane + ζ bending.
  struct Strains
  {
    Tensor membrane;
    Tensor bending;
  };

  /// Above that of the unstressed shell. It is linear over the thickness.
  struct Temperature
  {
    double mean = 0;
    /// The top less the bottom.
    double difference = 0;
  };

  /// The temperature at each point of a cell. The function is empty if the cell is not
  /// heated.
  using TemperatureField = std::function<Temperature(const Vector &position)>;

  /// σ_11, σ_22 and σ_12 in a ply's own axes, at its top and at its bottom.
  using PlyStresses = std::array<Vector, 2>;

  /// An input error unless each ply's is positive. Without plies, it is that of a
  /// uniform wall with the same ratio of D to A.
  double
  thickness_at(const Section &section, const Vector &position);

  /// An input error if the fibre direction has no part in the surface at most of a cell's
  /// frames. At single points, such as the pole of a wound dome, it needs none.
  void
  refuse_fibres_along_normal(const Section &section, const std::vector<Frame> &frames);

  /// A ply without a density counts as having no mass.
  double
  mass_per_area(const Section &section, const Vector &position);

  /// The height of the centre of a wall's mass above the surface, and the integral of the
  /// density times the square of the distance from that centre.
  std::array<double, 2>
  rotary_inertia(const Section &section, const Vector &position);

  /// The upper triangular R, such that RᵀR turns strains into membrane forces and
  /// moments.
  SectionMatrix
  stiffness_root(const Section &section, const Frame &frame);

  /// The inverse of that law. `membrane_force` is the effective one, ñ.
  Strains
  strains_under(const Section &section,
                const Frame &frame,
                const Tensor &membrane_force,
                const Tensor &moment);

  /// The strains at which a heated section has no resultants. The bending strain of this
  /// theory holds H times the membrane strain, so this one does too.
  Strains
  free_strains(const Section &section,
               const Frame &frame,
               const Temperature &temperature);

  /// The stresses at the top, in the middle and at the bottom. The top is the side that
  /// the normal points to. Fills `plies` if the section has a fibre direction or several
  /// plies. A section that has no thickness has no stresses.
  std::array<Tensor, 3>
  stresses(const Section &section,
           const Frame &frame,
           const Tensor &membrane_force,
           const Tensor &moment,
           const Temperature &temperature,
           std::vector<PlyStresses> &plies);

  /// Whether it is more than one isotropic layer without strengths.
  inline bool
  has_plies(const Section &section)
  {
    return !section.stiffness && (section.plies.size() > 1 || section.fibre_direction ||
                                  section.plies.front().material.strengths);
  }

  /// A section whose stiffness is given need not have a material.
  inline bool
  has_material(const Section &section)
  {
    return !section.plies.empty() && section.plies.front().material.e1 != 0;
  }
} // namespace nacre
