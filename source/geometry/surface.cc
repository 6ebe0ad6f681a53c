#include <nacre/geometry/surface.h>
#include <nacre/geometry/unit_square.h>

#include <algorithm>
#include <numeric>

namespace nacre
{
  Surface::Stretch
  Surface::stretch(const CellEdge &edge) const
  {
    const unsigned int a = cells[edge.cell][unit_square::face_corners[edge.face][0]];
    const unsigned int b = cells[edge.cell][unit_square::face_corners[edge.face][1]];
    std::pair<unsigned int, unsigned int> ends = std::minmax(a, b);
    for (const auto &[middle, end] : {std::pair(a, b), {b, a}})
      if (const auto found = hanging.find(middle);
          found != hanging.end() &&
          (end == found->second.first || end == found->second.second))
        ends = found->second;
    const auto position = [&](const unsigned int vertex) {
      return vertex == ends.first ? 0 : (vertex == ends.second ? 1 : 0.5);
    };
    return {ends, position(a), position(b)};
  }

  void
  Surface::for_each_edge(
    const std::function<void(const std::vector<CellEdge> &)> &visit) const
  {
    std::vector<std::tuple<std::pair<unsigned int, unsigned int>, bool, unsigned int>>
      all;
    for (unsigned int i = 0; i < 4 * cells.size(); ++i)
      {
        const Stretch own = stretch({i / 4, i % 4});
        all.emplace_back(own.ends, own.is_half(), i);
      }
    std::sort(all.begin(), all.end());

    std::vector<CellEdge> sides;
    for (std::size_t i = 0; i < all.size(); ++i)
      {
        const auto [ends, is_half, index] = all[i];
        sides.push_back({index / 4, index % 4});
        if (i + 1 == all.size() || std::get<0>(all[i + 1]) != ends)
          {
            visit(sides);
            sides.clear();
          }
      }
  }

  std::vector<CellEdge>
  Surface::boundary() const
  {
    std::vector<CellEdge> single;
    for_each_edge([&](const std::vector<CellEdge> &sides) {
      if (sides.size() == 1)
        single.push_back(sides.front());
    });
    return single;
  }

  std::vector<unsigned int>
  first_coincident(const std::vector<Point> &points, const double tolerance)
  {
    // Coincident points are neighbours when sorted along a direction that no mesh
    // follows.
    const Vector skew = normalized(Point(1, M_SQRT2 * M_1_PI, M_LN2));
    std::vector<std::pair<double, unsigned int>> sorted;
    for (unsigned int i = 0; i < points.size(); ++i)
      sorted.emplace_back(points[i] * skew, i);
    std::sort(sorted.begin(), sorted.end());

    std::vector<unsigned int> first(points.size());
    std::iota(first.begin(), first.end(), 0);
    for (auto a = sorted.begin(); a != sorted.end(); ++a)
      for (auto b = a + 1; b != sorted.end() && b->first <= a->first + tolerance; ++b)
        if (points[a->second].distance(points[b->second]) <= tolerance)
          {
            const auto [low, high] = std::minmax(a->second, b->second);
            first[high] = std::min(first[high], low);
          }
    for (unsigned int &index : first)
      index = first[index];
    return first;
  }
} // namespace nacre
