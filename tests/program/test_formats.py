"""Forms that a mesh file may take. Each holds the strip whose tip moves by 8e-3."""

import re
import struct

import pytest
from conftest import displacement
from meshes import cantilever, gmsh

HALVES = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
            Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{1};
"""
WHERE = ["Supports/root/Where=x < 1e-6", "Loads/tip/Where=x > 2 - 1e-6"]


def tip(nacre, content, name, *settings):
    results = nacre.solve(cantilever(nacre, content, name), *WHERE, "Discretization/Degree=3", *settings)
    return displacement(results)[2], " ".join(results["warnings"])


def msh(nacre, script, flags):
    return gmsh(nacre, HALVES + script + "\n", "made.msh", "-2", *flags.split()).read_bytes()


@pytest.mark.parametrize("flags", ["-format msh22 -part 3", "-format msh22 -part 3 -bin", "-part 3"])
def test_partitions_and_slashes_leave_the_groups_as_they_are(nacre, flags):
    """A pressure q on the outer half moves the tip by 41 q / 24."""
    content = msh(nacre, 'Physical Surface("inner/skin") = {1}; Physical Surface("outer/skin") = {2};', flags)
    deflection, _ = tip(nacre, content, "a.msh", "Loads/p/Region=outer/skin", "Loads/p/Pressure=-1e-3")
    assert deflection == pytest.approx(8e-3 + 41e-3 / 24, rel=1e-4)


@pytest.mark.parametrize("flags", ["-format msh22", "-format msh41", "-order 4"])
@pytest.mark.parametrize("second", ["", "Physical Surface(2) = {2};"])
def test_group_reverses_its_surfaces(nacre, flags, second):
    content = msh(nacre, "Physical Surface(1) = {-1, -2};" + second, flags)
    deflection, warnings = tip(nacre, content, "a.msh", "Loads/p/Pressure=-1e-3")
    assert deflection == pytest.approx(8e-3 - 2e-3, rel=1e-4)
    assert ("opposite normals" in warnings) == bool(second)


def test_binary_stl_may_be_padded_but_not_miscounted(nacre):
    content = gmsh(nacre, HALVES, "made.stl", "-2", "-bin").read_bytes()
    for padding in (b"\r\n", bytes(512)):
        assert tip(nacre, content + padding, "a.stl")[0] == pytest.approx(8e-3, rel=1e-6)
    miscounted = content[:80] + struct.pack("<I", 14) + content[84:]
    assert "announces 14 facets, but has data for 16" in nacre.refuse(cantilever(nacre, miscounted, "a.stl"), output="none")


def test_nine_node_cells_in_bulk_data(nacre):
    content = gmsh(nacre, HALVES, "made.bdf", "-2", "-order", "2").read_text()
    assert "CQUAD9" in content
    assert tip(nacre, content, "a.bdf")[0] == pytest.approx(8e-3, rel=1e-6)


# The nodes' z, the same for all, stands in continuations that are sorted apart from their cards.
CORNERS = {1: (0, 0), 2: (2, 0), 3: (2, 1), 4: (0, 1)}
UNSORTED = (
    "BEGIN BULK\nGRDSET,,,,,,,6\n*G3     7.\n"
    + "".join(f"GRID*   {k:<32}{x:<16.1f}{y:<16.1f}*G{k}\n" for k, (x, y) in CORNERS.items())
    + "*G2     7.\nCQUAD8,1,1,1,2,3,4,,,+Q\n*G4     7.\n*G1     7.\n+Q,,\nENDDATA\n"
)


def test_continuations_go_by_their_marks(nacre):
    deflection, warnings = tip(nacre, UNSORTED, "a.bdf", "Probes/tip/Point=2, 0.5, 7")
    assert deflection == pytest.approx(8e-3, rel=1e-6)
    assert "no effect: the field PS of GRID and GRDSET" in warnings


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("*G4     7.\n", "", "its continuation *G4"),
        ("*G2\n", "*G1\n", "not clear which card"),
        ("GRDSET,,,", "GRDSET,,5,", "coordinate system"),
    ],
)
def test_unsorted_bulk_data_with_a_fault(nacre, old, new, cause):
    assert cause in nacre.refuse(cantilever(nacre, UNSORTED.replace(old, new), "a.bdf"))


def test_step_unit_is_that_of_the_shape(nacre):
    text = gmsh(nacre, HALVES, "made.step", "-0").read_text().replace(".MILLI.", "$")
    unrelated = """DATA;
        #9010 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) ); /* it's; a comment */
        #9011 = ( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#9010))
                  REPRESENTATION_CONTEXT('','') );
    """
    text = text.replace("DATA;", unrelated)
    assert tip(nacre, text, "a.step", "Geometry/Mesh size=1")[0] == pytest.approx(8e-3, rel=1e-6)
    mixed = re.sub(r"(SURFACE_SHAPE_REPRESENTATION\([^;]*)#\d+\s*\)\s*;", r"\1#9011);", text, count=1)
    assert "different units" in nacre.refuse(cantilever(nacre, mixed, "a.step"), output="none")
