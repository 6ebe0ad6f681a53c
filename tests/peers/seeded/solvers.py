"""Runs nacre or a peer on a model, and reads what is compared.

An answer has an array under the name of each quantity: the modes' values; or for each case the displacements of the coarse
nodes, in the structure's axes, and the principal stresses on both faces at the centres of the coarse cells.
"""

import csv
import json
import os
import re
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .deck import MODES

ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# Open MPI then starts without a daemon or a search for networks.
ENVIRONMENT |= {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1"}


class Failure(Exception):
    """A solver gave no answer."""


@contextmanager
def solved(deck, program, *arguments):
    """The folder in which a program has run on a deck, and the process."""
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / f"deck{deck.suffix}").write_text(deck.text())
        command, environment = [program, *arguments], {**os.environ, **ENVIRONMENT}
        options = dict(stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=300)
        yield Path(name), subprocess.run(command, cwd=name, env=environment, **options)


def excerpt(text, start):
    return " ".join(text[text.find(start) :].split())[:300]


def compared_nodes(model):
    patches = enumerate(model.patches)
    spots = [(p, i, j) for p, patch in patches for i in range(model.bays + 1) for j in range(patch.strips + 1)]
    nodes = dict.fromkeys(model.mesh.node(*spot) for spot in spots)
    return [node for node in nodes if node not in model.singular_nodes] + model.reported_nodes


def compared_cells(coarse):
    """Those whose coarse quadrilateral touches no singular node."""
    singular = [spot for spot, node in coarse.mesh.nodes_by_spot.items() if node in coarse.singular_nodes]

    def is_regular(patch, i, j):
        return not any(patch == p and a - 1 < i < a + 1 and b - 1 < j < b + 1 for p, a, b in singular)

    return [cell for cell in coarse.mesh.cells if coarse.has_stresses and is_regular(*cell.centre)]


def static_answer(displacements, stresses):
    """Both are by case. A cell's stresses are s11, s22 and s12 on the bottom, and on the top."""
    answer = {}
    for case, moved, stressed in zip(("across", "along"), displacements, stresses):
        answer[f"displacement {case}"] = np.array(moved)
        if len(stressed):
            s11, s22, s12 = np.reshape(stressed, (-1, 3)).T
            mean, radius = (s11 + s22) / 2, np.hypot((s11 - s22) / 2, s12)
            answer[f"stress {case}"] = np.concatenate([mean + radius, mean - radius])[:, None]
    return answer


def modal_answer(model, values):
    values = [value for value in values if value > 0]
    if len(values) < MODES[model.analysis]:
        raise Failure(f"only {len(values)} modes were found")
    return {f"{model.analysis} {k + 1}": np.array([[values[k]]]) for k in range(MODES[model.analysis])}


def run_nacre(model, program, *options):
    deck = model.deck
    with solved(deck, program, f"deck{deck.suffix}", "--output", "out", "--threads", "1", *options) as (folder, process):
        if process.returncode:
            raise Failure(f"status {process.returncode}: {excerpt(process.stderr, 'error: ')}")
        results = json.loads((folder / "out" / "results.json").read_text())
        if model.analysis in MODES:
            return modal_answer(model, results["frequencies" if model.analysis == "vibration" else "buckling_factors"])

        def table(kind, indices, columns):
            rows = {(row["case"], int(row[kind])): row for row in csv.DictReader((folder / "out" / f"{kind}s.csv").open())}
            cases = sorted(results["cases"])
            return np.array([[[float(rows[case, deck.number(k)][c]) for c in columns] for k in indices] for case in cases])

        columns = [f"s{component}_{face}" for face in ("bottom", "top") for component in (11, 22, 12)]
        stresses = table("element", [cell.cell for cell in compared_cells(model)], columns)
        return static_answer(table("node", compared_nodes(model), ["ux", "uy", "uz"]) @ deck.axes, stresses)


def peer_answer(model, coarse, displacements, stresses):
    """A case's stresses are those at the centres of the peer's cells. They are interpolated within each coarse cell."""
    level, parts = model.mesh.level, {}
    for cell in model.mesh.cells:
        parts.setdefault(tuple(map(int, cell.centre)), []).append(cell.cell)

    def weights(position):
        """Those of the polynomial through the four nearest centres."""
        distances = (np.arange(level) + 0.5) / level - position % 1
        nearest, result = np.argsort(abs(distances))[:4], np.zeros(level)
        result[nearest] = np.linalg.inv(np.vander(distances[nearest]))[-1]
        return result

    def at(values, centre):
        return np.outer(weights(centre[1]), weights(centre[2])).ravel() @ values[parts[tuple(map(int, centre))]]

    moved = [[case[node + 1] for node in compared_nodes(model)] for case in displacements]
    return static_answer(moved, [[at(case, cell.centre) for cell in compared_cells(coarse)] for case in stresses])


def numbers(text, pattern):
    return np.array(re.findall(pattern, text, re.M), float)


REAL = r" *(-?\d\.\d*(?:E[-+]\d+)?)"


def run_mystran(model, coarse, program):
    with solved(model.deck, program, "deck.bdf") as (folder, _):
        text = (folder / "deck.F06").read_text(errors="replace")
    if "MYSTRAN END" not in text or "*ERROR" in text:
        raise Failure(f"MYSTRAN: {excerpt(text, '*ERROR')}")
    if re.search(r"AUTOSPC in component +[123] += +[1-9]", text):
        raise Failure("MYSTRAN has held displacements that the deck leaves free")
    if model.analysis == "vibration":
        return modal_answer(model, numbers(text.split("E I G E N V A L U E S")[1], rf"^ +\d+ +\d+{REAL * 3}")[:, 2])
    displacements, stresses = [], []
    for case in text.split("D I S P L A C E M E N T S")[1:]:
        rows = numbers(case.split("MAX*")[0], rf"^ +(\d+) +0{REAL * 3}")
        displacements.append({int(row[0]): row[1:] for row in rows})
        stresses.append(numbers(case, rf"^ +\d+ +CENTER +\S+{REAL * 3}.*\n +\S+{REAL * 3}"))
    return peer_answer(model, coarse, displacements, stresses)


def run_calculix(model, coarse, program):
    with solved(model.deck, program, "deck") as (folder, process):
        if process.returncode or "*ERROR" in process.stdout:
            raise Failure(f"CalculiX: {excerpt(process.stdout, '*ERROR')}")
        text = (folder / "deck.dat").read_text()
    if model.analysis == "vibration":
        return modal_answer(model, numbers(text.split("P A R T I C I P")[0], rf"^ +\d+{REAL * 3}")[:, 2])
    if model.analysis == "buckling":
        return modal_answer(model, numbers(text, rf"^ +\d+{REAL}$"))
    displacements, stresses = [], []
    for case in text.split("displacements (")[1:]:
        moved, stressed = case.split("stresses (")
        displacements.append({int(row[0]): row[1:] for row in numbers(moved, rf"^ +(\d+){REAL * 3}")})
        # Each cell has two layers of four Gauss points.
        lower, upper = numbers(stressed, rf"^ +\d+ +\d{REAL * 4}")[:, [0, 1, 3]].reshape(-1, 2, 4, 3).mean(2).swapaxes(0, 1)
        middle, bending = (upper + lower) / 2, (upper - lower) / 2 * 3**0.5
        stresses.append(np.concatenate([middle - bending, middle + bending], axis=1))
    return peer_answer(model, coarse, displacements, stresses)
