#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>
#include <nacre/model/profiles.h>
#include <nacre/model/rules.h>

#include <set>

namespace nacre
{
  namespace
  {
    using PlaceKind = Place::Kind;

    /// Looks up the nodes that items name, and notes which of them are used.
    struct NodeUses
    {
      explicit NodeUses(const Model &model)
        : index(model.nodes, "node")
        , is_used(model.nodes.size())
      {
      }

      unsigned int
      use(const std::string &name, const Rules &rules, const std::string &key)
      {
        const unsigned int node = index.find(name, rules.origin(key));
        is_used[node] = true;
        return node;
      }

      std::vector<unsigned int>
      use(const Place &place, const Rules &rules, const std::string &key = "Nodes")
      {
        rules.require(place.kind != PlaceKind::beams,
                      "",
                      "it cannot act on Beams. Name their nodes or edges.");
        rules.finite(place.point, "Point");
        std::vector<unsigned int> nodes;
        if (place.kind == PlaceKind::nodes)
          for (const std::string &name : place.names)
            nodes.push_back(use(name, rules, key));
        return nodes;
      }

      NameIndex index;
      std::vector<bool> is_used;
    };

    void
    require_global(const std::vector<Direction> &directions,
                   const Rules &rules,
                   const std::string &key)
    {
      rules.require(std::none_of(directions.begin(), directions.end(), is_local),
                    key,
                    "only x, y, z, rx, ry and rz have a meaning here.");
    }

    void
    not_negative(const double value, const Rules &rules, const std::string &key)
    {
      rules.finite(value, key);
      rules.require(
        value >= 0, key, fmt::format("it is {:g}, but cannot be negative.", value));
    }

    /// Which nodes follow which in one direction, and through which couplings.
    class FollowGraph
    {
    public:
      explicit FollowGraph(const std::size_t n_nodes)
        : leaders(n_nodes)
        , marks(n_nodes)
      {
      }

      void
      add(const unsigned int follower,
          const unsigned int leader,
          const Coupling &coupling)
      {
        leaders[follower].emplace_back(leader, &coupling);
      }

      /// The couplings that lead from some node back to itself, if there are any.
      std::vector<const Coupling *>
      circle()
      {
        for (unsigned int node = 0; node < leaders.size(); ++node)
          if (const std::optional<unsigned int> start = search(node))
            {
              std::vector<const Coupling *> couplings;
              for (const auto &[follower, coupling] : path)
                if (follower == *start || !couplings.empty())
                  couplings.push_back(coupling);
              return couplings;
            }
        return {};
      }

    private:
      enum class Mark
      {
        unseen,
        on_path,
        done
      };

      /// Returns the node at which the path closes.
      std::optional<unsigned int>
      search(const unsigned int node)
      {
        if (marks[node] != Mark::unseen)
          return marks[node] == Mark::on_path ? std::optional(node) : std::nullopt;
        marks[node] = Mark::on_path;
        for (const auto &[leader, coupling] : leaders[node])
          {
            path.emplace_back(node, coupling);
            if (const std::optional<unsigned int> start = search(leader))
              return start;
            path.pop_back();
          }
        marks[node] = Mark::done;
        return std::nullopt;
      }

      std::vector<std::vector<std::pair<unsigned int, const Coupling *>>> leaders;
      std::vector<Mark> marks;
      std::vector<std::pair<unsigned int, const Coupling *>> path;
    };

