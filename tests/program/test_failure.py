"""Stresses between plies, the failure of plies, and the short ways to write a stack."""

from math import sqrt

import pytest
from pytest import approx
from shells import case_of, fix, plate, refuse, shell, solve, tube

PLY = {"E1": 25e9, "E2": 1e9, "G12": 0.5e9, "G13": 0.5e9, "G23": 0.2e9, "nu12": 0.25}
XT, XC, YT, YC, S = STRENGTHS = [1500, 1200, 50, 250, 70]


def laminate(tree, plies, **entries):
    tree["Materials"] = {"ply": {**PLY, "Strengths": STRENGTHS}}
    tree["Sections"] = {"s": {"Plies": plies, "Fibre direction": [1, 0, 0], **entries}}
    return tree


@pytest.mark.parametrize(
    "slenderness, deflection, xz, yz, tolerance", [(100, 0.4347, 0.395, 0.0828, 3e-3), (20, 0.5128, 0.385, 0.0938, 0.03)]
)
def test_paganos_cross_ply_plate(nacre, slenderness, deflection, xz, yz, tolerance):
    """The values are those of his solution in three dimensions, J. Compos. Mater. 4 (1970)."""
    t = 1 / slenderness
    probes = {name: {"Point": point} for name, point in (("centre", [0.5, 0.5, 0]), ("x", [0, 0.5, 0]), ("y", [0.5, 0, 0]))}
    tree = laminate(
        plate(cells=(6, 6), Loads={"sine": {"Pressure": "-sin(pi*x)*sin(pi*y)"}}, Probes=probes), f"ply : {t / 3} : [0/90/0]"
    )
    found = case_of(solve(nacre, tree, "Discretization/Shear=on"))["probes"]
    assert found["centre"]["displacement"][2] * 100e9 * t**3 == approx(deflection, rel=tolerance)
    # The middle ply lies at 90 degrees.
    assert -found["x"]["plies"][1]["shear_middle"][1] * t == approx(xz, rel=tolerance)
    assert found["y"]["plies"][1]["shear_middle"][0] * t == approx(yz, rel=tolerance)
    assert found["x"]["plies"][2]["shear_top"] == approx([0, 0], abs=1e-9)


def pulled(angle, force):
    """One ply of thickness 1e-2 under a uniform stress along x."""
    loads = {
        side: {"Edges": side, "Force per length": [sign * force / 100, 0, 0]} for side, sign in (("r_min", -1), ("r_max", 1))
    }
    supports = {
        "flat": {"Region": "all", "Fix": "z"},
        "a": {"Point": [0, 0, 0], "Fix": "x, y"},
        "b": {"Point": [1, 0, 0], "Fix": "y"},
    }
    return laminate(
        shell("r; s; 0", (1, 1), 1, Supports=supports, Loads=loads, Probes={"p": {"Point": [0.4, 0.6, 0]}}),
        f"ply : 0.01 : {angle}",
    )


@pytest.mark.parametrize("angle, strength", [(0, XT), (0, -XC), (90, YT), (90, -YC)])
def test_all_criteria_fail_a_ply_at_its_own_strengths(nacre, angle, strength):
    ply = case_of(solve(nacre, pulled(angle, strength / 2)))["probes"]["p"]["plies"][0]
    assert ply["reserve_factor"] == approx({"max_stress": 2, "tsai_wu": 2, "hashin": 2})
    assert [ply["failure_index"][name] for name in ("max_stress", "hashin")] == approx([0.5, 0.25])


def test_a_ply_at_45_degrees_fails_by_the_criteria_in_turn(nacre):
    """Each of its stresses is half the one that is applied."""
    case = case_of(solve(nacre, pulled(45, 60), ranks=2))
    square = 900 * (1 / (XT * XC) + 1 / (YT * YC) - 1 / sqrt(XT * XC * YT * YC) + 1 / S**2)
    linear = 30 * (1 / XT - 1 / XC + 1 / YT - 1 / YC)
    indices = {"max_stress": 0.6, "tsai_wu": square + linear, "hashin": 0.36 + (30 / S) ** 2}
    assert case["probes"]["p"]["plies"][0]["failure_index"] == approx(indices)
    worst, least = case["max_failure_index"], case["min_reserve_factor"]
    assert (worst["value"], worst["ply"], worst["criterion"]) == (approx(square + linear), 0, "tsai_wu")
    assert square * least["value"] ** 2 + linear * least["value"] == approx(1)


def test_the_shear_between_two_equal_plies_is_that_of_a_beam(nacre):
    tree = shell(
        "r; s; 0",
        (2, 1),
        1,
        nu=0,
        Supports={"root": fix("r_min", "clamped")},
        Loads={"tip": {"Edges": "r_max", "Force per length": [0, 0, 1]}},
    )
    tree["Sections"]["s"] = {"Plies": "m : 0.01 : 0", "Repeat": 2, "Offset": 0.03}
    assert case_of(solve(nacre, tree))["max_interlaminar_shear"]["value"] == approx(1.5 / 0.02)


def test_short_stacks_and_cylindrical_axes_say_what_long_ones_do(nacre):
    loads = {"p": {"Pressure": "-1 - x"}}
    written = ", ".join(f"ply : 1e-3 : {angle}" for angle in [0, 30, -30, 0, 30, -30, -30, 30, 0, -30, 30, 0])
    found = []
    for plies, entries in [
        (written, {"Fibre direction": ["-y", "x", 0.5]}),
        (
            "ply : 1e-3 : [0/+-30]2s",
            {"Fibre direction": [0, 1, 0.5], "Cylinder axis": [0, 0, 2], "Cylinder centre": [0, 0, 7]},
        ),
        ("ply : 1e-3 : 0, ply : 1e-3 : [±30]", {"Fibre direction": ["-y", "x", 0.5], "Repeat": 2, "Symmetric": "true"}),
    ]:
        case = case_of(solve(nacre, laminate(tube(2, 1, (8, 2), Loads=loads), plies, **entries)))
        found.append([case["energy"], case["max_failure_index"]["value"]])
    assert found[1] == approx(found[0], rel=1e-5)
    assert found[2] == approx(found[0], rel=1e-12)


@pytest.mark.parametrize("setting, message", [
    ("Sections/s/Plies=ply : 1 : [0/45]x", "not a list of angles"),
    ("Sections/s/Plies=ply : 1 : [0/45]999", "more than 1000 plies"),
    ("Sections/s/Cylinder axis=0, 0, 0", "must be a direction"),
    ("Sections/s/Cylinder centre=0, 0, 0", "has no effect"),
    ("Materials/ply/Strengths=1, -1, 1, 1, 1", "must be positive"),
])
def test_a_bad_stack_is_refused(nacre, setting, message):
    assert message in refuse(nacre, pulled(0, 1), setting)
