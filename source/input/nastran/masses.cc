#include <nacre/input/deck/links.h>
#include <nacre/input/nastran/elements.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// The mass matrix of one node, in global axes.
    using MassMatrix = std::array<std::array<double, 6>, 6>;

    /// Entries that are typed with five digits still mean a rigid body.
    constexpr double rounding_of_masses = 1e-4;

    /// Adds a rigid body with its centre at `offset` from a node.
    void
    add_body(Translation &bulk,
             const Card &card,
             const unsigned int node,
             const Vector3 &offset,
             const double mass,
             std::array<double, 6> inertia)
    {
      const unsigned int centre =
        add_arm(bulk.deck, node, offset, "offset of " + card.title(), card.source);
      if (centre != node)
        bulk.carriers[centre] = node;
      for (double &entry : inertia)
        entry *= bulk.parameters.mass_factor;
      bulk.deck.connections.masses.push_back(
        {card.source, centre, bulk.parameters.mass_factor * mass, inertia});
    }

    void
    read_conm2(Translation &bulk, const Card &card)
    {
      const unsigned int node = bulk.grids.nodes.at(card, 1);
      const Vector3 point = bulk.deck.mesh.nodes[node];
      // With the system −1, the card gives the position of the mass in place of its
      // offset.
      const bool is_absolute = card.real(2) < 0;
      const std::array<Vector3, 3> axes =
        axes_at(is_absolute ? Axes() : bulk.grids.system(card, 2), point);
      add_body(bulk,
               card,
               node,
               is_absolute ? minus(card.vector(4), point)
                           : in_global(card.vector(4), axes),
               card.real(3),
               in_global_axes({card.real(8),
                               card.real(10),
                               card.real(13),
                               -card.real(9),
                               -card.real(11),
                               -card.real(12)},
                              axes));
    }

    /// The mass becomes the rotary inertia of a node of its own, whose rotation equals
    /// the sum. So no acceleration reaches it, and the loads add its weight themselves.
    void
    add_scalar_mass(Translation &bulk,
                    const Card &card,
                    const std::string &suffix,
                    Terms terms,
                    const double mass)
    {
      if (mass < 0)
        return bulk.refuse(card, "a negative mass");
      if (mass == 0 || terms.empty())
        return;
      Description &deck = bulk.deck;
      bulk.scalar_masses.push_back({terms, bulk.parameters.mass_factor * mass});
      const unsigned int node =
        deck.add_node(Vector3(deck.mesh.nodes[terms.begin()->first.first]));
      bulk.grids.hold(node, ~Components().set(3), card.source);
      add_body(bulk, card, node, {}, 0, {mass, 0, 0, 0, 0, 0});
      terms[{node, 3}] = -1;
      deck.connections.equations.push_back(
        {card.title() + suffix, card.source, std::move(terms), {}, true});
    }

    /// Returns false, and adds nothing, unless the matrix is that of a rigid body.
    bool
    add_as_body(Translation &bulk,
                const Card &card,
                const unsigned int node,
                const MassMatrix &m)
    {
      const double mass = m[0][0];
      const Vector3 offset =
        mass > 0 ? times(1 / mass, {m[1][5], m[2][3], m[0][4]}) : Vector3();
      const double turning = m[3][3] + m[4][4] + m[5][5];
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          if (std::abs(m[i][j] - (i == j ? mass : 0)) > rounding_of_masses * mass ||
              std::abs(m[i][3 + j] - mass * cross(along(j), offset)[i]) >
                rounding_of_masses * std::sqrt(mass * turning))
            return false;
      const auto own = [&](const unsigned int i, const unsigned int j) {
        const double value =
          m[3 + i][3 + j] - mass * dot(cross(along(i), offset), cross(along(j), offset));
        return std::abs(value) < rounding_of_masses * mass * dot(offset, offset) ? 0
                                                                                 : value;
      };
      add_body(bulk,
               card,
               node,
               offset,
               mass,
               {own(0, 0), own(1, 1), own(2, 2), own(0, 1), own(0, 2), own(1, 2)});
      return true;
    }

    /// Any other matrix is a sum of scalar masses, by its factors L D Lᵀ.
    void
    add_mass_matrix(Translation &bulk,
                    const Card &card,
                    const unsigned int node,
                    MassMatrix m)
    {
      if (!bulk.grids.is_scalar_point(node) && add_as_body(bulk, card, node, m))
        return;
      const MassMatrix given = m;
      for (unsigned int i = 0; i < 6; ++i)
        if (const std::array<double, 6> row = m[i];
            std::abs(row[i]) > rounding_of_masses * std::abs(given[i][i]))
          {
            Terms terms;
            for (unsigned int j = i; j < 6; ++j)
              if (row[j] != 0)
                {
                  terms[{node, j}] = row[j] / row[i];
                  for (unsigned int k = i; k < 6; ++k)
                    m[j][k] -= row[j] * row[k] / row[i];
                }
            add_scalar_mass(
              bulk, card, fmt::format(" in {}", i + 1), std::move(terms), row[i]);
          }
    }

    /// Adds the product of two sums of the motions of one node.
    void
    add_product(MassMatrix &m, const double factor, const Terms &a, const Terms &b)
    {
      for (const auto &[row, left] : a)
        for (const auto &[column, right] : b)
          m[row.second][column.second] += factor * left * right;
    }
  } // namespace

  void
  add_point_mass(Translation &bulk,
                 const unsigned int node,
                 const double mass,
                 const Source &source)
  {
    if (mass != 0)
      bulk.deck.connections.masses.push_back(
        {source, node, bulk.parameters.mass_factor * mass});
  }

  void
  translate_masses(Translation &bulk)
  {
    bulk.cards.for_each({"CONM2"}, [&](const Card &card) { read_conm2(bulk, card); });

    // The masses of a node are summed first, since three alike make an ordinary mass.
    std::map<unsigned int, std::pair<Card, MassMatrix>> of_nodes;
    const auto matrix_of = [&](const unsigned int node,
                               const Card &card) -> MassMatrix & {
      return of_nodes.try_emplace(node, card, MassMatrix()).first->second.second;
    };
    bulk.cards.for_each({"CONM1"}, [&](const Card &card) {
      const unsigned int node = bulk.grids.nodes.at(card, 1);
      const std::array<Vector3, 3> axes =
        axes_at(bulk.grids.system(card, 2), bulk.deck.mesh.nodes[node]);
      std::array<Terms, 6> motions;
      for (unsigned int i = 0; i < 6; ++i)
        add_motion(motions[i], node, i >= 3, axes[i % 3]);
      // The card has the lower triangle, row by row.
      for (std::size_t i = 0; i < 6; ++i)
        for (std::size_t j = 0; j < 6; ++j)
          add_product(
            matrix_of(node, card),
            card.real(3 + std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)),
            motions[i],
            motions[j]);
    });
    for_each_scalar_element(
      bulk, "CMASS", [&](const Card &card, Terms terms, const double mass) {
        if (!terms.empty() && terms.begin()->first.first == terms.rbegin()->first.first)
          add_product(matrix_of(terms.begin()->first.first, card), mass, terms, terms);
        else
          add_scalar_mass(bulk, card, "", std::move(terms), mass);
      });
    for (const auto &[node, given] : of_nodes)
      add_mass_matrix(bulk, given.first, node, given.second);
  }
} // namespace nacre::decks::nastran
