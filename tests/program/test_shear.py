"""Shells with transverse shear, against closed forms and published values."""

import json
import random
from math import pi

import pytest
from conftest import PRM
from meshes import Mesh
from pytest import approx
from shells import (
    E,
    NU,
    bending_stiffness,
    case_of,
    fix,
    imbalance,
    nodes,
    on_mesh,
    plate,
    rates,
    refuse,
    shell,
    solve,
    warnings_with,
)

ON = "Discretization/Shear=on"
G = E / (2 + 2 * NU)
SINE = {"Loads": {"sine": {"Pressure": "-sin(pi*x)*sin(pi*y)"}}}
CENTRE = {"Probes": {"centre": {"Point": [0.5, 0.5, 0]}}}


def navier(t):
    """The centre's deflection under the sine, by bending and by shear."""
    return 1 / (4 * pi**4 * bending_stiffness(t)), 1 / (2 * pi**2 * 5 / 6 * G * t)


def distorted(n, seed=0):
    chance = random.Random(seed)
    shifts = {
        (i, j): [chance.uniform(-0.25, 0.25) * (0 < k < n) for k in (i, j)] for i in range(n + 1) for j in range(n + 1)
    }

    def place(r, s):
        dx, dy = shifts[round(r * n), round(s * n)]
        return (r + dx / n, s + dy / n, 0)

    return Mesh().sheet("plate", place, n, n)


def energy_error(nacre, mesh, t, *settings, **options):
    tree = on_mesh(nacre, mesh, t, Supports={"rim": fix("boundary", "pinned")}, **SINE)
    case = case_of(solve(nacre, tree, ON, *settings, **options))
    assert case["shear_share"] == approx(navier(t)[1] / sum(navier(t)), rel=0.01, abs=1e-7)
    return case["energy"] / (sum(navier(t)) / 8) - 1


@pytest.mark.parametrize("degree, limit", [(2, 3e-3), (4, 2e-7)])
def test_the_error_of_a_navier_plate_does_not_depend_on_its_thickness(nacre, degree, limit):
    errors = [abs(energy_error(nacre, distorted(4), t, f"Discretization/Degree={degree}")) for t in (0.2, 0.1, 1e-2, 1e-4)]
    assert max(errors) < limit
    assert max(errors) < 1.5 * min(errors)


def test_a_thick_plate_converges_at_its_rate_among_triangles_and_on_several_ranks(nacre):
    mesh = distorted(4, 1).split(0.3).shuffle(2)
    errors = [
        energy_error(nacre, mesh, 0.1, "Discretization/Degree=3", f"Geometry/Refinements={n}", ranks=1 + n) for n in (0, 1)
    ]
    assert rates(errors)[0] > 5


def test_the_lowest_degree_has_shear_too(nacre):
    runs = [solve(nacre, plate(0.1, cells=(n, n), **SINE), ON, "Discretization/Degree=1") for n in (8, 16)]
    assert rates([case_of(results)["energy"] / (sum(navier(0.1)) / 8) - 1 for results in runs])[0] > 1.9


@pytest.mark.parametrize("t, ranks", [(0.2, 1), (1e-4, 2)])
def test_multigrid_solves_thick_and_thin_plates(nacre, t, ranks):
    results = solve(nacre, plate(t, cells=(20, 20), **SINE), ON, "Solver/Method=amg", ranks=ranks)
    assert results["solver"]["method"] == "amg"
    assert results["solver"]["iterations"] <= 50
    assert case_of(results)["energy"] == approx(sum(navier(t)) / 8, rel=1e-7)


def test_the_estimate_follows_the_error_and_adaptivity_finds_the_layer_of_a_soft_support(nacre):
    """Arnold and Falk (1990): the layer lowers the stiffness in proportion to the thickness."""
    t = 0.02
    coarse = case_of(solve(nacre, plate(t, **SINE), ON, "Discretization/Degree=2"))
    assert 0.5 < coarse["estimated_error"] / abs(coarse["energy"] / (sum(navier(t)) / 8) - 1) ** 0.5 < 3
    soft = solve(nacre, plate(t, **SINE), ON, "Supports/rim/Soft=true", "Adaptivity/Tolerance=2e-3")
    twist = (1 - NU) / (4 * pi**2)
    layer = 2 * twist**2 / (2 * (5 / 6 * G * t * G * t**3 / 12) ** 0.5)
    assert case_of(soft)["energy"] - sum(navier(t)) / 8 == approx(layer, rel=0.03)
    assert len(soft["adaptivity"]) > 1


