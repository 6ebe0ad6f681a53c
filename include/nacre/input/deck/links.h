#pragma once

#include <nacre/input/deck/description.h>

// Ways to add links and springs between nodes that the readers of all formats share.
namespace nacre::decks
{
  /// Adds the displacement of a node along `vector` or, with `turns`, its rotation about
  /// it.
  void
  add_motion(Terms &terms, unsigned int node, bool turns, const Vector3 &vector);

  /// The same for a point that the node carries on a rigid arm.
  void
  add_carried_motion(Terms &terms,
                     const ShellMesh &mesh,
                     unsigned int node,
                     const Vector3 &point,
                     bool turns,
                     const Vector3 &vector);

  /// Adds one of a node's six degrees of freedom, in its own axes.
  void
  add_freedom(Terms &terms,
              const Description &deck,
              const Freedom &freedom,
              double factor);

  /// The change of the distance between two nodes, which must not coincide.
  Terms
  elongation(const Description &deck,
             unsigned int a,
             unsigned int b,
             const Source &source);

  /// Adds a coupling whose components refer to the axes that `axes_of` gives at each of
  /// its nodes. It becomes equations where those are not the global axes.
  void
  add_rigid_coupling(
    Description &deck,
    DeckCoupling coupling,
    const std::function<std::array<Vector3, 3>(unsigned int node)> &axes_of);

  /// A node of a distributing coupling, with those of its components that count.
  struct WeightedNode
  {
    unsigned int node = 0;
    double weight = 1;
    Components components = translations;
  };

  /// Adds the equations that make the tied components of a coupling's node, in `axes`,
  /// follow the rigid motion that best fits some components of other nodes, as Nastran's
  /// RBE3 does.
  void
  add_fitted_motion(Description &deck,
                    const DeckCoupling &coupling,
                    const std::array<Vector3, 3> &axes,
                    const std::vector<WeightedNode> &nodes);

  /// Whether the components mean the same in these axes as in the global ones.
  bool
  are_global(const Components &components, const std::array<Vector3, 3> &axes);

  /// Adds a node at `offset` from another, which carries it rigidly. Without an offset,
  /// it returns that node itself.
  unsigned int
  add_arm(Description &deck,
          unsigned int node,
          const Vector3 &offset,
          const std::string &name,
          const Source &source);

  /// Turns a tensor of inertia, in the form of Mass::inertia, from these axes to the
  /// global ones.
  std::array<double, 6>
  in_global_axes(const std::array<double, 6> &inertia,
                 const std::array<Vector3, 3> &axes);
} // namespace nacre::decks
