"""Each option and field of a keyword is used, harmless or refused. Expected values are those of beam theory."""

import re

import pytest
from decks import ABAQUS, CLAMP, MATERIAL, SECTION, Grid, solve, step, tip
from pytest import approx

STRIP = Grid().text() + MATERIAL + SECTION + CLAMP
P = "*DLOAD\nEALL, P, 1e-3"
MEMBRANE = SECTION.replace("SHELL", "MEMBRANE")
RECT = "*BEAM SECTION, ELSET=B, MATERIAL=M, SECTION=RECT\n0.1, 0.2\n"
GENERAL = "*BEAM GENERAL SECTION, ELSET=B, SECTION=GENERAL\n1, 2, 0, 3, 4\n0, 1, 0\n1e7, 4e6\n"
# The direction 1 of RECT is z by default, so that it lies flat. Its E I is then 200, and 800 if it stands upright.
FLAT, UPRIGHT = (1000 / (3 * stiffness) for stiffness in (200, 800))


def cantilever(section, normal="", load="*CLOAD\n102, 3, 1"):
    """A beam of length 10 beside a strip that is held."""
    beam = f"*NODE\n101, 0, 5, 0{normal}\n102, 10, 5, 0{normal}\n*ELEMENT, TYPE=B31, ELSET=B\n9, 101, 102\n"
    return STRIP + beam + section + "*BOUNDARY\n101, 1, 6\n" + step(load)


def beam_tip(results):
    return results["cases"]["step-1"]["nodes"]["node 102"]["displacement"][2]


REFUSED = {
    "a body force on an offset wall": (
        STRIP.replace("*SHELL SECTION", "*SHELL SECTION, OFFSET=0.5") + step("*DLOAD\nEALL, BX, 1"),
        "on a wall with an OFFSET",
    ),
    "a decimal comma": (STRIP + step("*DLOAD\nEALL, P, 0,001"), "*DLOAD, field 4, which is '001'"),
    "a second thickness": (
        STRIP.replace(SECTION, SECTION + "0.02\n") + step(P),
        "*SHELL SECTION, a further line, with '0.02'"),
    "a support": (STRIP + "*BOUNDARY\nROOT, 1, 1, 0, 7\n" + step(P), "*BOUNDARY, field 5"),
    "a range": (STRIP + "*NSET, NSET=G, GENERATE\n1, 5, 1, 9\n" + step(P), "*NSET, field 4"),
    "a node": (STRIP + "*NODE\n99, 0, 0, 0, 0, 0, 1, 8\n" + step(P), "*NODE, field 8"),
    "a term too many": (STRIP + "*EQUATION\n2\n12, 3, 1, 13, 3, -1, 11, 3, 1\n" + step(P), "*EQUATION, field 7"),
    "a lost keyword": (STRIP + step(P) + "TIP, 3, 1\n", "*END STEP, a further line"),
    "an option of a surface": (STRIP + "*SURFACE, NAME=S, PROPERTY=X\nEALL, SPOS\n" + step(P), "*SURFACE, PROPERTY=X"),
    "an option of a link": (STRIP + "*MPC, USER\n" + step(P), "*MPC, USER"),
    "an option of a foundation": (STRIP + "*FOUNDATION, X\nEALL, F, 1\n" + step(P), "*FOUNDATION, X"),
    "a property without a material": ("*DENSITY\n1\n" + STRIP + step(P), "*DENSITY, outside a *MATERIAL"),
    "a scaled general section": (
        STRIP + "*SHELL GENERAL SECTION, ELSET=EALL\n9, 0, 9, 0, 0, 4\n0, 1, 0, 0, 0, 0, 1\n0, 0, 0, 0, 1\n2.5\n" + step(P),
        "*SHELL GENERAL SECTION, a further line"),
    "a second radius": (ABAQUS + cantilever(RECT.replace("RECT", "CIRC")), "*BEAM SECTION, field 2"),
    "a direction after a blank line": (ABAQUS + cantilever(RECT + "\n0, 1, 0\n"), "remove the blank line"),
    "a plastic membrane": (
        Grid().text().replace("S8R", "M3D8") + MATERIAL + "*PLASTIC\n1, 0\n" + MEMBRANE + CLAMP + step(P),
        "a membrane is elastic"),
    "a delay of nothing": (STRIP + step(P.replace("DLOAD", "DLOAD, TIME DELAY=1")), "needs the option AMPLITUDE"),
}


