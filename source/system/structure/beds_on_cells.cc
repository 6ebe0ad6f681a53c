#include <nacre/base/sorted.h>
#include <nacre/system/structure/beds.h>
#include <nacre/system/structure/strokes.h>
#include <nacre/system/structure/tie_targets.h>

namespace nacre
{
  namespace
  {
    /// A spring acts along the normal if it lies within 45 degrees of it.
    constexpr double cosine_to_normal = 0.7;

    class CellBedFinder
    {
    public:
      CellBedFinder(Builder &builder, const FirmSprings &springs)
        : builder(builder)
        , surface(builder.mesh.surface())
        , springs(springs)
        , cells(builder.discretization.places.sprung_cells)
      {
        std::vector<unsigned int> own;
        for (const SprungCell &cell : cells)
          {
            by_nodes.emplace(decks::distinct(cell.nodes), &cell);
            for (const unsigned int root : cell.roots)
              {
                const auto &parts = builder.mesh.cells_in(root);
                own.insert(own.end(), parts.begin(), parts.end());
                for (const unsigned int face : unit_square::faces)
                  if (!cell.bare_corners.empty() &&
                      Footprint::line_of(builder, Stroke::of_face(root, face))
                        .holds_deflection)
                    for (const unsigned int node :
                         face_carrier(surface, root, face).nodes)
                      held_nodes.insert(node);
              }
          }
        // The nodes of a rigid edge may well have springs, which then act on its
        // coupling.
        if (!held_nodes.empty())
          for (const Selection &coupling : builder.discretization.places.couplings)
            for (const SharedCell &edge : builder.share(coupling.edges))
              for (const unsigned int node :
                   face_carrier(surface, edge.part.root, edge.face).nodes)
                held_nodes.erase(node);
        for (SharedCell &part : builder.share(own))
          of_roots[part.part.root].push_back(std::move(part));
      }

      std::vector<Bed>
      find()
      {
        // Springs between two sheets stand on a cell of each, and cells may lie on each
        // other.
        std::set<std::vector<std::size_t>> seen;
        std::vector<Bed> beds;
        for (const SprungCell &cell : cells)
          {
            const std::vector<SharedCell> parts = parts_of(cell);
            const double size = (parts[0].nodes.back() - parts[0].nodes.front()).norm();
            for (const FirmSprings::Group &group : springs.groups_at(cell.nodes, size))
              {
                std::vector<std::size_t> numbers;
                for (const FirmSprings::Like &like : group)
                  numbers.push_back(like.spring);
                sort_and_unique(numbers);
                if (Bed bed = {group};
                    cell.bare_corners.empty()
                      ? seen.insert(numbers).second && fill(bed, cell, parts)
                      : fill_rim(bed, cell, parts))
                  beds.push_back(std::move(bed));
              }
          }
        return beds;
      }

    private:
      std::vector<SharedCell>
      parts_of(const SprungCell &cell) const
      {
        std::vector<SharedCell> parts;
        for (const unsigned int root : cell.roots)
          parts.insert(parts.end(), of_roots.at(root).begin(), of_roots.at(root).end());
        return parts;
      }

      /// The nodes on the shell at which the springs of a group end, if they have such.
      std::vector<unsigned int>
      far_nodes(const FirmSprings::Group &group, const SprungCell &cell) const
      {
        std::vector<unsigned int> nodes;
        for (std::size_t k = 0; k < group.size(); ++k)
          for (const auto &entry : springs.all[group[k].spring].factors)
            if (entry.first != cell.nodes[k])
              nodes.push_back(entry.first);
        return nodes;
      }

      Vector
      direction(const FirmSprings::Group &group,
                const std::vector<unsigned int> &nodes,
                const std::vector<double> &weights) const
      {
        Vector sum;
        for (std::size_t k = 0; k < nodes.size(); ++k)
          sum += weights[k] * springs.factors(group[k], nodes[k]).moves;
        return sum;
      }

      Motion
      motion_in(const SharedCell &part, const UnitPoint &unit)
      {
        builder.touch(part, SharedCell::inside, Contact::soft);
        Motion here =
          Builder::motion(part, PointMotion(builder.reference, part.nodes, unit));
        if (builder.turns)
          here.turn = builder.surface_turn(part, unit);
        return here;
      }

