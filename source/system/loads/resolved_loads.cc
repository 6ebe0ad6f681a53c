#include <nacre/geometry/unit_square.h>
#include <nacre/system/loads/resolved_loads.h>

namespace nacre
{
  namespace
  {
    /// The area of a place, its length, or the number of its points, by the rule that its
    /// loads are integrated with.
    double
    measure_of(const Selection &place, const Discretization &discretization)
    {
      const ReferenceElement &reference = discretization.reference;
      double own = 0;
      for (const unsigned int cell : place.cells)
        {
          unsigned int g = 0;
          for (const Frame &frame :
               frames(reference.cell.grid, discretization.cells()[cell].nodes))
            own += reference.weight(g++) * frame.area_element;
        }
      for (const auto &[cell, face] : place.edges)
        {
          unsigned int g = 0;
          for (const Frame &frame :
               frames(reference.faces[face].grid, discretization.cells()[cell].nodes))
            own +=
              reference.weights[g++] * frame.tangent[unit_square::along(face)].norm();
        }
      double measure = dealii::Utilities::MPI::sum(own, discretization.communicator()) +
                       static_cast<double>(place.spots.size() + place.nodes.size());
      for (const BeamPiece &piece : discretization.structure.beam_pieces)
        if (std::count(place.beams.begin(),
                       place.beams.end(),
                       discretization.structure.members[piece.member].source.index) > 0)
          for (const BeamElement::LoadPoint &point : piece.element.load_points())
            measure += point.length;
      return measure;
    }

    /// Adds a field that is affine in x.
    void
    add_to(std::optional<VectorField> &sum,
           const Vector &constant,
           const Tensor &slope,
           const Origin &origin)
    {
      VectorField fields = sum.value_or(VectorField());
      for (unsigned int c = 0; c < 3; ++c)
        fields[c] =
          fields[c].is_constant() && slope[c].norm() == 0
            ? Field(fields[c](Vector3()) + constant[c], origin)
            : Field(
                [other = fields[c], value = constant[c], gradient = slope[c]](
                  const Vector3 &x) { return other(x) + value + gradient * to_point(x); },
                origin);
      sum = fields;
    }
  } // namespace

  bool
  need_resolving(const std::vector<Load> &loads)
  {
    return std::any_of(loads.begin(), loads.end(), [](const Load &load) {
      return load.total_force || load.spin;
    });
  }

  std::vector<Load>
  resolve_loads(const Discretization &discretization)
  {
    std::vector<Load> loads = discretization.model.loads;
    for (std::size_t i = 0; i < loads.size(); ++i)
      {
        Load &load = loads[i];
        if (load.total_force)
          add_to(load.force,
                 to_point(*load.total_force) /
                   measure_of(discretization.places.loads[i], discretization),
                 {},
                 load.origin);
        if (const Tensor turn = skew(to_point(load.spin.value_or(Vector3())));
            turn.norm() > 0)
          add_to(load.gravity,
                 turn * turn * to_point(load.spin_centre),
                 -turn * turn,
                 load.origin);
        load.total_force = load.spin = std::nullopt;
      }
    return loads;
  }
} // namespace nacre
