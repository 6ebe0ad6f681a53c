"""Each fault gets one message that names its cause, and exit status 2."""

import pytest
from conftest import ROOF

FAULTS = {
    "misspelt key": (["Sections/roof/Thicknes=1"], "Did you mean 'Thickness'?"),
    "unknown edge": (["Supports/diaphragms/Edges=top"], "r_min, r_max, s_min, s_max, boundary"),
    "unknown material": (["Sections/roof/Material=steel"], "Choose from: concrete"),
    "broken expression": (["Loads/weight/Force per area=0; 0; 2*"], "expression '2*'"),
    "NaN on one rank": (["Loads/weight/Force per area=0; 0; sqrt(49 - y)"], "NaN"),
    "thickness": (["Sections/roof/Thickness=0.49 - y/100"], "must be positive"),
    "modulus": (["Materials/concrete/Young's modulus=0"], "must be positive"),
    "Poisson": (["Materials/concrete/Poisson's ratio=0.6"], "below 0.5"),
    "point off": (["Probes/free edge/Point=0, 25, 26"], "off the surface by 1"),
    "collapsed edges": (["Geometry/Map=s*r; s*r*r; 0", "Geometry/Range r=0, 1"], "collapses two edges"),
    "folded map": (["Geometry/Map=r^2; s; 0"], "folds over"),
    "open seam": (["Geometry/Periodic=r"], "does not close"),
    "contradiction": (
        ["Supports/lift/Edges=r_min", "Supports/lift/Fix=z", "Supports/lift/Displacement=1"],
        "contradicts the support 'diaphragms'",
    ),
    "slides": (["Supports/no sliding/Fix=z"], "free to slide along y"),
    "turns": (["Supports/diaphragms/Fix=y"], "free to turn about the axis along y"),
    "too large": (["Geometry/Refinements=14"], "GB of memory"),
    "unknown quantity": (["Checks/deflection/Quantity=cases/default/enrgy"], "'energy'?"),
    "load on the wrong place": (["Loads/weight/Force=0; 0; 1"], "no effect on a region"),
    "no density": (["Loads/weight/Gravity=0; 0; -10"], "Set 'Density'"),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(nacre, fault, ranks):
    settings, cause = FAULTS[fault]
    assert cause in nacre.refuse(ROOF, *settings, ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_missing_file(nacre, ranks):
    assert "cannot read 'nowhere.prm'" in nacre.refuse("nowhere.prm", ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_output_folder_that_cannot_be_written(nacre, ranks):
    nacre.write("file", "")
    assert "output folder 'file/out'" in nacre.refuse(ROOF, ranks=ranks, output="file/out")


def test_message_gives_file_and_line(nacre):
    lines = ROOF.read_text().replace("= 4.32e8", "= -1").splitlines()
    number = next(i for i, line in enumerate(lines, 1) if "Young" in line)
    nacre.write("roof.prm", "\n".join(lines))
    assert f"roof.prm:{number}: Materials/concrete/Young's modulus" in nacre.refuse("roof.prm")


def test_failed_run_leaves_earlier_results_whole(nacre):
    folder = nacre.run(ROOF).folder
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert "results.json" in before
    assert nacre.run(ROOF, "Supports/no sliding/Fix=z", ranks=2).status == 2
    assert nacre.run(ROOF, "Loads/weight/Force per area=0; 0; 1e200").status == 3
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_failed_check_gives_status_4_and_results(nacre):
    run = nacre.run(ROOF, "Checks/deflection/Expected=-0.31", ranks=2)
    assert run.status == 4
    assert len(run.errors) == 1
    assert not run.results["checks"]["deflection"]["passed"]
