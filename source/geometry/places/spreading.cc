#include <nacre/geometry/places/spreading.h>
#include <nacre/geometry/unit_square.h>
#include <nacre/input/deck/loaded_extent.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

namespace nacre
{
  namespace
  {
    using NodalValues = std::map<unsigned int, double>;

    /// A force within 20 degrees of a wall's plane counts as stretching that wall.
    constexpr double sine_in_plane = 0.35;

    double
    value_at(const NodalValues &values, const unsigned int node)
    {
      const auto found = values.find(node);
      return found == values.end() ? 0 : found->second;
    }

    /// Cells that lie on each other meet in junctions, which are no stiffer than a wall.
    bool
    is_in_one_plane(const ShellMesh &mesh, const std::vector<unsigned int> &cells)
    {
      const auto normal = [&](const unsigned int cell) {
        return to_point(decks::facet_normal(mesh, mesh.cells[cell]));
      };
      return cells.size() > 2 &&
             std::all_of(cells.begin(), cells.end(), [&](const unsigned int cell) {
               return cross(normal(cell), normal(cells.front())).norm() < sine_in_plane;
             });
    }

    /// ∫ N_i N_j over the carrier's area or length, on the exact surface.
    dealii::FullMatrix<double>
    carrier_mass(const Surface &surface, const Carrier &carrier)
    {
      const auto tangent = [&](const UnitPoint &unit, const unsigned int alpha) {
        return chart_tangent(surface, carrier.root, unit, alpha);
      };
      dealii::FullMatrix<double> mass(carrier.nodes.size());
      const auto add = [&](const UnitPoint &unit, const double weight) {
        const FileValues shapes = file_shapes(surface, carrier.root, unit);
        for (unsigned int i = 0; i < mass.m(); ++i)
          for (unsigned int j = 0; j < mass.m(); ++j)
            mass(i, j) +=
              weight * shapes[carrier.positions[i]] * shapes[carrier.positions[j]];
      };
      static const dealii::QGauss<1> line(5);
      static const dealii::Quadrature<2> square(line);
      if (carrier.face == Carrier::inside)
        for (unsigned int q = 0; q < square.size(); ++q)
          add(square.point(q),
              square.weight(q) *
                cross(tangent(square.point(q), 0), tangent(square.point(q), 1)).norm());
      else
        for (unsigned int q = 0; q < line.size(); ++q)
          {
            const UnitPoint unit = unit_square::on_face(carrier.face, line.point(q)[0]);
            add(unit,
                line.weight(q) * tangent(unit, unit_square::along(carrier.face)).norm());
          }
      return mass;
    }

    /// Whether something stiffer than a carrier can take the force at one of its nodes.
    using IsSoft = std::function<bool(const Carrier &, unsigned int node)>;

    /// The equations M c = f. At a node of a stiff line, the soft carriers and the others
    /// have a density each. Without others, what the soft ones do not take stays at the
    /// node.
    class DensityEquations
    {
    public:
      DensityEquations(const Surface &surface,
                       std::vector<Carrier> given,
                       const IsSoft &is_soft)
        : carriers(std::move(given))
        , rows(carriers.size())
      {
        for (std::size_t i = 0; i < carriers.size(); ++i)
          {
            const std::vector<unsigned int> &nodes = carriers[i].nodes;
            const std::vector<Vector3> &x = surface.file_mesh->nodes;
            width += to_point(x[nodes[0]]).distance(to_point(x[nodes[1]])) /
                     static_cast<double>(carriers.size());
            for (const unsigned int node : nodes)
              {
                const Unknown unknown(node, is_soft(carriers[i], node));
                const auto [entry, is_new] = row_of.emplace(unknown, row_of.size());
                if (is_new)
                  unknowns.push_back(unknown);
                rows[i].push_back(entry->second);
              }
          }

        dealii::DynamicSparsityPattern couplings(row_of.size());
        for (const auto &own : rows)
          for (const auto row : own)
            couplings.add_entries(row, own.begin(), own.end());
        pattern.copy_from(couplings);
        mass.reinit(pattern);
        for (std::size_t i = 0; i < carriers.size(); ++i)
          mass.add(rows[i], carrier_mass(surface, carriers[i]) *= scale(carriers[i]));
      }

      Spread
      solve(NodalValues values) const
      {
        const dealii::Vector<double> loads = right_side(values);
        dealii::Vector<double> solution(loads.size());
        dealii::PreconditionJacobi<> jacobi;
        jacobi.initialize(mass);
        dealii::IterationNumberControl control(
          1000, 1e-13 * loads.l2_norm(), false, false);
        dealii::SolverCG<>(control).solve(mass, solution, loads, jacobi);

        Spread result{{}, std::move(values)};
        for (std::size_t i = 0; i < carriers.size(); ++i)
          {
            Spread::Part &part = result.parts.emplace_back(Spread::Part{carriers[i], {}});
            for (std::size_t k = 0; k < rows[i].size(); ++k)
              part.values[carriers[i].positions[k]] =
                scale(carriers[i]) * solution[rows[i][k]];
          }
        for (std::size_t row = 0; row < unknowns.size(); ++row)
          result.rest[unknowns[row].first] -= loads[row];
        const double noise = 1e-9 * loads.linfty_norm();
        for (const Unknown &unknown : unknowns)
          if (const auto rest = result.rest.find(unknown.first);
              rest != result.rest.end() && std::abs(rest->second) <= noise)
            result.rest.erase(rest);
        return result;
      }

