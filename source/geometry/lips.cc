#include <nacre/base/gather_all.h>
#include <nacre/geometry/lips.h>
#include <nacre/geometry/unit_square.h>

namespace nacre
{
  Lip::Lip(const Mesh &mesh, const unsigned int cell, const unsigned int face)
    : Lip(mesh, mesh.cells()[cell], face)
  {
    edge.cell = cell;
  }

  Lip::Lip(const Mesh &mesh, const Cell &part, const unsigned int face)
    : edge{0, face}
  {
    const unsigned int across = unit_square::across(face);
    first = part.corner[unit_square::along(face)];
    last = first + part.size;
    if (!part.reaches(face))
      {
        line = {mesh.coarse().is_seam.size() + 2 * std::size_t(part.root) + across,
                part.corner[across] + part.size * (face % 2)};
        return;
      }
    line = {mesh.coarse().edges[part.root][face], 0};
    const Surface::Stretch stretch = mesh.surface().stretch({part.root, face});
    first = stretch.first + first * (stretch.last - stretch.first);
    last = stretch.first + last * (stretch.last - stretch.first);
  }

  LipGroups::LipGroups(const Mesh &mesh, std::vector<Lip> own)
    : lips(std::move(own))
  {
    namespace mpi = dealii::Utilities::MPI;
    if (mpi::n_mpi_processes(mesh.communicator()) > 1)
      {
        std::vector<Lip> shared;
        std::copy_if(
          lips.begin(), lips.end(), std::back_inserter(shared), [&](const Lip &lip) {
            return mesh.cells()[lip.edge.cell].is_shared[lip.edge.face];
          });
        std::vector<std::vector<Lip>> of_ranks =
          mpi::all_gather(mesh.communicator(), shared);
        for (std::vector<Lip> &part : of_ranks)
          for (Lip &lip : part)
            lip.is_own = false;
        of_ranks[mpi::this_mpi_process(mesh.communicator())] = std::exchange(lips, {});
        for (std::vector<Lip> &part : of_ranks)
          std::move(part.begin(), part.end(), std::back_inserter(lips));
      }

    std::vector<std::tuple<std::size_t, double, double, double, const Lip *>> keys;
    keys.reserve(lips.size());
    for (const Lip &lip : lips)
      keys.emplace_back(lip.line.first,
                        lip.line.second,
                        std::min(lip.first, lip.last),
                        -lip.length(),
                        &lip);
    std::sort(keys.begin(), keys.end());
    for (const auto &key : keys)
      sorted.push_back(std::get<const Lip *>(key));

    for (std::size_t first = 0, end = 1; end <= sorted.size(); ++end)
      if (end == sorted.size() || sorted[end]->line != sorted[first]->line ||
          std::abs(sorted[first]->position_of(*sorted[end], 0.5) - 0.5) > 0.5)
        {
          emplace_back(&sorted[first], end - first);
          first = end;
        }
  }

  EdgeSet::EdgeSet(const Mesh &mesh, const std::vector<CellEdge> &edges)
  {
    std::vector<Lip> own;
    for (const auto &[cell, face] : edges)
      own.emplace_back(mesh, cell, face);
    for (const Lip &lip : gather_all(mesh.communicator(), std::move(own)))
      stretches.emplace(lip.line, std::minmax(lip.first, lip.last));
  }

  bool
  EdgeSet::meets(const Lip &lip) const
  {
    const auto [first, last] = stretches.equal_range(lip.line);
    return std::any_of(first, last, [&](const auto &entry) {
      return entry.second.first < std::max(lip.first, lip.last) &&
             entry.second.second > std::min(lip.first, lip.last);
    });
  }
} // namespace nacre
