"""What couplings and stiffeners cost."""

import json
import tempfile
from pathlib import Path

from runs import head, in_turn, row, solve


def shell(formula, cells, degree, **subsections):
    return {
        "Geometry": {"Map": formula, "Cells": list(cells)},
        "Discretization": {"Degree": degree},
        "Materials": {"steel": {"Young's modulus": 2e11, "Poisson's ratio": 0.3}},
        "Sections": {"wall": {"Material": "steel", "Thickness": 0.01}},
        **subsections,
    }


def run(tree, method):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "case.json"
        file.write_text(json.dumps(tree))
        results = solve(file, [f"Solver/Method={method}"])
    assert results["solver"]["method"] == method
    return results


def coupled_roof(n, kind):
    """A shallow roof of degree 2, a quarter of which is coupled to a node. `kind` None has a plain load there."""
    place = {"Region": "all", "Where": "x > 1 && y > 1"}
    tree = shell("2*r; 2*s; 0.4*r*(1 - r)", (n, n), 2, Supports={"root": {"Edges": "r_min", "Fix": "clamped"}})
    if kind is None:
        return {**tree, "Loads": {"load": {**place, "Total force": [0, 0, 1e-3]}}}
    tree["Nodes"] = {"hub": {"Point": [1.5, 1.5, 0.5]}}
    tree["Couplings"] = {"hub": {**place, "Node": "hub", "Type": kind.split(",")[0]}}
    if "spring" in kind:
        tree["Springs"] = {"hub": {"Nodes": "hub", "Stiffness": [1e6, 1e6, 1e6], "Rotation stiffness": 1e6}}
    return {**tree, "Loads": {"load": {"Nodes": "hub", "Force": [0, 0, 1e-3]}}}


def couplings(options):
    head("Coupled nodes", "Method", "Coupling", "Seconds", "Time, ratio", "Memory, ratio", "Iterations")
    kinds = [None, "rigid", "distributing", "distributing, on a spring"]
    for n in options.coupled_cells:
        for method in ("direct", "amg"):
            found = in_turn(
                options.repeats, "wall", *(lambda kind=kind: run(coupled_roof(n, kind), method) for kind in kinds)
            )
            for kind, (seconds, results) in zip(kinds, found):
                memory = results["peak_memory"] / found[0][1]["peak_memory"]
                ratio = seconds / found[0][0]
                row(f"{(n + 1) ** 2:,}", method, kind or "none", seconds, ratio, memory, results["solver"]["iterations"])


def stiffened_panel(n, degree):
    """A curved panel with a rib on every fourth line and a frame on every eighth, between two couplings."""
    ribs = {"Edges": "all", "Material": "steel", "Profile": "T 0.06, 0.1, 0.008", "Offset": [0, -0.07]}
    return shell(
        f"{n / 8}*r; {n / 8}*s; {n / 20}*s*(1 - s)", (n, n), degree,
        Beams={"ribs": {**ribs, "Where": "abs(sin(2*pi*y)) < 1e-6"}, "frames": {**ribs, "Where": "abs(sin(pi*x)) < 1e-6"}},
        Nodes={"a": {"Point": [0, n / 16, 0]}, "b": {"Point": [n / 8, n / 16, 0]}},
        Couplings={"a": {"Node": "a", "Edges": "r_min", "Type": "distributing"}, "b": {"Node": "b", "Edges": "r_max"}},
        Supports={"a": {"Nodes": "a", "Fix": "clamped"}},
        Loads={"water": {"Pressure": 1e-3}, "b": {"Nodes": "b", "Force": [-1, 0, 0], "Moment": [1e-3, 0, 0]}},
    )


def stiffeners(options):
    head("Degree", "Cells", "Unknowns", "Iterations of `amg`", "`amg`, s", "`direct`, s")
    for degree, n in [(2, 48), (2, 152), (4, 24), (4, 80)]:
        programs = [lambda method=method: run(stiffened_panel(n, degree), method) for method in ("amg", "direct")]
        (amg, results), (direct, _) = in_turn(options.repeats, "wall", *programs)
        row(degree, f"{n * n:,}", f"{results['unknowns']:,}", results["solver"]["iterations"], amg, direct)
