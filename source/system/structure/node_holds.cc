#include <nacre/model/directions.h>
#include <nacre/model/name_index.h>
#include <nacre/system/structure/node_holds.h>

namespace nacre
{
  namespace
  {
    /// An equation with more nodes than a periodic condition has is a weighted mean.
    constexpr std::size_t most_nodes_of_condition = 4;

    /// A cell resists a force at its corner by about this times its stiffness against
    /// bending, over the square of its size.
    constexpr double stiffness_of_cell = 10;
  } // namespace

  NodeHolds::NodeHolds(Builder &builder)
    : builder(builder)
    , holds(builder.model.nodes.size())
  {
    const Model &model = builder.model;
    const NameIndex index(model.nodes, "node");
    for (const Equation &equation : model.equations)
      {
        std::set<unsigned int> nodes;
        for (const auto &[factor, name, direction] : equation.terms)
          holds[*nodes.insert(index.find(name, {})).first]
            .springs[is_rotation(direction) ? 1 : 0] +=
            equation.stiffness.value_or(0) * factor * factor;
        if (!equation.stiffness)
          for (const unsigned int node : nodes)
            {
              holds[node].is_rigid = true;
              if (nodes.size() <= most_nodes_of_condition)
                holds[node].has_equation = true;
            }
      }
    for (std::size_t i = 0; i < model.couplings.size(); ++i)
      {
        holds[index.find(model.couplings[i].node, {})].is_rigid = true;
        for (const unsigned int node : builder.discretization.places.couplings[i].nodes)
          holds[node].is_rigid = true;
      }
    for (const Beam &beam : model.beams)
      if (beam.place.kind == Place::Kind::nodes &&
          beam.profile.shape != Profile::Shape::rod)
        for (const std::string &name : beam.place.names)
          holds[index.find(name, {})].has_bar = true;
  }

  bool
  NodeHolds::is_loose(const unsigned int node) const
  {
    const SharedCell cell =
      builder.share(*builder.discretization.places.nodes[node]).front();
    const double size =
      (cell.nodes.back() - cell.nodes.front()).norm() / cell.part.size / 2;
    const auto [moves, turns] = holds[node].springs;
    return !holds[node].is_rigid &&
           moves * size * size + turns < stiffness_of_cell * cell.bending;
  }
} // namespace nacre
