"""Each fault of a mesh is named, and no file runs as a script."""

import pytest
from meshes import ROOF_SCRIPT, cantilever, gmsh, strip
from test_mesh_files import NASTRAN

GOOD = strip().msh()


def with_cell(*points):
    return strip().add("plate", *points).msh()


def moved(mesh, old, new):
    mesh.numbers[new] = mesh.numbers.pop(old)
    return mesh.msh()


FAULTS = {
    "empty": ("", "is empty"),
    "truncated": (GOOD[:-40], "cut short"),
    "missing node": (
        GOOD.replace("1 3 2 1 1 1 2", "1 3 2 1 1 16 2"),
        "the cell 1 uses the node 16",
    ),
    "repeated number": (GOOD.replace("\n2 3 2 1", "\n1 3 2 1"), "numbers of their own"),
    "miscount": (
        GOOD.replace("$Elements\n12", "$Elements\n11"),
        "announces 11 elements and lists 12",
    ),
    "volume": (GOOD.replace("\n2 3 2 1", "\n2 4 2 1"), "the cell 2 is a Tetrahedron"),
    "beam": (
        strip().add("beam", (2, 0, 0), (3, 0, 0)).msh(),
        "from (2, 0, 0) to (3, 0, 0) is no edge",
    ),
    "no area": (
        with_cell((2, 0, 0), (2, 0.5, 0), (2, 1, 0)),
        "the cell 13 at (2, 0.5, 0) has no area",
    ),
    "inside out": (moved(strip(), (1, 0.5, 0), (1.6, 0.5, 0)), "turned inside out"),
    "folded over": (moved(strip().split(), (1, 0.5, 0), (1.7, 0.45, 0)), "lies on top of"),
    "duplicate": (
        with_cell((0, 0.5, 0), (0.5, 0.5, 0), (0.5, 0, 0), (0, 0, 0)),
        "is a duplicate of the cell 1",
    ),
    "loose body": (with_cell((3, 0, 0), (4, 0, 0), (4, 1, 0)), "body that holds the cell 13"),
    "one node": (
        with_cell((2, 1, 0), (3, 1, 0), (3, 2, 0)),
        "hangs on single nodes, as at (2, 1, 0)",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(nacre, fault):
    content, cause = FAULTS[fault]
    assert cause in nacre.refuse(cantilever(nacre, content))


@pytest.mark.parametrize("fault", ["truncated", "duplicate", "one node"])
def test_fault_is_named_once_on_several_ranks(nacre, fault):
    content, cause = FAULTS[fault]
    assert cause in nacre.refuse(cantilever(nacre, content), ranks=3)


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("ENDDATA", "", "cut short"),
        ("GRID,6,,2.,1.", "", "strip.bdf:14: CQUAD8 2: it names the number 6"),
        ("GRID,6,,", "GRID,6,3,", "coordinate system"),
        ("PSHELL", "CBAR", "not a shell cell"),
        ("PSHELL", "RBE2", "not a shell cell"),
        ("GRID,7,,1.5", "GRID,7,,1.5x", "must be a number"),
    ],
)
def test_fault_of_bulk_data(nacre, old, new, cause):
    assert cause in nacre.refuse(cantilever(nacre, NASTRAN.replace(old, new), "strip.bdf"))


@pytest.mark.parametrize(
    "file, flags",
    [
        ("a.msh", "-2"),
        ("a.msh", "-2 -bin"),
        ("a.stl", "-2"),
        ("a.stl", "-2 -bin"),
        ("a.step", "-0"),
        ("a.brep", "-0"),
    ],
)
def test_truncated_file_of_each_format(nacre, file, flags):
    content = gmsh(nacre, ROOF_SCRIPT, file, *flags.split()).read_bytes()
    assert "cut short" in nacre.refuse(cantilever(nacre, content[: len(content) * 9 // 10], file))


def test_region_with_no_section_or_two(nacre):
    case = cantilever(nacre, strip().sheet("fin", lambda r, s: (1, s, r), 1, 2).msh())
    assert "in the region 'fin', has no section" in nacre.refuse(case, "Sections/s/Region=plate")
    second = ["Sections/t/Region=fin", "Sections/t/Material=m", "Sections/t/Thickness=1"]
    assert "in the region 'fin', has two sections" in nacre.refuse(case, *second)


def test_coincident_nodes_bring_a_warning(nacre):
    mesh = strip().sheet("other", lambda r, s: (2 * r, 1 + 1e-9 + s, 0), 4, 1)
    warnings = nacre.solve(cantilever(nacre, mesh.msh()))["warnings"]
    assert any("are not joined" in warning for warning in warnings)


@pytest.mark.parametrize("name", ["a.msh", "a.geo", "a.stl", "a.bdf", "a.step", "a.brep", "a.igs"])
def test_script_is_never_run(nacre, name):
    script = f'Printf("ran") > "{nacre.folder}/ran";\n'
    nacre.refuse(cantilever(nacre, script, name))
    assert not (nacre.folder / "ran").exists()


def test_script_beside_a_mesh_is_never_run(nacre):
    nacre.write("mesh.msh.opt", f'Printf("ran") > "{nacre.folder}/ran";\n')
    nacre.solve(cantilever(nacre, GOOD))
    assert not (nacre.folder / "ran").exists()


@pytest.mark.parametrize("gap, is_loose", [(0, True), (0.004, True), (0.1, False)])
def test_rib_that_stands_loose_on_a_plate(nacre, gap, is_loose):
    mesh = strip().sheet("rib", lambda r, s: (2 * r, 0.3, gap + 0.2 * s), 3, 1)
    case = cantilever(nacre, mesh.msh())
    assert ("within the thickness" in nacre.run(case, ranks=2).stderr) == is_loose
