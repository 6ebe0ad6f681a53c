#include <nacre/base/text.h>
#include <nacre/input/abaqus/translation.h>
#include <nacre/input/deck/profiles.h>

namespace nacre::decks::abaqus
{
  namespace
  {
    /// A section with the keywords that follow it. Its directions 1 and 2 are y and z.
    struct BeamSection
    {
      const Use *use;
      DeckProfile profile = {};
      /// The point of the profile that the nodes lie in.
      SectionPoint origin = {};
      std::size_t material = 0;
      /// The direction 1, roughly, in the axes of the part. Zero stands for the default.
      Vector3 direction = {};
      /// The points at which stresses are wanted, counted from the nodes.
      std::vector<SectionPoint> points = {};
    };

    DeckProfile
    read_profile(Translation &deck, const Keyword &keyword, SectionPoint &origin)
    {
      if (keyword.name == "SOLIDSECTION")
        return DeckProfile::general(
          keyword.lines.empty() ? 1 : keyword.line(0).number(0), 0, 0, 0, 0);
      const auto d = [&](const std::size_t i) { return keyword.line(0).number(i); };
      const std::string shape =
        keyword.option("SECTION", keyword.name == "BEAMSECTION" ? "" : "GENERAL");
      // CalculiX gives the two axes of an ellipse, and its offsets count in those sizes.
      // Its second size is the first by default.
      const auto second = [&] {
        return !deck.is_abaqus && keyword.line(0).size() == 1 ? d(0) : d(1);
      };
      if (keyword.has("OFFSET1") || keyword.has("OFFSET2"))
        origin = {keyword.number("OFFSET1") * d(0) * (shape == "PIPE" ? 2 : 1),
                  keyword.number("OFFSET2") * (shape == "PIPE" ? 2 * d(0) : second())};
      if (shape == "RECT")
        return DeckProfile::rectangle(d(0), second());
      if (shape == "CIRC" && (deck.is_abaqus || d(0) == second()))
        return deck.is_abaqus ? DeckProfile::round(d(0), d(0))
                              : DeckProfile::round(d(0) / 2, d(0) / 2);
      if (shape == "PIPE")
        return DeckProfile::round(d(0), d(1));
      if (shape == "BOX")
        return DeckProfile::box(d(0), d(1), {d(4), d(2), d(5), d(3)});
      if (shape == "L")
        return DeckProfile::angle(d(0), d(1), d(2), d(3));
      if (shape == "I")
        {
          origin = {0, d(0)};
          keyword.line(0).pass_over(4, 6, "a flange of no width has no thickness either");
          return DeckProfile::flanged(
            d(1), d(6), {d(2), d(2) == 0 ? 0 : d(4)}, {d(3), d(3) == 0 ? 0 : d(5)});
        }
      if (shape == "GENERAL" && keyword.name == "BEAMGENERALSECTION")
        {
          keyword.line(0).pass_over(
            5, 7, "only the elements for open sections warp, and they are refused");
          return DeckProfile::general(d(0), d(1), d(3), d(2), d(4), {d(0), d(0)});
        }
      deck.refusals.add(
        keyword, shape == "CIRC" ? "an ellipse" : "SECTION=" + shape.substr(0, 20));
      return DeckProfile::rectangle(1, 1);
    }

    /// Reads the direction 1, and returns the index of the line that follows it. In
    /// Abaqus, a blank line counts, and stands for the default.
    std::size_t
    read_direction(const Translation &deck, const Keyword &keyword, Vector3 &direction)
    {
      if (keyword.name == "SOLIDSECTION" ||
          keyword.lines.size() <= (keyword.has("MATERIAL") ? 1 : 2) ||
          (deck.is_abaqus && keyword.line(1).n_blank_before > 0))
        return 1;
      direction = vector_at(keyword.line(1), 0);
      return 2;
    }

    /// nacre integrates a profile by its own points, so their numbers are only checked.
    void
    check_numbers_of_points(const Line &line)
    {
      constexpr std::size_t most = 3;
      for (std::size_t i = 0; i < most; ++i)
        if (!line.field(i).empty() && line.number(i) < 1)
          throw line.error(
            "the third line of *BEAM SECTION has the numbers of section points. If this "
            "is the direction 1, remove the blank line before it.");
    }

