#include <nacre/input/deck/extent.h>
#include <nacre/input/deck/field_loads.h>

namespace nacre::decks
{
  void
  add_nodal_values(DeckLoads &load_case,
                   const ShellMesh &mesh,
                   const FieldLoad &form,
                   const Vector3 &direction,
                   std::vector<Patch> patches)
  {
    const auto is_zero = [](const Patch &patch) {
      return patch.is_constant() && patch.values.front() == 0;
    };
    patches.erase(std::remove_if(patches.begin(), patches.end(), is_zero), patches.end());
    for (auto &[formula, members] : fit_patches(mesh, patches))
      load_case.field_loads.push_back({form.kind,
                                       form.place,
                                       std::move(members),
                                       {formula.times(direction[0]),
                                        formula.times(direction[1]),
                                        formula.times(direction[2])},
                                       form.source});
  }

  void
  add_amount(DeckLoads &load_case,
             const LoadKind kind,
             const unsigned int member,
             const Vector3 &value,
             const Source &source)
  {
    Amount &sum = load_case.loads[kind][member];
    sum = {plus(sum.value, 1, value), source};
  }

  std::array<Formula, 3>
  centrifugal(const double square, const Vector3 &axis, const Vector3 &centre)
  {
    std::array<Formula, 3> acceleration;
    for (unsigned int d = 0; d < 3; ++d)
      acceleration[d] = Formula::affine(0, times(square, across(along(d), axis)), centre);
    return acceleration;
  }

  // With the second moments S of its mass, a body takes the moment ε_ijk S_jl ∂a_k/∂x_l.
  void
  add_moment_of_spin(DeckLoads &load_case,
                     const Description &deck,
                     const DeckMass &mass,
                     const std::array<Formula, 3> &acceleration,
                     const Source &source)
  {
    const auto [xx, yy, zz, xy, xz, yz] = mass.inertia;
    const double half = (xx + yy + zz) / 2;
    const std::array<Vector3, 3> second = {
      {{half - xx, -xy, -xz}, {-xy, half - yy, -yz}, {-xz, -yz, half - zz}}};
    const Vector3 &x = deck.mesh.nodes[mass.node];
    Vector3 moment = {};
    for (unsigned int l = 0; l < 3; ++l)
      {
        Vector3 slope = {};
        for (unsigned int k = 0; k < 3; ++k)
          slope[k] = acceleration[k](plus(x, 1, along(l))) - acceleration[k](x);
        moment = plus(moment, 1, cross(second[l], slope));
      }
    if (norm(moment) > 0)
      add_amount(load_case, LoadKind::moment, mass.node, moment, source);
  }

  void
  add_weight(DeckLoads &load_case,
             const Description &deck,
             const MassiveParts &parts,
             const std::array<Formula, 3> &acceleration,
             const Source &source)
  {
    const auto add = [&](const Place::Kind place,
                         const std::vector<unsigned int> &members) {
      load_case.field_loads.push_back(
        {LoadKind::gravity, place, members, acceleration, source});
    };
    const Connections &others = deck.connections;
    for (const unsigned int index : parts.masses)
      add_moment_of_spin(load_case, deck, others.masses[index], acceleration, source);
    if (parts.cells.size() == deck.mesh.cells.size() &&
        parts.beams.size() == others.beams.size() &&
        parts.masses.size() == others.masses.size())
      return add(Place::Kind::region, {});
    if (!parts.cells.empty())
      add(Place::Kind::region, parts.cells);
    if (!parts.beams.empty())
      add(Place::Kind::beams, parts.beams);
    for (const unsigned int index : parts.masses)
      {
        const DeckMass &mass = others.masses[index];
        const Vector3 &x = deck.mesh.nodes[mass.node];
        add_amount(
          load_case,
          LoadKind::force,
          mass.node,
          times(mass.mass, {acceleration[0](x), acceleration[1](x), acceleration[2](x)}),
          source);
      }
  }
} // namespace nacre::decks
