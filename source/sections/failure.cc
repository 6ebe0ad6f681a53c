#include <nacre/sections/failure.h>

namespace nacre
{
  // Tsai and Wu's coupling is that of von Mises, −√(F_11 F_22)/2. Hashin's criterion is
  // that of 1980 in plane stress, with half of Yc as the shear strength across the
  // fibres.
  PlyFailure::PlyFailure(const std::array<double, 5> &strengths,
                         const PlyStresses &stresses)
  {
    const auto [xt, xc, yt, yc, s] = strengths;
    for (const Vector &stress : stresses)
      {
        const double fibre = stress[0] > 0 ? stress[0] / xt : -stress[0] / xc;
        const double matrix = stress[1] > 0 ? stress[1] / yt : -stress[1] / yc;
        const double shear = std::abs(stress[2]) / s;
        const double greatest = std::max({fibre, matrix, shear});

        const double along = stress[0] / std::sqrt(xt * xc);
        const double across = stress[1] / std::sqrt(yt * yc);
        const double square =
          along * along - along * across + across * across + shear * shear;
        const double linear =
          stress[0] * (1 / xt - 1 / xc) + stress[1] * (1 / yt - 1 / yc);

        const double hashin = std::max(std::hypot(fibre, stress[0] > 0 ? shear : 0),
                                       std::hypot(matrix, shear));
        const Vector3 own = {greatest, square + linear, hashin * hashin};
        const Vector3 shares = {
          greatest, (linear + std::sqrt(linear * linear + 4 * square)) / 2, hashin};
        for (unsigned int i = 0; i < 3; ++i)
          {
            indices[i] = std::max(indices[i], own[i]);
            reserves[i] = std::min(reserves[i], 1 / shares[i]);
          }
      }
  }

  bool
  has_strengths(const Model &model)
  {
    return std::any_of(
      model.sections.begin(), model.sections.end(), [](const Section &section) {
        return has_plies(section) &&
               std::any_of(
                 section.plies.begin(), section.plies.end(), [](const Ply &ply) {
                   return ply.material.strengths.has_value();
                 });
      });
  }
} // namespace nacre
