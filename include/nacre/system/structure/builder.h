#pragma once

#include <nacre/elements/discrete/spring.h>
#include <nacre/elements/shell/point_motion.h>
#include <nacre/geometry/lips.h>
#include <nacre/system/discretization.h>

// How a Structure is made. The cells that a connection acts on are first sent to all
// ranks, which then all do the same work. Every function here is collective.
namespace nacre
{
  /// What must be known of the connections before the unknowns are numbered.
  struct Reach
  {
    explicit Reach(const Discretization &discretization);

    struct OfTie
    {
      double gap;
      /// The cells of this rank that the tie may find.
      std::vector<unsigned int> targets;
    };

    /// For each cell of this rank, whether a connection may act on its inside.
    std::vector<bool> insides;
    std::vector<OfTie> ties;
  };

  /// Extends the numbering by the unknowns that the structure needs.
  Structure
  build_structure(const Discretization &discretization,
                  const Reach &reach,
                  Numbering &numbering,
                  Log &log);

  /// A cell of any rank, with one of its faces or one of its points.
  struct SharedCell
  {
    static constexpr unsigned int inside = 4;

    Cell part = {};
    unsigned int face = inside;
    UnitPoint unit;
    /// Its rank, and its number there.
    std::pair<unsigned int, unsigned int> owner;
    std::vector<Vector> nodes;
    std::vector<DofIndex> dofs;
    Hanging hanging;
    /// At its centre: the thickness, and the stiffness against bending, against
    /// stretching, and against shear in its plane.
    double thickness = 0;
    double bending = 0;
    double stretching = 0;
    double shearing = 0;

