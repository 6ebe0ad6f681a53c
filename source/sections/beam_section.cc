#include <nacre/sections/beam_section.h>

#include <algorithm>
#include <cmath>

namespace nacre
{
  std::vector<std::array<double, 2>>
  simpson_rule(const double share)
  {
    const auto n = 2 * static_cast<unsigned int>(std::ceil(10 * share * (1 - 1e-9)));
    std::vector<std::array<double, 2>> rule(n + 1);
    for (unsigned int i = 0; i <= n; ++i)
      rule[i] = {1. * i / n, (i % n == 0 ? 1. : 2. + 2 * (i % 2)) / (3 * n)};
    return rule;
  }

  BeamSection::BeamSection(const Profile &profile)
  {
    const std::vector<double> &size = profile.dimensions;
    switch (profile.shape)
      {
        case Profile::Shape::rectangle:
          set_rectangle(size[0], size[1]);
          break;
        case Profile::Shape::circle:
          set_round(size[0] / 2, 0);
          break;
        case Profile::Shape::pipe:
          set_round(size[0] / 2, size[0] / 2 - size[1]);
          break;
        case Profile::Shape::rod:
          area = size[0];
          corners = {{0, 0}};
          fibres = {{{0, 0}, area}};
          break;
        case Profile::Shape::general:
          area = size[0];
          iy = size[1];
          iz = size[2];
          torsion = size[3];
          iyz = size.size() > 4 ? size[4] : 0;
          // Without shear areas, the beam is meant not to shear.
          if (size.size() > 5)
            shear_areas = {size[5], size[6]};
          else
            stop_shear();
          if (size.size() > 7)
            shear_centre = {size[7], size[8]};
          wagner = {iy + iz +
                      area * (shear_centre[0] * shear_centre[0] +
                              shear_centre[1] * shear_centre[1]),
                    -2 * (shear_centre[0] * iz + shear_centre[1] * iyz),
                    -2 * (shear_centre[0] * iyz + shear_centre[1] * iy)};
          corners = {{0, 0}};
          break;
        default:
          set_thin_walled(profile);
      }
  }

  void
  BeamSection::integrate(std::vector<Rectangle> parts)
  {
    const auto integral = [&](const int m, const int n) {
      double sum = 0;
      for (const auto &[low, high] : parts)
        sum += (std::pow(high[0], m + 1) - std::pow(low[0], m + 1)) *
               (std::pow(high[1], n + 1) - std::pow(low[1], n + 1)) / ((m + 1) * (n + 1));
      return sum;
    };
    area = integral(0, 0);
    const Coordinates centroid = {integral(1, 0) / area, integral(0, 1) / area};
    for (const unsigned int d : {0U, 1U})
      {
        shear_centre[d] -= centroid[d];
        for (auto &[low, high] : parts)
          {
            low[d] -= centroid[d];
            high[d] -= centroid[d];
          }
      }
    for (const auto &[low, high] : parts)
      corners.insert(corners.end(), {low, high, {low[0], high[1]}, {high[0], low[1]}});
    const auto depth = [&](const unsigned int d) {
      const auto [low, high] = std::minmax_element(
        corners.begin(), corners.end(), [d](const Coordinates &a, const Coordinates &b) {
          return a[d] < b[d];
        });
      return (*high)[d] - (*low)[d];
    };
    for (const auto &[low, high] : parts)
      {
        const double w = high[0] - low[0];
        const double h = high[1] - low[1];
        for (const auto &[across, of_width] : simpson_rule(w / depth(0)))
          for (const auto &[up, of_height] : simpson_rule(h / depth(1)))
            fibres.push_back(
              {{low[0] + across * w, low[1] + up * h}, of_width * of_height * w * h});
      }
    iy = integral(0, 2);
    iz = integral(2, 0);
    iyz = integral(1, 1);
    const auto [y, z] = shear_centre;
    wagner = {iy + iz + area * (y * y + z * z),
              integral(3, 0) + integral(1, 2) - 2 * (y * iz + z * iyz),
              integral(2, 1) + integral(0, 3) - 2 * (y * iyz + z * iy)};
  }

