#include <nacre/base/text.h>
#include <nacre/input/abaqus/loads.h>
#include <nacre/input/deck/field_loads.h>
#include <nacre/input/deck/item.h>

#include <numeric>
#include <utility>

namespace nacre::decks::abaqus
{
  namespace
  {
    /// Returns the keyword under which a load is filed. CalculiX makes no difference
    /// between *DSLOAD and *DLOAD.
    std::string
    family(const Translation &deck, const std::string &keyword)
    {
      return keyword == "DSLOAD" && !deck.is_abaqus ? "DLOAD" : keyword;
    }

    /// CalculiX loads a member as often as its set lists it, and Abaqus loads it once.
    template <typename Member>
    std::vector<Member>
    as_loaded(Translation &deck,
              const std::vector<Member> &members,
              const std::string &name)
    {
      std::vector<Member> once = distinct(members);
      if (members.empty())
        deck.warn(
          fmt::format("the set {:.80} is empty, so its load has no effect.", name));
      if (deck.is_abaqus || once.size() == members.size())
        return once;
      deck.warn(
        fmt::format("the set {:.80} lists a member more than once. As in CalculiX, "
                    "its load acts that often there.",
                    name));
      return members;
    }

    std::vector<Target>
    with_side(const std::vector<unsigned int> &members, const int side)
    {
      std::vector<Target> targets;
      targets.reserve(members.size());
      for (const unsigned int member : members)
        targets.emplace_back(member, side);
      return targets;
    }

    /// True if a load's `name` means a surface rather than elements. Abaqus goes by
    /// the keyword. CalculiX looks for elements first, under either keyword.
    bool
    names_surface(const Translation &deck,
                  const Keyword &keyword,
                  const std::string &name)
    {
      if (deck.is_abaqus && keyword.name == "DSLOAD")
        return true;
      return !deck.assembly.has(Assembly::Kind::element, name) &&
             (keyword.name == "DSLOAD" || deck.assembly.surfaces.count(name) > 0);
    }

    bool
    is_body_load(const std::string &type)
    {
      return type == "GRAV" || type == "CENTRIF" || type == "BX" || type == "BY" ||
             type == "BZ";
    }

    /// On a shell, CalculiX takes any face number for a plain P.
    bool
    is_pressure(const Translation &deck, const std::string &label)
    {
      return label == "P" ||
             (!deck.is_abaqus && label.size() == 2 && label >= "P1" && label <= "P6");
    }

    /// The number of values that follow the label of a load.
    std::size_t
    n_values(const std::string &type)
    {
      if (type == "GRAV" || type == "TRVEC" || type == "TRSHR" || type == "EDLD")
        return 4;
      return type == "CENTRIF" ? 7 : (type == "HP" ? 3 : 1);
    }

    /// A pressure on an element acts along the normal, and so on the side SNEG.
    std::vector<Target>
    element_targets(Translation &deck, const Use &use, const Line &line)
    {
      const Assembly &assembly = deck.assembly;
      const std::string name = use.scoped(line.field(0));
      const std::string type = load_type(line);
      const bool is_on_edges = type.rfind("ED", 0) == 0;
      if (!is_body_load(type) && names_surface(deck, *use.keyword, name))
        {
          const DeckSurface &surface = assembly.surface(name, line.source);
          std::vector<Target> parts = is_on_edges ? surface.edges : surface.faces;
          const bool takes_edges = is_on_edges || is_pressure(deck, type);
          if (!surface.nodes.empty() || (!takes_edges && !surface.edges.empty()) ||
              std::any_of(
                surface.faces.begin(), surface.faces.end(), [&](const Target &face) {
                  return is_on_edges || face.second == 0;
                }))
            throw line.error(fmt::format("'{:.80}' is no surface of {}. Define it.",
                                         name,
                                         is_on_edges ? "edges" : "SPOS or SNEG faces"));
          if (!is_on_edges)
            for (const auto &[cell, corner] : surface.edges)
              parts.emplace_back(cell, first_edge_face + corner);
          return as_loaded(deck, parts, name);
        }
      if (name.empty() && is_body_load(type))
        {
          std::vector<unsigned int> all(assembly.mesh.cells.size() +
                                        assembly.elements.size());
          const auto others =
            all.begin() + static_cast<std::ptrdiff_t>(assembly.mesh.cells.size());
          std::iota(all.begin(), others, 0);
          std::iota(others, all.end(), Assembly::first_element);
          return with_side(all, -1);
        }
      // A body load acts once on a member, even in CalculiX.
      const std::vector<unsigned int> members =
        assembly.listed(Assembly::Kind::element, name, line.source);
      return with_side(
        as_loaded(deck, is_body_load(type) ? distinct(members) : members, name),
        is_on_edges ? line.field(1).back() - '1' : -1);
    }

