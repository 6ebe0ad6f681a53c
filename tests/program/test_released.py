"""What a release ran still runs, and gives the results that the release stored."""

import json
import re

import pytest
from conftest import ROOT

FOLDERS = sorted(path.parent for path in (ROOT / "tests" / "released").glob("*/*/used.prm"))
# Every key must stay, and these must keep their values. The others tell how a run went, or are rounding in some cases.
COMPARED = "format cells degree unknowns passed energy displacement mass frequencies buckling_factors".split()
# The release split the quadrilaterals of a mesh that has triangles. The answers are the same without that.
RECOUNTED = {"bracket": {("cells",), ("unknowns",)}}
# These decks have connectors, or forces and moments at nodes, which the release joined to the shell in another way.
CORRECTED = {"hung", "ribbed", "shelf", "shelf_edited", "tray", "tray_edited"}
# The changelog has this upgrade step.
UPGRADED = {"Couplings/RBE3 52/Weights=1, 2, 3": "Couplings/RBE3 52/Mesh weights=3 : 1, 4 : 2, 9 : 3"}


def leaves(value, path=()):
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def numbers(value):
    return [x for item in value for x in numbers(item)] if isinstance(value, list) else [value]


def is_renamed(path):
    """The changelog has the upgrade steps for the nodes of a deck, the reactions of connectors, and bars on links."""
    is_on_links = path[2:4] in [("beams", "11"), ("beams", "12")] and path[4] in ("start", "end")
    is_gone = "reactions" in path and path[3].startswith(("CBUSH", "RBE3 200", "rx 1", "ry 1", "rz 1"))
    return "nodes" in path or is_gone or is_on_links


def run_case(nacre, folder):
    overrides = folder / "overrides.txt"
    settings = overrides.read_text().splitlines() if overrides.exists() else []
    return nacre.run(next(folder.glob(folder.name + ".*")), *(UPGRADED.get(line, line) for line in settings))


@pytest.mark.parametrize("is_rerun", [False, True], ids=["case", "used.prm"])
@pytest.mark.parametrize("folder", [one for one in FOLDERS if one.name not in CORRECTED], ids=lambda folder: folder.name)
def test_case_gives_its_stored_results(nacre, folder, is_rerun):
    run = nacre.run(folder / "used.prm") if is_rerun else run_case(nacre, folder)
    assert_results(run, json.loads((folder / "results.json").read_text()), RECOUNTED.get(folder.name, ()))
    fields = re.findall(r'Name="([^"]*)"', (run.folder / "solution.pvtu").read_text())
    assert set((folder / "fields.txt").read_text().splitlines()) <= set(fields)


@pytest.mark.parametrize("folder", [one for one in FOLDERS if one.name in CORRECTED], ids=lambda folder: folder.name)
def test_used_parameters_give_the_corrected_results_of_their_deck(nacre, folder):
    today = run_case(nacre, folder).results
    kept = {path for path, _ in leaves(json.loads((folder / "results.json").read_text())) if not is_renamed(path)}
    assert kept <= dict(leaves(today)).keys()
    assert_results(nacre.run(folder / "used.prm", output="again"), today)


def assert_results(run, expected, recounted=()):
    assert run.status == 0, run.stderr
    stored = dict(leaves(expected))
    found = dict(leaves(run.results))
    assert stored.keys() <= found.keys()

    for path, value in stored.items():
        if path in recounted:
            assert found[path] < value
        elif path[-1] in COMPARED or path[-2:] in [("max_displacement", "value"), ("max_von_mises", "value")]:
            rounding = 1e-7 * max(abs(x) for x in numbers(value) + [1e-8])
            assert numbers(found[path]) == pytest.approx(numbers(value), abs=rounding), path
