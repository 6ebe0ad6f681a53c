#pragma once

#include <nacre/system/structure/attached_parts.h>

namespace nacre
{
  /// The springs and rods that act on nodes of the shell, and whose other ends do not
  /// give way. Only these can stand for a stiffness per length or per area.
  class FirmSprings
  {
  public:
    /// The factors of a strain on the displacement and the rotation of a node.
    struct Factors
    {
      Vector moves;
      Vector turns;
    };

    struct Spring
    {
      unsigned int member;
      Form strain;
      /// See AttachedParts::firm_hubs(). Like springs have the same.
      std::set<unsigned int> hubs;
      /// By each of the model's nodes on the shell that it acts on, directly or through
      /// rigid links.
      std::map<unsigned int, Factors> factors = {};
    };

    /// A spring in a group. Its strain over `scale` is a displacement or a rotation, with
    /// the same sense in the whole group.
    struct Like
    {
      std::size_t spring;
      double scale;
    };

    /// One spring at each node of an edge or a cell.
    using Group = std::vector<Like>;

    FirmSprings(const Builder &builder, const AttachedParts &parts);

    /// The groups of springs that act in the same direction. A spring that acts on two of
    /// the nodes is in none. `length` is the distance between the nodes.
    std::vector<Group>
    groups_at(const std::vector<unsigned int> &nodes, double length) const;

    /// The factors of a spring on a node, in the measure of its group.
    Factors
    factors(const Like &like, const unsigned int node) const
    {
      const Factors &own = all[like.spring].factors.at(node);
      return {own.moves / like.scale, own.turns / like.scale};
    }

    /// The sum of the strains of a group, in its measure, each times a weight.
    Form
    interpolated(const Group &group, const std::vector<double> &weights) const
    {
      Form strain;
      for (std::size_t k = 0; k < group.size(); ++k)
        strain.add(weights[k] / group[k].scale, all[group[k].spring].strain);
      return strain;
    }

    std::vector<Spring> all;

  private:
    std::multimap<unsigned int, std::size_t> at_nodes;
  };
} // namespace nacre
