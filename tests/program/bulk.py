"""Small Nastran decks, made in code. A card is written with commas, on one line of any length."""

import csv
import itertools

import numpy as np

# A strip of width 1 has E I = 1, E A = 1.2e5, a mass of 0.01 per area, and no transverse shear.
MATERIAL = "MAT1,1,1.2+7,,0.,1.,1.-5"
SHELL = "PSHELL,1,1,.01,1"


def real(value):
    return f"{value:.12E}"


def reals(values):
    return ",".join(map(real, values))


def grid(i, j):
    """The number of the node in the column i and the row j."""
    return 100 * i + j + 1


def strip(nx=4, ny=2, tail="", place=lambda x, y: (x, y, 0), system="", length=2):
    """GRID and CQUAD4 cards for [0, length] × [0, 1]. A cell has the number of its first node."""
    cards = [
        f"GRID,{grid(i, j)},,{','.join(str(round(float(v), 13)) for v in place(length * i / nx, j / ny))},{system}"
        for i, j in itertools.product(range(nx + 1), range(ny + 1))
    ]
    return cards + [
        f"CQUAD4,{grid(i, j)},1,{grid(i, j)},{grid(i + 1, j)},{grid(i + 1, j + 1)},{grid(i, j + 1)},{tail}"
        for i, j in itertools.product(range(nx), range(ny))
    ]


CLAMP = "SPC1,1,123456,1,2,3"
END = (401, 402, 403)
ALL_CELLS = "1,THRU,302"
CANTILEVER = [*strip(), MATERIAL, SHELL, CLAMP]


def on_end(name, number, vector, system=""):
    """FORCE or MOMENT cards that spread a vector evenly over the end."""
    return [f"{name},{number},{k},{system},{share},{reals(vector)}" for k, share in zip(END, (0.25, 0.5, 0.25))]


def lines_of(card, style):
    name, *fields = card.split(",")
    count = 4 if style == "large" else 8
    rows = [fields[k : k + count] for k in range(0, len(fields), count)]
    heads = [name + "*", *["*"] * len(rows)] if style == "large" else [name, *[""] * len(rows)]
    for head, row in zip(heads, rows):
        if style == "free":
            yield ",".join([head, *row])
        elif style == "tabs":
            yield "\t".join([head or "+", *row])
        else:
            width = 64 // count
            assert all(len(field) <= width for field in row)
            yield (head or "+").ljust(8) + "".join(f.rjust(width) if style == "right" else f.ljust(width) for f in row)


def deck(cards, control="SPC = 1\nLOAD = 1", solution=101, style=lambda: "free"):
    lines = [line for card in cards for line in lines_of(card, style())]
    return "\n".join([f"SOL {solution}", "CEND", control, "BEGIN BULK", *lines, "ENDDATA\n"])


def table(nacre, name, output="out"):
    """The numbers of a CSV file, by case and label, and then by column. A beam has those of its end."""
    with (nacre.folder / output / name).open(encoding="utf-8-sig", newline="") as file:
        head, *rows = csv.reader(file)
    return {(row[0], row[1]): {k: float(v or "nan") for k, v in zip(head[2:], row[2:]) if k != "end"} for row in rows}


def motion(nacre, node, case="subcase-1"):
    """The displacement and the rotation of a node in the last run."""
    return np.array(list(table(nacre, "nodes.csv")[case, str(node)].values()))


def solve(nacre, cards, *settings, ranks=1, **options):
    return nacre.solve(nacre.write("deck.bdf", deck(cards, **options)), *settings, ranks=ranks)
