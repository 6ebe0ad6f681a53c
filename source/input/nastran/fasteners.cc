#include <nacre/input/deck/profiles.h>
#include <nacre/input/nastran/elements.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// An end of a fastener: its node, and a cell of the sheet that it stands on.
    struct FastenerEnd
    {
      unsigned int node;
      unsigned int cell;
    };

    /// The fields in which a CWELD or a CFAST has GS, GA and GB, its two sheets, and XS.
    struct FastenerLayout
    {
      std::size_t middle;
      std::size_t ends;
      std::size_t sheets;
      std::size_t point;
    };

    class FastenerReader
    {
    public:
      explicit FastenerReader(Translation &bulk)
        : bulk(bulk)
        , deck(bulk.deck)
      {
      }

      /// A weld is a round beam between its ends.
      void
      add_weld(const Card &card, const Card &property)
      {
        const double diameter = diameter_of(property, 2);
        card.pass_over({7}, "MCID only turns the forces for output");
        property.pass_over({5},
                           "MSET only chooses how Nastran eliminates the constraints");
        if (property.peek(3) == "FF" && property.peek(4) == "CLAMP")
          property.pass_over(
            {3, 4}, "an old form of the card names the clamped ends that a weld has");
        const bool by_property = card.says(3, "PARTPAT");
        std::array<FastenerEnd, 2> ends = {};
        if (card.says(3, "ALIGN"))
          ends = {on_node(card, 4, diameter), on_node(card, 5, diameter)};
        else if ((by_property || card.says(3, "ELEMID") || card.says(3, "ELPAT")) &&
                 card.has(9))
          ends = find_ends(card, {2, 4, 8, 16}, by_property, diameter);
        else
          return refuse(
            card, property, "other than between two nodes, elements or properties");
        const Vector3 chord = chord_of(ends);
        if (!(norm(chord) > 1e-3 * diameter))
          return refuse(card, property, "between elements in one plane");

        // Nastran gives it the stiffness of a length that it keeps within bounds.
        const double walls = (bulk.cell_properties[ends[0].cell].thickness +
                              bulk.cell_properties[ends[1].cell].thickness) /
                             2;
        const double bounded =
          std::min(std::max(norm(chord), property.real(8, 0.2) * diameter),
                   property.real(9, 5) * diameter);
        const double ratio = norm(chord) / (property.says(7, "SPOT") ? walls : bounded);
        const double area = M_PI / 4 * diameter * diameter;
        const double inertia = area * diameter * diameter / 16;
        const Vector3 across_weld =
          unit(across(cylinder_about({}, chord).x, unit(chord)));
        DeckBeam beam{
          std::to_string(card.id(0)), card.source, {ends[0].node, ends[1].node}};
        DeckProfile::general(ratio * area,
                             std::pow(ratio, 3) * inertia,
                             std::pow(ratio, 3) * inertia,
                             0,
                             2 * ratio * inertia,
                             {0.9 * ratio * area, 0.9 * ratio * area})
          .apply_to(beam, {across_weld, cross(unit(chord), across_weld)}, {});
        MaterialCard material = bulk.materials.find(property, 1, true);
        material.values.name += " in welds";
        material.values.density = 0;
        beam.material = bulk.materials.use(material);
        deck.connections.beams.push_back(std::move(beam));
      }

      /// A CFAST is a bush halfway between its ends.
      void
      add_fastener(const Card &card, const Card &property)
      {
        const bool by_property = card.says(2, "PROP");
        if (!by_property && !card.says(2, "ELEM"))
          throw card.error("its TYPE must be PROP or ELEM.");
        const double diameter = diameter_of(property, 1);
        const std::array<FastenerEnd, 2> ends =
          find_ends(card, {5, 6, 3, 8}, by_property, diameter);
        const Vector3 chord = chord_of(ends);
        Bush bush{ends[0].node,
                  ends[1].node,
                  plus(deck.mesh.nodes[ends[0].node], 0.5, chord),
                  {},
                  {}};
        bush.axes = axes_of(property,
                            bush.point,
                            norm(chord) > 1e-6 * diameter
                              ? unit(chord)
                              : facet_normal(deck.mesh, deck.mesh.cells[ends[0].cell]));
        for (std::size_t i = 0; i < 6; ++i)
          bush.stiffnesses[i] = property.real(4 + i);
        add_bush(bulk, card, bush);
        for (const FastenerEnd &end : ends)
          add_point_mass(bulk, end.node, property.real(10) / 2, card.source);
        property.pass_over({11}, no_damping);
      }

    private:
      void
      refuse(const Card &card, const Card &property, const std::string &what)
      {
        property.pass_over_from(0, "its element is refused");
        bulk.refuse(card, what);
      }

      static double
      diameter_of(const Card &property, const std::size_t field)
      {
        if (!(property.real(field) > 0))
          throw property.error("its diameter must be positive. Correct it.");
        return property.real(field);
      }

      Vector3
      chord_of(const std::array<FastenerEnd, 2> &ends) const
      {
        return minus(deck.mesh.nodes[ends[1].node], deck.mesh.nodes[ends[0].node]);
      }

      /// The second axis comes from MCID, or else from the basic axis that is most across
      /// x.
      std::array<Vector3, 3>
      axes_of(const Card &property, const Vector3 &point, const Vector3 &x)
      {
        const bool is_absolute = property.id(3, 0) == 1;
        Vector3 v = along(std::min_element(x.begin(),
                                           x.end(),
                                           [](const double a, const double b) {
                                             return std::abs(a) < std::abs(b) - 1e-9;
                                           }) -
                          x.begin());
        if (property.real(2, -1) >= 0)
          {
            const std::array<Vector3, 3> given =
              axes_at(bulk.grids.system(property, 2), point);
            if (is_absolute)
              return given;
            v = given[1];
          }
        if (norm(cross(x, v)) < 1e-6)
          throw property.error("the axis 2 of its MCID lies along a fastener. Turn it.");
        const Vector3 y = unit(across(v, x));
        return {x, y, cross(x, y)};
      }

      FastenerEnd
      stand_on(const unsigned int node, const unsigned int cell, const double diameter)
      {
        double &radius = deck.connections.joint_radii[node];
        radius = std::max(radius, diameter / 2);
        return {node, cell};
      }

      FastenerEnd
      on_node(const Card &card, const std::size_t field, const double diameter)
      {
        const unsigned int node = bulk.grids.nodes.at(card, field);
        if (bulk.cells_at()[node].empty())
          throw card.error("with ALIGN, GA and GB must be nodes of shell elements.");
        return stand_on(node, bulk.cells_at()[node].front(), diameter);
      }

      /// An end lies where its own GRID, or else the fastener's point, projects on its
      /// sheet.
      std::array<FastenerEnd, 2>
      find_ends(const Card &card,
                const FastenerLayout &layout,
                const bool by_property,
                const double diameter)
      {
        const auto grid_or = [&](const std::size_t field, const Vector3 &otherwise) {
          return card.id(field, 0) == 0
                   ? otherwise
                   : deck.mesh.nodes[bulk.grids.nodes.at(card, field)];
        };
        if (!card.has(layout.middle) && !card.has(layout.ends) && !card.has(layout.point))
          throw card.error("it has no place. Add GS, GA or XS.");
        const Vector3 middle =
          grid_or(layout.middle, grid_or(layout.ends, card.vector(layout.point)));
        std::array<FastenerEnd, 2> ends = {};
        for (const unsigned int end : {0U, 1U})
          {
            const Vector3 given = grid_or(layout.ends + end, middle);
            const unsigned int cell = by_property
                                        ? nearest_cell(card, layout.sheets + end, given)
                                        : bulk.grids.cells.at(card, layout.sheets + end);
            ends[end] = add_end(cell, given, diameter);
          }
        return ends;
      }

      /// An end on a node of its cell is that node. Any other gets a node of its own.
      FastenerEnd
      add_end(const unsigned int cell, const Vector3 &given, const double diameter)
      {
        const ShellMesh::Cell &patch = deck.mesh.cells[cell];
        const Vector3 normal = facet_normal(deck.mesh, patch);
        const std::vector<unsigned int> nodes = nodes_of(patch);
        // This forgives coordinates that are rounded to a field of eight columns.
        const double tolerance = 1e-3 * std::sqrt(facet_area(deck.mesh, patch));
        for (const unsigned int node : nodes)
          if (norm(across(minus(given, deck.mesh.nodes[node]), normal)) < tolerance)
            return stand_on(node, cell, diameter);
        const Vector3 centre = centre_of(deck.mesh, patch);
        const unsigned int node =
          deck.add_node(plus(centre, 1, across(minus(given, centre), normal)));
        bulk.carriers[node] = nodes.front();
        deck.connections.beside_nodes[node] = *std::min_element(
          nodes.begin(), nodes.end(), [&](const unsigned int a, const unsigned int b) {
            return norm(minus(given, deck.mesh.nodes[a])) <
                   norm(minus(given, deck.mesh.nodes[b]));
          });
        return stand_on(node, cell, diameter);
      }

      /// Of the cells of the property that a field names, the nearest to a point.
      unsigned int
      nearest_cell(const Card &card, const std::size_t field, const Vector3 &point)
      {
        const ShellMesh &mesh = deck.mesh;
        for (unsigned int i = 0, n = balls.empty() ? mesh.cells.size() : 0; i < n; ++i)
          {
            Ball &ball = balls[bulk.cell_properties[i].number].emplace_back(
              Ball{i, centre_of(mesh, mesh.cells[i]), 0});
            for (unsigned int k = 0; k < mesh.cells[i].n_corners; ++k)
              ball.radius =
                std::max(ball.radius,
                         norm(minus(mesh.nodes[mesh.cells[i].nodes[k]], ball.centre)));
          }
        const Ball *nearest = nullptr;
        double least = HUGE_VAL;
        for (const Ball &ball : balls[card.id(field)])
          if (norm(minus(point, ball.centre)) - ball.radius < least)
            if (const double distance =
                  std::hypot(distance_beside(mesh.cells[ball.cell], point),
                             dot(minus(point, ball.centre),
                                 facet_normal(mesh, mesh.cells[ball.cell])));
                distance < least)
              {
                least = distance;
                nearest = &ball;
              }
        if (nearest == nullptr ||
            distance_beside(mesh.cells[nearest->cell], point) > nearest->radius / 2)
          throw card.error(
            fmt::format("it lies over no shell element of the property {}. Move it.",
                        card.id(field)));
        return nearest->cell;
      }

      /// How far a point lies beyond the edges of a cell, seen along its normal.
      double
      distance_beside(const ShellMesh::Cell &cell, const Vector3 &point) const
      {
        const Vector3 normal = facet_normal(deck.mesh, cell);
        double distance = 0;
        for (unsigned int k = 0; k < cell.n_corners; ++k)
          {
            const Vector3 &a = deck.mesh.nodes[cell.nodes[k]];
            const Vector3 &b = deck.mesh.nodes[cell.nodes[(k + 1) % cell.n_corners]];
            distance =
              std::max(distance, dot(minus(point, a), unit(cross(minus(b, a), normal))));
          }
        return distance;
      }

      /// A ball that holds a cell.
      struct Ball
      {
        unsigned int cell;
        Vector3 centre;
        double radius;
      };

      Translation &bulk;
      Description &deck;
      /// By the number of the property. It is filled when it is first needed.
      std::map<std::size_t, std::vector<Ball>> balls;
    };
  } // namespace

  void
  translate_fasteners(Translation &bulk)
  {
    FastenerReader reader(bulk);
    const std::map<std::size_t, Card> welds = bulk.cards.by_number({"PWELD"});
    bulk.cards.for_each({"CWELD"}, [&](const Card &card) {
      reader.add_weld(card, property_of(card, welds, "PWELD"));
    });
    const std::map<std::size_t, Card> fasteners = bulk.cards.by_number({"PFAST"});
    bulk.cards.for_each({"CFAST"}, [&](const Card &card) {
      reader.add_fastener(card, property_of(card, fasteners, "PFAST"));
    });
  }
} // namespace nacre::decks::nastran
