"""The settled answer of a structure's peer, and how far another answer lies from it."""

import hashlib
import json
import math
import re
import subprocess
import tempfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from .solvers import Failure, run_calculix, run_mystran

TOLERANCE = 0.03
# An answer has settled when one more halving of the cells would change it by less than this.
SETTLED = TOLERANCE / 3
# A halving leaves a quarter of the error in a smooth field, and half near a singular point. Beyond that, no rate is plain.
FASTEST_RATIO, UNKNOWN_RATIO, SLOWEST_RATIO = 0.25, 0.4, 0.6
LEVELS = {"mystran": (2, 4, 8, 16), "calculix": (1, 2, 4, 8, 16)}
# With these options, nacre's own cells no longer matter.
REFINED = ("--set", "Geometry/Refinements=2")
SAMPLE = Path(__file__).with_name("sample.json")


def difference(values, reference):
    """The greatest difference of a row, over the greatest row of the reference."""
    return np.linalg.norm(values - reference, axis=1).max() / np.linalg.norm(reference, axis=1).max()


def disagreements(answer, reference):
    differences = {name: difference(answer[name], values) for name, values in reference.items()}
    return {name: value for name, value in differences.items() if not value <= TOLERANCE}


def extrapolate(series):
    """The limit of values on meshes whose cells are halved, and the relative change that one more halving may bring."""
    change = difference(series[-2], series[-1])
    ratio = change / max(difference(series[-3], series[-2]), 1e-12) if len(series) > 2 else UNKNOWN_RATIO
    if ratio > SLOWEST_RATIO:
        return series[-1], change
    ratio = max(ratio, FASTEST_RATIO)
    return series[-1] + (series[-1] - series[-2]) * ratio / (1 - ratio), change * ratio


def digest(*texts):
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:16]


def fingerprint(structure):
    """A hash of the deck for nacre, and of a deck for the peer."""
    return digest(*(structure.model(level).deck.text() for level in (None, 2)))


@lru_cache
def question(structure):
    """A hash of what the peer is asked: its deck, and the points that are compared."""
    coarse = structure.model()
    points = [cell.centre for cell in coarse.mesh.cells], sorted(coarse.singular_nodes)
    return digest(structure.model(2).deck.text(), repr(points))


def pack(answer):
    """Each quantity as its scale, and whole thousandths of a tenth of that."""
    scales = {name: float(f"{abs(values).max():.6g}") for name, values in answer.items()}
    return {name: [scale, np.rint(answer[name] / scale * 1e4).astype(int).tolist()] for name, scale in scales.items()}


def unpack(packed):
    return {name: scale / 1e4 * np.array(values) for name, (scale, values) in packed.items()}


@dataclass
class Peers:
    programs: Path  # the folder of mystran and ccx
    cache: Path

    def versions(self):
        with tempfile.TemporaryDirectory() as folder:
            options = dict(cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
            texts = {name: subprocess.run([self.programs / name, "-v"], **options).stdout for name in ("mystran", "ccx")}
        return {name: re.search(r"Version (\S+)", text)[1] for name, text in texts.items()}

    def answer(self, structure, level):
        path = self.cache / f"{question(structure)}-{level}.json"
        if not path.exists():
            run, program = (run_mystran, "mystran") if structure.peer == "mystran" else (run_calculix, "ccx")
            packed = pack(run(structure.model(level), structure.model(), self.programs / program))
            self.cache.mkdir(parents=True, exist_ok=True)
            part = path.with_suffix(f".{structure.seed}")
            part.write_text(json.dumps(packed))
            part.replace(path)
        return unpack(json.loads(path.read_text()))

    def settle(self, structure):
        """The peer's answer in the limit of fine meshes."""
        answers, remainder = [], math.inf
        for level in LEVELS[structure.peer]:
            answers.append(self.answer(structure, level))
            if level >= 4:
                limits = {name: extrapolate([answer[name] for answer in answers]) for name in answers[0]}
                remainder, name = max((rest, name) for name, (_, rest) in limits.items())
                if remainder < SETTLED:
                    return {name: limit for name, (limit, _) in limits.items()}
        raise Failure(f"{structure.peer} has not settled: {name} may still change by {remainder:.1%}")
