"""Writes a model as Nastran bulk data."""

import math

import numpy as np

from .deck import ALL, DENSITY, EXPANSION, MODES, NU, PLY, Deck, E, X, Z, batches, rounded

STEEL, WEIGHTLESS, CARBON = 1, 2, 3
OWN_AXES, CYLINDER = 1, 2
SUPPORTS, EQUATIONS, METHOD, EXTRA_MASS = 1, 2, 3, 4


def field(value, width):
    """A real has as many digits as fit, and an exponent without its E."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    value = rounded(value)
    for digits in range(9, 0, -1):
        mantissa, _, exponent = f"{value:#.{digits}g}".partition("e")
        text = mantissa.rstrip("0") + (f"{int(exponent):+d}" if exponent else "")
        if len(text) <= width:
            return text


def card_text(form, name, *values):
    while values[-1] is None:
        values = values[:-1]
    if form == "free":
        return name + "," + ",+\n+,".join(",".join(field(v, 16) for v in row) for row in batches(values, 8))
    if form == "small":
        return f"{name:8}" + "\n+       ".join("".join(f"{field(v, 8):>8}" for v in row) for row in batches(values, 8))
    rows = batches([*values, *[None] * (-len(values) % 8)], 4)
    return f"{name + '*':8}" + "\n*       ".join("".join(f"{field(v, 16):>16}" for v in row).rstrip() for row in rows)


class BulkDeck(Deck):
    suffix = ".bdf"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.cards, self.commands, self.properties = [], {f"SPC = {SUPPORTS}"}, {}
        self.heated_cases, self.bars, self.walls = set(), [], []

    def card(self, *fields):
        self.cards.append(fields)

    def load(self, name, *fields):
        self.cases[-1].append((name, 100 + len(self.cases), *fields))

    def property(self, name, *fields):
        if (name, *fields) not in self.properties:
            self.properties[(name, *fields)] = next(self.labels)
        return self.properties[(name, *fields)]

    @staticmethod
    def material(heavy):
        return STEEL if heavy else WEIGHTLESS

    def directed(self, vector):
        """A system, a size and a direction."""
        size = np.linalg.norm(vector)
        return self.pick("system of loads", (0, size, *self.vector(vector / size)), (OWN_AXES, 1.0, *vector))

    def wall(self, cells, thickness, offset=None):
        shear = self.pick("shear", STEEL, STEEL, None)
        self.shells(cells, self.property("PSHELL", STEEL, thickness, STEEL, None, shear), offset=offset)

    def tapered_wall(self, thicknesses):
        section = self.property("PSHELL", STEEL, thicknesses[0], STEEL, None, STEEL)
        self.shells(self.mesh.cells, section, thicknesses=thicknesses)

    def laminate(self, cells, thickness, angles):
        plies = [value for angle in angles for value in (CARBON, thickness / len(angles), float(angle), None)]
        # The first edge of each of the peer's cells runs along x.
        self.shells(cells, self.property("PCOMP", *[None] * 7, *plies), None if self.for_peer else OWN_AXES)

    def shells(self, cells, section, axes=None, offset=None, thicknesses=None):
        """Their cards are written last, since a seam may still give the cells other nodes."""
        self.walls.append((cells, section, axes, offset, thicknesses))

    def shell_cards(self, cells, section, axes, offset, thicknesses):
        linear = self.pick("shells", {3: "CTRIA3", 4: "CQUAD4"}, {3: "CTRIA3", 4: "CQUAD4"}, {3: "CTRIAR", 4: "CQUADR"})
        for cell in cells:
            name = {**linear, 6: "CTRIA6", 8: "CQUAD8"}[len(cell.nodes)]
            corners = [thicknesses and thicknesses[node] for node in cell.nodes[: cell.corners]]
            if name == "CQUAD8":
                rest = [*corners, axes, offset]
            elif name == "CTRIA6" or not thicknesses:
                rest = [axes, offset, *corners * bool(thicknesses)]
            else:
                rest = [axes, offset, *[None] * (6 - cell.corners), *corners]
            yield name, self.number(cell.cell), section, *map(self.number, cell.nodes), *rest

    def hold(self, nodes, motions, value=0.0):
        numbers = [self.local(node) for node in nodes]
        if value or self.pick("supports", False, True):
            for number in numbers:
                self.card("SPC", SUPPORTS, number, motions, value)
        else:
            self.card("SPC1", SUPPORTS, motions, *numbers)

    def spring(self, node, other, motion, stiffness):
        if other is None and self.for_peer:  # MYSTRAN's springs have two ends
            other = self.ground(node)
        ends = [self.local(node), motion] + ([] if other is None else [self.local(other), motion])
        name = self.pick("springs", "CELAS1", "CELAS2")
        self.card(name, self.new_element(), self.property("PELAS", stiffness) if name == "CELAS1" else stiffness, *ends)

    def bush(self, node, other, stiffnesses):
        if self.for_peer:
            return super().bush(node, other, stiffnesses)
        section = self.property("PBUSH", "K", *map(float, stiffnesses))
        ends = self.number(node), None if other is None else self.number(other)
        self.card("CBUSH", self.new_element(), section, *ends, None, None, None, OWN_AXES)

    def link(self, leader, nodes):
        if len(nodes) == 1 and self.pick("links", False, True):
            self.card("RBAR", self.new_element(), self.number(leader), self.number(nodes[0]), ALL, None, None, ALL)
        else:
            self.card("RBE2", self.new_element(), self.number(leader), ALL, *map(self.number, nodes))

    def mean(self, hub, weights, motions):
        groups = {}
        for node, weight in weights.items():
            groups.setdefault(rounded(weight * len(weights)), []).append(self.number(node))
        lists = [value for weight, nodes in groups.items() for value in (weight, motions, *nodes)]
        self.card("RBE3", self.new_element(), None, self.number(hub), ALL, *lists)

    def equation(self, *terms):
        self.commands.add(f"MPC = {EQUATIONS}")
        fields = [value for node, *rest in terms for value in (self.local(node), *rest)]
        self.card("MPC", EQUATIONS, *(value for line in batches(fields, 6) for value in (*line, None, None)))

    def bar(self, node, other, profile, up, offset=None, heavy=True):
        name, material = self.pick("bars", "BAR", "BEAM"), self.material(heavy)
        if profile.shape and self.pick("profiles", False, True, True):
            shape = {"circle": "ROD", "tube": "TUBE", "rectangle": "BAR"}[profile.shape]
            section = self.property(f"P{name}L", material, None, shape, *[None] * 4, *profile.sizes)
        else:
            moments = profile.upright, profile.sideways, *[0.0] * (name == "BEAM"), profile.torsion
            section = self.property(f"P{name}", material, profile.area, *moments)
        offsets = [] if offset is None else [None] * 3 + [*offset] * 2
        self.bars.append(self.new_element())
        self.card(f"C{name}", self.bars[-1], section, self.local(node), self.local(other), *up, *offsets)

    def rod(self, node, other, area, heavy=True):
        ends = self.number(node), self.number(other)
        name, material = self.pick("rods", "CROD", "CONROD"), self.material(heavy)
        if name == "CONROD":
            self.card(name, self.new_element(), *ends, material, area)
        else:
            self.card(name, self.new_element(), self.property("PROD", material, area), *ends)

    def mass(self, node, mass):
        name, *values = self.pick("masses", ("CONM2", mass), ("CONM1", mass, 0.0, mass, 0.0, 0.0, mass))
        self.card(name, self.new_element(), self.number(node), None, *values)

    def smear(self, place, mass):
        name, value = self.pick("smeared mass", ("NSM1", mass / place.size), ("NSML1", mass))
        self.commands.add(f"NSM = {EXTRA_MASS}")
        self.card(name, EXTRA_MASS, "ELEMENT", value, *(self.number(cell.cell) for cell in place.pieces))

    def force(self, node, vector, moment=False):
        self.load("MOMENT" if moment else "FORCE", self.number(node), *self.directed(vector))

    def pressure(self, place, value):
        name = self.pick("pressures", "PLOAD2", "PLOAD4", "PLOAD") if self.mesh.order == 1 else "PLOAD4"
        for cell in place.pieces:
            if name == "PLOAD":
                self.load(name, value, *map(self.number, cell.nodes))
            else:
                self.load(name, *(value, self.number(cell.cell))[:: 1 if name == "PLOAD2" else -1])

    def gravity(self, vector):
        self.load("GRAV", *self.directed(vector))

    def spin(self, speed):
        """About z. MYSTRAN takes the speed in radians, and Nastran in revolutions."""
        centre = self.mesh.add_node((0, 0, 0))
        self.hold([centre], ALL)
        self.load("RFORCE", self.number(centre), 0, speed if self.for_peer else speed / 2 / math.pi, *self.vector(Z))

    def heat(self, temperature):
        self.heated_cases.add(len(self.cases))
        for node, point in enumerate(self.mesh.points):
            self.card("TEMP", 200 + len(self.cases), self.number(node), temperature(point))

    def heat_through(self, gradient):
        self.heated_cases.add(len(self.cases))
        self.card("TEMPD", 200 + len(self.cases), 0.0)
        for cell in self.mesh.cells:
            self.card("TEMPP1", 200 + len(self.cases), self.number(cell.cell), 0.0, gradient)

    def grids(self):
        frame = [value for point in (0 * X, 1000 * Z, 1000 * X) for value in self.position(point)]
        yield "CORD2R", OWN_AXES, 0, *frame
        yield "CORD2C", CYLINDER, OWN_AXES, *0 * X, *Z, *X
        system = self.pick("system of grids", 0, 0, OWN_AXES, CYLINDER)
        nodes = list(enumerate(self.mesh.points))
        if self.analysis == "vibration":  # MYSTRAN finds modes with a banded matrix, in the order of these cards
            nodes.sort(key=lambda node: node[1][0].round(5))
        for node, point in nodes:
            x, y, z = point = point.round(7)
            polar = math.hypot(x, y), math.degrees(math.atan2(y, x)), z
            coordinates = {0: self.position(point), OWN_AXES: point, CYLINDER: polar}[system]
            motions = OWN_AXES if self.is_turned and node in self.local_nodes else 0
            yield "GRID", self.number(node), system, *coordinates, motions

    def control(self):
        yield from [f"SOL {dict(static=101, vibration=103, buckling=105)[self.analysis]}", "CEND", "ECHO = NONE"]
        yield from sorted(self.commands)
        if self.analysis == "static":
            yield from ["DISPLACEMENT = ALL", "STRESS = ALL"]
        for case, loads in enumerate(self.cases, 1):
            yield f"SUBCASE {case}"
            yield from [f"  LOAD = {100 + case}"] * bool(loads)
            yield from [f"  TEMPERATURE(LOAD) = {200 + case}"] * (case in self.heated_cases)
        if self.analysis in MODES:
            yield from [f"SUBCASE {len(self.cases) + 1}", f"  METHOD = {METHOD}"]

    def text(self):
        shells = [card for wall in self.walls for card in self.shell_cards(*wall)]
        cards = [*self.grids(), *shells, *self.cards, *(load for case in self.cases for load in case)]
        cards += [(name, label, *fields) for (name, *fields), label in self.properties.items()]
        cards += [("MAT1", STEEL, E, None, NU, DENSITY, EXPANSION, 0.0), ("MAT1", WEIGHTLESS, E, None, NU)]
        cards += [("MAT8", CARBON, *PLY, DENSITY)] * any(name == "PCOMP" for name, *_ in self.properties)
        # By default, MYSTRAN holds each motion whose stiffness is below 1e-8 of the greatest, which a stiff spring may set.
        cards += [("PARAM", "AUTOSPC", "Y", 1e-12)] * self.for_peer
        if self.analysis in MODES:
            cards.append(("EIGRL", METHOD, 0.0 if self.analysis == "buckling" else None, None, MODES[self.analysis]))
        forms = self.pick("fields", ["large"], ["small"], ["free"], ["small", "large", "free"])
        # Eight columns would tilt a turned structure against its loads, and a thrust would then bend it.
        precise = {"GRID", "CORD2R", "FORCE", "GRAV", "RFORCE", "ACCEL1"} if self.is_turned and "small" in forms else ()
        bulk = [card_text("large" if card[0] in precise else forms[len(card[0]) % len(forms)], *card) for card in cards]
        return "\n".join([*self.control(), "BEGIN BULK", *bulk, "ENDDATA", ""])
