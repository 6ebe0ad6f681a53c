#include <nacre/base/collective.h>
#include <nacre/base/gather_all.h>
#include <nacre/base/sorted.h>
#include <nacre/model/directions.h>
#include <nacre/model/stages.h>
#include <nacre/system/structure/builder.h>

namespace nacre
{
  Builder::Builder(const Discretization &discretization, Log &log)
    : discretization(discretization)
    , model(discretization.model)
    , mesh(discretization.mesh)
    , reference(discretization.reference)
    , length(mesh.diameter())
    , extent(length)
    , log(log)
    , next_dof(discretization.numbering().owned_skeleton().size())
    , rank(dealii::Utilities::MPI::this_mpi_process(mesh.communicator()))
  {
    for (const Node &node : model.nodes)
      extent = std::max(extent, to_point(node.point).distance(mesh.centre()));
    if (has_large_deflections(model))
      turns.emplace(structure.operations);
    structure.bodies.resize(discretization.places.hinges.n_bodies, {{}, mesh.centre()});
    structure.is_on_last_rank =
      rank + 1 == dealii::Utilities::MPI::n_mpi_processes(mesh.communicator());
  }

  SharedCell
  Builder::describe(const unsigned int cell) const
  {
    const Discretization::CellData &data = discretization.cells()[cell];
    const Section &section = *discretization.places.sections[cell];
    const Frame centre = frames(middle, data.nodes).front();
    const SectionMatrix root = stiffness_root(section, centre);
    SharedCell shared{mesh.cells()[cell],
                      SharedCell::inside,
                      {},
                      {rank, cell},
                      data.nodes,
                      discretization.numbering().dofs(cell),
                      data.hanging,
                      thickness_at(section, centre.position),
                      root[3][3] * root[3][3],
                      root[0][0] * root[0][0],
                      root[2][2] * root[2][2]};
    for (const unsigned int i : data.split->eliminated)
      shared.dofs[i] = dealii::numbers::invalid_dof_index;
    return shared;
  }

  std::vector<SharedCell>
  Builder::share_all(std::vector<SharedCell> own)
  {
    std::vector<SharedCell> all = gather_all(mesh.communicator(), std::move(own));
    const auto key = [](const SharedCell &cell) {
      return std::tuple(
        cell.part.root, cell.part.corner[1], cell.part.corner[0], cell.face);
    };
    std::sort(all.begin(), all.end(), [&](const SharedCell &a, const SharedCell &b) {
      return key(a) < key(b);
    });

    const HingeLines &hinges = discretization.places.hinges;
    for (const SharedCell &cell : all)
      {
        const std::vector<RigidModes> modes = discretization.rigid_modes(cell.nodes);
        const unsigned int own_body = hinges.bodies[cell.part.root];
        for (unsigned int i = 0; i < reference.n_dofs; ++i)
          {
            unsigned int body = own_body;
            if (const unsigned int first = reference.rotation_dof(0, 0),
                face = (i - first) / reference.n_points_1d;
                i >= first && face < 4 && cell.part.reaches(face))
              if (const auto turning = hinges.turning.find({cell.part.root, face});
                  turning != hinges.turning.end())
                body = turning->second.value_or(own_body);
            if (cell.dofs[i] != dealii::numbers::invalid_dof_index)
              structure.parts.try_emplace(cell.dofs[i], RigidPart{body, modes[i]});
          }
      }
    return all;
  }

  std::vector<SharedCell>
  Builder::share(const std::vector<unsigned int> &cells)
  {
    std::vector<SharedCell> own;
    for (const unsigned int cell : cells)
      own.push_back(describe(cell));
    return share_all(std::move(own));
  }

  std::vector<SharedCell>
  Builder::share(const std::vector<CellEdge> &edges)
  {
    std::vector<SharedCell> own;
    for (const auto &[cell, face] : edges)
      own.emplace_back(describe(cell)).face = face;
    return share_all(std::move(own));
  }

  std::vector<SharedCell>
  Builder::share(const Spot &spot)
  {
    std::vector<SharedCell> own;
    for (const auto &[cell, unit] : spot.cells)
      own.emplace_back(describe(cell)).unit = unit;
    return share_all(std::move(own));
  }

  std::vector<SharedCell>
  Builder::share(const Selection &selection)
  {
    if (!selection.spots.empty() || !selection.nodes.empty())
      return {};
    std::vector<SharedCell> cells = share(selection.cells);
    return cells.empty() ? share(selection.edges) : cells;
  }

  Motion
  Builder::motion(const SharedCell &cell, const unsigned int node) const
  {
    Motion result = {cell.nodes[node], {}, {}};
    for (unsigned int c = 0; c < 3; ++c)
      result.displacement[c].terms = {
        {cell.dofs[reference.displacement_dof(c, node)], 1.}};
    return result;
  }

  Motion
  Builder::motion(const SharedCell &cell, const PointMotion &rows)
  {
    Motion result = {rows.frame.position, {}, {}};
    // A component may be nothing but the rounding of the others.
    for (const auto &[forms, values] :
         {std::pair(&result.displacement, &rows.displacement),
          {&result.rotation, &rows.rotation}})
      {
        double greatest = 0;
        for (const Vector &value : *values)
          greatest = std::max(greatest, value.norm());
        for (std::size_t i = 0; i < cell.dofs.size(); ++i)
          for (unsigned int c = 0; c < 3; ++c)
            if (std::abs((*values)[i][c]) > 1e-13 * greatest)
              (*forms)[c].terms.emplace_back(cell.dofs[i], (*values)[i][c]);
      }
    return result;
  }

