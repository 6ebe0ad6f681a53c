#include <nacre/input/nastran/shell_properties.h>

#include <numeric>

namespace nacre::decks::nastran
{
  namespace
  {
    /// What sets a cell's section apart from that of other cells.
    struct Variant
    {
      bool
      operator<(const Variant &other) const
      {
        return std::tie(property, thickness, offset, direction) <
               std::tie(other.property, other.thickness, other.offset, other.direction);
      }

      std::size_t property = 0;
      /// The mean of the corner thicknesses, where the section cannot follow them.
      std::optional<double> thickness = {};
      double offset = 0;
      std::optional<Vector3> direction = {};
    };

    class ShellReader
    {
    public:
      explicit ShellReader(Translation &bulk)
        : bulk(bulk)
        , mesh(bulk.deck.mesh)
        , definitions(bulk.cards.by_number({"PSHELL", "PCOMP", "PCOMPG"}))
      {
      }

      void
      add(const Card &card)
      {
        const auto index = static_cast<unsigned int>(bulk.cell_properties.size());
        const ShellMesh::Cell &cell = mesh.cells[index];
        Variant variant{card.id(1, card.id(0)), {}, card.real(layout_of(card).offset)};
        const Card &definition =
          property_of(card, definitions, "PSHELL, PCOMP or PCOMPG");
        const ShellProperty *property = &find(variant);
        const std::vector<double> corners = corner_thicknesses(card, definition);
        // A stiffness that is given outright cannot vary, and takes the mean thickness as
        // Nastran does.
        const bool follows_corners = !corners.empty() && !property->section.stiffness &&
                                     !property->section.shear_stiffness;
        const double mean =
          std::accumulate(corners.begin(), corners.end(), 0.) / cell.n_corners;
        if (!corners.empty() && !follows_corners)
          {
            variant.thickness = mean;
            property = &find(variant);
          }
        if (variant.offset != 0 && !property->of_cells.bends)
          bulk.refuse(card, "a ZOFFS on a wall that does not bend");
        if (property->needs_direction)
          variant.direction = material_direction(card, cell);
        else
          card.pass_over({layout_of(card).angle}, "an isotropic wall has no direction");

        if (follows_corners)
          tapered[variant].push_back(
            {{index},
             {cell.nodes.begin(), cell.nodes.begin() + cell.n_corners},
             corners});
        else
          even[variant].push_back(index);
        bulk.cell_properties.push_back(property->of_cells);
        bulk.cell_properties.back().number = variant.property;
        if (follows_corners)
          bulk.cell_properties.back().thickness = mean;
        add_mass(index, property->added_mass, definition.source);
      }

      void
      finish()
      {
        for (auto &[variant, cells] : even)
          add_section(variant, std::move(cells));
        for (const auto &[variant, patches] : tapered)
          for (auto &[formula, cells] : fit_patches(mesh, patches))
            add_section(variant, std::move(cells)).thickness = formula;
        for (auto &entry : masses)
          bulk.deck.connections.area_masses.push_back(std::move(entry.second));
      }

    private:
      const ShellProperty &
      find(const Variant &variant)
      {
        const std::pair key(variant.property, variant.thickness);
        auto known = properties.find(key);
        if (known == properties.end())
          known = properties
                    .emplace(key,
                             read_shell_property(
                               bulk, definitions.at(variant.property), variant.thickness))
                    .first;
        return known->second;
      }

      /// Returns none if the element gives none.
      std::vector<double>
      corner_thicknesses(const Card &card, const Card &property) const
      {
        const ShellLayout &layout = layout_of(card);
        const bool is_relative = card.id(layout.is_relative, 0) == 1;
        std::vector<double> corners;
        const auto is_given = [&](const unsigned int k) {
          return k < layout.n_corners && card.real(layout.thicknesses + k) != 0;
        };
        if (!is_given(0) && !is_given(1) && !is_given(2) && !is_given(3))
          return corners;
        if (property.name != "PSHELL")
          {
            bulk.refuse(card, "corner thicknesses on a laminate");
            return corners;
          }
        const double t = property.real(2);
        for (unsigned int k = 0; k < layout.n_corners; ++k)
          corners.push_back(is_relative ? t * card.real(layout.thicknesses + k, 1)
                                        : card.real(layout.thicknesses + k, t));
        return corners;
      }

      /// The first axis of a coordinate system, or else the first edge turned by an
      /// angle. Its sign and its rounding are made uniform, so that cells with the same
      /// direction share a section.
      Vector3
      material_direction(const Card &card, const ShellMesh::Cell &cell)
      {
        const std::size_t field = layout_of(card).angle;
        const Vector3 normal = facet_normal(mesh, cell);
        Vector3 direction =
          card.is_integer(field)
            ? axes_at(bulk.grids.system(card, field), centre_of(mesh, cell))[0]
            : rotated(
                unit(across(minus(mesh.nodes[cell.nodes[1]], mesh.nodes[cell.nodes[0]]),
                            normal)),
                normal,
                M_PI / 180 * card.real(field));
        const double sign = std::copysign(1., dot(direction, {1, M_1_PI, M_LN2}));
        for (double &component : direction)
          component = std::round(1e7 * sign * component) / 1e7 + 0.;
        return direction;
      }

      void
      add_mass(const unsigned int cell, const double mass, const Source &source)
      {
        if (mass != 0)
          masses
            .try_emplace(mass, AreaValue{source, {}, bulk.parameters.mass_factor * mass})
            .first->second.cells.push_back(cell);
      }

      DeckSection &
      add_section(const Variant &variant, std::vector<unsigned int> cells)
      {
        DeckSection &section = bulk.deck.sections.emplace_back(find(variant).section);
        if (const unsigned int part = ++n_parts[variant.property]; part > 1)
          section.name += fmt::format(" part {}", part);
        section.cells = std::move(cells);
        section.offset += variant.offset;
        section.fibre_direction = variant.direction;
        return section;
      }

      Translation &bulk;
      const ShellMesh &mesh;
      const std::map<std::size_t, Card> definitions;
      std::map<std::pair<std::size_t, std::optional<double>>, ShellProperty> properties;
      std::map<Variant, std::vector<unsigned int>> even;
      std::map<Variant, std::vector<Patch>> tapered;
      std::map<double, AreaValue> masses;
      std::map<std::size_t, unsigned int> n_parts;
    };
  } // namespace

  void
  translate_shells(Translation &bulk)
  {
    ShellReader reader(bulk);
    bulk.cell_properties.reserve(bulk.deck.mesh.cells.size());
    bulk.cards.for_each(shell_cards(), [&](const Card &card) { reader.add(card); });
    reader.finish();
  }
} // namespace nacre::decks::nastran
