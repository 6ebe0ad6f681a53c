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
    const auto &feet = builder.discretization.places.rigid_groups.feet;
    for (unsigned int m = 0; m < structure.members.size(); ++m)
      {
        const Member &member = structure.members[m];
        const std::optional<std::set<unsigned int>> hubs =
          is_scalar_spring(builder.model, member.source) ? parts.firm_hubs(m)
                                                         : std::nullopt;
        if (!hubs)
          continue;
        Spring spring = {m, member.strain(0).tidy(), *hubs};
        for (const auto &[dof, coefficient] : spring.strain.terms)
          if (const unsigned int node = *parts.node_of(dof); feet[node])
            {
              const Motion &own = structure.nodes[node];
              const unsigned int i = dof - own[0].terms.front().first;
              const Vector factor =
                coefficient / own[i].terms.front().second * axis(i % 3);
              const Vector arm = own.position - structure.nodes[*feet[node]].position;
              Factors &on_foot = spring.factors[*feet[node]];
              on_foot.moves += i < 3 ? factor : Vector();
              on_foot.turns += i < 3 ? cross(arm, factor) : factor;
            }
        // Rods between two parts of the shell are a truss.
        if (member.source.kind == Item::Kind::beam && spring.factors.size() > 1)
          continue;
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
    // The node with the fewest springs leads. Each of them takes the like springs whose
    // stiffnesses are nearest to its own.
    const std::size_t leader =
      std::min_element(candidates.begin(),
                       candidates.end(),
                       [](const auto &a, const auto &b) { return a.size() < b.size(); }) -
      candidates.begin();
    std::vector<Group> groups;
    for (const std::size_t first : std::vector(candidates[leader]))
      {
        const Factors &lead = all[first].factors.at(nodes[leader]);
        const double size = std::sqrt(product(lead, lead));
        Group group;
        for (std::size_t k = 0; k < nodes.size() && group.size() == k; ++k)
          {
            std::map<double, Like> likes;
            for (const std::size_t spring :
                 k == leader ? std::vector{first} : candidates[k])
              {
                const Factors &own = all[spring].factors.at(nodes[k]);
                const double scale = std::sqrt(product(own, own));
                if (all[spring].hubs == all[first].hubs &&
                    std::abs(product(lead, own)) > cosine_of_like_springs * size * scale)
                  likes.try_emplace(
                    std::abs(std::log(scale / size)),
                    Like{spring, std::copysign(scale, product(lead, own))});
              }
            if (!likes.empty())
              group.push_back(likes.begin()->second);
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
