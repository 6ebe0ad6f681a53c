#!/usr/bin/env python3
"""Compares nacre's results for a deck with those of another solver, and prints a line for each case.

The other solver's file is a Nastran or MYSTRAN listing (.f06), a punch file (.pch) or a CalculiX .dat file.
For a static case, the line gives the greatest displacement of each solver at the nodes that both list, and the
root mean square of the differences as a part of that of the other solver's displacements, which must be in the global
axes. For frequencies and buckling factors, the line gives the lowest of each solver, and their difference.
"""

import argparse
import csv
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path

Field = dict[str, list[float]]
NUMBER = r"[-+]?\d*\.\d*(?:[eE][-+]?\d+)?"
NODE = re.compile(rf"^\s*(\d+)\s+(?:G\s+|\d+\s+)?({NUMBER})\s+({NUMBER})\s+({NUMBER})")
MODE = re.compile(rf"^\s*\d+\s+(?:\d+\s+)?((?:{NUMBER}\s*)+)$")


def tables(text: str) -> Iterator[tuple[str, str]]:
    """Each line of numbers, with the heading above it in upper case and without spaces."""
    heading = ""
    for line in text.splitlines():
        words = re.sub(r"\s", "", line).upper()
        is_spaced = re.search(r"(?:[A-Z] ){5}", line)
        if is_spaced or re.match(r"\$(?!REAL)[A-Z]+\d*$|[A-Z].*FORSET", words):
            heading = words
        else:
            yield heading, line


def read_peer(path: Path) -> tuple[list[Field], dict[str, list[float]]]:
    """The displacements of each static case, and the lists of eigenvalues by their keys in results.json."""
    fields: list[Field] = []
    modes: dict[str, list[float]] = {}
    is_static = True
    for heading, line in tables(path.read_text(encoding="latin-1")):
        if "EIGENVALUE" in heading or "BUCKLINGFACTOR" in heading:
            is_static = False
            if row := MODE.match(line):
                values = [float(word) for word in row[1].split()]
                modes.setdefault("buckling_factors", []).append(values[0])
                if len(values) > 2:
                    modes.setdefault("frequencies", []).append(values[2])
        elif is_static and re.match(r"\$?DISPLACEMENT", heading) and (row := NODE.match(line)):
            if not fields or row[1] in fields[-1]:
                fields.append({})
            fields[-1][row[1]] = [float(word) for word in row.groups()[1:]]
    return fields, modes


def read_nodes(folder: Path, cases: list[str]) -> dict[str, Field]:
    fields: dict[str, Field] = {name: {} for name in cases}
    with (folder / "nodes.csv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["case"] in fields and row["ux"]:
                fields[row["case"]][row["node"].rpartition(".")[2]] = [float(row[key]) for key in ("ux", "uy", "uz")]
    return fields


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path, help="the folder of nacre's results")
    parser.add_argument("peer", type=Path, help="the other solver's file")
    options = parser.parse_args()
    results = json.loads((options.results / "results.json").read_text(encoding="utf-8"))
    fields, modes = read_peer(options.peer)

    lines = []
    for (name, own), other in zip(read_nodes(options.results, list(results["cases"])).items(), fields):
        nodes = own.keys() & other.keys()
        if size := max((math.hypot(*other[node]) for node in nodes), default=0):
            a, b = ([value for node in nodes for value in field[node]] for field in (own, other))
            difference = math.dist(a, b) / math.hypot(*b)
            lines.append((name, max(math.hypot(*own[node]) for node in nodes), size, difference))
    for key, values in modes.items():
        # The frequencies of rigid motions are zero to nacre, and rounding errors to the other solver.
        pairs = [(a, b) for a, b in zip(results.get(key, []), sorted(v for v in values if v >= 0)) if a > 0 and b > 0]
        if pairs:
            lines.append((key, *pairs[0], abs(pairs[0][0] / pairs[0][1] - 1)))
    if not lines:
        parser.error(f"'{options.peer}' holds no result that nacre has too")
    for name, own_value, other_value, difference in lines:
        print(name, f"{own_value:.5g}", f"{other_value:.5g}", f"{difference:.1%}", sep="\t")


if __name__ == "__main__":
    main()
