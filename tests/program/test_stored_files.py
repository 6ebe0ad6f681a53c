"""What used.prm stores of a deck, and how the files of releases that stored less are migrated."""

import re
import shutil

import pytest
from conftest import ROOT
from decks import CLAMP, MATERIAL, SECTION, Grid, step, tip

RELEASED = ROOT / "tests" / "released" / "e920dac"
GRID = Grid("S8R", xs=(0, 1, 2, 3))
STRIP = GRID.text() + MATERIAL + SECTION + CLAMP
# With E I = 1 and L = 3, the tip moves by p L⁴ / (8 E I).
PRESSED = STRIP + "*ELSET, ELSET=LOADED\n1, 2, 3\n" + step("*DLOAD\nLOADED, P, 8e-3")
TIP = [pytest.approx(0.081, rel=1e-7)]
COARSE = ["Discretization/Degree=2", "Discretization/Shear=off"]


def used(nacre, output="out"):
    return (nacre.folder / output / "used.prm").read_text()


def test_used_parameters_take_only_the_mesh_from_the_deck(nacre):
    assert tip(nacre.solve(nacre.write("deck.inp", PRESSED))) == TIP
    assert used(nacre).startswith("set Format = 1\n") and "set Elements = 1-3\n" in used(nacre)
    nacre.write("deck.inp", STRIP.replace(CLAMP, "*BOUNDARY\nEND, 1, 6\n") + "*CONTACT PAIR\n" + step("*DLOAD\n1, P, 1"))
    assert tip(nacre.solve("out/used.prm", output="again", ranks=2)) == TIP
    assert used(nacre, "again") == used(nacre)


@pytest.mark.parametrize("case", ["deck.inp", "out/used.prm"])
def test_places_can_be_overridden(nacre, case):
    nacre.solve(nacre.write("deck.inp", PRESSED))
    place = re.search(r"load 1\n.*\n.*= (deck place \d+)", used(nacre))[1]
    # A pressure on the length a from the root moves the tip by p a³ (4 L - a) / (24 E I).
    results = nacre.solve(case, f"Places/{place}/Elements=2-1", output="again")
    assert tip(results) == pytest.approx([8e-3 * 8 * 10 / 24], rel=1e-7)


def test_a_moved_mid_node_changes_the_mesh(nacre):
    nacre.solve(nacre.write("deck.inp", PRESSED))
    moved, count = re.subn(r"(?m)^(\d+), 0.5, 0(\.0)?, ", r"\1, 0.55, 0, ", PRESSED)
    nacre.write("deck.inp", moved)
    assert count == 1 and "Mesh checksum" in nacre.refuse("out/used.prm", output="again")


def test_changed_mesh_and_bad_entries_are_named(nacre):
    nacre.solve(nacre.write("deck.inp", PRESSED))

    def refusal(*settings):
        return nacre.refuse("out/used.prm", *settings, output="again")

    assert "has the format 2, and this version of nacre reads formats up to 1" in refusal("Format=2", "Contact/Gap=1")
    for entry, cause in [
        ("Elements=1-4", "deck.inp' has no shell element 4"),
        ("Elements=1-3:0", "none of the forms"),
        ("Elements=A.1", "no shell element A.1"),
        ("Nodes=1", "either elements, edges or nodes"),
        ("Edge ends=1", "0 'Edge starts' but 1 'Edge ends'"),
        ("Sided=yes", "'Sided' must be"),
    ]:
        assert cause in refusal("Places/deck place 1/" + entry)
    nacre.write("deck.inp", PRESSED.replace(GRID.text(), Grid("S8R", xs=(0, 1, 2.5, 3)).text()))
    assert re.search("the mesh of '.*deck.inp' is not the one", refusal())
    assert tip(nacre.solve("out/used.prm", "Geometry/Mesh checksum=", output="again")) == TIP


def test_long_list_is_broken_into_lines(nacre):
    n = 300
    labels = [i * i + 1 for i in range(2 * n + 2)]
    text = "*NODE\n" + "".join(f"{label}, {i // 2}, {i % 2}, 0\n" for i, label in enumerate(labels))
    text += "*ELEMENT, TYPE=S4, ELSET=EALL\n"
    text += "".join(f"{i * i + 1}, " + ", ".join(str(labels[2 * i + k]) for k in (0, 2, 3, 1)) + "\n" for i in range(n))
    text += MATERIAL + SECTION + "*NSET, NSET=SIDE\n" + "\n".join(map(str, labels[::2])) + "\n*BOUNDARY\nSIDE, 1, 6\n"
    first = nacre.solve(nacre.write("deck.inp", text + step("*DLOAD\nEALL, P, 1e-3")), *COARSE)
    assert "\\\n" in used(nacre) and max(map(len, used(nacre).splitlines())) < 1100
    assert nacre.solve("out/used.prm", output="again")["cases"] == first["cases"]


