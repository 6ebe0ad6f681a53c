"""Writes a model in the keywords of Abaqus or CalculiX."""

import numpy as np

from .deck import DENSITY, EXPANSION, MODES, NU, PLY, Deck, E, G, X, Y, Z, batches, rounded
from .mesh import SQUARE


def block(keyword, *rows):
    lines = (", ".join(repr(rounded(v)) if isinstance(v, float) else str(v) for v in row) for row in rows)
    return "\n".join([f"*{keyword}", *lines])


class KeywordDeck(Deck):
    suffix = ".inp"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.is_abaqus = self.dialect == "abaqus"
        self.blocks, self.prescribed = [], []
        self.heavy_sets = ["SHELLS"]
        self.is_heated = False

    def add(self, keyword, *rows):
        self.blocks.append(block(keyword, *rows))

    def load(self, keyword, *rows):
        self.cases[-1].append((keyword, rows))

    def pick_for_abaqus(self, topic, *ways):
        """CalculiX knows only the first way."""
        return self.pick(topic, *ways) if self.is_abaqus else ways[0]

    def new_set(self, kind, indices):
        name = f"{kind}_{next(self.labels)}"
        self.add(f"{kind}, {kind}={name}", *batches(map(self.number, indices), 8))
        return name

    def cell_set(self, cells):
        return self.new_set("ELSET", (cell.cell for cell in cells))

    def new_surface(self, rows, kind="ELEMENT"):
        name = f"SURFACE_{next(self.labels)}"
        self.add(f"SURFACE, NAME={name}, TYPE={kind}", *rows)
        return name

    def edge_surface(self, row):
        return self.new_surface((self.number(edge.cell), f"E{edge.side + 1}") for edge in row.pieces)

    def element(self, kind, *nodes, heavy=False):
        """The name of a set with one new element."""
        name = f"{kind}_{next(self.labels)}"
        self.add(f"ELEMENT, TYPE={kind}, ELSET={name}", [self.new_element(), *map(self.number, nodes)])
        self.heavy_sets += [name] * heavy
        return name

    def wall(self, cells, thickness, offset=None):
        # Abaqus gives the place of the nodes in the wall.
        option = f", OFFSET={rounded(-offset / thickness)}" if offset else ""
        self.add(f"SHELL SECTION, ELSET={self.cell_set(cells)}, MATERIAL=STEEL{option}", [thickness])

    def tapered_wall(self, thicknesses):
        self.add("NODAL THICKNESS", *((self.number(node), thickness) for node, thickness in enumerate(thicknesses)))
        self.add("SHELL SECTION, ELSET=SHELLS, MATERIAL=STEEL, NODAL THICKNESS", [thicknesses[0]])

    def laminate(self, cells, thickness, angles):
        self.add("MATERIAL, NAME=CARBON")
        self.add("ELASTIC, TYPE=LAMINA", PLY)
        self.add("DENSITY", [DENSITY])
        plies = ([thickness / len(angles), 3, "CARBON", float(angle)] for angle in angles)
        self.add(f"SHELL SECTION, ELSET={self.cell_set(cells)}, COMPOSITE, ORIENTATION=OWN", *plies)

    def hold(self, nodes, motions, value=0.0):
        self.local_nodes.update(nodes)
        places = [self.new_set("NSET", nodes)] if self.pick("supports", True, False) else map(self.number, nodes)
        word = {"123456": "ENCASTRE", "123": "PINNED", "156": "XSYMM", "246": "YSYMM"}.get(motions)
        ranges = [(1, len(motions))] if "123456".startswith(motions) else [(motion, motion) for motion in motions]
        if value:
            self.prescribed += [(place, *ends, value) for place in places for ends in ranges]
        elif word and self.pick_for_abaqus("words of supports", False, True):
            self.add("BOUNDARY", *((place, word) for place in places))
        else:
            self.add("BOUNDARY", *((place, *ends) for place in places for ends in ranges))

    def block_as_spring(self, node, motion, stiffness):
        """A cube between a node and the ground. It is large, so that its stress adds no stiffness."""
        across = [k for k in range(3) if k != motion - 1]
        corners = [(a, b, c) for c in (0, 1) for a, b in SQUARE]
        axes = np.eye(3)[[*across[:: 1 if motion != 2 else -1], motion - 1]]
        nodes = [self.mesh.node_beside(node, 1e4 * corner @ axes) for corner in np.array(corners)]
        name = self.element("C3D8", *nodes)
        self.add(f"MATERIAL, NAME={name}")
        self.add("ELASTIC", (stiffness / 1e4, 0.0))
        self.add(f"SOLID SECTION, ELSET={name}, MATERIAL={name}")
        self.hold(nodes[:4], "123")
        self.hold(nodes[4:], "".join(str(k + 1) for k in across))
        for corner in nodes[4:]:
            self.equate(corner, node, str(motion))

    def spring(self, node, other, motion, stiffness):
        if self.for_peer and self.analysis == "buckling":  # CalculiX lets the stiffness of a spring grow with the load
            return self.block_as_spring(node, motion, stiffness)
        ends = [node] if other is None else [node, other]
        name = self.element(f"SPRING{len(ends)}", *ends)
        self.add(f"SPRING, ELSET={name}" + ", ORIENTATION=OWN" * self.is_turned, [motion] * len(ends), [f"{stiffness:.8e}"])

    def link(self, leader, nodes):
        way, reference = self.pick("links", "body", "mpc", "kinematic", "coupling"), self.number(leader)
        if way == "mpc" or way == "body" and len(nodes) == 1:  # links may form chains, which rigid bodies may not
            self.add("MPC", *(("BEAM", self.number(node), reference) for node in nodes))
        elif way == "kinematic":
            self.add(f"KINEMATIC COUPLING, REF NODE={reference}", (self.new_set("NSET", nodes), 1, 6))
        elif way == "coupling":
            self.coupling(leader, dict.fromkeys(nodes, 1.0), "KINEMATIC")
        else:
            self.add(f"RIGID BODY, REF NODE={reference}, TIE NSET={self.new_set('NSET', nodes)}")

    def coupling(self, hub, weights, kind):
        surface = self.new_surface(((self.number(node), weight) for node, weight in weights.items()), "NODE")
        self.add(f"COUPLING, CONSTRAINT NAME=ON_{surface}, REF NODE={self.number(hub)}, SURFACE={surface}")
        self.add(kind, (1, 6))

    def mean(self, hub, weights, motions):
        if self.pick("means", True, False):
            return self.coupling(hub, weights, "DISTRIBUTING")
        name = self.element("DCOUP3D", hub)
        self.add(f"DISTRIBUTING COUPLING, ELSET={name}", *((self.number(node), weight) for node, weight in weights.items()))

    def equation(self, *terms):
        self.add("EQUATION", [len(terms)], [value for node, *rest in terms for value in (self.local(node), *rest)])

    def bar(self, node, other, profile, up, heavy=True):
        name = self.element("B31", node, other, heavy=heavy)
        first_axis = self.vector(np.cross(up, self.mesh.points[other] - self.mesh.points[node]))
        if profile.shape and self.pick("profiles", False, True, True):
            shape = {"circle": "CIRC", "tube": "PIPE", "rectangle": "RECT"}[profile.shape]
            sizes = (profile.sizes[0], profile.sizes[0] - profile.sizes[1]) if shape == "PIPE" else profile.sizes
            self.add(f"BEAM SECTION, ELSET={name}, MATERIAL={self.material(heavy)}, SECTION={shape}", sizes, first_axis)
        else:
            constants = profile.area, profile.upright, 0.0, profile.sideways, profile.torsion
            keyword = f"BEAM GENERAL SECTION, ELSET={name}, SECTION=GENERAL" + f", DENSITY={DENSITY}" * heavy
            self.add(keyword, constants, first_axis, (E, G, EXPANSION * heavy))

    def rod(self, node, other, area, heavy=True):
        if not heavy and self.pick("rods", False, True):
            stiffness = E * area / np.linalg.norm(self.mesh.points[other] - self.mesh.points[node])
            return self.add(f"SPRING, ELSET={self.element('SPRINGA', node, other)}", [], [f"{stiffness:.8e}"])
        name = self.element("T3D2", node, other, heavy=heavy)
        self.add(f"SOLID SECTION, ELSET={name}, MATERIAL={self.material(heavy)}", [area])

    @staticmethod
    def material(heavy):
        return "STEEL" if heavy else "WEIGHTLESS"

    def mass(self, node, mass):
        self.add(f"MASS, ELSET={self.element('MASS', node, heavy=True)}", [f"{mass:.8e}"])

    def smear(self, place, mass):
        name = self.cell_set(place.pieces)
        self.add(f"NONSTRUCTURAL MASS, ELSET={name}, UNITS=MASS PER AREA", [mass / place.size])

    def force(self, node, vector, moment=False):
        self.load("CLOAD", *((self.local(node), k + 3 * moment, value) for k, value in enumerate(vector, 1) if value))

    def pressure(self, place, value):
        name = self.cell_set(place.pieces)
        if self.pick_for_abaqus("pressures", True, False):
            self.load("DLOAD", (name, "P", value))
        else:
            self.load("DSLOAD", (self.new_surface([(name, "SPOS")]), "P", -value))

    def gravity(self, vector):
        size = np.linalg.norm(vector)
        self.load("DLOAD", *((name, "GRAV", size, *self.vector(vector / size)) for name in self.heavy_sets))

    def spin(self, speed):
        """About z."""
        axis = [*self.position(0 * Z), *self.vector(Z)]
        self.load("DLOAD", *((name, "CENTRIF", speed**2, *axis) for name in self.heavy_sets))

    def heat(self, temperature):
        self.is_heated = True
        self.load("TEMPERATURE", *((self.number(node), temperature(point)) for node, point in enumerate(self.mesh.points)))

    def materials(self):
        elastic = block("ELASTIC", (E, NU))
        if self.for_peer:
            # CalculiX makes solids of shells, and its clamps hold their thickness. That costs little if it is soft.
            elastic = block("ELASTIC, TYPE=ENGINEERING CONSTANTS", (E, E, E / 100, NU, NU, NU, G, G), [G])
        yield from [block("MATERIAL, NAME=STEEL"), elastic, block("EXPANSION", [EXPANSION]), block("DENSITY", [DENSITY])]
        yield from [block("MATERIAL, NAME=WEIGHTLESS"), block("ELASTIC", (E, NU)), block("DENSITY", [DENSITY * 1e-9])]

    def model_data(self):
        yield block("HEADING", ["A seeded deck"])
        yield from [block("PREPRINT, ECHO=NO")] * self.is_abaqus
        yield block("NODE, NSET=NODES", *((self.number(n), *self.position(p)) for n, p in enumerate(self.mesh.points)))
        kinds = {3: "S3", 4: self.pick("shells", "S4", "S4R"), 6: "STRI65" if self.is_abaqus else "S6", 8: "S8R"}
        for count, kind in kinds.items():
            rows = [map(self.number, [cell.cell, *cell.nodes]) for cell in self.mesh.cells if len(cell.nodes) == count]
            yield from [block(f"ELEMENT, TYPE={kind}, ELSET=SHELLS", *rows)] * bool(rows)
        yield from self.materials()
        axes = [*self.vector(X), *self.vector(Y)]
        yield block("ORIENTATION, NAME=OWN", axes, *[(3, 0.0)] * self.is_abaqus)
        if self.is_turned:
            yield block("NSET, NSET=LOCAL", *batches(map(self.number, sorted(self.local_nodes)), 8))
            yield block("TRANSFORM, NSET=LOCAL", axes)
        yield from self.blocks
        yield from [block("INITIAL CONDITIONS, TYPE=TEMPERATURE", ("NODES", 0.0))] * self.is_heated

    def steps(self):
        procedure = {
            "static": block("STATIC"),
            "vibration": block("FREQUENCY", [MODES["vibration"]]),
            "buckling": block("BUCKLE", [MODES["buckling"], *[1e-5] * (not self.is_abaqus)]),
        }[self.analysis]
        for case, loads in enumerate(self.cases or [[]]):
            yield from [block("STEP"), procedure]
            yield from [block("BOUNDARY", *self.prescribed)] * bool(self.prescribed)
            for keyword in ("CLOAD", "DLOAD", "DSLOAD", "TEMPERATURE"):
                rows = [row for name, rows in loads if name == keyword for row in rows]
                if case and any(name == keyword for name, _ in self.cases[case - 1]):
                    yield block(f"{keyword}, OP=NEW", *rows)
                elif rows:
                    yield block(keyword, *rows)
            if not self.for_peer:
                yield block("OUTPUT, FIELD, VARIABLE=PRESELECT") if self.is_abaqus else block("NODE FILE, OUTPUT=2D", "U")
            elif self.analysis == "static":
                yield from [block("NODE PRINT, NSET=NODES", "U"), block("EL PRINT, ELSET=SHELLS", "S")]
            yield block("END STEP")

    def text(self):
        return "\n".join([*self.model_data(), *self.steps(), ""])
