#include <nacre/base/text.h>
#include <nacre/input/deck/lowering.h>
#include <nacre/input/deck/vectors.h>

namespace nacre::decks
{
  namespace
  {
    /// The values at which a degree of freedom is held.
    struct HeldInCases
    {
      /// There is a value for each load case.
      std::vector<double> values;
      Source source;
    };

    /// Finds the cells, edges and points that the held nodes of a deck stand for.
    class SupportFinder
    {
    public:
      explicit SupportFinder(Lowering &lowering)
        : lowering(lowering)
        , deck(lowering.deck)
        , mesh(deck.mesh)
      {
        const auto add_case = [&](const HeldValues &of_case) {
          for (const auto &[freedom, held] : of_case)
            boundary.try_emplace(freedom, HeldInCases{{}, held.source})
              .first->second.values.push_back(held.value);
        };
        for (const DeckCase &load_case : deck.cases)
          add_case(load_case.held);
        if (deck.cases.empty())
          add_case(deck.held_without_case);
        std::array<std::vector<unsigned int>, 6> held_nodes;
        for (const auto &entry : boundary)
          held_nodes.at(entry.first.second).push_back(entry.first.first);
        for (const std::vector<unsigned int> &nodes : held_nodes)
          extents.emplace_back(mesh, lowering.cells_at, nodes);
      }

      /// A displacement that is given at all nodes of an edge or a cell holds on the
      /// whole of that edge or cell. At any other node, it holds only the point.
      void
      hold_translation(const unsigned int direction)
      {
        std::map<std::vector<double>, Members> by_value;
        std::set<unsigned int> covered;
        const auto add = [&](const unsigned int dimension,
                             const std::vector<unsigned int> &nodes,
                             const std::vector<unsigned int> &members) {
          const HeldInCases &held = *find(nodes[0], direction);
          refuse_if_varying(nodes, direction);
          by_value.try_emplace(held.values, Members{{}, held.source})
            .first->second.add(dimension, members);
          covered.insert(nodes.begin(), nodes.end());
        };
        const Extent &extent = extents[direction];
        const auto is_whole = [&](const unsigned int cell) { return extent.has(cell); };
        for (const unsigned int cell : extent.cells)
          add(2, mesh.cells[cell].nodes, {cell});
        for (const auto &[edge, cells] : extent.edges)
          if (std::none_of(cells.begin(), cells.end(), is_whole))
            add(1, edge, {edge[0], edge[1]});
        for (unsigned int node = 0; node < mesh.nodes.size(); ++node)
          if (find(node, direction) != nullptr && !lowering.cells_at[node].empty() &&
              covered.count(node) == 0)
            add(0, {node}, {node});

        for (const auto &[values, alike] : by_value)
          {
            const bool varies = distinct(values).size() > 1;
            add_supports(alike,
                         direction,
                         {varies ? 1 : values[0], 0, 0},
                         varies ? values : std::vector<double>());
          }
      }

      /// An edge's rotation is held if its direction lies among the axes that all of its
      /// nodes hold.
      void
      hold_rotations()
      {
        std::map<Edge, unsigned int> cell_of;
        std::set<Freedom> covered;
        for (unsigned int direction = 3; direction < 6; ++direction)
          for (const auto &[edge, cells] : extents[direction].edges)
            {
              cell_of[edge] = cells.front();
              for (const unsigned int node : edge)
                covered.emplace(node, direction);
            }

        std::map<std::vector<Vector3>, Members> by_value;
        for (const auto &[edge, cell] : cell_of)
          hold_rotation(edge, normal_of(cell), by_value);

        for (const auto &[key, held] : boundary)
          if (const auto [node, direction] = key;
              direction >= 3 && !lowering.cells_at[node].empty() &&
              covered.count(key) == 0 &&
              std::abs(normal_of(lowering.cells_at[node].back())[direction - 3]) < 0.99)
            refuse(held.source, "a rotation at a node that is on no held edge");
        for (const auto &[values, alike] : by_value)
          add_rotation(alike, values);
      }

    private:
      /// Stands for the rotation about an edge, where a direction from 0 to 2 is
      /// expected.
      static constexpr unsigned int rotation = 3;

      void
      refuse(const Source &source, const std::string &what)
      {
        lowering.refusals.add(source, deck.support_keyword + ", " + what);
      }

      Vector3
      normal_of(const unsigned int cell) const
      {
        return facet_normal(mesh, mesh.cells[cell]);
      }

      void
      add_rotation(const Members &alike, const std::vector<Vector3> &values)
      {
        const Vector3 most = *std::max_element(
          values.begin(), values.end(), [](const Vector3 &a, const Vector3 &b) {
            return dot(a, a) < dot(b, b);
          });
        std::vector<double> factors;
        for (const Vector3 &value :
             distinct(values).size() > 1 ? values : std::vector<Vector3>())
          {
            factors.push_back(dot(value, most) / dot(most, most));
            if (const Vector3 rest = plus(value, -factors.back(), most);
                dot(rest, rest) > 1e-12 * dot(most, most))
              refuse(alike.source, "a rotation whose axis differs from step to step");
          }
        add_supports(alike, rotation, most, factors);
      }

