#include <nacre/input/deck/field_loads.h>
#include <nacre/input/nastran/bar_loads.h>

#include <numeric>

namespace nacre::decks::nastran
{
  namespace
  {
    /// A load on the beams of a bar from its cut `first` to its cut `last`. Its value is
    /// a polynomial with these factors in the place along the bar, from 0 to 1.
    FieldLoad
    polynomial_load(const Bar &bar,
                    const LoadKind kind,
                    const std::array<unsigned int, 2> &cuts,
                    const std::vector<Vector3> &factors,
                    const Source &source)
    {
      FieldLoad load{kind,
                     Place::Kind::beams,
                     std::vector<unsigned int>(cuts[1] - cuts[0]),
                     {},
                     source};
      std::iota(load.members.begin(), load.members.end(), bar.first_beam + cuts[0]);
      for (unsigned int d = 0; d < 3; ++d)
        {
          std::vector<double> own(factors.size());
          for (std::size_t k = 0; k < own.size(); ++k)
            own[k] = factors[k][d];
          load.value[d] =
            Formula::along_line(own, times(1 / bar.length(), bar.axes[0]), bar.ends[0]);
        }
      return load;
    }

    /// A load at a cut acts on the node there, with the moment of the bar's offset.
    void
    add_at_cut(DeckLoads &load_case,
               const Description &deck,
               const Bar &bar,
               const unsigned int cut,
               const BarLoad &load)
    {
      const bool is_last = cut + 1 == bar.cuts.size();
      const DeckBeam &beam =
        deck.connections.beams[bar.first_beam + cut - (is_last ? 1 : 0)];
      const unsigned int node = beam.nodes[is_last ? 1 : 0];
      const Vector3 &value = load.values[0];
      add_amount(load_case,
                 load.is_moment ? LoadKind::moment : LoadKind::force,
                 node,
                 value,
                 load.source);
      if (!load.is_moment && norm(beam.offsets[0]) + norm(beam.offsets[1]) > 0)
        {
          const Vector3 point =
            plus(bar.ends[0], bar.cuts[cut], minus(bar.ends[1], bar.ends[0]));
          add_amount(load_case,
                     LoadKind::moment,
                     node,
                     cross(minus(point, deck.mesh.nodes[node]), value),
                     load.source);
        }
    }

    /// Places along the bar, each with its share of a load, by Gauss's rule.
    std::vector<std::pair<double, Vector3>>
    samples_of(const Bar &bar, const BarLoad &load)
    {
      const auto [from, to] = load.stretch;
      if (from == to)
        return {{from, load.values[0]}};
      std::vector<std::pair<double, Vector3>> samples;
      for (const auto &[t, weight] : {std::pair(0.5 - std::sqrt(0.15), 5. / 18),
                                      {0.5, 8. / 18},
                                      {0.5 + std::sqrt(0.15), 5. / 18}})
        samples.emplace_back(
          from + t * (to - from),
          times(weight * (to - from) * bar.length(),
                plus(times(1 - t, load.values[0]), t, load.values[1])));
      return samples;
    }
  } // namespace

  void
  add_equivalent_load(DeckLoads &load_case,
                      Translation &bulk,
                      const Bar &bar,
                      const std::vector<BarLoad> &loads)
  {
    // These are the factors of Legendre's polynomials on [0, 1].
    constexpr std::array<std::array<double, 4>, 4> legendre = {
      {{1, 0, 0, 0}, {-1, 2, 0, 0}, {1, -6, 6, 0}, {-1, 12, -30, 20}}};
    const Vector3 &x = bar.axes[0];
    const auto last = static_cast<unsigned int>(bar.cuts.size() - 1);
    const std::vector<DeckBeam> &beams = bulk.deck.connections.beams;
    const std::array is_free = {beams[bar.first_beam].releases[0][3],
                                beams[bar.first_beam + last - 1].releases[1][3]};
    std::vector<Vector3> factors(4);
    for (const BarLoad &load : loads)
      for (const auto &[s, value] : samples_of(bar, load))
        {
          for (unsigned int k = 0; k < 4; ++k)
            {
              const auto [c0, c1, c2, c3] = legendre[k];
              const Vector3 work =
                load.is_moment ? times((c1 + s * (2 * c2 + 3 * s * c3)) / bar.length(),
                                       cross(value, x))
                               : times(c0 + s * (c1 + s * (c2 + s * c3)), value);
              for (unsigned int i = 0; i < 4; ++i)
                factors[i] =
                  plus(factors[i], (2 * k + 1) * legendre[k][i] / bar.length(), work);
            }
          if (!load.is_moment || std::abs(dot(value, x)) <= 1e-9 * norm(value))
            continue;
          if (is_free[0] && is_free[1])
            bulk.refusals.add(load.source,
                              "a torque on a bar that both its pins let spin");
          const double share = is_free[0] ? 1 : (is_free[1] ? 0 : s);
          for (const auto &[cut, part] : {std::pair(0U, 1 - share), {last, share}})
            add_at_cut(load_case,
                       bulk.deck,
                       bar,
                       cut,
                       {true, {}, {times(part * dot(value, x), x)}, load.source});
        }
    load_case.field_loads.push_back(polynomial_load(
      bar, LoadKind::force_per_length, {0, last}, factors, loads.front().source));
  }