  void
  BeamSection::set_round(const double outer, const double inner)
  {
    area = M_PI * (outer * outer - inner * inner);
    iy = iz = area * (outer * outer + inner * inner) / 4;
    torsion = wagner[0] = 2 * iy;
    torsion_stress = outer / torsion;
    // This is Cowper's coefficient (1966) without Poisson's effect.
    const double ratio = inner * outer / (inner * inner + outer * outer);
    shear_areas.fill(6 * area / (7 + 20 * ratio * ratio));
    height = 2 * outer;
    radius = outer;
    corners = {{0, 0}};

    constexpr unsigned int n_angles = 48;
    for (const auto &[share, weight] : simpson_rule((outer - inner) / height))
      for (unsigned int i = 0; i < n_angles; ++i)
        {
          const double r = inner + share * (outer - inner);
          const double angle = 2 * M_PI * i / n_angles;
          fibres.push_back({{r * std::cos(angle), r * std::sin(angle)},
                            weight * (outer - inner) * 2 * M_PI * r / n_angles});
        }
  }

  // The series are those of Timoshenko and Goodier, Theory of Elasticity, article 109.
  void
  BeamSection::set_rectangle(const double w, const double h)
  {
    integrate({{{-w / 2, -h / 2}, {w / 2, h / 2}}});
    const auto [thin, wide] = std::minmax(w, h);
    double for_constant = 0;
    double for_stress = 0;
    for (int n = 1; n < 400; n += 2)
      {
        const double x = n * M_PI_2 * wide / thin;
        for_constant += std::tanh(x) / std::pow(n, 5);
        for_stress += x < 50 ? 1 / (n * n * std::cosh(x)) : 0;
      }
    torsion = wide * std::pow(thin, 3) / 3 *
              (1 - 192 / std::pow(M_PI, 5) * thin / wide * for_constant);
    torsion_stress = thin * (1 - 8 / (M_PI * M_PI) * for_stress) / torsion;
    shear_areas.fill(5 * area / 6);
    height = h;
  }

  // Torsion and the shear centre follow the theory of thin walls, on their middle lines.
  // The origin starts on the middle line of the web, at half the height.
  void
  BeamSection::set_thin_walled(const Profile &profile)
  {
    using Shape = Profile::Shape;
    const Shape shape = profile.shape;
    const double w = profile.dimensions[0];
    const double h = height = profile.dimensions[1];
    const double web = profile.dimensions[2];
    const double flange = profile.dimensions.back();
    const bool is_one_sided = shape == Shape::l || shape == Shape::channel;
    const int n_flanges = shape == Shape::t || shape == Shape::l ? 1 : 2;

    const double left = is_one_sided ? -web / 2 : -w / 2;
    const double bottom = n_flanges == 1 ? -h / 2 : flange - h / 2;
    std::vector<Rectangle> parts = {{{left, h / 2 - flange}, {left + w, h / 2}}};
    if (n_flanges == 2)
      parts.push_back({{left, -h / 2}, {left + w, bottom}});
    for (const double middle : shape == Shape::box
                                 ? std::vector{(web - w) / 2, (w - web) / 2}
                                 : std::vector{0.})
      parts.push_back({{middle - web / 2, bottom}, {middle + web / 2, h / 2 - flange}});

    const double depth = h - n_flanges * flange / 2;
    const double width = shape == Shape::box ? w - web : (is_one_sided ? w - web / 2 : w);
    if (shape == Shape::box)
      {
        torsion = 2 * std::pow(width * depth, 2) / (width / flange + depth / web);
        torsion_stress = 1 / (2 * width * depth * std::min(web, flange));
        shear_areas = {2 * width * flange, 2 * depth * web};
      }
    else
      {
        torsion =
          (n_flanges * width * std::pow(flange, 3) + depth * std::pow(web, 3)) / 3;
        torsion_stress = std::max(web, flange) / torsion;
        shear_areas = {5. / 6 * n_flanges * width * flange,
                       (n_flanges == 1 ? 5. / 6 : 1) * depth * web};
      }
    if (n_flanges == 1)
      shear_centre[1] = (h - flange) / 2;
    if (shape == Shape::channel)
      shear_centre[0] = -3 * width * width * flange / (6 * width * flange + depth * web);
    integrate(parts);
  }
} // namespace nacre
