"""Refinement toward a tolerance."""

import math

import pytest
from conftest import PRM, ROOF, UNCHECKED, displacement
from meshes import cantilever, strip

L_PLATE = PRM / "adaptive" / "l_plate.prm"
CYLINDER = PRM / "adaptive" / "pinched_cylinder.prm"


def error(results):
    return max(case["estimated_error"] for case in results["cases"].values())


@pytest.mark.parametrize("case", [L_PLATE, CYLINDER], ids=lambda path: path.stem)
def test_tolerance_is_met_with_a_tenth_of_the_unknowns(nacre, case):
    run = nacre.run(case, "Solver/Method=amg")
    results = run.results
    assert run.status == 0
    assert error(results) <= 1e-3 < results["adaptivity"][-2]["estimated_error"]
    assert run.stdout.count("Cycle") == len(results["adaptivity"])
    assert results["solver"]["method"] == "amg" and results["solver"]["iterations"] <= 60

    uniform = [case, "Adaptivity/Tolerance=", "Solver/Method=direct"]
    coarse, fine = (nacre.run(*uniform, f"Geometry/Refinements={n}").results for n in (3, 4))
    needed = fine["unknowns"] * 4 ** (
        math.log(error(fine) / 1e-3) / math.log(error(coarse) / error(fine))
    )
    assert results["unknowns"] < needed / 10

    # The error of the energy is about the square of that in its norm.
    better = nacre.solve(case, "Adaptivity/Tolerance=3e-4", "Discretization/Degree=6")
    assert results["cases"]["default"]["energy"] == pytest.approx(
        better["cases"]["default"]["energy"], rel=9e-6
    )


def test_ranks_agree_on_a_structure_with_junctions(nacre):
    settings = [
        PRM / "structures" / "stiffened_panel.prm",
        "Discretization/Degree=3",
        "Adaptivity/Tolerance=0.01",
    ]
    one, three = (nacre.verify(*settings, ranks=ranks) for ranks in (1, 3))
    assert len(one["adaptivity"]) > 1
    assert [cycle["unknowns"] for cycle in one["adaptivity"]] == [
        cycle["unknowns"] for cycle in three["adaptivity"]
    ]
    assert three["cases"]["default"]["energy"] == pytest.approx(
        one["cases"]["default"]["energy"], rel=1e-8
    )
    assert three["solver"]["iterations"] <= 60


def test_cad_surface_is_refined(nacre):
    """The vessel's cells agree on their common corners only to the digits of its file."""
    results = nacre.verify(PRM / "structures" / "vessel.prm", "Adaptivity/Tolerance=1e-3", ranks=2)
    assert len(results["adaptivity"]) > 1 and error(results) <= 1e-3


def test_each_case_meets_the_tolerance(nacre):
    loads = ["Loads/p/Case=point", "Loads/p/Point=0, 10, 25", "Loads/p/Force=0; 0; -1"]
    results = nacre.solve(
        ROOF, UNCHECKED, *loads, "Geometry/Cells=2,2", "Adaptivity/Tolerance=0.01"
    )
    assert len(results["cases"]) == 2 and error(results) <= 0.01


def test_stops_short_of_the_maximum(nacre):
    results = nacre.solve(L_PLATE, "Adaptivity/Maximum unknowns=3000")
    assert 1500 < results["unknowns"] <= 3000
    assert any("'Maximum unknowns'" in warning for warning in results["warnings"])


@pytest.mark.parametrize("place", [
    ["Edges=all", "Where=y == 25 && x > 0", "Fix=n"],
    ["Edges=all", "Where=y == 25", "Fix=z", "Displacement=0.01*sin(x/3)"],
    ["Region=all", "Where=y < 12.5 && x > 0", "Fix=n", "Displacement=0.001*y*sin(x/3)"],
])
def test_any_support_holds_beside_hanging_nodes(nacre, place):
    """A force beside the support draws the refinement to one side of it. A finer mesh without hanging nodes must agree."""
    settings = [UNCHECKED, "Loads/near/Point=25*sin(pi/18), 28, 25*cos(pi/18)", "Loads/near/Normal force=1e4"]
    settings += [f"Supports/wall/{entry}" for entry in place]
    adapted = nacre.solve(
        ROOF, *settings, "Discretization/Degree=4", "Adaptivity/Tolerance=1e-2", "Adaptivity/Maximum unknowns=15000"
    )
    uniform = nacre.solve(ROOF, *settings, "Discretization/Degree=4", "Geometry/Refinements=2")
    assert len(adapted["adaptivity"]) > 2
    assert adapted["cases"]["default"]["energy"] == pytest.approx(uniform["cases"]["default"]["energy"], rel=2e-3)


def test_a_formula_that_jumps_within_cells_is_followed(nacre):
    """A cantilever whose first 0.6 are twice as thick, which has 8 times the stiffness."""
    case = cantilever(nacre, strip().msh())
    exact = 3e-3 / 3 * (1.4**3 + (8 - 1.4**3) / 8)
    step = "Sections/s/Thickness=x < 0.6 ? 0.02 : 0.01"
    coarse = nacre.solve(case, step)
    assert error(coarse) > abs(displacement(coarse)[2] / exact - 1) / 3 > 2e-3
    assert any("jumps" in warning for warning in coarse["warnings"])
    assert displacement(nacre.solve(case, step, "Adaptivity/Tolerance=2e-3"))[2] == pytest.approx(
        exact, rel=2e-3
    )


def test_a_load_that_the_cells_miss_brings_a_warning(nacre):
    patch = "Loads/patch/Pressure=abs(x - 0.3) + abs(y - 0.3) < 1e-3"
    assert (
        "zero wherever it is sampled" in nacre.run(cantilever(nacre, strip().msh()), patch).stderr
    )


def test_cases_that_cancel_need_no_refinement(nacre):
    loads = [
        "Loads/up/Case=up",
        "Loads/up/Force per area=0; 0; 30",
        "Combinations/none/Factors=default + 3*up",
    ]
    results = nacre.solve(ROOF, *loads, "Adaptivity/Tolerance=0.01")
    assert len(results["adaptivity"]) == 1
    assert all("too large for a linear theory" in text and "'none'" not in text for text in results["warnings"])