    void
    validate_couplings(const Model &model, NodeUses &nodes, const OriginOf &origin_of)
    {
      std::vector<FollowGraph> graphs(6, FollowGraph(model.nodes.size()));
      for (const Coupling &coupling : model.couplings)
        {
          const Rules rules{origin_of, "Couplings", coupling.name};
          require_global(coupling.directions, rules, "Directions");
          const unsigned int node = nodes.use(coupling.node, rules, "Node");
          const std::array<bool, 6> is_tied = tied_directions(coupling);
          const bool is_rigid = coupling.type == Coupling::Type::rigid;
          rules.require(coupling.weights.empty() ||
                          (!is_rigid && coupling.place.kind == PlaceKind::nodes &&
                           coupling.weights.size() == coupling.place.names.size()),
                        "Weights",
                        "only a distributing coupling to 'Nodes' takes them, and needs "
                        "one for each node.");
          for (const double weight : coupling.weights)
            rules.positive(weight, "Weights");
          rules.require(
            coupling.mesh_weights.empty() ||
              (!is_rigid && coupling.place.kind == PlaceKind::nodes &&
               coupling.place.names.empty()),
            "Mesh weights",
            "only a distributing coupling takes them, in place of its place.");
          for (const auto &share : coupling.mesh_weights)
            rules.positive(share.second, "Mesh weights");
          for (const unsigned int other : nodes.use(coupling.place, rules))
            for (unsigned int d = 0; d < 6; ++d)
              if (is_tied[d])
                graphs[d].add(is_rigid ? other : node, is_rigid ? node : other, coupling);
        }
      for (unsigned int d = 0; d < 6; ++d)
        if (const std::vector<const Coupling *> circle = graphs[d].circle();
            !circle.empty())
          {
            std::vector<std::string> names;
            for (const Coupling *coupling : circle)
              names.push_back(coupling->name);
            throw input_error(
              Rules{origin_of, "Couplings", names.back()}.origin(""),
              fmt::format(
                "the couplings run in a circle in the direction {}: through '{}', a node "
                "follows itself. Remove one, or take the node out of its place.",
                name_of(node_directions[d]),
                join(names, "' and '")));
          }
    }

    void
    validate_profile(const Profile &profile, const Rules &rules)
    {
      using Shape = Profile::Shape;
      const ProfileSyntax &syntax =
        profile_syntax().at(static_cast<std::size_t>(profile.shape));
      const std::vector<double> &size = profile.dimensions;
      rules.require(
        std::count(syntax.counts.begin(), syntax.counts.end(), size.size()) > 0,
        "Profile",
        fmt::format("the profile {} takes {}.", syntax.name, syntax.dimensions));
      for (std::size_t i = 0; i < size.size(); ++i)
        if (i != 4 && i < 7)
          rules.positive(size[i], "Profile");
        else
          rules.finite(size[i], "Profile");
      if (profile.shape == Shape::general)
        rules.require(size.size() == 4 || size[4] * size[4] < size[1] * size[2],
                      "Profile",
                      "the square of Iyz must be less than Iy times Iz.");
      bool fits = profile.shape != Shape::pipe || 2 * size[1] <= size[0];
      if (profile.shape >= Shape::box && profile.shape <= Shape::channel)
        fits =
          (profile.shape == Shape::box ? 2 : 1) * size[2] < size[0] &&
          (profile.shape == Shape::t || profile.shape == Shape::l ? 1 : 2) * size.back() <
            size[1];
      rules.require(fits,
                    "Profile",
                    fmt::format("its walls are too thick for its size. It takes {}.",
                                syntax.dimensions));
    }

    void
    validate_beam(const Beam &beam,
                  const Model &model,
                  NodeUses &nodes,
                  const Rules &rules)
    {
      const bool on_edges = beam.place.kind == PlaceKind::edges;
      const std::vector<unsigned int> line = nodes.use(beam.place, rules, "Line");
      rules.require(on_edges || line.size() > 1,
                    "",
                    "a beam needs 'Edges', or a 'Line' of two or more nodes.");
      rules.require(on_edges || !beam.place.where, "Where", "it narrows only Edges.");
      for (std::size_t i = 1; i < line.size(); ++i)
        rules.require(model.nodes[line[i - 1]].point != model.nodes[line[i]].point,
                      "Line",
                      fmt::format("the nodes '{}' and '{}' lie at one point, so the beam "
                                  "has no length between them.",
                                  beam.place.names[i - 1],
                                  beam.place.names[i]));
      validate(beam.material, rules.origin_of);
      validate_profile(beam.profile, rules);
      rules.finite(beam.up, "Up");
      rules.finite(beam.offset, "Offset");
      rules.finite(beam.along, "Along");
      for (const std::array<double, 2> &point : beam.stress_points)
        rules.finite(point, "Stress points");
      rules.require(!beam.along || (on_edges && *beam.along != Vector3{{0, 0, 0}}),
                    "Along",
                    "it must be a direction, and only a beam on Edges takes it.");
      const Profile::Shape shape = beam.profile.shape;
      const bool is_centred = beam.offset == std::array{0., 0.};
      const bool is_joined = beam.releases[0].empty() && beam.releases[1].empty();
      rules.require(shape != Profile::Shape::rod || (is_centred && is_joined),
                    is_centred ? "Releases" : "Offset",
                    "a rod cannot bend, so it takes no offset and no release. Choose "
                    "another profile.");
      const bool is_round = shape == Profile::Shape::rod ||
                            shape == Profile::Shape::circle ||
                            shape == Profile::Shape::pipe;
      rules.require(on_edges || beam.up || (is_round && is_centred),
                    "",
                    "'Up' is missing. Add the direction of the profile's height.");
      for (const std::vector<Direction> &released : beam.releases)
        {
          require_global(released, rules, "Releases");
          rules.require(!on_edges ||
                          std::all_of(released.begin(), released.end(), is_rotation),
                        "Releases",
                        "a beam on edges moves with the shell, so it can release only "
                        "rx, ry and rz.");
        }
    }

