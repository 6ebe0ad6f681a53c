#include <nacre/base/sorted.h>
#include <nacre/model/axes.h>
#include <nacre/model/case_factors.h>
#include <nacre/model/directions.h>
#include <nacre/system/structure/attached_parts.h>

#include <deal.II/lac/vector.h>

namespace nacre
{
  namespace
  {
    /// More links than this are a structure of their own, and no connector.
    constexpr std::size_t most_links = 400;

    /// A condition counts as a spring that is this much stiffer than the stiffest probe.
    constexpr double rigid_stiffness = 1e6;

    /// Below this share of a probe's greatest stiffness, a stiffness counts as none.
    constexpr double least_stiffness = 1e-13;

    using Column = dealii::Vector<double>;

    /// Makes a column orthogonal to an orthonormal basis, and returns its parts along
    /// that basis. The second pass removes the rounding of the first.
    std::vector<double>
    orthogonalize(Column &column, const std::vector<Column> &basis)
    {
      std::vector<double> parts(basis.size());
      for (unsigned int pass = 0; pass < 2; ++pass)
        for (std::size_t k = 0; k < basis.size(); ++k)
          {
            const double part = column * basis[k];
            column.add(-part, basis[k]);
            parts[k] += part;
          }
      return parts;
    }

    /// The triangular root of the Schur complement of SᵀS on the columns `kept` of S.
    std::vector<std::vector<double>>
    condensed_root(std::vector<Column> free, std::vector<Column> kept)
    {
      std::vector<Column> basis;
      for (Column &column : free)
        {
          const double before = column.l2_norm();
          orthogonalize(column, basis);
          if (const double size = column.l2_norm(); size > 1e-12 * before)
            basis.push_back(column /= size);
        }
      const std::size_t n_free = basis.size();
      std::vector<std::vector<double>> root;
      for (std::size_t j = 0; j < kept.size(); ++j)
        {
          const std::vector<double> parts = orthogonalize(kept[j], basis);
          for (std::size_t i = 0; i < root.size(); ++i)
            root[i][j] = parts[n_free + i];
          if (const double size = kept[j].l2_norm(); size * size > least_stiffness)
            {
              basis.push_back(kept[j] /= size);
              root.emplace_back(kept.size())[j] = size;
            }
        }
      return root;
    }
  } // namespace

  AttachedParts::AttachedParts(const Builder &builder, const RowEdges &edges)
    : builder(builder)
    , links_at(builder.structure.bodies.size())
    , is_hub(links_at.size())
  {
    for (unsigned int node = 0; node < builder.model.nodes.size(); ++node)
      if (builder.discretization.places.nodes[node])
        on_shell.emplace(body_of(node), node);
    collect_links();
    add_supports();
    find_hubs(edges);
    const auto is_held = [&](const unsigned int node, const bool turns) {
      const auto held = held_directions.find({node, turns});
      return held != held_directions.end() && trace(held->second) > 2.5;
    };
    for (unsigned int node = 0; node < builder.model.nodes.size(); ++node)
      if (const unsigned int group =
            builder.discretization.places.rigid_groups.labels[node];
          is_held(node, false) && is_held(node, true))
        held_groups.insert(group);
      else if (is_hub[body_of(node)])
        hub_groups.insert(group);
  }

  unsigned int
  AttachedParts::body_of(const unsigned int node) const
  {
    return builder.structure.parts
      .at(builder.structure.nodes[node][0].terms.front().first)
      .body;
  }

  void
  AttachedParts::add_link(std::vector<Form::Term> terms, const bool is_rigid)
  {
    Link link = {std::move(terms), is_rigid};
    for (const auto &[dof, coefficient] : link.terms)
      if (dof < builder.structure.nodes.front()[0].terms.front().first)
        return; // an unknown of the shell
      else if (coefficient != 0)
        link.bodies.push_back(builder.structure.parts.at(dof).body);
    sort_and_unique(link.bodies);
    for (const unsigned int body : link.bodies)
      links_at[body].push_back(links.size());
    links.push_back(std::move(link));
  }

  void
  AttachedParts::collect_links()
  {
    for (const Condition &condition : builder.structure.conditions)
      if (condition.source.kind != Item::Kind::node)
        add_link(condition.terms, true);
    for (unsigned int m = 0; m < builder.structure.members.size(); ++m)
      if (const Member &member = builder.structure.members[m];
          member.source.kind != Item::Kind::node)
        for (std::size_t row = 0; row < member.strains.m(); ++row)
          {
            const std::size_t next = links.size();
            add_link(member.terms(member.strains, row), false);
            if (row == 0 && links.size() > next)
              first_links[m] = next;
          }
  }

