#include <nacre/input/deck/extent.h>
#include <nacre/input/stored/checksum.h>
#include <nacre/input/text_file.h>

#include <boost/crc.hpp>
#include <fmt/core.h>

#include <cmath>

namespace nacre::stored
{
  namespace
  {
    /// The CRC-64 of ECMA-182. Unlike std::hash, it is the same in every build.
    using Crc = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL>;

    template <typename Range>
    void
    add_to(Crc &crc, const Range &values)
    {
      const std::uint64_t size = values.size();
      crc.process_bytes(&size, sizeof(size));
      crc.process_bytes(values.data(), size * sizeof(*values.data()));
    }

    /// Positions count to this many bits of the greatest coordinate. That is far above
    /// the rounding of a change of axes, and below any shift that moves a result.
    constexpr int position_bits = 24;
  } // namespace

  std::string
  shell_checksum(const ShellMesh &mesh)
  {
    double greatest = 0;
    for (const ShellMesh::Cell &cell : mesh.cells)
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        for (const double x : mesh.nodes[cell.nodes[i]])
          greatest = std::max(greatest, std::abs(x));
    // The factor keeps a round size, such as 1 or 2, away from a step of the exponent.
    int exponent = 0;
    std::frexp(M_SQRT2 * greatest, &exponent);

    std::uint64_t sum = 0;
    for (const ShellMesh::Cell &cell : mesh.cells)
      {
        Crc crc;
        add_to(crc, mesh.name_of({cell.number, cell.instance}));
        for (const unsigned int node : decks::nodes_of(cell))
          {
            if (node < mesh.node_labels.size())
              add_to(crc, mesh.name_of(mesh.node_labels[node]));
            std::array<std::int64_t, 3> steps = {};
            for (unsigned int d = 0; d < 3; ++d)
              steps[d] =
                std::llround(std::ldexp(mesh.nodes[node][d], position_bits - exponent));
            add_to(crc, steps);
          }
        sum += crc.checksum();
      }
    return fmt::format("{:016x}", sum);
  }

  std::string
  file_checksum(const FileGeometry &file)
  {
    Crc crc;
    if (!file.mesh)
      add_to(crc, read_file(file.path));
    else
      {
        add_to(crc, file.mesh->nodes);
        for (const ShellMesh::Cell &cell : file.mesh->cells)
          add_to(crc, cell.nodes);
        for (const ShellMesh::Label &label : file.mesh->node_labels)
          add_to(crc, file.mesh->name_of(label));
        for (const ShellMesh::Group &group : file.mesh->groups)
          {
            add_to(crc,
                   fmt::format("{} {} {}", group.dimension, group.name, group.number));
            add_to(crc, group.members);
          }
      }
    return fmt::format("{:016x}", crc.checksum());
  }
} // namespace nacre::stored
