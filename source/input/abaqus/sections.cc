#include <nacre/base/text.h>
#include <nacre/input/abaqus/orientations.h>

#include <cmath>
#include <numeric>
#include <utility>

namespace nacre::decks::abaqus
{
  namespace
  {
    bool
    is_shell_section(const Use &use)
    {
      return use.keyword->name == "SHELLSECTION" ||
             use.keyword->name == "SHELLGENERALSECTION" ||
             use.keyword->name == "MEMBRANESECTION";
    }

    /// The *TRANSVERSE SHEAR STIFFNESS that belongs to a section, if it has one.
    const Keyword *
    shear_after(const std::vector<Use> &uses, const std::size_t section)
    {
      for (std::size_t i = section + 1; i < uses.size() && !uses[i].keyword->has("ELSET");
           ++i)
        if (uses[i].keyword->name == "TRANSVERSESHEARSTIFFNESS" &&
            uses[i].prefix == uses[section].prefix)
          return uses[i].keyword;
      return nullptr;
    }

    /// A membrane is a wall that only stretches. Returns its A, with B and D as zero.
    std::array<double, 18>
    membrane_stiffness(const Material &material, const double thickness)
    {
      const double factor =
        thickness / (1 - material.nu12 * material.nu12 * material.e2 / material.e1);
      return {factor * material.e1,
              factor * material.nu12 * material.e2,
              0,
              factor * material.e2,
              0,
              thickness * material.g12};
    }

    using NodalThicknesses = std::map<unsigned int, double>;

    /// A ply as the deck gives it.
    struct Layer
    {
      std::optional<std::size_t> material;
      double thickness = 0;
      /// The ply's *ORIENTATION, or null if it takes the default axes.
      const Use *orientation = nullptr;
      /// The angle in degrees about the normal, from the orientation's axis 1.
      double angle = 0;
    };

    /// Turns one section of the deck into as many of the description as its cells need.
    class SectionReader
    {
    public:
      SectionReader(Translation &deck,
                    const Use &use,
                    const Keyword *shear,
                    const NodalThicknesses &nodal)
        : deck(deck)
        , mesh(deck.assembly.mesh)
        , use(use)
        , keyword(*use.keyword)
        , shear(shear)
        , nodal(nodal)
        , is_given(keyword.name == "SHELLGENERALSECTION" && !keyword.has("MATERIAL") &&
                   !keyword.has("COMPOSITE"))
        , is_membrane(keyword.name == "MEMBRANESECTION")
        , thickness_option(is_membrane ? "MEMBRANETHICKNESS" : "SHELLTHICKNESS")
      {
      }

      void
      read(const std::vector<unsigned int> &cells)
      {
        if (!deck.refusals.allow(keyword, known_options()) &&
            (keyword.has("USER") || is_membrane))
          return;
        if (shear != nullptr)
          deck.refusals.allow(*shear, {});
        if ((keyword.has("NODALTHICKNESS") || keyword.has(thickness_option)) &&
            !keyword.lines.empty())
          keyword.line(0).pass_over(0, 1, "an option gives the thickness");
        if (is_given && keyword.has("ZERO") && keyword.lines.size() > 3)
          keyword.line(3).pass_over(
            0, 6, "a temperature on a general section is refused");
        if (keyword.has("TEMPERATURE"))
          deck.unread_expansions.push_back(keyword.source);
        deck.description.connections.area_masses.push_back(
          {keyword.source, cells, keyword.number("DENSITY")});
        if (deck.distributions.empty() || cells.empty())
          return read_part(cells);
        // Cells share a section where all distributions give them the same.
        std::map<std::vector<std::string>, std::vector<unsigned int>> parts;
        for (const unsigned int cell : cells)
          parts[distributed_values(cell)].push_back(cell);
        for (const auto &part : parts)
          read_part(part.second);
      }

    private:
      std::vector<std::string>
      known_options() const
      {
        if (is_membrane)
          return {
            "ELSET", "ORIENTATION", "DENSITY", "MATERIAL", "OFFSET=0", thickness_option};
        std::vector<std::string> known = {"ELSET",
                                          "ORIENTATION",
                                          "DENSITY",
                                          "TEMPERATURE",
                                          is_given ? "OFFSET=0" : "OFFSET"};
        if (keyword.has("COMPOSITE"))
          known.insert(known.end(), {"COMPOSITE", "SYMMETRIC"});
        else if (!is_given)
          known.insert(known.end(), {"MATERIAL", "NODALTHICKNESS", thickness_option});
        return known;
      }

