"""Seams, stiffeners, idle attachments and masses."""

from ..deck import ALL, DENSITY, Profile, X, Z
from ..mesh import Place
from ..registry import feature
from .supports import inner_node, stiff_bush

# Nothing else may hold a seam's dependent nodes, or run across it.
SEAM = dict(needs="rotations", takes="seam inside")


def closed_seam(model, random):
    """The pairs of nodes on a seam, which may end in a shared node. A peer gets the uncut shell."""
    shared = [model.mesh.node(0, model.middle, 0)] * (random.random() < 0.4)
    return [] if model.deck.for_peer else model.mesh.cut(model.middle, shared).items()


@feature("connector", **SEAM)
def seam_of_links(model, random):
    for node, twin in closed_seam(model, random):
        model.deck.link(node, [twin])


@feature("connector", **SEAM)
def seam_of_equations(model, random):
    for node, twin in closed_seam(model, random):
        model.deck.equate(twin, node, ALL)


@feature("connector", **SEAM)
def seam_of_bushes(model, random):
    for node, twin in closed_seam(model, random):
        model.deck.bush(node, twin, stiff_bush(model))


def tie_at(model, station, random):
    """Either side may be named first. A peer gets the uncut shell."""
    if not model.deck.for_peer:
        twins = set(model.mesh.cut(station).values())
        edges = model.mesh.across(station).pieces
        sides = [Place(model.mesh, [e for e in edges if (e.nodes[0] in twins) == beyond]) for beyond in (True, False)]
        model.deck.add("TIE, NAME=SEAM", [model.deck.edge_surface(side) for side in random.sample(sides, 2)])


@feature("connector", needs="abaqus", takes="seam inside")
def tied_seam(model, random):
    tie_at(model, model.middle, random)


# A finer tip always gets one of these two.
@feature("connector", needs="finer_tip abaqus", weight=1e9)
def tie_of_unlike_meshes(model, random):
    tie_at(model, model.bays - 1, random)


@feature("connector", needs="finer_tip", weight=1e9)
def transition_of_equations(model, random):
    if not model.deck.for_peer:
        for node, ends in model.mesh.hanging_nodes().items():
            for motion in range(1, 7):
                model.deck.equation((node, motion, 1.0), *((end, motion, -0.5) for end in ends))


@feature("connector", needs="flat rotations", takes="seam inside", peer="mystran")
def elastic_hinge(model, random):
    shares, stiffness = model.mesh.across(model.middle).shares(), random.uniform(0.3, 3) * model.stiffness * model.length**2
    for node, twin in model.mesh.cut(model.middle).items():
        model.deck.equate(twin, node, "123")
        model.deck.spring(node, twin, 5, shares[node] * stiffness)


def stiffener_row(model, random):
    """A line of the skin, a profile and its height."""
    height = model.thickness * random.uniform(3, 5)
    profiles = Profile.rectangle(height / 3, height), Profile.tube(height / 2.5), Profile.tube(height / 2, height / 3)
    model.stiffened_line = line = random.randint(0, model.patches[0].strips)
    if model.has_elastic_root:
        model.end_stiffener(0)
    return model.mesh.along(line), random.choice(profiles), height


STIFFENER = dict(takes="seam inside", peer="mystran")


@feature("connector", needs="flat rotations", **STIFFENER, weight=2)
def stiffener(model, random):
    model.stiffened_row, profile, _ = stiffener_row(model, random)
    for ends in model.stiffened_row.segments():
        model.deck.bar(*ends, profile, Z)


@feature("connector", needs="flat nastran", **STIFFENER, weight=3)
def offset_stiffener(model, random):
    row, profile, height = stiffener_row(model, random)
    for ends in row.segments():
        model.deck.bar(*ends, profile, Z, offset=height / 2 * Z)


@feature("connector", needs="flat rotations", **STIFFENER)
def linked_stiffener(model, random):
    row, profile, height = stiffener_row(model, random)
    above = {node: model.mesh.node_beside(node, height / 2 * Z) for node in row.nodes}
    for node in row.nodes:
        model.deck.link(node, [above[node]])
    for first, second in row.segments():
        model.deck.bar(above[first], above[second], profile, Z)


@feature("connector", needs="rotations", **STIFFENER)
def stringer(model, random):
    area = random.uniform(0.1, 0.4) * model.width * model.thickness
    for ends in model.mesh.along(0).segments():
        model.deck.rod(*ends, area)


