#pragma once

#include <nacre/model/field.h>

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

// Plain values that describe a problem. doc/parameters.md explains each of them.
namespace nacre
{
  /// A surface x(r, s) over a rectangle.
  struct MapGeometry
  {
    /// Called with (r, s, 0).
    VectorField map;
    std::array<std::array<double, 2>, 2> range = {{{0, 1}, {0, 1}}};
    std::array<unsigned int, 2> cells = {8, 8};
    std::array<bool, 2> periodic = {false, false};
  };

  struct ShapeGeometry
  {
    enum class Kind
    {
      hemisphere,
      sphere,
      disk
    };

    Kind kind = Kind::sphere;
    double radius = 1;
  };

  /// The program whose rules a deck is read by.
  enum class Dialect
  {
    automatic,
    abaqus,
    calculix,
    nastran
  };

  struct ShellMesh;

  /// A mesh or a CAD surface.
  struct FileGeometry
  {
    std::string path;
    /// The greatest length of a cell, for CAD. By default, a twentieth of the diameter.
    std::optional<double> mesh_size;
    /// In degrees. Cells that meet at less than this belong to one smooth surface.
    double fold_angle = 20;
    Dialect dialect = Dialect::automatic;
    /// The mesh of the file, once nacre has read it. A program leaves this empty.
    std::shared_ptr<const ShellMesh> mesh = {};
  };

  struct Geometry
  {
    std::variant<MapGeometry, ShapeGeometry, FileGeometry> surface;
    unsigned int refinements = 0;
    Origin origin;
  };

  enum class Membrane
  {
    tied,
    full
  };

  /// Whether the shell has transverse shear strains.
  enum class Shear
  {
    off,
    on,
    /// On if they would hold over 2% of the energy of a case or a mode.
    automatic
  };

  /// A part of the surface, some of its edges, or a point; or else nodes or beams.
  struct Place
  {
    enum class Kind
    {
      region,
      edges,
      points,
      nodes,
      beams
    };

    Kind kind = Kind::region;
    /// Names that the geometry gives, or those of the model's nodes or beams. A region
    /// without names is the whole surface.
    std::vector<std::string> names;
    std::optional<Vector3> point;
    /// Narrows the place to where this is not zero.
    std::optional<Field> where;
    Origin origin;
  };

  /// Orthotropic in plane stress. The axis 1 is the fibres'.
  struct Material
  {
    static Material
    isotropic(const std::string &name,
              const double youngs_modulus,
              const double poissons_ratio)
    {
      return {name,
              youngs_modulus,
              youngs_modulus,
              youngs_modulus / (2 + 2 * poissons_ratio),
              poissons_ratio,
              true};
    }

    std::string name;
    double e1 = 0;
    double e2 = 0;
    double g12 = 0;
    double nu12 = 0;
    bool is_isotropic = false;
    std::optional<double> density = {};
    /// Along the axes 1 and 2.
    std::optional<std::array<double, 2>> thermal_expansion = {};
    /// The transverse shear moduli. An orthotropic material needs them for a shell with
    /// shear.
    /// Otherwise each is g12 unless it is given.
    std::optional<double> g13 = {};
    std::optional<double> g23 = {};
    /// Xt, Xc, Yt, Yc and S, all positive.
    std::optional<std::array<double, 5>> strengths = {};
    /// With this, an isotropic material yields in a nonlinear analysis, after von Mises.
    std::optional<double> yield_stress = {};
    /// Pairs of a plastic strain and the stress there. The curve starts at the yield
    /// stress, is linear between the pairs, and stays level beyond the last.
    std::vector<std::array<double, 2>> hardening = {};
  };

  struct Ply
  {
    Material material;
    Field thickness;
    /// In radians, from the fibre direction, about the normal.
    double angle = 0;
  };

