#include <nacre/base/collective.h>
#include <nacre/base/disjoint_sets.h>
#include <nacre/base/gather_all.h>
#include <nacre/base/text.h>
#include <nacre/elements/discrete/spring.h>
#include <nacre/model/lost_load.h>
#include <nacre/system/constraints/free_motions.h>

namespace nacre
{
  namespace
  {
    /// Supports that resist a motion with a lever of less than this part of the model's
    /// diameter do not hold it.
    constexpr double shortest_lever = 1e-7;

    std::string
    direction_name(const Vector &direction)
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (cross(normalized(direction), axis(d)).norm() < 1e-6)
          return {static_cast<char>('x' + d)};
      return to_text(normalized(direction), 1e-6);
    }

    /// Of the axis of a rotation, it names the point that is nearest to `near`.
    std::string
    describe_motion(const RigidModes &motion,
                    const bool is_translation,
                    const Point &near,
                    const Mesh &mesh)
    {
      const Point rotation(motion[3], motion[4], motion[5]);
      const Vector translation =
        Point(motion[0], motion[1], motion[2]) + cross(rotation, near - mesh.centre());
      if (is_translation)
        return "free to slide along " + direction_name(translation);
      return fmt::format(
        "free to turn about the axis along {} through {}",
        direction_name(rotation),
        to_text(near + cross(rotation, translation) / rotation.norm_square(),
                1e-6 * mesh.diameter()));
    }

    /// For each body, a vertex that it shares with another, if any.
    std::vector<std::optional<Point>>
    touching_vertices(const Mesh &mesh)
    {
      const CoarseMesh &coarse = mesh.coarse();
      std::vector<std::optional<Point>> vertices(coarse.n_bodies);
      std::map<unsigned int, unsigned int> body_at;
      for (unsigned int root = 0; root < coarse.bodies.size(); ++root)
        for (const unsigned int vertex : mesh.surface().cells[root])
          if (coarse.is_cut[vertex])
            if (const unsigned int other =
                  body_at.emplace(vertex, coarse.bodies[root]).first->second;
                other != coarse.bodies[root])
              vertices[other] = vertices[coarse.bodies[root]] =
                mesh.surface().vertices[vertex];
      return vertices;
    }

    std::string
    describe_body(const unsigned int body, const Discretization &discretization)
    {
      const HingeLines &hinges = discretization.places.hinges;
      if (hinges.n_bodies == 1)
        return "the shell";
      const Surface &surface = discretization.mesh.surface();
      const unsigned int root =
        std::find(hinges.bodies.begin(), hinges.bodies.end(), body) -
        hinges.bodies.begin();
      const std::string cell = fmt::format(
        "the cell{} at {}",
        surface.numbers.empty() ? "" : fmt::format(" {}", surface.numbers[root]),
        to_text(surface.chart(root, {0.5, 0.5})));
      for (const HingeLines::Joint &joint : hinges.joints)
        if (joint.bodies[0] != joint.bodies[1] &&
            (joint.bodies[0] == body || joint.bodies[1] == body))
          return fmt::format("the part beside the hinge '{}' that holds {}",
                             discretization.model.hinges[joint.hinge].name,
                             cell);
      return "the separate body that holds " + cell;
    }

    std::string
    support_in_deck(const Model &model)
    {
      const auto *file = std::get_if<FileGeometry>(&model.geometry.surface);
      if (file == nullptr || file->dialect == Dialect::automatic)
        return "";
      return file->dialect == Dialect::nastran
               ? ", or to the deck as an SPC set that the case control selects"
               : ", or to the deck with *BOUNDARY";
    }

