#include <nacre/meshing/facets/face_growth.h>

#include <numeric>

namespace nacre
{
  namespace
  {
    template <typename Item>
    bool
    contains(const std::vector<Item> &items, const Item &item)
    {
      return std::find(items.begin(), items.end(), item) != items.end();
    }
  } // namespace

  FaceGrowth::FaceGrowth(const Facets &facets, const Faces &faces)
    : facets(facets)
    , faces(faces)
    , patch_of(facets.topology.n_cells())
    , cell_visits(facets.topology.n_cells())
    , node_visits(facets.topology.mesh.nodes.size())
  {
    std::iota(patch_of.begin(), patch_of.end(), 0);
  }

  void
  FaceGrowth::note_flat_patch(const std::vector<unsigned int> &cells)
  {
    for (const unsigned int cell : cells)
      patch_of[cell] = cells.front();
  }

  std::vector<unsigned int>
  FaceGrowth::seed(const Side &corner, const Primitive::Kind kind) const
  {
    if (kind == Primitive::Kind::plane)
      return {corner.cell};
    std::vector<unsigned int> cells;
    std::vector<unsigned int> nodes;
    const auto add = [&](const unsigned int cell) {
      cells.push_back(cell);
      for (unsigned int k = 0; k < facets.topology.n_corners(cell); ++k)
        if (!contains(nodes, facets.topology.corner(cell, k)))
          nodes.push_back(facets.topology.corner(cell, k));
    };
    for (const Side &member :
         facets.fan(corner, [&](const unsigned int cell) { return is_free_form(cell); }))
      add(member.cell);
    const std::size_t enough = kind == Primitive::Kind::torus ? 12 : 7;
    for (std::size_t i = 0; i < cells.size() && nodes.size() < enough; ++i)
      for (unsigned int k = 0; k < facets.topology.n_corners(cells[i]); ++k)
        if (const std::optional<Side> other = facets.across({cells[i], k});
            other && is_free_form(other->cell) && !contains(cells, other->cell))
          add(other->cell);
    return cells;
  }

  std::vector<unsigned int>
  FaceGrowth::nodes_of(const std::vector<unsigned int> &cells)
  {
    ++visit;
    std::vector<unsigned int> nodes;
    for (const unsigned int cell : cells)
      for (unsigned int k = 0; k < facets.topology.n_corners(cell); ++k)
        if (const unsigned int node = facets.topology.corner(cell, k);
            std::exchange(node_visits[node], visit) != visit)
          nodes.push_back(node);
    return nodes;
  }

  std::vector<Primitive::Node>
  FaceGrowth::sample(const std::vector<unsigned int> &nodes) const
  {
    const std::size_t n = std::min<std::size_t>(nodes.size(), 60);
    std::vector<Primitive::Node> result;
    for (std::size_t i = 0; i < n; ++i)
      {
        const unsigned int node = nodes[i * (nodes.size() - 1) / (n - 1)];
        result.push_back({facets.topology.node(node), facets.tolerances[node]});
      }
    return result;
  }

  double
  FaceGrowth::misfit(const Primitive &surface, const unsigned int cell) const
  {
    double greatest = 0;
    for (unsigned int k = 0; k < facets.topology.n_corners(cell); ++k)
      {
        const unsigned int node = facets.topology.corner(cell, k);
        greatest = std::max(std::abs(surface.distance(facets.topology.node(node))) /
                              facets.tolerances[node],
                            greatest);
      }
    return greatest;
  }

