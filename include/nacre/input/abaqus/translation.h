#pragma once

#include <nacre/input/abaqus/amplitudes.h>
#include <nacre/input/abaqus/assembly.h>
#include <nacre/input/deck/description.h>

namespace nacre::decks::abaqus
{
  /// A deck's keywords on their way to a Description, by the rules of one dialect.
  struct Translation
  {
    /// `keywords` and `assembly` must outlive this object. `mesh_refusals` are those that
    /// building the assembly has brought.
    Translation(const std::vector<Keyword> &keywords,
                const Assembly &assembly,
                KeywordRefusals mesh_refusals,
                const Dialect dialect,
                const std::string &file)
      : is_abaqus(dialect == Dialect::abaqus)
      , assembly(assembly)
      , amplitudes(keywords)
      , refusals(std::move(mesh_refusals))
      , thicknesses(assembly.mesh.cells.size())
    {
      // The deck may have been read in another dialect before.
      for (const Use &use : assembly.others)
        {
          use.keyword->is_taken_up = false;
          for (const Line &line : use.keyword->lines)
            line.forget_reading();
        }
      description.file = file;
      description.support_keyword = "*BOUNDARY";
      description.nodal_load_keyword = "*CLOAD";
      description.mesh = assembly.mesh;
      description.has_shear = assembly.has_shear;
    }

    void
    warn(const std::string &text)
    {
      description.warn(text);
    }

    /// CalculiX makes up a node that is not defined, if a defined one has a higher label.
    /// Tells whether this is such a node, and then warns that its keyword has no effect.
    bool
    passes_over_node(const std::string &name, const std::string &keyword)
    {
      const std::vector<ShellMesh::Label> &labels = assembly.mesh.node_labels;
      if (is_abaqus || name.empty() || name.size() > 9 ||
          name.find_first_not_of("0123456789") != std::string::npos ||
          assembly.has(Assembly::Kind::node, name) ||
          std::none_of(labels.begin(), labels.end(), [&](const ShellMesh::Label &label) {
            return label.number > std::stoul(name);
          }))
        return false;
      warn(fmt::format(
        "the node {} is not defined, so its {} has no effect.", name, keyword));
      return true;
    }

    /// The degree of freedom that the deck means by a node and a direction from 0 to 5.
    Freedom
    freedom(const unsigned int node, const unsigned int direction) const
    {
      const auto found = rotation_nodes.find(node);
      return found == rotation_nodes.end() || direction > 2
               ? Freedom(node, direction)
               : Freedom(found->second, direction + 3);
    }

    /// Whether any general static step has NLGEOM.
    bool
    has_nlgeom() const
    {
      return description.analysis.large_deflections;
    }

    bool is_abaqus;
    const Assembly &assembly;
    Amplitudes amplitudes;
    KeywordRefusals refusals;
    /// The thickness of each cell, which turns a body force into a force per area.
    std::vector<double> thicknesses;
    /// The cells whose wall has an offset.
    std::set<unsigned int> offset_cells;
    Description description;

    /// The keywords that define each material, and the places in the description of those
    /// that are in use.
    std::map<std::string, std::vector<const Keyword *>> material_keywords;
    std::map<std::string, std::size_t> material_indices;
    /// The lines that would have to be modelled if a temperature acted.
    std::vector<Source> unread_expansions;
    std::map<std::string, const Use *> orientations;
    /// For each distribution, the line of each element. Its default stands under
    /// ShellMesh::no_node.
    std::map<std::string, std::map<unsigned int, const Line *>> distributions;
    /// For each ROT NODE of CalculiX, the node whose rotations its displacements are.
    std::map<unsigned int, unsigned int> rotation_nodes;

    struct BeamElement
    {
      /// Its place among the description's beams.
      unsigned int index;
      /// Its directions 1 and 2.
      std::array<Vector3, 2> axes;
    };

    /// These two go by the index that an element has in a set.
    std::map<unsigned int, BeamElement> beams;
    std::map<unsigned int, unsigned int> masses;

    /// Whether a material in use has *PLASTIC, and a general static step can let it
    /// yield.
    bool is_plastic = false;
    /// The *STEP of each general static step in which NLGEOM is in force, or of all of
    /// them if the deck is plastic.
    std::set<const Keyword *> nonlinear_steps;
    /// For the number of each static or buckling step, its place among the cases.
    std::map<std::size_t, std::size_t> cases_of_steps;
  };

