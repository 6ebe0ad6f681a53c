"""Triangles among quadrilaterals. Only the triangles are split, and their pieces hang on the whole edges beside them."""

import math

import pytest
from conftest import displacement
from meshes import Mesh, cantilever, roof, strip


def count(mesh):
    return sum({3: 3, 4: 1}.get(len(nodes), 0) for _, nodes in mesh.elements)


def square(share, seed):
    """The unit square, with the line x = 0.5 named in both directions."""
    mesh = Mesh().sheet("plate", lambda r, s: (r, s, 0), 4, 4).split(share, seed)
    return mesh.line("up", lambda s: (0.5, s, 0), 4).line("down", lambda s: (0.5, 1 - s, 0), 4)


def plate(nacre, mesh):
    """A case with D = 1, and no support or load."""
    nacre.write("mesh.msh", mesh.msh())
    case = """{
      "Geometry": {"File": "mesh.msh"},
      "Materials": {"m": {"Young's modulus": 1.2e7, "Poisson's ratio": 0, "Density": 100}},
      "Sections": {"s": {"Material": "m", "Thickness": 0.01}},
      "Probes": {"p": {"Point": [0.5, 0.5, 0]}}
    }"""
    return nacre.write("case.json", case)


# A strip with Poisson's ratio 0 bends as a beam, into a cubic that the cells hold exactly.
@pytest.mark.parametrize("seed, degree, refinements, ranks", [(1, 4, 0, 1), (2, 4, 1, 1), (3, 5, 0, 3), (4, 3, 2, 2)])
def test_strip_is_exact_and_keeps_its_quadrilaterals(nacre, seed, degree, refinements, ranks):
    mesh = strip().split(0.4, seed).shuffle(seed)
    settings = [f"Discretization/Degree={degree}", f"Geometry/Refinements={refinements}"]
    results = nacre.solve(cantilever(nacre, mesh.msh()), *settings, ranks=ranks)
    assert 8 < count(mesh) < 48 and results["cells"] == count(mesh) * 4**refinements
    assert displacement(results)[2] == pytest.approx(8e-3, rel=1e-8)
    assert results["cases"]["default"]["estimated_error"] < 1e-4  # the pieces are no parallelograms
    assert results["cases"]["default"]["reactions"]["root"]["force"][2] == pytest.approx(-3e-3, rel=1e-8)
    assert not any("slit" in warning or "joined" in warning for warning in results["warnings"])


@pytest.mark.parametrize("seed", range(3))
def test_roof_of_mixed_facets(nacre, seed):
    def place(r, s):
        angle = math.radians(80 * r - 40)
        return 25 * math.sin(angle), 50 * s, 25 * math.cos(angle)

    mesh = Mesh().sheet("roof", place, 8, 8).split(0.15 * (1 + seed), seed).shuffle(seed)
    results = nacre.solve(*roof(nacre.write("roof.msh", mesh.msh())))
    assert displacement(results)[2] == pytest.approx(-0.30059246, rel=2e-5)


# Navier's plate has the frequencies (m² + n²) π / 2.
def test_frequencies(nacre):
    settings = ["Supports/rim/Edges=boundary", "Supports/rim/Fix=x, y, z", "Analysis/Type=vibration", "Analysis/Modes=3"]
    results = nacre.solve(plate(nacre, square(0.3, 5)), *settings)
    assert results["frequencies"] == pytest.approx([math.pi * k / 2 for k in (2, 5, 5)], rel=1e-4)


def test_adaptivity(nacre):
    settings = ["Supports/rim/Edges=boundary", "Supports/rim/Fix=clamped", "Loads/p/Force per area=0, 0, 1e-3"]
    results = nacre.solve(plate(nacre, square(0.3, 6)), *settings, "Adaptivity/Tolerance=3e-4", ranks=2)
    assert len(results["adaptivity"]) > 1
    assert displacement(results)[2] == pytest.approx(1.26531909e-6, rel=1e-6)  # Taylor and Govindjee


@pytest.mark.parametrize("edges", ["up", "down", "up, down"])
def test_load_on_an_inner_line_counts_once(nacre, edges):
    settings = ["Supports/rim/Edges=boundary", "Supports/rim/Fix=clamped", f"Loads/p/Edges={edges}"]
    results = nacre.solve(plate(nacre, square(0.5, 7)), *settings, "Loads/p/Force per length=0, 0, 1e-3")
    assert results["cases"]["default"]["reactions"]["rim"]["force"][2] == pytest.approx(-1e-3, rel=1e-8)


# These values are no polynomials, so a hanging edge could not meet them at all of its own nodes.
@pytest.mark.parametrize("degree, refinements", [(3, 0), (4, 1)])
@pytest.mark.parametrize("place", ["Edges=up", "Edges=down", "Edges=all", "Region=all"])
def test_prescribed_values_on_hanging_edges(nacre, place, degree, refinements):
    support = [place, "Fix=clamped", "Displacement=0, 0, 1e-4*sin(3*y)", "Rotation=3e-4*cos(3*y), 1e-4*exp(y), 0"]
    settings = [f"Discretization/Degree={degree}", f"Geometry/Refinements={refinements}", "Probes/p/Point=0.5, 0.6, 0"]
    results = nacre.solve(plate(nacre, square(0.5, 7)), *(f"Supports/s/{entry}" for entry in support), *settings)
    assert displacement(results)[2] == pytest.approx(1e-4 * math.sin(1.8), rel=3e-4)


def test_junction_of_quadrilaterals_and_triangles(nacre):
    mesh = strip().split(0.5, 2)
    rib = Mesh()
    rib.numbers = mesh.numbers
    mesh.elements += rib.sheet("rib", lambda r, s: (1, r, s), 2, 1).split(0.6, 1).elements
    results = nacre.solve(cantilever(nacre, mesh.msh()), "Probes/tip/Point=1, 0.5, 1")
    # The unloaded rib turns with the strip, whose slope at x = 1 is 4.5e-3.
    assert displacement(results) == pytest.approx([-4.5e-3, 0, 2.5e-3], abs=1e-9)
