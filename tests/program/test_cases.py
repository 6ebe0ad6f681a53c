"""Supports that differ between load cases, the loads of whole bodies, and sums through cuts."""

from math import pi, sin, sqrt

import meshes
import pytest
from conftest import ROOF
from pytest import approx
from shells import E, RHO, case_of, fix, imbalance, nodes, refuse, shell, solve, warnings_with

T = 0.01
EI = E * T**3 / 12


def strip(**subsections):
    return shell("r; s; 0", (4, 1), T, nu=0, Probes={"middle": {"Point": [0.5, 0.5, 0]}}, **subsections)


def propped(**subsections):
    """A cantilever whose tip has a prop in one case, and is lifted in another that has no load."""
    return strip(
        Supports={
            "root": fix("r_min", "clamped"),
            "prop": {**fix("r_max", "z"), "Case": "propped"},
            "jack": {**fix("r_max", "z"), "Case": "lifted", "Displacement": 1e-4},
        },
        Loads={name: {"Case": name, "Force per area": [0, 0, -1]} for name in ("free", "propped", "again")},
        Combinations={"sum": {"Factors": "free + 2*propped + 3*lifted"}, "twice": {"Factors": "2*lifted"}}, **subsections,
    )


@pytest.mark.parametrize("method, ranks", [("direct", 1), ("amg", 2)])
def test_each_case_has_its_own_supports(nacre, method, ranks):
    results = solve(nacre, propped(), f"Solver/Method={method}", ranks=ranks)
    free, prop, lifted = -17 / (384 * EI), -1 / (192 * EI), 5e-4 / 16
    exact = {
        "free": free,
        "propped": prop,
        "again": free,
        "lifted": lifted,
        "sum": free + 2 * prop + 3 * lifted,
        "twice": 2 * lifted,
    }
    assert {name: case["probes"]["middle"]["displacement"][2] for name, case in results["cases"].items()} == approx(
        exact, rel=1e-8
    )
    assert list(results["cases"]) == list(exact)
    assert [case_of(results, name)["reactions"]["prop"]["force"][2] for name in ("free", "propped", "sum")] == approx(
        [0, 3 / 8, 3 / 4]
    )
    assert max(imbalance(case) for case in results["cases"].values()) < 1e-8
    assert max(case["estimated_error"] for case in results["cases"].values()) < 1e-6


def test_vibration_has_the_common_supports_and_buckling_those_of_its_case(nacre):
    tree = propped(Analysis={"Type": "vibration, buckling", "Modes": 1, "Buckling case": "propped"})
    tree["Loads"]["push"] = {"Case": "propped", "Edges": "r_max", "Force per length": [-1, 0, 0]}
    results = solve(nacre, tree, "Geometry/Cells=8, 1")
    assert 2 * pi * results["frequencies"][0] == approx(3.51601527 * sqrt(EI / (RHO * T)), rel=1e-6)
    assert results["buckling_factors"][0] == approx(4.493409458**2 * EI, rel=1e-6)


@pytest.mark.parametrize("settings, message", [
    (["Supports/prop/Case=proped"], "Did you mean 'propped'?"),
    (["Supports/root/Case=free"], "This is so in the case 'propped'"),
    (["Analysis/Type=buckling", "Analysis/Buckling case=sum"], "cases with different supports"),
    (["Supports/root/Displacement=0, 0, 1"], "Give that support 'Case factors'"),
    (["Analysis/Inertia relief=true"], "does not work with 'Inertia relief'"),
    (["Cuts/far/Point=3, 0, 0", "Cuts/far/Normal=1, 0, 0"], "cuts nothing"),
])
def test_what_cannot_be_is_refused(nacre, settings, message):
    assert message in refuse(nacre, propped(), *settings)


def test_a_total_force_and_a_force_per_projected_area_have_their_sums(nacre):
    loads = {
        "snow": {"Case": "snow", "Force per projected area": [0, 0, -2]},
        "area": {"Case": "area", "Total force": [1, 2, 3]},
        "edge": {"Case": "edge", "Edges": "s_max", "Total force": [0, 0, 5]},
    }
    tree = shell("sin(2*r - 1); 3*s; cos(2*r - 1)", (6, 4), T, Supports={"root": fix("s_min", "clamped")}, Loads=loads)
    results = solve(nacre, tree)
    assert case_of(results, "snow")["applied"]["force"] == approx([0, 0, -12 * sin(1)], rel=1e-9, abs=1e-12)
    assert case_of(results, "area")["applied"]["force"] == approx([1, 2, 3], rel=1e-12)
    assert case_of(results, "edge")["applied"]["moment"] == approx([15, 0, 0], abs=1e-12)
    assert max(imbalance(case) for case in results["cases"].values()) < 1e-8


