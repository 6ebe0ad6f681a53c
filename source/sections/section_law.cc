#include <nacre/base/text.h>
#include <nacre/sections/section_law.h>

namespace nacre
{
  namespace
  {
    /// Strains, or resultants, in the order of SectionMatrix.
    using Six = std::array<double, 6>;

    double
    thickness_of(const Ply &ply, const Vector &position)
    {
      const double thickness = ply.thickness(position);
      if (!(thickness > 0))
        throw input_error(
          ply.thickness.origin,
          fmt::format("the thickness is {:g} at {}, but must be positive.",
                      thickness,
                      to_text(position)));
      return thickness;
    }

    /// The angle of the fibres from the frame's first axis. Isotropic plies take the
    /// direction of x on the surface, or else that of y.
    double
    fibre_angle(const Section &section, const Frame &frame)
    {
      const Vector direction = section.fibre_direction
                                 ? evaluate(*section.fibre_direction, frame.position)
                                 : axis(std::abs(frame.normal[0]) < 0.999 ? 0 : 1);
      const auto [a, b] = frame.axes();
      return std::atan2(direction * b, direction * a);
    }

    /// Takes the strains (11, 22, 2·12) to axes that are turned by this angle.
    Tensor
    turned_strains(const double angle)
    {
      const double c = std::cos(angle);
      const double s = std::sin(angle);
      return Tensor({{c * c, s * s, c * s},
                     {s * s, c * c, -c * s},
                     {-2 * c * s, 2 * c * s, c * c - s * s}});
    }

    /// A ply at one point. Its strains and stresses are (11, 22, 12), with the shear
    /// strain doubled.
    struct Layer
    {
      Layer(const Material &material,
            const double angle,
            const double bottom,
            const double top)
        : bottom(bottom)
        , top(top)
      {
        to_own = turned_strains(angle);
        const double d = 1 - material.nu12 * material.nu12 * material.e2 / material.e1;
        stiffness = Tensor({{material.e1 / d, material.nu12 * material.e2 / d, 0},
                            {material.nu12 * material.e2 / d, material.e2 / d, 0},
                            {0, 0, material.g12}});
        if (material.thermal_expansion)
          expansion =
            Point((*material.thermal_expansion)[0], (*material.thermal_expansion)[1], 0);
      }

      /// ∫ ζ^k dζ
      double
      integral(const int k) const
      {
        return (std::pow(top, k + 1) - std::pow(bottom, k + 1)) / (k + 1);
      }

      double bottom;
      double top;
      /// Takes strains from the frame's axes to the ply's own, in which the other two
      /// are.
      Tensor to_own;
      Tensor stiffness;
      Vector expansion;
    };

    /// `angle` is that of the fibre direction, from the first axis of the strains.
    std::vector<Layer>
    stack(const Section &section, const Vector &position, const double angle)
    {
      std::vector<Layer> layers;
      for (const Ply &ply : section.plies)
        {
          const double bottom =
            layers.empty() ? -thickness_at(section, position) / 2 : layers.back().top;
          layers.emplace_back(ply.material,
                              angle + ply.angle,
                              bottom,
                              bottom + thickness_of(ply, position));
        }
      return layers;
    }

    std::vector<Layer>
    stack(const Section &section, const Frame &frame)
    {
      return stack(section, frame.position, fibre_angle(section, frame));
    }

    SectionMatrix
    isotropic_root(const Material &material, const double t)
    {
      const double nu = material.nu12;
      const double modulus = material.e1 / (1 - nu * nu);
      SectionMatrix root = {};
      for (const auto &[i, stiffness] :
           {std::pair{0, modulus * t}, {3, modulus * t * t * t / 12}})
        {
          const double scale = std::sqrt(stiffness);
          root[i][i] = scale;
          root[i][i + 1] = scale * nu;
          root[i + 1][i + 1] = scale * std::sqrt(1 - nu * nu);
          root[i + 2][i + 2] = scale * std::sqrt((1 - nu) / 2);
        }
      return root;
    }

