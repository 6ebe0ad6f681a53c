"""A sample of the seeded decks, against the stored, settled answers of MYSTRAN and CalculiX."""

import json
import sys

import pytest
from conftest import ROOT

sys.path.append(str(ROOT))
from tests.peers.seeded.reference import REFINED, SAMPLE, disagreements, fingerprint, unpack  # noqa: E402
from tests.peers.seeded.registry import FEATURES  # noqa: E402
from tests.peers.seeded.solvers import run_nacre  # noqa: E402
from tests.peers.seeded.structure import Structure  # noqa: E402

SEEDS = {int(seed): entry for seed, entry in json.loads(SAMPLE.read_text())["seeds"].items()}
RENEW = "The generator has changed. Run: python3 -m tests.peers.seeded --store-sample"

# On these seeds, nacre's own cells are too coarse.
COARSE = [3, 212, 244, 344, 588, 911]
# The seeds that are known to disagree, by the feature that the disagreement goes with.
KNOWN = {
    "bars in a row stay lumped at their nodes": [94],
    "a doubly curved surface is rebuilt from few facets": [211],
    "a fastener or a post stands on a shell that is three or four cells wide": [237, 567, 761, 788],
    "a stringer joins the nodes of quadratic edges": [428],
    "an offset stiffener ends on a plane of symmetry": [916],
}
MARKS = {seed: pytest.mark.xfail(strict=True, reason=reason) for reason, seeds in KNOWN.items() for seed in seeds}


def test_the_sample_has_every_feature():
    assert {name for seed in SEEDS for name in Structure(seed).names} == {feature.name for feature in FEATURES}, RENEW


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=MARKS.get(seed, ())) for seed in SEEDS])
def test_a_deck_agrees_with_its_peer(nacre, seed):
    structure = Structure(seed)
    assert fingerprint(structure) == SEEDS[seed]["decks"], RENEW
    answer = run_nacre(structure.model(), nacre.program, *REFINED * (seed in COARSE))
    assert not disagreements(answer, unpack(SEEDS[seed]["answer"])), " ".join(structure.names)
