#include <nacre/input/deck/links.h>
#include <nacre/input/nastran/elements.h>

namespace nacre::decks::nastran
{
  namespace
  {
    void
    add_spring(Translation &bulk,
               const Card &card,
               const std::string &suffix,
               Terms terms,
               const double stiffness)
    {
      if (stiffness < 0)
        bulk.refuse(card, "a negative stiffness");
      bulk.deck.connections.equations.push_back(
        {card.title() + suffix, card.source, std::move(terms), stiffness});
    }

    std::array<Vector3, 3>
    bush_axes(Translation &bulk,
              const Card &card,
              const unsigned int a,
              const Vector3 &chord,
              const std::array<double, 6> &k)
    {
      const Description &deck = bulk.deck;
      if (card.has(7))
        {
          card.pass_over({4, 5, 6}, "CID overrides the vector");
          return axes_at(bulk.grids.system(card, 7), deck.mesh.nodes[a]);
        }
      const Vector3 x = unit(chord);
      if (norm(x) == 0)
        throw card.error("it has no length, and so needs a coordinate system. Add CID.");
      Vector3 v =
        card.is_integer(4) && !card.has(5) && !card.has(6)
          ? minus(deck.mesh.nodes[bulk.grids.nodes.at(card, 4)], deck.mesh.nodes[a])
          : in_global(card.vector(4), deck.axes_of(a));
      if (norm(cross(x, unit(v))) < 1e-6)
        {
          if (k[1] != k[2] || k[4] != k[5])
            throw card.error("its stiffness differs along y and z, so it needs a vector "
                             "across it. Add one, or CID.");
          v = cylinder_about({}, x).x;
        }
      const Vector3 y = unit(across(v, x));
      return {x, y, cross(x, y)};
    }

    void
    read_bush(Translation &bulk, const Card &card, const Card &property)
    {
      std::array<double, 6> k = {};
      double mass = 0;
      for (std::size_t i = 1; i < property.fields.size(); i += 8)
        if (property.says(i, "M"))
          mass = property.real(i + 1);
        else if (property.says(i, "K"))
          for (std::size_t j = 0; j < 6; ++j)
            k[j] = property.real(i + 1 + j);
        else if (property.says(i, "B") || property.says(i, "GE"))
          property.pass_over_from(i, no_damping, i + 7);
        else if (property.says(i, "RCV"))
          property.pass_over_from(i, "they scale forces into stresses for output", i + 5);
        else if (property.has(i))
          return bulk.refuse(property, fmt::format("the line {:.20}", property.text(i)));
      const ShellMesh &mesh = bulk.deck.mesh;
      const unsigned int a = bulk.grids.nodes.at(card, 2);
      std::optional<unsigned int> b;
      if (card.id(3, 0) != 0)
        b = bulk.grids.nodes.at(card, 3);
      const Vector3 chord = minus(mesh.nodes[b.value_or(a)], mesh.nodes[a]);
      const double share = card.real(8, 0.5);
      const Vector3 offset = card.vector(10);
      const Vector3 arm =
        card.real(9, -1) < 0
          ? times(share, chord)
          : in_global(offset, axes_at(bulk.grids.system(card, 9), mesh.nodes[a]));
      add_bush(
        bulk,
        card,
        {a, b, plus(mesh.nodes[a], 1, arm), bush_axes(bulk, card, a, chord, k), k});
      add_point_mass(bulk, a, (1 - share) * mass, card.source);
      add_point_mass(bulk, b.value_or(a), share * mass, card.source);
    }

    /// Reads ALPHA and TREF of a rigid element, which count only under a temperature.
    void
    read_expansion(Translation &bulk, const Card &card, const std::size_t field)
    {
      if (card.real(field) != 0)
        bulk.expanding.insert(card.name);
      card.pass_over({field + 1}, "TREF counts only with ALPHA");
    }

    void
    add_rigid(Translation &bulk,
              const Card &card,
              const unsigned int master,
              std::vector<unsigned int> nodes,
              const Components &tied)
    {
      add_rigid_coupling(
        bulk.deck,
        {card.title(),
         card.source,
         Coupling::Type::rigid,
         master,
         std::move(nodes),
         tied},
        [&](const unsigned int node) { return bulk.deck.axes_of(node); });
    }

    void
    read_rigid_bar(Translation &bulk, const Card &card)
    {
      const unsigned int a = bulk.grids.nodes.at(card, 1);
      const unsigned int b = bulk.grids.nodes.at(card, 2);
      read_expansion(bulk, card, card.name == "RBAR" ? 7 : (card.name == "RROD" ? 5 : 4));
      if (card.name != "RBAR1")
        card.pass_over({3, 4}, "they only choose the components to eliminate");
      if (card.name == "RROD")
        return bulk.deck.connections.equations.push_back(
          {card.title(), card.source, elongation(bulk.deck, a, b, card.source)});
      if (card.name == "RBAR1")
        return add_rigid(
          bulk, card, a, {b}, card.has(3) ? card.components(3) : ~Components());
      const Components dependent = card.components(5) | card.components(6);
      if (dependent.none() ||
          card.components(5).count() + card.components(6).count() == 6)
        return card.components(4).all() ? add_rigid(bulk, card, b, {a}, ~Components())
                                        : add_rigid(bulk, card, a, {b}, ~Components());
      if (card.components(3).all() && card.components(5).none())
        return add_rigid(bulk, card, a, {b}, dependent);
      if (card.components(4).all() && card.components(6).none())
        return add_rigid(bulk, card, b, {a}, dependent);
      bulk.refuse(card,
                  "independent components at both ends, with some others left free");
    }

