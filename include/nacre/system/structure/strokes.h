#pragma once

#include <nacre/system/structure/node_holds.h>

// A shell has no rotation at a point, and yields without bound to a force in its plane
// there. So whatever is attached to a node acts on means over short lines of the mesh.
namespace nacre
{
  /// A stretch of a coordinate line in a cell of the surface.
  struct Stroke
  {
    /// All of a face.
    static Stroke
    of_face(unsigned int root, unsigned int face);

    /// The coordinate that varies.
    unsigned int
    along() const
    {
      return from[0] == to[0] ? 1 : 0;
    }

    /// The face of the cell that the stroke lies on, if any.
    std::optional<unsigned int>
    face() const;

    UnitPoint
    at(const double fraction) const
    {
      return from + fraction * (to - from);
    }

    unsigned int root;
    UnitPoint from;
    UnitPoint to;
  };

  /// A Gauss point of a stroke.
  struct StrokePoint
  {
    std::size_t stroke;
    /// From 0 at the start of the stroke to 1 at its end.
    double fraction;
    /// The length that the point stands for.
    double length;
    Vector tangent;
    Vector normal;
    double thickness;
    /// False on a hinge about which all cells turn freely.
    bool passes_moment;
    Motion motion;
  };

  /// The points of some strokes, on the cells of all ranks. With `wants_turn`, their
  /// motions have turns in a nonlinear analysis. Collective.
  std::vector<StrokePoint>
  sample_strokes(Builder &builder, const std::vector<Stroke> &strokes, bool wants_turn);

  /// A sum of motions, each with a weight. Their positions and turns add up too.
  class MeanMotion
  {
  public:
    void
    add(double weight, const Motion &motion);

    /// The sum over the sum of the weights.
    Motion
    mean() const;

    double total = 0;

  private:
    Motion sum;
  };

  /// The rotation of a motion, and how much it counts about each axis.
  struct RotationShare
  {
    Tensor weight;
    Motion motion;
  };

  /// The weight for the rotation of an edge with this unit tangent. Its slope hardly
  /// counts, so at a corner each line takes the moment that bends the shell about it.
  inline Tensor
  weight_about(const Vector &tangent)
  {
    return outer_product(tangent, tangent) + 1e-3 * identity();
  }

  /// New unknowns that follow the weighted mean of some rotations, of any size. The
  /// result has no displacement.
  Motion
  follow_rotations(Builder &builder,
                   const std::vector<RotationShare> &shares,
                   const Item &source);

  /// The displacement that the point of `mean` gives to `target`, on a rigid arm that
  /// turns as `turning` does.
  VectorForm
  on_arm(const Motion &mean, const Motion &turning, const Vector &target);

  /// The displacement that is `normal_part` along a normal, and `rest` across it. The
  /// normal turns as `turning` does.
  VectorForm
  mixed(Builder &builder,
        const VectorForm &normal_part,
        const VectorForm &rest,
        const Vector &normal,
        const Motion &turning);

  /// The strokes that stand for a point.
  struct Footprint
  {
    /// The line that strokes may lie on. A node belongs to the firmest line through it.
    struct Line
    {
      unsigned int
      firmness() const
      {
        return (holds_rotation ? 4 : 0) + (holds_deflection ? 2 : 0) +
               (is_fold || is_boundary ? 1 : 0);
      }

      bool holds_rotation = false;
      bool holds_deflection = false;
      bool is_fold = false;
      bool is_boundary = false;
    };

    /// The edges of the line that a spot lies on, or else all coordinate lines through
    /// it. They end where their cells of the surface do. `holders` have the spot.
    Footprint(Builder &builder, const std::vector<SharedCell> &holders);

    static Line
    line_of(Builder &builder, const Stroke &stroke);

    double
    weight(const double fraction, const Vector &position) const
    {
      constexpr double least = 0.05;
      return (is_ring ? 1 : 1 - fraction) *
             std::max(least, 1 + lean * (position - middle));
    }

    /// The weighted mean over each stroke that passes a moment. Collective.
    std::vector<StrokePoint>
    stroke_means(Builder &builder) const;

    /// The weighted mean, with a rotation of its own. Collective.
    Motion
    mean_motion(Builder &builder, const Item &source) const;

    Line line;
    std::vector<Stroke> strokes;
    /// Whether the strokes lie around the point, and count alike. Otherwise they start at
    /// the point, and are weighted with its hat function.
    bool is_ring = false;
    /// The weights also grow by this gradient from `middle`, which moves their centre.
    Vector lean = {};
    Vector middle = {};
  };

  /// The rotation of a beam on an edge, at the point that some cells hold.
  std::optional<VectorForm>
  rotation_of_beam(const Builder &builder, const std::vector<SharedCell> &holders);

  /// The displacement at the point that a cell holds.
  Motion
  point_motion(const Builder &builder, const SharedCell &holder);

  /// For each node in a row: the motion that it stands for. Collective.
  std::map<unsigned int, Motion>
  motions_of_rows(Builder &builder, const NodeHolds &holds);

  /// Joins a node to the shell as a rigid disc of this radius would. Returns false, and
  /// does nothing, where a beam or a clamp makes the size of the disc irrelevant.
  bool
  add_disc(Builder &builder, unsigned int node, double radius);
} // namespace nacre
