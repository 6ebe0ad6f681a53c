#include <nacre/base/text.h>
#include <nacre/input/abaqus/loads.h>
#include <nacre/input/abaqus/orientations.h>
#include <nacre/input/deck/field_loads.h>

namespace nacre::decks::abaqus
{
  namespace
  {
    /// One line of a *DLOAD or a *DSLOAD.
    struct ElementLoad
    {
      void
      refuse() const
      {
        deck.refusals.add(line.source,
                          fmt::format("{}, the load type {:.20} on such elements",
                                      use.keyword->title,
                                      line.field(1)));
      }

      /// The direction that the line gives, at a point.
      Vector3
      direction_at(const Vector3 &point) const
      {
        if (norm(vector_at(line, 3)) == 0)
          throw line.error("the load has no direction. Add its three components.");
        return in_global(unit(vector_at(line, 3)), local_axes(deck, use, point));
      }

      void
      add_body_load(const std::vector<Target> &targets) const
      {
        MassiveParts parts;
        for (const auto &[member, side] : targets)
          if (member < Assembly::first_element)
            parts.cells.push_back(member);
          else if (deck.beams.count(member) > 0)
            parts.beams.push_back(deck.beams.at(member).index);
          else if (deck.masses.count(member) > 0)
            parts.masses.push_back(deck.masses.at(member));
        parts = {distinct(parts.cells), distinct(parts.beams), distinct(parts.masses)};
        const Vector3 g = times(size, unit(vector_at(line, 3)));
        if (type == "CENTRIF" && norm(vector_at(line, 6)) == 0)
          throw line.error("CENTRIF has no axis. Add a point on it, and its direction.");
        add_weight(load_case,
                   deck.description,
                   parts,
                   type == "GRAV"
                     ? std::array{Formula{g[0]}, Formula{g[1]}, Formula{g[2]}}
                     : centrifugal(size, unit(vector_at(line, 6)), vector_at(line, 3)),
                   line.source);
      }

      /// It grows from zero at one height to its size at another, and is zero above the
      /// first.
      void
      add_hydrostatic(const std::vector<Target> &faces) const
      {
        const double depth = line.number(3) - line.number(4);
        if (depth == 0)
          throw line.error("HP needs two different heights: that of no pressure, and "
                           "that of the given one.");
        Formula share =
          Formula::affine(0, along(2, -1 / depth), along(2, line.number(3)));
        share.sign = 1;
        std::map<int, std::vector<unsigned int>> by_side;
        for (const auto &[cell, side] : faces)
          by_side[side].push_back(cell);
        for (const auto &[side, cells] : by_side)
          load_case.field_loads.push_back({LoadKind::pressure,
                                           Place::Kind::region,
                                           cells,
                                           {share.times(side * size)},
                                           line.source});
      }

      void
      add_traction(const std::vector<Target> &faces) const
      {
        for (const auto &[cell, side] : faces)
          {
            const Vector3 given = direction_at(centre_of(mesh, mesh.cells[cell]));
            add_amount(load_case,
                       LoadKind::force_per_area,
                       cell,
                       times(size,
                             type == "TRVEC"
                               ? given
                               : unit(across(given, deck.assembly.normal(cell)))),
                       line.source);
          }
      }

      /// The tangent of an edge from its corner k to the next, at its start, its end and
      /// its middle.
      std::array<Vector3, 3>
      tangents_of(const ShellMesh::Cell &cell, const unsigned int k) const
      {
        const Vector3 &a = mesh.nodes[cell.nodes[k]];
        const Vector3 &b = mesh.nodes[cell.nodes[(k + 1) % cell.n_corners]];
        const Vector3 bulge = cell.order == 1
                                ? Vector3()
                                : minus(mesh.nodes[cell.nodes[cell.n_corners + k]],
                                        times(0.5, plus(a, 1, b)));
        return {unit(plus(minus(b, a), 4, bulge)),
                unit(plus(minus(b, a), -4, bulge)),
                unit(minus(b, a))};
      }

      bool
      has_offset(const std::vector<Target> &edges) const
      {
        std::set<unsigned int> cells;
        for (const auto &[cell, corner] : edges)
          cells.insert(cell);
        for (const DeckSection &section : deck.description.sections)
          if (section.offset != 0)
            for (const unsigned int cell : section.cells)
              if (cells.count(cell) > 0)
                return true;
        return false;
      }

