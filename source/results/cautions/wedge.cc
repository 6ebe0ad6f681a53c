#include <nacre/geometry/unit_square.h>
#include <nacre/results/cautions/wedge.h>
#include <nacre/results/fields/sampling.h>

namespace nacre
{
  namespace
  {
    /// The ratio of a ring's size to the size of the ring around it.
    constexpr double shrinkage = 0.25;

    UnitPoint
    between(const UnitPoint &a, const UnitPoint &b, const double s)
    {
      return a + s * (b - a);
    }

    unsigned int
    corner_node(const ReferenceElement &reference, const unsigned int corner)
    {
      return reference.face_node(corner % 2, corner / 2 * reference.degree);
    }

    std::vector<Vector>
    relative_to(std::vector<Vector> values, const unsigned int node)
    {
      const Vector base = values[node];
      for (Vector &value : values)
        value -= base;
      return values;
    }

    Field
    shifted(const Field &field, const Vector &origin)
    {
      return Field(
        [field, origin](const Vector3 &x) { return field(origin + to_point(x)); },
        field.origin);
    }

    /// The face of the unit square on which both points lie, if any.
    std::optional<unsigned int>
    common_face(const UnitPoint &a, const UnitPoint &b)
    {
      for (const unsigned int face : unit_square::faces)
        if (const unsigned int d = unit_square::across(face);
            a[d] == face % 2 && b[d] == face % 2)
          return face;
      return std::nullopt;
    }

    /// m_t
    double
    edge_moment(const Attached &attached, const Vector &position, const Vector &tangent)
    {
      double sum = 0;
      for (const auto &[factor, load] : attached.loads)
        if (load->moment)
          {
            const Field *value = std::get_if<Field>(&*load->moment);
            sum +=
              factor *
              (value != nullptr
                 ? (*value)(position)
                 : evaluate(std::get<VectorField>(*load->moment), position) * tangent);
          }
      return sum;
    }

    bool
    holds_rotation(const Attached &attached)
    {
      return attached.contact != Contact::none ||
             std::any_of(attached.supports.begin(),
                         attached.supports.end(),
                         [](const Support *support) { return support->fixes_rotation; });
    }
  } // namespace

  Wedge::Wedge(const Solution &solution,
               const unsigned int cell,
               const unsigned int corner,
               const std::array<Spoke, 2> &spokes,
               const unsigned int diagonal,
               Attachments attached)
    : reference(solution.space->discretization.model.degree,
                solution.space->discretization.model.membrane)
    , fields(solution.fields(cell))
    , attached(std::move(attached))
    , origin(fields.position[corner_node(reference, corner)])
    , section(*fields.section)
  {
    for (Ply &ply : section.plies)
      ply.thickness = shifted(ply.thickness, origin);
    if (section.fibre_direction)
      for (Field &component : *section.fibre_direction)
        component = shifted(component, origin);
    if (*fields.temperature)
      temperature = [field = *fields.temperature, base = origin](const Vector &x) {
        return field(base + x);
      };

    // The rays 0 and 1 are the spokes, and 2 is the diagonal. The level 0 is the rim.
    const UnitPoint apex = unit_square::corner(corner);
    const auto vertex = [&](const unsigned int ray, const unsigned int level) {
      UnitPoint unit = apex;
      for (const unsigned int d : {0U, 1U})
        if (ray == d || ray == 2)
          unit[d] +=
            (1 - 2 * apex[d]) *
            (level == 0 ? 1 : spokes[d].common_part * std::pow(shrinkage, level));
      return Vertex{1 + (n_rings + 1) * (ray == 2 ? diagonal : spokes[ray].number) +
                      level,
                    unit,
                    level == 0 || (level == 1 && ray < 2 && !spokes[ray].is_whole)};
    };

    CellVector values = solution.displacement.on_cell(cell);
    for (unsigned int c = 0; c < 3; ++c)
      for (unsigned int node = 0; node < reference.n_nodes; ++node)
        values[reference.displacement_dof(c, node)] -=
          fields.displacement[corner_node(reference, corner)][c];
    local_nodes = relative_to(fields.position, corner_node(reference, corner));
    for (unsigned int ring = 0; ring < n_rings; ++ring)
      for (const unsigned int ray : {0U, 1U})
        pieces.push_back(make_piece({vertex(ray, ring + 1),
                                     vertex(ray, ring),
                                     vertex(2, ring + 1),
                                     vertex(2, ring)},
                                    values));
    pieces.push_back(make_piece({Vertex{0, apex, false},
                                 vertex(0, n_rings),
                                 vertex(1, n_rings),
                                 vertex(2, n_rings)},
                                values));
  }