      void
      hold_rotation(const Edge &edge,
                    const Vector3 &normal,
                    std::map<std::vector<Vector3>, Members> &by_value)
      {
        std::vector<Vector3> values(std::max<std::size_t>(deck.cases.size(), 1));
        Source source;
        for (unsigned int d = 0; d < 3; ++d)
          if (extents[3 + d].edges.count(edge) > 0)
            {
              const HeldInCases &held = *find(edge[0], 3 + d);
              refuse_if_varying(edge, 3 + d);
              for (std::size_t i = 0; i < values.size(); ++i)
                values[i][d] = held.values[i];
              source = held.source;
            }

        const Vector3 t = unit(plus(mesh.nodes[edge[1]], -1, mesh.nodes[edge[0]]));
        const Vector3 q = cross(t, normal);
        for (const Vector3 &value : values)
          if (std::abs(dot(unit(value), q)) > 0.2)
            refuse(source, "a rotation other than zero that is not about the edge");
        if (share(edge, 3, q) > 0.5 && share(edge, 0, normal) < 0.5)
          deck.warn(deck.support_keyword +
                    " holds the slope along an edge whose deflection is free. "
                    "Only the rotation about an edge is held.");
        if (share(edge, 3, t) < 0.01)
          return;
        if (share(edge, 3, t) < 0.99)
          refuse(source, "a rotation about an axis that lies askew to the edge");
        by_value.try_emplace(values, Members{{}, source})
          .first->second.add(1, {edge[0], edge[1]});
      }

      void
      refuse_if_varying(const std::vector<unsigned int> &nodes,
                        const unsigned int direction)
      {
        const HeldInCases &held = *find(nodes[0], direction);
        if (std::any_of(nodes.begin(), nodes.end(), [&](const unsigned int node) {
              return find(node, direction)->values != held.values;
            }))
          refuse(held.source, "values that vary along an edge");
      }

      const HeldInCases *
      find(const unsigned int node, const unsigned int direction) const
      {
        const auto found = boundary.find({node, direction});
        return found == boundary.end() ? nullptr : &found->second;
      }

      /// The square of v's part along the axes that the edge holds. `first` is 0 for
      /// translations, 3 for rotations.
      double
      share(const Edge &edge, const unsigned int first, const Vector3 &v) const
      {
        double sum = 0;
        for (unsigned int d = 0; d < 3; ++d)
          if (extents[first + d].edges.count(edge) > 0)
            sum += v[d] * v[d];
        return sum;
      }

      /// Adds a support for the cells, one for the edges and one for the nodes of
      /// `alike`. `value` is the rotation vector, or has the displacement as its first
      /// component. `factors` has an entry for each load case, or is empty if all cases
      /// are alike.
      void
      add_supports(const Members &alike,
                   const unsigned int direction,
                   const Vector3 &value,
                   const std::vector<double> &factors)
      {
        const std::string fix = std::array{"x", "y", "z", "rotation"}.at(direction);
        std::vector<std::string> by_case;
        for (std::size_t i = 0; i < factors.size(); ++i)
          by_case.push_back(deck.cases[i].name + " : " + to_entry(factors[i]));

        for (unsigned int dimension = 3; dimension-- > 0;)
          if (const std::vector<unsigned int> &members = alike.by_dimension[dimension];
              !members.empty())
            {
              Item item = lowering.add_item(
                "Supports", fmt::format("{} {}", fix, ++counts[direction]), alike.source);
              Support &support = lowering.result.model.supports.emplace_back();
              support.name = item.name();
              support.origin = item.origin();
              support.place = lowering.add_place(item, dimension, members);
              item.record("Fix", fix);
              support.fixes_rotation = direction == rotation;
              if (support.fixes_rotation)
                support.rotation = item.vector_field("Rotation", value);
              else
                {
                  support.directions = {Direction(direction)};
                  support.displacement = item.field("Displacement", value[0]);
                }
              support.case_factors = factors;
              if (!factors.empty())
                item.record("Case factors", join(by_case));
              item.record(support.fixes_rotation ? "Displacement" : "Rotation", "0");
            }
      }

      Lowering &lowering;
      Description &deck;
      const ShellMesh &mesh;
      std::map<Freedom, HeldInCases> boundary;
      /// For each of the six directions, the cells and edges whose nodes are all held.
      std::vector<Extent> extents;
      /// The number of supports so far along x, y and z, and for the rotation.
      std::array<unsigned int, 4> counts = {};
    };
  } // namespace

  void
  lower_supports(Lowering &lowering)
  {
    SupportFinder finder(lowering);
    for (unsigned int direction = 0; direction < 3; ++direction)
      finder.hold_translation(direction);
    finder.hold_rotations();
  }
} // namespace nacre::decks