      std::vector<std::string>
      distributed_values(const unsigned int cell)
      {
        std::vector<std::string> values;
        const auto take = [&](const Use &user, const std::string &name) {
          if (const Line *line = distributed(deck, user, name, cell))
            for (std::size_t i = 1; i < line->size(); ++i)
              values.push_back(line->peek(i));
        };
        for (const char *option : {"OFFSET", thickness_option})
          take(use, keyword.option(option));
        for (const Line &line : keyword.lines)
          for (const std::size_t i : {0, 3})
            take(use, line.peek(i));
        for (const Layer &layer : read_layers(cell))
          for (std::size_t i = 0;
               layer.orientation != nullptr &&
               i < std::min<std::size_t>(2, layer.orientation->keyword->lines.size());
               ++i)
            take(*layer.orientation, layer.orientation->keyword->line(i).peek(i));
        return values;
      }

      /// The value of a distribution, or else that of a field.
      double
      number(const Line &line, const std::size_t i, const unsigned int cell) const
      {
        const Line *own = distributed(deck, use, line.field(i), cell);
        return own != nullptr ? own->number(1) : line.number(i);
      }

      bool
      has_fibres(const Layer &layer) const
      {
        return !layer.material ||
               !deck.description.materials[*layer.material].values.is_isotropic;
      }

      std::vector<Layer>
      read_layers(const unsigned int cell)
      {
        const Use *const base =
          keyword.has("ORIENTATION")
            ? &find_orientation(deck, use, keyword.option("ORIENTATION"), keyword.source)
            : nullptr;
        // A body force on a section without a thickness is one per area.
        if (is_given)
          return {{{}, 1, base}};
        if (!keyword.has("COMPOSITE"))
          {
            const Line option({keyword.option(thickness_option)}, keyword.source);
            const double thickness =
              keyword.has("NODALTHICKNESS")
                ? 1
                : number(
                    keyword.has(thickness_option) ? option : keyword.line(0), 0, cell);
            return {{use_material(deck, keyword.required("MATERIAL"), keyword.source),
                     thickness,
                     base}};
          }
        std::vector<Layer> layers;
        for (std::size_t k = 0; k == 0 || k < keyword.lines.size(); ++k)
          {
            const Line &line = keyword.line(k);
            line.pass_over(4, 5, "it names the ply");
            Layer layer{use_material(deck, line.field(2), line.source),
                        number(line, 0, cell),
                        base};
            // CalculiX knows no angles, and takes a number for a name.
            const std::string given = line.field(3);
            if (given.empty() && !deck.is_abaqus && !layers.empty())
              layer.orientation = layers.back().orientation;
            else if (distributed(deck, use, given, cell) != nullptr)
              layer.angle = number(line, 3, cell);
            else if ((!deck.is_abaqus && !given.empty()) ||
                     !read_fortran_number(given, layer.angle))
              layer = {layer.material,
                       layer.thickness,
                       &find_orientation(deck, use, given, line.source)};
            if (given.empty() && has_fibres(layer) && layer.orientation != base)
              deck.warn(
                fmt::format("in the section of {:.80}, a ply names no orientation. As in "
                            "CalculiX, it takes that of the ply before it.",
                            keyword.option("ELSET")));
            // A distribution drops a ply by giving it no thickness.
            if (layer.thickness != 0 ||
                distributed(deck, use, line.field(0), cell) == nullptr)
              layers.push_back(layer);
          }
        if (layers.empty())
          throw keyword.line(0).error(
            "some elements have no ply with a thickness. Give them one.");
        for (std::size_t i = keyword.has("SYMMETRIC") ? layers.size() : 0; i-- > 0;)
          layers.push_back(layers[i]);
        return layers;
      }

      /// Returns S11, S22 and S12. If the deck leaves out S11 or S22, it equals the other
      /// of the two.
      Vector3
      shear_stiffness() const
      {
        const Vector3 s = vector_at(shear->line(0), 0);
        return {s[0] == 0 ? s[1] : s[0], s[1] == 0 ? s[0] : s[1], s[2]};
      }