@pytest.mark.parametrize("text, message", REFUSED.values(), ids=REFUSED)
def test_what_is_not_read_is_refused(nacre, text, message):
    run = nacre.run(nacre.write("deck.inp", text))
    assert run.status == 2 and message in run.stderr


def test_harmless_fields_and_unused_definitions_pass(nacre):
    text = Grid().text() + "*MATERIAL, NAME=M\n*ELASTIC\n1.2e7, 0, 20\n*DENSITY\n1, 20\n"
    text += SECTION.replace("0.01", "0.01, 5")
    text += CLAMP + "*ORIENTATION, NAME=O, SYSTEM=USER\n1, 2, 3\n*MATERIAL, NAME=U\n*HYPERELASTIC, YEOH\n1, 2, 3\n"
    text += step(P + ", 0, 0.", title="*STEP, UNSYMM=NO\nA title, with 2 fields", procedure="*STATIC\n0.1, 1, 1e-5, 1")
    assert tip(solve(nacre, text)) == approx([2e-3])


@pytest.mark.parametrize(
    "text, deflection",
    [
        (cantilever(RECT + "\n5, 5\n"), FLAT),
        (ABAQUS + cantilever(RECT + ",\n5, 5\n"), FLAT),
        (cantilever(RECT + "0, 1, 0\n5, 5\n"), UPRIGHT),
        (cantilever(RECT + "\n0, 1, 0\n"), UPRIGHT),  # CalculiX skips a blank line,
        (cantilever(RECT, ", 0, 0, 1"), FLAT),  # and reads no normal from a node.
        (ABAQUS + cantilever(RECT, ", 0, 0, 1"), UPRIGHT),
        (ABAQUS + cantilever(RECT + "*NORMAL\nB, 101, 0, 1, 0\nB, 102, 0, 1, 0\n", ", 0, 0, 1"), FLAT),
        (ABAQUS + cantilever(RECT + "*NORMAL\nB, ROOT, 0, 0, 1\n"), FLAT),
        (cantilever(RECT.replace("0.1, 0.2", "0.1")), 2 * FLAT),  # CalculiX makes it square.
    ],
    ids=range(9),
)
def test_the_axes_of_a_beam(nacre, text, deflection):
    assert beam_tip(solve(nacre, text)) == approx(deflection, rel=1e-3)


@pytest.mark.parametrize(
    "section, points",
    [
        (GENERAL + "*CENTROID\n0.5, 0.25\n*SECTION POINTS\n1, 2, -1, 0, 0, 0\n", [0.5, 1.75, -1.5, -0.25]),
        # The nodes of this I lie in its foot.
        (GENERAL.replace("=GENERAL\n1, 2, 0, 3, 4", "=I\n0, 2, 1, 1, 0.1, 0.1, 0.1")
         + "*SECTION POINTS\n0.5, 2\n", [0.5, 1]),
    ],
    ids=["general", "I"],
)
def test_section_points_count_from_the_centroid(nacre, section, points):
    solve(nacre, cantilever(section))
    entry = re.search("Stress points *= (.*)", (nacre.folder / "out" / "used.prm").read_text())[1]
    assert [float(v) for v in re.split("[:,]", entry)] == approx(points)


def test_the_density_of_a_general_section_replaces_that_of_its_material(nacre):
    section = "*BEAM GENERAL SECTION, ELSET=B, MATERIAL=M, DENSITY=3, SECTION=RECT\n0.1, 0.2\n"
    results = solve(nacre, cantilever(section, load="*DLOAD\nB, GRAV, 1, 0, 0, 1"))
    assert beam_tip(results) == approx(3 * 0.02 * 1e4 / (8 * 200), rel=1e-3)


