#include <nacre/meshing/cad/cad_lines.h>
#include <nacre/meshing/cad/pairing.h>

#include <map>
#include <set>

namespace nacre::cad
{
  namespace
  {
    using NodePair = std::pair<unsigned int, unsigned int>;
    using Corners = std::array<unsigned int, 4>;

    /// Two triangles that would make a fair quadrilateral.
    struct Couple
    {
      double widest_angle;
      std::array<unsigned int, 2> cells;
      Corners corners;
    };

    /// The widest angle that the cell may have once its edges follow their curves, which
    /// leave their chords by up to half of their turn.
    double
    widest_angle(const Corners &corners,
                 const ShellMesh &mesh,
                 const std::set<NodePair> &on_curves)
    {
      const auto x = [&](const unsigned int k) {
        return to_point(mesh.nodes[corners[k % 4]]);
      };
      const Vector normal = normalized(cross(x(2) - x(0), x(3) - x(1)));
      double widest = 0;
      for (unsigned int k = 0; k < 4; ++k)
        {
          const Vector a = x(k + 1) - x(k);
          const Vector b = x(k + 3) - x(k);
          double angle = M_PI - std::atan2(cross(a, b) * normal, -(a * b));
          for (const unsigned int other : {k + 1, k + 3})
            if (on_curves.count(std::minmax(corners[k], corners[other % 4])) > 0)
              angle += greatest_turn / 3;
          widest = std::max(widest, angle);
        }
      return widest;
    }

    /// Whether the two triangles meet at a sharp angle, as they do at the tip of a cone.
    bool
    is_creased(const Corners &corners, const ShellMesh &mesh)
    {
      const auto to = [&](const unsigned int k) {
        return to_point(mesh.nodes[corners[k]]) - to_point(mesh.nodes[corners[0]]);
      };
      return !(normalized(cross(to(1), to(2))) * normalized(cross(to(2), to(3))) >
               std::cos(1.2 * greatest_turn));
    }

    /// The best come first.
    std::vector<Couple>
    find_couples(const ShellMesh &mesh)
    {
      std::set<NodePair> on_curves;
      for (const ShellMesh::Group &group : mesh.groups)
        for (std::size_t i = 0; i < group.members.size() && group.dimension == 1; i += 2)
          on_curves.insert(std::minmax(group.members[i], group.members[i + 1]));

      // For each directed edge, its triangle and the opposite corner.
      std::map<NodePair, NodePair> beside;
      std::vector<Couple> couples;
      for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
        for (unsigned int k = 0; k < 3 && mesh.cells[cell].n_corners == 3; ++k)
          {
            const std::vector<unsigned int> &nodes = mesh.cells[cell].nodes;
            const auto [a, b, apex] =
              std::array{nodes[k], nodes[(k + 1) % 3], nodes[(k + 2) % 3]};
            beside[{a, b}] = {cell, apex};
            if (const auto other = beside.find({b, a});
                other != beside.end() && on_curves.count(std::minmax(a, b)) == 0)
              {
                const Corners corners = {a, other->second.second, b, apex};
                if (const double angle = widest_angle(corners, mesh, on_curves);
                    angle < 150 * M_PI / 180 && !is_creased(corners, mesh))
                  couples.push_back({angle, {other->second.first, cell}, corners});
              }
          }
      std::stable_sort(
        couples.begin(), couples.end(), [](const Couple &a, const Couple &b) {
          return a.widest_angle < b.widest_angle;
        });
      return couples;
    }

    /// Gives each triangle at most one partner.
    class Matching
    {
    public:
      Matching(const std::vector<Couple> &couples, const std::size_t n_cells)
        : chosen(n_cells)
        , options(n_cells)
        , last_search(n_cells, n_cells)
      {
        for (const Couple &couple : couples)
          {
            for (const unsigned int cell : couple.cells)
              options[cell].push_back(&couple);
            if (chosen[couple.cells[0]] == nullptr && chosen[couple.cells[1]] == nullptr)
              chosen[couple.cells[0]] = chosen[couple.cells[1]] = &couple;
          }
        for (const unsigned int depth : {1U, 3U, 8U})
          {
            std::fill(last_search.begin(), last_search.end(), n_cells);
            for (unsigned int cell = 0; cell < n_cells; ++cell)
              if (chosen[cell] == nullptr)
                find_partner(cell, cell, depth);
          }
      }

      std::vector<const Couple *> chosen;

    private:
      /// Takes a partner that is free, or one whose own partner can find another.
      bool
      find_partner(const unsigned int cell,
                   const unsigned int search,
                   const unsigned int depth)
      {
        last_search[cell] = search;
        for (const Couple *couple : options[cell])
          if (const unsigned int other = partner(*couple, cell);
              std::exchange(last_search[other], search) != search &&
              (chosen[other] == nullptr ||
               (depth > 0 && last_search[partner(*chosen[other], other)] != search &&
                find_partner(partner(*chosen[other], other), search, depth - 1))))
            {
              chosen[cell] = chosen[other] = couple;
              return true;
            }
        return false;
      }

      static unsigned int
      partner(const Couple &couple, const unsigned int cell)
      {
        return couple.cells[couple.cells[0] == cell ? 1 : 0];
      }

      std::vector<std::vector<const Couple *>> options;
      std::vector<std::size_t> last_search;
    };
  } // namespace

  void
  pair_triangles(ShellMesh &mesh)
  {
    const std::vector<Couple> couples = find_couples(mesh);
    const std::vector<const Couple *> chosen =
      Matching(couples, mesh.cells.size()).chosen;
    const std::vector<ShellMesh::Cell> cells = std::exchange(mesh.cells, {});
    for (ShellMesh::Group &face : mesh.groups)
      if (face.dimension == 2)
        for (const unsigned int cell : std::exchange(face.members, {}))
          if (const Couple *couple = chosen[cell];
              couple == nullptr || couple->cells[0] == cell)
            {
              face.members.push_back(mesh.cells.size());
              mesh.cells.push_back(
                couple == nullptr
                  ? cells[cell]
                  : ShellMesh::Cell{cells[cell].number,
                                    4,
                                    1,
                                    {couple->corners.begin(), couple->corners.end()}});
            }
  }
} // namespace nacre::cad
