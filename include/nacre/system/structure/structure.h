#pragma once

#include <nacre/elements/beam/beam_element.h>
#include <nacre/system/condition.h>
#include <nacre/system/state.h>
#include <nacre/system/structure/form.h>
#include <nacre/system/structure/turns.h>

#include <deque>
#include <map>
#include <set>
#include <unordered_map>

namespace nacre
{
  /// An element that is no cell of the shell: a piece of a beam, a spring or a mass. Its
  /// matrices have a column for each of `dofs`.
  struct Member
  {
    using Values = std::vector<double>;

    Values
    values_in(const State &state) const
    {
      return gather(state.values(), places);
    }

    /// A row of one of its matrices.
    std::vector<Form::Term>
    terms(const dense::Matrix &matrix, std::size_t row) const;

    /// A row of `strains`, with its excess.
    Form
    strain(const std::size_t row) const
    {
      return {terms(strains, row),
              strain_excess.empty() ? Form::Excess() : strain_excess[row]};
    }

    /// The product of one of its matrices with a displacement.
    Values
    product(const dense::Matrix &matrix, const State &displacement) const;

    /// Adds factor · matrixᵀ · values to the forces.
    void
    add_forces(State &forces,
               double factor,
               const dense::Matrix &matrix,
               const Values &values) const;

    /// RᵀR, where R is one of its matrices.
    dense::Matrix
    square(const dense::Matrix &root) const;

    Item source;
    Point centre;
    std::vector<DofIndex> dofs;
    std::vector<unsigned int> places;
    /// S and R, such that SᵀS is the stiffness and RᵀR the mass.
    dense::Matrix strains;
    dense::Matrix inertia;
    /// Its rows are the element's own unknowns, if it is a beam; the displacements of its
    /// points, if it is a mass; or the rotation, if it is a lever.
    dense::Matrix ports;
    /// Such a member is only in the matrix, and exerts no force. See WideRows.
    bool is_stand_in = false;
    /// What large rotations add to each row of `strains` and of `inertia`. A list is
    /// empty if they add nothing.
    std::vector<Form::Excess> strain_excess;
    std::vector<Form::Excess> inertia_excess;
  };

  struct BeamPiece
  {
    unsigned int member;
    BeamElement element;
    /// The cell whose edge it lies on, if that cell belongs to this rank.
    std::optional<unsigned int> cell;
    /// Only in a nonlinear analysis: the rotation of each node and, if the centroid has
    /// an offset, the change of its arm at each of the element's load_points().
    std::vector<QuaternionForm> quaternions = {};
    std::vector<VectorForm> arms = {};
  };

  /// A member's share of an added mass: each point of its ports, with the mass there.
  struct LumpedMasses
  {
    unsigned int member;
    std::vector<std::pair<Vector, double>> points;
  };

  /// The rigid arms of a coupling, whose forces give its node a geometric stiffness.
  struct Lever
  {
    /// The place in Structure::conditions of one that holds the end of an arm along an
    /// axis.
    struct Arm
    {
      std::size_t condition;
      unsigned int axis;
      Vector vector;
    };

    VectorForm rotation;
    std::vector<Arm> arms;
    /// Only for buckling, where that stiffness needs a place in the matrix.
    std::optional<unsigned int> member = {};
  };

  /// The springs in the joint of a post or a bolt. They stand for the wall around it, so
  /// they grow with the thickness of that wall.
  struct Disc
  {
    /// A cell of this rank at the joint, with the relative growth of the springs per
    /// change of its thickness.
    struct Wall
    {
      unsigned int cell;
      double bending_growth;
      double stretching_growth;
    };

    unsigned int member;
    /// For each strain of the member, whether the wall bends or stretches under it.
    std::vector<bool> bends;
    std::vector<Wall> walls;
  };

  /// The end of a beam on an edge that a support or a coupling holds. The beam cannot
  /// turn about `axis` there, if the edge does not.
  struct BeamEnd
  {
    Item holder;
    Vector axis;
    Condition condition;
  };

  /// Something that can only move rigidly, or else strains.
  struct Body
  {
    /// That of a part of the shell is a joint.
    Item item;
    Point position;
    /// A beam on edges has the shell's displacements, and only rotations of its own.
    bool only_turns = false;
  };

  /// The body that an unknown belongs to, and its values as that body moves rigidly.
  struct RigidPart
  {
    unsigned int body;
    RigidModes modes;
  };

  /// What acts on a face or on the inside of a cell, beside supports and loads.
  enum class Contact : unsigned char
  {
    none,
    /// A beam.
    beam,
    /// Something that takes forces but yields at a small scale, such as a spring.
    soft,
    /// A rigid coupling or a tie.
    firm
  };

  /// A model's nodes, beams, springs, masses, couplings, ties and hinges, made discrete:
  /// as further unknowns, conditions and members.
  ///
  /// Their number grows as that of edges does, so each rank holds all of them, and keeps
  /// the values of all unknowns of the members. Only the last rank puts them into the
  /// matrix. A rotation is stored times the diameter of the mesh, so that all unknowns
  /// are lengths.
  struct Structure
  {
    /// The values of these terms in the rigid motions of the whole model.
    RigidModes
    action_of(const std::vector<Form::Term> &terms) const;

    /// The position and the displacement of each node, and of some points of each beam.
    std::vector<std::pair<Vector, Vector>>
    displacements(const State &state) const;

    /// False for the rotation of an edge about which all of its cells turn freely.
    bool
    has_stiffness(const DofIndex dof) const
    {
      return loose_rotations.count(dof) == 0;
    }

    /// The members that this rank adds to a matrix, or to its share of a sum.
    std::size_t
    n_own_members() const
    {
      return is_on_last_rank ? members.size() : 0;
    }

    /// For each of the model's nodes. Its six unknowns follow one another.
    std::vector<Motion> nodes;
    /// Only in a nonlinear analysis: the rotation of each node.
    std::vector<QuaternionForm> node_quaternions;
    /// The first of the three displacement unknowns of each point that is not on the
    /// shell.
    std::vector<DofIndex> points;
    Operations operations;
    std::vector<Condition> conditions;
    std::vector<Member> members;
    std::deque<BeamSection> beam_sections;
    /// Those of each beam follow one another, from its start to its end.
    std::vector<BeamPiece> beam_pieces;
    std::vector<BeamEnd> beam_ends;
    std::vector<LumpedMasses> masses;
    std::vector<Lever> levers;
    std::vector<Disc> discs;
    /// For each of Places::anchors.
    std::vector<Motion> anchors;

    /// The bodies of the shell come first.
    std::vector<Body> bodies;
    /// Pairs of bodies that move as one.
    std::vector<std::array<unsigned int, 2>> rigid_joints;
    /// For each unknown of a condition or a member.
    std::unordered_map<DofIndex, RigidPart> parts;
    std::set<DofIndex> loose_rotations;

    /// The rest is about this rank's cells. This has a cell and a spring for each spring
    /// to the ground that acts on a region.
    std::multimap<unsigned int, unsigned int> foundations;
    /// Per area, for each cell; or empty.
    std::vector<double> area_masses;
    /// The four faces of a cell, then its inside. An edge between cells may show in only
    /// one.
    std::map<unsigned int, std::array<Contact, 5>> contacts;
    /// For a cell and one of its rotations that turns about a hinge: the edge's own.
    std::map<std::pair<unsigned int, unsigned int>, DofIndex> edge_rotations;
    bool is_on_last_rank = true;
  };
} // namespace nacre