    template <typename Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &part.root &part.corner &part.size &face &unit &owner &nodes &dofs &hanging
        .spans &thickness &bending &stretching &shearing;
    }
  };

  /// What supports and rigid couplings hold of the shell.
  struct HeldParts
  {
    EdgeSet in_rotation;
    EdgeSet in_deflection;
    /// The cells of the surface that cannot deflect.
    std::set<unsigned int> roots;
  };

  /// The tools that the parts of build_structure() share.
  class Builder
  {
  public:
    Builder(const Discretization &discretization, Log &log);

    /// Each of these returns the cells of all ranks, in an order that does not depend on
    /// the ranks.
    std::vector<SharedCell>
    share(const std::vector<unsigned int> &cells);

    std::vector<SharedCell>
    share(const std::vector<CellEdge> &edges);

    std::vector<SharedCell>
    share(const Spot &spot);

    /// The cells or the edges.
    std::vector<SharedCell>
    share(const Selection &selection);

    /// The displacement of one of a cell's nodes, without a rotation.
    Motion
    motion(const SharedCell &cell, unsigned int node) const;

    static Motion
    motion(const SharedCell &cell, const PointMotion &rows);

    Frame
    frame(const SharedCell &cell, const UnitPoint &unit) const;

    /// At `s` along the cell's face.
    Motion
    edge_motion(const SharedCell &cell, double s) const;

    /// ∂x/∂ξ at each node of a face.
    std::vector<Vector>
    edge_tangents(const SharedCell &cell, unsigned int face) const;

    /// Whether the rotation of the face is joined to any cell.
    bool
    passes_moment(const SharedCell &cell, unsigned int face) const;

    unsigned int
    add_body(const Body &body);

    /// Each of these is a new unknown of a body.
    Form
    new_unknown(unsigned int body, const RigidModes &modes);

    Form
    new_rotation(unsigned int body, const Vector &about);

    /// Six new unknowns.
    Motion
    new_motion(unsigned int body, const Vector &position);

    /// The condition that `form` vanishes. `slaves` are the unknowns that should follow
    /// the others.
    static Condition
    condition(Form form,
              const Item &source,
              const Vector &position,
              Direction direction,
              const std::vector<Form> &slaves);

    /// Makes the i-th of the six motions of `slave` equal that of `master`, which has its
    /// position.
    void
    equate(const Motion &slave, const Motion &master, unsigned int i, const Item &source);

    /// Makes the shear strain of a face at its k-th node, times ∂x/∂ξ, equal `value`.
    void
    set_shear(const SharedCell &cell,
              unsigned int face,
              unsigned int k,
              const Form &value,
              const Item &source);

    /// In a nonlinear analysis, gives a motion the turn that its rotation adds up to.
    Motion
    turning(Motion motion);

    /// These four are only for a nonlinear analysis.
    Turns::OfEdge
    edge_turn(const SharedCell &cell, unsigned int face, double s);
    Turn
    surface_turn(const SharedCell &cell, const UnitPoint &unit);
    /// Makes the rotation of a face at its g-th Gauss point follow `master`.
    void
    turn_edge_with(const SharedCell &cell,
                   unsigned int face,
                   unsigned int g,
                   const Turn &master,
                   const Item &source);
    /// Holds the i-th of the six motions of `slave` relative to `master`, with which the
    /// rows of `axes` turn. It is one of those that `is_tied` marks.
    void
    join_in_axes(const Motion &slave,
                 const Motion &master,
                 const Tensor &axes,
                 const std::array<bool, 6> &is_tied,
                 unsigned int i,
                 const Item &source);

    /// Returns the number of the new member.
    unsigned int
    add_member(const Item &source,
               const Vector &centre,
               std::vector<Form> strains,
               std::vector<Form> inertia,
               std::vector<Form> ports);

    /// Moves the newest member to the place of another.
    void
    replace_by_last_member(unsigned int member);

    void
    touch(const SharedCell &cell, unsigned int face, Contact contact);

    bool
    is_own(const SharedCell &cell) const;

    const Discretization &discretization;
    const Model &model;
    const Mesh &mesh;
    const ReferenceElement &reference;
    /// The length that rotations are stored times.
    const double length;
    /// The size of the model with its nodes.
    double extent;
    Log &log;
    Structure structure;
    DofIndex next_dof;
    /// Only in a nonlinear analysis.
    std::optional<Turns> turns;

    /// For each of Structure::beam_pieces that lies on an edge: its number, and the
    /// stretch that it covers.
    std::multimap<std::pair<std::size_t, double>, std::pair<unsigned int, Lip>>
      edge_beams;
    /// For a cell and one of its rotations that turns about a hinge: its new unknown.
    std::map<std::pair<unsigned int, unsigned int>, DofIndex> turning_rotations;
    /// They are found when they are first needed.
    std::optional<HeldParts> held_parts;
    /// The nodes at which rows end on arches with so few edges that the forces of the
    /// nodes bend the wall.
    std::set<unsigned int> coarse_row_ends;
    /// For each vertex of the surface, its cells. They too are found when needed.
    std::multimap<unsigned int, unsigned int> cells_at_vertices;

  private:
    SharedCell
    describe(unsigned int cell) const;

    std::vector<SharedCell>
    share_all(std::vector<SharedCell> own);

    const unsigned int rank;
    const Grid middle = point_grid(reference.lobatto, 0.5, 0.5);
  };

  /// The rigid motion that comes nearest to the motions of some points, in the least
  /// squares.
  class Fit
  {
  public:
    /// A density that stands for nodal weights may be negative in places. A force is
    /// shared by the weights, and a moment by their sizes.
    void
    add_displacement(const Motion &motion, double weight);

    /// The rotation about a unit vector. In a nonlinear analysis, `director` must turn
    /// with it, at right angles to that vector.
    void
    add_rotation(const Vector &about,
                 Form rotation,
                 double weight,
                 MovingVector director = {});

    bool
    is_empty() const
    {
      return points.empty();
    }

    /// The axes about which the points' displacements show no rotation, since they lie in
    /// line.
    std::vector<Vector>
    unseen_axes() const;

    /// New unknowns that follow the fit, at the centre of the points. `is_held` tells
    /// whether anything but loads will act on them. `bending` is the stiffness of the
    /// shell nearby.
    Motion
    follow(Builder &builder, const Item &source, bool is_held, double bending) const;

  private:
    struct Twist
    {
      Vector about;
      Form rotation;
      double weight;
      MovingVector director;
    };

    /// Of the weights, or of their sizes.
    Vector
    centre(bool of_sizes) const;

    SymmetricTensor
    moments() const;

    /// The forms that vanish if `motion` is the fit: three of displacement, then those of
    /// rotation.
    std::vector<Form>
    misfits(const Motion &motion, double length) const;

    /// Replaces those of rotation by forms that hold under rotations of any size.
    void
    turn_misfits(std::vector<Form> &forms,
                 Builder &builder,
                 const Turn &turn,
                 bool is_wide) const;
    /// A fit to a few of the points that lie far apart.
    Fit
    thinned() const;

    std::vector<std::pair<Motion, double>> points;
    std::vector<Twist> twists;
  };

  /// The motion of the shell at a spot. Its rotation is that of a beam on an edge there,
  /// or else the mean rotation of the edges of its line. It is left out unless it is
  /// wanted.
  Motion
  motion_at(Builder &builder, const Spot &spot, const Item &source, bool wants_rotation);

  /// What a rigid coupling holds of an edge, in the terms of a support.
  Support
  as_support(const Coupling &coupling);

  /// Joins the nodes that lie on the shell to it.
  void
  join_nodes_to_shell(Builder &builder);

  /// The strains of springs between a point and the same point as `end` carries it.
  /// Under large rotations, the springs turn with `end`.
  std::vector<Form>
  spring_strains(Builder &builder,
                 const std::vector<SpringAxis> &springs,
                 const Motion &point,
                 const Motion &end,
                 bool is_about_edge = false);

  void
  add_hinges(Builder &builder);

  void
  add_beams(Builder &builder);

  /// `uses` tells for each node how many items other than loads act on it.
  void
  add_couplings(Builder &builder, const std::vector<unsigned int> &uses);

  void
  add_springs(Builder &builder);

  void
  add_masses(Builder &builder);

  void
  add_ties(Builder &builder, const Reach &reach);

  /// Gives each operation that a force acts on a member for its second derivatives.
  void
  find_hosts(Structure &structure);

  Reach::OfTie
  reach_of_tie(const Discretization &discretization, unsigned int index);

  /// The cells of this rank whose insides the motion at a spot may depend on.
  std::vector<unsigned int>
  insides_around(const Spot &spot, const Mesh &mesh);
} // namespace nacre
