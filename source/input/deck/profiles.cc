#include <nacre/input/deck/extent.h>
#include <nacre/input/deck/profiles.h>

namespace nacre::decks
{
  DeckProfile
  DeckProfile::general(const double area,
                       const double iy,
                       const double iz,
                       const double iyz,
                       const double torsion,
                       const SectionPoint &shear_areas)
  {
    // A model takes no constant that is zero, so a trace stands for it.
    const double trace = 1e-8 * (iy + iz + torsion);
    const auto shear = [&](const unsigned int d) {
      return shear_areas[d] > 0 ? shear_areas[d] : 1e4 * area;
    };
    const auto unless_zero = [&](const double value) {
      return value == 0 ? trace : value;
    };
    DeckProfile result{{area,
                        unless_zero(iy),
                        unless_zero(iz),
                        unless_zero(torsion),
                        iyz,
                        shear(0),
                        shear(1)},
                       area};
    if (trace == 0)
      result.shape = {Profile::Shape::rod, {area}};
    return result;
  }

  DeckProfile
  DeckProfile::open(const std::vector<Wall> &walls)
  {
    const auto integral = [&](const int m, const int n, const SectionPoint &from) {
      double sum = 0;
      for (const Wall &wall : walls)
        {
          const auto part = [&](const unsigned int d, const int power) {
            const auto [low, high] = std::minmax(wall.a[d], wall.b[d]);
            return (std::pow(high - from[d], power + 1) -
                    std::pow(low - from[d], power + 1)) /
                   (power + 1);
          };
          sum += part(0, m) * part(1, n);
        }
      return sum;
    };
    double torsion = 0;
    SectionPoint shear_areas = {};
    for (const auto &[a, b] : walls)
      {
        const double width = std::abs(b[0] - a[0]);
        const double height = std::abs(b[1] - a[1]);
        torsion += width * height * std::pow(std::min(width, height), 2) / 3;
        shear_areas[width > height ? 0 : 1] += width * height;
      }
    const double area = integral(0, 0, {});
    const SectionPoint centroid = {integral(1, 0, {}) / area, integral(0, 1, {}) / area};
    DeckProfile result = general(area,
                                 integral(0, 2, centroid),
                                 integral(2, 0, centroid),
                                 integral(1, 1, centroid),
                                 torsion,
                                 shear_areas);
    result.centroid = result.shear_centre = centroid;
    return result;
  }

  DeckProfile
  DeckProfile::box(const double width,
                   const double height,
                   const std::array<double, 4> &walls)
  {
    const auto [left, right, bottom, top] = walls;
    const double y = width / 2;
    const double z = height / 2;
    DeckProfile result = open({{{-y, -z}, {y, bottom - z}},
                               {{-y, z - top}, {y, z}},
                               {{-y, bottom - z}, {left - y, z - top}},
                               {{y - right, bottom - z}, {y, z - top}}});
    // This is Bredt's formula.
    const double b = width - (left + right) / 2;
    const double h = height - (bottom + top) / 2;
    result.constants[3] =
      4 * b * b * h * h / (h / left + h / right + b / bottom + b / top);
    if (left == right && bottom == top)
      {
        result.shape = {Profile::Shape::box, {width, height, left, top}};
        result.centroid = result.shear_centre = {};
      }
    return result;
  }

  DeckProfile
  DeckProfile::flanged(const double height,
                       const double web,
                       const SectionPoint &bottom,
                       const SectionPoint &top)
  {
    DeckProfile result = open({{{-bottom[0] / 2, 0}, {bottom[0] / 2, bottom[1]}},
                               {{-web / 2, bottom[1]}, {web / 2, height - top[1]}},
                               {{-top[0] / 2, height - top[1]}, {top[0] / 2, height}}});
    const auto inertia = [](const SectionPoint &flange) {
      return flange[1] * std::pow(flange[0], 3);
    };
    const double share = inertia(top) / (inertia(top) + inertia(bottom));
    result.shear_centre[1] = (1 - share) * bottom[1] / 2 + share * (height - top[1] / 2);
    const SectionPoint &flange = top[1] == 0 ? bottom : top;
    if (bottom == top)
      result.centroid = result.shear_centre = {0, height / 2};
    if (bottom == top || bottom[1] == 0 || top[1] == 0)
      result.shape = {bottom == top ? Profile::Shape::i : Profile::Shape::t,
                      {flange[0], height, web, flange[1]}};
    result.up[1] = top[1] == 0 ? -1 : 1;
    return result;
  }

  DeckProfile
  DeckProfile::angle(const double width,
                     const double height,
                     const double flat_thickness,
                     const double upright_thickness)
  {
    const double inner = std::copysign(upright_thickness, width);
    DeckProfile result =
      open({{{0, 0}, {width, flat_thickness}}, {{0, flat_thickness}, {inner, height}}});
    result.shear_centre = {inner / 2, flat_thickness / 2};
    result.shape = {Profile::Shape::l,
                    width < 0
                      ? std::vector{-width, height, upright_thickness, flat_thickness}
                      : std::vector{height, width, flat_thickness, upright_thickness}};
    result.up = width < 0 ? SectionPoint{0, -1} : SectionPoint{-1, 0};
    return result;
  }

  DeckProfile
  DeckProfile::round(const double radius, const double wall)
  {
    return {{},
            M_PI * wall * (2 * radius - wall),
            {},
            {},
            wall == radius ? Profile{Profile::Shape::circle, {2 * radius}}
                           : Profile{Profile::Shape::pipe, {2 * radius, wall}}};
  }

  DeckProfile
  DeckProfile::rectangle(const double width, const double height)
  {
    return {
      {}, width * height, {}, {}, Profile{Profile::Shape::rectangle, {width, height}}};
  }

  void
  DeckProfile::apply_to(DeckBeam &beam,
                        const std::array<Vector3, 2> &axes,
                        const SectionPoint &origin) const
  {
    const auto in_space = [&](const SectionPoint &p) {
      return plus(times(p[0], axes[0]), p[1], axes[1]);
    };
    for (Vector3 &offset : beam.offsets)
      offset =
        plus(offset, 1, in_space({centroid[0] - origin[0], centroid[1] - origin[1]}));
    beam.up = shape ? in_space(up) : axes[1];
    beam.profile = shape.value_or(Profile{Profile::Shape::general, constants});
    if (!shape && shear_centre != centroid)
      for (const unsigned int d : {0U, 1U})
        beam.profile.dimensions.push_back(shear_centre[d] - centroid[d]);
    if (shape && up[0] != 0)
      for (Components &released : beam.releases)
        for (const unsigned int y : {1U, 4U})
          {
            const bool of_y = released[y];
            released.set(y, released[y + 1]).set(y + 1, of_y);
          }
  }
} // namespace nacre::decks
