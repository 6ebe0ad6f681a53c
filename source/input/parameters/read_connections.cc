#include <nacre/base/text.h>
#include <nacre/input/parameters/read_parts.h>
#include <nacre/model/directions.h>
#include <nacre/model/profiles.h>

#include <boost/algorithm/string.hpp>

namespace nacre
{
  namespace
  {
    /// `words` are further names for sets of directions.
    std::vector<Direction>
    node_directions_of(const std::string &name,
                       const Origin &origin,
                       const std::map<std::string, std::vector<Direction>> &words)
    {
      std::vector<std::string> known;
      for (const Direction direction : node_directions)
        if (same_name(name, known.emplace_back(name_of(direction))))
          return {direction};
      for (const auto &[word, directions] : words)
        if (same_name(name, known.emplace_back(word)))
          return directions;
      throw input_error(origin, unknown_name("direction", name, known));
    }

    Place
    listed_place(EntryReader &entries, const std::string &key, const Place::Kind kind)
    {
      return {kind, entries.list(key), {}, {}, entries.origin(key)};
    }

    Profile
    read_profile(EntryReader &entries)
    {
      auto [shape, dimensions] =
        entries.word_and_numbers("Profile", "profile", names_of(profile_syntax()));
      return {Profile::Shape(shape), std::move(dimensions)};
    }

    /// Each item is a direction, for both ends, or has "start." or "end." before it.
    std::array<std::vector<Direction>, 2>
    read_releases(EntryReader &entries)
    {
      const Origin origin = entries.origin("Releases");
      std::array<std::set<Direction>, 2> released;
      for (const std::string &item : entries.list("Releases"))
        {
          const std::size_t dot = item.find('.');
          const std::string side = dot == std::string::npos ? "" : item.substr(0, dot);
          if (!side.empty() && !same_name(side, "start") && !same_name(side, "end"))
            throw input_error(origin, unknown_name("end", side, {"start", "end"}));
          for (const Direction direction :
               node_directions_of(item.substr(dot + 1),
                                  origin,
                                  {{"bending", {Direction::ry, Direction::rz}}}))
            for (const unsigned int end : {0U, 1U})
              if (!same_name(side, end == 0 ? "end" : "start"))
                released[end].insert(direction);
        }
      return {std::vector(released[0].begin(), released[0].end()),
              std::vector(released[1].begin(), released[1].end())};
    }
  } // namespace

  Node
  read_node(EntryReader &entries)
  {
    Node node{entries.name(), entries.point("Point"), {}, entries.origin()};
    const std::size_t choice =
      entries.choice("On shell", {"false", "true", "pinned", "swivel", "auto"});
    if (choice < 4)
      node.is_on_shell = choice > 0;
    node.is_pinned = choice == 2;
    node.swivels = choice == 3;
    if (entries.has("Mesh node"))
      node.mesh_node = entries.text("Mesh node");
    if (entries.has("Beside node"))
      node.beside_node = entries.text("Beside node");
    if (entries.has("Joint radius"))
      node.joint_radius = entries.number("Joint radius");
    if (entries.has("Rows"))
      node.rows = entries.list("Rows");
    return node;
  }

  Coupling
  read_coupling(EntryReader &entries)
  {
    Coupling coupling{entries.name(),
                      entries.text("Node"),
                      entries.has("Mesh weights")
                        ? Place{Place::Kind::nodes, {}, {}, {}, entries.origin()}
                        : read_required_place(entries, "coupling"),
                      Coupling::Type(entries.choice("Type", {"rigid", "distributing"})),
                      {},
                      entries.origin()};
    for (const std::string &name : entries.list("Directions"))
      for (const Direction direction : node_directions_of(
             name,
             entries.origin("Directions"),
             {{"all", {node_directions.begin(), node_directions.end()}}}))
        coupling.directions.push_back(direction);
    if (entries.has("Weights"))
      coupling.weights = entries.numbers("Weights", 0);
    if (!entries.has("Mesh weights"))
      return coupling;
    coupling.mesh_weights = read_named_numbers(entries, "Mesh weights", "node : share");
    if (entries.has("Rotation arm"))
      coupling.rotation_arm = entries.number("Rotation arm");
    entries.refuse_unread("beside 'Mesh weights'. Remove one of the two");
    return coupling;
  }

