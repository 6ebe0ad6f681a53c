#pragma once

#include <nacre/system/structure/builder.h>

// A deck has its connectors only at the nodes of a row. The edges between these nodes let
// them act all along the row. doc/method.md has the reasoning.
namespace nacre
{
  /// Motions, each with its weight in an interpolation.
  using Stencil = std::vector<std::pair<double, const Motion *>>;

  /// The motions of some of the model's nodes, with the first of these weights.
  Stencil
  stencil_of(const Builder &builder,
             const std::vector<unsigned int> &nodes,
             const std::vector<double> &weights);

  /// The displacement of a point beyond what an interpolation gives for it. It vanishes
  /// in any rigid motion.
  VectorForm
  displacement_beyond(const Motion &point, const Stencil &stencil);

  /// The edges of all rows.
  class RowEdges
  {
  public:
    /// A face of a cell, and where its ends lie on an edge, from 0 to 1.
    struct Piece
    {
      SharedCell cell;
      std::array<double, 2> ends;
    };

    struct Edge
    {
      /// The model's nodes at its ends, and then any in its middle.
      std::vector<unsigned int> nodes;
      double length;
      /// The edges before it and after it on its line.
      std::array<std::optional<std::size_t>, 2> neighbours = {};
      std::vector<Piece> pieces = {};
    };

    /// An edge, as seen from one of its ends. The sides of a seam may run opposite ways.
    struct Side
    {
      /// The edge's own parameter at `s` from that end.
      double
      own(const double s) const
      {
        return end == 0 ? s : 1 - s;
      }

      std::size_t edge;
      unsigned int end;
    };

    /// How a point of an edge moves beyond what the nodes tell.
    struct Waviness
    {
      VectorForm displacement;
      /// The rotation about the edge.
      Form twist;
    };

    /// Collective.
    explicit RowEdges(Builder &builder);

    /// The nodes of a side, from its end. The nodes beyond that end and beyond the other
    /// one follow, where `reaches` asks for them. They must exist.
    std::vector<unsigned int>
    nodes(const Side &side, const std::array<bool, 2> &reaches) const;

    /// The weights of these nodes in the parabola through them, at `s` from the end.
    std::vector<double>
    weights(const Side &side, const std::array<bool, 2> &reaches, double s) const;

    /// Which ends of a side have a linear edge beyond them.
    std::array<bool, 2>
    goes_on(const Side &side) const;

    /// The unit tangent, in the edge's own direction.
    Vector
    tangent(const Side &side, double s) const;

    /// `moves` and `turns` interpolate the displacement and the rotation. Without
    /// `turns`, there is no twist.
    Waviness
    waviness(const Side &side,
             double s,
             const Stencil &moves,
             const Stencil &turns) const;

    /// Gauss points between the ends of the pieces of all sides, with their weights.
    /// There is a list for each such stretch.
    std::vector<std::vector<std::pair<double, double>>>
    quadrature(const std::vector<Side> &sides) const;

    std::vector<Edge> all;
    /// For each node at the end of an edge: those edges, and its share of their length.
    std::multimap<unsigned int, std::size_t> at_nodes;
    std::map<unsigned int, double> lengths;

  private:
    void
    add_line(const RowLine &line);

    void
    find_pieces(const RowLine &line, std::size_t first_edge);

    /// The piece that has a point, and the parameter of the point on its face.
    std::pair<const Piece *, double>
    locate(const Side &side, double s) const;

    Frame
    frame(const Side &side, double s) const;

    Builder &builder;
  };

  class AttachedParts;

  /// Lets like springs or rods act all over the cell or the edge on whose nodes they
  /// stand, and takes that stiffness from `parts`.
  void
  spread_springs(Builder &builder, const RowEdges &edges, AttachedParts &parts);

  /// Resists the motion of each edge between its nodes as stiffly as whatever is attached
  /// to the nodes would.
  void
  hold_between_nodes(Builder &builder, const RowEdges &edges, const AttachedParts &parts);
} // namespace nacre