    /// What tells a load on an element from the others on that element.
    std::string
    label_of(const Translation &deck, const Use &use, const Line &line, const int side)
    {
      const std::string type = load_type(line);
      if (is_pressure(deck, type))
        return side >= first_edge_face ? "edge face " + std::to_string(side)
                                       : (side > 0 ? "SPOS" : "SNEG");
      if (!deck.is_abaqus && (type == "GRAV" || type == "CENTRIF"))
        return type + use.scoped(line.field(0)) +
               to_entry(unit(vector_at(line, type == "GRAV" ? 3 : 6)));
      return is_body_load(type) ? type : type + std::to_string(side);
    }

    /// The kind and the value of a load that is the same all over a shell cell, if it is
    /// one.
    std::optional<std::pair<LoadKind, Vector3>>
    uniform_load(const Translation &deck, const Line &line, const Target &target)
    {
      const std::string type = load_type(line);
      const Connections &others = deck.description.connections;
      if (target.first >= Assembly::first_element)
        return std::nullopt;
      if (is_pressure(deck, type) && target.second < first_edge_face)
        return std::pair(LoadKind::pressure, along(0, target.second * line.number(2)));
      if (type == "GRAV" && others.beams.empty() && others.masses.empty())
        return std::pair(LoadKind::gravity,
                         times(line.number(2), unit(vector_at(line, 3))));
      if (type == "BX" || type == "BY" || type == "BZ")
        return std::pair(
          LoadKind::force_per_area,
          along(type[1] - 'X', line.number(2) * deck.thicknesses[target.first]));
      return std::nullopt;
    }
  } // namespace

  std::string
  load_type(const Line &line)
  {
    const std::string label = line.field(1);
    return label.rfind("ED", 0) == 0 ? label.substr(0, label.find_first_of("1234"))
                                     : label;
  }

  void
  Loads::read(Translation &deck, const Use &use, const unsigned int step)
  {
    const Keyword &keyword = *use.keyword;
    deck.refusals.allow(keyword,
                        {"OP=NEW",
                         "OP=MOD",
                         "AMPLITUDE",
                         "TIMEDELAY",
                         "FOLLOWER",
                         keyword.name == "CLOAD" ? "" : "ORIENTATION"});
    // CalculiX heeds OP only on a step's first keyword of each kind.
    const std::string kind = family(deck, keyword.name);
    const bool is_first = std::exchange(last_read[kind], step) != step;
    if (keyword.option("OP") == "NEW" && (is_first || deck.is_abaqus) &&
        std::exchange(last_renewed[kind], step) != step)
      erase_if([&](const Given &given) {
        return given.step < step && family(deck, given.use.keyword->name) == kind;
      });
    keywords.push_back({use, deck.amplitudes.scale(keyword, deck.refusals), step});
    for (const Line &line : keyword.lines)
      read_line(deck, use, line);
  }