    /// A general section may hold its material: E, G and the expansion, in `line`.
    std::size_t
    own_material(Translation &deck, const Use &use, const Line &line)
    {
      const Keyword &keyword = *use.keyword;
      line.pass_over(3, 4, "data at one temperature hold at all");
      Material material{"section of " + use.scoped(keyword.option("ELSET")),
                        line.number(0),
                        line.number(0),
                        line.number(1),
                        0};
      material.density = keyword.number("DENSITY");
      material.thermal_expansion = {line.number(2), line.number(2)};
      deck.description.materials.push_back(
        {material, keyword.source, line.source, keyword.source, line.source});
      return deck.description.materials.size() - 1;
    }

    /// The DENSITY of a general section replaces that of the material that it names.
    std::size_t
    with_own_density(Translation &deck, const Use &use, const std::size_t index)
    {
      std::vector<DeckMaterial> &materials = deck.description.materials;
      DeckMaterial material = materials[index];
      material.values.name += " in " + use.scoped(use.keyword->option("ELSET"));
      material.values.density = use.keyword->number("DENSITY");
      material.density_source = use.keyword->source;
      materials.push_back(std::move(material));
      return materials.size() - 1;
    }

    /// Abaqus drops the point (0, 0) at the end of a line, unless it is the only point.
    std::vector<SectionPoint>
    read_section_points(const Keyword &keyword)
    {
      std::vector<SectionPoint> points;
      for (const Line &line : keyword.lines)
        for (std::size_t i = 0; i < line.size(); i += 2)
          if (const SectionPoint point = {line.number(i), line.number(i + 1)};
              point[0] != 0 || point[1] != 0 || i + 2 < line.size())
            points.push_back(point);
      if (points.empty() && !keyword.lines.empty())
        points.emplace_back();
      return points;
    }

    /// Reads a keyword that adds to the section before it.
    void
    amend(BeamSection &section, const Keyword &keyword, Translation &deck)
    {
      const std::string &name = keyword.name;
      if ((name != "CENTROID" && name != "SHEARCENTER" && name != "SECTIONPOINTS" &&
           name != "TRANSVERSESHEARSTIFFNESS") ||
          !deck.refusals.allow(keyword, {}))
        return;
      DeckProfile &profile = section.profile;
      if (name == "SECTIONPOINTS")
        section.points = read_section_points(keyword);
      else if (name != "TRANSVERSESHEARSTIFFNESS")
        (name == "CENTROID" ? profile.centroid : profile.shear_centre) =
          SectionPoint{keyword.line(0).number(0), keyword.line(0).number(1)};
      else if (profile.shape)
        {
          keyword.pass_over("the warning names it");
          deck.warn("a beam of a named shape has the shear stiffness of that shape, "
                    "and not its *TRANSVERSE SHEAR STIFFNESS.");
        }
      else
        {
          const Line &line = keyword.line(0);
          line.pass_over(2, 3, "it only keeps Abaqus's slender elements from locking");
          for (const std::size_t d :
               {0, 1}) // the first value is for shear along the direction 2
            profile.constants[6 - d] =
              line.number(line.number(d) == 0 ? 0 : d) /
              deck.description.materials[section.material].values.g12;
        }
    }

    /// The section's points, across and up from the centroid of the model's beam.
    std::vector<SectionPoint>
    stress_points_of(const BeamSection &section)
    {
      const DeckProfile &profile = section.profile;
      const SectionPoint up = profile.shape ? profile.up : SectionPoint{0, 1};
      std::vector<SectionPoint> points;
      for (const SectionPoint &point : section.points)
        {
          const double y = section.origin[0] + point[0] - profile.centroid[0];
          const double z = section.origin[1] + point[1] - profile.centroid[1];
          points.push_back({y * up[1] - z * up[0], y * up[0] + z * up[1]});
        }
      return points;
    }

    class BeamReader
    {
    public:
      explicit BeamReader(Translation &deck)
        : deck(deck)
        , assembly(deck.assembly)
      {
      }