    Error
    loose_shell(const unsigned int body,
                const std::vector<std::string> &motions,
                const Discretization &discretization)
    {
      const Origin &origin = discretization.model.origin;
      const std::vector<unsigned int> &bodies = discretization.places.hinges.bodies;
      const unsigned int root =
        std::find(bodies.begin(), bodies.end(), body) - bodies.begin();
      const std::string name = describe_body(body, discretization);
      if (const std::optional<Point> vertex = touching_vertices(
            discretization.mesh)[discretization.mesh.coarse().bodies[root]])
        return input_error(
          origin,
          fmt::format("{} hangs on single nodes, as at {}, and has no supports that hold "
                      "it. Join it along an edge, or support it.",
                      name,
                      to_text(*vertex)));
      if (motions.size() == 6)
        return input_error(origin,
                           name +
                             " has no support, and is free to slide and turn in every "
                             "direction. Add one to subsection Supports" +
                             support_in_deck(discretization.model) + ".");
      return input_error(origin,
                         fmt::format("the supports leave {} {}. Add a support that holds "
                                     "this; one Point is enough for each motion.",
                                     name,
                                     join(motions, ", and ")));
    }
  } // namespace

  FreeMotions::FreeMotions(const Discretization &discretization,
                           const std::vector<Condition> &conditions)
    : discretization(discretization)
    , structure(discretization.structure)
    , echelon(number_columns(), shortest_lever)
  {
    add_own(conditions);
    for (const HingeLines::Joint &joint : discretization.places.hinges.joints)
      for (const Point &x : joint.points)
        for (unsigned int c = 0; c < 3; ++c)
          add({{joint.bodies[0],
                modes_of_displacement(axis(c), x - discretization.mesh.centre())},
               {joint.bodies[1],
                modes_of_displacement(-axis(c), x - discretization.mesh.centre())}});
    for (const Condition &condition : conditions)
      if (condition.source.is_support() && !condition.is_private && size() > 0)
        add({{condition.body, condition.action}});
    for (const Condition &condition : conditions)
      if (!condition.source.is_support() && condition.source.kind != Item::Kind::joint &&
          size() > 0)
        add(condition.terms);
    for (const Member &member : structure.members)
      for (std::size_t row = 0; row < member.strains.m() && size() > 0; ++row)
        add(member.terms(member.strains, row));
  }

  // A free motion shows in the last body that takes part in it. So the shell comes last,
  // and the nodes before it.
  unsigned int
  FreeMotions::number_columns()
  {
    DisjointSets joined(structure.bodies.size());
    for (const auto &[a, b] : structure.rigid_joints)
      joined.merge(a, b);
    const std::vector<unsigned int> labels = joined.labels();
    std::vector<unsigned int> sizes(joined.n_sets);
    for (std::size_t body = 0; body < labels.size(); ++body)
      sizes[labels[body]] = structure.bodies[body].only_turns ? 3 : 6;
    std::vector<unsigned int> order(joined.n_sets);
    std::iota(order.rbegin(), order.rend(), 0);
    std::reverse(order.end() - discretization.places.hinges.n_bodies, order.end());
    std::vector<unsigned int> first(joined.n_sets);
    unsigned int n_columns = 0;
    for (const unsigned int label : order)
      first[label] = std::exchange(n_columns, n_columns + sizes[label]);
    columns = gather(first, labels);
    return n_columns;
  }

  void
  FreeMotions::add(const std::vector<std::pair<unsigned int, RigidModes>> &actions)
  {
    // Rotations are scaled by the diameter, and the row by the size of its terms.
    Form row;
    double scale = 0;
    for (const auto &[body, modes] : actions)
      {
        const unsigned int first = structure.bodies[body].only_turns ? 3 : 0;
        double greatest = 0;
        for (unsigned int m = first; m < 6; ++m)
          if (const double value =
                modes[m] / (m < 3 ? 1 : discretization.mesh.diameter());
              value != 0)
            {
              row.terms.emplace_back(columns[body] + m - first, value);
              greatest = std::max(greatest, std::abs(value));
            }
        scale = std::max(scale, greatest);
      }
    RowEchelon::Row scaled;
    for (const auto &[column, value] : row.tidy().terms)
      scaled.emplace_back(column, value / scale);
    echelon.add(scaled);
  }

  void
  FreeMotions::add(const std::vector<Form::Term> &terms)
  {
    std::vector<std::pair<unsigned int, RigidModes>> actions;
    for (const auto &[dof, coefficient] : terms)
      {
        const RigidPart &part = structure.parts.at(dof);
        add_modes(
          actions.emplace_back(part.body, RigidModes()).second, coefficient, part.modes);
      }
    add(actions);
  }

  void
  FreeMotions::add_own(const std::vector<Condition> &conditions)
  {
    // Each rank passes on only those rows that hold a further motion of their body.
    const Mesh &mesh = discretization.mesh;
    std::map<unsigned int, RowEchelon> of_bodies;
    std::vector<std::pair<unsigned int, RigidModes>> own;
    const auto offer = [&](const unsigned int body, const RigidModes &modes) {
      RowEchelon &held = of_bodies.try_emplace(body, 6, 2 * shortest_lever).first->second;
      RowEchelon::Row row;
      double greatest = 0;
      for (unsigned int m = 0; m < 6; ++m)
        greatest = std::max(
          greatest,
          std::abs(row.emplace_back(m, modes[m] / (m < 3 ? 1 : mesh.diameter())).second));
      const unsigned int before = held.n_free();
      if (before == 0 || greatest == 0)
        return;
      for (auto &entry : row)
        entry.second /= greatest;
      held.add(row);
      if (held.n_free() < before)
        own.emplace_back(body, modes);
    };
    for (const Condition &condition : conditions)
      if (condition.is_private)
        offer(condition.body, condition.action);
    collectively(mesh.communicator(), [&] {
      for (const auto &[cell, spring] : structure.foundations)
        {
          const unsigned int body =
            discretization.places.hinges.bodies[mesh.cells()[cell].root];

          for (const UnitPoint &unit :
               {UnitPoint(0.1, 0.2), UnitPoint(0.9, 0.3), UnitPoint(0.4, 0.9)})
            for (const SpringAxis &one : spring_axes(discretization.model.springs[spring],
                                                     mesh.normal(cell, unit)))
              offer(body,
                    one.is_rotation
                      ? modes_of_rotation(mesh.diameter() * one.direction)
                      : modes_of_displacement(one.direction,
                                              mesh.position(cell, unit) - mesh.centre()));
        }
    });
    for (const auto &action : gather_all(mesh.communicator(), std::move(own)))
      add({action});
  }

  void
  FreeMotions::hold(const unsigned int body)
  {
    for (unsigned int m = 0; m < 6; ++m)
      echelon.add({{columns[body] + m, 1.}});
  }

  void
  FreeMotions::hold_first_body()
  {
    hold(0);
  }

  std::vector<Condition>
  FreeMotions::loose_node_conditions() const
  {
    std::vector<bool> has_beam(structure.bodies.size());
    for (const auto &[beam, node] : structure.rigid_joints)
      has_beam[node] = true;
    std::vector<Condition> conditions;
    for (unsigned int i = 0; i < structure.nodes.size(); ++i)
      for (unsigned int m = 0; m < 6; ++m)
        {
          const Motion &node = structure.nodes[i];
          const DofIndex dof = node[m].terms.front().first;
          if (const unsigned int body = structure.parts.at(dof).body;
              !has_beam[body] && echelon.is_free(columns[body] + m))
            conditions
              .emplace_back(Condition{
                {{dof, 1.}}, 0, {Item::Kind::loose_node, i}, to_array(node.position)})
              .direction = node_directions[m];
        }
    return conditions;
  }

  void
  FreeMotions::refuse_lost_loads(const std::string &load_case, const State &forces) const
  {
    double greatest = 0;
    for (const double force : forces.values())
      greatest = std::max(greatest, std::abs(force));
    greatest = dealii::Utilities::MPI::max(greatest, discretization.communicator());

    // The shell stays at rest in these motions, so only the further unknowns do work.
    const double diameter = discretization.mesh.diameter();
    Form work;
    for (const auto &[dof, part] : structure.parts)
      if (discretization.numbering().is_further(dof) && forces[dof] != 0)
        for (unsigned int first = structure.bodies[part.body].only_turns ? 3 : 0,
                          m = first;
             m < 6;
             ++m)
          work.terms.emplace_back(columns[part.body] + m - first,
                                  forces[dof] * part.modes[m] / (m < 3 ? 1 : diameter));

    // As one more row, this work holds the first free motion that the loads drive. Its
    // scale puts the rounding of the loads at the tolerance of the elimination.
    RowEchelon::Row row;
    for (const auto &[column, value] : work.tidy().terms)
      row.emplace_back(column, value * shortest_lever / (rounding_of_loads * greatest));
    RowEchelon loaded = echelon;
    loaded.add(row);
    for (const Condition &loose : loose_node_conditions())
      if (const unsigned int column =
            columns[structure.parts.at(loose.terms.front().first).body] +
            index_of(loose.direction);
          !loaded.is_free(column))
        {
          const std::vector<double> motion = echelon.null_vector(column);
          double size = 0;
          for (const auto &[other, value] : work.terms)
            size += value * motion[other] * (is_rotation(loose.direction) ? diameter : 1);
          const Model &model = discretization.model;
          throw input_error(
            loose.source.origin(model),
            describe_lost_load(
              load_case, loose.source.name(model), loose.direction, std::abs(size)) +
              " Holding that loose motion would lose the load. Add a support or an "
              "element "
              "that carries it.");
        }
  }

  void
  FreeMotions::hold_masses()
  {
    const HingeLines &hinges = discretization.places.hinges;
    std::vector<int> has_mass(hinges.n_bodies);
    for (unsigned int cell = 0; cell < discretization.cells().size(); ++cell)
      if (discretization.added_mass(cell) > 0 ||
          mass_per_area(*discretization.places.sections[cell],
                        discretization.cells()[cell].nodes.front()) > 0)
        has_mass[hinges.bodies[discretization.mesh.cells()[cell].root]] = 1;
    dealii::Utilities::MPI::max(has_mass, discretization.communicator(), has_mass);
    for (unsigned int body = 0; body < hinges.n_bodies; ++body)
      if (has_mass[body] == 1)
        hold(body);
    for (const Member &member : structure.members)
      for (std::size_t row = 0; row < member.inertia.m() && size() > 0; ++row)
        add(member.terms(member.inertia, row));
  }

  RigidModes
  FreeMotions::motion_of(const unsigned int body, const std::vector<double> &values) const
  {
    RigidModes motion = {};
    const unsigned int first = structure.bodies[body].only_turns ? 3 : 0;
    for (unsigned int m = first; m < 6; ++m)
      motion[m] =
        values[columns[body] + m - first] / (m < 3 ? 1 : discretization.mesh.diameter());
    return motion;
  }

  std::vector<State>
  FreeMotions::shapes() const
  {
    const Numbering &numbering = discretization.numbering();
    std::vector<State> states;
    for (unsigned int column = 0; states.size() < size(); ++column)
      if (echelon.is_free(column))
        {
          const std::vector<double> values = echelon.null_vector(column);
          const auto value_of = [&](const unsigned int body, const RigidModes &modes) {
            return std::inner_product(
              modes.begin(), modes.end(), motion_of(body, values).begin(), 0.);
          };
          State &state = states.emplace_back(numbering);
          for (unsigned int cell = 0; cell < numbering.n_cells(); ++cell)
            {
              const std::vector<RigidModes> modes = discretization.rigid_modes(cell);
              for (unsigned int i = 0; i < modes.size(); ++i)
                state.values()[numbering.places(cell)[i]] =
                  value_of(discretization.places.hinges
                             .bodies[discretization.mesh.cells()[cell].root],
                           modes[i]);
            }
          for (const auto &[dof, part] : structure.parts)
            if (numbering.keeps(dof))
              state[dof] = value_of(part.body, part.modes);
        }
    return states;
  }

  void
  FreeMotions::hold_anchors(std::vector<Condition> &conditions) const
  {
    const std::vector<State> motions = shapes();
    const Numbering &numbering = discretization.numbering();
    std::vector<std::pair<const Form *, dealii::Vector<double>>> candidates;
    for (const Motion &anchor : discretization.structure.anchors)
      for (const Form &form : anchor.displacement)
        {
          dealii::Vector<double> &values =
            candidates.emplace_back(&form, motions.size()).second;
          for (std::size_t i = 0; i < motions.size(); ++i)
            {
              for (const auto &[dof, coefficient] : form.terms)
                if (numbering.owned_skeleton().is_element(dof))
                  values[i] += coefficient * motions[i][dof];
              values[i] =
                dealii::Utilities::MPI::sum(values[i], numbering.communicator());
            }
        }
    for (std::size_t n = 0; n < motions.size(); ++n)
      {
        const auto [form, values] = *std::max_element(
          candidates.begin(), candidates.end(), [](const auto &a, const auto &b) {
            return a.second.l2_norm() < 0.999 * b.second.l2_norm();
          });
        conditions.push_back({form->terms, 0, {Item::Kind::anchor}});
        for (auto &candidate : candidates)
          candidate.second.add(-(candidate.second * values) / values.norm_sqr(), values);
      }
  }

  std::vector<std::string>
  FreeMotions::motions_of(const unsigned int body) const
  {
    const Body &loose = structure.bodies[body];
    std::vector<std::string> motions;
    for (unsigned int m = 0; m < (loose.only_turns ? 3U : 6U); ++m)
      if (echelon.is_free(columns[body] + m))
        motions.push_back(
          describe_motion(motion_of(body, echelon.null_vector(columns[body] + m)),
                          m < 3 && !loose.only_turns,
                          loose.position,
                          discretization.mesh));
    return motions;
  }

  std::string
  FreeMotions::describe() const
  {
    std::vector<std::string> motions;
    for (unsigned int body = 0; body < structure.bodies.size() && motions.size() < size();
         ++body)
      for (std::string &motion : motions_of(body))
        motions.push_back(std::move(motion));
    return join(motions, ", and ");
  }

  bool
  FreeMotions::is_driven_by(const State &forces) const
  {
    for (const State &motion : shapes())
      {
        // The work is measured against what the forces would do if none opposed another.
        State greatest = motion;
        for (std::size_t i = 0; i < greatest.values().size(); ++i)
          greatest.values()[i] = std::copysign(greatest.values()[i], forces.values()[i]);
        if (std::abs(forces * motion) >
            1e-6 * (forces * greatest) +
              1e-12 * std::sqrt((forces * forces) * (motion * motion)))
          return true;
      }
    return false;
  }

  void
  FreeMotions::refuse(const bool has_no_mass) const
  {
    const Model &model = discretization.model;
    for (unsigned int body = 0; body < structure.bodies.size() && size() > 0; ++body)
      {
        const Body &loose = structure.bodies[body];
        const std::vector<std::string> motions = motions_of(body);
        if (motions.empty())
          continue;
        const bool is_shell = loose.item.kind == Item::Kind::joint;
        if (is_shell && !has_no_mass)
          throw loose_shell(body, motions, discretization);
        throw input_error(is_shell ? model.origin : loose.item.origin(model),
                          fmt::format("this is a mechanism{}: {} is {}. Add a support, a "
                                      "spring or a coupling that holds this.",
                                      has_no_mass ? " without mass" : "",
                                      is_shell ? describe_body(body, discretization)
                                               : loose.item.name(model),
                                      join(motions, ", and ")));
      }
  }

  void
  warn_of_touching_bodies(const Mesh &mesh, const Places &places, Log &log)
  {
    // A seam may end in a node that both of its sides share.
    const auto is_in_seam = [&](const Point &vertex) {
      for (std::size_t i = 0; i < places.nodes.size(); ++i)
        if (places.is_in_row[i] &&
            places.nodes[i]->position.distance(vertex) < 1e-9 * mesh.diameter())
          return true;
      bool is_tied = false;
      for (const Selection &tie : places.ties)
        for (const auto &[cell, face] : tie.edges)
          for (const double s : {0., 1.})
            is_tied =
              is_tied ||
              mesh.position(cell, unit_square::on_face(face, s)).distance(vertex) <
                1e-6 * mesh.diameter();
      return dealii::Utilities::MPI::logical_or(is_tied, mesh.communicator());
    };
    for (const std::optional<Point> &vertex : touching_vertices(mesh))
      if (vertex && !is_in_seam(*vertex))
        return log.warn(
          fmt::format("two bodies touch only in the node at {}. It joins them as a "
                      "hinge, and the stress there does not converge.",
                      to_text(*vertex)));
  }
} // namespace nacre
