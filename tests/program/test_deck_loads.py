"""Walls, supports and loads in Abaqus and CalculiX decks, against the theory of beams and rings."""

import math
import re

import numpy as np
import pytest
from bulk import motion, table
from decks import ABAQUS, CLAMP, MATERIAL, SECTION, Grid, cload, solve, step, tip
from pytest import approx

GRID = Grid("S8R")
MESH = GRID.text() + MATERIAL + "*EXPANSION TYPE=ISO\n1e-5\n"
STRIP = MESH + SECTION + CLAMP
PULL = cload(GRID.edge_forces(-1, lambda y: 60 + 0 * y), 1)
PRESSURE = "*DLOAD\nEALL, P, 1e-3"


@pytest.mark.parametrize(
    "head, load, direction, value",
    [
        (ABAQUS, "*DLOAD\nEALL, TRVEC, 2e-3, 0, 0, -5", 2, -4e-3),
        (ABAQUS, "*DLOAD\nEALL, TRSHR, 60, 1, 0, 3", 0, 1e-3),
        (ABAQUS, "*DLOAD\n2, EDNOR2, 60", 0, -1e-3),
        ("", "*DLOAD\n2, EDNOR2, 60", 0, -1e-3),
        (ABAQUS, "*DLOAD\n2, EDLD2, 3e-3, 0, 0, 1", 2, 8e-3),
        # By Abaqus's manual, a positive transverse traction acts against the normal.
        (ABAQUS, "*DLOAD\n2, EDTRA2, 3e-3", 2, -8e-3),
        # A positive moment turns about the edge, which runs along y.
        (ABAQUS, "*DLOAD\n2, EDMOM2, 1e-3", 2, -2e-3),
        # The strip lies at z = 0, a quarter of the way from no pressure to 4e-3.
        (ABAQUS, "*DLOAD\nEALL, HP, 4e-3, 1, -3", 2, 2e-3),
        (ABAQUS, "*DLOAD\nEALL, HP, 4e-3, -1, -3\nEALL, P, 1e-3", 2, 2e-3),
        # A bar that spins about its root stretches by ρ ω² L³ / 3 E.
        ("", "*DLOAD\nEALL, CENTRIF, 4500, 0, 0, 0, 0, 1, 0", 0, 1e-3),
    ],
)
def test_loads(nacre, head, load, direction, value):
    assert tip(solve(nacre, head + STRIP + step(load)), direction) == approx([value], rel=1e-5)


@pytest.mark.parametrize(
    "head, wall, bending, stretching",
    [
        ("", "*SHELL SECTION, ELSET=EALL, MATERIAL=M, NODAL THICKNESS\n1\n*NODAL THICKNESS\nNALL, 0.02", 8, 2),
        (ABAQUS, "*SHELL GENERAL SECTION, ELSET=EALL, MATERIAL=M\n0.02", 8, 2),
        (
            ABAQUS,
            "*SHELL GENERAL SECTION, ELSET=EALL\n3.6e5, 0, 1e5, 0, 0, 1e5, 0, 0\n0, 5, 0, 0, 0, 0, 1, 0\n0, 0, 0, 0, 1",
            5,
            3,
        ),
        (
            ABAQUS,
            "*DISTRIBUTION TABLE, NAME=T\nLENGTH\n*DISTRIBUTION, NAME=D, LOCATION=ELEMENT, TABLE=T\n, 0.02\n"
            "*SHELL SECTION, ELSET=EALL, MATERIAL=M, SHELL THICKNESS=D\n1",
            8,
            2,
        ),
    ],
    ids=["nodal", "general", "matrix", "distribution"],
)
def test_walls(nacre, head, wall, bending, stretching):
    results = solve(nacre, head + MESH + wall + "\n" + CLAMP + step(PULL, PRESSURE), "Discretization/Shear=off")
    assert tip(results, 0) + tip(results) == approx([1e-3 / stretching, 2e-3 / bending], rel=1e-5)


