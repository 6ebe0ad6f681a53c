"""Beams on edges and between nodes, against closed forms and against the same beams made of shells."""

from math import cosh, pi, sinh, sqrt, tan

import numpy as np
import pytest
from meshes import Mesh
from pytest import approx
from shells import E, NU, RHO, bending_stiffness, case_of, fix, imbalance, nodes, on_mesh, rates, refuse, shell, solve

G = E / (2 + 2 * NU)


def beam(profile, **entries):
    return {"Material": "m", "Profile": profile, **entries}


def frame(points, beams, supports, **subsections):
    """Beams beside a small plate that is clamped all over."""
    held = {"plate": {"Region": "all", "Fix": "clamped"}}
    held.update({name: {"Nodes": name, "Fix": directions} for name, directions in supports.items()})
    return shell("r; s; -1", (1, 1), 0.01, Nodes=nodes(**points), Beams=beams, Supports=held, **subsections)


def cantilever(profile, length=2, **subsections):
    beams = {"b": beam(profile, Line="a, tip", Up=[0, 0, 1])}
    return frame({"a": (0, 0, 0), "tip": (length, 0, 0)}, beams, {"a": "clamped"}, **subsections)


def root_of(function, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def levy(t, inertia, torsion, shear_area):
    """The centre's deflection under sin(pi x), with beams along y = 0 and y = 1."""
    d, h = bending_stiffness(t), pi / 2
    spring = 1 / (1 / (E * inertia * pi**4) + 1 / (G * shear_area * pi**2))
    plain = 1 / (d * pi**4)
    of_cosh = [cosh(h), pi * sinh(h), pi**2 * cosh(h), pi**3 * sinh(h)]
    of_sinh = [pi**k * (k * (cosh(h), sinh(h))[1 - k % 2 == 0] + h * (sinh(h), cosh(h))[k % 2]) for k in range(4)]

    def conditions(y):
        return [
            d * (y[2] - NU * pi**2 * y[0]) + G * torsion * pi**2 * y[1],
            spring * y[0] - d * (y[3] - (2 - NU) * pi**2 * y[1]),
        ]

    matrix = np.array([conditions(of_cosh), conditions(of_sinh)]).T
    return plain + np.linalg.solve(matrix, -np.array(conditions([plain, 0, 0, 0])))[0]


@pytest.mark.parametrize("degree, cells, finest", [(2, (4, 8, 16), 1e-5), (4, (1, 2, 4), 1e-7)])
def test_a_plate_on_edge_beams_converges_to_levys_solution(nacre, degree, cells, finest):
    tree = shell(
        "r; s; 0", (1, 1), 0.01,
        Beams={"rims": beam("general 1e-3, 2e-7, 1e-7, 1e-7, 0, 5e-4, 5e-4", Edges="s_min, s_max")},
        Supports={"ends": fix("r_min, r_max", "pinned")},
        Loads={"sine": {"Pressure": "-sin(pi*x)"}},
        Probes={"centre": {"Point": [0.5, 0.5, 0]}},
    )
    errors = []
    for n in cells:
        results = solve(nacre, tree, f"Geometry/Cells={n},{n}", f"Discretization/Degree={degree}")
        errors.append(case_of(results)["probes"]["centre"]["displacement"][2] / levy(0.01, 2e-7, 1e-7, 5e-4) - 1)
    assert abs(errors[-1]) < finest
    assert rates(errors)[-1] > degree + 1.5


def tee(**subsections):
    """A flange of 2 x 0.2 x 0.01 on a rib of 0.01 x 0.06."""
    return shell(
        "2*r; 0.2*s - 0.1; 0", (4, 2), 0.01, nu=0,
        Beams={"rib": beam("rectangle 0.01, 0.06", Edges="all", Where="y == 0", Offset=[0, -0.035])},
        Supports={"root": fix("r_min", "clamped")}, **subsections,
    )


def test_an_eccentric_rib_bends_with_its_flange(nacre):
    centroid = -0.035 * 6e-4 / 2.6e-3
    inertia = 0.2 * 0.01**3 / 12 + 0.01 * 0.06**3 / 12 + 2e-3 * centroid**2 + 6e-4 * (0.035 + centroid) ** 2
    tree = tee(
        Nodes=nodes(end=(2, 0, centroid)),
        Couplings={"end": {"Node": "end", "Edges": "r_max"}},
        Loads={"moment": {"Nodes": "end", "Moment": [0, 10, 0]}},
        Cuts={"middle": {"Point": [0.7, 0, 0], "Normal": [1, 0, 0]}},
    )
    case = case_of(results := solve(nacre, tree))
    assert case["nodes"]["end"]["rotation"][1] == approx(20 / (E * inertia), rel=1e-8)
    assert case["nodes"]["end"]["displacement"] == approx([0, 0, -20 / (E * inertia)], rel=1e-8, abs=1e-13)
    rib = case["beams"]["rib"]
    assert rib["min_stress"]["value"] == approx(10 * (-0.065 - centroid) / inertia, rel=1e-7)
    assert rib["least"]["force"][0] == approx(10 * 6e-4 * (-0.035 - centroid) / inertia, rel=1e-7)
    assert case["cuts"]["middle"]["moment"] == approx([0, 10, 0], abs=1e-7)
    assert not results["warnings"]


def test_a_rib_and_its_flange_expand_together_and_have_their_weight(nacre):
    loads = {"heat": {"Case": "heat", "Temperature": 50}, "weight": {"Case": "weight", "Gravity": [0, 0, -10]}}
    cuts = {"all": {"Point": [0.7, 0, 0], "Normal": [1, 0, 0]}}
    results = solve(
        nacre,
        tee(Loads=loads, Cuts=cuts, Probes={"tip": {"Point": [2, 0, 0]}}),
        "Supports/root/Fix=x, z, rotation",
        "Supports/side/Point=0, 0, 0",
        "Supports/side/Fix=y",
    )
    assert case_of(results, "heat")["probes"]["tip"]["displacement"] == approx([1e-3, 0, 0], abs=1e-11)
    weight = 10 * RHO * 2.6e-3
    assert case_of(results, "weight")["applied"]["force"] == approx([0, 0, -2 * weight])
    cut = case_of(results, "weight")["cuts"]["all"]
    assert cut["force"] + cut["moment"] == approx([0, 0, -1.3 * weight, 0, weight * 1.3**2 / 2, 0], abs=1e-5)


def test_a_ring_stiffens_a_cylinder_under_pressure(nacre):
    t, area = 0.01, 1e-3
    d = bending_stiffness(t, 0)
    hoop = E * t + d
    # The ring pushes on an endless beam on an elastic foundation (Timoshenko and Woinowsky-Krieger, article 116).
    exact = 1e5 / hoop / (1 + E * area / (8 * (hoop / 4 / d) ** 0.75 * d))
    tree = shell(
        "cos(pi/8*r); sin(pi/8*r); 2*s - 1", (2, 8), t, nu=0,
        Beams={"ring": beam(f"rectangle {area / 0.04}, 0.04", Edges="all", Where="z == 0")},
        Supports={"sides": fix("r_min, r_max", "symmetry"), "end": fix("s_min", "symmetry")},
        Loads={"inner": {"Pressure": -1e5}}, Probes={"ring": {"Point": [1, 0, 0]}},
    )
    cases = [case_of(solve(nacre, tree, "Discretization/Degree=3", f"Geometry/Cells={n // 8},{n}")) for n in (16, 32, 64)]
    errors = [case["probes"]["ring"]["displacement"][0] / exact - 1 for case in cases]
    assert abs(errors[-1]) < 1e-6
    assert rates(errors)[-1] > 4.5
    assert cases[-1]["beams"]["ring"]["greatest"]["force"][0] == approx(E * area * exact, rel=1e-5)


def panel(nacre, of_shells, **subsections):
    """A plate of 1.2 x 0.9 x 0.004 with two blades of 0.004 x 0.04."""
    mesh = Mesh().sheet("plate", lambda r, s: (1.2 * r, 0.9 * s, 0), 8, 6)
    for y in (0.3, 0.6):
        mesh.line("ribs", lambda r: (1.2 * r, y, 0), 8)
        if of_shells:
            mesh.sheet("blades", lambda r, s: (1.2 * r, y, 0.04 * s), 8, 1)
    beams = {} if of_shells else {"Beams": {"ribs": beam("rectangle 0.004, 0.04", Edges="ribs", Offset=[0, 0.02])}}
    return on_mesh(nacre, mesh, 0.004, **beams, **subsections)


def test_a_panel_with_beams_agrees_with_one_of_shells(nacre):
    found = []
    for of_shells in (False, True):
        tree = panel(
            nacre,
            of_shells,
            Nodes=nodes(end=(1.2, 0.45, 0)),
            Couplings={"end": {"Node": "end", "Edges": "boundary", "Where": "x == 1.2"}},
            Supports={
                "root": {"Edges": "boundary", "Where": "x == 0", "Fix": "clamped"},
                "sides": {"Edges": "boundary", "Where": "y == 0 || y == 0.9", "Fix": "z"},
                "end": {"Nodes": "end", "Fix": "y, z, rotation"},
            },
            Loads={
                "push": {"Case": "push", "Nodes": "end", "Force": [-1000, 0, 0]},
                "water": {"Region": "plate", "Pressure": 100},
            },
            Analysis={"Type": "static, vibration, buckling", "Modes": 3, "Buckling case": "push"},
            Probes={"centre": {"Point": [0.6, 0.45, 0]}},
        )
        results = solve(nacre, tree)
        found.append(
            [case_of(results)["probes"]["centre"]["displacement"][2], *results["frequencies"], *results["buckling_factors"]]
        )
    assert found[0] == approx(found[1], rel=0.02)


def test_a_cantilever_stretches_bends_shears_and_twists(nacre):
    loads = {"tip": {"Nodes": "tip", "Force": [100, 2, 3], "Moment": [5, 0, 0]}}
    case = case_of(solve(nacre, cantilever("rectangle 0.05, 0.1", Loads=loads)))
    area, iy, iz = 5e-3, 0.05 * 0.1**3 / 12, 0.1 * 0.05**3 / 12
    shear = 2 / (G * area * 5 / 6)
    tip = case["nodes"]["tip"]
    assert tip["displacement"] == approx(
        [200 / (E * area), 2 * (8 / (3 * E * iz) + shear), 3 * (8 / (3 * E * iy) + shear)], rel=1e-9
    )
    # Timoshenko and Goodier give 0.229 for the sides 2 : 1.
    assert tip["rotation"][0] == approx(10 / (G * 0.229 * 0.1 * 0.05**3), rel=2e-3)
    root = case["beams"]["b"]["start"]
    assert root["force"] + root["moment"] == approx([100, 2, 3, 5, -6, 4], rel=1e-8)
    assert case["beams"]["b"]["max_stress"]["value"] == approx(100 / area + 6 * 0.05 / iy + 4 * 0.025 / iz, rel=1e-8)
    assert imbalance(case) < 1e-10


@pytest.mark.parametrize("profile, path", [
    ("box 0.102, 0.202, 0.002", [[(-0.05, -0.1), (0.05, -0.1), (0.05, 0.1), (-0.05, 0.1), (-0.05, -0.1)]]),
    ("I 0.1, 0.202, 0.002", [[(-0.05, z), (0, z), (0.05, z)] for z in (-0.1, 0.1)] + [[(0, -0.1), (0, 0.1)]]),
    ("T 0.1, 0.201, 0.002", [[(-0.05, 0.1), (0, 0.1), (0.05, 0.1)], [(0, -0.1), (0, 0.1)]]),
    ("L 0.101, 0.201, 0.002", [[(0, -0.1), (0, 0.1), (0.1, 0.1)]]),
    ("channel 0.101, 0.202, 0.002", [[(0.1, -0.1), (0, -0.1), (0, 0.1), (0.1, 0.1)]]),
])
def test_a_profile_agrees_with_its_walls(nacre, profile, path):
    """The force acts at the centroid, so it twists all profiles whose shear centre is elsewhere."""
    mesh, walls = Mesh(), [(np.array(a), np.array(b)) for line in path for a, b in zip(line, line[1:])]
    for a, b in walls:
        mesh.sheet("walls", lambda r, s: (20 * r, *(a + s * (b - a))), 20, 1)
    centroid = sum(np.linalg.norm(b - a) * (a + b) / 2 for a, b in walls) / sum(np.linalg.norm(b - a) for a, b in walls)
    loads = {"tip": {"Nodes": "tip", "Force": [0, 1e-3, 2e-3]}}
    tree = on_mesh(
        nacre, mesh, 0.002, Nodes=nodes(root=(0, *centroid), tip=(20, *centroid)), Loads=loads,
        Couplings={
            name: {"Node": name, "Edges": "boundary", "Where": f"x == {x}", "Type": "distributing"}
            for name, x in (("root", 0), ("tip", 20))
        },
        Supports={"root": {"Nodes": "root", "Fix": "clamped"}},
    )
    of_walls = case_of(solve(nacre, tree))["nodes"]["tip"]
    of_beam = case_of(solve(nacre, cantilever(profile, 20, Loads=loads)))["nodes"]["tip"]
    assert of_beam["displacement"][1:] == approx(of_walls["displacement"][1:], rel=0.01)
    assert of_beam["rotation"][0] == approx(of_walls["rotation"][0], rel=0.05, abs=1e-8)


def test_a_portal_frame_sways_at_its_buckling_load(nacre):
    """Its columns stand on a clamped plate. Timoshenko and Gere, article 2.4: kh / tan kh = -6."""
    exact = root_of(lambda x: x / tan(x) + 6, 2, 3.1) ** 2 * E * 1e-8
    points = {"a": (0, 0.5, -1), "b": (0, 0.5, 0), "c": (1, 0.5, 0), "d": (1, 0.5, -1)}
    tree = frame(
        points, {"frame": beam("general 1, 1e-4, 1e-8, 1e-4", Line="a, b, c, d", Up=[0, 1, 0])}, {},
        Loads={"roof": {"Nodes": "b, c", "Force": [0, 0, -1]}}, Analysis={"Type": "buckling", "Modes": 1},
    )
    results = solve(nacre, tree)
    assert results["buckling_factors"][0] == approx(exact, rel=1e-6)
    assert not results["warnings"]


def test_a_cantilever_vibrates_at_its_rate_and_knows_its_error(nacre):
    tree = cantilever("general 1e-2, 1e-12, 1e-6, 1e-6", Analysis={"Type": "vibration", "Modes": 4})
    root = root_of(lambda x: np.cos(x) * cosh(x) + 1, 10, 12)
    exact = root**2 / (8 * pi) * sqrt(E * 1e-12 / (RHO * 1e-2))
    runs = [solve(nacre, tree, f"Geometry/Refinements={n}") for n in (0, 1)]
    errors = [run["frequencies"][3] / exact - 1 for run in runs]
    assert abs(errors[1]) < 1e-5
    assert rates(errors)[0] > 5
    assert 0.3 < runs[0]["frequency_errors"][3] / abs(errors[0]) < 10


def test_a_slender_beam_buckles_sideways(nacre):
    """Prandtl's load of a cantilever is 4.0126 sqrt(E I G J) / L^2."""
    tree = cantilever("general 1e-2, 1e-3, 1e-9, 2e-9", Loads={"tip": {"Nodes": "tip", "Force": [0, 0, -1]}},
                      Analysis={"Type": "buckling", "Modes": 1})
    assert solve(nacre, tree)["buckling_factors"][0] == approx(4.0126 * sqrt(E * 1e-9 * G * 2e-9) / 4, rel=1e-4)


def test_a_cruciform_column_buckles_by_twisting(nacre):
    """At the stress G J / (Iy + Iz), whatever its length."""
    tree = cantilever("general 1e-2, 1e-5, 1e-5, 1e-9", Loads={"tip": {"Nodes": "tip", "Force": [-1, 0, 0]}},
                      Analysis={"Type": "buckling", "Modes": 1})
    assert solve(nacre, tree)["buckling_factors"][0] == approx(1e-2 * G * 1e-9 / 2e-5, rel=1e-6)


@pytest.mark.parametrize("releases, start, end", [("", 1 / 3, 1 / 3), ("end.ry", 1 / 2, 0), ("bending", 0, 0)])
def test_releases_free_the_ends_of_a_beam(nacre, releases, start, end):
    tree = frame(
        {"a": (0, 0, 0), "b": (2, 0, 0)},
        {"b": beam("general 1, 1e-8, 1e-8, 1e-8", Line="a, b", Up=[0, 0, 1], Releases=releases)},
        {"a": "clamped", "b": "clamped"},
        Loads={"q": {"Beams": "b", "Force per length": [0, 0, -1]}},
    )
    forces = case_of(solve(nacre, tree))["beams"]["b"]
    assert [forces["start"]["moment"][1], forces["end"]["moment"][1]] == approx([start, end], abs=1e-7)


def test_rods_form_a_truss_whose_joints_need_no_rotation(nacre):
    points = {"a": (0, 0, 0), "b": (6, 0, 0), "top": (3, 0, 4)}
    tree = frame(points, {"rods": beam("rod 1e-4", Line="a, top, b")}, {"a": "pinned", "b": "pinned", "top": "y"},
                 Loads={"top": {"Nodes": "top", "Force": [0, 0, -16]}})
    case = case_of(solve(nacre, tree))
    assert case["beams"]["rods"]["least"]["force"] == approx([-10, 0, 0])
    assert case["nodes"]["top"]["displacement"][2] == approx(-10 * 5 / (E * 1e-4) / 0.8)
    assert "the node 'top' is free to slide along y" in refuse(nacre, tree, "Supports/top/Fix=x")


def test_a_temperature_difference_curls_a_beam(nacre):
    loads = {"sun": {"Beams": "b", "Temperature": 3, "Temperature difference": 2}}
    case = case_of(solve(nacre, cantilever("pipe 0.1, 0.01", Loads=loads)))
    assert case["nodes"]["tip"]["displacement"] == approx([6e-5, 0, -2e-5 / 0.1 * 2], abs=1e-13)
    assert abs(case["beams"]["b"]["max_von_mises"]["value"]) < 1e-2


def test_a_beam_that_ends_on_the_shell_passes_on_its_moment(nacre):
    """A strip and a beam of the same stiffness make one cantilever. The joint yields a little."""
    tree = shell(
        "r; 0.1*s - 0.05; 0", (10, 2), 0.005, nu=0, Nodes=nodes(joint=(1, 0, 0), tip=(2, 0, 0)),
        Beams={"arm": beam("rectangle 0.1, 0.005", Line="joint, tip", Up=[0, 0, 1])},
        Supports={"root": fix("r_min", "clamped")}, Loads={"tip": {"Nodes": "tip", "Force": [0, 0, 0.1]}},
    )
    exact = 0.8 / (3 * E * 0.1 * 0.005**3 / 12)
    found = [case_of(solve(nacre, tree, f"Geometry/Refinements={n}"))["nodes"]["tip"]["displacement"][2] for n in (0, 1, 2)]
    assert found[0] == approx(exact, rel=0.03)
    assert found[2] == approx(found[1], rel=1e-3)


def test_a_stiffened_cantilever_is_warned_of_large_deflections_only_when_they_count(nacre):
    """The deflection of an elastica is 1% short of the linear one at a tenth of the length."""
    tree = tee(Loads={"tip": {"Edges": "r_max", "Total force": [0, 0, 2000]}})
    assert not [text for text in solve(nacre, tree)["warnings"] if "linear theory" in text]
    assert [text for text in solve(nacre, tree, "Loads/tip/Total force=0, 0, 60000")["warnings"] if "linear theory" in text]


@pytest.mark.parametrize("setting, message", [
    ("Beams/b/Up=1, 0, 0", "lies along the beam 'b' at (0, 0, 0), where that runs in the direction (1, 0, 0)"),
    ("Beams/b/Up=", "'Up' is missing"),
    ("Beams/b/Profile=hexagon 1", "profile 'hexagon'"),
    ("Beams/b/Profile=pipe 1", "takes D, T"),
    ("Beams/b/Profile=box 1, 1, 0.6", "too thick"),
    ("Beams/b/Line=a, a, tip", "no length"),
    ("Beams/b/Line=a, top", "node 'top'"),
    ("Beams/b/Releases=rx", "the beam 'b' is free to turn about the axis along x"),
    ("Beams/b/Releases=start.ry", "the node 'tip' is free to turn about the axis along y through (0, 0, 0)"),
    ("Nodes/spare/Point=1, 1, 1", "nothing uses the node 'spare'"),
])
def test_a_bad_beam_is_refused(nacre, setting, message):
    assert message in refuse(nacre, cantilever("rectangle 0.05, 0.1"), setting)
