#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/elements/shell/point_motion.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/model/case_factors.h>
#include <nacre/system/loads/loads.h>

namespace nacre
{
  namespace
  {
    /// Shares a force among the nodes by `shapes`, the values of their shape functions.
    void
    add_force(CellVector &forces,
              const ReferenceElement &reference,
              const double *shapes,
              const Vector &force)
    {
      for (unsigned int c = 0; c < 3; ++c)
        for (unsigned int node = 0; node < reference.n_nodes; ++node)
          forces[reference.displacement_dof(c, node)] += shapes[node] * force[c];
    }

    /// The weight of the wall per area. It acts in the middle of the wall.
    Vector
    weight_of(const Load &load, const Section &section, const Frame &frame)
    {
      return mass_per_area(section, frame.position) *
             evaluate(*load.gravity, frame.position + section.offset * frame.normal);
    }

    double
    moment_about_edge(const Load &load, const Frame &frame, const unsigned int face)
    {
      if (const Field *value = std::get_if<Field>(&*load.moment))
        return (*value)(frame.position);
      const Vector moment = evaluate(std::get<VectorField>(*load.moment), frame.position);
      const Vector t = EdgeAxes(frame.tangent, face).t;
      // The margin is for a constant vector on a curved edge of a mesh.
      if (cross(moment, t).norm() > 0.2 * moment.norm())
        throw input_error(
          load.origin,
          fmt::format("the moment does not lie along the edge at {}. A thin shell takes "
                      "a moment only about an edge; give any other as forces.",
                      to_text(frame.position)));
      return moment * t;
    }

    void
    add_edge_load(CellVector &forces,
                  const Discretization &discretization,
                  const Load &load,
                  const CellEdge &edge)
    {
      const ReferenceElement &reference = discretization.reference;
      const ReferenceElement::Shapes &shapes = reference.faces[edge.face];
      if (load.moment &&
          discretization.places.hinges.faces.count({edge.cell, edge.face}) > 0)
        throw input_error(load.origin,
                          "a moment on the edge of a hinge could act on either side. "
                          "Remove it, or the hinge.");
      const std::vector<Frame> frame =
        frames(shapes.grid, discretization.cells()[edge.cell].nodes);
      for (std::size_t f = 0; f < frame.size(); ++f)
        {
          const double ds =
            reference.weights[f] * frame[f].tangent[unit_square::along(edge.face)].norm();
          if (load.force)
            add_force(forces,
                      reference,
                      &shapes.value[f * reference.n_nodes],
                      ds * evaluate(*load.force, frame[f].position));
          if (!load.moment)
            continue;
          // The stored rotation holds the length element already.
          const double moment = unit_square::sense(edge.face) * reference.weights[f] *
                                moment_about_edge(load, frame[f], edge.face);
          for (unsigned int k = 0; k < reference.n_points_1d; ++k)
            forces[reference.rotation_dof(edge.face, k)] +=
              reference.edge_shapes(0, f, k) * moment;
        }
    }

    void
    add_point_force(std::vector<CellVector> &forces,
                    const ReferenceElement &reference,
                    const Spot &spot,
                    const Vector &force)
    {
      for (const auto &[cell, unit] : spot.cells)
        add_force(forces[cell],
                  reference,
                  point_grid(reference.lobatto, unit[0], unit[1]).table().data(),
                  force / spot.n_cells);
    }

    void
    add_point_load(std::vector<CellVector> &forces,
                   const ReferenceElement &reference,
                   const Load &load,
                   const Spot &spot)
    {
      Vector force;
      if (load.force)
        force += evaluate(*load.force, spot.position);
      if (load.normal_force)
        force +=
          (*load.normal_force)(spot.position) * spot.unique_normal(load.place.origin);
      add_point_force(forces, reference, spot, force);
    }

    void
    add_traction(CellVector &forces,
                 const Discretization &discretization,
                 const Traction &traction,
                 const double factor)
    {
      const ReferenceElement &reference = discretization.reference;
      const bool is_inside = traction.face == Traction::inside;
      const ReferenceElement::Shapes &shapes =
        is_inside ? reference.cell : reference.faces[traction.face];
      const std::vector<Frame> frame =
        frames(shapes.grid, discretization.cells()[traction.cell].nodes);
      for (std::size_t g = 0; g < frame.size(); ++g)
        {
          const double measure =
            is_inside ? reference.weight(g) * frame[g].area_element
                      : reference.weights[g] *
                          frame[g].tangent[unit_square::along(traction.face)].norm();
          add_force(forces,
                    reference,
                    &shapes.value[g * reference.n_nodes],
                    factor * measure * traction.value(frame[g].unit));
        }
    }

