#include <nacre/base/text.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/model/case_factors.h>
#include <nacre/results/cautions/singularities.h>
#include <nacre/results/cautions/zoom.h>
#include <nacre/results/fields/attachments.h>

namespace nacre
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;

    /// Half the size of the greatest cell with a node near `point`.
    double
    reach_around(const Point &point, const Discretization &discretization)
    {
      double reach = 0;
      for (const Discretization::CellData &cell : discretization.cells())
        if (const double radius = (cell.nodes.back() - cell.nodes.front()).norm() / 2;
            ((cell.nodes.back() + cell.nodes.front()) / 2 - point).norm() < 1.5 * radius)
          reach = std::max(reach, radius);
      return mpi::max(reach, discretization.communicator());
    }

    /// A vertex on the boundary of the surface.
    struct BoundaryCorner
    {
      Point position;
      /// The greatest angle that one sheet spans around it.
      double angle;
      bool is_one_sheet;
    };

    std::vector<BoundaryCorner>
    corners_near(const Mesh &mesh, const Point &point, const double reach)
    {
      struct Fan
      {
        bool at_boundary = false;
        /// Normals, each as long as its cell's angle.
        std::vector<Vector> angles;
      };

      const Surface &surface = mesh.surface();
      std::map<unsigned int, Fan> fans;
      for (unsigned int root = 0; root < surface.cells.size(); ++root)
        for (unsigned int corner = 0; corner < 4; ++corner)
          if (const unsigned int vertex = surface.cells[root][corner];
              surface.vertices[vertex].distance(point) <= reach)
            {
              const auto toward = [&](const unsigned int other) {
                return surface.chart(root,
                                     0.999 * unit_square::corner(corner) +
                                       0.001 * unit_square::corner(other)) -
                       surface.vertices[vertex];
              };
              const Vector a = toward(corner ^ 1U);
              const Vector b = toward(corner ^ 2U);
              fans[vertex].at_boundary |= mesh.coarse().at_boundary[root][corner % 2] ||
                                          mesh.coarse().at_boundary[root][2 + corner / 2];
              fans[vertex].angles.push_back(std::atan2(cross(a, b).norm(), a * b) *
                                            normalized(cross(a, b)));
            }

      std::vector<BoundaryCorner> corners;
      for (const auto &[vertex, fan] : fans)
        if (fan.at_boundary)
          {
            BoundaryCorner &corner =
              corners.emplace_back(BoundaryCorner{surface.vertices[vertex], 0, true});
            for (const Vector &first : fan.angles)
              {
                double angle = 0;
                for (const Vector &other : fan.angles)
                  if (cross(normalized(first), normalized(other)).norm() < 0.3)
                    angle += other.norm();
                  else
                    corner.is_one_sheet = false;
                corner.angle = std::max(corner.angle, angle);
              }
          }
      return corners;
    }

    /// Whether a force in this direction makes the stress at a point infinite. What goes
    /// straight into a support on an edge or a region does not, nor does a force across
    /// the sheet at a free, convex corner, which twisting moments carry in a shell
    /// without shear.
    bool
    is_singular_force(Vector direction,
                      const Spot &spot,
                      const std::vector<Attachments> &attached,
                      const Mesh &mesh,
                      const bool has_shear)
    {
      int n_supports = 0;
      for (const auto &[cell, unit] : spot.cells)
        for (unsigned int part = 0; part < attached[cell].size(); ++part)
          if (part == 4 || unit[unit_square::across(part)] == part % 2)
            {
              const Attached &here = attached[cell][part];
              direction =
                here.free_directions(spot.position,
                                     EdgeAxes(mesh.tangents(cell, unit), part % 4)) *
                direction;
              n_supports += static_cast<int>(here.supports.size());
            }
      const bool is_free = mpi::sum(n_supports, mesh.communicator()) == 0;
      for (const BoundaryCorner &corner :
           corners_near(mesh, spot.position, 1e-9 * mesh.diameter()))
        if (is_free && !has_shear && corner.is_one_sheet && corner.angle < M_PI - 0.3)
          direction = cross(direction, spot.normal);
      return mpi::min(direction.norm(), mesh.communicator()) > 1e-3;
    }

    bool
    has_beam(const Structure &structure, const unsigned int cell, const unsigned int face)
    {
      const auto contacts = structure.contacts.find(cell);
      return contacts != structure.contacts.end() &&
             contacts->second[face] == Contact::beam;
    }

    /// The point load or point support within `reach` of the greatest stress that makes
    /// it infinite, or the empty text.
    std::string
    point_cause(const CaseResult &result, const Solution &solution, const double reach)
    {
      const Discretization &discretization = solution.space->discretization;
      const Model &model = discretization.model;
      const std::vector<Attachments> attached = find_attachments(solution);
      const auto is_cause = [&](const Spot &spot, const Vector &force) {
        return spot.position.distance(to_point(result.max_von_mises.point)) <= reach &&
               force.norm() * result.max_displacement.value > 1e-6 * result.energy &&
               is_singular_force(normalized(force),
                                 spot,
                                 attached,
                                 discretization.mesh,
                                 discretization.reference.has_shear());
      };
      const CaseFactors case_factors = solution.loading->factors(model);
      for (std::size_t i = 0; i < model.loads.size(); ++i)
        for (const Spot &spot : discretization.places.loads[i].spots)
          if (const Load &load = discretization.loads[i];
              is_cause(spot,
                       case_factors.of(load) *
                         ((load.force ? evaluate(*load.force, spot.position) : Vector()) +
                          (load.normal_force ? (*load.normal_force)(spot.position) : 0) *
                            spot.normal)))
            return fmt::format("the point load '{}'", load.name);

      for (std::size_t i = 0; i < model.supports.size(); ++i)
        for (const Spot &spot : discretization.places.supports[i].spots)
          if (is_cause(spot, to_point(result.reactions[i].force)))
            return fmt::format("the point support '{}'", model.supports[i].name);

      // A beam on an edge spreads what a point of it takes. Any other connection at a
      // point is a point force.
      const auto is_bare = [&](const Spot &spot) {
        int n_beams = 0;
        for (const auto &[cell, unit] : spot.cells)
          for (const unsigned int face : unit_square::faces)
            n_beams += unit[unit_square::across(face)] == face % 2 &&
                           has_beam(discretization.structure, cell, face)
                         ? 1
                         : 0;
        return mpi::sum(n_beams, discretization.communicator()) == 0 &&
               spot.position.distance(to_point(result.max_von_mises.point)) <= reach;
      };
      const Places &places = discretization.places;
      for (unsigned int i = 0; i < places.nodes.size(); ++i)
        if (places.nodes[i] &&
            (places.joint_radii[i] || !(places.is_in_row[i] || places.is_sprung[i])) &&
            is_bare(*places.nodes[i]))
          return Item{Item::Kind::node, i}.name(model);
      for (const auto &[kind, selections] :
           {std::pair(Item::Kind::coupling, &places.couplings),
            {Item::Kind::spring, &places.springs},
            {Item::Kind::tie, &places.ties}})
        for (unsigned int i = 0; i < selections->size(); ++i)
          if (const std::vector<Spot> &spots = (*selections)[i].spots;
              std::any_of(spots.begin(), spots.end(), is_bare))
            return "a point of " + Item{kind, i}.name(model);
      return "";
    }

    /// The corner, the junction or the end of a support at which the stress grows without
    /// bound, or the empty text.
    std::string
    vertex_cause(const CaseResult &result, const Solution &solution, const double reach)
    {
      const Mesh &mesh = solution.space->discretization.mesh;
      const Point peak = to_point(result.max_von_mises.point);
      const double noise = 1e-9 * mesh.diameter();
      // A stress that goes as r^-0.07 grows by a tenth from ring to ring.
      const auto grows = [&](const Zoom &zoom) {
        return zoom.inner_stress > 1.1 * zoom.outer_stress &&
               zoom.inner_stress > 1.1 * result.max_von_mises.value;
      };

      for (const BoundaryCorner &corner : corners_near(mesh, peak, reach))
        if (corner.angle > M_PI + 0.3)
          if (const std::optional<Zoom> zoom =
                zoom_in(solution, result.name, corner.position);
              !zoom || grows(*zoom))
            return "the re-entrant corner at " + to_text(corner.position, noise);

      const std::optional<Zoom> zoom = zoom_in(solution, result.name, peak);
      if (!zoom || !grows(*zoom))
        return "";
      const std::vector<BoundaryCorner> corners = corners_near(mesh, zoom->vertex, noise);
      const bool is_corner = !corners.empty() && corners.front().is_one_sheet &&
                             std::abs(corners.front().angle - M_PI) > 0.1;
      return (is_corner ? "the corner at " : "the singular point ") +
             to_text(zoom->vertex, noise);
    }
  } // namespace

  void
  warn_if_singular(const CaseResult &result, const Solution &solution, Log &log)
  {
    const Discretization &discretization = solution.space->discretization;
    const Section &first = discretization.model.sections.front();
    const double modulus =
      has_material(first) ? first.plies.front().material.e1
                          : first.stiffness->front() /
                              thickness_at(first, to_point(result.max_von_mises.point));
    // As in a free shell that is heated, the stress may be nothing but rounding.
    if (result.max_von_mises.value <=
        1e-9 * modulus * result.max_displacement.value / discretization.mesh.diameter())
      return;

    if (const std::string point = discretization.reference.has_shear()
                                    ? point_cause(result, solution, HUGE_VAL)
                                    : "";
        !point.empty())
      log.warn(
        fmt::format("in the case '{}', the deflection at {} is infinite in a shell with "
                    "transverse shear: it grows as the mesh is refined. Spread the force "
                    "over an area, or read the displacements some way off.",
                    result.name,
                    point));
    // Yielding bounds the stress.
    if (result.max_plastic_strain && result.max_plastic_strain->value > 0)
      return;
    const double reach =
      reach_around(to_point(result.max_von_mises.point), discretization);
    std::string cause = point_cause(result, solution, reach);
    if (cause.empty())
      cause = vertex_cause(result, solution, reach);
    if (!cause.empty())
      log.warn(fmt::format(
        "in the case '{}', the greatest stress sits at {}, where it does not converge: "
        "it grows as the mesh is refined. Read the stress some way off.",
        result.name,
        cause));
  }
} // namespace nacre