  struct Section
  {
    std::string name;
    Place place;
    /// From the bottom up.
    std::vector<Ply> plies;
    /// Isotropic plies need none.
    std::optional<VectorField> fibre_direction = {};
    /// The transverse shear stiffness S_11, S_22 and S_12, in the axes of the fibre
    /// direction. It follows from the plies unless it is given.
    std::optional<std::array<double, 3>> shear_stiffness = {};
    /// The height of the middle of the stack above the surface, along the normal.
    double offset = 0;
    /// A, B and D in the axes of the fibre direction, each as 11, 12, 16, 22, 26, 66.
    /// They replace the stiffness of the plies, of which there may then be one or none.
    std::optional<std::array<double, 18>> stiffness = {};
    /// The heights above the middle of the wall at which the stresses of the bottom and
    /// of the top are taken. By default they are the faces of the wall.
    std::optional<std::array<double, 2>> stress_heights = {};
  };

  /// Global axes; then an edge's tangent t = n × q, its outward conormal q, and the
  /// normal n; then the rotations of a node about the global axes.
  enum class Direction
  {
    x,
    y,
    z,
    t,
    q,
    n,
    rx,
    ry,
    rz
  };

  /// A coordinate system. The three axes of a cylindrical system are radial,
  /// circumferential and axial. Those of a spherical system point outward, south and
  /// east.
  struct Axes
  {
    enum class Kind
    {
      rectangular,
      cylindrical,
      spherical
    };

    Kind kind = Kind::rectangular;
    Vector3 origin = {};
    /// The third axis of a rectangular system, and the polar axis of the others.
    Vector3 z = {0, 0, 1};
    /// Its part across `z` is the first axis, where the angle about `z` is zero.
    Vector3 x = {1, 0, 0};
  };

  /// The value that a support prescribes along a direction: either that value itself, or
  /// a vector that is projected on the direction.
  using Prescribed = std::variant<Field, VectorField>;

  /// A factor as a function of the load factor of a nonlinear case. It is linear between
  /// these pairs of a load factor and a factor, and constant beyond the last pair. If
  /// there are no pairs, it is the load factor itself.
  using Amplitude = std::vector<std::array<double, 2>>;

  struct Support
  {
    enum class Scope
    {
      all,
      /// The load cases, and the buckling under them.
      statics,
      vibration,
      /// Only the eigenproblems that list the support.
      listed
    };

    std::string name;
    Place place;
    std::vector<Direction> directions;
    bool fixes_rotation = false;
    /// q is the normal of a plane of symmetry.
    bool is_symmetry = false;
    Prescribed displacement;
    /// About t, in radians.
    Prescribed rotation;
    Origin origin;
    /// If there are any, one for each of load_cases(): the factor on the prescribed
    /// values in that case.
    std::vector<double> case_factors = {};
    /// The load cases in which the support holds. If there are none, it holds in all.
    std::vector<std::string> cases = {};
    /// With shear: whether the normals may tilt along an edge whose deflection is held.
    bool is_soft = false;
    /// The axes that x, y, z, rx, ry and rz refer to. Prescribed vectors stay global.
    Axes axes = {};
    Scope scope = Scope::all;
    /// How the prescribed values come in.
    Amplitude amplitude = {};
    /// In a Step: whether the prescribed values count from where the step starts.
    bool is_relative = false;
  };

  struct Load
  {
    std::string name;
    Place place;
    std::string load_case = "default";
    /// Per area on a region, per length on edges and beams, as it stands elsewhere.
    std::optional<VectorField> force;
    /// Along n, in the units of `force`. A pressure is its negative.
    std::optional<Field> normal_force;
    /// An acceleration. On the whole surface, it acts on all beams and masses too.
    std::optional<VectorField> gravity;
    /// On edges, per length: m_t, or a vector along the edge. At nodes: a vector.
    std::optional<std::variant<Field, VectorField>> moment;
    /// On regions and beams: the mean over the thickness, and the top less the bottom.
    std::optional<Field> temperature;
    std::optional<Field> temperature_difference;
    Origin origin;
    /// At nodes of a mesh only: whether `force` is each node's share of a load that is
    /// spread over the edges or cells around it.
    bool is_nodal = false;
    /// It is spread evenly over the place.
    std::optional<Vector3> total_force = {};
    /// On regions only: per area of the shell's shadow along the force.
    std::optional<VectorField> projected_force = {};
    /// An angular velocity about `spin_centre`. It acts where gravity would.
    std::optional<Vector3> spin = {};
    Vector3 spin_centre = {};
    /// How the load comes in.
    Amplitude amplitude = {};
  };

