#include <nacre/base/text.h>
#include <nacre/meshing/sheets.h>

namespace nacre
{
  namespace
  {
    /// Cells that enclose less than this, in radians, overlap.
    constexpr double sharpest_fold = 2e-3;
  } // namespace

  std::vector<Continuation>
  find_continuations(const CellShapes &shapes)
  {
    const Topology &topology = shapes.topology;
    std::vector<Continuation> chosen;
    for (const Topology::Edge &edge : topology.edges)
      if (edge.sides.size() > 1)
        {
          std::vector<Vector> conormals;
          std::vector<Continuation> pairs;
          for (const Side &side : edge.sides)
            {
              const Vector q = shapes.conormal(side);
              for (std::size_t i = 0; i < conormals.size(); ++i)

                pairs.push_back(
                  {edge.sides[i],
                   side,
                   std::atan2(cross(q, conormals[i]).norm(), -q * conormals[i])});
              conormals.push_back(q);
            }

          std::stable_sort(
            pairs.begin(), pairs.end(), [](const Continuation &a, const Continuation &b) {
              return a.angle < b.angle;
            });
          for (const Continuation &pair : pairs)
            if (pair.angle > M_PI - sharpest_fold &&
                !topology.are_duplicates(pair.a.cell, pair.b.cell))
              throw input_error(
                topology.origin,
                fmt::format(
                  "{} lies on top of {}: one of them is turned inside out, or is "
                  "one too many. Repair the mesh there.",
                  topology.describe(pair.b.cell),
                  topology.describe(pair.a.cell)));
          std::vector<unsigned int> taken;
          for (const Continuation &pair : pairs)
            if (std::count(taken.begin(), taken.end(), pair.a.cell) +
                  std::count(taken.begin(), taken.end(), pair.b.cell) ==
                0)
              {
                chosen.push_back(pair);
                taken.insert(taken.end(), {pair.a.cell, pair.b.cell});
              }
        }
    return chosen;
  }

  std::vector<bool>
  orient_sheets(const Topology &topology,
                const std::vector<Continuation> &continuations,
                const double fold_angle,
                Log &log)
  {
    // For each cell: a neighbour, and whether their normals disagree.
    std::vector<std::vector<std::pair<unsigned int, bool>>> neighbours(
      topology.n_cells());
    for (const auto &[a, b, angle] : continuations)
      if (angle < fold_angle)
        {
          neighbours[a.cell].emplace_back(
            b.cell, topology.runs_forward(a) == topology.runs_forward(b));
          neighbours[b.cell].emplace_back(a.cell, neighbours[a.cell].back().second);
        }

    std::vector<bool> turned(topology.n_cells());
    std::vector<bool> seen(topology.n_cells());
    std::optional<unsigned int> at_seam;
    std::vector<bool> is_sided(topology.n_cells());
    for (const ShellMesh::Group &group : topology.mesh.groups)
      for (const unsigned int cell :
           group.is_sided ? group.members : std::vector<unsigned int>())
        is_sided[cell] = true;
    for (unsigned int first = 0; first < topology.n_cells(); ++first)
      if (!seen[first])
        {
          seen[first] = true;
          std::vector<unsigned int> sheet = {first};
          std::size_t n_turned = 0;
          for (std::size_t i = 0; i < sheet.size(); ++i)
            for (const auto &[other, disagrees] : neighbours[sheet[i]])
              if (const bool turn = turned[sheet[i]] != disagrees; !seen[other])
                {
                  seen[other] = true;
                  turned[other] = turn;
                  n_turned += turn ? 1 : 0;
                  sheet.push_back(other);
                }
              else if (turned[other] != turn)
                at_seam = other;
          if (2 * n_turned > sheet.size())
            for (const unsigned int cell : sheet)
              turned[cell].flip();
        }

    std::optional<unsigned int> kept;
    for (unsigned int cell = 0; cell < topology.n_cells(); ++cell)
      if (is_sided[cell] && turned[cell])
        {
          turned[cell] = false;
          kept = kept.value_or(cell);
        }
    if (kept)
      log.warn(located(
        topology.origin,
        topology.describe(*kept) +
          " has a normal that disagrees with most of its sheet. Its pressure, plies and "
          "offset follow its own normal, as in the deck. See the normals with --check."));
    if (const auto first = std::find(turned.begin(), turned.end(), true);
        first != turned.end())
      log.warn(
        located(topology.origin,
                fmt::format("the normals of {} cells were turned to agree with most of "
                            "their sheet, among them {}. See them with --check.",
                            std::count(first, turned.end(), true),
                            topology.describe(first - turned.begin()))));
    if (at_seam)
      log.warn(located(
        topology.origin,
        fmt::format("the surface cannot be oriented, so its normal reverses beside {}. "
                    "Pressure, moments, top and bottom change their sign there.",
                    topology.describe(*at_seam))));
    return turned;
  }
} // namespace nacre