      /// Reads cells to which all distributions give the same.
      void
      read_part(const std::vector<unsigned int> &cells)
      {
        const unsigned int any = cells.empty() ? ShellMesh::no_node : cells.front();
        const std::vector<Layer> layers = read_layers(any);
        for (const Layer &layer : layers)
          if (layer.material && keyword.name != "SHELLSECTION")
            refuse_yielding(deck,
                            keyword,
                            *layer.material,
                            std::string("since a ") +
                              (is_membrane ? "membrane" : "general section") +
                              " is elastic. Use *SHELL SECTION");
        const bool needs_direction =
          std::any_of(layers.begin(),
                      layers.end(),
                      [&](const Layer &layer) { return has_fibres(layer); }) ||
          (shear != nullptr &&
           (shear_stiffness()[0] != shear_stiffness()[1] || shear_stiffness()[2] != 0));

        // Without fibres, an orientation only names the axes of the deck's own output.
        std::vector<Orientation> axes;
        axes.reserve(layers.size());
        for (const Layer &layer : layers)
          axes.push_back(layer.orientation != nullptr && needs_direction
                           ? read_orientation(deck, *layer.orientation, any)
                           : Orientation{use.placement.turned({1, 0, 0}),
                                         use.placement.turned({0, 0, 1})});

        const bool may_split =
          needs_direction || (keyword.has("COMPOSITE") && !keyword.has("ORIENTATION"));
        for (const OrientedCells &part :
             group_by_axes(deck.assembly, axes, cells, may_split))
          {
            DeckSection section{use.scoped(keyword.option("ELSET")) +
                                  (part.is_across ? " across x" : ""),
                                keyword.source,
                                part.cells};
            section.is_layered = keyword.has("COMPOSITE");
            for (std::size_t i = 0; i < layers.size() && !is_given; ++i)
              section.plies.push_back({*layers[i].material,
                                       layers[i].thickness,
                                       layers[i].angle + part.angles[i]});
            if (needs_direction)
              {
                section.fibre_direction = part.first.direction;
                section.cylinder = part.first.cylinder;
              }
            section.shear_source = shear != nullptr ? shear->source : keyword.source;
            if (is_given)
              read_stiffness(section);
            if (is_membrane)
              section.stiffness =
                membrane_stiffness(deck.description.materials[*layers[0].material].values,
                                   layers[0].thickness);
            if (shear != nullptr)
              section.shear_stiffness = shear_stiffness();
            add_with_thicknesses(std::move(section));
          }
      }

      /// The deck lists the upper triangle of the whole matrix, column by column.
      void
      read_stiffness(DeckSection &section)
      {
        const auto entry = [&](const std::size_t i, const std::size_t j) {
          const std::size_t k = j * (j + 1) / 2 + i;
          return keyword.line(k / 8).number(k % 8);
        };
        double *next = section.stiffness.emplace().data();
        for (const auto &[row, column] : {std::pair(0, 0), {0, 3}, {3, 3}})
          for (std::size_t i = 0; i < 3; ++i)
            for (std::size_t j = i; j < 3; ++j)
              {
                *next++ = entry(row + i, column + j);
                if (row != column &&
                    std::abs(entry(i, 3 + j) - entry(j, 3 + i)) >
                      1e-5 * std::sqrt(std::abs(entry(0, 0) * entry(3, 3))))
                  deck.refusals.add(
                    keyword,
                    "a coupling of stretching and bending that is not symmetric");
              }
        const double estimate = (entry(0, 0) + entry(1, 1)) / 6 + entry(2, 2) / 3;
        section.shear_stiffness = {estimate, estimate, 0};
        deck.unread_expansions.push_back(keyword.source);
      }

      /// Adds a section, or several where the nodes give its thickness.
      void
      add_with_thicknesses(DeckSection section)
      {
        const std::string given = keyword.option("OFFSET");
        // The deck gives the height of the nodes above the middle, in thicknesses.
        const double height =
          given == "SPOS"
            ? 0.5
            : (given == "SNEG"
                 ? -0.5
                 : number(Line({given}, keyword.source), 0, section.cells.front()));
        const auto add = [&](DeckSection part, const double thickness) {
          part.offset = -height * thickness;
          if (height != 0)
            deck.offset_cells.insert(part.cells.begin(), part.cells.end());
          for (const unsigned int cell : part.cells)
            deck.thicknesses[cell] =
              part.thickness ? (*part.thickness)(centre_of(mesh, mesh.cells[cell]))
                             : thickness;
          if (const unsigned int count = ++n_parts[part.name]; count > 1)
            part.name += fmt::format(" part {}", count);
          deck.description.sections.push_back(std::move(part));
        };
        if (!keyword.has("NODALTHICKNESS") || section.plies.size() != 1)
          {
            const double thickness = std::accumulate(
              section.plies.begin(),
              section.plies.end(),
              is_given ? 1. : 0.,
              [](const double sum, const DeckPly &ply) { return sum + ply.thickness; });
            return add(std::move(section), thickness);
          }
        // A section has a single offset, so cells whose thickness varies cannot share
        // one.
        std::vector<std::vector<Patch>> groups(1);
        for (const unsigned int cell : std::exchange(section.cells, {}))
          if (Patch patch = thickness_of(cell); height == 0 || patch.is_constant())
            groups.front().push_back(std::move(patch));
          else
            groups.push_back({std::move(patch)});
        for (const std::vector<Patch> &patches : groups)
          for (auto &[formula, cells] : fit_patches(mesh, patches))
            {
              section.thickness = formula;
              section.cells = std::move(cells);
              add(section, formula(centre_of(mesh, mesh.cells[section.cells.front()])));
            }
      }