  inline bool
  is_procedure(const Use &use)
  {
    return use.keyword->name == "STATIC" || use.keyword->name == "FREQUENCY" ||
           use.keyword->name == "BUCKLE";
  }

  /// Reads all of a deck but the modes of its imperfections.
  void
  translate(Translation &deck);

  /// Fills in Translation::nonlinear_steps, on which the meaning of some links depends.
  void
  find_nonlinear_steps(Translation &deck, const std::vector<Use> &uses);

  /// Prepares the materials for a temperature, and refuses those that cannot take one.
  void
  let_materials_take_temperatures(Translation &deck);

  /// Takes note of the materials, orientations and distributions, and returns all other
  /// keywords.
  std::vector<Use>
  collect_definitions(Translation &deck, const std::vector<Use> &uses);

  /// Reads a material when it is first used, and returns its place in the description.
  std::size_t
  use_material(Translation &deck, const std::string &name, const Source &used_at);

  /// Notes the line that gives a property. An included file may override a property, but
  /// one file must not give it twice.
  void
  note_property(std::optional<Source> &given, const Keyword &keyword);

  /// Reads a *PLASTIC into a material that has its elastic constants.
  void
  read_plasticity(DeckMaterial &material, const Keyword &plastic, Translation &deck);

  /// Refuses a section that can only be elastic, if its material is to yield.
  void
  refuse_yielding(Translation &deck,
                  const Keyword &section,
                  std::size_t material,
                  const std::string &reason);

  /// The line that a distribution has for a cell. It is null if `name` is no
  /// distribution.
  const Line *
  distributed(const Translation &deck,
              const Use &use,
              const std::string &name,
              unsigned int cell);

  /// Reads the sections of beams and trusses.
  void
  translate_beams(Translation &deck, const std::vector<Use> &uses);

  /// Reads the springs, masses and foundations.
  void
  translate_discrete_elements(Translation &deck, const std::vector<Use> &uses);

  /// Reads the nodes' own axes, and the couplings, rigid bodies and equations.
  void
  translate_constraints(Translation &deck, const std::vector<Use> &uses);

  void
  translate_ties(Translation &deck, const std::vector<Use> &uses);

  /// Reads the sections of the shell, and returns the keywords that collect_definitions()
  /// leaves.
  std::vector<Use>
  translate_sections(Translation &deck, const std::vector<Use> &uses);

  /// Refuses each keyword that is not read and that could change the answer.
  void
  refuse_unknown_keywords(Translation &deck, const std::vector<Use> &uses);

  /// Warns of a node whose line ends within its normal. Both programs take such a line,
  /// but it is the sign of a decimal comma.
  void
  warn_of_surplus_data(ShellMesh &mesh, const std::vector<Keyword> &keywords);

  /// Reads the steps, with their loads, boundary conditions and output requests. Since
  /// they are read last, it then refuses whatever is left unread.
  void
  translate_steps(Translation &deck, const std::vector<Use> &uses);

  /// The value of a boundary condition, before its amplitude is applied.
  struct Held
  {
    double value = 0;
    Scale scale;
    Source source;
    /// Whether it holds the shell where an earlier step has left it. `value` is that
    /// place if it is known, and else zero.
    bool is_fixed = false;
  };

  using Boundary = std::map<Freedom, Held>;

  /// Returns the values as they stand, without regard to their amplitudes.
  HeldValues
  held_values(const Boundary &boundary);

  /// Gives a nonlinear step its boundary conditions, with the courses on which they leave
  /// the values in `reached`.
  void
  hold_on_path(DeckCase &load_case,
               Translation &deck,
               const Boundary &boundary,
               const Boundary &reached);

  /// Adds the conditions of a *BOUNDARY to `boundary`. The option FIXED holds a degree of
  /// freedom at its value in `reached`. It is marked as fixed, unless that is known to be
  /// zero.
  void
  read_boundary(Translation &deck,
                const Use &use,
                const Boundary &reached,
                Boundary &boundary);
} // namespace nacre::decks::abaqus