  /// A point with three displacements and three rotations.
  struct Node
  {
    std::string name;
    Vector3 point = {};
    /// Whether it is joined to the shell at its point. By default it is if it lies there,
    /// unless a coupling or a spring connects it to the shell.
    std::optional<bool> is_on_shell = {};
    Origin origin = {};
    /// Whether it is joined to the shell in its displacements only.
    bool is_pinned = false;
    /// The label of the node of a deck that it stands for. It is then joined to the cells
    /// of that node, and to no others that pass through its point.
    std::string mesh_node = {};
    /// The radius of the bolt or the post that joins it to the shell. By default, that
    /// of the thickest beam that runs to the node.
    std::optional<double> joint_radius = {};
    /// Nodes that stand for mesh nodes and share a name in this list form a row. They are
    /// joined all along the edges between them.
    std::vector<std::string> rows = {};
    /// Whether it is joined to the shell in all but its rotation about the normal.
    bool swivels = false;
    /// The label of a node of a deck. It is then joined to the nearest point of the cells
    /// of that node.
    std::string beside_node = {};
  };

  /// Ties a place to a node.
  struct Coupling
  {
    enum class Type
    {
      /// The place follows the node as a rigid body.
      rigid,
      /// The node follows the mean motion of the place, and spreads its load over it.
      distributing
    };

    std::string name;
    std::string node;
    Place place;
    Type type = Type::rigid;
    /// Any of x, y, z, rx, ry and rz. If there are none, all count.
    std::vector<Direction> directions = {};
    Origin origin = {};
    /// For a distributing coupling to nodes: the share of each. By default all are equal.
    std::vector<double> weights = {};
    /// For a distributing coupling to the shell, in place of `place`: the labels of a
    /// deck's nodes, each with its share. The shares are spread as nodal forces are.
    std::vector<std::pair<std::string, double>> mesh_weights = {};
    /// For a distributing coupling to the shell: a rotation of the shell counts as the
    /// displacement at the end of this arm would.
    double rotation_arm = 0;
  };

  /// Holds a sum of motions of nodes at zero.
  struct Equation
  {
    struct Term
    {
      double factor = 1;
      std::string node;
      Direction direction = Direction::x;
    };

    std::string name;
    std::vector<Term> terms;
    Origin origin = {};
    /// With this, the sum is not held, but resisted by a spring.
    std::optional<double> stiffness = {};
  };

  /// The cross section of a beam. doc/connections.md lists the dimensions of each shape.
  struct Profile
  {
    enum class Shape
    {
      rectangle,
      circle,
      pipe,
      box,
      i,
      t,
      l,
      channel,
      general,
      rod
    };

    Shape shape = Shape::rectangle;
    std::vector<double> dimensions;
  };

  struct Beam
  {
    std::string name;
    /// Edges of the shell, or the nodes that the beam runs through in turn.
    Place place;
    Material material;
    Profile profile;
    /// The direction of the profile's height. On edges it is the normal by default.
    std::optional<VectorField> up = {};
    /// The place of the centroid, across and up.
    std::array<double, 2> offset = {};
    /// The motions that are not joined at the start and at the end. Here x is along the
    /// beam, y across and z up.
    std::array<std::vector<Direction>, 2> releases = {};
    Origin origin = {};
    /// On edges: a direction that points from the beam's start toward its end.
    std::optional<Vector3> along = {};
    /// The points of the profile at which stresses are taken, across and up from the
    /// centroid. By default they are the corners of its shape.
    std::vector<std::array<double, 2>> stress_points = {};
    /// Without shear, it is Euler and Bernoulli's beam.
    bool shears = true;
  };

