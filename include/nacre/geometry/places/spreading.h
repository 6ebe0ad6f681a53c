#pragma once

#include <nacre/geometry/places/carriers.h>

#include <set>

namespace nacre
{
  /// Values at the nodes of a mesh file, as a density per area and per length.
  struct Spread
  {
    struct Part
    {
      /// The density at a point of the carrier's cell of the surface.
      double
      density(const Surface &surface, const UnitPoint &unit) const;

      Carrier carrier;
      /// The density at each node of the file's cell.
      FileValues values;
    };

    std::vector<Part> parts;
    /// By node, the values that belong to no cell or edge.
    std::map<unsigned int, double> rest;
  };

  /// Finds the density Σ c_i N_i whose consistent nodal values are given. N_i are the
  /// shape functions of the file's own cells, and M c = f with their mass matrix M. So
  /// the density has the same sum and the same moment as the values.
  ///
  /// A fold or a beam is far stiffer than a wall in bending. So at a node of such a line,
  /// the wall takes only the density that it has at its other nodes, and the line takes
  /// the rest.
  class Spreader
  {
  public:
    /// `beams` are edges of the surface.
    Spreader(const Surface &surface,
             const std::vector<CellEdge> &beams,
             const std::vector<CellEdge> &rods);

    /// Spreads the components of some forces along one axis.
    Spread
    forces(const std::map<unsigned int, Vector> &forces, unsigned int axis) const;

    /// Spreads the shares of a force of any direction.
    Spread
    shares(const std::map<unsigned int, double> &shares) const;

    /// Spreads values over all cells at their nodes.
    Spread
    around_nodes(const std::map<unsigned int, double> &values) const;

  private:
    /// Without `forces`, the values may act in any direction.
    Spread
    spread(const std::map<unsigned int, double> &values,
           unsigned int axis,
           const std::map<unsigned int, Vector> *forces) const;

    const Surface &surface;
    std::set<decks::Edge> stiff_edges;
    std::set<unsigned int> stiff_nodes;
    /// For the nodes of beams and rods, the direction of each.
    std::multimap<unsigned int, Vector> beam_axes;
  };
} // namespace nacre
