#include <nacre/input/deck/links.h>
#include <nacre/input/nastran/translation.h>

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

    void
    read_scalar_springs(Translation &bulk)
    {
      std::map<std::size_t, double> stiffnesses;
      bulk.cards.for_each({"PELAS"}, [&](const Card &card) {
        for (std::size_t i = 0; card.has(i); i += 4)
          stiffnesses[card.id(i)] = card.real(i + 1);
      });
      bulk.cards.for_each({"CELAS1", "CELAS2"}, [&](const Card &card) {
        const bool has_property = card.name == "CELAS1";
        if (has_property && stiffnesses.count(card.id(1, card.id(0))) == 0)
          throw card.error(
            fmt::format("it names the property {}, which no PELAS defines. Add it.",
                        card.id(1, card.id(0))));
        Terms terms;
        for (const std::size_t i : {2, 4})
          if (card.id(i, 0) != 0)
            add_freedom(terms,
                        bulk.deck,
                        {bulk.grids.nodes.at(card, i), card.component(i + 1)},
                        i == 2 ? 1 : -1);
        add_spring(bulk,
                   card,
                   "",
                   std::move(terms),
                   has_property ? stiffnesses[card.id(1, card.id(0))] : card.real(1));
      });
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
        return axes_at(bulk.grids.system(card, 7), deck.mesh.nodes[a]);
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

    /// Each node carries the point of the six springs on a rigid arm.
    void
    read_bush(Translation &bulk, const Card &card, const Card &property)
    {
      std::array<double, 6> k = {};
      for (std::size_t i = 1; i < property.fields.size(); i += 8)
        if (property.text(i) == "M" && property.real(i + 1) != 0)
          bulk.refuse(property, "a mass");
        else if (property.text(i) == "K")
          for (std::size_t j = 0; j < 6; ++j)
            k[j] = property.real(i + 1 + j);
      const ShellMesh &mesh = bulk.deck.mesh;
      const unsigned int a = bulk.grids.nodes.at(card, 2);
      const bool is_grounded = card.id(3, 0) == 0;
      const unsigned int b = is_grounded ? a : bulk.grids.nodes.at(card, 3);
      const Vector3 chord = minus(mesh.nodes[b], mesh.nodes[a]);
      const std::array<Vector3, 3> axes = bush_axes(bulk, card, a, chord, k);
      const Vector3 point =
        plus(mesh.nodes[a],
             1,
             card.real(9, -1) < 0
               ? times(card.real(8, 0.5), chord)
               : in_global(card.vector(10),
                           axes_at(bulk.grids.system(card, 9), mesh.nodes[a])));
      for (unsigned int i = 0; i < 6; ++i)
        {
          Terms terms;
          add_carried_motion(terms, mesh, a, point, i >= 3, axes[i % 3]);
          if (!is_grounded)
            add_carried_motion(terms, mesh, b, point, i >= 3, times(-1, axes[i % 3]));
          add_spring(bulk, card, fmt::format(" in {}", i + 1), std::move(terms), k[i]);
        }
    }

    void
    read_point_mass(Translation &bulk, const Card &card)
    {
      const unsigned int node = bulk.grids.nodes.at(card, 1);
      const Vector3 point = bulk.deck.mesh.nodes[node];
      // With the system −1, the card gives the position of the mass in place of its
      // offset.
      const bool is_absolute = card.real(2) < 0;
      const std::array<Vector3, 3> axes =
        axes_at(is_absolute ? Axes() : bulk.grids.system(card, 2), point);
      const Vector3 offset =
        is_absolute ? minus(card.vector(4), point) : in_global(card.vector(4), axes);
      const double f = bulk.parameters.mass_factor;
      bulk.deck.connections.masses.push_back(
        {card.source,
         add_arm(bulk.deck, node, offset, "offset of " + card.title(), card.source),
         f * card.real(3),
         in_global_axes({f * card.real(8),
                         f * card.real(10),
                         f * card.real(13),
                         -f * card.real(9),
                         -f * card.real(11),
                         -f * card.real(12)},
                        axes)});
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
      // UM only chooses the components to eliminate.
      for (std::size_t i = 4;
           i < card.fields.size() && card.text(i) != "UM" && card.text(i) != "ALPHA";
           ++i)
        if (card.has(i) && (i == 4 || (!card.is_integer(i) && !card.is_word(i))))
          for (const unsigned int node :
               bulk.grids.nodes.listed(card, card.ranges(i + 2)))
            nodes.push_back({node, card.real(i), card.components(i + 1)});
      if (nodes.empty())
        throw card.error("it has no node to follow. Add some.");

      Components in_all = translations;
      bool has_rotations = false;
      for (const auto &[node, weight, components] : nodes)
        {
          coupling.nodes.push_back(node);
          coupling.weights.push_back(weight);
          in_all &= components;
          has_rotations = has_rotations || (components & rotations).any();
        }
      // Equations among many nodes would make a dense matrix, and each node's rotation
      // needs a fit of its own.
      constexpr std::size_t few = 8;
      const std::array<Vector3, 3> axes = bulk.deck.axes_of(coupling.node);
      if (in_all != translations || !are_global(coupling.tied, axes) ||
          (has_rotations && nodes.size() <= few))
        return add_fitted_motion(bulk.deck, coupling, axes, nodes);
      if (has_rotations)
        bulk.deck.warn(
          fmt::format("an RBE3 with over {} nodes leaves out their rotations. It passes "
                      "the same force and moment, but as forces alone.",
                      few));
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
  translate_connectors(Translation &bulk, const Selected &mpc)
  {
    read_scalar_springs(bulk);
    const std::map<std::size_t, Card> bushes = bulk.cards.by_number({"PBUSH"});
    bulk.cards.for_each({"CBUSH"}, [&](const Card &card) {
      const auto property = bushes.find(card.id(1, card.id(0)));
      if (property == bushes.end())
        throw card.error(
          fmt::format("it names the property {}, which no PBUSH defines. Add it.",
                      card.id(1, card.id(0))));
      read_bush(bulk, card, property->second);
    });
    bulk.cards.for_each({"CONM2"},
                        [&](const Card &card) { read_point_mass(bulk, card); });
    bulk.cards.for_each({"RBE2"}, [&](const Card &card) {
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
