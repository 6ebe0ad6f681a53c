#include <nacre/meshing/facets/face_growth.h>

namespace nacre
{
  namespace
  {
    using Kind = Primitive::Kind;

    /// Decides which candidates are faces. Nodes can lie on a surface by accident: any
    /// three lines of an extruded mesh lie on a cylinder, and any two rings of a revolved
    /// mesh on a cone and on a sphere.
    class Recognizer
    {
    public:
      explicit Recognizer(const Facets &facets)
        : facets(facets)
        , topology(facets.topology)
        , faces{{}, std::vector<unsigned int>(topology.n_cells(), Faces::none)}
        , growth(facets, faces)
        , is_member(topology.n_cells())
      {
      }

      /// Takes the planes that have a node inside, and returns the other flat patches.
      std::vector<Candidate>
      take_planes()
      {
        std::vector<Candidate> patches;
        std::vector<bool> is_tried(topology.n_cells());
        for (unsigned int cell = 0; cell < topology.n_cells(); ++cell)
          if (!is_tried[cell])
            if (std::optional<Candidate> plane = growth.grow({cell, 0}, Kind::plane))
              {
                for (const unsigned int member : plane->cells)
                  is_tried[member] = true;
                if (count_inner_nodes(*plane) > 0 && ends_abruptly(*plane))
                  take(*plane);
                else if (plane->cells.size() > 1)
                  growth.note_flat_patch(plane->cells);
                if (faces.of_cell[cell] == Faces::none && plane->nodes.size() > 3 &&
                    is_far_deeper_than_its_neighbours(*plane))
                  patches.push_back(std::move(*plane));
              }
        return patches;
      }

      /// Takes each curved candidate that `is_face` accepts. The seeds come in scattered
      /// order, so that a long run of failures shows that the rest is free-form.
      void
      take_curved(const std::vector<Kind> &kinds,
                  bool (Recognizer::*is_face)(const Candidate &))
      {
        constexpr std::size_t large_prime = 2654435761;
        const std::size_t n = topology.n_cells();
        std::vector<std::vector<bool>> is_tried(kinds.size(), std::vector<bool>(n));
        const std::size_t patience = std::clamp<std::size_t>(n, 10000, 100000);
        std::size_t fruitless_work = 0;
        for (std::size_t i = 0; i < 4 * n && fruitless_work < patience; ++i)
          {
            const std::size_t index = i * large_prime % (4 * n);
            const Side corner = {static_cast<unsigned int>(index / 4),
                                 static_cast<unsigned int>(index % 4)};
            for (std::size_t j = 0;
                 j < kinds.size() && faces.of_cell[corner.cell] == Faces::none &&
                 corner.k < topology.n_corners(corner.cell);
                 ++j)
              if (const std::vector<unsigned int> seed = growth.seed(corner, kinds[j]);
                  !std::all_of(seed.begin(), seed.end(), [&](const unsigned int cell) {
                    return is_tried[j][cell];
                  }))
                {
                  const std::optional<Candidate> candidate =
                    growth.grow(corner, kinds[j]);
                  fruitless_work += 10 + (candidate ? candidate->cells.size() : 0);
                  if (candidate && ends_abruptly(*candidate) &&
                      (this->*is_face)(*candidate))
                    {
                      take(*candidate);
                      fruitless_work = 0;
                    }
                  else if (candidate)
                    for (const unsigned int cell : candidate->cells)
                      is_tried[j][cell] = true;
                }
          }
      }

      /// Takes those of the flat patches that no curved face has taken a part of.
      void
      take_remaining(const std::vector<Candidate> &patches)
      {
        for (const Candidate &patch : patches)
          if (std::all_of(
                patch.cells.begin(), patch.cells.end(), [&](const unsigned int cell) {
                  return faces.of_cell[cell] == Faces::none;
                }))
            take(patch);
      }

      /// Takes each stretch between faces and folds that lies on one surface as a whole,
      /// with the simplest kind that fits.
      void
      take_enclosed()
      {
        std::vector<bool> is_seen(topology.n_cells());
        for (unsigned int first = 0; first < topology.n_cells(); ++first)
          if (!is_seen[first] && faces.of_cell[first] == Faces::none)
            {
              is_seen[first] = true;
              std::vector<unsigned int> cells = {first};
              for (std::size_t i = 0; i < cells.size(); ++i)
                for (unsigned int k = 0; k < topology.n_corners(cells[i]); ++k)
                  if (const std::optional<Side> other = facets.across({cells[i], k});
                      other && !is_seen[other->cell] &&
                      faces.of_cell[other->cell] == Faces::none)
                    {
                      is_seen[other->cell] = true;
                      cells.push_back(other->cell);
                    }
              take_whole(cells);
            }
      }

      /// Whether more lines and rings of nodes lie on the surface than accident explains.
      bool
      is_evident(const Candidate &candidate)
      {
        const std::size_t n_lines = count_distinct(candidate, 0);
        const std::size_t n_rings = count_distinct(candidate, 1);
        switch (candidate.surface.kind)
          {
            case Kind::sphere:
              return candidate.nodes.size() >= 10 && count_inner_nodes(candidate) >= 2;
            case Kind::torus:
              return candidate.nodes.size() >= 15 && n_lines >= 3 && n_rings >= 5 &&
                     count_inner_nodes(candidate) >= 3;
            default:
              return candidate.nodes.size() >= 12 && n_lines >= 5 && n_rings >= 3;
          }
      }