  Equation
  read_equation(EntryReader &entries, const NameIndex &nodes)
  {
    const std::string text = entries.text("Terms");
    std::vector<Equation::Term> candidates;
    std::vector<std::string> names;
    for (const std::string &node : nodes.names_before('.', text))
      for (const Direction direction : node_directions)
        {
          candidates.push_back({0, node, direction});
          names.push_back(node + "." + name_of(direction));
        }
    std::vector<double> factors;
    try
      {
        factors = entries.factors("Terms", names);
      }
    catch (const Error &)
      {
        throw input_error(
          entries.origin("Terms"),
          fmt::format("'{:.200}' is not a sum of motions of nodes times numbers, such as "
                      "'2*a.x - b.rz'. The directions are x, y, z, rx, ry and rz, and "
                      "the nodes are: {:.200}.",
                      text,
                      join(nodes.all())));
      }
    Equation equation{entries.name(), {}, entries.origin()};
    for (std::size_t i = 0; i < factors.size(); ++i)
      if (factors[i] != 0)
        equation.terms.push_back(
          {factors[i], candidates[i].node, candidates[i].direction});
    if (entries.has("Stiffness"))
      equation.stiffness = entries.number("Stiffness");
    return equation;
  }

  Beam
  read_beam(EntryReader &entries, const Materials &materials)
  {
    const bool is_free = entries.one_of({"Edges", "Line"}) == "Line";
    Beam beam{entries.name(),
              is_free ? listed_place(entries, "Line", Place::Kind::nodes)
                      : read_place(entries),
              materials.find(entries.text("Material"), entries.origin("Material")),
              read_profile(entries)};
    beam.origin = entries.origin();
    if (entries.has("Up") && (is_free || !same_name(entries.text("Up"), "n")))
      beam.up = entries.vector_field("Up");
    const std::vector<double> offset = entries.numbers("Offset", 2);
    beam.offset = {offset[0], offset[1]};
    if (entries.has("Releases"))
      beam.releases = read_releases(entries);
    if (!is_free && entries.has("Along"))
      beam.along = entries.point("Along");
    beam.stress_points = read_pairs(entries, "Stress points", "across : up");
    beam.shears = entries.choice("Shear", {"off", "on"}) == 1;
    entries.refuse_unread("on a Line. Remove it");
    return beam;
  }

  Spring
  read_spring(EntryReader &entries)
  {
    Spring spring{entries.name(), read_required_place(entries, "spring")};
    spring.origin = entries.origin();
    if (entries.has("Stiffness") && entries.list("Stiffness").size() == 1)
      spring.stiffness.fill(entries.number("Stiffness"));
    else if (entries.has("Stiffness"))
      spring.stiffness = entries.point("Stiffness");
    if (entries.has("Normal stiffness"))
      spring.normal_stiffness = entries.number("Normal stiffness");
    if (const std::string key = "Rotation stiffness";
        entries.has(key) && entries.list(key).size() == 1)
      spring.rotation_stiffness = entries.number(key);
    else if (entries.has(key))
      spring.rotation_stiffness = entries.point(key);
    if (entries.has("To"))
      spring.to = entries.text("To");
    return spring;
  }

  Mass
  read_mass(EntryReader &entries)
  {
    Mass mass{entries.name(),
              read_required_place(entries, "mass"),
              entries.number("Mass"),
              {},
              entries.origin()};
    if (entries.has("Inertia"))
      {
        const std::vector<double> values =
          entries.numbers("Inertia", entries.list("Inertia").size() > 3 ? 6 : 3);
        std::copy(values.begin(), values.end(), mass.inertia.begin());
      }
    return mass;
  }

  Tie
  read_tie(EntryReader &entries)
  {
    return {entries.name(),
            read_required_place(entries, "tie"),
            listed_place(entries, "To", Place::Kind::region),
            entries.has("Gap") ? std::optional(entries.number("Gap")) : std::nullopt,
            entries.origin()};
  }

  Hinge
  read_hinge(EntryReader &entries)
  {
    Hinge hinge{entries.name(),
                listed_place(entries, "Edges", Place::Kind::edges),
                listed_place(entries, "Region", Place::Kind::region),
                entries.origin()};
    if (entries.has("Where"))
      hinge.edges.where = entries.field("Where");
    if (entries.has("Side"))
      hinge.region.where = entries.field("Side");
    return hinge;
  }

  Cut
  read_cut(EntryReader &entries)
  {
    Cut cut{entries.name(),
            entries.point("Point"),
            entries.point("Normal"),
            {},
            entries.origin()};
    if (entries.has("Region") || entries.has("Where"))
      cut.region = listed_place(entries, "Region", Place::Kind::region);
    if (entries.has("Where"))
      cut.region->where = entries.field("Where");
    return cut;
  }
} // namespace nacre