  Frame
  Builder::frame(const SharedCell &cell, const UnitPoint &unit) const
  {
    return frames(point_grid(reference.lobatto, unit[0], unit[1]), cell.nodes).front();
  }

  Motion
  Builder::edge_motion(const SharedCell &cell, const double s) const
  {
    return motion(cell, PointMotion(reference, cell.nodes, cell.face, s));
  }

  std::vector<Vector>
  Builder::edge_tangents(const SharedCell &cell, const unsigned int face) const
  {
    const unsigned int along = unit_square::along(face);
    return face_grid(reference.lobatto, face, reference.lobatto)
      .evaluate(cell.nodes, 1 - along, along);
  }

  bool
  Builder::passes_moment(const SharedCell &cell, const unsigned int face) const
  {
    return structure.has_stiffness(cell.dofs[reference.rotation_dof(face, 0)]);
  }

  unsigned int
  Builder::add_body(const Body &body)
  {
    structure.bodies.push_back(body);
    return structure.bodies.size() - 1;
  }

  Form
  Builder::new_unknown(const unsigned int body, const RigidModes &modes)
  {
    structure.parts[next_dof] = {body, modes};
    return {{{next_dof++, 1.}}};
  }

  Form
  Builder::new_rotation(const unsigned int body, const Vector &about)
  {
    return Form().add(1 / length, new_unknown(body, modes_of_rotation(length * about)));
  }

  Motion
  Builder::new_motion(const unsigned int body, const Vector &position)
  {
    Motion result = {position, {}, {}};
    structure.points.push_back(next_dof);
    for (unsigned int c = 0; c < 3; ++c)
      result.displacement[c] =
        new_unknown(body, modes_of_displacement(axis(c), position - mesh.centre()));
    for (unsigned int c = 0; c < 3; ++c)
      result.rotation[c] = new_rotation(body, axis(c));
    return result;
  }

  Condition
  Builder::condition(Form form,
                     const Item &source,
                     const Vector &position,
                     const Direction direction,
                     const std::vector<Form> &slaves)
  {
    Condition result{std::move(form.tidy().terms), 0, source, to_array(position)};
    result.direction = direction;
    result.excess = std::move(form.excess);
    if (!slaves.empty() && slaves.front().terms.size() == 1)
      {
        result.first_slave = slaves.front().terms.front().first;
        result.n_slaves = slaves.size();
      }
    return result;
  }

  void
  Builder::equate(const Motion &slave,
                  const Motion &master,
                  const unsigned int i,
                  const Item &source)
  {
    const double scale = i < 3 ? 1 : length;
    structure.conditions.push_back(
      condition(Form().add(scale, slave[i]).add(-scale, master[i]),
                source,
                slave.position,
                node_directions[i],
                {slave[i]}));
  }

  void
  Builder::set_shear(const SharedCell &cell,
                     const unsigned int face,
                     const unsigned int k,
                     const Form &value,
                     const Item &source)
  {
    const Form own = {{{cell.dofs[reference.shear_dof(face, k)], 1.}}};
    structure.conditions.push_back(condition(Form(own).add(-1, value),
                                             source,
                                             cell.nodes[reference.face_node(face % 4, 0)],
                                             Direction::q,
                                             {own}));
  }

  unsigned int
  Builder::add_member(const Item &source,
                      const Vector &centre,
                      std::vector<Form> strains,
                      std::vector<Form> inertia,
                      std::vector<Form> ports)
  {
    Member &member = structure.members.emplace_back();
    member.source = source;
    member.centre = Point(centre);
    const std::array lists = {std::pair(&strains, &member.strains),
                              std::pair(&inertia, &member.inertia),
                              std::pair(&ports, &member.ports)};
    std::vector<DofIndex> &dofs = member.dofs;
    for (const auto &list : lists)
      for (Form &form : *list.first)
        {
          for (const Form::Term &term : form.tidy().terms)
            dofs.push_back(term.first);
          structure.operations.add_dofs(dofs, form.excess);
        }
    sort_and_unique(dofs);
    dofs.shrink_to_fit();
    for (const auto &[forms, matrix] : lists)
      {
        matrix->reinit(forms->size(), dofs.size());
        for (std::size_t row = 0; row < forms->size(); ++row)
          for (const auto &[dof, coefficient] : (*forms)[row].terms)
            (*matrix)(row,
                      std::lower_bound(dofs.begin(), dofs.end(), dof) - dofs.begin()) =
              coefficient;
      }
    for (std::size_t row = 0; row < strains.size() && turns; ++row)
      member.strain_excess.push_back(std::move(strains[row].excess));
    for (std::size_t row = 0; row < inertia.size() && turns; ++row)
      member.inertia_excess.push_back(std::move(inertia[row].excess));
    return structure.members.size() - 1;
  }

  void
  Builder::replace_by_last_member(const unsigned int member)
  {
    structure.members[member] = std::move(structure.members.back());
    structure.members.pop_back();
  }

  bool
  Builder::is_own(const SharedCell &cell) const
  {
    return cell.owner.first == rank;
  }

  void
  Builder::touch(const SharedCell &cell, const unsigned int face, const Contact contact)
  {
    if (!is_own(cell))
      return;
    std::array<Contact, 5> &contacts = structure.contacts[cell.owner.second];
    for (unsigned int part = 0; part < contacts.size(); ++part)
      if (part == face || face == SharedCell::inside)
        contacts[part] = std::max(contacts[part], contact);
  }
} // namespace nacre
