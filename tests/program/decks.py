"""Small decks, made in code."""

import itertools

import numpy as np

# The nodes of each cell, in half cells. A triangle comes twice, for the two halves of a square.
QUADRILATERAL = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
TRIANGLES = [[(0, 0), (2, 0), (2, 2), (1, 0), (2, 1), (1, 1)], [(0, 0), (2, 2), (0, 2), (1, 1), (1, 2), (0, 1)]]
N_NODES = {"S3": 3, "S4": 4, "S4R": 4, "S6": 6, "S8R": 8, "S8R5": 8, "S9R5": 9}

# Only Abaqus knows this keyword, so it sets the dialect.
ABAQUS = "*PREPRINT, ECHO=NO\n"

# With SECTION, a strip has E I = 1 and a mass of 0.01 per area.
MATERIAL = "*MATERIAL, NAME=M\n*ELASTIC\n1.2e7, 0\n*DENSITY\n1\n"
SECTION = "*SHELL SECTION, ELSET=EALL, MATERIAL=M\n0.01\n"
CLAMP = "*BOUNDARY\nROOT, 1, 6\n"


def monomials(n_nodes, s, t):
    """Those that span a cell's shape functions."""
    if n_nodes in (3, 6):
        return np.array([1, s, t, s * t, s * s, t * t][:n_nodes])
    return np.array([1, s, t, s * t, s * s, t * t, s * s * t, s * t * t, s * s * t * t][:n_nodes])


class Grid:
    """Cells between the lines x = xs and y = ys, with the node sets ROOT and END at the first and last x."""

    def __init__(self, element="S8R", xs=(0, 1, 2), ys=(0, 1), place=lambda x, y: (x, y, 0)):
        self.element = element
        self.place = place
        self.xs, self.ys = (np.interp(np.arange(2 * len(v) - 1) / 2, range(len(v)), v) for v in (xs, ys))
        n = N_NODES[element]
        self.cells = [
            [(2 * i + a, 2 * j + b) for a, b in pattern[:n]]
            for i, j in itertools.product(range(len(xs) - 1), range(len(ys) - 1))
            for pattern in (TRIANGLES if n in (3, 6) else [QUADRILATERAL])
        ]
        self.labels = {node: k for k, node in enumerate(sorted({node for cell in self.cells for node in cell}), 1)}

    def at(self, node):
        return self.xs[node[0]], self.ys[node[1]]

    def nodes(self, condition):
        return [k for node, k in self.labels.items() if condition(*self.at(node))]

    def node_set(self, name, condition):
        return f"*NSET, NSET={name}\n" + "".join(f"{k}\n" for k in self.nodes(condition))

    def text(self):
        """TIP is the last node of END."""
        lines = ["*NODE, NSET=NALL"]
        lines += ["{}, {:.13g}, {:.13g}, {:.13g}".format(k, *self.place(*self.at(n))) for n, k in self.labels.items()]
        lines += [f"*ELEMENT, TYPE={self.element}, ELSET=EALL"]
        lines += [", ".join(map(str, [k, *map(self.labels.get, cell)])) for k, cell in enumerate(self.cells, 1)]
        lines += ["*NSET, NSET=TIP", f"{len(self.labels)}\n"]
        ends = self.node_set("ROOT", lambda x, y: x == self.xs[0]) + self.node_set("END", lambda x, y: x == self.xs[-1])
        return "\n".join(lines) + ends

    def edge_forces(self, column, load):
        """By label, the consistent forces of load(y) per length, on the first (0) or last (-1) line across."""
        i = range(len(self.xs))[column]
        forces = {}
        for j in range(0, len(self.ys) - 1, 2):
            nodes = [(i, k) for k in range(j, j + 3) if (i, k) in self.labels]
            low, high = self.ys[j], self.ys[j + 2]
            for node in nodes:
                shape = np.poly1d(np.polyfit([self.at(n)[1] for n in nodes], [n == node for n in nodes], len(nodes) - 1))
                points, weights = np.polynomial.legendre.leggauss(3)
                y = low + (high - low) * (1 + points) / 2
                share = (high - low) / 2 * sum(weights * shape(y) * load(y))
                forces[self.labels[node]] = forces.get(self.labels[node], 0) + share
        return forces

    def area_forces(self, load):
        """By label, the consistent forces of load(x, y) per area."""
        forces = dict.fromkeys(self.labels.values(), 0)
        points, weights = np.polynomial.legendre.leggauss(4)
        rule = list(zip((1 + points) / 2, weights / 2))
        for cell in self.cells:
            x = np.array([self.at(node) for node in cell])
            inverse = np.linalg.inv([monomials(len(cell), *(point - x[0])) for point in x])
            is_triangle = len(cell) in (3, 6)
            a, b = x[1] - x[0], x[2] - x[1]
            for (s, ws), (t, wt) in itertools.product(rule, rule):
                height = s if is_triangle else 1
                offset = s * a + height * t * b
                weight = ws * wt * height * abs(a[0] * b[1] - a[1] * b[0]) * load(*(x[0] + offset))
                for node, shape in zip(cell, monomials(len(cell), *offset) @ inverse):
                    forces[self.labels[node]] += weight * shape
        return forces


def cload(forces, direction):
    """As a preprocessor writes them: without the forces that vanish."""
    greatest = max(map(abs, forces.values()))
    return "*CLOAD\n" + "".join(f"{k}, {direction}, {f:.12e}\n" for k, f in forces.items() if abs(f) > 1e-9 * greatest)


def step(*lines, title="*STEP", procedure="*STATIC"):
    return "\n".join([title, procedure, *lines, "*NODE PRINT, NSET=TIP\nU\n*END STEP\n"])


def solve(nacre, text, *settings, **options):
    return nacre.solve(nacre.write("deck.inp", text), *settings, **options)


def tip(results, direction=2):
    """The displacement of TIP in each case."""
    return [next(iter(case["probes"].values()))["displacement"][direction] for case in results["cases"].values()]