  // The six unknowns of all nodes follow one another.
  std::optional<unsigned int>
  AttachedParts::node_of(const DofIndex dof) const
  {
    const std::vector<Motion> &nodes = builder.structure.nodes;
    const DofIndex first = nodes.front()[0].terms.front().first;
    return dof >= first && dof < first + 6 * nodes.size()
             ? std::optional<unsigned int>((dof - first) / 6)
             : std::nullopt;
  }

  std::optional<std::set<unsigned int>>
  AttachedParts::firm_hubs(const unsigned int member) const
  {
    const auto link = first_links.find(member);
    if (link == first_links.end())
      return std::nullopt;
    const RigidGroups &groups = builder.discretization.places.rigid_groups;
    std::map<std::pair<unsigned int, bool>, Vector> on_others;
    for (const auto &[dof, coefficient] : links[link->second].terms)
      if (const std::optional<unsigned int> node = node_of(dof); !node)
        return std::nullopt;
      else if (const DofIndex i =
                 dof - builder.structure.nodes[*node][0].terms.front().first;
               !groups.feet[*node] && held_groups.count(groups.labels[*node]) == 0)
        on_others[{*node, i >= 3}][i % 3] = coefficient;

    std::set<unsigned int> hubs;
    for (const auto &[motion, factors] : on_others)
      if (const auto held = held_directions.find(motion);
          (held == held_directions.end() ? factors : factors - held->second * factors)
            .norm() > 1e-3 * factors.norm())
        hubs.insert(groups.labels[motion.first]);
    if (!std::includes(hub_groups.begin(), hub_groups.end(), hubs.begin(), hubs.end()))
      return std::nullopt;
    return hubs;
  }

  void
  AttachedParts::soften(const unsigned int member, const double share)
  {
    for (Form::Term &term : links[first_links.at(member)].terms)
      term.second *= std::sqrt(share);
  }

  // Only what all load cases hold counts, since they share one stiffness.
  void
  AttachedParts::add_supports()
  {
    const Model &model = builder.model;
    const std::vector<std::string> cases =
      model.analysis.statics ? load_cases(model) : std::vector<std::string>{""};
    // For a node and for its displacement or its rotation: the sum of the projectors on
    // what each case holds.
    std::map<std::pair<unsigned int, bool>, Tensor> sums;
    for (const std::string &name : cases)
      {
        const CaseFactors factors(model, name);
        std::map<std::pair<unsigned int, bool>, Tensor> held;
        for (std::size_t i = 0; i < model.supports.size(); ++i)
          for (const unsigned int node : builder.discretization.places.supports[i].nodes)
            for (const Direction direction : node_directions)
              if (const Support &support = model.supports[i];
                  !builder.discretization.places.nodes[node] && factors.holds(support) &&
                  ((is_rotation(direction) && support.fixes_rotation) ||
                   std::count(support.directions.begin(),
                              support.directions.end(),
                              direction) > 0))
                {
                  Tensor &projector = held[{node, is_rotation(direction)}];
                  const Vector d = to_point(axes_at(
                    support.axes, model.nodes[node].point)[index_of(direction) % 3]);
                  if (const Vector rest = d - projector * d; rest.norm() > 1e-3)
                    projector += outer_product(rest, rest) / rest.norm_square();
                }
        for (const auto &[key, projector] : held)
          sums[key] += projector / static_cast<double>(cases.size());
      }
    for (const auto &[key, sum] : sums)
      for (const auto &[share, direction] : eigenvectors(symmetrize(sum)))
        if (const Motion &node = builder.structure.nodes[key.first]; share > 1 - 1e-6)
          {
            const VectorForm &vector = key.second ? node.rotation : node.displacement;
            add_link(
              dot((key.second ? builder.length : 1) * direction, vector).tidy().terms,
              true);
            held_directions[key] += outer_product(direction, direction);
          }
  }

  // The search spreads from all nodes of rows at once. It reaches a hub from both ends of
  // an edge at the same time.
  void
  AttachedParts::find_hubs(const RowEdges &edges)
  {
    std::vector<bool> is_reached(links_at.size());
    std::map<unsigned int, std::set<unsigned int>> front;
    for (const auto &[body, node] : on_shell)
      {
        is_reached[body] = true;
        if (edges.lengths.count(node) > 0)
          front[body] = {node};
      }
    while (!front.empty())
      {
        std::map<unsigned int, std::set<unsigned int>> next;
        for (const auto &[body, sources] : front)
          for (const std::size_t link : links_at[body])
            for (const unsigned int other : links[link].bodies)
              if (!is_reached[other])
                next[other].insert(sources.begin(), sources.end());
        front.clear();
        for (auto &[body, sources] : next)
          {
            is_reached[body] = true;
            for (const unsigned int node : sources)
              for (auto [entry, end] = edges.at_nodes.equal_range(node); entry != end;
                   ++entry)
                if (const std::vector<unsigned int> &ends =
                      edges.all[entry->second].nodes;
                    sources.count(ends[0] + ends[1] - node) > 0)
                  is_hub[body] = true;
            if (!is_hub[body])
              front.emplace(body, std::move(sources));
          }
      }
  }

