#pragma once

#include <nacre/system/structure/builder.h>

namespace nacre
{
  /// What the model attaches to each of its nodes.
  class NodeHolds
  {
  public:
    explicit NodeHolds(Builder &builder);

    /// Whether a coupling or an equation holds the node, or a beam that bends runs to it.
    bool
    is_firm(const unsigned int node) const
    {
      return holds[node].is_rigid || holds[node].has_bar;
    }

    bool
    turns(const unsigned int node) const
    {
      return !builder.model.nodes[node].is_pinned;
    }

    /// Whether it is held by an equation that is no weighted mean.
    bool
    has_equation(const unsigned int node) const
    {
      return holds[node].has_equation;
    }

    /// Whether all but beams hold a node on the shell less firmly than its cells do.
    /// Collective.
    bool
    is_loose(unsigned int node) const;

  private:
    struct Hold
    {
      /// The stiffness of springs against displacements, and against rotations.
      std::array<double, 2> springs = {};
      bool is_rigid = false;
      bool has_equation = false;
      bool has_bar = false;
    };

    Builder &builder;
    std::vector<Hold> holds;
  };
} // namespace nacre