    void
    add_nodal_forces(std::vector<CellVector> &forces,
                     const Discretization &discretization,
                     const NodalForces &nodal,
                     const double factor)
    {
      for (const Traction &traction : nodal.tractions)
        add_traction(forces[traction.cell], discretization, traction, factor);
      for (const auto &[node, lone] : nodal.point_forces)
        add_point_force(forces, discretization.reference, lone.spot, factor * lone.force);
    }

    void
    add_temperature(TemperatureField &field, const Load &load, const Section &section)
    {
      if (!has_material(section))
        throw input_error(load.origin,
                          fmt::format("a temperature needs an expansion. Give the "
                                      "section '{}' a Material and a Thickness.",
                                      section.name));
      for (const Ply &ply : section.plies)
        if (!ply.material.thermal_expansion)
          throw input_error(load.origin,
                            fmt::format("a temperature needs an expansion. Set 'Thermal "
                                        "expansion' in the material '{}'.",
                                        ply.material.name));
      field = [others = std::move(field),
               mean = load.temperature.value_or(0),
               difference = load.temperature_difference.value_or(0)](const Vector &x) {
        const Temperature rest = others ? others(x) : Temperature();
        return Temperature{rest.mean + mean(x), rest.difference + difference(x)};
      };
    }

    void
    scale(Field &field, const double factor)
    {
      field = scaled(field, factor);
    }

    void
    scale(VectorField &field, const double factor)
    {
      for (Field &component : field)
        scale(component, factor);
    }

    Load
    scaled(Load load, const double factor)
    {
      for (std::optional<Field> *field :
           {&load.normal_force, &load.temperature, &load.temperature_difference})
        if (*field)
          scale(**field, factor);
      for (std::optional<VectorField> *field :
           {&load.force, &load.gravity, &load.projected_force})
        if (*field)
          scale(**field, factor);
      if (load.moment)
        std::visit([factor](auto &moment) { scale(moment, factor); }, *load.moment);
      return load;
    }
  } // namespace

  Vector
  force_of(const Load &load,
           const Section &section,
           const double added_mass,
           const Frame &frame)
  {
    Vector force;
    if (load.force)
      force += evaluate(*load.force, frame.position);
    if (load.normal_force)
      force += (*load.normal_force)(frame.position) * frame.normal;
    if (const Vector whole = load.projected_force
                               ? evaluate(*load.projected_force, frame.position)
                               : Vector();
        whole.norm() > 0)
      force += std::abs(normalized(whole) * frame.normal) * whole;
    if (load.gravity)
      {
        if (!has_material(section) && added_mass == 0)
          throw input_error(
            load.origin,
            fmt::format("gravity needs a mass. Give the section '{}' a Material and a "
                        "Thickness, or add a mass on its region.",
                        section.name));
        for (const Ply &ply : section.plies)
          if (!ply.material.density && has_material(section))
            throw input_error(
              load.origin,
              fmt::format("gravity needs a mass. Set 'Density' in the material '{}'.",
                          ply.material.name));
        force += weight_of(load, section, frame);
        if (added_mass != 0)
          force += added_mass * evaluate(*load.gravity, frame.position);
      }
    return force;
  }

  void
  add_area_load(CellVector &forces,
                const Discretization &discretization,
                const Load &load,
                const double factor,
                const unsigned int cell,
                const Section &section)
  {
    const ReferenceElement &reference = discretization.reference;
    const std::vector<Frame> frame =
      frames(reference.cell.grid, discretization.cells()[cell].nodes);
    for (std::size_t g = 0; g < frame.size(); ++g)
      add_force(forces,
                reference,
                &reference.cell.value[g * reference.n_nodes],
                factor * reference.weight(g) * frame[g].area_element *
                  force_of(load, section, discretization.added_mass(cell), frame[g]));
    for (std::size_t g = 0; g < frame.size() && load.gravity && section.offset != 0; ++g)
      {
        const Vector moment = factor * reference.weight(g) * frame[g].area_element *
                              section.offset *
                              cross(frame[g].normal, weight_of(load, section, frame[g]));
        const PointMotion motion(
          reference, discretization.cells()[cell].nodes, frame[g].unit);
        for (unsigned int i = 0; i < reference.n_dofs; ++i)
          forces[i] += motion.rotation[i] * moment;
      }
  }

