"""Degree = auto and Method = auto."""

import math
import random

import pytest
import vessels
from conftest import ROOF, displacement
from meshes import Mesh, cantilever, gmsh, strip


def flat(n_r, n_s):
    return Mesh().sheet("plate", lambda r, s: (2 * r, s, 0), n_r, n_s).msh()


@pytest.mark.parametrize("cells, degree", [((4, 2), 4), ((50, 24), 3), ((80, 32), 2)])
def test_finer_mesh_gets_a_lower_degree(nacre, cells, degree):
    run = nacre.run(cantilever(nacre, flat(*cells)))
    assert run.results["degree"] == degree
    assert f"cells of degree {degree}, which suits this mesh" in run.stdout
    assert displacement(run.results)[2] == pytest.approx(8e-3, rel=1e-6)
    assert nacre.solve(run.folder / "used.prm", output="again")["degree"] == degree


def test_given_degree_stands_and_other_geometries_keep_4(nacre):
    assert nacre.solve(cantilever(nacre, strip().msh()), "Discretization/Degree=3")["degree"] == 3
    fine = [ROOF, "Geometry/Cells=36, 30", "Solver/Method=auto", "Checks/deflection/Tolerance=1e-5"]
    assert nacre.solve(*fine)["degree"] == 4
    assert nacre.solve(*fine, "Discretization/Degree=AUTO")["degree"] == 3


@pytest.mark.parametrize("setting", ["Adaptivity/Tolerance=1e-2", "Study/Refinements=0"])
def test_adaptivity_and_studies_take_4(nacre, setting):
    assert nacre.solve(cantilever(nacre, flat(42, 24)), setting)["degree"] == 4


def test_check_takes_the_first_degree(nacre):
    run = nacre.run(cantilever(nacre, flat(80, 32)), flags=["--check"])
    assert run.status == 0 and "cells of degree 2" in run.stdout


def quarter_pipe(n):
    """The radius is 1. The inner nodes are shifted at random, which makes a low degree lock."""
    chance = random.Random(1)
    shifts = {}

    def place(r, s):
        a, b = shifts.setdefault((round(r * n), round(s * n)), (chance.uniform(-0.3, 0.3), chance.uniform(-0.3, 0.3)))
        angle = math.pi / 2 * (r + (0 < r < 1) * a / n)
        return math.sin(angle), s + (0 < s < 1) * b / n, math.cos(angle)

    return Mesh().sheet("pipe", place, n, n).msh()


@pytest.mark.parametrize("ranks", [1, 2])
def test_degree_rises_where_the_shell_locks(nacre, ranks):
    thickness = 1e-4
    settings = [
        f"Sections/s/Thickness={thickness}",
        f"Materials/m/Young's modulus={12 / thickness**3}",
        "Loads/tip/Where=z < 1e-6",
        "Loads/tip/Force per length=0, 0, 1e-9",
        "Probes/tip/Point=1, 0.5, 0",
        "Solver/Method=direct",
    ]
    case = cantilever(nacre, quarter_pipe(52))
    exact = 1e-9 * (3 * math.pi / 4 - 2)  # Castigliano, for a curved beam
    run = nacre.run(case, *settings, ranks=ranks)
    assert "so the degree rises" in run.stdout and run.results["degree"] > 2
    assert displacement(run.results)[2] == pytest.approx(exact, rel=3e-3)
    assert not any("estimated error" in warning for warning in run.results["warnings"])


def test_point_load_alone_does_not_raise_the_degree(nacre):
    point = ["Loads/tip/Edges=", "Loads/tip/Where=", "Loads/tip/Force per length=", "Loads/tip/Point=2, 0.5, 0"]
    results = nacre.solve(cantilever(nacre, flat(80, 32)), *point, "Loads/tip/Force=1, 0, 0")
    assert results["cases"]["default"]["estimated_error"] > 0.05 and results["degree"] == 2


def test_degree_rises_for_modes_that_the_mesh_cannot_show(nacre):
    pinned = ["Supports/root/Where=", "Supports/root/Fix=x, y, z", "Materials/m/Density=100"]
    run = nacre.run(cantilever(nacre, flat(2, 1)), *pinned, "Analysis/Type=vibration", "Analysis/Modes=5")
    assert run.results["degree"] == 6 and "modes that are in doubt" in run.stdout
    exact = sorted(math.pi / 2 * (m * m / 4 + n * n) for m in range(1, 6) for n in range(1, 4))[:5]  # Navier
    assert run.results["frequencies"] == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("ranks, method", [(1, "direct"), (2, "amg")])
def test_method_follows_the_ranks(nacre, ranks, method):
    run = nacre.run(cantilever(nacre, flat(8, 4)), ranks=ranks)
    assert run.results["solver"]["method"] == method and not run.results["warnings"]
    assert "Method             = auto" in (run.folder / "used.prm").read_text()


@pytest.mark.parametrize("shape", [vessels.cone, vessels.sphere], ids=lambda shape: shape.__name__)
def test_fine_facets_of_a_vessel_keep_their_stress(nacre, shape):
    vessel = shape(random.Random(shape.__name__ + "t"))
    script = f'SetFactory("OpenCASCADE");\n{vessel.script}Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeMax = 40;\n'
    results = nacre.solve(vessels.case(nacre, vessel, gmsh(nacre, script, "facets.msh", "-2")))
    assert results["cells"] > 1000 and results["degree"] < 4
    assert results["cases"]["default"]["max_von_mises"]["value"] == pytest.approx(vessel.stress, rel=0.06)
