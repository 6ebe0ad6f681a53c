#pragma once

#include <nacre/system/discretization.h>

namespace nacre
{
  /// The part of a model that a condition comes from.
  struct ConditionSource
  {
    enum class Kind : unsigned char
    {
      /// A junction of sheets or a hanging edge, where cells are joined by conditions.
      joint,
      support
    };

    Kind kind = Kind::joint;
    /// The place in the model's list of that kind.
    unsigned int index = 0;

    bool
    is_support() const
    {
      return kind == Kind::support;
    }

    bool
    operator==(const ConditionSource &other) const
    {
      return kind == other.kind && index == other.index;
    }

    /// The words for it in a message, such as "the support 'wall'".
    std::string
    name(const Model &model) const;

    /// Where the user wrote it.
    Origin
    origin(const Model &model) const;
  };

  /// One linear equation that a support or a joint sets: Σ coefficient · unknown = value.
  struct Condition
  {
    /// Each unknown with its coefficient, which is of order one.
    std::vector<std::pair<DofIndex, double>> terms;
    double value = 0;
    ConditionSource source = {};
    Vector3 position = {};
    /// The left-hand side in each rigid motion. It is also the force, and the moment
    /// about the centre of the mesh, of a unit reaction.
    RigidModes action = {};
    /// The connected part of the mesh that the condition acts on.
    unsigned int body = 0;
    /// Within this angle, a direction that other conditions fix counts as this one.
    double slack = 1e-6;

    template <typename Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &terms &value &source.kind &source.index &position &action &body &slack;
    }
  };

  /// The conditions of all ranks, those of the joints first, then in the order of the
  /// supports. Collective.
  ///
  /// Their number grows only as the supported and the joined edges do, so each rank can
  /// hold and solve them all. Supports then combine in the same way wherever the ranks
  /// meet.
  std::vector<Condition>
  all_conditions(const Discretization &discretization, Log &log);

  /// The conditions that join the mesh again where CoarseMesh has cut it, and at hanging
  /// nodes, on all ranks. Collective.
  std::vector<Condition>
  joint_conditions(const Discretization &discretization);

  /// The number of rigid motions that the supports leave free, over all bodies.
  std::size_t
  n_free_motions(const std::vector<Condition> &conditions, const Mesh &mesh);

  /// An input error that names each rigid motion that the supports leave free, if any.
  /// Each body must be held on its own.
  void
  refuse_rigid_motions(const std::vector<Condition> &conditions,
                       const Mesh &mesh,
                       const Origin &origin,
                       Log &log);
} // namespace nacre