      /// Adds a sample at each Gauss point. `strain_at` gets a part of the cell, the
      /// point in it, and the weights of the nodes. The shape functions of a quadratic
      /// cell are negative in places, so its nodes share each point equally.
      template <typename Strain>
      void
      sample(Bed &bed,
             const SprungCell &cell,
             const std::vector<SharedCell> &parts,
             const Strain &strain_at) const
      {
        const ReferenceElement &reference = builder.reference;
        for (const SharedCell &part : parts)
          {
            const std::vector<Frame> frame = frames(reference.cell.grid, part.nodes);
            for (unsigned int g = 0; g < frame.size(); ++g)
              {
                std::vector<double> shares =
                  cell.shapes(surface,
                              part.part.root,
                              part.part.corner + part.part.size * frame[g].unit);
                Form strain = strain_at(part, frame[g].unit, shares);
                const auto n = static_cast<double>(shares.size());
                for (double &share : shares)
                  share =
                    (n > 4 ? 1 / n : share) * reference.weight(g) * frame[g].area_element;
                bed.samples.push_back({std::move(strain.tidy()), std::move(shares)});
              }
          }
      }

      /// Returns false if the springs end on the shell, but on no cell of it.
      bool
      fill(Bed &bed, const SprungCell &cell, const std::vector<SharedCell> &parts)
      {
        const std::vector<unsigned int> far = far_nodes(bed.springs, cell);
        std::optional<TieTargets> opposite;
        if (const auto other = by_nodes.find(decks::distinct(far));
            other != by_nodes.end() && far.size() == cell.nodes.size())
          opposite.emplace(builder, parts_of(*other->second), builder.length);
        else if (!far.empty())
          return false;

        const auto beyond = [&](const Motion &point,
                                const std::vector<unsigned int> &nodes,
                                const std::vector<double> &weights) {
          return dot(direction(bed.springs, nodes, weights),
                     displacement_beyond(point, stencil_of(builder, nodes, weights)));
        };
        sample(
          bed,
          cell,
          parts,
          [&](const SharedCell &part,
              const UnitPoint &unit,
              const std::vector<double> &weights) {
            Form strain = springs.interpolated(bed.springs, weights);
            strain.add(1, beyond(motion_in(part, unit), cell.nodes, weights));
            Vector target;
            for (const auto &[weight, node] : stencil_of(builder, far, weights))
              target += weight * node->position;
            if (const auto foot = opposite ? opposite->find(target, part) : std::nullopt)
              strain.add(1, beyond(motion_in(*foot->cell, foot->unit), far, weights));
            return strain;
          });
        return true;
      }

      /// A deck may leave out the springs of nodes that cannot deflect. The bed goes on
      /// to them all the same. Returns false for any other rim.
      bool
      fill_rim(Bed &bed, const SprungCell &cell, const std::vector<SharedCell> &parts)
      {
        const FirmSprings::Group &group = bed.springs;
        const Vector first = springs.factors(group[0], cell.nodes[0]).moves;
        if (!far_nodes(group, cell).empty() ||
            std::abs(first * builder.frame(parts[0], {0.5, 0.5}).normal) <
              cosine_to_normal ||
            !std::all_of(
              cell.bare_corners.begin(),
              cell.bare_corners.end(),
              [&](const unsigned int node) { return held_nodes.count(node) > 0; }))
          return false;
        sample(bed,
               cell,
               parts,
               [&](const SharedCell &part,
                   const UnitPoint &unit,
                   std::vector<double> weights) {
                 const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
                 bed.surplus.push_back(1 / sum - 1);
                 for (double &weight : weights)
                   weight /= sum;
                 Form strain = springs.interpolated(group, weights);
                 for (std::size_t k = 0; k < group.size(); ++k)
                   strain.add(-weights[k],
                              dot(springs.factors(group[k], cell.nodes[k]).moves,
                                  builder.structure.nodes[cell.nodes[k]].displacement));
                 return strain.add(1,
                                   dot(direction(group, cell.nodes, weights),
                                       motion_in(part, unit).displacement));
               });
        return true;
      }

      Builder &builder;
      const Surface &surface;
      const FirmSprings &springs;
      const std::vector<SprungCell> &cells;
      std::map<std::vector<unsigned int>, const SprungCell *> by_nodes;
      std::map<unsigned int, std::vector<SharedCell>> of_roots;
      /// The file's nodes on those edges of rims whose deflection a support holds.
      std::set<unsigned int> held_nodes;
    };
  } // namespace

  std::vector<Bed>
  beds_on_cells(Builder &builder, const FirmSprings &springs)
  {
    return CellBedFinder(builder, springs).find();
  }
} // namespace nacre