  UnitPoint
  Wedge::Piece::in_cell(const UnitPoint &unit) const
  {
    return between(between(vertices[0].unit, vertices[1].unit, unit[0]),
                   between(vertices[2].unit, vertices[3].unit, unit[0]),
                   unit[1]);
  }

  Wedge::Piece
  Wedge::make_piece(std::array<Vertex, 4> vertices, const CellVector &values) const
  {
    // Each piece has the normal of the mesh's cell.
    const dealii::Tensor<1, 2> first = vertices[1].unit - vertices[0].unit;
    const dealii::Tensor<1, 2> second = vertices[2].unit - vertices[0].unit;
    if (first[0] * second[1] < first[1] * second[0])
      std::swap(vertices[1], vertices[2]);

    Piece piece{vertices, {}, CellVector(reference.n_dofs), {}};
    const std::vector<Vector> displacement = reference.nodal_displacements(values);
    for (unsigned int node = 0; node < reference.n_nodes; ++node)
      {
        const UnitPoint unit =
          piece.in_cell({reference.lobatto[node % reference.n_points_1d],
                         reference.lobatto[node / reference.n_points_1d]});
        const Grid grid = point_grid(reference.lobatto, unit[0], unit[1]);
        piece.nodes.push_back(grid.evaluate(local_nodes).front());
        const Vector u = grid.evaluate(displacement).front();
        for (unsigned int c = 0; c < 3; ++c)
          piece.values[reference.displacement_dof(c, node)] = u[c];
      }

    for (const unsigned int face : unit_square::faces)
      {
        const UnitPoint &start = vertices[unit_square::face_corners[face][0]].unit;
        const UnitPoint &end = vertices[unit_square::face_corners[face][1]].unit;
        piece.outer_faces[face] = common_face(start, end);
        for (unsigned int k = 0; k < reference.n_points_1d; ++k)
          piece.values[reference.rotation_dof(face, k)] =
            rotation_along(end - start,
                           between(start, end, reference.lobatto[k]),
                           piece.outer_faces[face],
                           values);
      }
    return piece;
  }

  double
  Wedge::rotation_along(const dealii::Tensor<1, 2> &step,
                        const UnitPoint &unit,
                        const std::optional<unsigned int> outer_face,
                        const CellVector &values) const
  {
    if (outer_face)
      {
        const unsigned int along = unit_square::along(*outer_face);
        const LagrangeTable shapes(reference.lobatto, {unit[along]});
        double stored = 0;
        for (unsigned int k = 0; k < reference.n_points_1d; ++k)
          stored += shapes(0, 0, k) * values[reference.rotation_dof(*outer_face, k)];
        return step[along] * stored;
      }
    const Grid grid = point_grid(reference.lobatto, unit[0], unit[1]);
    const Frame frame = frames(grid, local_nodes).front();
    Vector turn;
    for (const unsigned int a : {0U, 1U})
      turn -= (frame.normal * grid.evaluate(fields.displacement, 1 - a, a).front()) *
              frame.dual[a];
    return cross(frame.normal, turn) *
           (step[0] * frame.tangent[0] + step[1] * frame.tangent[1]);
  }

  CellVector
  Wedge::loads_on(const Piece &piece) const
  {
    const auto placed = [&](const Grid &grid) {
      std::vector<Frame> result = frames(grid, piece.nodes);
      // Loads know only the mesh's cell.
      for (Frame &frame : result)
        {
          frame.position += origin;
          frame.unit = piece.in_cell(frame.unit);
        }
      return result;
    };
    CellVector forces(reference.n_dofs);
    const std::vector<Frame> inside = placed(reference.cell.grid);
    for (unsigned int g = 0; g < inside.size(); ++g)
      reference.add_forces(forces,
                           reference.cell.value,
                           g,
                           reference.weight(g) * inside[g].area_element *
                             attached.back().force(*fields.section, inside[g]));
    for (const unsigned int face : unit_square::faces)
      if (const std::optional<unsigned int> outer = piece.outer_faces[face])
        {
          const std::vector<Frame> edge = placed(reference.faces[face].grid);
          for (unsigned int f = 0; f < edge.size(); ++f)
            {
              reference.add_forces(forces,
                                   reference.faces[face].value,
                                   f,
                                   reference.weights[f] *
                                     edge[f].tangent[unit_square::along(face)].norm() *
                                     attached[*outer].force(*fields.section, edge[f]));
              const double moment = unit_square::sense(face) * reference.weights[f] *
                                    edge_moment(attached[*outer],
                                                edge[f].position,
                                                EdgeAxes(edge[f].tangent, face).t);
              for (unsigned int k = 0; k < reference.n_points_1d; ++k)
                forces[reference.rotation_dof(face, k)] +=
                  reference.edge_shapes(0, f, k) * moment;
            }
        }
    return forces;
  }