      void
      read(const std::vector<Use> &uses)
      {
        for (std::size_t i = 0; i < uses.size(); ++i)
          if (const std::string &name = uses[i].keyword->name;
              name == "BEAMSECTION" || name == "BEAMGENERALSECTION" ||
              name == "SOLIDSECTION")
            add_section(uses, i);
          else if (name == "NORMAL" &&
                   deck.refusals.allow(*uses[i].keyword, {"TYPE=ELEMENT"}))
            for (const Line &line : uses[i].keyword->lines)
              add_normals(uses[i], line);
          else if (name == "RELEASE")
            for (const Line &line : uses[i].keyword->lines)
              add_releases(uses[i], line);
        // CalculiX reads no normal from the line of a node.
        if (deck.is_abaqus)
          for (const auto &[node, normal] : assembly.node_normals)
            for (const unsigned int cell : assembly.cells_at[node])
              check_normal(cell, normal);
        for (unsigned int i = 0; i < assembly.elements.size(); ++i)
          if (const Element &element = assembly.elements[i];
              element.type[0] == 'B' || element.type[0] == 'P' || element.type[0] == 'T')
            add_beam(Assembly::first_element + i, element);
      }

    private:
      void
      add_section(const std::vector<Use> &uses, const std::size_t index)
      {
        const Use &use = uses[index];
        const Keyword &keyword = *use.keyword;
        const std::vector<unsigned int> members = assembly.set(
          Assembly::Kind::element, use.scoped(keyword.required("ELSET")), keyword.source);
        if (members.empty())
          return;
        const bool is_general = keyword.name == "BEAMGENERALSECTION";
        if (keyword.name == "SOLIDSECTION")
          deck.refusals.allow(keyword, {"ELSET", "MATERIAL"});
        else
          deck.refusals.allow(keyword,
                              {"ELSET",
                               "MATERIAL",
                               "SECTION",
                               "OFFSET1",
                               "OFFSET2",
                               is_general ? "DENSITY" : ""});
        if (keyword.number("OFFSET1") != 0 || keyword.number("OFFSET2") != 0)
          deck.warn("CalculiX puts the supports and forces of a node at the middle of a "
                    "beam with an offset. nacre puts them at the node.");
        BeamSection section{&use};
        section.profile = read_profile(deck, keyword, section.origin);
        const std::size_t third = read_direction(deck, keyword, section.direction);
        if (keyword.name == "BEAMSECTION" && deck.is_abaqus &&
            third < keyword.lines.size())
          check_numbers_of_points(keyword.line(third));
        section.material =
          is_general && !keyword.has("MATERIAL")
            ? own_material(deck, use, keyword.line(third))
            : use_material(deck, keyword.required("MATERIAL"), keyword.source);
        if (keyword.has("MATERIAL") && keyword.has("DENSITY"))
          section.material = with_own_density(deck, use, section.material);
        if (is_general)
          refuse_yielding(deck,
                          keyword,
                          section.material,
                          "since a general section is elastic. Use *BEAM SECTION");
        else if (!section.profile.shape)
          refuse_yielding(deck,
                          keyword,
                          section.material,
                          "in a profile whose opposite walls or flanges differ");
        for (std::size_t i = index + 1; i < uses.size() && !uses[i].keyword->has("ELSET");
             ++i)
          amend(section, *uses[i].keyword, deck);
        for (const unsigned int member : members)
          section_of[member] = sections.size();
        sections.push_back(std::move(section));
      }

      /// The shell takes its normals from its surface, so one that is given far off is
      /// worth a warning.
      void
      check_normal(const unsigned int cell, const Vector3 &normal)
      {
        if (std::abs(dot(unit(normal), assembly.normal(cell))) < std::cos(M_PI / 9))
          deck.warn("a *NORMAL, or the normal on the line of a node, lies over 20 "
                    "degrees off the normal of its element. It is "
                    "passed over: the wall stands at right angles to the surface.");
      }

      /// A line gives its normal to each of its elements, at those of its nodes that the
      /// element has.
      void
      add_normals(const Use &use, const Line &line)
      {
        const Vector3 normal = use.placement.turned(vector_at(line, 2));
        const std::vector<unsigned int> nodes =
          assembly.set(Assembly::Kind::node, use.scoped(line.field(1)), line.source);
        for (const unsigned int member : assembly.listed(
               Assembly::Kind::element, use.scoped(line.field(0)), line.source))
          if (member < Assembly::first_element)
            check_normal(member, normal);
          else
            for (const unsigned int node : assembly.nodes_of(member))
              if (std::binary_search(nodes.begin(), nodes.end(), node))
                normals[{member, node}] = normal;
      }