    void
    read_rbe3(Translation &bulk, const Card &card)
    {
      DeckCoupling coupling{card.title(),
                            card.source,
                            Coupling::Type::distributing,
                            bulk.grids.nodes.at(card, 2),
                            {},
                            card.components(3)};
      std::vector<WeightedNode> nodes;
      const auto field_of = [&](const std::string_view word) -> std::size_t {
        return std::find(card.fields.begin(), card.fields.end(), word) -
               card.fields.begin();
      };
      const std::size_t alpha = field_of("ALPHA");
      const std::size_t end = std::min(field_of("UM"), alpha);
      card.pass_over_from(end, "UM only chooses the components to eliminate", alpha + 1);
      read_expansion(bulk, card, alpha + 1);
      for (std::size_t i = 4; i < end; ++i)
        if (card.has(i) && (i == 4 || (!card.is_integer(i) && !card.is_word(i))))
          for (const unsigned int node :
               bulk.grids.nodes.listed(card, card.ranges(i + 2)))
            nodes.push_back({node, card.real(i), card.components(i + 1)});
      if (nodes.empty())
        throw card.error("it has no node to follow. Add some.");

      if (nodes.size() == 1 && nodes[0].components.all())
        return add_rigid(bulk, card, nodes[0].node, {coupling.node}, coupling.tied);

      // Nastran weighs rotations with the square of the nodes' mean distance.
      const std::vector<Vector3> &x = bulk.deck.mesh.nodes;
      bool only_moves = true;
      bool turns_with_shell = true;
      double distance = 0;
      for (const auto &[node, weight, components] : nodes)
        {
          coupling.nodes.push_back(node);
          coupling.weights.push_back(weight);
          only_moves = only_moves && components == translations;
          turns_with_shell =
            turns_with_shell && components.all() && !bulk.cells_at()[node].empty();
          distance +=
            norm(minus(x[node], x[coupling.node])) / static_cast<double>(nodes.size());
        }
      const std::array<Vector3, 3> axes = bulk.deck.axes_of(coupling.node);
      if (!(only_moves || turns_with_shell) || !are_global(coupling.tied, axes))
        return add_fitted_motion(bulk.deck, coupling, axes, nodes);
      coupling.rotation_arm = only_moves ? 0 : distance;
      bulk.deck.connections.couplings.push_back(std::move(coupling));
    }

    void
    read_equations(Translation &bulk, const Selected &mpc)
    {
      unsigned int count = 0;
      bulk.for_each_in(
        bulk.cards.by_set({"MPC", "MPCADD"}), mpc, "MPCADD", [&](const Card &card) {
          Terms terms;
          for (std::size_t line = 0; line < card.fields.size(); line += 8)
            for (const std::size_t i : {line + 1, line + 4})
              if (card.has(i))
                add_freedom(terms,
                            bulk.deck,
                            {bulk.grids.nodes.at(card, i), card.component(i + 1)},
                            card.real(i + 2));
          bulk.deck.connections.equations.push_back(
            {fmt::format("{} number {}", card.title(), ++count),
             card.source,
             std::move(terms)});
        });
    }
  } // namespace

  void
  add_bush(Translation &bulk, const Card &card, const Bush &bush)
  {
    const auto &[a, b, point, axes, k] = bush;
    for (unsigned int i = 0; i < 6; ++i)
      {
        Terms terms;
        add_carried_motion(terms, bulk.deck.mesh, a, point, i >= 3, axes[i % 3]);
        if (b)
          add_carried_motion(
            terms, bulk.deck.mesh, *b, point, i >= 3, times(-1, axes[i % 3]));
        add_spring(bulk, card, fmt::format(" in {}", i + 1), std::move(terms), k[i]);
      }
  }

  void
  translate_connectors(Translation &bulk, const Selected &mpc)
  {
    for_each_scalar_element(
      bulk, "CELAS", [&](const Card &card, Terms terms, const double k) {
        add_spring(bulk, card, "", std::move(terms), k);
      });
    const std::map<std::size_t, Card> bushes = bulk.cards.by_number({"PBUSH"});
    bulk.cards.for_each({"CBUSH"}, [&](const Card &card) {
      read_bush(bulk, card, property_of(card, bushes, "PBUSH"));
    });
    bulk.cards.for_each({"RBE2"}, [&](const Card &card) {
      std::size_t alpha = 3;
      while (alpha < card.fields.size() &&
             card.peek(alpha).find('.') == std::string::npos)
        ++alpha;
      read_expansion(bulk, card, alpha);
      add_rigid(bulk,
                card,
                bulk.grids.nodes.at(card, 1),
                bulk.grids.nodes.listed(card, card.ranges(3)),
                card.components(2));
    });
    bulk.cards.for_each({"RBAR", "RBAR1", "RROD"},
                        [&](const Card &card) { read_rigid_bar(bulk, card); });
    bulk.cards.for_each({"RBE3"}, [&](const Card &card) { read_rbe3(bulk, card); });
    read_equations(bulk, mpc);
  }
} // namespace nacre::decks::nastran
