#pragma once

#include <nacre/input/abaqus/keywords.h>
#include <nacre/input/deck/extent.h>
#include <nacre/input/deck/vectors.h>
#include <nacre/model/shell_mesh.h>

#include <set>
#include <unordered_map>

namespace nacre::decks::abaqus
{
  /// The position in which an instance puts its part. The part is shifted, and then
  /// turned about an axis.
  struct Placement
  {
    Vector3
    turned(const Vector3 &direction) const;
    Vector3
    moved(const Vector3 &point) const;

    Vector3 shift = {};
    Vector3 on_axis = {};
    Vector3 axis = {0, 0, 1};
    double angle = 0;
  };

  /// One use of a keyword. A keyword within a part is used once for each instance of that
  /// part, and any other keyword is used once.
  struct Use
  {
    /// The full name of something that this keyword defines or names.
    std::string
    scoped(const std::string &name) const
    {
      return prefix + name;
    }

    const Keyword *keyword;
    /// The name of the instance followed by a dot, or an empty string outside instances.
    std::string prefix;
    Placement placement;
  };

  /// The nodes, shell cells, sets and surfaces of a deck, with its instances in place.
  class Assembly
  {
  public:
    /// `keywords` must outlive this object. Elements other than shells, and keywords that
    /// generate a mesh, are added to `refusals`.
    Assembly(const std::vector<Keyword> &keywords, KeywordRefusals &refusals);

    enum class Kind
    {
      node,
      element
    };

    /// Returns the node or cell with the label `name`, or the members of the set `name`
    /// as often as the set lists them. `name` includes the prefix of its instance.
    std::vector<unsigned int>
    listed(Kind kind, const std::string &name, const Source &source) const;

    /// The members of a set that an option names, each once and in ascending order.
    std::vector<unsigned int>
    set(Kind kind, const std::string &name, const Source &source) const;

    /// Whether there is such a label or set.
    bool
    has(Kind kind, const std::string &name) const;

    /// The unit normal of the facet through a cell's corners.
    Vector3
    normal(unsigned int cell) const;

    /// All keywords that are not about the mesh, in their order.
    std::vector<Use> others;

    /// The groups of the mesh are the deck's sets and surfaces.
    ShellMesh mesh;
    CellsAtNodes cells_at;
    std::vector<std::string> node_names;
    /// Whether any of its types of element has transverse shear.
    bool has_shear = false;
    /// The cells of each surface, with +1 for the side that the cell's normal points to
    /// and −1 for the other side.
    std::map<std::string, std::vector<std::pair<unsigned int, int>>> surfaces;

  private:
    using Indices = std::unordered_map<std::string, unsigned int>;
    using Sets = std::map<std::string, std::vector<unsigned int>>;

    /// The labels and sets of the nodes, or those of the elements.
    struct Names
    {
      Indices indices;
      Sets sets;
    };

    const Names &
    names(const Kind kind) const
    {
      return kind == Kind::node ? node_table : cell_table;
    }

    std::vector<Use>
    place_instances(const std::vector<Keyword> &keywords, KeywordRefusals &refusals);
    void
    add_nodes(const Use &use, KeywordRefusals &refusals);
    ShellMesh::Cell
    read_cell(const Use &use, const Line &line, unsigned int n_nodes) const;
    void
    add_cells(const Use &use, KeywordRefusals &refusals);
    void
    add_set(const Use &use, Kind kind, KeywordRefusals &refusals);
    std::vector<unsigned int>
    members_in(const Use &use, Kind kind, const Line &line, std::string &missing);
    void
    add_surface(const Use &use);
    /// Makes each set a place. An element set or a surface becomes a region, and a node
    /// set becomes both points and edges.
    void
    add_sets_as_groups();
    /// Adds to the count of all members of sets, and enforces the limit on that count.
    void
    count(std::size_t n_members, const Source &source);

    Names node_table;
    Names cell_table;
    /// Surfaces with faces other than SPOS and SNEG.
    std::set<std::string> other_surfaces;
    /// Whether the file has only nodes, elements and sets, as one that Gmsh writes.
    bool is_bare_mesh = false;
    /// The two end nodes of each line element of such a file. Line elements only name
    /// edges. In a set, their indices start at `first_line`.
    std::vector<std::array<unsigned int, 2>> lines;
    static constexpr unsigned int first_line = 1U << 31U;
    bool has_other_elements = false;
    std::size_t n_counted = 0;
  };

  inline Vector3
  vector_at(const Line &line, const std::size_t first)
  {
    return {line.number(first), line.number(first + 1), line.number(first + 2)};
  }
} // namespace nacre::decks::abaqus