  /// Its stiffnesses are per area on a region, per length on edges, and whole elsewhere.
  struct Spring
  {
    std::string name;
    Place place;
    Vector3 stiffness = {};
    double normal_stiffness = 0;
    /// About x, y and z. A single value acts about t on edges, and else about all axes.
    std::variant<double, Vector3> rotation_stiffness = 0.;
    /// The node at the other end. If this is empty, that end is the ground.
    std::string to = {};
    Origin origin = {};
  };

  /// Its values are per area on a region, per length on edges, and whole elsewhere.
  struct Mass
  {
    std::string name;
    Place place;
    double mass = 0;
    /// The tensor of inertia about the mass's own point: xx, yy, zz, xy, xz, yz.
    std::array<double, 6> inertia = {};
    Origin origin = {};
  };

  /// Makes edges, a region or points follow the nearest points of other regions.
  struct Tie
  {
    std::string name;
    Place place;
    Place to;
    /// The greatest distance to bridge. By default, that at which the walls touch.
    std::optional<double> gap = {};
    Origin origin = {};
  };

  /// Lets the cells of a region turn freely about some of their edges.
  struct Hinge
  {
    std::string name;
    Place edges;
    Place region;
    Origin origin = {};
  };

  /// A plane on which the section forces are summed.
  struct Cut
  {
    std::string name;
    Vector3 point = {};
    Vector3 normal = {};
    /// Narrows the cut to the shell in this region.
    std::optional<Place> region = {};
    Origin origin = {};
  };

  struct Probe
  {
    std::string name;
    Vector3 point = {};
    Origin origin;
    /// The side that it reports, where it lies on a fold or on a change of section.
    std::optional<Place> side = {};
  };

  /// A sum of load cases.
  struct Combination
  {
    std::string name;
    /// One for each of load_cases().
    std::vector<double> factors;
  };

  struct Check
  {
    std::string name;
    /// A path into results.json.
    std::string quantity;
    double expected = 0;
    double tolerance = 0;
    Origin origin;
  };

  struct SolverSettings
  {
    enum class Method
    {
      amg,
      direct,
      /// Whichever suits the model and the machine. The results name the choice.
      automatic
    };

    Method method = Method::automatic;
    /// Relative, in the energy norm.
    double tolerance = 1e-10;
    unsigned int maximum_iterations = 500;
  };

  struct Analysis
  {
    bool statics = true;
    bool vibration = false;
    /// It needs the statics.
    bool buckling = false;
    unsigned int modes = 10;
    std::string buckling_case;
    /// Of the number of modes.
    Origin origin;
    /// Whether a free body is solved in balance with the inertia of its acceleration.
    bool inertia_relief = false;
    /// Whether a motion of a node that nothing resists is held, as Nastran's AUTOSPC
    /// does.
    bool holds_loose_nodes = false;
    /// Only modes between these bounds count. Those of the factors may be negative.
    std::array<double, 2> frequency_range = {0, std::numeric_limits<double>::infinity()};
    std::array<double, 2> factor_range = {0, std::numeric_limits<double>::infinity()};
    /// Whether a rigid motion that the supports leave free is held if no load drives it.
    bool holds_free_motions = false;
    /// Whether the load cases are followed through large deflections. It needs the
    /// statics.
    bool nonlinear = false;
    /// One of result_cases(), or empty. It stays while the other nonlinear cases act, and
    /// the shell vibrates and buckles about its state.
    std::string preload_case = {};
    /// Without these, nothing but the materials is nonlinear.
    bool large_deflections = true;
    /// Whether the results have their derivatives by the thickness of each section.
    bool derivatives = false;
  };

  enum class ModeKind
  {
    vibration,
    buckling
  };