    void
    validate_spring(const Spring &spring, NodeUses &nodes, const Rules &rules)
    {
      const std::vector<unsigned int> ends = nodes.use(spring.place, rules);
      if (!spring.to.empty())
        rules.require(
          std::count(ends.begin(), ends.end(), nodes.use(spring.to, rules, "To")) == 0,
          "To",
          "the spring ends where it starts. Name another node.");
      double sum = 0;
      const auto add = [&](const double value, const std::string &key) {
        not_negative(value, rules, key);
        sum += value;
      };
      const auto *about_axes = std::get_if<Vector3>(&spring.rotation_stiffness);
      for (unsigned int d = 0; d < 3; ++d)
        {
          add(spring.stiffness[d], "Stiffness");
          add(about_axes != nullptr ? (*about_axes)[d]
                                    : std::get<double>(spring.rotation_stiffness),
              "Rotation stiffness");
        }
      add(spring.normal_stiffness, "Normal stiffness");
      rules.require(spring.normal_stiffness == 0 || spring.place.kind != PlaceKind::nodes,
                    "Normal stiffness",
                    "a node has no normal. Give 'Stiffness' along x, y and z.");
      rules.require(sum > 0 || !rules.refuses_slips(),
                    "",
                    "this spring is empty. Set 'Stiffness', 'Normal stiffness' or "
                    "'Rotation stiffness'.");
    }

    void
    validate_mass(const Mass &mass, NodeUses &nodes, const Rules &rules)
    {
      nodes.use(mass.place, rules);
      not_negative(mass.mass, rules, "Mass");
      rules.finite(mass.inertia, "Inertia");
      const auto [xx, yy, zz, xy, xz, yz] = mass.inertia;
      const double trace = xx + yy + zz;
      const double minors = xx * yy + xx * zz + yy * zz - xy * xy - xz * xz - yz * yz;
      const double determinant =
        xx * yy * zz + 2 * xy * xz * yz - xx * yz * yz - yy * xz * xz - zz * xy * xy;
      rules.require(trace >= 0 && minors >= -1e-9 * trace * trace &&
                      determinant >= -1e-9 * trace * trace * trace,
                    "Inertia",
                    "it is negative about some axis.");
      rules.require(
        trace == 0 || mass.place.kind != PlaceKind::region,
        "Inertia",
        "a region takes only 'Mass'. Put the inertia on edges, a point or a node.");
      rules.require(mass.mass + trace > 0 || !rules.refuses_slips(),
                    "",
                    "this mass is empty. Set 'Mass' or 'Inertia'.");
    }

    /// Supports, springs and equations all report their reactions in one list.
    void
    refuse_shared_names(const Model &model, const OriginOf &origin_of)
    {
      std::set<std::string> taken;
      for (const Support &support : model.supports)
        taken.insert(folded(support.name));
      const auto claim = [&](const std::string &subsection, const std::string &name) {
        const Rules rules{origin_of, subsection, name};
        rules.require(taken.insert(folded(name)).second || !rules.refuses_slips(),
                      "",
                      "a support or a spring has this name already, and reactions go by "
                      "name. Choose another.");
      };
      for (const Spring &spring : model.springs)
        if (spring.to.empty())
          claim("Springs", spring.name);
      for (const Equation &equation : model.equations)
        claim("Equations", equation.name);
    }

