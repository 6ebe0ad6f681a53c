"""The hyperbolic paraboloid under its own weight, as a deck that nacre and CalculiX both read."""

import itertools

STEPS = {
    "static": "*STATIC\n{load}*NODE PRINT, NSET=tip\nU\n",
    "frequency": "*FREQUENCY\n10\n",
    "buckle": "*BUCKLE\n5\n{load}",
}
CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
MIDDLES = [(1, 0), (2, 1), (1, 2), (0, 1)]


def deck(n, kind, thickness, step="static", has_triangles=False):
    """n × n cells of the kind S4 or S8R. With `has_triangles`, one S4 near the middle is cut in two."""
    nodes, lines = {}, {kind: [], "S3": []}

    def node(i, j):
        return nodes.setdefault((i, j), len(nodes) + 1)

    for i, j in itertools.product(range(0, 2 * n, 2), repeat=2):
        own = [node(i + a, j + b) for a, b in CORNERS + (MIDDLES if kind == "S8R" else [])]
        if has_triangles and i == j == n // 3 * 2:
            lines["S3"] = [own[:3], [own[0], own[2], own[3]]]
        else:
            lines[kind].append(own)

    text = ["*NODE, NSET=nall"]
    for (i, j), number in nodes.items():
        x, y = i / (2 * n) - 0.5, j / (2 * n) - 0.5
        text.append(f"{number}, {x:.12g}, {y:.12g}, {x * x - y * y:.12g}")
    numbers = itertools.count(1)
    for name, cells in lines.items():
        text += [f"*ELEMENT, TYPE={name}, ELSET=shell"] if cells else []
        text += [", ".join(map(str, (next(numbers), *cell))) for cell in cells]
    text += ["*NSET, NSET=wall", *(str(number) for (i, _), number in nodes.items() if i == 0)]
    text += ["*NSET, NSET=tip", str(node(2 * n, n))]
    text += ["*MATERIAL, NAME=m", "*ELASTIC", "2e11, 0.3", "*DENSITY", "8000"]
    text += ["*SHELL SECTION, ELSET=shell, MATERIAL=m", str(thickness), "*BOUNDARY", "wall, 1, 6", "*STEP"]
    return "\n".join(text) + "\n" + STEPS[step].format(load="*DLOAD\nshell, GRAV, 1, 0, 0, -1\n") + "*END STEP\n"