  void
  Loads::read_line(Translation &deck, const Use &use, const Line &line)
  {
    const Keyword &keyword = *use.keyword;
    const bool is_nodal = keyword.name == "CLOAD";
    static const std::set<std::string> types = {"HP",
                                                "TRVEC",
                                                "TRSHR",
                                                "EDNOR",
                                                "EDSHR",
                                                "EDTRA",
                                                "EDMOM",
                                                "EDLD",
                                                "PX",
                                                "PY",
                                                "PZ",
                                                "P1",
                                                "P2"};
    const std::string type = load_type(line);
    if (is_nodal ? line.label(1) > 6
                 : !is_pressure(deck, type) && types.count(type) == 0 &&
                     !(is_body_load(type) && keyword.name == "DLOAD"))
      return deck.refusals.add(
        line.source,
        fmt::format("{}, the load type {:.20}", keyword.title, line.field(1)));
    // The values are read here, since a later step may drop the load before it acts.
    for (std::size_t i = 0; i < n_values(type); ++i)
      line.number(2 + i);
    if (type == "GRAV" && line.number(2) != 0 && vector_at(line, 3) == Vector3{})
      throw line.error("GRAV has no direction. Add its three components.");

    const std::string name = use.scoped(line.field(0));
    std::map<int, std::multimap<unsigned int, Term> *> by_side;
    for (const auto &[member, side] :
         is_nodal ? with_side(as_loaded(deck,
                                        deck.assembly.listed(
                                          Assembly::Kind::node, name, line.source),
                                        name),
                              0)
                  : element_targets(deck, use, line))
      {
        std::multimap<unsigned int, Term> *&terms = by_side[side];
        if (terms == nullptr)
          terms = &loads[family(deck, keyword.name) +
                         (is_nodal ? std::to_string(line.label(1))
                                   : label_of(deck, use, line, side))];
        if (const auto known = terms->find(member);
            known != terms->end() &&
            keywords[known->second.keyword].step != keywords.back().step)
          terms->erase(member);
        terms->emplace(member,
                       Term{&line, static_cast<unsigned int>(keywords.size() - 1), side});
      }
  }

  void
  Loads::erase_if(const std::function<bool(const Given &)> &is_dropped)
  {
    for (auto &[label, terms] : loads)
      for (auto term = terms.begin(); term != terms.end();)
        term = is_dropped(keywords[term->second.keyword]) ? terms.erase(term)
                                                          : std::next(term);
  }

  void
  Loads::drop(const std::string &keyword)
  {
    erase_if([&](const Given &given) {
      return keyword.empty() || given.use.keyword->name == keyword;
    });
  }

  std::set<unsigned int>
  Loads::steps() const
  {
    std::set<unsigned int> found;
    for (const auto &[label, terms] : loads)
      for (const auto &[member, term] : terms)
        if (const unsigned int step = keywords[term.keyword].step;
            found.count(step) == 0 && term.line->number(2) != 0)
          found.insert(step);
    return found;
  }

  std::vector<Loads::Acting>
  Loads::acting(const Amplitudes &amplitudes) const
  {
    std::vector<Acting> all;
    for (const auto &[label, terms] : loads)
      for (const auto &[member, term] : terms)
        all.push_back(
          {term, &label, member, amplitudes.now(keywords[term.keyword].scale)});
    return all;
  }

  void
  Loads::add_to(DeckLoads &load_case, Translation &deck) const
  {
    add_terms(load_case, deck, acting(deck.amplitudes));
  }

  void
  Loads::add_terms(DeckLoads &load_case,
                   Translation &deck,
                   const std::vector<Acting> &terms) const
  {
    // The lines of a keyword lie one after another, so their order does not depend on the
    // run.
    std::map<std::tuple<unsigned int, const Line *, double>, std::vector<Target>> others;
    for (const Acting &term : terms)
      if (const Line &line = *term.line;
          keywords[term.keyword].use.keyword->name == "CLOAD")
        {
          const auto [node, direction] = deck.freedom(term.member, line.label(1) - 1);
          add_amount(load_case,
                     direction < 3 ? LoadKind::force : LoadKind::moment,
                     node,
                     times(term.factor * line.number(2),
                           deck.description.axes_of(node)[direction % 3]),
                     line.source);
        }
      else if (deck.offset_cells.count(term.member) > 0 && load_type(line)[0] == 'B')
        deck.refusals.add(line.source, "BX, BY or BZ on a wall with an OFFSET");
      else if (const auto uniform = uniform_load(deck, line, {term.member, term.side}))
        add_amount(load_case,
                   uniform->first,
                   term.member,
                   times(term.factor, uniform->second),
                   line.source);
      else
        others[{term.keyword, &line, term.factor}].emplace_back(term.member, term.side);
    for (const auto &[key, targets] : others)
      {
        const auto &[keyword, line, factor] = key;
        add_element_load(load_case, deck, keywords[keyword].use, *line, factor, targets);
      }
  }
} // namespace nacre::decks::abaqus
