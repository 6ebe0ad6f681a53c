#include <nacre/base/collective.h>
#include <nacre/base/text.h>
#include <nacre/meshing/cad/cad_surface.h>
#include <nacre/meshing/facets/smoothing.h>
#include <nacre/meshing/make_surface.h>
#include <nacre/meshing/quadrangulation.h>
#include <nacre/meshing/shared_mesh.h>
#include <nacre/meshing/straight_corners.h>

namespace nacre
{
  namespace
  {
    /// One degree in radians, made a little smaller so that rounding does not decide on
    /// facets that meet at exactly the fold angle.
    constexpr double degree = 0.999 * M_PI / 180;

    /// Builds the surface from the shapes of a file's cells. `facets` points to the same
    /// shapes if they are flat facets that are to be smoothed, and is null otherwise.
    Surface
    surface_of(const std::shared_ptr<CellShapes> &shapes,
               RebuiltShapes *facets,
               const double fold_angle,
               Log &log)
    {
      const Topology &topology = shapes->topology;
      for (unsigned int cell = 0; cell < topology.n_cells(); ++cell)
        if (!shapes->is_sound(cell))
          throw input_error(topology.origin,
                            topology.describe(cell) +
                              " has no area, or is turned inside out. Repair the mesh "
                              "there, or make it finer.");

      const std::vector<Continuation> continuations = find_continuations(*shapes);
      if (facets != nullptr && fold_angle > 0)
        smooth_facets(*facets, continuations, fold_angle, log);
      // Facets that stay flat still form sheets.
      const std::vector<bool> turned =
        orient_sheets(topology,
                      continuations,
                      std::max(fold_angle, FileGeometry().fold_angle * degree),
                      log);
      Surface surface =
        quadrangulate(shapes, turned, continuations, std::max(fold_angle, 0.1 * degree));
      surface.kink = std::clamp(fold_angle, 0.1 * degree, 10 * degree);
      return surface;
    }

    Surface
    file_surface(const FileGeometry &file,
                 const Origin &origin,
                 const std::function<void(double)> &admit,
                 MPI_Comm communicator,
                 Log &log)
    {
      AssertThrow(
        is_cad(file) || file.mesh,
        dealii::ExcMessage("The model lacks its mesh. Call load_mesh() first."));
      std::optional<CadSurface> cad;
      if (is_cad(file))
        {
          log.progress("Reading " + file.path);
          collectively(communicator, [&] { cad.emplace(file, origin); });
          admit(cad->count_cells());
        }
      ShellMesh mesh =
        cad ? shared_mesh([&] { return cad->mesh(); }, communicator) : *file.mesh;
      for (const std::string &warning : mesh.warnings)
        log.warn(located(file.path, warning));
      if (!cad)
        split_straight_corners(mesh, file.path);
      admit(static_cast<double>(count_quadrilaterals(mesh)));

      const bool is_flat =
        std::all_of(mesh.cells.begin(),
                    mesh.cells.end(),
                    [](const ShellMesh::Cell &cell) { return cell.order == 1; });
      Topology topology(std::move(mesh), file.path);
      if (!topology.duplicate.empty())
        log.warn(
          located(file.path,
                  topology.duplicate +
                    " Such cells all count, each with its stiffness, mass and loads."));
      if (cad)
        return surface_of(
          cad->shapes(std::move(topology)), nullptr, file.fold_angle * degree, log);
      const std::shared_ptr<CellShapes> shapes =
        is_flat ? std::make_shared<RebuiltShapes>(std::move(topology))
                : std::make_shared<PolynomialShapes>(std::move(topology));
      Surface surface = surface_of(shapes,
                                   dynamic_cast<RebuiltShapes *>(shapes.get()),
                                   file.fold_angle * degree,
                                   log);
      surface.is_approximate = true;
      return surface;
    }
  } // namespace

  Surface
  make_surface(const Geometry &geometry,
               const std::function<void(double)> &admit,
               MPI_Comm communicator,
               Log &log)
  {
    if (const auto *file = std::get_if<FileGeometry>(&geometry.surface))
      return file_surface(*file, geometry.origin, admit, communicator, log);
    if (const auto *map = std::get_if<MapGeometry>(&geometry.surface))
      {
        admit(1. * map->cells[0] * map->cells[1]);
        return make_surface(*map, geometry.origin);
      }
    Surface surface = make_surface(std::get<ShapeGeometry>(geometry.surface));
    admit(static_cast<double>(surface.cells.size()));
    return surface;
  }
} // namespace nacre
