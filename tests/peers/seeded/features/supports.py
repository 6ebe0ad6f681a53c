"""What holds the root, and the supports beside it."""

from ..bulk import OWN_AXES, WEIGHTLESS
from ..deck import ALL, E, Profile, X, Y, Z
from ..mesh import SQUARE
from ..registry import feature


def stiff_bush(model):
    """So stiff that it is as good as rigid."""
    return [1e3 * E * model.thickness] * 3 + [1e4 * model.rigidity] * 3


def inner_node(model, random, station=None):
    """A node of the skin, off its boundary, at which something acts alone."""
    node = model.mesh.node(0, station or random.randint(2, model.bays - 1), random.randint(1, model.patches[0].strips - 1))
    model.singular_nodes.add(node)
    return node


def rest_tip(model, motions, value=0.0):
    model.deck.hold(model.mesh.across(model.bays).nodes, motions, value)
    model.loaded_station, model.has_held_tip = model.middle, "2" in motions


@feature("root", gives="held", weight=3)
def clamp(model, random):
    model.deck.hold(model.mesh.across(0).nodes, ALL)


@feature("root", gives="held", takes="tip")
def hinges(model, random):
    model.deck.hold(model.mesh.across(0).nodes, "123")
    rest_tip(model, "23")


@feature("root", needs="flat", takes="tip")
def symmetry(model, random):
    model.deck.hold(model.mesh.across(0).nodes, "156")
    rest_tip(model, "23")


@feature("root", needs="rotations", gives="held")
def clamp_of_bushes(model, random):
    if model.deck.for_peer:
        return clamp(model, random)
    for node in model.mesh.across(0).nodes:
        model.deck.bush(node, model.deck.ground(node), stiff_bush(model))


@feature("root", needs="rotations", gives="held", takes="root_corners")
def clamp_of_links(model, random):
    if model.deck.for_peer:
        return clamp(model, random)
    offset = -random.choice([0, 0.1]) * model.width * X
    for node in model.mesh.across(0).nodes:
        model.deck.link(model.deck.ground(node, offset), [node])


@feature("root", needs="flat rotations", peer="mystran")
def hinge_with_springs(model, random):
    row, stiffness = model.mesh.across(0), random.uniform(1, 8) * model.stiffness * model.length**2 / 3
    model.deck.hold(row.nodes, "123")
    model.has_elastic_root = True
    for node, share in row.shares(even=random.random() < 0.5).items():
        model.deck.spring(node, None, 5, share * stiffness)


@feature("root", needs="flat rotations", peer="mystran")
def row_of_soft_bushes(model, random):
    model.has_elastic_root = True
    in_plane, across = (random.uniform(1, 8) * k for k in (E * model.thickness, model.stiffness))
    for node, share in model.mesh.across(0).shares().items():
        stiffnesses = in_plane, in_plane, 5 * across, 0, across * model.length**2 / 3, 0
        model.deck.bush(node, model.deck.ground(node), [share * k for k in stiffnesses])


@feature("root", needs="flat rotations", takes="root_bars", peer="mystran")
def comb_of_bars(model, random):
    """The bars continue the skin, and bend only out of its plane."""
    row, area = model.mesh.across(0), model.width * model.thickness * random.uniform(0.5, 2)
    moment = area * model.thickness**2 / 12
    model.deck.hold(row.nodes, "2")
    for node, share in row.shares().items():
        profile = Profile(share * area, share * moment, share * moment / 1000, share * moment / 1000)
        model.deck.bar(model.deck.ground(node, -0.15 * model.length * X), node, profile, Z, heavy=False)


@feature("root", needs="rotations", takes="root_corners", peer="mystran")
def spider_on_a_bush(model, random):
    row, stiffness = model.mesh.across(0), random.uniform(2, 10) * model.stiffness
    hub = model.mesh.add_node((-0.1 * model.length, 0, 0))
    model.deck.link(hub, row.nodes)
    in_plane = E * model.thickness
    turning = [stiffness * model.length**2] * 2 + [in_plane * model.length**2]
    model.deck.bush(hub, model.deck.ground(hub), [in_plane, in_plane, stiffness, *turning])


@feature("support", needs="sheet", takes="root_corners tip_corners seam", weight=2)
def supported_sides(model, random):
    for line in (0, model.patches[0].strips):
        model.deck.hold(model.mesh.along(line).nodes, "3")


@feature("support", needs="rectangle", takes="root_corners tip_corners seam")
def symmetric_side(model, random):
    model.deck.hold(model.mesh.along(0).nodes, "246")


@feature("support", needs="flat static", takes="tip")
def settled_tip(model, random):
    rest_tip(model, "3", -0.2 * model.thickness)


@feature("support", needs="flat", takes="seam point")
def prop(model, random):
    """It shares no edge with the root or the tip, since two held ends of an edge stand for a held line."""
    model.deck.hold([inner_node(model, random, model.middle)], "3")


@feature("support", needs="flat", takes="point")
def lone_spring(model, random):
    model.deck.spring(inner_node(model, random), None, 3, random.uniform(3, 20) * model.stiffness)


@feature("support", takes="tip")
def row_of_springs(model, random):
    stiffness = random.uniform(1, 10) * model.stiffness
    for node, share in model.mesh.across(model.bays).shares().items():
        model.deck.spring(node, None, 3, share * stiffness)