def test_a_clamp_and_a_plane_of_symmetry_hold_a_thick_disk(nacre):
    """The centre sinks by q R^4 / (64 D) + q R^2 / (4 S)."""
    tree = shell("r*cos(pi/2*s); r*sin(pi/2*s); 0", (4, 3), 0.15, Loads={"p": {"Pressure": -1}},
                 Supports={"rim": fix("r_max", "clamped"), "sides": fix("s_min, s_max", "symmetry")})
    results = solve(nacre, tree, ON)
    assert case_of(results)["max_displacement"]["value"] == approx(
        1 / (64 * bending_stiffness(0.15)) + 0.3 / (G * 0.15), rel=1e-5
    )
    assert not results["warnings"]


def test_raaschs_hook_and_the_thick_twisted_beam(nacre):
    """NGSolve gives 5.04 for the hook. The beam's values are those of MacNeal and Harder."""
    hook = nacre.solve(
        PRM / "benchmarks" / "hook.prm", ON, "Checks/deflection/Expected=5.04", "Checks/deflection/Tolerance=3e-3"
    )
    assert hook["shear"]
    tree = shell(
        "12*r; 1.1*(s - 0.5)*cos(pi/2*r); 1.1*(s - 0.5)*sin(pi/2*r)",
        (12, 4),
        0.32,
        nu=0.22,
        Supports={"root": fix("r_min", "clamped")},
        Loads={
            name: {"Case": name, "Edges": "r_max", "Total force": force}
            for name, force in (("z", [0, 0, 1]), ("y", [0, 1, 0]))
        },
    )
    results = solve(nacre, tree, ON, "Materials/m/Young's modulus=2.9e7")
    assert [2 * case_of(results, name)["energy"] for name in "zy"] == approx([5.424e-3, 1.754e-3], rel=3e-3)


@pytest.mark.parametrize("ends, exact", [("clamped", 2.688288 / 0.01), ("free", 0.704331 / 0.01**3)])
def test_pitkarantas_cylinders(nacre, ends, exact):
    supports = {
        "planes": fix("r_min, r_max, s_min", "symmetry"),
        **({"end": fix("s_max", "clamped")} if ends == "clamped" else {}),
    }
    tree = shell(
        "cos(pi/2*r); sin(pi/2*r); 1 - (exp(5*(1 - s)) - 1)/(exp(5) - 1)",
        (4, 8),
        0.01,
        nu=1 / 3,
        Supports=supports,
        Loads={"p": {"Pressure": "x^2 - y^2"}},
    )
    energy = case_of(solve(nacre, tree, ON, "Discretization/Degree=5"))["energy"]
    # The model is an eighth of the cylinder.
    assert 8 * 2 * energy == approx(exact * 12 * (8 / 9) / E, rel=2e-4)


def test_a_thick_plate_buckles_below_a_thin_one(nacre):
    tree = plate(
        0.1, Analysis={"Type": "buckling", "Modes": 1}, Loads={"push": {"Edges": "r_max", "Force per length": [-1, 0, 0]}}
    )
    tree["Supports"] = {"rim": fix("boundary", "z"), "x": fix("r_min", "x"), "y": fix("s_min", "y")}
    bending, shear = navier(0.1)
    assert solve(nacre, tree, ON)["buckling_factors"][0] == approx(1 / (pi**2 * (bending + shear)), rel=1e-5)


def test_a_thick_frame_shears_in_both_legs(nacre):
    """Two strips of length 1 meet at a fold, and each takes one component of the force across itself."""
    t = 0.15
    mesh = Mesh().sheet("post", lambda r, s: (0, s, r), 2, 2).sheet("arm", lambda r, s: (r, s, 1), 2, 2).shuffle(3)
    tree = on_mesh(nacre, mesh, t, nu=0, Supports={"foot": {"Edges": "boundary", "Where": "z == 0", "Fix": "clamped"}},
                   Loads={"tip": {"Edges": "boundary", "Where": "x == 1", "Force per length": [1, 0, -1]}})
    exact = (1 / 3 + 7 / 3) / bending_stiffness(t, 0) + 2 / (E * t) + 2 / (5 / 12 * E * t)
    assert 2 * case_of(solve(nacre, tree, ON))["energy"] == approx(exact, rel=1e-9)


