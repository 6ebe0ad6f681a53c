#pragma once

#include <nacre/input/deck/extent.h>
#include <nacre/input/deck/item.h>
#include <nacre/input/deck/lower.h>

// The steps of lower(), and the state that they share.
namespace nacre::decks
{
  /// The nodes, edges and cells that are held, or loaded, in the same way.
  struct Members
  {
    void
    add(const unsigned int dimension, const std::vector<unsigned int> &more)
    {
      by_dimension[dimension].insert(
        by_dimension[dimension].end(), more.begin(), more.end());
    }

    /// Each list has the form of ShellMesh::Group::members.
    std::array<std::vector<unsigned int>, 3> by_dimension;
    Source source;
  };

  /// How the model uses a node of the deck that has become one of its own nodes.
  struct NodeUse
  {
    Source source;
    /// Whether anything acts on its rotation.
    bool turns = false;
    /// The kinds of things that are attached to it, such as "springs". Nodes with a like
    /// kind form a row.
    std::set<std::string> kinds = {};
    /// The edges of its rows that it lies on.
    std::set<Edge> row_edges = {};
    /// Whether a support holds its rotation about the normal, and not that of the shell.
    bool swivels = false;
  };

  struct Lowering
  {
    explicit Lowering(Description &deck)
      : deck(deck)
      , cells_at(cells_at_nodes(deck.mesh))
    {
      result.parameters.source = {deck.file};
    }

    Item
    add_item(const std::string &kind, const std::string &name, const Source &source)
    {
      return {result.parameters, kind, entry_name(name), source};
    }

    /// Adds a group to the mesh, and returns its name.
    ///
    /// The groups are called "deck place 1" and so on. used.prm stores their members.
    std::string
    add_group(unsigned int dimension,
              std::vector<unsigned int> members,
              bool is_sided = false);

    /// Adds a group, and returns it as the place of `item`.
    Place
    add_place(Item &item,
              unsigned int dimension,
              std::vector<unsigned int> members,
              bool is_sided = false);

    /// Makes a node of the deck one of the model, and returns its name there.
    std::string
    use_node(unsigned int node, bool turns, const Source &source);

    /// The same for the nodes of an item's place.
    Place
    use_nodes(Item &item,
              const std::string &key,
              const std::vector<unsigned int> &members,
              bool turns);

    /// Notes that something of this kind is attached to nodes that are in use.
    void
    attach(const std::vector<unsigned int> &members, const std::string &kind);

    /// Whether a node of the model is joined to the shell at this node of the deck.
    bool
    is_joined(const unsigned int node) const
    {
      return is_on_shell(node) && on_rigid_parts.count(node) == 0 &&
             nodes.count(node) > 0;
    }

    /// Whether such a node stands for more than a point of the shell: for its share of a
    /// row, or for the foot of a post or a bolt.
    bool
    has_extent(unsigned int node) const;

    bool
    is_on_shell(const unsigned int node) const
    {
      return node < cells_at.size() && !cells_at[node].empty();
    }

    /// Whether these are two nodes of one cell. A spring or a rod between them runs along
    /// the shell, and belongs to no row.
    bool
    are_neighbours(const std::vector<unsigned int> &members) const;

    /// The boundary edges that end in a node.
    std::vector<Edge>
    boundary_edges_at(unsigned int node) const;

    /// Warns if the node has no rotation but the mean one of the cells around it.
    void
    warn_of_lone_rotation(unsigned int node, const std::string &holder);

    Description &deck;

    const CellsAtNodes cells_at;
    std::map<unsigned int, NodeUse> nodes;
    /// The nodes on those edges and cells which a coupling makes wholly rigid. They move
    /// with that coupling, and are not joined to the shell once more.
    std::set<unsigned int> on_rigid_parts;
    /// The nodes of the beams that lie on edges, and of the other beams, but for rods.
    std::set<unsigned int> on_beams;
    std::set<unsigned int> on_posts;
    /// The nodes whose links have become the offsets of beams on edges.
    std::set<unsigned int> on_offsets;
    /// The model's name for each of the deck's beams.
    std::vector<std::string> beam_names;
    std::vector<Material> materials;
    std::vector<ShellMesh::Group> places;
    LoweredDeck result;
  };

  void
  lower_sections(Lowering &lowering);

  /// Lowers the beams. One whose offsets need nodes of their own adds couplings to the
  /// deck.
  void
  lower_beams(Lowering &lowering);

  /// Replaces by ties the links and equations that make the nodes of some edges follow
  /// other edges.
  void
  find_seams(Lowering &lowering);

  /// Lowers the couplings, but for the nodes that follow a rigid one.
  void
  lower_couplings(Lowering &lowering);

  /// Lowers the nodes that follow rigid couplings. It comes after all else that may use
  /// nodes.
  void
  lower_rigid_nodes(Lowering &lowering);

  /// Lowers the equations, springs, masses and ties.
  void
  lower_connections(Lowering &lowering);

  void
  lower_loads(Lowering &lowering, const DeckCase &load_case);

  /// Finds the rows among the nodes in use. It comes after all that attaches things to
  /// nodes, and before the supports.
  void
  find_rows(Lowering &lowering);

  void
  lower_supports(Lowering &lowering);

  /// Records the steps and the imperfections. They are settings, which read_model()
  /// reads together with their overrides.
  void
  record_steps(Lowering &lowering);

  /// The same for the analysis and the eigenproblems.
  void
  record_analysis(Lowering &lowering);
} // namespace nacre::decks
