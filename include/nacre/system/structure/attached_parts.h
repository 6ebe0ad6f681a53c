#pragma once

#include <nacre/system/structure/row_edges.h>

namespace nacre
{
  /// The springs, links, bars and equations that hang on each node of a row, with the
  /// nodes between them. What several nodes of a row hang on together is a hub, and does
  /// not belong to any of them.
  class AttachedParts
  {
  public:
    /// A motion of a node on the shell, and the stiffness at which it counts as held.
    struct Probe
    {
      unsigned int node;
      /// In the order of node_directions.
      std::array<double, 6> motion;
      double greatest_stiffness;
    };

    /// It comes after all connections.
    AttachedParts(const Builder &builder, const RowEdges &edges);

    /// The model's node that an unknown belongs to, if any.
    std::optional<unsigned int>
    node_of(DofIndex dof) const;

    /// If the first strain of a member acts only on motions that do not give way: the
    /// hubs among them, as rigid groups of nodes. The others are those of the shell, of
    /// held nodes, and of nodes that are rigidly joined to these.
    std::optional<std::set<unsigned int>>
    firm_hubs(unsigned int member) const;

    /// Leaves that strain a share of its stiffness.
    void
    soften(unsigned int member, double share);

    /// The other nodes on the shell that the parts of a node act on.
    std::set<unsigned int>
    partners(unsigned int node) const;

    /// The root R of the stiffness RᵀR with which the parts of a node resist some probes.
    /// Each probe is in units in which its greatest stiffness is 1. The hubs stand still,
    /// and so do the nodes in `still` and the other motions of the probed nodes. All else
    /// gives way. Parts that act on the node `neighbour` too are left out, unless they
    /// only make the one node follow the other.
    std::vector<std::vector<double>>
    stiffness_root(unsigned int node,
                   const std::vector<Probe> &probes,
                   const std::set<unsigned int> &still,
                   unsigned int neighbour) const;

  private:
    /// A strain, or a condition.
    struct Link
    {
      std::vector<Form::Term> terms;
      bool is_rigid;
      std::vector<unsigned int> bodies = {};
    };

    void
    collect_links();

    void
    add_supports();

    void
    add_link(std::vector<Form::Term> terms, bool is_rigid);

    void
    find_hubs(const RowEdges &edges);

    /// The links of a node. There are none if they make up a large structure.
    std::set<std::size_t>
    links_of(unsigned int node) const;

    unsigned int
    body_of(unsigned int node) const;

    const Builder &builder;
    std::vector<Link> links;
    /// These have an entry for each body.
    std::vector<std::vector<std::size_t>> links_at;
    std::vector<bool> is_hub;
    /// For the body of each node that is joined to the shell, that node.
    std::map<unsigned int, unsigned int> on_shell;
    /// For a member, the link of its first strain.
    std::map<unsigned int, std::size_t> first_links;
    /// For a node, and for its displacement or its rotation: the projector on what all
    /// cases hold.
    std::map<std::pair<unsigned int, bool>, Tensor> held_directions;
    /// The rigid groups of nodes that have a hub, and those that have a wholly held node.
    std::set<unsigned int> hub_groups;
    std::set<unsigned int> held_groups;
  };
} // namespace nacre