def test_nastran_deck_that_is_named_inp(nacre):
    deck = RELEASED / "tray" / "tray.bdf"
    expected = nacre.solve(deck, *COARSE)["cases"]
    assert nacre.solve(nacre.write("tray.inp", deck.read_text()), *COARSE)["cases"] == expected
    assert nacre.solve("out/used.prm", output="again")["cases"] == expected

    lines = [line for line in deck.read_text().splitlines() if line.startswith(("GRID", "CQUAD4"))]
    nacre.write("mesh.inp", "\n".join(lines + ["ENDDATA\n"]).encode("utf-16"))
    settings = ["Geometry/File=mesh.inp", "Supports/wall/Edges=boundary", "Loads/snow/Region=1", *COARSE]
    assert nacre.solve(RELEASED / "meshed" / "meshed.prm", *settings)["cells"] == 8


class OldFile:
    """A copy of what the release wrote for a deck."""

    def __init__(self, nacre, name):
        self.nacre = nacre
        [self.deck] = (RELEASED / name).glob(name + ".*")
        shutil.copy(self.deck, nacre.folder)
        self.text = (RELEASED / name / "used.prm").read_text()

    def edit(self, pattern, replacement):
        self.text, count = re.subn(pattern, replacement, self.text, count=1, flags=re.DOTALL)
        assert count == 1

    def run(self, *settings):
        return self.nacre.run(self.nacre.write("old.prm", self.text), *COARSE, *settings, output="old")

    def assert_is_deck_with(self, *overrides):
        run = self.run()
        assert run.status == 0, run.stderr
        expected = self.nacre.solve(self.deck.name, *COARSE, *overrides)["cases"]
        for name, case in run.results["cases"].items():
            assert case["energy"] == pytest.approx(expected[name]["energy"], rel=1e-8)
        assert run.results["cases"].keys() == expected.keys()
        return run


def test_old_numbers_need_not_be_those_of_today(nacre):
    old = OldFile(nacre, "shelf")
    for first, second in (("z 2", "z 3"), ("step-3 load 1", "step-3 load 2")):
        old.edit(f"subsection {first}(.*)subsection {second}", rf"subsection {second}\1subsection {first}")
    old.edit("Displacement = -0.002", "Displacement = -0.004")
    old.assert_is_deck_with("Supports/z 2/Displacement=-0.004")
    # The file that the migration writes needs none.
    again = nacre.run("old/used.prm", output="again")
    assert "earlier release" not in again.stdout and used(nacre, "again") == used(nacre, "old")


def test_old_override_that_equals_another_load(nacre):
    old = OldFile(nacre, "shelf")
    old.edit("Pressure = -100(.*?)Pressure = -50", r"Pressure = -200\1Pressure = -100")
    old.assert_is_deck_with("Loads/step-1 load 1/Pressure=-200", "Loads/step-1 load 2/Pressure=-100")


@pytest.mark.parametrize("region", ["OUTER", "deck place 2"])
def test_old_load_that_was_moved(nacre, region):
    old = OldFile(nacre, "shelf")
    old.edit("deck place 3", region)
    old.assert_is_deck_with("Loads/step-1 load 1/Region=OUTER")


def test_old_load_that_was_deleted(nacre):
    old = OldFile(nacre, "shelf")
    old.edit("subsection step-1 load 1.*?end", "")
    assert "still lacks: Loads/step-1 load 1" in old.assert_is_deck_with("Loads/step-1 load 1/Pressure=0").stderr


def test_old_item_that_is_read_in_another_way_today(nacre):
    old = OldFile(nacre, "tray")
    old.edit(r"\+1\*node 24.z", "+1*node 24.y")
    assert "Equations/CELAS2 44" in old.assert_is_deck_with().stderr
    run = old.run("Equations/CELAS2 44/Stiffness=5000")
    assert run.status == 2
    assert "certain to be Equations/CELAS2 44, whose 'Stiffness' you have changed. Run the deck itself" in run.stderr


def test_old_place_that_nothing_explains_is_refused(nacre):
    run = OldFile(nacre, "shelf").run("Loads/snow/Region=deck place 99", "Loads/snow/Pressure=1")
    assert run.status == 2 and "not certain what 'deck place 99' stood for" in run.stderr