def test_orthotropic_stiffnesses(nacre):
    """They are those of an isotropic solid with λ = μ = 4.8e6, so E is 1.2e7."""
    material = "*MATERIAL, NAME=M\n*ELASTIC, TYPE=ORTHO\n1.44e7, 4.8e6, 1.44e7, 4.8e6, 4.8e6, 1.44e7, 4.8e6, 4.8e6\n4.8e6\n"
    results = solve(nacre, GRID.text() + material + SECTION + "*BOUNDARY\nROOT, 1\nROOT, 3, 5\n1, 2\n" + step(PULL))
    assert tip(results, 0) + tip(results, 1) == approx([1e-3, -0.25 * 5e-4], rel=1e-6)


def test_plies_whose_orientations_meet_at_an_angle_that_varies(nacre):
    """The radius from x = 1, y = 0 meets x at 135 degrees in the first cell, and at 45 in the second."""
    wall = (
        "*MATERIAL, NAME=M\n*ELASTIC, TYPE=ENGINEERING CONSTANTS\n2e7, 1e7, 1e7, 0, 0, 0, 5e6, 5e6\n5e6\n"
        "*ORIENTATION, NAME=X\n1, 0, 0, 0, 1, 0\n*ORIENTATION, NAME=R, SYSTEM=C\n1, 0, 0, 1, 0, 1\n"
        "*SHELL SECTION, ELSET=EALL, COMPOSITE\n0.005, , M, X\n0.005, , M, R\n"
    )
    solve(nacre, GRID.text() + wall + CLAMP + step(PULL))
    angles = re.findall(r"0.005 : ([-\d.e]+)", (nacre.folder / "out" / "used.prm").read_text())
    assert sorted(map(float, angles)) == approx([0, 0, 45, 135])


def test_tapered_wall(nacre):
    """The thickness falls from 0.02 to 0.01, so the strip stretches by F L ln 2 / 0.01 E."""
    values = "".join(f"{k}, {0.02 - 0.005 * GRID.at(node)[0]}\n" for node, k in GRID.labels.items())
    wall = f"*SHELL SECTION, ELSET=EALL, MATERIAL=M, NODAL THICKNESS\n1\n*NODAL THICKNESS\n{values}"
    assert tip(solve(nacre, MESH + wall + CLAMP + step(PULL)), 0) == approx([1e-3 * math.log(2)], rel=1e-5)


@pytest.mark.parametrize(
    "head, offset, sign", [("", "0.5", 0), (ABAQUS, "0.5", -1), (ABAQUS, "SPOS", -1), (ABAQUS, "SNEG", 1)]
)
def test_offset_wall_bends_under_a_pull_at_its_nodes(nacre, head, offset, sign):
    """The pull acts on a face of the wall, with a moment of 0.3. CalculiX 2.20 moves it to the middle."""
    wall = SECTION.replace("MATERIAL=M", f"MATERIAL=M, OFFSET={offset}")
    assert tip(solve(nacre, head + MESH + wall + CLAMP + step(PULL))) == approx([0.6 * sign], abs=1e-6)


def test_temperatures_count_from_their_initial_values(nacre):
    rising = "".join(f"{k}, {30 + 20 * GRID.at(node)[0]}\n" for node, k in GRID.labels.items())
    free = "*BOUNDARY\nROOT, 1\nROOT, 3\nROOT, 5\n2, 2\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20\n"
    solve(nacre, MESH + SECTION + free + step("*TEMPERATURE\nNALL, 70") + step("*TEMPERATURE\n" + rising))
    (middle,) = GRID.nodes(lambda x, y: (x, y) == (2, 0.5))
    assert motion(nacre, middle, "step-1")[0] == approx(1e-3, rel=1e-6)
    assert motion(nacre, middle, "step-2")[0] == approx(6e-4, rel=2e-2)


def test_supports_change_between_steps(nacre):
    steps = step(PRESSURE) + step("*BOUNDARY\nEND, 3, 3, 5e-4") + step("*BOUNDARY, OP=NEW\nROOT, 1, 6")
    assert tip(solve(nacre, STRIP + steps)) == approx([2e-3, 5e-4, 2e-3], rel=1e-6)


