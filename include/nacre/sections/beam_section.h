#pragma once

#include <nacre/model/model.h>

namespace nacre
{
  /// The points and weights of Simpson's rule on [0, 1], for a part that is this share of
  /// a section's depth. The whole depth has ten panels.
  std::vector<std::array<double, 2>>
  simpson_rule(double share);

  /// The constants of a beam's profile. Its coordinates are y, across, and z, up, from
  /// the centroid.
  struct BeamSection
  {
    using Coordinates = std::array<double, 2>;

    explicit BeamSection(const Profile &profile);

    /// Makes it as good as rigid in shear.
    void
    stop_shear()
    {
      shear_areas.fill(1e4 * area);
    }

    double area = 0;
    /// The integrals of z², y² and y z.
    double iy = 0;
    double iz = 0;
    double iyz = 0;
    /// Saint-Venant's constant, and the greatest shear stress of a unit torque.
    double torsion = 0;
    double torsion_stress = 0;
    /// For shear along y and along z. They are zero for a rod.
    Coordinates shear_areas = {};
    Coordinates shear_centre = {};
    /// The integrals of r², y r² and z r², where r is the distance from the shear centre.
    /// With them, the stress along the beam does work as the beam twists.
    std::array<double, 3> wagner = {};
    /// The distance from the bottom to the top. It is zero if the profile has no shape.
    double height = 0;
    /// The greatest stress lies on one of these corners, or on a circle of this radius.
    std::vector<Coordinates> corners;
    double radius = 0;

    /// The points at which a profile yields, each with the area that it stands for. A
    /// general profile has none.
    std::vector<std::pair<Coordinates, double>> fibres;

  private:
    /// It runs from `low` to `high` in y and in z.
    struct Rectangle
    {
      Coordinates low;
      Coordinates high;
    };

    /// Sets all that follows from the shape alone, and moves the shear centre with the
    /// origin.
    void
    integrate(std::vector<Rectangle> parts);

    void
    set_round(double outer, double inner);

    void
    set_rectangle(double w, double h);

    void
    set_thin_walled(const Profile &profile);
  };
} // namespace nacre