      /// A normal load points into the cell, a transverse one against its normal, and a
      /// shear load or a moment along the edge. A pressure is a normal load per
      /// thickness.
      void
      add_on_edges(const std::vector<Target> &edges) const
      {
        const bool is_pressure = type[0] == 'P';
        if (is_pressure && has_offset(edges))
          deck.refusals.add(line.source,
                            use.keyword->title +
                              ", a pressure on the edge of a wall with an OFFSET");
        std::array<std::vector<Patch>, 3> components;
        for (const auto &[index, corner] : edges)
          {
            const ShellMesh::Cell &cell = mesh.cells[index];
            const auto k =
              static_cast<unsigned int>(corner - (is_pressure ? first_edge_face : 0));
            const double per_length = is_pressure ? size * deck.thicknesses[index] : size;
            if (k >= cell.n_corners)
              throw line.error(fmt::format(
                "the element {} has no such edge. Correct the label.", cell.number));
            const Edge edge = edge_of(cell, k);
            const std::array<Vector3, 3> tangents = tangents_of(cell, k);
            for (std::vector<Patch> &patches : components)
              patches.push_back({{edge[0], edge[1]}, edge, {}});
            for (std::size_t i = 0; i < edge.size(); ++i)
              {
                const Vector3 &t =
                  tangents[i == 2 ? 2 : (edge[i] == cell.nodes[k] ? 0 : 1)];
                const Vector3 n = unit(across(deck.assembly.normal(index), t));
                const Vector3 direction =
                  type == "EDNOR" || is_pressure
                    ? cross(n, t)
                    : (type == "EDTRA"
                         ? times(-1, n)
                         : (type == "EDLD" ? direction_at(mesh.nodes[edge[i]]) : t));
                for (unsigned int d = 0; d < 3; ++d)
                  components[d].back().values.push_back(
                    per_length * std::round(1e12 * direction[d]) / 1e12);
              }
          }
        if (type != "EDMOM")
          for (unsigned int d = 0; d < 3; ++d)
            add_nodal_values(
              load_case,
              mesh,
              {LoadKind::force_per_length, Place::Kind::edges, {}, {}, line.source},
              along(d),
              components[d]);
        // A moment must lie along its edge, so its components cannot be loads of their
        // own.
        for (std::size_t i = 0; i < edges.size() && type == "EDMOM"; ++i)
          load_case.field_loads.push_back({LoadKind::moment,
                                           Place::Kind::edges,
                                           components[0][i].members,
                                           {interpolate(mesh, components[0][i]),
                                            interpolate(mesh, components[1][i]),
                                            interpolate(mesh, components[2][i])},
                                           line.source});
      }

      /// A beam takes a force per length at its centroid, and Abaqus has it on the line
      /// of the nodes. The ends share the moment of the difference.
      void
      move_to_nodes(const DeckBeam &beam, const Vector3 &force) const
      {
        const std::array ends = {beam.nodes.front(), beam.nodes.back()};
        const double half = norm(minus(mesh.nodes[ends[1]], mesh.nodes[ends[0]])) / 2;
        for (const unsigned int end : {0U, 1U})
          if (const Vector3 moment = cross(force, beam.offsets[end]); norm(moment) > 0)
            add_amount(
              load_case, LoadKind::moment, ends[end], times(half, moment), line.source);
      }

      /// Abaqus gives a force per length. CalculiX's pressure on a side of a beam is
      /// refused.
      void
      add_on_beams(const std::vector<Target> &targets) const
      {
        std::map<Vector3, std::vector<unsigned int>> alike;
        for (const auto &[member, side] : targets)
          if (const auto beam = deck.beams.find(member);
              beam == deck.beams.end() || !deck.is_abaqus || type.size() != 2 ||
              type[0] != 'P')
            return refuse();
          else
            alike[times(size,
                        type[1] >= 'X' ? along(type[1] - 'X')
                                       : beam->second.axes.at(type[1] - '1'))]
              .push_back(beam->second.index);
        for (const auto &[force, beams] : alike)
          for (const unsigned int beam : beams)
            move_to_nodes(deck.description.connections.beams[beam], force);
        for (const auto &[force, beams] : alike)
          load_case.field_loads.push_back(
            {LoadKind::force_per_length,
             Place::Kind::beams,
             beams,
             {Formula{force[0]}, Formula{force[1]}, Formula{force[2]}},
             line.source});
      }

      DeckLoads &load_case;
      Translation &deck;
      const ShellMesh &mesh;
      const Use &use;
      const Line &line;
      std::string type;
      double size;
    };
  } // namespace

  void
  add_element_load(DeckLoads &load_case,
                   Translation &deck,
                   const Use &use,
                   const Line &line,
                   const double factor,
                   const std::vector<Target> &targets)
  {
    const ElementLoad load{load_case,
                           deck,
                           deck.assembly.mesh,
                           use,
                           line,
                           load_type(line),
                           factor * line.number(2)};
    const bool is_on_shell =
      std::all_of(targets.begin(), targets.end(), [](const Target &target) {
        return target.first < Assembly::first_element;
      });
    if (load.type == "GRAV" || load.type == "CENTRIF")
      load.add_body_load(targets);
    else if (!is_on_shell ||
             (load.type[0] == 'P' && targets.front().second < first_edge_face))
      load.add_on_beams(targets);
    else if (load.type == "HP")
      load.add_hydrostatic(targets);
    else if (load.type[0] == 'T')
      load.add_traction(targets);
    else
      load.add_on_edges(targets);
  }
} // namespace nacre::decks::abaqus
