"""Runs against deal.II's debug library, where its assertions and nacre's own are checked."""

import os

import pytest
from conftest import ROOF, ROOT

REGRESSION = ROOT / "tests" / "regression"
pytestmark = pytest.mark.skipif("NACRE_DEBUG" not in os.environ, reason="deal.II has no debug library here")


@pytest.mark.parametrize(
    "case, settings, ranks, method",
    [
        (ROOF, [], 1, "amg"),
        (ROOF, [], 3, "amg"),
        (ROOF, [], 2, "direct"),
        (REGRESSION / "junction.prm", [], 2, "amg"),
        (REGRESSION / "hanging_nodes.prm", ["Adaptivity/Tolerance=1e-2"], 2, "amg"),
        (REGRESSION / "modes.prm", [], 2, "amg"),
        (REGRESSION / "modes.prm", [], 1, "direct"),
        (REGRESSION / "triangles.prm", [], 1, "direct"),
        (REGRESSION / "connections.prm", [], 2, "amg"),
        (REGRESSION / "connections.prm", ["Analysis/Type=static, vibration", "Analysis/Modes=2"], 1, "direct"),
        (REGRESSION / "tie.prm", [], 2, "direct"),
        (REGRESSION / "sandwich.prm", [], 2, "amg"),
    ],
)
def test_case_trips_no_assertion(nacre, case, settings, ranks, method):
    nacre.program = os.environ["NACRE_DEBUG"]
    results = nacre.solve(case, f"Solver/Method={method}", *settings, ranks=ranks)
    assert results["checks"] and all(check["passed"] for check in results["checks"].values())
    assert results["solver"]["method"] == method
