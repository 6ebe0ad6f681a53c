"""Sections with an offset, and sections that are given by their matrices."""

from math import pi

import pytest
from pytest import approx
from shells import E, NU, RHO, case_of, fix, plate, refuse, shell, solve, warnings_with

T, OFFSET = 0.01, 0.03
EI = E * T**3 / 12


def strip(**subsections):
    return shell(
        "r; s; 0",
        (4, 1),
        T,
        nu=0,
        Supports={"root": fix("r_min", "clamped")},
        Probes={"tip": {"Point": [1, 0.5, 0]}},
        **subsections,
    )


def test_a_force_on_the_surface_bends_a_wall_beside_it(nacre):
    tip = case_of(
        solve(nacre, strip(Loads={"pull": {"Edges": "r_max", "Force per length": [1, 0, 0]}}), f"Sections/s/Offset={OFFSET}")
    )["probes"]["tip"]
    assert tip["displacement"] == approx([1 / (E * T) + OFFSET**2 / EI, 0, OFFSET / (2 * EI)], rel=1e-8, abs=1e-16)
    assert [tip[f"stress_{layer}"][0][0] for layer in ("top", "bottom")] == approx(
        [1 / T - 6 * OFFSET / T**2, 1 / T + 6 * OFFSET / T**2]
    )


def test_a_wall_with_an_offset_behaves_as_it_does_on_its_own_middle(nacre):
    loads = {"weight": {"Case": "weight", "Gravity": [-1, 0, 0]}}
    tree = strip(Loads=loads, Analysis={"Type": "static, vibration, buckling", "Modes": 1, "Buckling case": "weight"})
    results = solve(nacre, tree, f"Sections/s/Offset={OFFSET}", "Geometry/Cells=8, 2")
    assert case_of(results, "weight")["probes"]["tip"]["displacement"] == approx([-RHO / (2 * E), 0, 0], abs=1e-15)
    assert case_of(results, "weight")["applied"]["moment"][1] == approx(-OFFSET * RHO * T)
    # These are the cantilever's first frequency and Greenhill's load.
    assert 2 * pi * results["frequencies"][0] == approx(3.51601527 * (EI / (RHO * T)) ** 0.5, rel=1e-6)
    assert results["buckling_factors"][0] == approx(7.837347 * EI / (RHO * T), rel=1e-6)


def test_a_free_wall_with_an_offset_expands_without_stress(nacre):
    tree = shell(
        "r; s; 0",
        (2, 2),
        T,
        Loads={"heat": {"Temperature": 1, "Temperature difference": 1}},
        Analysis={"Inertia relief": "true"},
        Probes={"a": {"Point": [0, 0.5, 0]}, "b": {"Point": [1, 0.5, 0]}},
    )
    case = case_of(solve(nacre, tree, f"Sections/s/Offset={OFFSET}"))
    assert case["max_von_mises"]["value"] < 1e-8 * E * 1e-5
    assert case["probes"]["b"]["displacement"][0] - case["probes"]["a"]["displacement"][0] == approx(1e-5 * (1 - OFFSET / T))


def matrices(stretching, bending):
    own = [1, NU, 0, 1, 0, (1 - NU) / 2]
    return [factor * x / (1 - NU**2) for factor in (stretching, 0, bending) for x in own]


def test_given_matrices_act_in_the_axes_of_the_fibres(nacre):
    """They are those of two plies at 0 and 90 degrees, from lamination theory."""
    q11, q22, q12, q66 = (x / (1 - 0.25**2 / 25) for x in (25e9, 1e9, 0.25e9, 0.5e9 * (1 - 0.25**2 / 25)))
    mean = [(q11 + q22) / 2, q12, 0, (q11 + q22) / 2, 0, q66]
    coupling = (q22 - q11) * T**2 / 8
    given = [T * x for x in mean] + [coupling, 0, 0, -coupling, 0, 0] + [T**3 / 12 * x for x in mean]
    tree = strip(Loads={"tip": {"Edges": "r_max", "Force per length": [100, 0, 0.1]}})
    tree["Materials"]["ply"] = {"E1": 25e9, "E2": 1e9, "G12": 0.5e9, "nu12": 0.25}
    found = []
    for wall in ({"Plies": f"ply : {T / 2} : 0, ply : {T / 2} : 90"}, {"Stiffness": given}):
        tree["Sections"]["s"] = {**wall, "Fibre direction": [2, 1, 0]}
        found.append(case_of(solve(nacre, tree))["probes"]["tip"]["displacement"])
    assert found[1] == approx(found[0], rel=1e-8)


def test_a_membrane_carries_pressure_on_a_sphere_but_not_on_a_plate(nacre):
    tree = plate(Loads={"gas": {"Pressure": -1e3}})
    tree["Sections"]["s"] = {"Stiffness": matrices(E * T, 0), "Thickness": T}
    assert warnings_with(solve(nacre, tree), "the section 's' would have to bend")
    tree.update(Geometry={"Shape": "hemisphere", "Radius": 1, "Refinements": 1}, Supports={
        "rim": fix("rim", "symmetry"), "top": {"Point": [0, 0, 1], "Fix": "x, y"}, "side": {"Point": [1, 0, 0], "Fix": "y"}})
    results = solve(nacre, tree, "Discretization/Degree=6")
    assert case_of(results)["max_displacement"]["value"] == approx(1e3 * (1 - NU) / (2 * E * T), rel=1e-3)
    assert case_of(results)["max_von_mises"]["value"] == approx(1e3 / (2 * T), rel=1e-3)
    assert not warnings_with(results, "would have to")


def test_a_wall_that_only_bends_is_a_plate(nacre):
    tree = plate(Loads={"water": {"Pressure": 1e-6}}, cells=(8, 8))
    tree["Sections"]["s"] = {"Stiffness": matrices(0, 1 - NU**2), "Thickness": T}
    results = solve(nacre, tree)
    assert case_of(results)["max_displacement"]["value"] == approx(4.0623527e-9, rel=1e-6)
    assert not results["warnings"]
    assert warnings_with(solve(nacre, tree, "Loads/water/Force per area=1e-6, 0, 0"), "would have to stretch")


@pytest.mark.parametrize("wall, message", [
    ({"Stiffness": [1, 2, 3]}, "needs 18"),
    ({"Stiffness": [1, 2, 0, 1, 0, 1] + [0] * 6 + [1, 0, 0, 1, 0, 1]}, "not positive definite"),
    ({"Stiffness": matrices(1, 0)}, "needs a 'Thickness'"),
    ({"Stiffness": [1, 2, 0, 0, 1, 0, 0, 0, 1] * 3}, "not symmetric"),
    ({"Stiffness": matrices(1, 1)}, "gravity needs a mass"),
])
def test_bad_matrices_are_refused(nacre, wall, message):
    tree = plate(Loads={"weight": {"Gravity": [0, 0, 1]}})
    tree["Sections"]["s"] = wall
    assert message in refuse(nacre, tree)