    private:
      /// A node, and whether the density is that of the soft side of a stiff line.
      using Unknown = std::pair<unsigned int, bool>;

      /// Where a loaded edge runs out of a loaded area, it counts as a strip.
      double
      scale(const Carrier &carrier) const
      {
        return carrier.face == Carrier::inside ? 1 : width;
      }

      dealii::Vector<double>
      right_side(const NodalValues &values) const
      {
        dealii::Vector<double> loads(unknowns.size());
        loads = 1;
        dealii::Vector<double> sizes(unknowns.size());
        mass.vmult(sizes, loads);
        for (std::size_t row = 0; row < unknowns.size(); ++row)
          loads[row] = value_at(values, unknowns[row].first);

        // The even density that fits some unknowns best, of which those beside a stiff
        // line do not count.
        const auto fit = [&](const auto &indices) -> std::optional<double> {
          double product = 0;
          double square = 0;
          for (const auto other : indices)
            if (row_of.count({unknowns[other].first, true}) == 0)
              {
                product += sizes[other] * loads[other];
                square += sizes[other] * sizes[other];
              }
          return square > 0 ? std::optional(product / square) : std::nullopt;
        };
        const std::optional<double> overall =
          fit(dealii::complete_index_set(unknowns.size()));
        for (const auto &[unknown, row] : row_of)
          if (unknown.second)
            {
              std::vector<std::size_t> neighbours;
              for (auto entry = pattern.begin(row); entry != pattern.end(row); ++entry)
                neighbours.push_back(entry->column());
              const std::optional<double> density = fit(neighbours);
              if (const auto stiff = row_of.find({unknown.first, false});
                  stiff != row_of.end())
                {
                  loads[row] = sizes[row] * density.value_or(0);
                  loads[stiff->second] -= loads[row];
                }
              else if (overall)
                loads[row] = sizes[row] * density.value_or(*overall);
            }
        return loads;
      }

      std::vector<Carrier> carriers;
      std::vector<std::vector<dealii::types::global_dof_index>> rows;
      std::map<Unknown, unsigned int> row_of;
      std::vector<Unknown> unknowns;
      double width = 0;
      dealii::SparsityPattern pattern;
      dealii::SparseMatrix<double> mass;
    };

    Spread
    spread_over(const Surface &surface,
                const decks::Extent &extent,
                const NodalValues &values,
                const IsSoft &is_soft)
    {
      if (extent.cells.empty() && extent.edges.empty())
        return {{}, values};
      return DensityEquations(surface, find_carriers(surface, extent), is_soft)
        .solve(values);
    }
  } // namespace

  double
  Spread::Part::density(const Surface &surface, const UnitPoint &unit) const
  {
    const FileValues shapes = file_shapes(surface, carrier.root, unit);
    return std::inner_product(shapes.begin(), shapes.end(), values.begin(), 0.);
  }

  Spreader::Spreader(const Surface &surface,
                     const std::vector<CellEdge> &beams,
                     const std::vector<CellEdge> &rods)
    : surface(surface)
  {
    const auto add = [&](const decks::Edge &edge) {
      stiff_edges.insert(edge);
      stiff_nodes.insert(edge.begin(), edge.end());
    };
    for (const auto &[root, face] : beams)
      add(face_carrier(surface, root, face).nodes);
    for (const std::vector<CellEdge> *edges : {&beams, &rods})
      for (const auto &[root, face] : *edges)
        for (const unsigned int node : face_carrier(surface, root, face).nodes)
          beam_axes.emplace(
            node,
            normalized(chart_tangent(
              surface, root, unit_square::on_face(face, 0.5), unit_square::along(face))));
    if (surface.folds.empty())
      return;
    const decks::CellsAtNodes cells_at = decks::cells_at_nodes(*surface.file_mesh);
    for (const auto &[root, face] : surface.folds)
      if (const decks::Edge edge = face_carrier(surface, root, face).nodes;
          !edge.empty() &&
          !is_in_one_plane(*surface.file_mesh,
                           decks::cells_at_edge(*surface.file_mesh, cells_at, edge)))
        add(edge);
  }

  Spread
  Spreader::forces(const std::map<unsigned int, Vector> &forces,
                   const unsigned int axis) const
  {
    // A preprocessor may write its rounding errors in place of zeros.
    double noise = 0;
    for (const auto &[node, force] : forces)
      noise = std::max(noise, 1e-11 * force.norm());
    NodalValues along;
    for (const auto &[node, force] : forces)
      if (std::abs(force[axis]) > noise)
        along.emplace_hint(along.end(), node, force[axis]);
    return along.empty() ? Spread() : spread(along, axis, &forces);
  }

