#pragma once

#include <nacre/geometry/tensors.h>
#include <nacre/model/model.h>

#include <functional>
#include <map>
#include <memory>

namespace nacre
{
  struct ShellMesh;

  /// An edge, as one of its cells sees it.
  struct CellEdge
  {
    unsigned int cell;
    unsigned int face;
  };

  /// The exact middle surface, as a coarse mesh of curved quadrilaterals with named
  /// places. Every rank holds all of it.
  struct Surface
  {
    template <typename Member>
    struct Group
    {
      std::string name;
      std::vector<Member> members;
      /// A second name, which a file gives it.
      std::string number = {};

      const std::string &
      label() const
      {
        return name.empty() ? number : name;
      }
    };

    /// A point of one of a file's own cells, by the weights of that cell's corners.
    struct FilePoint
    {
      unsigned int cell;
      std::array<double, 4> weights;
    };

    /// The whole edge that a cell's edge is, or is one half of.
    struct Stretch
    {
      bool
      is_half() const
      {
        return first == 0.5 || last == 0.5;
      }

      /// The two vertices of the whole edge, the lower first. They identify it.
      std::pair<unsigned int, unsigned int> ends;
      /// Where the cell's edge starts and ends, on a scale of 0 to 1 between those.
      double first;
      double last;
    };

    std::vector<Point> vertices;
    /// The vertices of each cell, in the order of unit_square.
    std::vector<std::array<unsigned int, 4>> cells;
    /// For each vertex that hangs in the middle of a greater cell's edge: the ends of
    /// that edge, the lower first.
    std::map<unsigned int, std::pair<unsigned int, unsigned int>> hanging;
    /// Maps the unit square onto a cell. Neighbours agree point by point along their
    /// edge.
    std::function<Point(unsigned int cell, const UnitPoint &)> chart;

    std::vector<Group<unsigned int>> regions;
    std::vector<Group<CellEdge>> edges;
    std::vector<Group<Point>> points;

    /// The rest is known only of a file.
    /// For each cell, the number of the file's cell that it is part of.
    std::vector<std::size_t> numbers;
    /// The file's own cells, where each point lies in them, and `points` as their nodes.
    std::shared_ptr<const ShellMesh> file_mesh;
    std::function<FilePoint(unsigned int cell, const UnitPoint &)> in_file;
    std::vector<Group<unsigned int>> nodes;
    /// Folds and junctions.
    std::vector<CellEdge> folds;
    /// Cells whose normals point to different sides of the fold between them.
    std::vector<std::array<unsigned int, 2>> opposed_cells;
    /// Whether it is a mesh, which only comes near the surface that it stands for.
    bool is_approximate = false;
    /// In radians. Directions that differ by less, in neighbouring cells, are meant to be
    /// the same.
    double kink = 1e-6;

    Stretch
    stretch(const CellEdge &edge) const;

    /// The edges that have one cell.
    std::vector<CellEdge>
    boundary() const;

    /// Calls `visit` with the cells at each whole edge. Those with half of it come last.
    void
    for_each_edge(const std::function<void(const std::vector<CellEdge> &)> &visit) const;
  };

  Surface
  make_surface(const MapGeometry &geometry, const Origin &origin);

  Surface
  make_surface(const ShapeGeometry &geometry);

  /// For each point, the first of `points` that lies within `tolerance` of it.
  std::vector<unsigned int>
  first_coincident(const std::vector<Point> &points, double tolerance);
} // namespace nacre