def test_prescribed_values_that_vary_along_an_edge(nacre):
    """The end turns by 1e-3 about z. That bends the strip in its plane, to v = θ x² / 2 L."""
    turned = "".join(f"{k}, 1, 1, {-1e-3 * (GRID.at(n)[1] - 0.5)}\n" for n, k in GRID.labels.items() if GRID.at(n)[0] == 2)
    assert tip(solve(nacre, STRIP + step("*BOUNDARY\n" + turned)), 1) == approx([1e-3], rel=1e-6)


def test_moment_and_held_rotation_at_a_lone_node(nacre):
    """The end of a narrow strip turns as that of a beam. With its rotation held, it deflects a quarter as much."""
    grid = Grid("S8R", (0, 0.5, 1, 1.5, 1.9, 1.98, 1.996, 2), (0, 0.02))
    (middle,) = grid.nodes(lambda x, y: (x, y) == (2, 0.01))
    steps = step(f"*CLOAD\n{middle}, 5, -2e-5") + step(f"*CLOAD, OP=NEW\n{middle}, 3, 6e-5\n*BOUNDARY\n{middle}, 5")
    results = solve(nacre, grid.text() + MATERIAL + SECTION + CLAMP + steps)
    assert tip(results) == approx([2e-3, 2e-3], rel=2e-2)
    assert any("a rotation at a lone node" in warning for warning in results["warnings"])


@pytest.mark.parametrize("head, axis", [("", "2, 0, 0, 2, 0, 1"), (ABAQUS, "2, 0, 0, 2, 0, 1\n1, 0")])
def test_ring_in_cylindrical_axes(nacre, head, axis):
    """A sector of a ring of radius 1 grows by p R² / E t, with the modulus around it. Pulled out, it grows as told."""
    ring = Grid("S8R", np.linspace(0, 1, 7), place=lambda x, y: (2 + math.cos(x), math.sin(x), y))
    first, second = (2.4e7, 1.2e7) if head else (1.2e7, 2.4e7)
    wall = (
        f"*MATERIAL, NAME=M\n*ELASTIC, TYPE=ENGINEERING CONSTANTS\n{first}, {second}, 1e7, 0, 0, 0, 5e6, 5e6\n5e6\n"
        f"*ORIENTATION, NAME=O, SYSTEM=CYLINDRICAL\n{axis}\n*SHELL SECTION, ELSET=EALL, MATERIAL=M, ORIENTATION=O\n0.01\n"
    )
    held = "*TRANSFORM, NSET=NALL, TYPE=C\n2, 0, 0, 2, 0, 1\n*BOUNDARY\nROOT, 2\nEND, 2\nROOT, 6\nEND, 6\n1, 3\n"
    solve(nacre, head + ring.text() + wall + held + step("*DLOAD\nEALL, P, 24") + step("*BOUNDARY\nNALL, 1, 1, 3e-4"))
    radial = np.array([math.cos(1), math.sin(1), 0])
    assert [motion(nacre, len(ring.labels), f"step-{k}")[:3] @ radial for k in (1, 2)] == approx([1e-4, 3e-4], rel=1e-3)


@pytest.mark.parametrize("element", ["S4", "S8R", "S3", "S6"])
@pytest.mark.parametrize("seed", range(2))
def test_any_corner_may_come_first(nacre, element, seed):
    """Nodal forces of an even pressure q give w = q x² (6 L² − 4 L x + x²) / 24 E I at each node."""
    grid = Grid(element, (0, 0.4, 1, 1.5, 2), (0, 0.3, 0.6, 1))
    forces = grid.area_forces(lambda x, y: 1e-3)
    generator = np.random.default_rng(seed)
    n = 3 if element in ("S3", "S6") else 4
    for cell in grid.cells:
        first = generator.integers(n)
        cell[:] = [cell[start + (first + k) % n] for start in range(0, len(cell), n) for k in range(n)]
    solve(nacre, grid.text() + MATERIAL + SECTION + CLAMP + step(cload(forces, 3)))
    rows = table(nacre, "nodes.csv")
    for node, label in grid.labels.items():
        x = grid.at(node)[0]
        assert rows["step-1", str(label)]["uz"] == approx(1e-3 * x * x * (24 - 8 * x + x * x) / 24, abs=2e-8)
