#include <nacre/base/text.h>
#include <nacre/model/validate.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace nacre
{
  namespace
  {
    /// Checks the values of one subsection or item. A `key` is the name of a parameter,
    /// and is empty for a fault of the whole. Each comparison also fails for NaN.
    struct Rules
    {
      Origin
      origin(const std::string &key) const
      {
        const ParameterPath path = {subsection, item, key};
        return origin_of ? origin_of(path) : path.text();
      }

      /// Whether harmless values that are unlikely to be meant are refused too.
      bool
      refuses_slips() const
      {
        return static_cast<bool>(origin_of);
      }

      /// For a value that can be computed with if it is zero.
      void
      positive_or_meant_zero(const std::optional<double> value,
                             const std::string &key) const
      {
        if (value != 0. || refuses_slips())
          positive(value, key);
      }

      void
      require(const bool holds, const std::string &key, const std::string &message) const
      {
        if (!holds)
          throw input_error(origin(key), message);
      }

      void
      finite(const double value, const std::string &key) const
      {
        if (!std::isfinite(value))
          throw input_error(origin(key),
                            fmt::format("it is {:g}, but must be finite.", value));
      }

      /// A field that varies can only be checked where it is evaluated.
      void
      finite(const Field &field, const std::string &key) const
      {
        if (field.is_constant())
          finite(field(Vector3()), key);
      }

      template <typename Value, std::size_t size>
      void
      finite(const std::array<Value, size> &values, const std::string &key) const
      {
        for (const Value &value : values)
          finite(value, key);
      }

      void
      finite(const Prescribed &value, const std::string &key) const
      {
        std::visit([this, &key](const auto &given) { this->finite(given, key); }, value);
      }

      template <typename Value>
      void
      finite(const std::optional<Value> &value, const std::string &key) const
      {
        if (value)
          finite(*value, key);
      }

      void
      positive(const std::optional<double> value, const std::string &key) const
      {
        finite(value, key);
        if (value && *value <= 0)
          throw input_error(origin(key),
                            fmt::format("it is {:g}, but must be positive.", *value));
      }

      void
      relative_error(const double value, const std::string &key) const
      {
        positive(value, key);
        require(value < 1, key, "it is a relative error, and must be less than 1.");
      }

      void
      within(const unsigned int value,
             const WholeRange &range,
             const std::string &key) const
      {
        range.checked(value, origin(key));
      }

      /// `chosen` must be one of `cases`. `advice` tells what to do if none was chosen.
      void
      names_a_case(const std::string &chosen,
                   const std::vector<std::string> &cases,
                   const std::string &key,
                   const std::string &advice) const
      {
        require(
          !chosen.empty() || cases.size() == 1,
          "",
          fmt::format("there are several load cases. {}: {}.", advice, join(cases)));
        require(std::count(cases.begin(), cases.end(), chosen) > 0,
                key,
                unknown_name("load case", chosen, cases));
      }

      const OriginOf &origin_of;
      std::string subsection;
      std::string item = {};
    };

    void
    validate_geometry(const Geometry &geometry, const Rules &rules)
    {
      if (const auto *map = std::get_if<MapGeometry>(&geometry.surface))
        for (const unsigned int d : {0U, 1U})
          {
            const std::string key = d == 0 ? "Range r" : "Range s";
            rules.within(map->cells[d], ranges::cells, "Cells");
            rules.finite(map->range[d], key);
            rules.require(map->range[d][0] < map->range[d][1],
                          key,
                          "the first value must be less than the second.");
            rules.require(!map->periodic[d] || map->cells[d] >= 3,
                          "Cells",
                          "a periodic direction needs at least 3 cells.");
          }
      if (const auto *shape = std::get_if<ShapeGeometry>(&geometry.surface))
        rules.positive(shape->radius, "Radius");
      if (const auto *file = std::get_if<FileGeometry>(&geometry.surface))
        {
          rules.require(file->fold_angle >= 0 && file->fold_angle <= 60,
                        "Fold angle",
                        fmt::format("it is {:g}, but must be from 0 to 60 degrees.",
                                    file->fold_angle));
          rules.positive(file->mesh_size, "Mesh size");
        }
      rules.within(geometry.refinements, ranges::refinements, "Refinements");
    }

    void
    validate_section(const Section &section, const Rules &rules)
    {
      rules.require(!section.plies.empty(), "", "each section needs a ply.");
      bool needs_direction = false;
      for (const Ply &ply : section.plies)
        {
          validate(ply.material, rules.origin_of);
          rules.finite(ply.thickness, section.plies.size() == 1 ? "Thickness" : "Plies");
          rules.finite(ply.angle, "Plies");
          needs_direction = needs_direction || !ply.material.is_isotropic;
        }
      if (section.shear_stiffness)
        {
          const auto [s11, s22, s12] = *section.shear_stiffness;
          rules.require(s11 > 0 && s11 * s22 > s12 * s12,
                        "Shear stiffness",
                        "it is not positive definite: S11 and S22 must be positive, "
                        "and their product above the square of S12.");
          needs_direction = needs_direction || s11 != s22 || s12 != 0;
        }
      rules.require(section.fibre_direction || !needs_direction,
                    "",
                    "'Fibre direction' is missing. Add it, since the material or the "
                    "shear stiffness depends on the direction.");
      rules.finite(section.fibre_direction, "Fibre direction");
    }

    bool
    is_zero(const Prescribed &value)
    {
      const auto vanishes = [](const Field &field) {
        return field.is_constant() && field(Vector3()) == 0;
      };
      const auto *vector = std::get_if<VectorField>(&value);
      return vector == nullptr ? vanishes(std::get<Field>(value))
                               : std::all_of(vector->begin(), vector->end(), vanishes);
    }

    void
    validate_support(const Support &support,
                     const std::size_t n_cases,
                     const Rules &rules)
    {
      const std::vector<Direction> &held = support.directions;
      rules.require(!held.empty() || support.fixes_rotation,
                    "Fix",
                    "the support holds nothing. Name a direction or the rotation.");
      const bool needs_edge =
        support.is_symmetry ||
        std::any_of(held.begin(), held.end(), [](const Direction direction) {
          return direction == Direction::t || direction == Direction::q;
        });
      rules.require(
        !needs_edge || support.place.kind == Place::Kind::edges,
        "Fix",
        "t, q and symmetry have a meaning only on Edges. Fix x, y, z or n here.");
      rules.require(!support.fixes_rotation || support.place.kind != Place::Kind::points,
                    "Fix",
                    "a point cannot hold the rotation of a shell. Use 'pinned' "
                    "here, or fix the rotation along Edges.");
      rules.finite(support.place.point, "Point");

      const std::string idle =
        "it has no effect, since 'Fix' leaves it free. Add to 'Fix' "
        "what it should prescribe.";
      rules.require(!held.empty() || is_zero(support.displacement), "Displacement", idle);
      rules.require(
        support.fixes_rotation || is_zero(support.rotation), "Rotation", idle);
      rules.finite(support.displacement, "Displacement");
      rules.finite(support.rotation, "Rotation");
      rules.require(support.case_factors.empty() ||
                      support.case_factors.size() == n_cases,
                    "Case factors",
                    "a support needs a factor for each load case, or none.");
      for (const double factor : support.case_factors)
        rules.finite(factor, "Case factors");
    }

    void
    validate_load(const Load &load, const Rules &rules)
    {
      const Place::Kind kind = load.place.kind;
      const bool on_region = kind == Place::Kind::region;
      rules.require(load.load_case.find('/') == std::string::npos,
                    "Case",
                    "the name of a case cannot hold a slash.");
      rules.finite(load.place.point, "Point");

      bool is_empty = true;
      const auto check =
        [&](const auto &value, const bool suits_place, const std::string &key) {
          if (value && !suits_place)
            throw input_error(
              rules.origin(key),
              fmt::format("it has no effect on {}. Change the load or its place.",
                          place_with_its_loads(kind)));
          rules.finite(value, key);
          is_empty = is_empty && !value;
        };
      check(load.force,
            true,
            on_region ? "Force per area"
                      : (kind == Place::Kind::edges ? "Force per length" : "Force"));
      check(load.normal_force, true, on_region ? "Pressure" : "Normal force");
      check(load.gravity, on_region, "Gravity");
      check(load.moment, kind == Place::Kind::edges, "Moment per length");
      check(load.temperature, on_region, "Temperature");
      check(load.temperature_difference, on_region, "Temperature difference");
      if (is_empty && rules.refuses_slips())
        throw input_error(
          rules.origin(""),
          fmt::format("this load is empty. It acts on {}.", place_with_its_loads(kind)));
      rules.require(!load.is_nodal || (load.force && !load.normal_force),
                    "",
                    "a nodal load takes 'Force', and no 'Normal force'.");
    }

    void
    validate_combinations(const Model &model,
                          const std::vector<std::string> &cases,
                          const OriginOf &origin_of)
    {
      std::set<std::string> taken;
      for (const std::string &name : cases)
        taken.insert(folded(name));
      for (const Combination &combination : model.combinations)
        {
          const Rules rules{origin_of, "Combinations", combination.name};
          rules.require(taken.insert(folded(combination.name)).second,
                        "",
                        "a load case has this name already. Choose another.");
          rules.require(combination.factors.size() == cases.size(),
                        "Factors",
                        "a combination needs a factor for each load case.");
          for (const double factor : combination.factors)
            rules.finite(factor, "Factors");
        }
    }

    void
    validate_analysis(const Model &model, const Rules &rules)
    {
      const Analysis &analysis = model.analysis;
      rules.require(
        analysis.statics || !analysis.buckling, "Type", "buckling needs the statics.");
      rules.require(
        analysis.statics || analysis.vibration,
        "Type",
        "there is nothing to solve for. Choose statics, vibration or buckling.");
      if (analysis.vibration || analysis.buckling)
        rules.within(analysis.modes, ranges::modes, "Modes");
      if (analysis.buckling)
        rules.names_a_case(analysis.buckling_case,
                           result_cases(model),
                           "Buckling case",
                           "Set 'Buckling case' to one of");
      for (const Section &section : model.sections)
        for (const Ply &ply : section.plies)
          if (analysis.vibration && !ply.material.density)
            throw input_error(
              rules.origin("Type"),
              fmt::format("vibration needs a mass. Set 'Density' in the material '{}'.",
                          ply.material.name));
    }

    void
    validate_study(const Study &study, const Model &model, const Rules &rules)
    {
      rules.require(
        model.analysis.statics,
        "",
        "a study follows the static solution. Add 'static' to Analysis/Type.");
      const auto ascend = [&](const std::vector<unsigned int> &values,
                              const WholeRange &range,
                              const std::string &key) {
        rules.require(!values.empty() && std::is_sorted(values.begin(), values.end()),
                      key,
                      "a study needs at least one value here, in ascending order.");
        for (const unsigned int value : values)
          rules.within(value, range, key);
      };
      ascend(study.degrees, ranges::degree, "Degrees");
      ascend(study.refinements, ranges::refinements, "Refinements");
      rules.names_a_case(
        study.load_case, load_cases(model), "Case", "Set 'Case' to the one to study");
      rules.positive(study.reference_energy, "Reference energy");

      const auto count = [&](const std::vector<Field> &components,
                             const std::set<std::size_t> &counts,
                             const std::string &key) {
        rules.require(components.empty() || counts.count(components.size()) > 0,
                      key,
                      fmt::format("it has {} values, but needs {}.",
                                  components.size(),
                                  fmt::join(counts, " or ")));
      };
      count(study.displacement, {3}, "Exact displacement");
      count(study.moment, {1, 2, 6, 9}, "Exact moment");
      count(study.membrane_force, {1, 2, 6, 9}, "Exact membrane force");
      count(study.shear_force, {1, 3}, "Exact shear force");
    }
  } // namespace

  std::string
  ParameterPath::text() const
  {
    std::string path;
    for (const std::string *part : {&subsection, &item, &key})
      if (!part->empty())
        path += (path.empty() ? "" : "/") + *part;
    return path;
  }

  unsigned int
  WholeRange::checked(const double value, const Origin &origin) const
  {
    const double whole = std::round(value);
    if (std::abs(value - whole) <= 1e-9 && whole >= least && whole <= most)
      return static_cast<unsigned int>(whole);
    throw input_error(
      origin,
      fmt::format(
        "it is {:g}, but must be a whole number from {} to {}.", value, least, most));
  }

  std::string
  place_with_its_loads(const Place::Kind kind)
  {
    if (kind == Place::Kind::region)
      return "a region, which takes 'Force per area', 'Pressure', 'Gravity' or a "
             "temperature";
    return kind == Place::Kind::edges
             ? "edges, which take 'Force per length' or 'Moment per length'"
             : "a point, which takes 'Force' or 'Normal force'";
  }

  void
  validate(const Material &material, const OriginOf &origin_of)
  {
    const Rules rules{origin_of, "Materials", material.name};
    rules.positive(material.e1, material.is_isotropic ? "Young's modulus" : "E1");
    if (material.is_isotropic)
      rules.require(
        material.nu12 > -1 &&
          (material.nu12 < 0.5 || (material.nu12 == 0.5 && !rules.refuses_slips())),
        "Poisson's ratio",
        fmt::format("it is {:g}, but must lie above -1 and below 0.5.", material.nu12));
    rules.positive(material.e2, "E2");
    rules.positive(material.g12, "G12");
    const double limit = std::sqrt(material.e1 / material.e2);
    rules.require(std::abs(material.nu12) < limit * (1 - 1e-9),
                  "nu12",
                  fmt::format("the material is not positive definite: the size "
                              "of nu12 must be below sqrt(E1/E2) = {:g}.",
                              limit));
    rules.positive(material.g13, "G13");
    rules.positive(material.g23, "G23");
    rules.positive_or_meant_zero(material.density, "Density");
    rules.finite(material.thermal_expansion, "Thermal expansion");
  }

  void
  validate(const Model &model, const OriginOf &origin_of)
  {
    validate_geometry(model.geometry, {origin_of, "Geometry"});
    if (model.degree != Model::automatic_degree)
      Rules{origin_of, "Discretization"}.within(model.degree, ranges::degree, "Degree");
    Rules{origin_of, ""}.require(
      !model.sections.empty(),
      "",
      "there is no section. Add one to subsection Sections, with a "
      "Material and a Thickness.");
    for (const Section &section : model.sections)
      validate_section(section, {origin_of, "Sections", section.name});
    for (const Load &load : model.loads)
      validate_load(load, {origin_of, "Loads", load.name});
    const std::vector<std::string> cases = load_cases(model);
    for (const Support &support : model.supports)
      validate_support(support, cases.size(), {origin_of, "Supports", support.name});
    validate_combinations(model, cases, origin_of);
    for (const Probe &probe : model.probes)
      Rules{origin_of, "Probes", probe.name}.finite(probe.point, "Point");
    for (const Check &check : model.checks)
      {
        const Rules rules{origin_of, "Checks", check.name};
        rules.finite(check.expected, "Expected");
        rules.positive_or_meant_zero(check.tolerance, "Tolerance");
      }
    validate_analysis(model, {origin_of, "Analysis"});

    const Rules solver{origin_of, "Solver"};
    solver.relative_error(model.solver.tolerance, "Tolerance");
    solver.within(
      model.solver.maximum_iterations, ranges::iterations, "Maximum iterations");
    if (model.study)
      validate_study(*model.study, model, {origin_of, "Study"});
    if (model.adaptivity)
      {
        const Rules rules{origin_of, "Adaptivity"};
        rules.relative_error(model.adaptivity->tolerance, "Tolerance");
        rules.positive(model.adaptivity->maximum_unknowns, "Maximum unknowns");
        rules.require(!model.study || !rules.refuses_slips(),
                      "Tolerance",
                      "a study refines uniformly. Remove either it or this.");
      }
  }
} // namespace nacre
