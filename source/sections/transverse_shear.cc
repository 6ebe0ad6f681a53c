#include <nacre/sections/stack.h>
#include <nacre/sections/transverse_shear.h>

namespace nacre
{
  namespace
  {
    using namespace laminate;
    using Plane = dealii::Tensor<2, 2>;
    using PlaneVector = dealii::Tensor<1, 2>;

    /// The integral from a layer's bottom to this height of the stresses that these
    /// strains bring, as a tensor in the axes of the strains.
    Plane
    stresses_below(const Layer &layer, const Six &v, const double height)
    {
      const Vector sum =
        (height - layer.bottom) * transpose(layer.to_own) * layer.stiffness *
        layer.to_own *
        (Point(v[0], v[1], v[2]) + (height + layer.bottom) / 2 * Point(v[3], v[4], v[5]));
      return Plane({{sum[0], sum[2]}, {sum[2], sum[1]}});
    }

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
          const auto stresses_at = [&](const double height) {
            Plane f = at_bottom;
            for (const unsigned int a : {0U, 1U})
              for (const unsigned int b : {0U, 1U})
                f[b][a] -= stresses_below(layer, strains[a], height)[b][a];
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

  Tensor
  shear_stiffness(const Section &section, const Frame &frame)
  {
    const Tensor compliance = shear_compliance(section, frame);
    return frame.projector() *
           invert(compliance +
                  trace(compliance) * outer_product(frame.normal, frame.normal));
  }

  // Equilibrium asks that ∂σ_a3/∂ζ = −∂σ_ab/∂x_b. The membrane forces count as constant,
  // so that both faces stay free, and the stresses add up to the shear force.
  std::vector<PlyShear>
  ply_shear_stresses(const Section &section,
                     const Frame &frame,
                     const std::array<Tensor, 2> &slopes)
  {
    const double angle = fibre_angle(section, frame);
    const std::vector<Layer> layers = stack(section, frame.position, angle);
    const SectionMatrix root = laminate_root(layers);
    const std::array strains = {solve(root, to_six(frame, {}, slopes[0])),
                                solve(root, to_six(frame, {}, slopes[1]))};
    std::vector<PlyShear> plies;
    PlaneVector at_bottom;
    for (const Layer &layer : layers)
      {
        const auto at = [&](const double height) {
          return at_bottom - stresses_below(layer, strains[0], height)[0] -
                 stresses_below(layer, strains[1], height)[1];
        };
        const double own = angle + section.plies[plies.size()].angle;
        const Plane to_own(
          {{std::cos(own), std::sin(own)}, {-std::sin(own), std::cos(own)}});
        plies.push_back({to_own * at(layer.top),
                         to_own * at((layer.top + layer.bottom) / 2),
                         to_own * at_bottom});
        at_bottom = at(layer.top);
      }
    return plies;
  }
} // namespace nacre