    void
    validate_ties_hinges_and_cuts(const Model &model, const OriginOf &origin_of)
    {
      for (const Tie &tie : model.ties)
        {
          const Rules rules{origin_of, "Ties", tie.name};
          rules.require(tie.place.kind < PlaceKind::nodes &&
                          tie.to.kind == PlaceKind::region,
                        "",
                        "a tie joins edges, a region or points to regions. For a node, "
                        "use a coupling.");
          rules.finite(tie.place.point, "Point");
          not_negative(tie.gap.value_or(0), rules, "Gap");
        }
      for (const Hinge &hinge : model.hinges)
        Rules{origin_of, "Hinges", hinge.name}.require(
          hinge.edges.kind == PlaceKind::edges && hinge.region.kind == PlaceKind::region,
          "",
          "a hinge needs edges and a region.");
      for (const Cut &cut : model.cuts)
        {
          const Rules rules{origin_of, "Cuts", cut.name};
          rules.finite(cut.point, "Point");
          rules.finite(cut.normal, "Normal");
          rules.require(cut.normal != Vector3{{0, 0, 0}},
                        "Normal",
                        "it is zero, but must be a direction.");
          rules.require(!cut.region || cut.region->kind == PlaceKind::region,
                        "Region",
                        "it must be a region.");
        }
    }
  } // namespace

  void
  validate_connections(const Model &model, const OriginOf &origin_of)
  {
    NodeUses nodes(model);
    validate_couplings(model, nodes, origin_of);
    for (const Equation &equation : model.equations)
      {
        const Rules rules{origin_of, "Equations", equation.name};
        rules.positive(equation.stiffness, "Stiffness");
        double size = 0;
        for (const Equation::Term &term : equation.terms)
          {
            nodes.use(term.node, rules, "Terms");
            require_global({term.direction}, rules, "Terms");
            rules.finite(term.factor, "Terms");
            size += std::abs(term.factor);
          }
        rules.require(size > 0,
                      "Terms",
                      "the equation is empty. Write a sum such as '2*a.x - b.rz'.");
      }
    for (const Beam &beam : model.beams)
      validate_beam(beam, model, nodes, {origin_of, "Beams", beam.name});
    for (const Spring &spring : model.springs)
      validate_spring(spring, nodes, {origin_of, "Springs", spring.name});
    for (const Mass &mass : model.masses)
      validate_mass(mass, nodes, {origin_of, "Masses", mass.name});
    for (const Support &support : model.supports)
      nodes.use(support.place, {origin_of, "Supports", support.name});
    const NameIndex beams(model.beams, "beam");
    for (const Load &load : model.loads)
      if (load.place.kind == PlaceKind::nodes)
        nodes.use(load.place, {origin_of, "Loads", load.name});
      else if (load.place.kind == PlaceKind::beams)
        for (const std::string &name : load.place.names)
          beams.find(name, Rules{origin_of, "Loads", load.name}.origin("Beams"));

    for (unsigned int i = 0; i < model.nodes.size(); ++i)
      {
        const Node &node = model.nodes[i];
        const Rules rules{origin_of, "Nodes", node.name};
        rules.finite(node.point, "Point");
        rules.positive(node.joint_radius, "Joint radius");
        rules.require(
          node.beside_node.empty() || node.mesh_node.empty(),
          "Beside node",
          "a node is either at a 'Mesh node' or beside one. Remove one of them.");
        rules.require(
          node.rows.empty() || (!node.mesh_node.empty() && node.is_on_shell != false),
          "Rows",
          "only a node that is joined to the shell at a 'Mesh node' can be in a row.");
        rules.require(
          nodes.index.find(node.name, {}) == i, "", "another node has this name.");
        rules.require(
          nodes.is_used[i] || node.is_on_shell.value_or(false),
          "",
          fmt::format("nothing uses the node '{}', so it is free in x, y, z, rx, ry and "
                      "rz. Name it in a coupling, a beam or a spring, or remove it.",
                      node.name));
      }
    refuse_shared_names(model, origin_of);
    validate_ties_hinges_and_cuts(model, origin_of);
  }
} // namespace nacre