def test_a_thick_box_twists_without_layers_at_its_folds(nacre):
    """Its constant is Bredt's b^3 t, and b t^3 / 3 for each wall. Free edges would take 6% off the second."""
    mesh, t, corners = Mesh(), 0.1, [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    for (a, b), (c, d) in zip(corners, corners[1:]):
        mesh.sheet("walls", lambda r, s: (4 * r, a + s * (c - a), b + s * (d - b)), 4, 2)
    tree = on_mesh(
        nacre,
        mesh.shuffle(1),
        t,
        Nodes=nodes(end=(4, 0.5, 0.5)),
        Loads={"end": {"Nodes": "end", "Moment": [1, 0, 0]}},
        Couplings={"end": {"Node": "end", "Edges": "boundary", "Where": "x == 4"}},
        Supports={"root": {"Edges": "boundary", "Where": "x == 0", "Fix": "clamped"}},
        Probes={name: {"Point": [x, 0.5, 0]} for name, x in (("a", 1.5), ("b", 2.5))},
    )
    probes = case_of(solve(nacre, tree, ON))["probes"]
    assert probes["a"]["displacement"][1] - probes["b"]["displacement"][1] == approx(
        -0.5 / (G * (t + 4 * t**3 / 3)), rel=2e-4
    )


def test_a_strip_shears_together_with_the_beams_on_its_edges(nacre):
    """Both have the same ratio of shear to bending stiffness, so they act as one Timoshenko beam, three times as wide."""
    t = 0.2
    tree = shell("r; s; 0", (2, 2), t, nu=0, Supports={"root": fix("r_min", "clamped")}, Nodes=nodes(end=(1, 0.5, 0)),
                 Beams={"sides": {"Edges": "s_min, s_max", "Material": "m", "Profile": f"rectangle 1, {t}"}},
                 Couplings={"end": {"Node": "end", "Edges": "r_max"}}, Loads={"end": {"Nodes": "end", "Force": [0, 0, 3]}})
    exact = 1 / (3 * bending_stiffness(t, 0)) + 1 / (5 / 12 * E * t)
    case = case_of(solve(nacre, tree, ON))
    assert case["nodes"]["end"]["displacement"][2] == approx(exact, rel=1e-8)
    assert imbalance(case) < 1e-9


@pytest.mark.parametrize(
    "profile, fold, ranks", [("T 0.2, 0.2, 0.03", 0, 1), ("T 0.2, 0.2, 0.03", 0.4, 2), ("rod 0.01", 0, 1)]
)
def test_a_cut_through_a_thick_shell_and_its_beams_balances_the_load(nacre, profile, fold, ranks):
    mesh = Mesh().sheet("left", lambda r, s: (2 * r, -s, fold * s), 3, 2).sheet("right", lambda r, s: (2 * r, s, 0), 3, 2)
    beam = {"Edges": "all", "Where": "y == 0 || y == 1", "Material": "m", "Profile": profile, "Up": [0, 0, 1]}
    tree = on_mesh(
        nacre,
        mesh.shuffle(1),
        0.1,
        Beams={"ribs": beam},
        Nodes=nodes(end=(2, 0.5, 0)),
        Supports={"root": {"Edges": "boundary", "Where": "x == 0", "Fix": "clamped"}},
        Couplings={"end": {"Node": "end", "Edges": "boundary", "Where": "x == 2"}},
        Loads={"end": {"Nodes": "end", "Force": [0, 0, 1]}},
        Cuts={"c": {"Point": [0.9, 0, 0], "Normal": [1, 0.1, 0]}},
    )
    cut = case_of(solve(nacre, tree, ON, ranks=ranks))["cuts"]["c"]
    assert cut["force"] + cut["moment"] == approx([0, 0, 1, 0.5, -1.1, 0], abs=1e-8)


def test_auto_turns_shear_on_where_it_counts_and_says_so(nacre):
    thin, thick = (plate(t, **SINE, **CENTRE, Discretization={"Shear": "auto"}) for t in (0.05, 0.08))
    assert not solve(nacre, thin)["shear"]
    run = nacre.run(nacre.write("thick.json", json.dumps(thick)))
    assert "so it is turned on" in run.stdout
    assert case_of(run.results)["probes"]["centre"]["displacement"][2] == approx(sum(navier(0.08)), rel=1e-5)
    assert not run.results["warnings"]
    assert warnings_with(solve(nacre, thick, "Discretization/Shear=off"), "Set Discretization/Shear = on")


def test_a_sandwich_on_a_foam_core_follows_allens_formula(nacre):
    """Its centre sinks by 0.00406 q a^4 / D + 0.0737 q a^2 / S, where S = G d^2 / c."""
    tree = plate(1, Loads={"p": {"Pressure": -1}}, **CENTRE)
    tree["Materials"]["foam"] = {"Young's modulus": E / 2000, "Poisson's ratio": NU}
    tree["Sections"]["s"] = {"Plies": "m : 1e-3 : 0, foam : 0.04 : 0, m : 1e-3 : 0"}
    exact = 0.00406 / (bending_stiffness(0.042) - bending_stiffness(0.04) * 0.9995) + 0.0737 / (G / 2000 * 0.041**2 / 0.04)
    assert case_of(solve(nacre, tree, ON))["probes"]["centre"]["displacement"][2] == approx(exact, rel=2e-3)


def test_an_orthotropic_material_needs_its_shear_moduli(nacre):
    tree = plate(0.1, **SINE)
    tree["Materials"]["m"] = {"E1": 25, "E2": 1, "G12": 0.5, "nu12": 0.25, "G13": 0.5}
    tree["Sections"]["s"]["Fibre direction"] = [1, 0, 0]
    assert "needs 'G13' and 'G23' in the orthotropic material 'm'" in refuse(nacre, tree, ON)
    results = solve(nacre, tree, "Discretization/Shear=auto")
    assert warnings_with(results, "Shear = auto leaves out") and not results["shear"]


def test_a_point_force_is_said_to_have_an_infinite_deflection(nacre):
    tree = plate(0.1, Loads={"wheel": {"Point": [0.5, 0.5, 0], "Force": [0, 0, 1]}})
    assert warnings_with(solve(nacre, tree, ON), "the deflection at the point load 'wheel' is infinite")
    assert not warnings_with(solve(nacre, tree), "is infinite")
    adapted = solve(nacre, tree, ON, "Adaptivity/Tolerance=5e-3")
    assert warnings_with(adapted, "as small as they can be") and warnings_with(adapted, "is infinite")


@pytest.mark.parametrize("element, has_shear", [("S4", True), ("S4R5", False)])
def test_a_deck_has_shear_if_its_elements_do_and_spreads_a_lone_force(nacre, element, has_shear):
    n = 6
    lines = ["*NODE, NSET=ALL"] + [f"{1 + i + j * (n + 1)}, {i / n}, {j / n}, 0" for j in range(n + 1) for i in range(n + 1)]
    lines += [f"*ELEMENT, TYPE={element}, ELSET=E"]
    lines += [
        f"{k}, {k}, {k + 1}, {k + n + 2}, {k + n + 1}" for k in (1 + i + j * (n + 1) for j in range(n) for i in range(n))
    ]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", "2e11, 0.3", "*SHELL SECTION, ELSET=E, MATERIAL=M", "0.1", "*BOUNDARY"]
    lines += [f"{1 + i + j * (n + 1)}, 1, 6" for j in range(n + 1) for i in range(n + 1) if i % n == 0 or j % n == 0]
    deck = nacre.write("plate.inp", "\n".join(lines + ["*STEP", "*STATIC", "*CLOAD", "24, 3, 1.", "*END STEP\n"]))
    coarse, fine = (nacre.solve(deck, "Discretization/Degree=4", f"Geometry/Refinements={k}") for k in (0, 2))
    assert coarse["shear"] == has_shear
    assert not warnings_with(coarse, "is infinite")
    (first,), (second,) = coarse["cases"].values(), fine["cases"].values()
    assert first["applied"]["force"] + first["applied"]["moment"] == approx([0, 0, 1, 0.5, -1 / 3, 0], abs=1e-9)
    # Under a force at a point, the energy with shear would grow with each refinement.
    assert second["energy"] == approx(first["energy"], rel=1e-4 if has_shear else 3e-3)
