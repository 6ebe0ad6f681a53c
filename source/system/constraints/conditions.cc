#include <nacre/system/constraints/conditions.h>
#include <nacre/system/constraints/free_motions.h>

#include <deal.II/base/symmetric_tensor.h>

namespace nacre
{
  namespace
  {
    /// Holds each end of a beam once about each axis that the edge there cannot turn
    /// about.
    void
    hold_beam_ends(std::vector<Condition> &conditions,
                   const Discretization &discretization,
                   const CaseFactors &factors)
    {
      std::map<DofIndex, Tensor> held;
      for (const BeamEnd &end : discretization.structure.beam_ends)
        if (!end.holder.is_support() ||
            factors.holds(discretization.model.supports[end.holder.index]))
          {
            Tensor &projector = held[end.condition.first_slave];
            if (const Vector rest = end.axis - projector * end.axis; rest.norm() > 0.3)
              {
                projector += outer_product(rest, rest) / rest.norm_square();
                conditions.push_back(end.condition);
              }
          }
    }

    /// Holds each rotation of a node that nothing resists and no moment acts on, as at
    /// the joints of a truss. Such a rotation is no mechanism.
    void
    hold_idle_rotations(std::vector<Condition> &conditions,
                        const Discretization &discretization)
    {
      const std::vector<Motion> &nodes = discretization.structure.nodes;
      if (nodes.empty())
        return;
      const DofIndex first = nodes.front().displacement[0].terms.front().first;
      std::vector<SymmetricTensor> used(nodes.size());
      const auto use =
        [&](const unsigned int node, const Vector &about, const double noise) {
          if (about.norm() > noise)
            used[node] += symmetrize(outer_product(about, about)) / about.norm_square();
        };
      const auto use_terms = [&](const std::vector<Form::Term> &terms) {
        std::map<unsigned int, Vector> axes;
        double size = 0;
        for (const auto &[dof, coefficient] : terms)
          {
            size += std::abs(coefficient);
            if (dof >= first && dof < first + 6 * nodes.size() && (dof - first) % 6 >= 3)
              axes[(dof - first) / 6][(dof - first) % 3] = coefficient;
          }
        for (const auto &[node, about] : axes)
          use(node, about, 1e-9 * size);
      };
      for (const Condition &condition : conditions)
        use_terms(condition.terms);
      for (const Member &member : discretization.structure.members)
        for (std::size_t row = 0; row < member.strains.m(); ++row)
          use_terms(member.terms(member.strains, row));
      for (std::size_t i = 0; i < discretization.loads.size(); ++i)
        for (const unsigned int node : discretization.places.loads[i].nodes)
          if (const auto &moment = discretization.loads[i].moment)
            use(node, evaluate(std::get<VectorField>(*moment), nodes[node].position), 0);

      for (unsigned int node = 0; node < nodes.size(); ++node)
        for (const auto &[value, about] : eigenvectors(used[node]))
          if (value < 1e-12)
            {
              Condition &condition = conditions.emplace_back(
                Condition{{}, 0, {Item::Kind::anchor}, to_array(nodes[node].position)});
              for (unsigned int c = 0; c < 3; ++c)
                if (about[c] != 0)
                  condition.terms.emplace_back(first + 6 * node + 3 + c, about[c]);
            }
    }
  } // namespace

  std::vector<Condition>
  all_conditions(const Discretization &discretization, const std::string &name, Log &log)
  {
    const CaseFactors factors(discretization.model, name);
    std::vector<Condition> supports = support_conditions(discretization, factors, log);
    std::vector<Condition> all = joint_conditions(discretization);
    for (Condition &condition : shear_joint_conditions(discretization))
      all.push_back(std::move(condition));
    const std::vector<Condition> &connections = discretization.structure.conditions;
    all.insert(all.end(), connections.begin(), connections.end());
    hold_beam_ends(all, discretization, factors);
    std::move(supports.begin(), supports.end(), std::back_inserter(all));
    hold_idle_rotations(all, discretization);
    if (discretization.model.analysis.holds_loose_nodes)
      for (Condition &condition :
           FreeMotions(discretization, all).loose_node_conditions())
        {
          if (name.empty())
            log.warn(
              located(discretization.model.origin,
                      "some motions of nodes have no stiffness, and are held in the "
                      "vibration. Set Analysis/Hold loose nodes = false to see which."));
          all.push_back(std::move(condition));
        }
    return all;
  }
} // namespace nacre
