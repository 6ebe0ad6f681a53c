"""A slender cell is named where it does harm, and only there."""

import pytest
from meshes import Mesh
from shells import bending_stiffness, plate, solve, warnings_with, write


def plate_with_a_row_of(nacre, width, triangles=0):
    """The slender cells lie along x = 0.5."""
    xs = [0, 0.25, 0.5, 0.5 + width, 0.75, 1]
    nacre.write("plate.msh", Mesh().sheet("plate", lambda r, s: (xs[round(5 * r)], s, 0), 5, 4).split(triangles).msh())
    return plate(Geometry={"File": "plate.msh"}, Loads={"p": {"Pressure": 1}})


@pytest.mark.parametrize("ranks", [1, 2])
def test_failed_solve_names_the_cell(nacre, ranks):
    run = nacre.run(write(nacre, plate_with_a_row_of(nacre, 1e-6)), ranks=ranks)
    assert run.status == 3
    (error,) = run.errors
    assert "at (0.5" in error and "250000 times as long as it is wide" in error


def test_spoilt_estimate_names_the_cell(nacre):
    results = solve(nacre, plate_with_a_row_of(nacre, 2e-4, triangles=1), "Solver/Method=direct", ranks=2)
    (warning,) = warnings_with(results, "estimated error")
    assert "at (0.500" in warning and "times as long as it is wide" in warning


def test_fallback_names_the_cell(nacre):
    (warning,) = warnings_with(solve(nacre, plate_with_a_row_of(nacre, 1e-4), "Solver/Method=amg"), "ill-conditioned")
    assert "at (0.50005, " in warning and "2500 times as long as it is wide" in warning


def test_harmless_cells_are_not_named(nacre):
    results = solve(nacre, plate_with_a_row_of(nacre, 4e-3))
    navier = 4.0623527e-3 / bending_stiffness(0.01)
    assert results["cases"]["default"]["max_displacement"]["value"] == pytest.approx(navier, rel=1e-3)
    assert results["warnings"] == []