  bool
  Loading::is_heated(MPI_Comm communicator) const
  {
    const bool is_heated_here =
      std::any_of(temperatures.begin(),
                  temperatures.end(),
                  [](const TemperatureField &field) { return static_cast<bool>(field); });
    return dealii::Utilities::MPI::max(is_heated_here ? 1 : 0, communicator) == 1 ||
           std::any_of(beams.begin(), beams.end(), [](const auto &beam) {
             return !beam.second.free_strains.empty();
           });
  }

  Loading
  assemble_loads(const Discretization &discretization,
                 const std::string &name,
                 Log &log,
                 const std::optional<CaseFactors> &path_factors)
  {
    std::vector<CellVector> forces = discretization.zero_cell_forces();
    std::vector<TemperatureField> temperatures(forces.size());
    Loading loading{State(discretization.numbering()), {}, {}, name};
    loading.path_factors = path_factors;
    const CaseFactors case_factors = loading.factors(discretization.model);
    const Load *gravity = nullptr;
    bool has_weighed_members = false;
    collectively(discretization.communicator(), [&] {
      for (std::size_t i = 0; i < discretization.loads.size(); ++i)
        if (const double factor = case_factors.of(discretization.loads[i]);
            factor != 0 && !discretization.loads[i].is_nodal)
          {
            const Load load = scaled(discretization.loads[i], factor);
            const Selection &place = discretization.places.loads[i];
            for (const unsigned int cell : place.cells)
              {
                add_area_load(forces[cell],
                              discretization,
                              load,
                              1,
                              cell,
                              *discretization.places.sections[cell]);
                if (load.temperature || load.temperature_difference)
                  add_temperature(
                    temperatures[cell], load, *discretization.places.sections[cell]);
              }
            for (const CellEdge &edge : place.edges)
              add_edge_load(forces[edge.cell], discretization, load, edge);
            for (const Spot &spot : place.spots)
              add_point_load(forces, discretization.reference, load, spot);
            has_weighed_members =
              add_structure_load(loading, discretization, load, place) ||
              has_weighed_members;
            gravity = load.gravity ? &discretization.loads[i] : gravity;
          }
      for (const auto &[first, nodal] : discretization.places.nodal_forces)
        if (const double factor = case_factors.of(discretization.loads[first]);
            factor != 0)
          {
            add_nodal_forces(forces, discretization, nodal, factor);
            for (const auto &[node, force] : nodal.joint_forces)
              add_force_on(discretization.structure.nodes[node].displacement,
                           factor * force,
                           loading.forces);
          }
    });
    const Structure &structure = discretization.structure;
    // A deck says itself which of its parts have weight.
    const auto *file = std::get_if<FileGeometry>(&discretization.model.geometry.surface);
    if (gravity != nullptr && !has_weighed_members &&
        (file == nullptr || file->dialect == Dialect::automatic) &&
        structure.beam_pieces.size() + structure.masses.size() > 0)
      log.warn(located(
        gravity->origin,
        "it acts on a region, and so leaves out the beams and the masses on edges, "
        "points and nodes. Remove 'Region' if they should have weight too."));

    RigidModes on_cells = {};
    for (unsigned int cell = 0; cell < forces.size(); ++cell)
      add_modes(on_cells, 1, discretization.resultant(cell, forces[cell]));
    for (const auto &[dof, part] : structure.parts)
      if (discretization.numbering().keeps(dof))
        add_modes(loading.applied, loading.forces[dof], part.modes);
    for (unsigned int m = 0; m < 6; ++m)
      loading.applied[m] +=
        dealii::Utilities::MPI::sum(on_cells[m], discretization.communicator());
    loading.forces.add(1, State::from_cell_forces(discretization.numbering(), forces));
    loading.temperatures = std::move(temperatures);

    return loading;
  }
} // namespace nacre
