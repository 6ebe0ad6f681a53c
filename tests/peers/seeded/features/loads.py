"""The loads. A static deck has a case across the skin and one along it, since bending would hide a fault in the plane."""

import numpy as np

from ..deck import ALL, DENSITY, EXPANSION, Profile, X, Y, Z
from ..registry import feature
from .supports import inner_node


def acceleration(model, force):
    return force / (DENSITY * model.thickness * model.width * model.length)


def mean_pressure(model):
    return model.force / model.width / model.length


def loaded_area(model, random):
    """The skin, or its outer part. Without nodes between its webs, the deck can only load these."""
    station = random.choice([0, model.middle])
    if model.patches[0].strips > 1:
        return model.mesh.skin(station)
    return model.mesh.row(lambda patch, i, j: patch == 0 and i >= station and j in model.webs).lengthwise()


def load_mean(model, weights, motions, force, offset=0):
    """A force on a node that follows the weighted mean of others. A peer gets the forces that define such a mean."""
    centre = model.mesh.centroid(weights)
    if not model.deck.for_peer:
        hub = model.mesh.add_node(centre + offset)
        model.deck.mean(hub, weights, motions)
        return model.deck.force(hub, force)
    arms = {node: model.mesh.points[node] - centre for node in weights}
    inertia = sum(weights[node] * (arm @ arm * np.eye(3) - np.outer(arm, arm)) for node, arm in arms.items())
    turn = np.linalg.pinv(inertia) @ np.cross(offset + 0 * X, force)
    for node, arm in arms.items():
        model.deck.force(node, weights[node] * (force + np.cross(turn, arm)))


@feature("load across", needs="static", weight=2)
def pressure(model, random):
    model.deck.pressure(model.mesh.skin(random.choice([0, 0, model.middle])), mean_pressure(model))


@feature("load across", needs="static nastran", peer="mystran")
def rising_pressure(model, random):
    for cell in model.mesh.skin().pieces:
        values = [mean_pressure(model) * model.mesh.points[node][0] / model.length for node in cell.nodes[: cell.corners]]
        model.deck.load("PLOAD4", model.deck.number(cell.cell), *([np.mean(values)] if model.deck.for_peer else values))


@feature("load across", needs="static abaqus")
def traction(model, random):
    skin, direction = model.mesh.skin(), np.array([0, 0.6, 0.8])
    if model.deck.for_peer:
        return model.deck.forces(skin.shares(), model.force * direction)
    size, axis = model.force / skin.size, model.deck.vector(direction)
    model.deck.load("DLOAD", *((model.deck.number(cell.cell), "TRVEC", size, *axis) for cell in skin.pieces))


@feature("load across", needs="static")
def weight(model, random):
    model.deck.gravity(-acceleration(model, model.force) * Z)


@feature("load across", needs="static nastran")
def acceleration_of_grids(model, random):
    if model.deck.for_peer:
        return weight(model, random)
    grids = map(model.deck.number, range(len(model.mesh.points)))
    model.deck.load("ACCEL1", *model.deck.directed(-acceleration(model, model.force) * Z), None, None, *grids)


@feature("load across", needs="static")
def forces_on_an_area(model, random):
    model.deck.forces(loaded_area(model, random).shares(), model.force * Z)


@feature("load across", needs="static")
def row_of_forces(model, random):
    model.deck.forces(model.mesh.across(model.loaded_station).shares(), model.force * Z)


@feature("load across", needs="static sheet linear", takes="seam")
def row_of_equal_forces(model, random):
    model.deck.forces(model.mesh.across(model.loaded_station).shares(even=True), model.force * Z)


@feature("load across", needs="static webs", weight=4)
def forces_over_webs(model, random):
    for line in model.webs:
        model.deck.forces(model.mesh.along(line).shares(), model.force * Z)


@feature("load across", needs="static flat rotations", peer="mystran")
def row_of_moments(model, random):
    model.end_stiffener(model.bays)
    model.deck.forces(model.mesh.across(model.bays).shares(), model.force * model.length * Y, moment=True)


@feature("load across", needs="static rectangle abaqus", takes="tip", weight=4)
def force_per_length(model, random):
    row = model.mesh.across(model.bays)
    if model.deck.for_peer:
        return model.deck.forces(row.shares(), model.force * Z)
    model.deck.load("DSLOAD", (model.deck.edge_surface(row), "EDLD", model.force / row.size, *model.deck.vector(Z)))