@feature("support", needs="inertia", takes="tip")
def row_of_rods(model, random):
    """A peer gets springs, since CalculiX makes solids of rods. Two rods alone would be no row."""
    stiffness, height = random.uniform(1, 10) * model.stiffness, 0.6 * model.width
    for node, share in model.mesh.across(model.bays, only_skin=model.patches[0].strips > 1).shares().items():
        if model.deck.for_peer:
            model.deck.spring(node, None, 3, share * stiffness)
        else:
            model.deck.rod(node, model.deck.ground(node, height * Z), share * stiffness * height / E, heavy=False)


@feature("support", needs="flat rotations", takes="tip tip_corners")
def row_of_pinned_links(model, random):
    """They keep their lengths, so a peer's tip is held along them."""
    deck = model.deck
    if deck.for_peer:
        return rest_tip(model, "3")
    model.loaded_station = model.middle
    for node in model.mesh.across(model.bays).nodes:
        ends = deck.local(node), deck.number(deck.ground(node, 0.5 * model.width * Z))
        if deck.dialect == "nastran":
            deck.card("RROD", deck.new_element(), *ends, 3)
        else:
            deck.add("MPC", ("LINK", *ends))


@feature("support", needs="flat nastran", takes="tip", peer="mystran")
def springs_on_a_scalar_point(model, random):
    """A row of springs ends on one scalar point, which a further spring holds. A peer gets a grid point in its place."""
    deck, stiffness = model.deck, random.uniform(2, 10) * model.stiffness
    if deck.for_peer:
        hub = model.mesh.add_node((model.length, 0, 0))
        deck.hold([hub], "12456")
        deck.spring(hub, None, 3, stiffness)
    else:
        point = 10**6
        deck.card("SPOINT", point)
        deck.card("CELAS4", deck.new_element(), stiffness, point)
    for node, share in model.mesh.across(model.bays).shares().items():
        if deck.for_peer:
            deck.spring(node, hub, 3, share * stiffness)
        else:
            deck.card("CELAS2", deck.new_element(), share * stiffness, deck.local(node), 3, point)


@feature("support", needs="flat abaqus", takes="point", peer="mystran")
def foundation(model, random):
    skin, stiffness = model.mesh.skin(), random.uniform(5, 50) * model.stiffness
    if not model.deck.for_peer:
        return model.deck.add("FOUNDATION", ("SHELLS", "F", stiffness / skin.size))
    for node, share in skin.shares().items():
        model.deck.spring(node, None, 3, share * stiffness)


@feature("support", needs="flat linear", takes="point seam", peer="mystran")
def bed_of_springs(model, random):
    stiffness = random.uniform(5, 50) * model.stiffness
    for node, share in model.mesh.skin(random.choice([0, model.middle])).shares().items():
        model.deck.spring(node, None, 3, share * stiffness)


def fastener_ends(model, random, radius, height):
    """The ends of a fastener, which stands at a node or within a cell of the skin, and reaches a held patch above it.

    nacre gets its point and its two elements. A peer gets the node of a rigid disc, and a held node.
    """
    mesh, deck, shift = model.mesh, model.deck, random.choice([0, 0.5])
    i, j = 2 + shift, 1 + shift
    model.singular_nodes |= {mesh.node(0, 2 + a, 1 + b) for a, b in SQUARE[: 4 if shift else 1]}
    foot = mesh.node(0, i, j)
    if deck.for_peer:
        deck.link(foot, mesh.make_disc(i, j, radius))
        return foot, deck.ground(foot, height * Z)
    corners = [deck.ground(foot, height * Z + 4 * radius * ((a - 0.5) * X + (b - 0.5) * Y)) for a, b in SQUARE]
    patch, section = deck.new_element(), deck.property("PSHELL", WEIGHTLESS, model.thickness, WEIGHTLESS)
    deck.card("CQUAD4", patch, section, *map(deck.number, corners))
    cell = next(cell for cell in mesh.cells if cell.centre == (0, 2.5, 1.5))
    return deck.number(mesh.node_beside(foot)), deck.number(cell.cell), patch


FASTENER = dict(needs="static flat nastran quadrilaterals steel", takes="point inside seam heat", peer="mystran", weight=2)


@feature("support", **FASTENER)
def weld(model, random):
    deck, radius = model.deck, model.width * random.uniform(0.02, 0.04)
    *ends, last = fastener_ends(model, random, radius, 3 * radius)
    if not deck.for_peer:
        section = deck.property("PWELD", WEIGHTLESS, 2 * radius)
        return deck.card("CWELD", deck.new_element(), section, ends[0], "ELEMID", *[None] * 4, ends[1], last)
    rod = Profile.tube(radius)
    section = deck.property("PBAR", WEIGHTLESS, rod.area, rod.upright, rod.upright, rod.torsion, *[None] * 10, 0.9, 0.9)
    deck.card("CBAR", deck.new_element(), section, deck.number(ends[0]), deck.number(last), *X)


@feature("support", **FASTENER)
def fastener(model, random):
    """Its bush lies halfway between the sheets."""
    deck, radius = model.deck, model.width * random.uniform(0.02, 0.04)
    stiffnesses = [random.uniform(0.3, 3) * k for k in [E * model.thickness] * 3 + [5 * model.rigidity] * 3]
    *ends, last = fastener_ends(model, random, radius, radius)
    if not deck.for_peer:
        section = deck.property("PFAST", 2 * radius, OWN_AXES, 1, *stiffnesses)
        return deck.card("CFAST", deck.new_element(), section, "ELEM", ends[1], last, ends[0])
    middle = model.mesh.node_beside(ends[0], radius / 2 * Z)
    deck.link(ends[0], [middle])
    deck.bush(middle, deck.ground(middle), stiffnesses)
