#include <nacre/elements/shell/shear_terms.h>
#include <nacre/sections/transverse_shear.h>

namespace nacre
{
  void
  set_shear_kink(double *row,
                 const ReferenceElement &reference,
                 const unsigned int face,
                 const unsigned int k,
                 const Frame &frame,
                 const Vector &q)
  {
    for (const unsigned int alpha : {0U, 1U})
      {
        const auto &[dofs, inside, faces] = reference.shear[alpha];
        for (std::size_t i = 0; i < dofs.size(); ++i)
          row[dofs[i]] =
            -(frame.dual[alpha] * q) * faces[face].value[k * dofs.size() + i];
      }
  }

  void
  add_shear_bending(double *row,
                    const ReferenceElement &reference,
                    const unsigned int point,
                    const Frame &frame,
                    const Vector &factors)
  {
    const Vector second = factors[0] * frame.second[0] + factors[1] * frame.second[1] +
                          factors[2] * frame.second[2];
    for (const unsigned int alpha : {0U, 1U})
      {
        const auto &[dofs, shapes, faces] = reference.shear[alpha];
        const double christoffel = frame.dual[alpha] * second;
        for (std::size_t i = 0, at = point * dofs.size(); i < dofs.size(); ++i, ++at)
          row[dofs[i]] += factors[2 * alpha] * shapes.first[alpha][at] +
                          factors[1] / 2 * shapes.first[1 - alpha][at] -
                          christoffel * shapes.value[at];
      }
  }

  dense::Matrix
  weighted_shear_strains(const ReferenceElement &reference,
                         const std::vector<Frame> &frames,
                         const Section &section)
  {
    const unsigned int first = reference.shear_dof(0, 0);
    dense::Matrix matrix(2 * frames.size(), reference.n_dofs - first);
    for (unsigned int g = 0; g < frames.size(); ++g)
      {
        // The covariant components have the stiffness S^αβ, whose Cholesky factor this
        // is.
        const Frame &frame = frames[g];
        const Tensor stiffness =
          reference.weight(g) * frame.area_element * shear_stiffness(section, frame);
        const double r11 = std::sqrt(frame.dual[0] * stiffness * frame.dual[0]);
        const double r12 = frame.dual[0] * stiffness * frame.dual[1] / r11;
        const std::array<std::array<double, 2>, 2> columns = {
          {{r11, 0},
           {r12, std::sqrt(frame.dual[1] * stiffness * frame.dual[1] - r12 * r12)}}};
        for (const unsigned int alpha : {0U, 1U})
          {
            const auto &[dofs, shapes, faces] = reference.shear[alpha];
            for (std::size_t i = 0; i < dofs.size(); ++i)
              for (const unsigned int row : {0U, 1U})
                matrix(2 * g + row, dofs[i] - first) =
                  columns[alpha][row] * shapes.value[g * dofs.size() + i];
          }
      }
    return matrix;
  }

  std::vector<Vector>
  shear_strains(const ReferenceElement &reference,
                const std::vector<Frame> &frames,
                const std::vector<double> &values)
  {
    std::vector<Vector> strains(frames.size());
    for (const unsigned int alpha : {0U, 1U})
      {
        const auto &[dofs, shapes, faces] = reference.shear[alpha];
        for (std::size_t g = 0; g < frames.size(); ++g)
          {
            double component = 0;
            for (std::size_t i = 0; i < dofs.size(); ++i)
              component += shapes.value[g * dofs.size() + i] * values[dofs[i]];
            strains[g] += component * frames[g].dual[alpha];
          }
      }
    return strains;
  }
} // namespace nacre