  std::set<std::size_t>
  AttachedParts::links_of(const unsigned int node) const
  {
    // A beam or a mean that runs along the row holds nothing still.
    const auto runs_along = [&](const unsigned int body) {
      return is_hub[body] && builder.structure.bodies[body].item.kind != Item::Kind::node;
    };
    std::set<std::size_t> found;
    std::set<unsigned int> seen = {body_of(node)};
    std::vector<unsigned int> waiting = {body_of(node)};
    while (!waiting.empty())
      {
        const std::vector<std::size_t> &own = links_at[waiting.back()];
        waiting.pop_back();
        if (found.size() + own.size() > 2 * most_links)
          return {};
        for (const std::size_t link : own)
          if (const std::vector<unsigned int> &bodies = links[link].bodies;
              bodies.size() < most_links &&
              std::none_of(bodies.begin(), bodies.end(), runs_along) &&
              found.insert(link).second)
            for (const unsigned int body : bodies)
              if (!is_hub[body] && on_shell.count(body) == 0 && seen.insert(body).second)
                waiting.push_back(body);
      }
    return found.size() > most_links ? std::set<std::size_t>() : found;
  }

  std::set<unsigned int>
  AttachedParts::partners(const unsigned int node) const
  {
    std::set<unsigned int> nodes;
    for (const std::size_t link : links_of(node))
      for (const unsigned int body : links[link].bodies)
        if (const auto other = on_shell.find(body);
            other != on_shell.end() && other->second != node)
          nodes.insert(other->second);
    return nodes;
  }

  // Each probe pulls on its node through a spring of its greatest stiffness.
  std::vector<std::vector<double>>
  AttachedParts::stiffness_root(const unsigned int node,
                                const std::vector<Probe> &probes,
                                const std::set<unsigned int> &still,
                                const unsigned int neighbour) const
  {
    std::vector<const Link *> rows;
    for (const std::size_t link : links_of(node))
      if (const std::vector<unsigned int> &bodies = links[link].bodies;
          (links[link].is_rigid && bodies.size() == 2) ||
          !std::binary_search(bodies.begin(), bodies.end(), body_of(neighbour)))
        rows.push_back(&links[link]);
    if (rows.empty())
      return {};

    const Column zero(rows.size() + probes.size());
    std::vector<Column> free(probes.size(), zero);
    std::vector<Column> kept(probes.size(), zero);
    std::set<unsigned int> fixed;
    for (const unsigned int other : still)
      fixed.insert(body_of(other));
    // For an unknown of a probed node: each probe that moves it, and by how much.
    std::multimap<DofIndex, std::pair<std::size_t, double>> moved;
    double stiffest = 0;
    for (std::size_t j = 0; j < probes.size(); ++j)
      {
        const auto &[probed, motion, stiffness] = probes[j];
        fixed.insert(body_of(probed));
        free[j][rows.size() + j] = -1;
        kept[j][rows.size() + j] = 1;
        for (unsigned int i = 0; i < 6; ++i)
          {
            const auto [dof, coefficient] =
              builder.structure.nodes[probed][i].terms.front();
            moved.insert({dof, {j, motion[i] / coefficient / std::sqrt(stiffness)}});
            stiffest =
              std::max(stiffest, stiffness * std::pow(motion[i] * coefficient, 2));
          }
      }

    std::map<DofIndex, std::size_t> column_of;
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (const auto &[dof, coefficient] : rows[i]->terms)
        {
          const double value =
            coefficient * (rows[i]->is_rigid ? std::sqrt(rigid_stiffness * stiffest) : 1);
          for (auto [entry, end] = moved.equal_range(dof); entry != end; ++entry)
            free[entry->second.first][i] += value * entry->second.second;
          if (const unsigned int body = builder.structure.parts.at(dof).body;
              is_hub[body] || fixed.count(body) > 0)
            continue;
          const auto [column, is_new] = column_of.emplace(dof, free.size());
          if (is_new)
            free.push_back(zero);
          free[column->second][i] += value;
        }
    return condensed_root(std::move(free), std::move(kept));
  }
} // namespace nacre