      /// Whether a cylinder or cone of one row of facets is more than a band of a doubly
      /// curved surface.
      bool
      is_straight_band(const Candidate &band)
      {
        if (band.nodes.size() < 10 || count_distinct(band, 0) < 5)
          return false;
        const auto height = [&](const Point &x) {
          return band.surface.coordinates(x)[1];
        };
        const bool is_cylinder = band.surface.kind == Kind::cylinder;
        std::array<bool, 2> goes_on = {false, false};
        for (const Side &side : band.border)
          {
            const Point a = facets.start(side);
            const Point b = a + facets.chord(side);
            if (std::abs(height(a) - height(b)) > 0.5 * a.distance(b))
              continue;
            goes_on[height(a) > height(facets.centre(side.cell)) ? 1 : 0] = true;
            if (facets.depth(side) > 3 * facets.depth(*facets.across(side)))
              return true;

            // A CAD program divides a face until no triangle lies far off it. It would
            // have divided a band that bulged much more along its meridian than around
            // its axis.
            const double kink = facets.angle(side);
            const double sag = std::abs(band.surface.gap((a + b) / 2).distance);
            if (topology.n_corners(side.cell) == 3 &&
                facets.depth(side) * kink / 8 > 2 * sag &&
                (is_cylinder || kink > 5 * M_PI / 180))
              return true;
          }
        return is_cylinder ? !(goes_on[0] && goes_on[1]) : !(goes_on[0] || goes_on[1]);
      }

      const Facets &facets;
      const Topology &topology;
      Faces faces;

    private:
      void
      take(const Candidate &candidate)
      {
        for (const unsigned int cell : candidate.cells)
          faces.of_cell[cell] = faces.surfaces.size();
        faces.surfaces.push_back(candidate.surface);
      }

      void
      take_whole(const std::vector<unsigned int> &cells)
      {
        const std::size_t n_nodes = growth.nodes_of(cells).size();
        const std::size_t n_seeds = std::min<std::size_t>(cells.size(), 5);
        for (const auto &[kind, least_nodes] : {std::pair(Kind::plane, 3U),
                                                std::pair(Kind::cylinder, 6U),
                                                std::pair(Kind::cone, 7U),
                                                std::pair(Kind::sphere, 6U),
                                                std::pair(Kind::torus, 9U)})
          for (unsigned int i = 0; i < n_seeds && n_nodes >= least_nodes; ++i)
            if (const std::optional<Candidate> candidate =
                  growth.grow({cells[i * cells.size() / n_seeds], i % 3}, kind);
                candidate && candidate->cells.size() == cells.size())
              return take(*candidate);
      }

      /// A true face ends where the mesh clearly leaves its surface. A small part of a
      /// finely meshed free-form surface fits too, but drifts away from the mesh
      /// gradually.
      bool
      ends_abruptly(const Candidate &candidate) const
      {
        const std::size_t n_near = std::count_if(
          candidate.border.begin(), candidate.border.end(), [&](const Side &side) {
            return growth.misfit(candidate.surface, facets.across(side)->cell) < 5;
          });
        return 4 * n_near <= candidate.border.size();
      }

      /// Whether narrow cells lie along at least half of the patch's border. One narrow
      /// neighbour is not enough, since a curved surface may hold a sliver anywhere.
      bool
      is_far_deeper_than_its_neighbours(const Candidate &patch) const
      {
        const std::size_t n_narrow =
          std::count_if(patch.border.begin(), patch.border.end(), [&](const Side &side) {
            return facets.depth(side) > 3 * facets.depth(*facets.across(side));
          });
        return n_narrow > 0 && 2 * n_narrow >= patch.border.size();
      }

      /// The number of places along the parallel (0) or the meridian (1) that have nodes.
      std::size_t
      count_distinct(const Candidate &candidate, const unsigned int direction) const
      {
        std::vector<double> values;
        for (const unsigned int node : candidate.nodes)
          values.push_back(candidate.surface.coordinates(topology.node(node))[direction]);
        std::sort(values.begin(), values.end());
        const double least_step = 0.01 * (values.back() - values.front());
        std::size_t count = 0;
        double last = -HUGE_VAL;
        for (const double value : values)
          if (value > last + least_step)
            {
              last = value;
              ++count;
            }
        return count;
      }

      std::size_t
      count_inner_nodes(const Candidate &candidate)
      {
        if (candidate.cells.size() < 3)
          return 0;
        for (const unsigned int cell : candidate.cells)
          is_member[cell] = true;
        std::vector<unsigned int> on_rim;
        for (const unsigned int cell : candidate.cells)
          for (unsigned int k = 0; k < topology.n_corners(cell); ++k)
            if (const std::optional<Side> other = facets.across({cell, k});
                !other || !is_member[other->cell])
              on_rim.insert(on_rim.end(),
                            {topology.corner(cell, k), topology.corner(cell, k + 1)});
        for (const unsigned int cell : candidate.cells)
          is_member[cell] = false;
        std::sort(on_rim.begin(), on_rim.end());
        return candidate.nodes.size() -
               (std::unique(on_rim.begin(), on_rim.end()) - on_rim.begin());
      }

      FaceGrowth growth;
      /// False between calls.
      std::vector<bool> is_member;
    };
  } // namespace

  Faces
  recognize_faces(const Facets &facets)
  {
    Recognizer recognizer(facets);
    const std::vector<Candidate> wide_patches = recognizer.take_planes();
    recognizer.take_curved({Kind::cylinder, Kind::cone, Kind::sphere, Kind::torus},
                           &Recognizer::is_evident);
    recognizer.take_curved({Kind::cylinder, Kind::cone}, &Recognizer::is_straight_band);
    recognizer.take_remaining(wide_patches);
    recognizer.take_enclosed();
    return std::move(recognizer.faces);
  }
} // namespace nacre