@pytest.mark.parametrize("dialect, edge", [("calculix", "S4"), ("abaqus", "E2")])
def test_a_pressure_on_an_edge_face(nacre, dialect, edge):
    """The strip shortens by p L / E, as CalculiX finds too."""
    text = STRIP + f"*SURFACE, NAME=S\n2, {edge}\n" + step("*DSLOAD\nS, P, 12")
    results = solve(nacre, text, f"Geometry/Dialect={dialect}")
    assert tip(results, 0) + tip(results, 2) == approx([-2e-6, 0], rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("title", ["*STEP", "*STEP, NLGEOM"])
@pytest.mark.parametrize("keyword, line, whole", [("DLOAD", "EALL, P, 1e-3", 2e-3), ("BOUNDARY", "END, 3, 3, 1e-3", 1e-3)])
def test_time_delay(nacre, title, keyword, line, whole):
    text = STRIP + "*AMPLITUDE, NAME=A\n0, 0, 1, 1\n"
    text += step(f"*{keyword}, AMPLITUDE=A, TIME DELAY=0.25\n{line}", title=title)
    assert tip(solve(nacre, text)) == approx([0.75 * whole], rel=1e-3)


def test_a_flat_membrane_carries_a_pressure(nacre):
    """The centre of a square of side 2 a with nu = 0.3 moves by 0.722 a (p a / E t)^(1/3), as Föppl's equations give.
    With the bending stiffness of its thickness, it would move by far less."""
    grid = Grid("S4", (-1, -0.5, 0, 0.5, 1), (-1, -0.5, 0, 0.5, 1))
    text = grid.text().replace("S4", "M3D4") + grid.node_set("RIM", lambda x, y: 1 in (abs(x), abs(y)))
    text += MATERIAL.replace("e7, 0", "e7, 0.3") + MEMBRANE.replace("0.01", "0.1") + "*BOUNDARY\nRIM, 1, 3\n"
    results = solve(nacre, text + step("*DLOAD\nEALL, P, 9.6", title="*STEP, NLGEOM"))
    assert results["cases"]["step-1"]["max_displacement"]["value"] == approx(0.722 * 0.02, rel=0.01)


@pytest.mark.parametrize("shell, membrane", [("S3", "M3D3"), ("S4R", "M3D4R"), ("S6", "M3D6"), ("S8R", "M3D8")])
def test_a_membrane_stretches_along_its_fibres(nacre, shell, membrane):
    text = Grid(shell).text().replace(shell, membrane) + "*MATERIAL, NAME=M\n*ELASTIC, TYPE=LAMINA\n4e6, 1e6, 0.3, 5e5\n"
    text += "*ORIENTATION, NAME=O\n0, 1, 0, -1, 0, 0\n3, 0\n" + MEMBRANE.replace("=M", "=M, ORIENTATION=O")
    results = solve(nacre, text + "*BOUNDARY\nROOT, 1\n1, 2\nNALL, 3\n" + step("*BOUNDARY\nEND, 1, 1, 2e-3"))
    assert tip(results, 1) == approx([-0.3 / 4 * 1e-3], rel=1e-3)  # Shells of these triangles are 2e-4 off too.
    assert results["cases"]["step-1"]["energy"] == approx(1e6 * 1e-6 * 0.02 / 2, rel=1e-6)


def test_a_cubic_beam_does_not_shear(nacre):
    """Its section is as high as half its length, and has E I = 1.2e7 · 125 / 12."""
    text = cantilever("*BEAM SECTION, ELSET=B, MATERIAL=M, SECTION=RECT\n5, 1\n").replace("B31", "B33")
    assert beam_tip(solve(nacre, text)) == approx(1000 / 3 / 1.25e8, rel=1e-4)


def test_a_line_load_acts_on_the_line_of_the_nodes(nacre):
    """The centroid of the section lies beside that line, which is at y = 5."""
    section = "*BEAM SECTION, ELSET=B, MATERIAL=M, SECTION=I\n0, 1, .4, .4, .1, .1, .1\n"
    results = solve(nacre, cantilever(section, load="*DLOAD\nB, PZ, 1"))
    assert results["cases"]["step-1"]["applied"]["moment"][0] == approx(50)