  std::optional<Primitive>
  FaceGrowth::fit_seed(const Side &corner, const Primitive::Kind kind)
  {
    if (kind == Primitive::Kind::plane)
      return Primitive(facets.centre(corner.cell), facets.normals[corner.cell]);

    const std::vector<unsigned int> nodes = nodes_of(seed(corner, kind));
    // Two rings of nodes fit a sphere as well, which misleads the height field below. The
    // crease between two long facets shows the straight meridian.
    if (const std::optional<Side> other = facets.across(corner);
        other && (kind == Primitive::Kind::cylinder || kind == Primitive::Kind::cone) &&
        facets.angle(corner) > 1e-3)
      if (Primitive surface(kind,
                            facets.start(corner),
                            normalized(facets.chord(corner)),
                            2 * (facets.inward(corner) + facets.inward(*other)) /
                              (facets.depth(corner) + facets.depth(*other)));
          surface.fit(sample(nodes)))
        return surface;

    const Point origin = facets.start(corner);
    HeightField::Surroundings around;
    for (const unsigned int node : nodes)
      if (node != facets.topology.corner(corner.cell, corner.k))
        around.points.push_back(facets.topology.node(node) - origin);
    around.n_adjacent = around.points.size();
    const HeightField field(
      origin, facets.normals[corner.cell], around, HeightField::Fit::quadratic);
    for (unsigned int parallel = 0; parallel < (kind == Primitive::Kind::torus ? 2 : 1);
         ++parallel)
      if (Primitive surface(kind, field, parallel); surface.fit(sample(nodes)))
        return surface;
    return std::nullopt;
  }

  Candidate
  FaceGrowth::flood(const Primitive &surface, const unsigned int first)
  {
    const double least_cosine = std::cos(facets.fold_angle);
    Candidate candidate{surface};
    std::vector<unsigned int> &cells = candidate.cells;
    std::vector<unsigned int> cut_patches;
    const auto try_cell = [&](const unsigned int cell) {
      if (std::exchange(cell_visits[cell], visit) == visit || !is_free_form(cell) ||
          !(misfit(surface, cell) <= 1))
        return;
      if (std::abs(surface.gap(facets.centre(cell)).normal * facets.normals[cell]) >
          least_cosine)
        cells.push_back(cell);
      else
        cut_patches.push_back(patch_of[cell]);
    };
    ++visit;
    try_cell(first);
    for (std::size_t i = 0; i < cells.size(); ++i) // NOLINT(modernize-loop-convert)
      for (unsigned int k = 0; k < facets.topology.n_corners(cells[i]); ++k)
        if (const std::optional<Side> other = facets.across({cells[i], k}))
          try_cell(other->cell);
    cells.erase(std::remove_if(cells.begin(),
                               cells.end(),
                               [&](const unsigned int cell) {
                                 return contains(cut_patches, patch_of[cell]);
                               }),
                cells.end());

    candidate.nodes = nodes_of(cells);
    for (const unsigned int cell : cells)
      cell_visits[cell] = visit;
    for (const unsigned int cell : cells)
      for (unsigned int k = 0; k < facets.topology.n_corners(cell); ++k)
        if (const std::optional<Side> other = facets.across({cell, k});
            other && is_free_form(other->cell) && cell_visits[other->cell] != visit)
          candidate.border.push_back({cell, k});
    return candidate;
  }

  std::optional<Candidate>
  FaceGrowth::grow(const Side &corner, const Primitive::Kind kind)
  {
    const std::optional<Primitive> first_fit = fit_seed(corner, kind);
    if (!first_fit)
      return std::nullopt;
    Candidate best = flood(*first_fit, corner.cell);
    if (best.cells.empty())
      return std::nullopt;
    if (kind == Primitive::Kind::plane && best.cells.size() == 1)
      return best;

    // A fit to a few rounded nodes does not reach far, so fitting and flooding alternate.
    const auto extends = [&](const std::vector<unsigned int> &more_cells) {
      std::vector<Primitive::Node> nodes = sample(best.nodes);
      if (!more_cells.empty())
        for (const Primitive::Node &node : sample(nodes_of(more_cells)))
          nodes.push_back(node);
      Primitive surface = best.surface;
      if (!surface.fit(nodes))
        return false;
      Candidate next = flood(surface, corner.cell);
      const bool is_larger = next.cells.size() > best.cells.size();
      if (is_larger || (more_cells.empty() && next.cells.size() == best.cells.size()))
        best = std::move(next);
      return is_larger;
    };
    const auto nearest_neighbour = [&] {
      std::pair<double, unsigned int> nearest = {HUGE_VAL, corner.cell};
      for (const Side &side : best.border)
        {
          const unsigned int cell = facets.across(side)->cell;
          nearest = std::min(nearest, {misfit(best.surface, cell), cell});
        }
      return nearest.second;
    };
    for (unsigned int round = 0; round < 16; ++round)
      if (!extends({}) && (best.border.empty() || !extends({nearest_neighbour()})))
        break;
    return best;
  }
} // namespace nacre
