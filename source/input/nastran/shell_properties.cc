#include <nacre/input/nastran/shell_properties.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// Adds factor · matrix to A, B or D, which are the blocks 0, 1 and 2.
    void
    add_block(DeckSection &section,
              const std::size_t block,
              const double factor,
              const PlaneMatrix &matrix)
    {
      if (!section.stiffness)
        section.stiffness.emplace();
      for (std::size_t i = 0; i < 6; ++i)
        (*section.stiffness)[6 * block + i] += factor * matrix[i];
    }

    /// The stiffness of a ply whose axis 1 lies at this angle.
    PlaneMatrix
    turned(const PlaneMatrix &q, const double degrees)
    {
      const double c = std::cos(M_PI / 180 * degrees);
      const double s = std::sin(M_PI / 180 * degrees);
      const std::array<Vector3, 3> own = {
        {{q[0], q[1], q[2]}, {q[1], q[3], q[4]}, {q[2], q[4], q[5]}}};
      // These are the ply's strains under each unit strain.
      const std::array<Vector3, 3> strains = {{{c * c, s * s, -2 * c * s},
                                               {s * s, c * c, 2 * c * s},
                                               {c * s, -c * s, c * c - s * s}}};
      const auto entry = [&](const std::size_t i, const std::size_t j) {
        return dot(strains[i], in_global(strains[j], own));
      };
      return {
        entry(0, 0), entry(0, 1), entry(0, 2), entry(1, 1), entry(1, 2), entry(2, 2)};
    }

    /// A wall without a material for transverse shear does not shear. In a shell that has
    /// shear elsewhere, it gets a stiffness that is as good as rigid.
    void
    read_shear(ShellProperty &property,
               Translation &bulk,
               const Card &card,
               const MaterialCard &main)
    {
      const double t = property.of_cells.thickness;
      Vector3 shear = card.id(5, 0) == 0 || !property.of_cells.bends
                        ? Vector3()
                        : bulk.materials.find(card, 5).shear;
      const bool shears = shear[0] != 0 && shear[1] != 0;
      bulk.deck.has_shear = bulk.deck.has_shear || shears;
      double rigid = 1e3 * std::max(main.stiffness[0], main.stiffness[3]);
      if (const auto &given = property.section.stiffness; given && t > 0)
        rigid =
          std::max(rigid, 12e3 * std::max((*given)[12], (*given)[15]) / (t * t * t));
      shear = shears
                ? Vector3{std::min(shear[0], rigid), std::min(shear[1], rigid), shear[2]}
                : Vector3{rigid, rigid, 0};
      const double share = card.real(6, 5. / 6);
      if (shears && !property.section.stiffness && card.id(5, 0) == card.id(1, 0) &&
          shear[0] == main.values.g13.value_or(main.values.g12) &&
          std::abs(share - 5. / 6) < 1e-3)
        return;
      property.section.shear_stiffness = times(share * t, shear);
      property.section.shear_source = card.source;
      property.needs_direction =
        property.needs_direction || shear[0] != shear[1] || shear[2] != 0;
    }

    ShellProperty
    read_pshell(Translation &bulk, const Card &card, const double t)
    {
      ShellProperty property{{std::to_string(card.id(0)), card.source, {}}, {t}};
      DeckSection &section = property.section;
      if (card.real(3) < 0)
        {
          bulk.refuse(card, "plane strain");
          return property;
        }
      const bool stretches = property.of_cells.stretches = card.id(1, 0) != 0;
      const bool bends = property.of_cells.bends =
        card.real(4, 1) != 0 && card.id(3, 0) != 0;
      if (!stretches && !bends)
        throw card.error("it has no material. Add MID1 or MID2.");
      const MaterialCard main = bulk.materials.find(card, stretches ? 1 : 3);
      // The moduli of the ply only give the stresses of bending, if a stiffness is given.
      MaterialCard ply = main;
      if (bends && card.id(3) != card.id(1, 0) && stretches)
        {
          ply = bulk.materials.find(card, 3);
          ply.values.name += " with the mass of " + main.values.name;
          ply.values.density = main.values.density;
          ply.values.thermal_expansion = main.values.thermal_expansion;
        }
      section.plies = {{bulk.materials.use(ply), t}};
      property.needs_direction = !main.values.is_isotropic;
      property.added_mass = card.real(7);
      property.of_cells.reference_temperature = main.reference_temperature;
      property.of_cells.takes_temperature = !main.has_thermal_shear;

      const bool is_solid =
        card.id(1, 0) == card.id(3, 0) && card.real(4, 1) == 1 && card.id(10, 0) == 0;
      if (!is_solid || !main.is_orthotropic)
        // Nastran's curvature and moment both have the other sign, and so has the
        // coupling.
        for (const auto &[field, block, factor] :
             {std::tuple(1, 0, t),
              {10, 1, -t * t},
              {3, 2, card.real(4, 1) * t * t * t / 12}})
          if (card.id(field, 0) != 0)
            {
              const MaterialCard part = bulk.materials.find(card, field);
              add_block(section, block, factor, part.stiffness);
              property.needs_direction =
                property.needs_direction || !part.values.is_isotropic;
              if (part.values.thermal_expansion != main.values.thermal_expansion)
                property.of_cells.takes_temperature = false;
            }
      // The stresses of bending are M z / I, with the wall's own I.
      if (const std::array heights = {card.real(8, -t / 2), card.real(9, t / 2)};
          bends && (card.has(8) || card.has(9) || (stretches && card.real(4, 1) != 1)))
        section.stress_heights = heights;
      if (stretches && bends && (card.id(1, 0) != card.id(3, 0) || card.id(10, 0) != 0))
        bulk.deck.warn(
          "a PSHELL with its own MID2 or MID4 has that stiffness, but its stresses are "
          "those of a wall of one material. Use its section forces.");
      read_shear(property, bulk, card, main);
      return property;
    }

    /// Replaces the plies by what LAM = MEM, BEND or SMEAR keeps of their stiffness.
    void
    homogenize(ShellProperty &property,
               Translation &bulk,
               const Card &card,
               const std::vector<MaterialCard> &materials)
    {
      DeckSection &section = property.section;
      const std::string_view kind = card.text(7);
      const double t = property.of_cells.thickness;
      MaterialCard mean = materials.front();
      mean.values.name = "mean of " + section.name;
      mean.values.density = 0;
      double bottom = -t / 2;
      for (std::size_t i = 0; i < materials.size(); ++i)
        {
          const DeckPly &ply = section.plies[i];
          const PlaneMatrix q = turned(materials[i].stiffness, ply.degrees);
          const double top = bottom + ply.thickness;
          add_block(section, 0, kind == "BEND" ? 0 : ply.thickness, q);
          add_block(section,
                    2,
                    kind == "MEM"
                      ? 0
                      : (kind == "SMEAR" ? ply.thickness * t * t / 12
                                         : (std::pow(top, 3) - std::pow(bottom, 3)) / 3),
                    q);
          *mean.values.density += *materials[i].values.density * ply.thickness / t;
          bottom = top;
        }
      section.plies = {{bulk.materials.use(mean), t}};
      section.offset = 0;
      const double rigid = 1e3 * t * mean.stiffness[0];
      section.shear_stiffness = {rigid, rigid, 0};
      section.shear_source = card.source;
      property.of_cells = {t, 0, kind != "BEND", kind != "MEM", false};
      property.needs_direction = true;
    }

    ShellProperty
    read_pcomp(Translation &bulk, const Card &card)
    {
      ShellProperty property{{std::to_string(card.id(0)), card.source, {}},
                             {0, card.real(5)},
                             false,
                             card.real(2)};
      DeckSection &section = property.section;
      section.is_layered = true;
      card.pass_over({3, 4}, "SB and FT choose failure indices, and nacre gives its own");
      card.pass_over({6}, no_damping);
      std::vector<MaterialCard> materials;
      // A ply takes the material and the thickness of the one before, unless it gives its
      // own.
      const bool is_global = card.name == "PCOMPG";
      for (std::size_t i = is_global ? 9 : 8; i < card.fields.size();
           i += is_global ? 8 : 4)
        if (card.has(i) || card.has(i + 1) || card.has(i + 2) || card.has(i + 3) ||
            (is_global && card.has(i - 1)))
          {
            card.pass_over({i + 3, is_global ? i - 1 : i + 3},
                           "SOUT and the number of a ply only steer the output");
            const MaterialCard &material = materials.emplace_back(
              card.has(i) || materials.empty() ? bulk.materials.find(card, i)
                                               : MaterialCard(materials.back()));
            section.plies.push_back(
              {bulk.materials.use(material),
               card.real(i + 1,
                         section.plies.empty() ? 0 : section.plies.back().thickness),
               card.real(i + 2)});
            property.needs_direction =
              property.needs_direction || !material.values.is_isotropic;
            property.of_cells.takes_temperature =
              property.of_cells.takes_temperature && !material.has_thermal_shear;
            if (!material.is_orthotropic)
              bulk.refuse(card, "a ply of a MAT2 with G13 or G23");
          }
      if (materials.empty())
        throw card.error("it has no ply. Add some.");
      double stiffest = 0;
      for (const MaterialCard &material : materials)
        stiffest = std::max({stiffest, material.values.e1, material.values.e2});
      for (const MaterialCard &material : materials)
        bulk.materials.use(material, stiffest);
      const std::string_view kind = card.text(7);
      for (std::size_t i = kind == "SYM" ? section.plies.size() : 0; i-- > 0;)
        section.plies.push_back(section.plies[i]);
      for (const DeckPly &ply : section.plies)
        property.of_cells.thickness += ply.thickness;
      const double half = property.of_cells.thickness / 2;
      if (const double offset = card.real(1, -half) + half;
          std::abs(offset) > 1e-5 * half)
        property.of_cells.middle = section.offset = offset;

      if (kind == "MEM" || kind == "BEND" || kind == "SMEAR")
        homogenize(property, bulk, card, materials);
      else if (kind.empty() || kind == "SYM")
        bulk.deck.has_shear = true;
      else
        bulk.refuse(card, fmt::format("LAM = {:.20}", kind));
      return property;
    }
  } // namespace

  ShellProperty
  read_shell_property(Translation &bulk,
                      const Card &card,
                      const std::optional<double> thickness)
  {
    if (card.name == "PSHELL" && card.real(2) < 0)
      throw card.error("its thickness is negative. Correct it.");
    return card.name == "PSHELL"
             ? read_pshell(bulk, card, thickness.value_or(card.real(2)))
             : read_pcomp(bulk, card);
  }
} // namespace nacre::decks::nastran
