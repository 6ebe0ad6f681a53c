#include <nacre/base/disjoint_sets.h>
#include <nacre/geometry/coarse_mesh.h>
#include <nacre/geometry/unit_square.h>

#include <deal.II/grid/grid_tools.h>

namespace nacre
{
  namespace
  {
    using Cells = std::vector<std::array<unsigned int, 4>>;

    /// The corner at which the face starts, or ends, going anticlockwise.
    unsigned int
    corner_of(const unsigned int face, const bool end)
    {
      return unit_square::face_corners[face]
                                      [(unit_square::sense(face) > 0) == end ? 1 : 0];
    }

    std::pair<unsigned int, unsigned int>
    directed_ends(const Cells &cells, const CellEdge &edge)
    {
      return {cells[edge.cell][corner_of(edge.face, false)],
              cells[edge.cell][corner_of(edge.face, true)]};
    }

    /// Whether the two are the same edge, run in opposite senses.
    bool
    agree(const Cells &cells, const CellEdge &a, const CellEdge &b)
    {
      const auto [start, end] = directed_ends(cells, a);
      return directed_ends(cells, b) == std::pair(end, start);
    }

    /// New vertices, which are shared only across one pair of agreeing cells on each
    /// edge.
    Cells
    cut(const Surface &surface, const std::vector<bool> &isolated)
    {
      DisjointSets corners(4 * surface.cells.size());
      surface.for_each_edge([&](const std::vector<CellEdge> &sides) {
        for (auto a = sides.begin(); a != sides.end(); ++a)
          for (auto b = a + 1; b != sides.end(); ++b)
            if (!isolated[a->cell] && !isolated[b->cell] && agree(surface.cells, *a, *b))
              {
                for (const bool end : {false, true})
                  corners.merge(4 * a->cell + corner_of(a->face, end),
                                4 * b->cell + corner_of(b->face, !end));
                return;
              }
      });
      const std::vector<unsigned int> labels = corners.labels();
      Cells cells(surface.cells.size());
      for (unsigned int i = 0; i < labels.size(); ++i)
        cells[i / 4][i % 4] = labels[i];
      return cells;
    }

    /// A cut of one edge's length parts no vertex, so deal.II would not see it. Such a
    /// cell is cut out whole.
    Cells
    cut_apart(const Surface &surface)
    {
      std::vector<bool> isolated(surface.cells.size());
      while (true)
        {
          Cells cells = cut(surface, isolated);
          bool is_valid = true;
          surface.for_each_edge([&](const std::vector<CellEdge> &sides) {
            for (auto a = sides.begin(); a != sides.end(); ++a)
              for (auto b = a + 1; b != sides.end(); ++b)
                if (directed_ends(cells, *a) == directed_ends(cells, *b))
                  {
                    isolated[b->cell] = true;
                    is_valid = false;
                  }
          });
          if (is_valid)
            return cells;
        }
    }

    void
    align_edges(Cells &cells, Surface &surface)
    {
      std::vector<dealii::CellData<2>> aligned(cells.size());
      for (unsigned int cell = 0; cell < cells.size(); ++cell)
        aligned[cell].vertices.assign(cells[cell].begin(), cells[cell].end());
      dealii::GridTools::consistently_order_cells(aligned);

      // Which of its old corners each corner of a cell is.
      std::vector<std::array<unsigned char, 4>> old_corners(cells.size());
      for (unsigned int cell = 0; cell < cells.size(); ++cell)
        {
          const auto old_vertices = surface.cells[cell];
          for (unsigned int corner = 0; corner < 4; ++corner)
            {
              old_corners[cell][corner] = std::find(cells[cell].begin(),
                                                    cells[cell].end(),
                                                    aligned[cell].vertices[corner]) -
                                          cells[cell].begin();
              surface.cells[cell][corner] = old_vertices[old_corners[cell][corner]];
            }
          std::copy_n(aligned[cell].vertices.begin(), 4, cells[cell].begin());
        }

      const auto renumber = [&](std::vector<CellEdge> &edges) {
        for (CellEdge &edge : edges)
          for (const unsigned int old_start = corner_of(edge.face, false);
               old_corners[edge.cell][corner_of(edge.face, false)] != old_start;)
            edge.face = (edge.face + 1) % 4;
      };
      renumber(surface.folds);
      for (auto &group : surface.edges)
        renumber(group.members);

      const auto old_unit =
        [old_corners = std::make_shared<decltype(old_corners)>(std::move(old_corners))](
          const unsigned int cell, const UnitPoint &unit) {
          const auto corner = [&](const unsigned int index) {
            return unit_square::corner((*old_corners)[cell][index]);
          };
          return corner(0) + unit[0] * (corner(1) - corner(0)) +
                 unit[1] * (corner(2) - corner(0));
        };
      const auto reorient = [&](auto &function) {
        if (function)
          function = [old = std::move(function), old_unit](const unsigned int cell,
                                                           const UnitPoint &unit) {
            return old(cell, old_unit(cell, unit));
          };
      };
      reorient(surface.chart);
      reorient(surface.in_file);
    }
  } // namespace

  CoarseMesh::CoarseMesh(Surface &surface)
    : cells(cut_apart(surface))
    , edges(cells.size())
    , is_cut(surface.vertices.size())
    , at_boundary(cells.size())
  {
    align_edges(cells, surface);

    constexpr unsigned int unseen = ~0U;
    std::vector<unsigned int> copy_of(surface.vertices.size(), unseen);
    for (unsigned int i = 0; i < 4 * cells.size(); ++i)
      {
        const unsigned int original = surface.cells[i / 4][i % 4];
        const unsigned int copy = cells[i / 4][i % 4];
        originals.resize(std::max<std::size_t>(originals.size(), copy + 1));
        originals[copy] = original;
        if (const unsigned int other = std::exchange(copy_of[original], copy);
            other != unseen && other != copy)
          is_cut[original] = true;
      }

    DisjointSets connected(cells.size());

    surface.for_each_edge([&](const std::vector<CellEdge> &sides) {
      is_seam.push_back(sides.size() > 2 ||
                        (sides.size() == 2 && !agree(cells, sides[0], sides[1])));
      for (const auto &[cell, face] : sides)
        {
          connected.merge(cell, sides.front().cell);
          at_boundary[cell][face] = sides.size() == 1;
          edges[cell][face] = is_seam.size() - 1;
        }
    });
    is_fold.resize(is_seam.size());
    for (const auto &[cell, face] : surface.folds)
      is_fold[edges[cell][face]] = true;
    bodies = connected.labels();
    n_bodies = connected.n_sets;
  }
} // namespace nacre
