#include <nacre/input/deck/field_loads.h>
#include <nacre/input/nastran/bar_loads.h>
#include <nacre/input/nastran/load_sets.h>

namespace nacre::decks::nastran
{
  namespace
  {
    using AtNode = std::function<double(unsigned int node)>;

    /// A scalar mass weighs only as far as the displacements of grid points move it.
    void
    add_scalar_weights(DeckCase &load_case,
                       const Translation &bulk,
                       const std::function<Vector3(unsigned int node)> &acceleration,
                       const Source &source)
    {
      for (const auto &[terms, mass] : bulk.scalar_masses)
        {
          double weight = 0;
          for (const auto &[freedom, factor] : terms)
            if (freedom.second < 3 && !bulk.grids.is_scalar_point(freedom.first))
              weight += mass * factor * acceleration(freedom.first)[freedom.second];
          if (weight != 0)
            for (const auto &[freedom, factor] : terms)
              add_amount(load_case,
                         freedom.second < 3 ? LoadKind::force : LoadKind::moment,
                         freedom.first,
                         times(factor * weight, along(freedom.second % 3)),
                         source);
        }
    }

    void
    add_everywhere(DeckCase &load_case,
                   const Translation &bulk,
                   const std::array<Formula, 3> &a,
                   const Source &source)
    {
      load_case.field_loads.push_back(
        {LoadKind::gravity, Place::Kind::region, {}, a, source});
      for (const DeckMass &mass : bulk.deck.connections.masses)
        // A scalar mass is an inertia about one axis alone, which no body has.
        if (mass.inertia[1] + mass.inertia[2] > 0)
          add_moment_of_spin(load_case, bulk.deck, mass, a, source);
      add_scalar_weights(
        load_case,
        bulk,
        [&](const unsigned int node) {
          const Vector3 &x = bulk.deck.mesh.nodes[node];
          return Vector3{a[0](x), a[1](x), a[2](x)};
        },
        source);
    }

    /// Each element interpolates the acceleration of its nodes, which is `vector` times a
    /// scale.
    void
    add_by_nodes(DeckCase &load_case,
                 const Translation &bulk,
                 const Vector3 &vector,
                 const AtNode &scale,
                 const Source &source)
    {
      const ShellMesh &mesh = bulk.deck.mesh;
      std::vector<Patch> patches;
      for (unsigned int index = 0; index < mesh.cells.size(); ++index)
        {
          Patch &patch = patches.emplace_back(Patch{{index}, {}, {}});
          for (const unsigned int node : nodes_of(mesh.cells[index]))
            if (node != ShellMesh::no_node)
              patch.values.push_back(scale(patch.nodes.emplace_back(node)));
        }
      add_nodal_values(load_case,
                       mesh,
                       {LoadKind::gravity, Place::Kind::region, {}, {}, source},
                       vector,
                       std::move(patches));
      add_along_bars(
        load_case,
        bulk,
        LoadKind::gravity,
        vector,
        [&](const Bar &bar) {
          return std::array{scale(bar.nodes[0]), scale(bar.nodes[1])};
        },
        source);
      for (const DeckMass &mass : bulk.deck.connections.masses)
        if (const auto carrier = bulk.carriers.find(mass.node); mass.mass != 0)
          add_amount(
            load_case,
            LoadKind::force,
            mass.node,
            times(mass.mass *
                    scale(carrier == bulk.carriers.end() ? mass.node : carrier->second),
                  vector),
            source);
      add_scalar_weights(
        load_case,
        bulk,
        [&](const unsigned int node) { return times(scale(node), vector); },
        source);
    }

    /// The scale of an ACCEL is linear between the points of its table, and constant
    /// beyond them.
    AtNode
    tabulated_scale(const Translation &bulk, const Card &card, const Axes &system)
    {
      std::map<double, double> table;
      for (std::size_t i = 8; i < card.fields.size(); i += 2)
        if (card.has(i) || card.has(i + 1))
          table[card.real(i)] = card.real(i + 1);
      if (table.empty() || !is_among(card.text(5), "X Y Z"))
        throw card.error(
          "it needs X, Y or Z as its DIR, and pairs of LOC and VAL. Add them.");
      const Vector3 axis = axes_at(system, {})[card.text(5)[0] - 'X'];
      return [&nodes = bulk.deck.mesh.nodes, table, axis, origin = system.origin](
               const unsigned int node) {
        const double place = dot(minus(nodes[node], origin), axis);
        const auto high = table.lower_bound(place);
        if (high == table.begin())
          return high->second;
        const auto low = std::prev(high);
        return high == table.end()
                 ? low->second
                 : low->second + (high->second - low->second) * (place - low->first) /
                                   (high->first - low->first);
      };
    }
  } // namespace

  void
  add_acceleration(DeckCase &load_case,
                   Translation &bulk,
                   const Card &card,
                   const double factor)
  {
    const bool spins = card.name == "RFORCE";
    const std::size_t first = spins ? 2 : 1;
    Axes system = bulk.grids.system(card, first);
    if (starts_with(card.name, "ACCEL") && system.kind != Axes::Kind::rectangular)
      return bulk.refuse(card, "in a cylindrical or a spherical system");
    system.kind = Axes::Kind::rectangular;
    const Vector3 vector = in_global(
      card.name == "ACCEL" ? card.vector(2)
                           : times(card.real(first + 1), card.vector(first + 2)),
      axes_at(system, {}));
    if (card.name == "ACCEL")
      return add_by_nodes(load_case,
                          bulk,
                          times(factor, vector),
                          tabulated_scale(bulk, card, system),
                          card.source);
    if (card.name == "ACCEL1")
      {
        const std::vector<unsigned int> nodes =
          distinct(bulk.grids.nodes.listed(card, card.ranges(8)));
        return add_by_nodes(
          load_case,
          bulk,
          times(factor, vector),
          [&](const unsigned int node) {
            return std::binary_search(nodes.begin(), nodes.end(), node) ? 1. : 0.;
          },
          card.source);
      }
    card.pass_over({spins ? 9U : 6U}, "MB tells where a superelement finds the system");
    if (!spins)
      return add_everywhere(
        load_case,
        bulk,
        {Formula{factor * vector[0]}, {factor * vector[1]}, {factor * vector[2]}},
        card.source);
    if (card.real(8) != 0 || card.id(10, 0) != 0)
      return bulk.refuse(card,
                         "an angular acceleration, or a spin of a part of the model");
    card.pass_over({7}, "METHOD chooses among approximations of the same force");
    // The card counts revolutions.
    add_everywhere(load_case,
                   bulk,
                   centrifugal(factor * std::pow(2 * M_PI * norm(vector), 2),
                               unit(vector),
                               card.id(1, 0) == 0
                                 ? Vector3()
                                 : bulk.deck.mesh.nodes[bulk.grids.nodes.at(card, 1)]),
                   card.source);
  }
} // namespace nacre::decks::nastran
