#pragma once

#include <nacre/meshing/cad/mapped_face.h>

namespace nacre::cad
{
  /// The least and the greatest length of a cell. A mapped face may go below the least.
  struct Sizes
  {
    double least;
    double greatest;
  };

  /// Decides which faces of Gmsh's current model are mapped, and where the nodes lie on
  /// all curves.
  class Division
  {
  public:
    explicit Division(const Sizes &sizes);
    Division(const Division &) = delete;
    Division &
    operator=(const Division &) = delete;
    ~Division() = default;

    /// The lines between the cells of a mapped face.
    MappedFace::Lines
    lines_of(const MappedFace &map) const;

    /// All curves but those of no length, such as the pole of a sphere.
    std::map<int, Curve> curves;
    /// The nodes of each, as shares of its length.
    std::map<int, std::vector<double>> nodes;
    std::vector<MappedFace> maps;

  private:
    /// Curves that face each other across mapped faces, and so have the same nodes.
    struct Chain
    {
      Spacing spacing = {};
      bool borders_unmapped_face = false;
      unsigned int n_cells = 0;
    };

    /// A curve's chain, and whether it runs against that.
    struct Link
    {
      std::size_t chain;
      bool is_reversed;
    };

    void
    link_curves();

    void
    limit_chains(const Sizes &sizes);

    /// Adds cells until the opposite sides of each mapped face have equally many, as far
    /// as that comes to an end.
    void
    balance();

    unsigned int
    count_cells(const std::vector<MappedFace::Border> &side) const;

    std::vector<Chain> chains;
    std::map<int, Link> links;
  };
} // namespace nacre::cad