def test_a_spinning_disk_has_the_stress_of_theory(nacre):
    """In its centre, that is (3 + nu) rho omega^2 R^2 / 8."""
    tree = shell(
        "",
        (1, 1),
        T,
        Loads={"spin": {"Spin": [0, 0, 10]}},
        Analysis={"Inertia relief": "true"},
        Probes={"centre": {"Point": [0, 0, 0]}},
    )
    tree.update(Geometry={"Shape": "disk", "Radius": 1, "Refinements": 1}, Discretization={"Degree": 6})
    case = case_of(solve(nacre, tree))
    assert case["probes"]["centre"]["von_mises_middle"] == approx(3.3 * RHO * 100 / 8, rel=1e-6)
    moved = case_of(solve(nacre, tree, "Loads/spin/Spin centre=-2, 0, 0"))
    assert moved["applied"]["force"] == approx([200 * pi * RHO * T, 0, 0], abs=1e-3)
    assert moved["energy"] == approx(case["energy"], rel=1e-8)


@pytest.mark.parametrize("method, ranks", [("direct", 1), ("amg", 2)])
def test_a_free_strip_bends_under_its_own_inertia(nacre, method, ranks):
    """Each half is a cantilever under a uniform load. The mean of its deflection is 2/5 of that of its tip."""
    tree = strip(
        Loads={"lift": {"Edges": "all", "Where": "x == 0.5", "Total force": [0, 0, 1]}},
        Analysis={"Inertia relief": "true"},
        Cuts={"quarter": {"Point": [0.3, 0.5, 0], "Normal": [-1, 0, 0]}},
    )
    results = solve(nacre, tree, f"Solver/Method={method}", ranks=ranks)
    case = case_of(results)
    assert case["probes"]["middle"]["displacement"] == approx([0, 0, 0.4 / 16 / (8 * EI)], rel=1e-8, abs=1e-16)
    assert case["inertia"]["force"] == approx([0, 0, -1])
    assert case["cuts"]["quarter"]["force"] + case["cuts"]["quarter"]["moment"] == approx(
        [0, 0, -0.3, 0, -0.045, 0], abs=1e-8
    )
    assert case["estimated_error"] < 1e-6
    assert not results["warnings"]


def test_inertia_relief_leaves_a_falling_body_unstrained_and_refuses_a_mechanism(nacre):
    tree = strip(
        Loads={"fall": {"Gravity": [1, 2, 3]}}, Analysis={"Inertia relief": "true", "Type": "static, vibration", "Modes": 7}
    )
    results = solve(nacre, tree)
    assert case_of(results)["max_displacement"]["value"] < 1e-15
    assert results["frequencies"][5] < 1e-4 * results["frequencies"][6]
    assert not results["warnings"]
    assert "the hinge 'pin'" in refuse(nacre, tree, "Hinges/pin/Edges=all", "Hinges/pin/Where=x == 0.5")
    assert "does not work with buckling" in refuse(nacre, tree, "Analysis/Type=buckling")


@pytest.mark.parametrize("y, ranks", [(0, 1), (7.3, 2), (25, 1), (50, 1)])
def test_a_cut_through_the_roof_balances_its_weight(nacre, y, ranks):
    """The roof is a simply supported beam."""
    cut = [f"Cuts/c/Point=0, {y}, 20", "Cuts/c/Normal=0, 1, 0"]
    found = case_of(nacre.solve(ROOF, *cut, ranks=ranks))["cuts"]["c"]
    weight = 90 * 25 * 80 * pi / 180
    assert found["force"][2] == approx(weight * (y - 25), abs=1e-5 * weight * 25 if y % 50 else 1e-2 * weight * 25)
    assert found["moment"][0] == approx(weight * y * (50 - y) / 2, abs=1e-5 * weight * 300)


@pytest.mark.parametrize("normal", [(1, 0, 0), (1, 0.3, 0.2), (-1, 0.2, 0)])
@pytest.mark.parametrize("region, tolerance", [("", 1e-8), ("all", 2e-3)])
def test_a_cut_through_a_twisted_strip_has_the_whole_torque(nacre, normal, region, tolerance):
    """Half of it passes through the free edges, as Kirchhoff's forces."""
    tree = shell(
        "3*r; s; 0",
        (12, 4),
        T,
        Supports={"root": fix("r_min", "clamped")},
        Nodes=nodes(end=(3, 0.5, 0)),
        Couplings={"end": {"Node": "end", "Edges": "r_max"}},
        Loads={"end": {"Nodes": "end", "Force": [1, 2, 3], "Moment": [4, 0, 0]}},
        Cuts={"c": {"Point": [1.6, 0.5, 0], "Normal": list(normal), "Region": region}},
    )
    cut = case_of(solve(nacre, tree))["cuts"]["c"]
    assert cut["force"] + cut["moment"] == approx([normal[0] * x for x in (1, 2, 3, 4, -4.2, 2.8)], rel=tolerance)


def test_gravity_on_a_region_says_that_it_leaves_out_the_masses(nacre):
    tree = strip(
        Supports={"root": fix("r_min", "clamped")},
        Masses={"lamp": {"Edges": "r_max", "Mass": 5}},
        Loads={"g": {"Gravity": [0, 0, -1]}},
    )
    assert case_of(solve(nacre, tree))["applied"]["force"][2] == approx(-85)
    tree["Geometry"] = {"File": str(nacre.write("mesh.msh", meshes.strip().msh()))}
    settings = ["Supports/root/Edges=root", "Masses/lamp/Edges=tip", "Loads/g/Region=plate"]
    assert warnings_with(solve(nacre, tree, *settings), "leaves out the beams and the masses")