    /// Cholesky's factor of the matrix that has this upper triangle.
    SectionMatrix
    factorized(SectionMatrix r)
    {
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = i; j < 6; ++j)
          {
            for (unsigned int k = 0; k < i; ++k)
              r[i][j] -= r[k][i] * r[k][j];
            r[i][j] = j == i ? std::sqrt(r[i][i]) : r[i][j] / r[i][i];
          }
      return r;
    }

    /// Cholesky's factor of the matrices A, B and D of lamination theory.
    SectionMatrix
    laminate_root(const std::vector<Layer> &layers)
    {
      SectionMatrix r = {};
      for (const Layer &layer : layers)
        {
          const Tensor q = transpose(layer.to_own) * layer.stiffness * layer.to_own;
          const std::array integrals = {
            layer.integral(0), layer.integral(1), layer.integral(2)};
          for (unsigned int i = 0; i < 6; ++i)
            for (unsigned int j = i; j < 6; ++j)
              r[i][j] += integrals[i / 3 + j / 3] * q[i % 3][j % 3];
        }
      return factorized(r);
    }

    /// The same for matrices that are given in axes at this angle.
    SectionMatrix
    given_root(const std::array<double, 18> &abd, const double angle)
    {
      const Tensor to_own = turned_strains(angle);
      std::array<Tensor, 3> blocks;
      for (std::size_t k = 0; k < 3; ++k)
        {
          const double *a = &abd[6 * k];
          blocks[k] =
            transpose(to_own) *
            Tensor({{a[0], a[1], a[2]}, {a[1], a[3], a[4]}, {a[2], a[4], a[5]}}) * to_own;
        }
      SectionMatrix r = {};
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = i; j < 6; ++j)
          r[i][j] = blocks[i / 3 + j / 3][i % 3][j % 3];
      return factorized(r);
    }

    Six
    solve(const SectionMatrix &root, Six v)
    {
      for (unsigned int i = 0; i < 6; ++i)
        {
          for (unsigned int k = 0; k < i; ++k)
            v[i] -= root[k][i] * v[k];
          v[i] /= root[i][i];
        }
      for (unsigned int i = 6; i-- > 0;)
        {
          for (unsigned int k = i + 1; k < 6; ++k)
            v[i] -= root[i][k] * v[k];
          v[i] /= root[i][i];
        }
      return v;
    }

    Six
    to_six(const Frame &frame, const Tensor &force, const Tensor &moment)
    {
      const auto [a, b] = frame.axes();
      return {a * force * a,
              b * force * b,
              a * force * b,
              a * moment * a,
              b * moment * b,
              a * moment * b};
    }

    Tensor
    to_tensor(const Frame &frame,
              const double along_first,
              const double along_second,
              const double shear)
    {
      const auto [a, b] = frame.axes();
      return along_first * outer_product(a, a) + along_second * outer_product(b, b) +
             shear * (outer_product(a, b) + outer_product(b, a));
    }

    Strains
    to_strains(const Frame &frame, const Six &v)
    {
      return {to_tensor(frame, v[0], v[1], v[2] / 2),
              to_tensor(frame, v[3], v[4], v[5] / 2)};
    }

    /// Adds the resultants that would strain the stack as the temperature does.
    Six
    with_thermal(Six resultants,
                 const std::vector<Layer> &layers,
                 const Temperature &temperature)
    {
      const double slope = temperature.difference / (2 * layers.back().top);
      for (const Layer &layer : layers)
        {
          const Vector stress =
            transpose(layer.to_own) * layer.stiffness * layer.expansion;
          for (int i = 0; i < 6; ++i)
            resultants[i] += stress[i % 3] * (temperature.mean * layer.integral(i / 3) +
                                              slope * layer.integral(i / 3 + 1));
        }
      return resultants;
    }

    using Plane = dealii::Tensor<2, 2>;

    /// Takes the shear stresses in the stack's axes to the ply's shear strains in them.
    Plane
    ply_shear_compliance(const Ply &ply)
    {
      const Material &material = ply.material;
      const dealii::Point<2> along(std::cos(ply.angle), std::sin(ply.angle));
      const dealii::Point<2> across(-along[1], along[0]);
      return outer_product(along, along) / material.g13.value_or(material.g12) +
             outer_product(across, across) / material.g23.value_or(material.g12);
    }

    /// In the axes of the fibre direction. Each shear force is taken to come from bending
    /// along its own axis, Q_1 = ∂_1 m_11 and Q_2 = ∂_2 m_22. Equilibrium then gives the
    /// shear stresses at the height ζ as F(ζ) Q, and S⁻¹ = ∫ FᵀG⁻¹F dζ.
    Plane
    stack_shear_compliance(const Section &section, const Vector &position)
    {
      static const std::vector<double> points = gauss_points(3);
      static const std::vector<double> weights = gauss_weights(3);
      const std::vector<Layer> layers = stack(section, position, 0);
      const SectionMatrix root = laminate_root(layers);
      const std::array strains = {solve(root, {0, 0, 0, 1, 0, 0}),
                                  solve(root, {0, 0, 0, 0, 1, 0})};
      Plane compliance;
      Plane at_bottom;
      for (std::size_t i = 0; i < layers.size(); ++i)
        {
          const Layer &layer = layers[i];
          const Tensor q = transpose(layer.to_own) * layer.stiffness * layer.to_own;
          const auto stresses_at = [&](const double height) {
            const double middle = (height + layer.bottom) / 2;
            Plane f = at_bottom;
            for (const unsigned int a : {0U, 1U})
              {
                const Six &v = strains[a];
                const Vector sum =
                  (height - layer.bottom) * q *
                  (Point(v[0], v[1], v[2]) + middle * Point(v[3], v[4], v[5]));
                f[a][a] -= sum[a];
                f[1 - a][a] -= sum[2];
              }
            return f;
          };
          const Plane own = ply_shear_compliance(section.plies[i]);
          for (std::size_t k = 0; k < points.size(); ++k)
            {
              const Plane f = stresses_at(layer.bottom + points[k] * layer.integral(0));
              compliance += weights[k] * layer.integral(0) * transpose(f) * own * f;
            }
          at_bottom = stresses_at(layer.top);
        }
      return compliance;
    }
  } // namespace

  double
  thickness_at(const Section &section, const Vector &position)
  {
    if (const auto &abd = section.stiffness; section.plies.empty())
      return std::sqrt(12 * (abd->at(12) + abd->at(15)) / (abd->at(0) + abd->at(3)));
    double sum = 0;
    for (const Ply &ply : section.plies)
      sum += thickness_of(ply, position);
    return sum;
  }

  void
  refuse_fibres_along_normal(const Section &section, const std::vector<Frame> &frames)
  {
    const auto is_along_normal = [&](const Frame &frame) {
      const Vector direction = evaluate(*section.fibre_direction, frame.position);
      return !(cross(direction, frame.normal).norm() > 1e-3 * direction.norm());
    };
    if (section.fibre_direction && 2 * static_cast<std::size_t>(std::count_if(
                                         frames.begin(), frames.end(), is_along_normal)) >
                                     frames.size())
      throw input_error(
        (*section.fibre_direction)[0].origin,
        fmt::format("around {}, the fibre direction is zero or along the normal. Choose "
                    "one that has a part in the surface there.",
                    to_text(frames[frames.size() / 2].position)));
  }

  double
  mass_per_area(const Section &section, const Vector &position)
  {
    double sum = 0;
    for (const Ply &ply : section.plies)
      sum += ply.material.density.value_or(0) * thickness_of(ply, position);
    return sum;
  }

  SectionMatrix
  stiffness_root(const Section &section, const Frame &frame)
  {
    SectionMatrix root =
      section.stiffness    ? given_root(*section.stiffness, fibre_angle(section, frame))
      : has_plies(section) ? laminate_root(stack(section, frame))
                           : isotropic_root(section.plies.front().material,
                                            thickness_at(section, frame.position));
    // The middle of the stack has the membrane strain e + offset κ.
    if (section.offset != 0)
      for (std::array<double, 6> &row : root)
        for (unsigned int k = 0; k < 3; ++k)
          row[3 + k] += section.offset * row[k];
    return root;
  }

  Strains
  strains_under(const Section &section,
                const Frame &frame,
                const Tensor &membrane_force,
                const Tensor &moment)
  {
    return to_strains(
      frame,
      solve(stiffness_root(section, frame), to_six(frame, membrane_force, moment)));
  }

  Tensor
  shear_compliance(const Section &section, const Frame &frame)
  {
    const auto &given = section.shear_stiffness;
    if (!given && !has_material(section))
      return {};
    if (const auto ply = section.plies.begin();
        !given && !has_plies(section) && !ply->material.g13 && !ply->material.g23)
      return 1.2 / (ply->material.g12 * thickness_at(section, frame.position)) *
             frame.projector();
    const Plane own =
      given ? invert(Plane({{(*given)[0], (*given)[2]}, {(*given)[2], (*given)[1]}}))
            : stack_shear_compliance(section, frame.position);
    const double angle = fibre_angle(section, frame);
    const auto [a, b] = frame.axes();
    const Vector along = std::cos(angle) * a + std::sin(angle) * b;
    const Vector across = cross(frame.normal, along);
    return outer_product(along, own[0][0] * along + own[0][1] * across) +
           outer_product(across, own[1][0] * along + own[1][1] * across);
  }

  Strains
  free_strains(const Section &section, const Frame &frame, const Temperature &temperature)
  {
    const std::vector<Layer> layers = stack(section, frame);
    Strains strains = to_strains(
      frame, solve(laminate_root(layers), with_thermal({}, layers, temperature)));
    strains.bending += Tensor(symmetrize(frame.weingarten() * strains.membrane));
    strains.membrane -= section.offset * strains.bending;
    return strains;
  }

  std::array<Tensor, 3>
  stresses(const Section &section,
           const Frame &frame,
           const Tensor &membrane_force,
           const Tensor &moment_about_surface,
           const Temperature &temperature,
           std::vector<PlyStresses> &plies)
  {
    if (section.plies.empty())
      return {};
    const Tensor moment = moment_about_surface - section.offset * membrane_force;
    const double t = thickness_at(section, frame.position);
    if (!has_plies(section))
      return {(membrane_force + 6 / t * moment) / t,
              membrane_force / t,
              (membrane_force - 6 / t * moment) / t};

    const std::vector<Layer> layers = stack(section, frame);
    const Six v =
      solve(laminate_root(layers),
            with_thermal(to_six(frame, membrane_force, moment), layers, temperature));
    const auto own_stress = [&](const Layer &layer, const double height) -> Vector {
      const Vector strain = Point(v[0], v[1], v[2]) + height * Point(v[3], v[4], v[5]);
      return layer.stiffness *
             (layer.to_own * strain -
              (temperature.mean + height / t * temperature.difference) * layer.expansion);
    };
    for (const Layer &layer : layers)
      plies.push_back({own_stress(layer, layer.top), own_stress(layer, layer.bottom)});

    // Where two plies meet in the middle, the upper one counts.
    const auto at = [&](const double height) {
      const Layer &layer =
        *std::find_if(layers.begin(), layers.end() - 1, [&](const Layer &l) {
          return l.top > height + 1e-9 * t;
        });
      const Vector stress = transpose(layer.to_own) * own_stress(layer, height);
      return to_tensor(frame, stress[0], stress[1], stress[2]);
    };
    return {at(t / 2), at(0), at(-t / 2)};
  }
} // namespace nacre