@feature("load across", needs="static nastran stiffener", takes="root_bars", weight=10)
def load_on_the_bars(model, random):
    if model.deck.for_peer:
        return model.deck.forces(model.stiffened_row.shares(), model.force * Z)
    size = model.force / model.stiffened_row.size
    for bar in model.deck.bars:
        model.deck.load("PLOAD1", bar, "FYE", "FR", 0.0, size, 1.0, size)


@feature("load across", needs="static flat", takes="point")
def pair_of_forces(model, random):
    """They share no edge, since forces at both ends of an edge stand for a force per length."""
    for station, share in ((model.bays - 1, 1), (1, random.choice([-0.4, 0.6]))):
        model.deck.force(inner_node(model, random, station), share * model.force * Z)


@feature("load across", needs="static", takes="tip tip_corners tip_along heat", peer="mystran", weight=1.5)
def force_on_a_spider(model, random):
    """CalculiX refuses a rigid body on nodes of a shell."""
    hub = model.mesh.add_node((1.1 * model.length, random.uniform(-0.3, 0.3) * model.width, 0))
    model.deck.link(hub, model.mesh.across(model.bays).nodes)
    model.deck.force(hub, model.force * Z)
    model.reported_nodes.append(hub)


@feature("load across", needs="static linear rotations", takes="seam", weight=2)
def force_on_a_mean(model, random):
    weights = loaded_area(model, random).shares(even=random.random() < 0.6 and len(model.patches) == 1)
    load_mean(model, weights, "123", model.force * Z, random.choice([0, 0.1]) * model.width * Y)


@feature("load across", needs="static flat rotations steel", takes="point inside heat", peer="mystran", weight=7)
def force_on_a_post(model, random):
    """A peer's post stands on a rigid disc of its own radius."""
    mesh, i, j = model.mesh, random.randint(2, model.bays - 1), random.randint(1, model.patches[0].strips - 1)
    radius, foot = model.width * random.uniform(0.025, 0.04), mesh.node(0, i, j)
    top = mesh.node_beside(foot, 0.4 * model.width * Z)
    if model.deck.for_peer:
        model.deck.link(foot, mesh.make_disc(i, j, radius))
    model.deck.bar(foot, top, Profile.tube(radius), X, heavy=False)
    model.deck.force(top, model.force * X)
    model.singular_nodes.add(foot)
    model.reported_nodes.append(top)


@feature("load across", needs="static nastran flat held plain_wall", takes="seam heat", peer="mystran", weight=8)
def heat_through_the_wall(model, random):
    model.deck.heat_through(1 / (EXPANSION * model.length**2))


@feature("load along", needs="loaded", weight=2)
def thrust_on_the_tip(model, random):
    model.deck.forces(model.mesh.across(model.bays).shares(), -model.thrust * X)


@feature("load along", needs="loaded abaqus rectangle", weight=2)
def thrust_per_length(model, random):
    if model.deck.for_peer:
        return thrust_on_the_tip(model, random)
    row = model.mesh.across(model.bays)
    model.deck.load("DSLOAD", (model.deck.edge_surface(row), "EDNOR", model.thrust / row.size))


@feature("load along", needs="static")
def shear_in_the_plane(model, random):
    model.deck.forces(model.mesh.across(model.loaded_station, only_skin=True).shares(), model.thrust * Y)


@feature("load along", needs="loaded")
def weight_along(model, random):
    model.deck.gravity(-acceleration(model, model.thrust) * X)


@feature("load along", needs="static", weight=0.5)
def spin(model, random):
    model.deck.spin((acceleration(model, model.thrust) / model.length) ** 0.5)


@feature("load along", needs="static held steel", takes="heat seam", weight=0.7)
def heat(model, random):
    """A held end keeps the walls from widening, so the stress is singular at their corners."""
    ends = {0, model.bays * model.has_held_tip}
    for number, patch in enumerate(model.patches):
        model.singular_nodes |= {model.mesh.node(number, i, j) for i in ends for j in (0, patch.strips)}
    rise = random.uniform(-0.5, 1)
    model.deck.heat(lambda point: 20 * (1 + rise * point[0] / model.length))


@feature("load along", needs="loaded flat", takes="tip_along")
def thrust_on_a_straight_edge(model, random):
    leader = model.mesh.node(0, model.bays, random.randint(0, model.patches[0].strips))
    for node in model.mesh.across(model.bays).nodes:
        if node != leader:
            model.deck.equate(node, leader, "1")
    model.deck.force(leader, -model.thrust * X)


# On an arch, the centre of the nodes moves as the mesh is refined, and the mean's own node does not.
@feature("load along", needs="loaded nastran plane_walls")
def thrust_on_a_mean(model, random):
    load_mean(model, model.mesh.across(model.bays).shares(), ALL, -model.thrust * X)
