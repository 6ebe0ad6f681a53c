#pragma once

#include <nacre/geometry/places/hinge_lines.h>
#include <nacre/geometry/places/nodal_forces.h>
#include <nacre/geometry/places/rows.h>
#include <nacre/geometry/places/spreading.h>
#include <nacre/geometry/places/sprung_cells.h>

namespace nacre
{
  /// The places of a model, in the order of its own lists.
  struct Places
  {
    /// Collective. A place that is unknown, empty or off the surface is an error.
    Places(const Model &model, const Mesh &mesh, Log &log);
    Places(const Places &) = delete;
    Places &
    operator=(const Places &) = delete;
    ~Places() = default;

    /// The place of one of `sections` in the model's list.
    std::size_t
    index_of(const Section &section) const
    {
      return &section - walls.data();
    }

    std::size_t
    section_index(const unsigned int cell) const
    {
      return index_of(*sections[cell]);
    }

    std::vector<Selection> supports;
    /// A nodal load has only those of its nodes at which it stays a point force.
    std::vector<Selection> loads;
    /// The nodal loads of each load case together, by the index of the first of them.
    std::map<std::size_t, NodalForces> nodal_forces;
    std::vector<Spot> probes;
    /// For each probe, those of its cells on this rank that are on the side it asks for.
    std::vector<std::vector<CellPoint>> probe_sides;
    /// For each cell of this rank. A wall that only stretches or only bends has a trace
    /// of the other stiffness here.
    std::vector<const Section *> sections;

    /// For each node that is joined to the shell, the spot where.
    std::vector<std::optional<Spot>> nodes;
    /// For each node that is joined to the shell by a bolt or a post of known size, the
    /// radius of that joint.
    std::vector<std::optional<double>> joint_radii;
    std::vector<RowLine> rows;
    RigidGroups rigid_groups;
    std::vector<SprungCell> sprung_cells;
    /// For each node, whether it lies on one of `rows`, and on one of `sprung_cells`.
    std::vector<bool> is_in_row;
    std::vector<bool> is_sprung;
    /// For each node, whether it is joined to the shell on a beam or a rod along edges.
    std::vector<bool> is_on_beam;
    std::vector<Selection> couplings;
    /// By the index of a coupling that has mesh weights: their density. The rest of the
    /// weights belongs to the coupling's spots in turn.
    std::map<std::size_t, Spread> coupling_weights;
    /// It is empty for a beam between nodes.
    std::vector<Selection> beams;
    std::vector<Selection> springs;
    std::vector<Selection> masses;
    std::vector<Selection> ties;
    std::vector<Selection> tie_targets;
    /// It is empty for a cut through the whole model.
    std::vector<Selection> cuts;
    HingeLines hinges;
    /// With inertia relief, three points of the first body that lie far apart.
    std::vector<Spot> anchors;

  private:
    void
    assign_sections(const Model &model,
                    const Mesh &mesh,
                    const Selector &selector,
                    Log &log);

    /// Finds the rows, and the sizes of the joints of other nodes.
    void
    place_joints(const Model &model, const Mesh &mesh, const Selector &selector);

    void
    spread_weights(const Model &model, const Mesh &mesh, const Selector &selector);

    void
    spread_nodal_loads(const Model &model, const Mesh &mesh, const Selector &selector);

    void
    place_connections(const Model &model,
                      const Mesh &mesh,
                      const Selector &selector,
                      Log &log);

    std::vector<Section> walls;
  };
} // namespace nacre
