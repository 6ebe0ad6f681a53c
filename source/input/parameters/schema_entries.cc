#include <nacre/input/parameters/schema.h>

namespace nacre
{
  namespace
  {
    const EntrySchema where = {
      "Where",
      "",
      "A condition in x, y, z, such as 'x > 0 && z < 1'. It keeps those cells or edges "
      "of the place whose centres meet it."};

    std::vector<EntrySchema>
    at_a_place(const std::vector<EntrySchema> &others)
    {
      std::vector<EntrySchema> entries = {
        {"Region", "", "The place, as a list of regions. 'all' is the whole surface."},
        {"Edges",
         "",
         "The place, as a list of edges. 'boundary' is all edges that have one cell, "
         "'folds' all folds and junctions of a File, and 'all' every edge before "
         "refinement."},
        {"Points",
         "",
         "The place, as a list of the geometry's named points. A force acts at each."},
        {"Point", "", "The place, as x, y, z of a point anywhere on the surface."},
        {"Nodes", "", "The place, as a list of the names in subsection Nodes."},
        where};
      entries.insert(entries.end(), others.begin(), others.end());
      return entries;
    }

    /// Appends the entries that say how a path is followed.
    std::vector<EntrySchema>
    of_a_path(std::vector<EntrySchema> entries)
    {
      entries.insert(
        entries.end(),
        {{"Control",
          "load",
          "load, which hands over to arc length where the load cannot rise; or arc "
          "length."},
         {"Load factor",
          "1",
          "The path ends where it first reaches this factor on the loads."},
         {"Report at", "", "A list of load factors at which the path has a step."},
         {"Maximum displacement",
          "",
          "The path also ends where a displacement reaches this length."},
         {"Maximum steps",
          "",
          "The path also ends after this many steps. Without it, nacre gives up after "
          "500."}});
      return entries;
    }
  } // namespace

