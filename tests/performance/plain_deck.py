"""Measures the time and the memory that it takes to read plain decks of 100,000 and of 1,000,000 cells.

Usage: plain_deck.py [PROGRAM]
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def plate(n):
    """The nodes with their x and y, and the cells with their nodes."""
    nodes = [(k + 1, k % (n + 1) / n, k // (n + 1) / n) for k in range((n + 1) ** 2)]
    firsts = (k + k // n + 1 for k in range(n * n))
    return nodes, [(k, a, a + 1, a + n + 2, a + n + 1) for k, a in enumerate(firsts, 1)]


def nastran(n):
    nodes, cells = plate(n)
    yield "SOL 101\nCEND\nSPC = 1\nLOAD = 1\nBEGIN BULK\nMAT1,1,2.+11,,.3\nPSHELL,1,1,.01,1"
    yield from (f"GRID    {k:<16}{x:<8.5f}{y:<8.5f}0." for k, x, y in nodes)
    yield from ("CQUAD4  {:<8}1       {:<8}{:<8}{:<8}{:<8}".format(*cell) for cell in cells)
    yield from (f"PLOAD4  1       {cell[0]:<8}1000." for cell in cells)
    yield f"SPC1,1,123456,1,THRU,{n + 1}\nENDDATA"


def abaqus(n):
    nodes, cells = plate(n)
    yield "*PREPRINT\n*NODE"
    yield from (f"{k}, {x:.8f}, {y:.8f}, 0." for k, x, y in nodes)
    yield "*ELEMENT, TYPE=S4R, ELSET=ALL"
    yield from (", ".join(map(str, cell)) for cell in cells)
    yield f"*NSET, NSET=ROOT, GENERATE\n1, {n + 1}\n*MATERIAL, NAME=M\n*ELASTIC\n2e11, 0.3"
    yield "*SHELL SECTION, ELSET=ALL, MATERIAL=M\n0.01\n*BOUNDARY\nROOT, 1, 6"
    yield "*STEP\n*STATIC\n*DLOAD\nALL, P, 1000\n*END STEP"


def measure(program, deck):
    """The seconds and the peak bytes until the deck is read. The run is stopped there."""
    with subprocess.Popen(
        [program, deck, "--threads", "1", "--output", deck.parent], stdout=subprocess.PIPE, text=True
    ) as run:
        line = run.stdout.readline()
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{run.pid}/status").read_text())
        run.kill()
    return float(re.search(r"([\d.]+) s\]", line)[1]), 1024 * int(peak[1])


def main():
    program = sys.argv[1] if len(sys.argv) > 1 else ROOT / "build" / "nacre"
    print("| Deck | 99,856 cells, s | 1,000,000 cells, s | Ratio | Peak bytes per cell |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in (("plate.bdf", nastran), ("plate.inp", abaqus)):
            runs = []
            for n in (316, 1000):
                (deck := Path(folder) / name).write_text("\n".join(lines(n)) + "\n")
                runs.append(min(measure(program, deck) for _ in range(3)))
            (small, _), (large, peak) = runs
            print(f"| {name} | {small} | {large} | {large / small:.1f} | {peak / 1e6:.0f} |", flush=True)


if __name__ == "__main__":
    main()
