
#include <nacre/meshing/cad/face_meshing.h>

#include <gmsh.h>

namespace nacre
{
  namespace
  {
    using cad::Curve;
    using cad::MappedFace;

    void
    start_anew(const cad::Sizes &sizes)
    {
      gmsh::model::mesh::clear();
      gmsh::model::mesh::removeConstraints();
      for (const int face : cad::tags_of(2))
        gmsh::model::setVisibility({{2, face}}, 1);

      gmsh::option::setNumber("Mesh.MeshSizeMax", sizes.greatest);
      gmsh::option::setNumber("Mesh.MeshSizeMin", sizes.least);
      gmsh::option::setNumber("Mesh.MeshSizeFromCurvature",
                              std::round(2 * M_PI / cad::greatest_turn));
      gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);

      gmsh::option::setNumber("Mesh.MeshOnlyVisible", 1);
      gmsh::option::setNumber("Geometry.ReparamOnFaceRobust", 0);
    }

    class FaceMesher
    {
    public:
      explicit FaceMesher(const cad::Sizes &sizes)
        : division(sizes)
      {
      }

      void
      generate()
      {
        for (const auto &[tag, own] : division.nodes)
          gmsh::model::mesh::setTransfiniteCurve(tag, static_cast<int>(own.size()));
        gmsh::model::mesh::generate(1);
        for (const auto &entry : division.curves)
          place_nodes(entry.second);

        for (const MappedFace &map : division.maps)
          gmsh::model::setVisibility({{2, map.face}}, 0);
        // Gmsh then projects the curves on the faces, which is slow, and unsure at a
        // seam.
        gmsh::option::setNumber("Geometry.ReparamOnFaceRobust",
                                has_stray_curve() ? 1 : 0);
        gmsh::model::mesh::generate(2);
        gmsh::option::setNumber("Geometry.ReparamOnFaceRobust", 0);

        // Gmsh has numbered the nodes anew.
        std::vector<std::size_t> tags;
        std::vector<double> ignored;
        gmsh::model::mesh::getNodes(tags, ignored, ignored, -1, -1, false, false);
        last_node = *std::max_element(tags.begin(), tags.end());
        for (const MappedFace &map : division.maps)
          fill(map);
      }

    private:
      bool
      has_stray_curve() const
      {
        for (const int face : cad::tags_of(2))
          for (const int tag : cad::curves_of(face))
            if (division.curves.count(tag) > 0 && division.curves.at(tag).strays_on(face))
              return true;
        return false;
      }

      /// Gmsh's nodes on a curve, from its start to its end.
      std::vector<std::size_t>
      nodes_on(const Curve &curve) const
      {
        std::vector<std::size_t> lines;
        std::vector<std::size_t> ends;
        gmsh::model::mesh::getElementsByType(1, lines, ends, curve.tag);
        if (lines.size() + 1 != division.nodes.at(curve.tag).size())
          throw std::runtime_error(
            "a curve has another number of nodes than it was given");
        std::vector<std::size_t> nodes = {ends.front()};
        for (std::size_t i = 1; i < ends.size(); i += 2)
          nodes.push_back(ends[i]);
        return nodes;
      }

      void
      place_nodes(const Curve &curve) const
      {
        const std::vector<std::size_t> nodes = nodes_on(curve);
        const std::vector<double> parameters =
          curve.parameters(division.nodes.at(curve.tag));
        const std::vector<Point> x = curve.positions(division.nodes.at(curve.tag));
        for (std::size_t i = 1; i + 1 < nodes.size(); ++i)
          gmsh::model::mesh::setNode(
            nodes[i], {x[i][0], x[i][1], x[i][2]}, {parameters[i]});
      }

      /// The lines between the cells, and those halfway between them.
      MappedFace::Lines
      grid_lines(const MappedFace &map) const
      {
        MappedFace::Lines lines = division.lines_of(map);
        for (std::vector<double> &own : lines)
          {
            for (std::size_t i = own.size() - 1; i > 0; --i)
              own.push_back((own[i - 1] + own[i]) / 2);
            std::sort(own.begin(), own.end());
          }
        return lines;
      }

      /// The cells have nodes in the middles of their edges, since a long, straight edge
      /// may be projected far from its line of the map.
      void
      fill(const MappedFace &map)
      {
        const MappedFace::Lines lines = grid_lines(map);
        const std::size_t n = lines[2].size();
        std::vector<std::size_t> nodes(n * lines[0].size());
        for (unsigned int side = 0; side < 4; ++side)
          {
            std::size_t first = side % 2 * (side < 2 ? n - 1 : nodes.size() - n);
            const std::size_t step = 2 * (side < 2 ? n : 1);
            for (const MappedFace::Border &border : map.sides[side])
              {
                std::vector<std::size_t> own = nodes_on(*border.curve);
                if (border.start > border.end)
                  std::reverse(own.begin(), own.end());
                for (std::size_t i = 0; i < own.size(); ++i)
                  nodes[first + i * step] = own[i];
                first += (own.size() - 1) * step;
              }
          }

        const std::vector<Point> x = cad::positions(map.face, map.parameters(lines));
        std::vector<std::size_t> added;
        std::vector<double> coordinates;
        for (std::size_t i = 0; i < nodes.size(); ++i)
          if (nodes[i] == 0 && (i % n % 2 == 0 || i / n % 2 == 0))
            {
              added.push_back(nodes[i] = ++last_node);
              coordinates.insert(coordinates.end(), {x[i][0], x[i][1], x[i][2]});
            }
        gmsh::model::mesh::addNodes(2, map.face, added, coordinates);

        constexpr int quadrilateral_with_8_nodes = 16;
        std::vector<std::size_t> cells;
        for (std::size_t j = 0; j + 1 < lines[0].size(); j += 2)
          for (std::size_t i = j * n; i + 1 < (j + 1) * n; i += 2)
            for (const std::size_t k : {i,
                                        i + 2,
                                        i + 2 * n + 2,
                                        i + 2 * n,
                                        i + 1,
                                        i + n + 2,
                                        i + 2 * n + 1,
                                        i + n})
              cells.push_back(nodes[k]);
        gmsh::model::mesh::addElementsByType(
          map.face, quadrilateral_with_8_nodes, {}, cells);
      }

      const cad::Division division;
      std::size_t last_node = 0;
    };
  } // namespace

  void
  mesh_with_maps(const cad::Sizes &sizes)
  {
    start_anew(sizes);
    FaceMesher(sizes).generate();
  }

  void
  mesh_with_triangles(const cad::Sizes &sizes)
  {
    start_anew(sizes);
    gmsh::model::mesh::generate(2);
  }

} // namespace nacre