  void
  Wedge::name_unknowns(Equations &equations, const Piece &piece) const
  {
    const Tensor all = identity();
    const unsigned int p = reference.degree;
    const std::vector<Frame> frame =
      frames(square_grid(reference.lobatto, reference.lobatto), piece.nodes);
    // Only this piece has its diagonal from the first vertex to the last.
    for (unsigned int node = 0; node < reference.n_nodes; ++node)
      {
        equations.keys.push_back(
          {piece.vertices[0].number, piece.vertices[3].number, node, 0});
        equations.held.push_back(all - attached.back().free_directions(frame[node], 0));
      }

    for (const unsigned int face : unit_square::faces)
      {
        const Vertex &start = piece.vertices[unit_square::face_corners[face][0]];
        const Vertex &end = piece.vertices[unit_square::face_corners[face][1]];
        const Attached &on_edge =
          attached[piece.outer_faces[face].value_or(attached.size() - 1)];
        const bool is_held = start.is_held && end.is_held;
        for (unsigned int k = 0; k <= p; ++k)
          {
            const unsigned int node = reference.face_node(face, k);
            const Vertex &nearest = k == 0 ? start : end;
            const Equations::Key key = {std::min(start.number, end.number),
                                        std::max(start.number, end.number),
                                        start.number < end.number ? k : p - k,
                                        0};
            equations.keys[node] =
              k % p == 0 ? Equations::Key{nearest.number, nearest.number, 0, 0} : key;
            equations.held[node] += is_held || (k % p == 0 && nearest.is_held)
                                      ? all
                                      : all - on_edge.free_directions(frame[node], face);
            equations.keys.push_back({key[0], key[1], key[2], 1});
            equations.held.push_back(is_held || holds_rotation(on_edge) ||
                                         holds_rotation(attached.back())
                                       ? all
                                       : Tensor());
          }
      }
  }

  CellVector
  Wedge::signs(const Piece &piece) const
  {
    CellVector result(reference.n_dofs, 1.);
    for (const unsigned int face : unit_square::faces)
      if (const auto [start, end] = unit_square::face_corners[face];
          piece.vertices[start].number > piece.vertices[end].number)
        std::fill_n(&result[reference.rotation_dof(face, 0)], reference.n_points_1d, -1.);
    return result;
  }

  std::vector<Wedge::Equations>
  Wedge::equations() const
  {
    std::vector<Equations> all;
    ShellElement element(reference);
    for (const Piece &piece : pieces)
      {
        Equations &own = all.emplace_back();
        name_unknowns(own, piece);
        element.reinit(piece.nodes, section);
        dense::Matrix matrix = element.stiffness();
        dense::mirror(matrix);
        const CellVector internal =
          element.respond(piece.values, temperature).internal_force;
        const CellVector loads = loads_on(piece);
        const CellVector sign = signs(piece);
        for (unsigned int i = 0; i < reference.n_dofs; ++i)
          {
            own.residual.push_back(sign[i] * (loads[i] - internal[i]));
            for (unsigned int j = 0; j < reference.n_dofs; ++j)
              own.matrix.push_back(sign[i] * sign[j] * matrix(i, j));
          }
      }
    return all;
  }

  double
  Wedge::greatest_stress(const unsigned int index, const CellVector &change) const
  {
    const Piece &piece = pieces[index];
    CellVector values = signs(piece);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = piece.values[i] + values[i] * change[i];
    ShellElement element(reference);
    element.reinit(piece.nodes, section);
    const ShellElement::Response response = element.respond(values, temperature);

    double greatest = 0;
    for (const Sample &here : sample({piece.nodes,
                                      reference.nodal_displacements(values),
                                      response.moment,
                                      response.membrane_force,
                                      &section,
                                      &temperature},
                                     {reference, reference.gauss, reference.gauss}))
      {
        for (const Tensor &stress : here.stress)
          greatest = std::max(greatest, von_mises(stress));
        for (const PlyStresses &ply : here.plies)
          for (const Vector &s : ply)
            greatest = std::max(
              greatest, von_mises(Tensor({{s[0], s[2], 0}, {s[2], s[1], 0}, {0, 0, 0}})));
      }
    return greatest;
  }
} // namespace nacre