  BarLoad
  read_bar_load(const Card &card, const Bar &bar, const double factor)
  {
    const std::string_view type = card.text(2);
    const std::string_view scale = card.text(3);
    if (!is_among(type, "FX FY FZ FXE FYE FZE MX MY MZ MXE MYE MZE") ||
        !is_among(scale, "LE FR LEPR FRPR"))
      throw card.error("its TYPE must be one such as FX or MZE, and its SCALE one of LE, "
                       "FR, LEPR and FRPR.");
    const double whole = scale[0] == 'L' ? bar.length() : 1;
    const double from = card.real(4) / whole;
    const double to = card.real(6, card.real(4)) / whole;
    if (!(from >= 0 && from <= to && to <= 1.001))
      throw card.error("X1 and X2 must ascend, and lie on the element. Correct them.");
    const bool is_in_own_axes = type.size() > 2;
    const unsigned int d = type[1] - 'X';
    // A projected load acts on the length of the bar's shadow across it.
    const double shadow = from < to && scale.size() > 2 && !is_in_own_axes
                            ? norm(cross(bar.axes[0], along(d)))
                            : 1;
    const Vector3 direction =
      times(factor * shadow, is_in_own_axes ? bar.axes[d] : along(d));
    return {type[0] == 'M',
            {std::min(from, 1.), std::min(to, 1.)},
            {times(card.real(5), direction), times(card.real(7), direction)},
            card.source};
  }

  std::optional<unsigned int>
  find_cut(const Bar &bar, const double place)
  {
    // A shorter beam would cost the solver its digits.
    constexpr double shortest = 1e-4;
    const auto next =
      std::lower_bound(bar.cuts.begin(), bar.cuts.end(), place - shortest);
    return *next > place + shortest
             ? std::nullopt
             : std::optional<unsigned int>(next - bar.cuts.begin());
  }

  void
  add_bar_load(DeckLoads &load_case,
               Translation &bulk,
               const Bar &bar,
               const BarLoad &load)
  {
    const auto [from, to] = load.stretch;
    const std::optional<unsigned int> first = find_cut(bar, from);
    const std::optional<unsigned int> last = find_cut(bar, to);
    const std::vector<DeckBeam> &beams = bulk.deck.connections.beams;
    const bool is_at_pin = (first == 0 && beams[bar.first_beam].releases[0].any()) ||
                           (first == bar.cuts.size() - 1 &&
                            beams[bar.first_beam + *first - 1].releases[1].any());
    if (from == to && first && !is_at_pin)
      return add_at_cut(load_case, bulk.deck, bar, *first, load);
    // A force acts on the axis through the shear centres, and a beam takes it at its
    // centroid.
    const Vector3 arm = across(
      minus(
        bar.ends[0],
        plus(bulk.deck.mesh.nodes[bar.nodes[0]], 1, beams[bar.first_beam].offsets[0])),
      bar.axes[0]);
    if (!load.is_moment && norm(arm) > 1e-9 * bar.length())
      add_equivalent_load(load_case,
                          bulk,
                          bar,
                          {{true,
                            load.stretch,
                            {cross(arm, load.values[0]), cross(arm, load.values[1])},
                            load.source}});
    if (load.is_moment || !first || !last || first == last)
      return add_equivalent_load(load_case, bulk, bar, {load});
    const Vector3 slope = times(1 / (to - from), minus(load.values[1], load.values[0]));
    load_case.field_loads.push_back(
      polynomial_load(bar,
                      LoadKind::force_per_length,
                      {*first, *last},
                      {plus(load.values[0], -from, slope), slope},
                      load.source));
  }

  void
  add_along_bars(DeckLoads &load_case,
                 const Translation &bulk,
                 const LoadKind kind,
                 const Vector3 &direction,
                 const std::function<std::array<double, 2>(const Bar &)> &at_ends,
                 const Source &source)
  {
    // A field that is fitted to the nodes has other values on an axis beside them.
    std::vector<Patch> on_nodes;
    std::vector<Patch> even_beside_nodes;
    for (const Bar &bar : bulk.bars)
      {
        const auto [start, end] = at_ends(bar);
        const auto n = static_cast<unsigned int>(bar.cuts.size() - 1);
        const DeckBeam *const beams = &bulk.deck.connections.beams[bar.first_beam];
        const bool is_beside =
          norm(beams[0].offsets[0]) + norm(beams[n - 1].offsets[1]) > 0;
        if (is_beside && start != end)
          load_case.field_loads.push_back(
            polynomial_load(bar,
                            kind,
                            {0, n},
                            {times(start, direction), times(end - start, direction)},
                            source));
        else
          for (unsigned int i = 0; i < n; ++i)
            (is_beside ? even_beside_nodes : on_nodes)
              .push_back({{bar.first_beam + i},
                          beams[i].nodes,
                          {start + bar.cuts[i] * (end - start),
                           start + bar.cuts[i + 1] * (end - start)}});
      }
    for (std::vector<Patch> *patches : {&on_nodes, &even_beside_nodes})
      add_nodal_values(load_case,
                       bulk.deck.mesh,
                       {kind, Place::Kind::beams, {}, {}, source},
                       direction,
                       std::move(*patches));
  }
} // namespace nacre::decks::nastran
