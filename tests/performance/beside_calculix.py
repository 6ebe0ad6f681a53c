"""The parts of the benchmark that compare nacre with CalculiX, on the paraboloid and on one core."""

import tempfile
from pathlib import Path

import calculix
import paraboloid
from runs import ccx, head, in_turn, nacre, row, solve


def write(folder, *description, **options):
    path = Path(folder) / "paraboloid.inp"
    path.write_text(paraboloid.deck(*description, **options))
    return path


def our_tip(results):
    [case] = results["cases"].values()
    return next(iter(case["probes"].values()))["displacement"][2]


def difference(step, ours, theirs):
    """The greatest relative difference between the answers."""
    if step == "static":
        pairs = [(our_tip(ours), calculix.displacement(theirs, "tip")[2])]
    elif step == "frequency":
        pairs = zip(ours["frequencies"], calculix.eigenvalues(theirs, "EIGENVALUE OUTPUT", 3), strict=True)
    else:
        # CalculiX also lists negative factors, and so has fewer of the positive ones.
        factors = [factor for factor in calculix.eigenvalues(theirs, "BUCKLING FACTOR OUTPUT", 1) if factor > 0]
        pairs = zip(ours["buckling_factors"], factors)
    return max(abs(a / b - 1) for a, b in pairs)


def decks(options):
    """Both programs read the same file, and nacre has no setting."""
    head("Deck", "Step", "nacre, s", "CalculiX, s", "Ratio", "Memory, nacre over CalculiX", "Static runs", "Difference")
    for n, kind, thickness in [(100, "S4", 1e-2), (64, "S8R", 1e-3)]:
        cases = [("static", False), ("static", True), ("frequency", False), ("buckle", False)]
        cases = [case for case in cases if kind == "S4" or not case[1]]
        with tempfile.TemporaryDirectory() as folder:
            programs = []
            for i, (step, has_triangles) in enumerate(cases):
                (own := Path(folder) / str(i)).mkdir()
                file = write(own, n, kind, thickness, step, has_triangles)
                programs += [lambda file=file: solve(file), lambda file=file: ccx(file)]
            timings = in_turn(options.repeats, "wall", *programs)
        for (step, has_triangles), (ours, results), (theirs, peer) in zip(cases, timings[::2], timings[1::2]):
            gap = difference(step, results, peer["answer"])
            # CalculiX's buckling factors have not converged on these meshes.
            assert gap < (0.12 if step == "buckle" else 0.01), "the answers differ"
            name = f"{n} × {n} {kind}" + (", two S3" if has_triangles else "")
            memory = results["peak_memory"] / peer["peak_memory"]
            row(name, step, ours, theirs, theirs / ours, memory, ours / timings[0][0], f"{gap:.1%}")


def equal_accuracy(options):
    """On meshes that just bring each program within 0.25% of its own converged deflection."""
    with tempfile.TemporaryDirectory() as folder:

        def run_calculix(n):
            peer = ccx(write(folder, n, "S8R", 1e-3))
            return {**peer, "tip": calculix.displacement(peer["answer"], "tip")[2]}

        # Aitken's extrapolation takes the rate from the three values themselves.
        a, b, c = (run_calculix(n)["tip"] for n in (48, 96, 192))
        limits = our_tip(nacre("paraboloid_2", 8, (32, 32), "auto")), c - (c - b) ** 2 / (c - 2 * b + a)
        (ours, results), (theirs, peer) = in_turn(
            options.repeats, "wall", lambda: nacre("paraboloid_2", 4, (8, 8), "auto"), lambda: run_calculix(104)
        )
    head("Program", "Converged deflection", "Error", "Seconds", "Ratio")
    for name, limit, tip, seconds in zip(("nacre", "CalculiX"), limits, (our_tip(results), peer["tip"]), (ours, theirs)):
        row(name, f"{limit:.4e}", f"{abs(tip / limit - 1):.2%}", seconds, seconds / ours)
        assert abs(tip / limit - 1) <= 0.0025, f"{name} needs a finer mesh"