      Patch
      thickness_of(const unsigned int index) const
      {
        const ShellMesh::Cell &cell = mesh.cells[index];
        const bool has_all =
          std::all_of(cell.nodes.begin(), cell.nodes.end(), [&](const unsigned int node) {
            return nodal.count(node) > 0;
          });
        Patch patch{{index},
                    {cell.nodes.begin(),
                     has_all ? cell.nodes.end() : cell.nodes.begin() + cell.n_corners},
                    {}};
        for (const unsigned int node : patch.nodes)
          if (const auto found = nodal.find(node); found != nodal.end())
            patch.values.push_back(found->second);
          else
            throw input_error(keyword.source.origin(),
                              fmt::format("the node {} has no *NODAL THICKNESS. Add one.",
                                          deck.description.node_name(node)));
        return patch;
      }

      Translation &deck;
      const ShellMesh &mesh;
      const Use &use;
      const Keyword &keyword;
      /// Its *TRANSVERSE SHEAR STIFFNESS, or null.
      const Keyword *shear;
      const NodalThicknesses &nodal;
      /// Whether the deck gives the stiffness itself.
      const bool is_given;
      const bool is_membrane;
      /// The option that names a distribution of thicknesses.
      const char *const thickness_option;
      std::map<std::string, unsigned int> n_parts;
    };

    NodalThicknesses
    read_nodal_thicknesses(Translation &deck, const std::vector<Use> &uses)
    {
      NodalThicknesses thicknesses;
      if (std::any_of(uses.begin(), uses.end(), [](const Use &use) {
            return use.keyword->has("NODALTHICKNESS");
          }))
        for (const Use &use : uses)
          if (use.keyword->name == "NODALTHICKNESS" &&
              deck.refusals.allow(*use.keyword, {"INPUT"}))
            for (const Line &line : use.keyword->lines)
              {
                const double thickness = line.number(1);
                for (const unsigned int node : deck.assembly.listed(
                       Assembly::Kind::node, use.scoped(line.field(0)), line.source))
                  thicknesses[node] = thickness;
              }
      return thicknesses;
    }

    /// CalculiX attaches the supports and forces of a node to the middle of the wall. So
    /// an offset that all cells share only shifts the shell.
    void
    follow_offsets_of_calculix(Translation &deck)
    {
      std::vector<DeckSection> &sections = deck.description.sections;
      std::set<double> offsets;
      for (const DeckSection &section : sections)
        offsets.insert(section.offset);
      if (offsets.empty() || offsets == std::set{0.})
        return;
      const bool is_shared =
        *offsets.rbegin() - *offsets.begin() < 1e-6 * std::abs(*offsets.begin());
      deck.warn(
        std::string("CalculiX puts the supports and forces of a node at the middle of a "
                    "wall with an OFFSET. ") +
        (is_shared
           ? "So the offset that all sections share is left out. With Geometry/Dialect = "
             "abaqus, they act at the nodes."
           : "Since the offsets differ, nacre puts them at the nodes, as Abaqus does."));
      for (DeckSection &section : sections)
        section.offset = is_shared ? 0 : section.offset;
    }
  } // namespace

  std::vector<Use>
  translate_sections(Translation &deck, const std::vector<Use> &uses)
  {
    std::vector<Use> rest = collect_definitions(deck, uses);
    refuse_unknown_keywords(deck, rest);

    // An element takes the last section that names it.
    std::map<std::size_t, std::vector<unsigned int>> cells_of;
    std::vector<bool> is_taken(deck.thicknesses.size());
    for (std::size_t i = uses.size(); i-- > 0;)
      if (const Keyword &keyword = *uses[i].keyword; is_shell_section(uses[i]))
        {
          std::vector<unsigned int> named =
            deck.assembly.set(Assembly::Kind::element,
                              uses[i].scoped(keyword.required("ELSET")),
                              keyword.source);
          named.erase(
            std::lower_bound(named.begin(), named.end(), Assembly::first_element),
            named.end());
          std::vector<unsigned int> cells;
          for (const unsigned int cell : named)
            if (!is_taken[cell])
              is_taken[cells.emplace_back(cell)] = true;
          if (cells.size() < named.size() && deck.is_abaqus)
            deck.warn(fmt::format(
              "elements of {:.80} have more than one section. The last one counts.",
              keyword.option("ELSET")));
          if (!cells.empty() || named.empty())
            cells_of[i] = std::move(cells);
        }
    const NodalThicknesses nodal = read_nodal_thicknesses(deck, rest);
    for (const auto &[i, cells] : cells_of)
      SectionReader(deck, uses[i], shear_after(uses, i), nodal).read(cells);
    if (!deck.is_abaqus)
      follow_offsets_of_calculix(deck);
    return rest;
  }
} // namespace nacre::decks::abaqus
