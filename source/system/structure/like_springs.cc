#include <nacre/system/structure/like_springs.h>

namespace nacre
{
  namespace
  {
    /// Two springs are alike if their directions differ by less than 30 degrees.
    constexpr double cosine_of_like_springs = 0.866;

    /// Whether a member is a spring, or an elastic rod between two nodes.
    bool
    is_scalar_spring(const Model &model, const Item &source)
    {
      if (source.kind != Item::Kind::beam)
        return source.kind == Item::Kind::equation;
      const Beam &beam = model.beams[source.index];
      return beam.profile.shape == Profile::Shape::rod &&
             beam.place.kind == Place::Kind::nodes && !beam.material.yield_stress;
    }
  } // namespace

  FirmSprings::FirmSprings(const Builder &builder, const AttachedParts &parts)
  {
    const Structure &structure = builder.structure;
    for (unsigned int m = 0; m < structure.members.size(); ++m)
      {
        const Member &member = structure.members[m];
        if (!is_scalar_spring(builder.model, member.source) || !parts.is_firm(m))
          continue;
        Spring spring = {m, member.strain(0).tidy()};
        for (const auto &[dof, coefficient] : spring.strain.terms)
          if (const std::optional<unsigned int> node = parts.shell_node_of(dof))
            for (unsigned int i = 0; i < 6; ++i)
              if (const Form::Term &own = structure.nodes[*node][i].terms.front();
                  own.first == dof)
                (i < 3 ? spring.factors[*node].moves
                       : spring.factors[*node].turns)[i % 3] = coefficient / own.second;
        for (const auto &entry : spring.factors)
          at_nodes.emplace(entry.first, all.size());
        all.push_back(std::move(spring));
      }
  }

  std::vector<FirmSprings::Group>
  FirmSprings::groups_at(const std::vector<unsigned int> &nodes,
                         const double length) const
  {
    std::vector<std::vector<std::size_t>> candidates(nodes.size());
    for (std::size_t k = 0; k < nodes.size(); ++k)
      for (auto [entry, end] = at_nodes.equal_range(nodes[k]); entry != end; ++entry)
        if (const Spring &spring = all[entry->second];
            std::count_if(nodes.begin(), nodes.end(), [&](const unsigned int node) {
              return spring.factors.count(node) > 0;
            }) == 1)
          candidates[k].push_back(entry->second);

    const auto product = [&](const Factors &a, const Factors &b) {
      return a.moves * b.moves + a.turns * b.turns / (length * length);
    };
    std::vector<Group> groups;
    for (const std::size_t first : std::vector(candidates.front()))
      {
        const Factors &lead = all[first].factors.at(nodes.front());
        Group group;
        for (std::size_t k = 0; k < nodes.size(); ++k)
          for (const std::size_t spring : candidates[k])
            if (const Factors &own = all[spring].factors.at(nodes[k]);
                (k > 0 || spring == first) && std::pow(product(lead, own), 2) >
                                                std::pow(cosine_of_like_springs, 2) *
                                                  product(lead, lead) * product(own, own))
              {
                group.push_back(
                  {spring,
                   std::copysign(std::sqrt(product(own, own)), product(lead, own))});
                break;
              }
        if (group.size() < nodes.size())
          continue;
        for (std::size_t k = 0; k < nodes.size(); ++k)
          candidates[k].erase(
            std::find(candidates[k].begin(), candidates[k].end(), group[k].spring));
        groups.push_back(std::move(group));
      }
    return groups;
  }
} // namespace nacre