  const std::vector<SubsectionSchema> &
  schema()
  {
    static const std::vector<SubsectionSchema> subsections = {
      {"",
       false,
       "Every number may be an expression of the constants and pi. Units are your own, "
       "and must be consistent.",
       {{"Format",
         "",
         "The version of the rules by which used.prm was written. A file of your own "
         "needs none."},
        {"Constants",
         "",
         "Names for numbers, such as 'R=25, L=2*R'. Their letter case counts."},
        {"Formulas",
         "",
         "Names for expressions in x, y, z, or in r, s for a Map, such as 'phi=atan2(y, "
         "x), c=cos(phi)'."}}},

      {"Geometry",
       false,
       "The middle surface: a Map, a Shape or a File.",
       {{"Map",
         "",
         "x; y; z as expressions in r and s. Its edges are r_min, r_max, s_min and "
         "s_max; its normal n is dx/dr cross dx/ds."},
        {"Range r", "0, 1", "The first and last r of the Map."},
        {"Range s", "0, 1", "The first and last s of the Map."},
        {"Cells", "8, 8", "Cells along r and s."},
        {"Periodic",
         "none",
         "The directions in which the Map closes on itself: none, r, s or both."},
        {"Shape",
         "",
         "hemisphere, sphere or disk, centred at the origin. Its edge, rim, lies in z = "
         "0; its normal points outward or along +z."},
        {"Radius", "", "The radius of the Shape."},
        {"File",
         "",
         "A mesh (Gmsh .msh, Nastran .bdf, .nas or .dat, a deck .inp, .stl) or a CAD "
         "surface (.step, .stp, .iges, .igs, .brep)."},
        {"Mesh size",
         "",
         "The greatest length of the cells that a CAD surface is meshed with. Without "
         "it, a "
         "twentieth of the diameter."},
        {"Fold angle",
         "20",
         "In degrees. Flat facets that meet at less are rebuilt as a smooth surface. 0 "
         "keeps them flat."},
        {"Dialect",
         "auto",
         "For a deck, the program by whose rules it is read: abaqus, calculix, nastran, "
         "or auto, which tells from the deck. A parameter file takes only the mesh and "
         "the sets of a deck. With auto, nacre warns of the rest or refuses it."},
        {"Mesh checksum",
         "",
         "used.prm records the mesh of its deck in this. A deck with another mesh is "
         "refused."},
        {"Refinements",
         "0",
         "How often each cell is split into four. A sphere starts with 24 cells, the "
         "other shapes with 12."}}},

      {"Places",
       true,
       "Regions, edges and points of a deck, by its own labels. A list holds labels and "
       "runs of them, such as '7, 1-40, 10-90:20, WING.1-8'.",
       {{"Elements", "", "A list of shell elements, which make a region."},
        {"Edge starts", "", "A list with the first corner node of each edge."},
        {"Edge ends", "", "A list with the second corner node of each edge."},
        {"Nodes", "", "A list of nodes, which make points."},
        {"Sided",
         "false",
         "true if what acts on the Elements goes by each one's own normal, so that none "
         "may be turned over."}}},

      {"Discretization",
       false,
       "The element.",
       {{"Degree",
         "",
         "The polynomial degree of the geometry and of all fields, from 1 to 8; or auto, "
         "which takes the degree that the mesh needs. Without it, meshes and decks have "
         "auto, and other geometries 4."},
        {"Membrane",
         "tied",
         "tied, which cures most membrane locking, or full, the element as it was "
         "published."},
        {"Shear",
         "off",
         "on adds transverse shear strains, which thick walls and sandwiches need; auto "
         "does so where they would hold over 2% of the energy. A deck whose elements "
         "have shear has auto."}}},

      {"Materials",
       true,
       "Linear elastic materials: isotropic, with Young's modulus and Poisson's ratio, "
       "or orthotropic, with E1, E2, G12 and nu12.",
       {{"Young's modulus", "", "Positive."},
        {"Poisson's ratio", "", "Above -1 and below 0.5."},
        {"E1", "", "The modulus along the fibres."},
        {"E2", "", "The modulus across them."},
        {"G12", "", "The shear modulus in the plane."},
        {"nu12", "", "The contraction across the fibres, per strain along them."},
        {"G13",
         "",
         "The transverse shear modulus along the fibres. A shell with Shear needs it; "
         "the share of shear is otherwise estimated with G12."},
        {"G23", "", "The transverse shear modulus across the fibres, likewise."},
        {"Strengths",
         "",
         "Xt, Xc, Yt, Yc, S, all positive: in tension and compression along the fibres, "
         "the same across them, and in shear. They give failure indices."},
        {"Yield stress",
         "",
         "Of an isotropic material, after von Mises. It yields in a nonlinear analysis. "
         "A linear one warns where the stress passes this."},
        {"Hardening",
         "",
         "A list of 'plastic strain : stress', through which the yield stress rises. It "
         "stays level beyond the last."},
        {"Density",
         "",
         "Mass per volume, which may be 0. Gravity and vibration need it."},
        {"Thermal expansion",
         "",
         "Strain per temperature. An orthotropic material may have two: along the fibres "
         "and across."}}},

      {"Sections",
       true,
       "What the shell is made of. Each cell needs exactly one section.",
       {{"Region", "all", "A list of regions."},
        where,
        {"Material", "", "The name of a material."},
        {"Thickness", "", "Positive. It may vary with x, y, z."},
        {"Plies",
         "",
         "In place of these two: 'material : thickness : degrees' for each ply, from the "
         "bottom up. The angle turns from the fibre direction about n. A list such as "
         "'[0/+-45/90]2s' in its place gives several plies: here twice the four, and "
         "then their mirror image."},
        {"Repeat", "1", "How often the Plies follow one another."},
        {"Symmetric", "false", "true adds the mirror image of all those on top."},
        {"Stiffness",
         "",
         "In place of the material's, for a wall that is known only by its matrices: the "
         "entries 11, 12, 16, 22, 26 and 66 of A, then of B, then of D, in the axes of "
         "the fibre direction. B and D may be zero, for a membrane, or A and B. Those "
         "two need a Thickness beside it. That also gives stresses, and a Material gives "
         "mass and expansion."},
        {"Offset",
         "0",
         "The height of the middle of the wall above the surface, along n."},
        {"Fibre direction",
         "",
         "A vector, which is projected on the surface. It may vary with x, y, z. "
         "Orthotropic materials need it."},
        {"Cylinder axis",
         "",
         "A direction. With it, the components of the Fibre direction are radial, "
         "circumferential and axial."},
        {"Cylinder centre", "0, 0, 0", "A point on that axis."},
        {"Shear stiffness",
         "",
         "Transverse shear force per length and shear strain: S11, S22 and optionally "
         "S12, in the axes of the fibre direction; or one value for both axes. Without "
         "it, that of the plies."},
        {"Stress heights",
         "",
         "Two heights above the middle of the wall, at which the stresses of the bottom "
         "and of the top are taken. Without them, the faces of the wall."}}},

      {"Nodes",
       true,
       "Points with three displacements and three rotations.",
       {{"Point", "", "x, y, z. It need not lie on the surface."},
        {"On shell",
         "auto",
         "Whether the node is joined to the shell at its point: true, false, pinned, "
         "which joins only its displacements, swivel, which joins all but its rotation "
         "about the normal, or auto, which joins it if it lies there, unless a coupling "
         "or a spring connects the two."},
        {"Mesh node",
         "",
         "The number of the node of a deck that it stands for. It is then joined only to "
         "the cells of that node, and shows in nodes.csv."},
        {"Beside node",
         "",
         "The number of a node of a deck. The node is then joined to the nearest point "
         "of "
         "the cells of that node, and to no other sheet."},
        {"Joint radius",
         "",
         "The radius of the bolt or the post that joins the node to the shell. Without "
         "it, that of the thickest beam that runs to the node."},
        {"Rows",
         "",
         "A list of names. Nodes with a Mesh node that share a name form a row, and are "
         "joined all along the edges between them."}}},
      {"Couplings",
       true,
       "Ties of a place to a node.",
       at_a_place({{"Node", "", "The name of the node."},
                   {"Type",
                    "rigid",
                    "rigid, with which the place follows the node as a rigid body; or "
                    "distributing, with which the node follows the place in the mean, "
                    "and adds no stiffness."},
                   {"Directions", "all", "Any of x, y, z, rx, ry and rz."},
                   {"Weights",
                    "",
                    "For a distributing coupling to Nodes, the share of each. Without "
                    "them, all are equal."},
                   {"Mesh weights",
                    "",
                    "In place of the place of a distributing coupling: a list of 'number "
                    "of a deck's node : share'. The shares are spread as nodal forces "
                    "are."},
                   {"Rotation arm",
                    "",
                    "With Mesh weights: the shell's rotations count too, as the "
                    "displacements at the end of an arm of this length would."}})},
      {"Equations",
       true,
       "Linear equations among nodes.",
       {{"Terms", "", "A sum that is held at zero, such as '2*a.x - b.rz'."},
        {"Stiffness",
         "",
         "With it, the sum is not held, but resisted by a spring of this stiffness."}}},
      {"Beams",
       true,
       "Beams and rods. Their own axes are x along, y across and z up.",
       {{"Edges", "", "The edges of the shell that the beam lies on."},
        where,
        {"Line",
         "",
         "In place of Edges: the nodes that a straight beam runs through, in turn."},
        {"Material",
         "",
         "The name of a material. Of an orthotropic one, E1 and G12 count."},
        {"Profile",
         "",
         "A shape and its dimensions, with W across and H up: 'rectangle W, H'; 'circle "
         "D'; 'pipe D, T'; box, I, T, L or channel with 'W, H, T of the web, T of the "
         "flange'; 'general A, Iy, Iz, J'; or 'rod A', which only stretches."},
        {"Up",
         "",
         "The direction of H, as a vector that may vary with x, y, z. On edges it is n "
         "by default."},
        {"Offset", "0, 0", "The place of the profile's centroid: across, up."},
        {"Along", "", "On Edges, a direction from the beam's start toward its end."},
        {"Stress points",
         "",
         "A list of 'across : up', from the centroid, at which stresses are taken. "
         "Without it, the corners of the profile's shape."},
        {"Shear", "on", "With off, the beam does not shear."},
        {"Releases",
         "",
         "The motions in the beam's own axes that are not joined at its ends: any of x, "
         "y, z, rx, ry, rz and bending (ry, rz). 'start.ry' and 'end.ry' release one "
         "end."}}},
      {"Springs",
       true,
       "Springs and elastic foundations. Their values are per area on a region, per "
       "length on edges, and whole at each point or node.",
       at_a_place(
         {{"Stiffness", "", "Along x, y and z; or one value for all three."},
          {"Normal stiffness", "", "Along n."},
          {"Rotation stiffness",
           "",
           "About x, y and z; or one value, which acts about t on edges, and else about "
           "all axes."},
          {"To", "", "The node at the other end. Without it, that is the ground."}})},
      {"Masses",
       true,
       "Added masses. Their values are per area on a region, per length on edges, and "
       "whole at each point or node.",
       at_a_place({{"Mass", "0", "It has weight and inertia."},
                   {"Inertia",
                    "",
                    "The tensor of inertia about the mass's own point: xx, yy, zz, and "
                    "optionally xy, xz, yz. Not on a region."}})},
      {"Ties",
       true,
       "Joints between meshes that do not match. Edges, a region or points follow the "
       "nearest points of other regions.",
       at_a_place({{"To", "", "The regions to follow."},
                   {"Gap",
                    "",
                    "The greatest distance to bridge. Without it, a little more than "
                    "that at which the two walls touch."}})},
      {"Hinges",
       true,
       "Edges that pass on forces but no moment.",
       {{"Edges", "", "A list of edges."},
        where,
        {"Region", "all", "The side that turns freely, as a list of regions."},
        {"Side", "", "A condition in x, y, z that narrows the Region."}}},
      {"Supports",
       true,
       "Prescribed displacements and rotations. Give one of Region, Edges, Points, Point "
       "and Nodes.",
       at_a_place(
         {{"Fix",
           "",
           "Any of x, y, z; n (the normal); t, q (an edge's tangent and outward "
           "conormal, t = n cross q); rotation (about t); pinned (x, y, z); clamped "
           "(pinned, rotation); symmetry (q, rotation). At nodes also rx, ry and rz, and "
           "rotation is all three."},
          {"Case",
           "",
           "A list of the load cases in which the support holds. Without it, all."},
          {"Analysis",
           "all",
           "Where the support holds: all, static (with buckling), vibration, or listed "
           "(only in the eigenproblems that list it)."},
          {"Axes",
           "",
           "The axes that x, y, z, rx, ry and rz refer to: rectangular, cylindrical or "
           "spherical, followed by the origin, the direction z and the direction x, as "
           "in 'cylindrical 0, 0, 0; 0, 0, 1; 1, 0, 0'."},
          {"Soft",
           "false",
           "With Shear, an edge whose deflection is held is hard: its normals cannot "
           "tilt along it. true lets them."},
          {"Displacement",
           "0",
           "A vector in x, y, z, of which each fixed direction takes its component; or "
           "one value, if one direction is fixed. It may vary with x, y, z."},
          {"Rotation",
           "0",
           "The rotation about t in radians, or a rotation vector in x, y, z. It may "
           "vary with x, y, z."},
          {"Case factors",
           "",
           "'case : factor' for each load case in which the Displacement and the "
           "Rotation act; in the others, the support holds at zero. Without it, they act "
           "once in every case."},
          {"Amplitude",
           "",
           "How the Displacement and the Rotation come in, as for a load."},
          {"Relative",
           "false",
           "true counts the Displacement and the Rotation from where a step starts. With "
           "values of zero, the support holds the shell where it is."}})},

      {"Loads",
       true,
       "Loads, which may all vary with x, y, z. Without a place, they act on the whole "
       "surface.",
       at_a_place(
         {{"Beams", "", "The place, as a list of the names in subsection Beams."},
          {"Case", "default", "The load case. Each is solved on its own."},
          {"Total force",
           "",
           "A constant vector, which is spread evenly over the place."},
          {"Force per area", "", "A vector, on a region."},
          {"Pressure", "", "On a region; positive against n."},
          {"Force per projected area",
           "",
           "A vector, on a region: per area of the shell's shadow along it, as for "
           "snow."},
          {"Gravity",
           "",
           "An acceleration vector, on a region or beams. On the whole surface, it acts "
           "on all beams and masses too."},
          {"Spin",
           "",
           "A constant angular velocity vector. Its centrifugal force acts where Gravity "
           "would."},
          {"Spin centre", "0, 0, 0", "A point on the axis of the Spin."},
          {"Temperature",
           "",
           "On a region or beams: the rise of the mean over the thickness. On the whole "
           "surface, it heats all beams too."},
          {"Temperature difference",
           "",
           "On a region or beams: the top less the bottom."},
          {"Force per length", "", "A vector, on edges or beams."},
          {"Moment per length",
           "",
           "On edges: one value, about t; or a vector that lies along the edge."},
          {"Force", "", "A vector, at a point or a node."},
          {"Moment", "", "A vector, at a node."},
          {"Amplitude",
           "",
           "'load factor : factor' pairs, between which the factor on the load is "
           "linear. Without them, "
           "the factor is the load factor. A linear analysis takes the factor at a load "
           "factor of 1."},
          {"Nodal",
           "false",
           "true if the Force at Points of a mesh is each node's share of a distributed "
           "load. Where a case loads all nodes of an edge or a cell in this way, the "
           "forces become a traction on it."},
          {"Normal force",
           "",
           "Along n, at a point. At a corner, this is Kirchhoff's corner force."}})},

      {"Combinations",
       true,
       "Sums of load cases, reported as cases of their own.",
       {{"Factors", "", "Such as '1.35*dead + 1.5*snow'."}}},
      {"Probes",
       true,
       "Points at which results are reported.",
       {{"Point", "", "x, y, z of a point on the surface."},
        {"Region",
         "",
         "On a fold or a change of section, the side to report. Without it, the most "
         "stressed one."}}},

      {"Cuts",
       true,
       "Planes on which the section forces of the shell and the beams are summed.",
       {{"Point", "", "A point of the plane. The moment is taken about it."},
        {"Normal", "", "It points to the side whose force on the other is reported."},
        {"Region", "all", "Narrows the cut to the shell in these regions."},
        where}},
      {"Checks",
       true,
       "Results to compare with known values. If one fails, the exit status is 4.",
       {{"Quantity",
         "",
         "A path into results.json, such as 'cases/default/probes/tip/displacement/2'."},
        {"Expected", "", "The known value."},
        {"Tolerance", "1e-6", "Relative; absolute if Expected is 0."}}},

      {"Analysis",
       false,
       "What to solve for.",
       {{"Type",
         "static",
         "Any of static, nonlinear, vibration and buckling. Buckling solves the static "
         "cases too. With nonlinear, the cases are followed through large deflections "
         "and yielding."},
        {"Preload case",
         "",
         "A load case or combination that stays while the other nonlinear cases act. The "
         "shell vibrates and buckles about its state."},
        {"Modes", "10", "How many frequencies, or buckling factors."},
        {"Frequency range",
         "",
         "The least frequency that counts, and optionally the greatest."},
        {"Factor range",
         "",
         "The least buckling factor that counts, and optionally the greatest. A negative "
         "value, or -infinity, asks for the factors of the reversed load too."},
        {"Buckling case",
         "",
         "The load case or combination that buckles the shell, if there are several. It "
         "also gives the modes of imperfections."},
        {"Hold free motions",
         "false",
         "true holds, with a warning, a rigid motion that the supports leave free, if no "
         "load drives it."},
        {"Hold loose nodes",
         "false",
         "true holds each motion of a node that nothing resists, in place of refusing it "
         "as a mechanism. A load on such a motion brings a warning."},
        {"Inertia relief",
         "false",
         "true lets a free body accelerate, in balance with its inertia. Its "
         "displacements are those relative to its mean motion."},
        {"Derivatives",
         "none",
         "thickness gives the derivatives of the mass, the energies, the probes' "
         "displacements, the frequencies and the buckling factors by the thickness of "
         "each section."}}},
      {"Eigenproblems",
       true,
       "Several vibrations or bucklings, in place of the one of their Type that "
       "subsection Analysis describes. They are solved if Analysis/Type has that Type, "
       "and take from there what they do not set.",
       {{"Type", "", "vibration or buckling."},
        {"Modes", "", "How many frequencies, or buckling factors."},
        {"Frequency range", "", "As in Analysis."},
        {"Factor range", "", "As in Analysis."},
        {"Buckling case", "", "The load case or combination that buckles the shell."},
        {"Preload case",
         "",
         "The load case or combination about whose state the modes are found, or none."},
        {"Supports",
         "",
         "A list of all supports that hold the modes, or none. Without it, a buckling "
         "has the supports of its case, and a vibration those that hold in all cases or "
         "in its preload."}}},
      {"Nonlinear",
       false,
       "How each nonlinear case is followed, and how far.",
       of_a_path({{"Large deflections",
                   "true",
                   "With false, nothing but the materials is nonlinear, as for a plastic "
                   "limit load."}})},
      {"Steps",
       true,
       "Nonlinear load cases that continue one another, or have settings of their own. "
       "Each is named as its case, and takes from subsection Nonlinear what it does not "
       "set.",
       of_a_path({{"After",
                   "",
                   "An earlier step, at whose end this one starts. Its loads and "
                   "supports gradually replace those of that step."},
                  {"Type",
                   "nonlinear",
                   "nonlinear, or linear for the small response to its loads about the "
                   "state at its start."}})},
      {"Imperfections",
       true,
       "Deviations from the shape of the geometry. They add up, and are free of stress.",
       {{"Mode",
         "",
         "A buckling mode of the perfect shell, counted from 1. Its greatest "
         "displacement is 1."},
        {"Shape",
         "",
         "In place of a mode: a shift along n, which may vary with x, y, z."},
        {"Amplitude", "", "The factor on the mode or the shape. A shape needs none."}}},
      {"Solver",
       false,
       "The linear solver.",
       {{"Method",
         "auto",
         "amg (conjugate gradients with algebraic multigrid), direct (a sparse "
         "factorization), or auto, which takes the one that is expected to be faster, "
         "if it fits the memory."},
        {"Tolerance", "1e-10", "The relative error of the solve, in the energy norm."},
        {"Maximum iterations",
         "500",
         "After these, amg gives way to direct, with a warning."}}},
      {"Adaptivity",
       false,
       "Refines the mesh where it is needed.",
       {{"Tolerance",
         "",
         "Turns it on: the estimated error to reach in each case, relative, in the "
         "energy norm; and in each frequency and buckling factor."},
        {"Maximum unknowns", "2e6", "It stops short of these, with a warning."}}},
      {"Study",
       false,
       "A convergence study. Any entry here turns it on. The other results are then "
       "those of its last run.",
       {{"Degrees", "", "A list. Without it, the model's own Degree."},
        {"Refinements",
         "",
         "A list, each of which replaces the geometry's Refinements. Without it, those "
         "and two more."},
        {"Case", "", "The load case to study, if there are several."},
        {"Reference energy", "", "The exact stored energy."},
        {"Exact displacement",
         "",
         "A vector in x, y, z. This and the following may vary with x, y, z."},
        {"Exact moment",
         "",
         "The principal value of the greatest size; or both; or the tensor, as xx, yy, "
         "zz, xy, xz, yz or as 3 rows."},
        {"Exact membrane force", "", "The physical one, in the forms of the moment."},
        {"Exact shear force", "", "Its size, or a vector."}}}};
    return subsections;
  }
} // namespace nacre