      /// The mean of the normals that are given at the nodes of a beam, if there are any.
      /// A *NORMAL comes before the line of the node.
      std::optional<Vector3>
      given_normal(const unsigned int member) const
      {
        std::optional<Vector3> sum;
        for (const unsigned int node : assembly.nodes_of(member))
          if (const auto own = normals.find({member, node}); own != normals.end())
            sum = plus(sum.value_or(Vector3()), 1, unit(own->second));
          else if (deck.is_abaqus && assembly.node_normals.count(node) > 0)
            sum = plus(sum.value_or(Vector3()), 1, unit(assembly.node_normals.at(node)));
        return sum;
      }

      void
      add_releases(const Use &use, const Line &line)
      {
        static const std::map<std::string, Components> codes = {{"M1", 0b010000},
                                                                {"M2", 0b100000},
                                                                {"T", 0b001000},
                                                                {"M1-M2", 0b110000},
                                                                {"M1-T", 0b011000},
                                                                {"M2-T", 0b101000},
                                                                {"ALLM", rotations}};
        if (codes.count(line.field(2)) == 0 ||
            (line.field(1) != "S1" && line.field(1) != "S2"))
          throw line.error(
            "a release needs the end S1 or S2, and a code such as M1, M1-M2 or ALLM.");
        for (const unsigned int member : assembly.listed(
               Assembly::Kind::element, use.scoped(line.field(0)), line.source))
          if (member < Assembly::first_element)
            deck.refusals.add(*use.keyword, "on a shell");
          else
            releases[member][line.field(1) == "S1" ? 0 : 1] |= codes.at(line.field(2));
      }

      void
      add_beam(const unsigned int member, const Element &element)
      {
        const auto found = section_of.find(member);
        if (found == section_of.end() ||
            (element.type[0] == 'T') !=
              (sections[found->second].use->keyword->name == "SOLIDSECTION"))
          throw input_error(
            element.source.origin(),
            fmt::format("the element {} has no {}. Add one.",
                        element.name,
                        element.type[0] == 'T' ? "*SOLID SECTION" : "*BEAM SECTION"));
        const BeamSection &section = sections[found->second];
        const std::vector<Vector3> &x = assembly.mesh.nodes;
        const Vector3 t = unit(minus(x[element.nodes.back()], x[element.nodes.front()]));
        const Vector3 first =
          element.guide
            ? minus(x[*element.guide], x[element.nodes.front()])
            : section.use->placement.turned(
                norm(section.direction) > 0 ? section.direction : along(2, -1));
        const std::optional<Vector3> normal = given_normal(member);
        const Vector3 roughly = normal ? across(*normal, t) : cross(t, unit(first));
        const Vector3 second = unit(roughly);
        if (element.type[0] != 'T' && !(norm(roughly) > 1e-6))
          throw input_error(
            element.source.origin(),
            fmt::format("the beam {} has no length, or runs along its direction 1. Give "
                        "its section another direction.",
                        element.name));

        DeckBeam beam{element.name, element.source, element.nodes, section.material};
        // A truss has no stiffness across it, so a node in its middle would be loose.
        if (element.type == "T3D3" && assembly.cells_at[element.nodes[1]].empty())
          beam.nodes.erase(beam.nodes.begin() + 1);
        beam.releases = releases[member];
        beam.shears = element.type.rfind("B33", 0) != 0;
        const std::array axes = {cross(second, t), second};
        section.profile.apply_to(beam, axes, section.origin);
        beam.stress_points = stress_points_of(section);
        std::vector<DeckBeam> &beams = deck.description.connections.beams;
        deck.beams[member] = {static_cast<unsigned int>(beams.size()), axes};
        beams.push_back(std::move(beam));
      }

      Translation &deck;
      const Assembly &assembly;
      std::vector<BeamSection> sections;
      /// These go by the index that an element has in a set, and the normals also by a
      /// node.
      std::map<unsigned int, std::size_t> section_of;
      std::map<std::pair<unsigned int, unsigned int>, Vector3> normals;
      std::map<unsigned int, std::array<Components, 2>> releases;
    };
  } // namespace

  void
  translate_beams(Translation &deck, const std::vector<Use> &uses)
  {
    BeamReader(deck).read(uses);
  }
} // namespace nacre::decks::abaqus
