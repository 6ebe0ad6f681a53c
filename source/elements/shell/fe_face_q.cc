#include <nacre/elements/shell/fe_face_q.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_poly_face.templates.h>

// The shape functions live on the faces, which are lines whatever the dimension of the
// space. So FE_FaceQ<2,2>, which deal.II does compile, can answer for them.
namespace dealii
{
  template class FE_PolyFace<TensorProductPolynomials<1>, 2, 3>;

  namespace
  {
    using Identities = std::vector<std::pair<unsigned int, unsigned int>>;

    FE_FaceQ<2>
    planar(const FiniteElement<2, 3> &element)
    {
      AssertThrow(element.get_name().rfind("FE_FaceQ", 0) == 0, ExcNotImplemented());
      return {element.degree};
    }
  } // namespace

  template <>
  std::vector<unsigned int>
  FE_FaceQ<2, 3>::get_dpo_vector(const unsigned int deg)
  {
    return {0, deg + 1, 0};
  }

  template <>
  std::string
  FE_FaceQ<2, 3>::get_name() const
  {
    return "FE_FaceQ<2,3>(" + std::to_string(degree) + ")";
  }

  template <>
  void
  FE_FaceQ<2, 3>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &support_point_values,
    std::vector<double> &nodal_values) const
  {
    planar(*this).convert_generalized_support_point_values_to_dof_values(
      support_point_values, nodal_values);
  }

  template <>
  void
  FE_FaceQ<2, 3>::get_face_interpolation_matrix(const FiniteElement<2, 3> &source,
                                                FullMatrix<double> &matrix,
                                                const unsigned int face_no) const
  {
    planar(*this).get_face_interpolation_matrix(planar(source), matrix, face_no);
  }

  template <>
  void
  FE_FaceQ<2, 3>::get_subface_interpolation_matrix(const FiniteElement<2, 3> &source,
                                                   const unsigned int subface,
                                                   FullMatrix<double> &matrix,
                                                   const unsigned int face_no) const
  {
    planar(*this).get_subface_interpolation_matrix(
      planar(source), subface, matrix, face_no);
  }

  template <>
  bool
  FE_FaceQ<2, 3>::has_support_on_face(const unsigned int shape_index,
                                      const unsigned int face_index) const
  {
    return shape_index / (degree + 1) == face_index;
  }

  template <>
  Identities
  FE_FaceQ<2, 3>::hp_vertex_dof_identities(const FiniteElement<2, 3> & /*fe_other*/) const
  {
    return {};
  }

  template <>
  Identities
  FE_FaceQ<2, 3>::hp_line_dof_identities(const FiniteElement<2, 3> &fe_other) const
  {
    return planar(*this).hp_line_dof_identities(planar(fe_other));
  }

  template <>
  Identities
  FE_FaceQ<2, 3>::hp_quad_dof_identities(const FiniteElement<2, 3> & /*fe_other*/,
                                         const unsigned int /*face_no*/) const
  {
    return {};
  }

  template <>
  bool
  FE_FaceQ<2, 3>::hp_constraints_are_implemented() const
  {
    return true;
  }

  template <>
  FiniteElementDomination::Domination
  FE_FaceQ<2, 3>::compare_for_domination(const FiniteElement<2, 3> &fe_other,
                                         const unsigned int codim) const
  {
    return planar(*this).compare_for_domination(planar(fe_other), codim);
  }

  template <>
  std::pair<Table<2, bool>, std::vector<unsigned int>>
  FE_FaceQ<2, 3>::get_constant_modes() const
  {
    return planar(*this).get_constant_modes();
  }

  template <>
  std::unique_ptr<FiniteElement<2, 3>>
  FE_FaceQ<2, 3>::clone() const
  {
    return nacre::make_fe_face_q(degree);
  }

  template <>
  FE_FaceQ<2, 3>::FE_FaceQ(const unsigned int p)
    : FE_PolyFace(
        TensorProductPolynomials<1>(Polynomials::generate_complete_Lagrange_basis(
          p == 0 ? QMidpoint<1>().get_points() : QGaussLobatto<1>(p + 1).get_points())),
        FiniteElementData<2>(get_dpo_vector(p), 1, p, FiniteElementData<2>::L2),
        {true})
  {
    const FE_FaceQ<2> twin(p);
    unit_support_points = twin.get_unit_support_points();
    unit_face_support_points[0] = twin.get_unit_face_support_points();
  }
} // namespace dealii

namespace nacre
{
  std::unique_ptr<dealii::FiniteElement<2, 3>>
  make_fe_face_q(const unsigned int degree)
  {
    return std::make_unique<dealii::FE_FaceQ<2, 3>>(degree);
  }
} // namespace nacre
