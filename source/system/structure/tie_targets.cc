#include <nacre/base/gather_all.h>
#include <nacre/base/sorted.h>
#include <nacre/input/deck/extent.h>
#include <nacre/system/structure/tie_targets.h>

#include <deal.II/numerics/rtree.h>

namespace nacre
{
  namespace
  {
    using Box = dealii::BoundingBox<3>;

    /// A box around a cell's nodes, with room for its bulge and for `margin`.
    Box
    box_of(const std::vector<Vector> &nodes, const double margin)
    {
      Box box(std::vector<Point>(nodes.begin(), nodes.end()));
      box.extend(margin + 0.02 * (nodes.back() - nodes.front()).norm());
      return box;
    }

    /// The cells of this rank that the place lies in.
    std::vector<unsigned int>
    cells_of(const Selection &place)
    {
      std::vector<unsigned int> cells = place.cells;
      for (const CellEdge &edge : place.edges)
        cells.push_back(edge.cell);
      for (const Spot &spot : place.spots)
        for (const CellPoint &at : spot.cells)
          cells.push_back(at.cell);
      return cells;
    }

    /// The greatest distance of a face of the wall from the surface, in these cells.
    double
    half_height(const Discretization &discretization,
                const std::vector<unsigned int> &cells)
    {
      double greatest = 0;
      for (const unsigned int cell : cells)
        for (const Vector &x : discretization.cells()[cell].nodes)
          {
            const Section &section = *discretization.places.sections[cell];
            greatest =
              std::max(greatest, thickness_at(section, x) / 2 + std::abs(section.offset));
          }
      return dealii::Utilities::MPI::max(greatest, discretization.communicator());
    }
  } // namespace

  Reach::OfTie
  reach_of_tie(const Discretization &discretization, const unsigned int index)
  {
    const Selection &place = discretization.places.ties[index];
    const std::vector<unsigned int> followers = cells_of(place);
    const std::vector<unsigned int> &candidates =
      discretization.places.tie_targets[index].cells;
    const double touching = 1.1 * (half_height(discretization, followers) +
                                   half_height(discretization, candidates));
    Reach::OfTie reach = {discretization.model.ties[index].gap.value_or(touching) *
                              (1 + 1e-6) +
                            1e-6 * discretization.mesh.diameter(),
                          {}};

    std::vector<std::pair<Point, Point>> own;
    for (const unsigned int cell : followers)
      own.push_back(
        box_of(discretization.cells()[cell].nodes, reach.gap).get_boundary_points());
    const std::vector<std::pair<Point, Point>> corners =
      gather_all(discretization.communicator(), std::move(own));
    const auto tree =
      dealii::pack_rtree(std::vector<Box>(corners.begin(), corners.end()));
    for (const unsigned int cell : candidates)
      if (!std::binary_search(place.cells.begin(), place.cells.end(), cell) &&
          tree.qbegin(boost::geometry::index::intersects(
            box_of(discretization.cells()[cell].nodes, 0))) != tree.qend())
        reach.targets.push_back(cell);
    // The other side may follow the edges.
    for (const CellEdge &edge : place.edges)
      reach.targets.push_back(edge.cell);
    sort_and_unique(reach.targets);
    return reach;
  }

  struct TieTargets::Tree
  {
    dealii::RTree<std::pair<Box, unsigned int>> boxes;
  };

  TieTargets::TieTargets(const Builder &builder,
                         std::vector<SharedCell> given,
                         const double gap)
    : cells(std::move(given))
    , builder(builder)
    , gap(gap)
  {
    std::vector<std::pair<Box, unsigned int>> entries;
    for (const SharedCell &cell : cells)
      entries.emplace_back(box_of(cell.nodes, gap), entries.size());
    tree = std::make_shared<Tree>(Tree{dealii::pack_rtree(entries)});
  }

  std::optional<TieTargets::Foot>
  TieTargets::find(const Vector &point, const SharedCell &follower) const
  {
    std::set<unsigned int> near;
    for (auto entry =
           tree->boxes.qbegin(boost::geometry::index::intersects(Point(point)));
         entry != tree->boxes.qend();
         ++entry)
      near.insert(entry->second);

    const auto &corners = builder.mesh.surface().cells;
    const auto &own = corners[follower.part.root];
    std::optional<Foot> best;
    double least = gap;
    for (const unsigned int index : near)
      {
        const SharedCell &cell = cells[index];
        const auto &other = corners[cell.part.root];
        std::vector<Point> shared;
        for (const unsigned int vertex : own)
          if (std::count(other.begin(), other.end(), vertex) > 0)
            shared.push_back(builder.mesh.surface().vertices[vertex]);
        if (shared.size() > 1)
          continue;
        UnitPoint unit(0.5, 0.5);
        double square = 0;
        for (unsigned int iteration = 0; iteration < 30; ++iteration)
          {
            const Derivatives x(
              point_grid(builder.reference.lobatto, unit[0], unit[1]), cell.nodes, 1);
            square = (point - x(0)).norm_square();
            const UnitPoint next = step_toward(unit, {x(0, 0), x(0, 1)}, point - x(0));
            if (std::exchange(unit, next).distance(next) < 1e-13)
              break;
          }
        // Of cells that tie but for rounding, the first counts that does not end short of
        // the point.
        const auto n_edges = [](const UnitPoint &at) {
          return (at[0] * (1 - at[0]) == 0 ? 1 : 0) + (at[1] * (1 - at[1]) == 0 ? 1 : 0);
        };
        const double distance = std::sqrt(square);
        const double noise = 1e-13 * (builder.length + point.norm());
        if (!shared.empty() &&
            !(distance + noise < decks::widest_slit * (point - shared[0]).norm()))
          continue;
        if (distance < least - noise ||
            (best && distance < least + noise && n_edges(unit) < n_edges(best->unit)))
          {
            best = {
              &cell, unit, shared.empty() ? std::nullopt : std::optional(shared[0])};
            least = distance;
          }
      }
    return best;
  }
} // namespace nacre
