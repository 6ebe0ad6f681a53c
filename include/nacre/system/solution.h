#pragma once

#include <nacre/linalg/global_matrix.h>
#include <nacre/system/discretization.h>
#include <nacre/system/loads/loads.h>

namespace nacre
{
  /// The polynomial fields of one cell, by their nodal values.
  struct CellFields
  {
    /// The position and the displacement at the Gauss–Lobatto points.
    std::vector<Vector> position;
    std::vector<Vector> displacement;
    /// The resultants at the Gauss points. The membrane force is the effective one, ñ.
    std::vector<SymmetricTensor> moment;
    std::vector<SymmetricTensor> membrane_force;
    const Section *section;
    const TemperatureField *temperature;
    /// With transverse shear, that strain at the Gauss points.
    std::vector<Vector> shear_strain = {};
  };

  /// Numbers the six Cartesian components of a discontinuous, symmetric tensor field:
  /// an FESystem of FE_DGQ with its nodes at the Gauss points.
  class MomentSpace
  {
  public:
    using Field = GlobalVector;

    explicit MomentSpace(const Discretization &discretization);

    Field
    zero() const;

    void
    write(Field &field,
          unsigned int cell,
          const std::vector<SymmetricTensor> &nodal) const;

    std::vector<SymmetricTensor>
    read(const Field &field, unsigned int cell) const;

    const Discretization &discretization;

  private:
    dealii::DoFHandler<2, 3> dof_handler;
    /// Where each cell's values start in this rank's part of a field, and where each
    /// stands from there, as [node][component].
    std::vector<std::size_t> first_values;
    std::vector<unsigned int> offsets;
  };

  /// A displacement, with the resultants that are recovered from it.
  struct Solution
  {
    /// Collective. `loading` must outlive the solution.
    Solution(const MomentSpace &space, State displacement, const Loading &loading);

    /// The same for several displacements, with one pass over the cells.
    static std::vector<Solution>
    for_each(const MomentSpace &space,
             std::vector<State> displacements,
             const Loading &loading);

    CellFields
    fields(unsigned int cell) const;

    /// The weighted strains of one of Structure::members that its temperature does not
    /// account for.
    Member::Values
    member_strains(unsigned int member) const;

    const MomentSpace *space;
    const Loading *loading;
    State displacement;
    MomentSpace::Field moment;
    MomentSpace::Field membrane_force;
    /// The loads less the internal forces.
    State residual;
    double energy = 0;
    /// For each cell, its part of the estimated relative error. Their squares add up.
    std::vector<double> error_indicators;

  private:
    struct Unrecovered
    {
    };

    Solution(const MomentSpace &space,
             State displacement,
             const Loading &loading,
             Unrecovered);

    static void
    recover(const dealii::ArrayView<Solution> &solutions);
  };
} // namespace nacre
