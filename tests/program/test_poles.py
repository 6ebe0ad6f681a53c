"""Maps with a pole or an apex."""

from math import pi

import pytest
from pytest import approx
from shells import E, NU, bending_stiffness, case_of, fix, rates, refuse, shell, solve

T = 0.01


@pytest.mark.parametrize("formula, periodic, rim", [
    ("r*cos(2*pi*s); r*sin(2*pi*s); 0", "s", "r_max"),
    ("(1 - s)*cos(2*pi*r); (1 - s)*sin(2*pi*r); 0", "r", "s_min"),
])
def test_a_clamped_disk_converges(nacre, formula, periodic, rim):
    tree = shell(formula, (4, 4), T, periodic=periodic, Supports={"rim": fix(rim, "clamped")}, Loads={"p": {"Pressure": -1}},
                 Probes={"pole": {"Point": [0, 0, 0]}})
    cases = [case_of(solve(nacre, tree, f"Geometry/Refinements={n}")) for n in (0, 1, 2)]
    errors = [case["probes"]["pole"]["displacement"][2] * 64 * bending_stiffness(T) - 1 for case in cases]
    assert abs(errors[-1]) < 1e-7
    assert rates(errors)[-1] > 4.5
    assert cases[-1]["probes"]["pole"]["moment"][0][0] == approx((1 + NU) / 16, rel=1e-4)


@pytest.mark.parametrize("rings", [2, 6])
def test_a_sphere_with_two_poles_swells_evenly(nacre, rings):
    tree = shell(
        "sin(pi*r)*cos(2*pi*s); sin(pi*r)*sin(2*pi*s); cos(pi*r)",
        (rings, 8),
        T,
        periodic="s",
        Loads={"p": {"Pressure": -1e3}},
        Analysis={"Inertia relief": "true"},
    )
    results = solve(nacre, tree, "Discretization/Degree=6", "Geometry/Refinements=1")
    assert case_of(results)["max_displacement"]["value"] == approx(1e3 * (1 - NU) / (2 * E * T), rel=1e-4)
    assert case_of(results)["max_von_mises"]["value"] == approx(1e3 / (2 * T), rel=0.01)
    assert not results["warnings"]


def test_a_quarter_of_a_cone_has_the_membrane_forces_of_theory(nacre):
    """Under a pressure p, the hoop force at the radius r is p r / cos(45 degrees), and the other is half of it."""
    tree = shell(
        "r*cos(pi/2*s); r*sin(pi/2*s); -r",
        (12, 3),
        0.002,
        Loads={"p": {"Pressure": -1}},
        Supports={"rim": fix("r_max", "pinned"), "sides": fix("s_min, s_max", "symmetry")},
        Probes={"half": {"Point": [0.5, 0, -0.5]}},
    )
    force = case_of(solve(nacre, tree, ranks=2))["probes"]["half"]["membrane_force"]
    assert [force[1][1], force[0][0] + force[2][2]] == approx([0.5**0.5, 0.5**1.5], rel=1e-3)


def test_a_pole_is_a_point_with_the_name_of_its_edge(nacre):
    tree = shell("r*cos(2*pi*s); r*sin(2*pi*s); 0", (4, 8), T, periodic="s", Supports={"rim": fix("boundary", "clamped")},
                 Loads={"f": {"Points": "r_min", "Force": [0, 0, 1]}}, Adaptivity={"Tolerance": 1e-3})
    assert case_of(solve(nacre, tree))["max_displacement"]["value"] == approx(1 / (16 * pi * bending_stiffness(T)), rel=1e-5)
    assert "more than 120 degrees" in refuse(nacre, tree, "Geometry/Periodic=none", "Geometry/Cells=4, 2")
