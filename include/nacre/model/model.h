#pragma once

#include <nacre/model/field.h>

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
    calculix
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

  /// A part of the surface, some of its edges, or a point.
  struct Place
  {
    enum class Kind
    {
      region,
      edges,
      points
    };

    Kind kind = Kind::region;
    /// Names that the geometry gives. A region without names is the whole surface.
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
    /// The transverse shear moduli. Each is g12 unless it is given.
    std::optional<double> g13 = {};
    std::optional<double> g23 = {};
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
  };

  /// Global axes; then an edge's tangent t = n × q, its outward conormal q, and the
  /// normal n.
  enum class Direction
  {
    x,
    y,
    z,
    t,
    q,
    n
  };

  /// The value that a support prescribes along a direction: either that value itself, or
  /// a vector that is projected on the direction.
  using Prescribed = std::variant<Field, VectorField>;

  struct Support
  {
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
    /// values in that case. The support itself holds in all cases.
    std::vector<double> case_factors = {};
  };

  struct Load
  {
    std::string name;
    Place place;
    std::string load_case = "default";
    /// Per area on a region, per length on edges, as it stands at a point.
    std::optional<VectorField> force;
    /// Along n, in the units of `force`. A pressure is its negative.
    std::optional<Field> normal_force;
    /// An acceleration; on regions only.
    std::optional<VectorField> gravity;
    /// Per length, on edges only: m_t, or a vector along the edge.
    std::optional<std::variant<Field, VectorField>> moment;
    /// On regions only: the mean over the thickness, and the top less the bottom.
    std::optional<Field> temperature;
    std::optional<Field> temperature_difference;
    Origin origin;
    /// At nodes of a mesh only: whether `force` is each node's share of a load that is
    /// spread over the edges or cells around it.
    bool is_nodal = false;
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
  };

  /// Whether the file is STEP, IGES or BREP, by its extension.
  bool
  is_cad(const FileGeometry &geometry);

  /// The load cases in the order of their first loads; "default" if there is no load.
  std::vector<std::string>
  load_cases(const Model &model);

  /// The load cases, then the combinations; none if the analysis has no statics.
  std::vector<std::string>
  result_cases(const Model &model);

  /// The factor with which a load acts in one of result_cases().
  double
  factor_in(const Model &model, const Load &load, const std::string &result_case);
} // namespace nacre