  /// A vibration or a buckling with settings of its own. It is solved if the Analysis
  /// asks for its kind, and takes the place of the one that the Analysis describes.
  struct Eigenproblem
  {
    std::string name;
    ModeKind kind = ModeKind::vibration;
    unsigned int modes = 10;
    /// Only frequencies or buckling factors between these bounds count.
    std::array<double, 2> range = {0, std::numeric_limits<double>::infinity()};
    /// Each is one of result_cases(), or empty.
    std::string buckling_case = {};
    std::string preload_case = {};
    /// The names of all supports that hold the modes. By default, a buckling has the
    /// supports of its case, and a vibration those that hold in all cases or in its
    /// preload.
    std::optional<std::vector<std::string>> supports = {};
    /// Of the number of modes.
    Origin origin = {};
  };

  /// How a nonlinear case is followed, and how far.
  struct PathSettings
  {
    enum class Control
    {
      /// The load factor rises in steps. Arc length takes over where it cannot rise.
      load,
      arc_length
    };

    Control control = Control::load;
    double load_factor = 1;
    /// The path has a step at each of these load factors.
    std::vector<double> report_at = {};
    std::optional<double> maximum_displacement = {};
    std::optional<unsigned int> maximum_steps = {};
  };

  /// A load case of a nonlinear analysis that has settings of its own.
  struct Step
  {
    /// That of the load case.
    std::string name;
    /// An earlier case at whose end it starts, and whose loads it replaces. If this is
    /// empty, it starts without any load.
    std::string after = {};
    /// Whether it is only the linear response to its loads, about the state at its start.
    bool is_linear = false;
    PathSettings path = {};
  };

  /// A deviation from the shape that the geometry gives. It is free of stress.
  struct Imperfection
  {
    std::string name;
    /// A buckling mode of the perfect shell, counted from 1, or a shift along the normal.
    std::variant<unsigned int, Field> shape;
    /// The factor on that shape. The greatest displacement of a mode is 1.
    double amplitude = 1;
    Origin origin = {};
  };

  struct Adaptivity
  {
    /// Relative, in the energy norm.
    double tolerance = 1e-3;
    double maximum_unknowns = 2e6;
  };

  struct Study
  {
    /// Both ascending.
    std::vector<unsigned int> degrees;
    std::vector<unsigned int> refinements;
    std::string load_case;
    std::optional<double> reference_energy;
    /// The components of the exact solution; none if it is unknown.
    std::vector<Field> displacement;
    std::vector<Field> moment;
    std::vector<Field> membrane_force;
    std::vector<Field> shear_force;
  };

  struct Model
  {
    /// As `degree`, this lets nacre choose. The results name the choice.
    static constexpr unsigned int automatic_degree = 0;

    Geometry geometry;
    unsigned int degree = 4;
    Membrane membrane = Membrane::tied;
    std::vector<Section> sections;
    std::vector<Support> supports;
    std::vector<Load> loads;
    std::vector<Combination> combinations;
    std::vector<Probe> probes;
    std::vector<Check> checks;
    Analysis analysis;
    SolverSettings solver;
    std::optional<Study> study;
    std::optional<Adaptivity> adaptivity;
    Origin origin;
    std::vector<Node> nodes = {};
    std::vector<Coupling> couplings = {};
    std::vector<Equation> equations = {};
    std::vector<Beam> beams = {};
    std::vector<Spring> springs = {};
    std::vector<Mass> masses = {};
    std::vector<Tie> ties = {};
    std::vector<Hinge> hinges = {};
    std::vector<Cut> cuts = {};
    Shear shear = Shear::off;
    PathSettings nonlinear = {};
    std::vector<Step> steps = {};
    std::vector<Imperfection> imperfections = {};
    std::vector<Eigenproblem> eigenproblems = {};
  };

  /// Whether the file is STEP, IGES or BREP, by its extension.
  bool
  is_cad(const FileGeometry &geometry);

  /// The load cases: the steps, then the others in the order of their first loads, and
  /// then those that only a support's prescribed values make; "default" if there is none.
  std::vector<std::string>
  load_cases(const Model &model);

  /// The load cases, then the combinations; none if the analysis has no statics.
  std::vector<std::string>
  result_cases(const Model &model);

  /// The factor with which a load acts in one of result_cases().
  double
  factor_in(const Model &model, const Load &load, const std::string &result_case);
} // namespace nacre