@feature("connector", needs="flat quadrilaterals rotations plain_wall", takes="inside", peer="mystran", weight=2)
def membrane_on_the_skin(model, random):
    deck, thickness = model.deck, model.thickness * random.uniform(0.3, 1)
    rows = [[deck.new_element(), *map(deck.number, cell.nodes)] for cell in model.mesh.skin(model.middle).pieces]
    if deck.dialect == "abaqus":
        deck.add("ELEMENT, TYPE=M3D4, ELSET=FILM", *rows)
        return deck.add("MEMBRANE SECTION, ELSET=FILM, MATERIAL=WEIGHTLESS", [thickness])
    for number, *nodes in rows:
        deck.card("CQUAD4", number, deck.property("PSHELL", deck.material(heavy=False), thickness), *nodes)


@feature("connector", needs="static rectangle quadrilaterals nastran plain_wall", takes="inside", peer="mystran", weight=6)
def shear_panels_on_the_skin(model, random):
    deck = model.deck
    section = deck.property("PSHEAR", deck.material(heavy=False), model.thickness * random.uniform(0.5, 2))
    for cell in model.mesh.skin().pieces:
        deck.card("CSHEAR", deck.new_element(), section, *map(deck.number, cell.nodes))


def idle_pairs(model, random):
    """One or two nodes of the skin, often on the root, each with a free node above it. A peer gets none."""
    if model.deck.for_peer:
        return []
    station = random.choice([0, 0, model.middle, model.bays])
    nodes = [model.mesh.node(0, station, j) for j in random.sample(range(model.patches[0].strips + 1), random.randint(1, 2))]
    return [(node, model.mesh.node_beside(node, 0.1 * model.width * (Z + X / 2))) for node in nodes]


@feature("connector", needs="rotations")
def idle_link(model, random):
    for node, free in idle_pairs(model, random):
        model.deck.link(node, [free])


@feature("connector", needs="rotations")
def idle_bar(model, random):
    for node, free in idle_pairs(model, random):
        model.deck.bar(node, free, Profile.tube(model.thickness), X, heavy=False)


@feature("connector", needs="nastran", weight=0.5)
def idle_bush(model, random):
    for node, free in idle_pairs(model, random):
        model.deck.bush(node, free, [model.stiffness] * 3 + [model.rigidity] * 3)


def added_mass(model, random):
    return random.uniform(0.2, 1) * DENSITY * model.thickness * model.width * model.length


# MYSTRAN 16 puts a CONM2 on another grid unless the grid's card has the rank of its number, which `BulkDeck.grids` upsets.
MASSES = dict(takes="point", peer="calculix")


def coarse_row(model):
    """Masses at nodes stay point masses, so a finer mesh has no more of them."""
    return [model.mesh.node(0, model.loaded_station, j) for j in range(model.patches[0].strips + 1)]


@feature("mass", needs="vibration flat", **MASSES)
def lone_mass(model, random):
    model.deck.mass(inner_node(model, random), added_mass(model, random) / 3)


@feature("mass", needs="vibration flat", **MASSES)
def row_of_masses(model, random):
    for node in coarse_row(model):
        model.deck.mass(node, added_mass(model, random) / 5)


@feature("mass", needs="vibration flat nastran", **MASSES, weight=2)
def row_of_scalar_masses(model, random):
    """They act along z, as the lowest modes of a flat skin do. So a peer gets point masses."""
    deck = model.deck
    if deck.for_peer:
        return row_of_masses(model, random)
    for node in coarse_row(model):
        deck.card("CMASS1", deck.new_element(), deck.property("PMASS", added_mass(model, random) / 5), deck.local(node), 3)


@feature("mass", needs="vibration rotations", **MASSES)
def smeared_mass(model, random):
    place, mass = model.mesh.skin(model.middle), added_mass(model, random)
    if not model.deck.for_peer:
        return model.deck.smear(place, mass)
    # The corners of quadratic cells have negative shares, which would spoil the search for modes.
    shares = {node: share for node, share in place.shares().items() if share > 0}
    total = sum(shares.values())
    for node, share in shares.items():
        model.deck.mass(node, share / total * mass)


@feature("mass", needs="vibration rotations", takes="tip tip_corners", peer="mystran", weight=2)
def mass_on_a_spider(model, random):
    """The hub is the last grid both by its number and by its place, so MYSTRAN finds it."""
    hub = model.mesh.add_node((1.1 * model.length, random.uniform(-0.3, 0.3) * model.width, 0))
    model.deck.link(hub, model.mesh.across(model.bays).nodes)
    model.deck.mass(hub, added_mass(model, random))