  Spread
  Spreader::shares(const NodalValues &shares) const
  {
    return spread(shares, 0, nullptr);
  }

  Spread
  Spreader::around_nodes(const NodalValues &values) const
  {
    // A fold or a beam carries a force at a point.
    NodalValues on_walls;
    NodalValues on_lines;
    for (const auto &[node, value] : values)
      (stiff_nodes.count(node) + beam_axes.count(node) > 0 ? on_lines : on_walls)[node] =
        value;
    const std::vector<ShellMesh::Cell> &cells = surface.file_mesh->cells;
    decks::Extent extent;
    for (unsigned int cell = 0; cell < cells.size() && !on_walls.empty(); ++cell)
      if (std::any_of(cells[cell].nodes.begin(),
                      cells[cell].nodes.end(),
                      [&](const unsigned int node) { return on_walls.count(node) > 0; }))
        extent.cells.push_back(cell);
    Spread result = spread_over(
      surface, extent, on_walls, [](const Carrier &, unsigned int) { return false; });
    result.rest.merge(on_lines);
    return result;
  }

  Spread
  Spreader::spread(const NodalValues &values,
                   const unsigned int axis,
                   const std::map<unsigned int, Vector> *forces) const
  {
    const ShellMesh &mesh = *surface.file_mesh;
    using Nodes = std::vector<unsigned int>;
    const auto all_of = [](const Nodes &nodes, const auto &holds) {
      return std::all_of(nodes.begin(), nodes.end(), holds);
    };
    const auto are_stiff = [&](const Nodes &nodes) {
      return all_of(nodes,
                    [&](const unsigned int node) { return stiff_nodes.count(node) > 0; });
    };
    const auto stretches = [&](const unsigned int cell, const Nodes &nodes) {
      const Vector normal = to_point(decks::facet_normal(mesh, mesh.cells[cell]));
      return forces != nullptr && all_of(nodes, [&](const unsigned int node) {
               const auto force = forces->find(node);
               return force == forces->end() || std::abs(force->second * normal) <=
                                                  sine_in_plane * force->second.norm();
             });
    };

    // A wall that bends takes nothing if stiff lines have all of its nodes. But the
    // corners of a quadratic cell pull against its other nodes only under a pressure.
    decks::Extent extent = decks::loaded_extent(mesh, values, axis);
    std::set<unsigned int> soft_cells;
    std::set<Nodes> faces;
    for (const unsigned int cell : std::exchange(extent.cells, {}))
      {
        const Nodes nodes = decks::nodes_of(mesh.cells[cell]);
        // Of cells on the same nodes, the first takes the load.
        if (!faces.insert(decks::distinct(nodes)).second)
          continue;
        const bool bends = !stretches(cell, nodes);
        const bool is_framed = are_stiff(nodes);
        if (bends && !is_framed)
          soft_cells.insert(cell);
        if (!bends || !is_framed ||
            (mesh.cells[cell].order > 1 &&
             value_at(values, nodes.front()) * value_at(values, nodes.back()) <= 0))
          extent.cells.push_back(cell);
      }

    std::set<decks::Edge> soft_edges;
    for (const auto &[edge, cells] : std::exchange(extent.edges, {}))
      {
        const bool is_stiff = stiff_edges.count(edge) > 0;
        const bool bends = !is_stiff && forces != nullptr &&
                           all_of(cells, [&, &nodes = edge](const unsigned int cell) {
                             return !stretches(cell, nodes);
                           });
        if (all_of(cells,
                   [&](const unsigned int cell) {
                     return !extent.has(cell) || (is_stiff && soft_cells.count(cell) > 0);
                   }) &&
            !(bends && are_stiff(edge)))
          extent.edges.emplace(edge, cells);
        if (bends)
          soft_edges.insert(edge);
      }

    const auto runs_into_beam = [&](const unsigned int node) {
      const auto [first, last] = beam_axes.equal_range(node);
      return std::any_of(first, last, [&](const auto &beam) {
        return forces == nullptr ||
               (forces->count(node) > 0 &&
                cross(beam.second, normalized(forces->at(node))).norm() < sine_in_plane);
      });
    };
    return spread_over(
      surface, extent, values, [&](const Carrier &carrier, const unsigned int node) {
        const bool is_cell = carrier.face == Carrier::inside;
        const bool bends = (is_cell ? soft_cells.count(file_cell(surface, carrier.root))
                                    : soft_edges.count(carrier.nodes)) > 0;
        const auto is_along = [&](const auto &beam) {
          const Vector chord = to_point(mesh.nodes[carrier.nodes[1]]) -
                               to_point(mesh.nodes[carrier.nodes[0]]);
          return cross(beam.second, normalized(chord)).norm() < sine_in_plane;
        };
        const auto [first, last] = beam_axes.equal_range(node);
        const bool is_along_beam = std::any_of(first, last, is_along);
        return bends ? stiff_nodes.count(node) > 0
                     : !is_cell && !is_along_beam && runs_into_beam(node);
      });
  }
} // namespace nacre
