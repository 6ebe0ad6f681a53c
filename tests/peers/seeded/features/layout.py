"""What is settled before there is a mesh: the format, the analysis, the shape and its cells."""

import math

import numpy as np

from ..mesh import Patch
from ..registry import feature


@feature("format", gives="rotations", weight=4)
def nastran(model, random):
    model.dialect = "nastran"


@feature("format", gives="rotations", weight=3)
def abaqus(model, random):
    model.dialect = "abaqus"


@feature("format", peer="calculix")
def calculix(model, random):
    """Its connectors have no rotations."""
    model.dialect = "calculix"


@feature("analysis", gives="loaded inertia", weight=3)
def static(model, random):
    model.analysis = "static"


@feature("analysis", gives="inertia", weight=1.4)
def vibration(model, random):
    model.analysis = "vibration"


@feature("analysis", gives="loaded", peer="calculix", weight=1.2)
def buckling(model, random):
    """MYSTRAN 16 has no buckling of shells."""
    model.analysis = "buckling"


def add_patch(model, point, strips):
    model.patches.append(Patch(point, [j / strips for j in range(strips + 1)]))


def add_wall(model, start, end, strips):
    """A flat patch between two points (y, z) of the section."""
    add_patch(model, lambda u, v: (u * model.length, *((1 - v) * np.array(start) + v * np.array(end))), strips)


def add_folded_skin(model, random, strips, webs):
    """Returns half the width, and the depth."""
    half, model.depth, model.webs = model.width / 2, model.width * random.uniform(0.25, 0.4), webs
    add_wall(model, (-half, 0), (half, 0), strips)
    return half, model.depth


@feature("shape", gives="flat sheet plane_walls", weight=6)
def rectangle(model, random):
    add_wall(model, (-model.width / 2, 0), (model.width / 2, 0), random.randint(3, 4))


@feature("shape", gives="flat sheet plane_walls", weight=2)
def trapezoid(model, random):
    taper, sweep = random.uniform(0.1, 0.4), random.uniform(-0.15, 0.15)
    add_patch(model, lambda u, v: (u * model.length, model.width * ((v - 0.5) * (1 - taper * u) + sweep * u), 0), 4)


@feature("shape", gives="plane_walls")
def angle(model, random):
    half, depth = add_folded_skin(model, random, 3, [3])
    turn = math.radians(random.choice([50, 70, 90, 110]))
    add_wall(model, (half, 0), (half + depth * math.cos(turn), -depth * math.sin(turn)), 2)


@feature("shape", gives="webs plane_walls")
def channel(model, random):
    half, depth = add_folded_skin(model, random, 3, [0, 3])
    add_wall(model, (-half, -depth), (-half, 0), 1)
    add_wall(model, (half, 0), (half, -depth), 1)


@feature("shape", gives="webs plane_walls")
def tee(model, random):
    _, depth = add_folded_skin(model, random, 4, [2])
    add_wall(model, (0, 0), (0, -depth), 1)


@feature("shape", gives="webs plane_walls")
def box(model, random):
    strips = random.randint(1, 2)
    half, depth = add_folded_skin(model, random, strips, [0, strips])
    add_wall(model, (half, 0), (half, -depth), 1)
    add_wall(model, (half, -depth), (-half, -depth), strips)
    add_wall(model, (-half, -depth), (-half, 0), 1)


# MYSTRAN's flat cells have no drilling stiffness, so a curved mesh of them twists too easily, however fine it is.
CURVED = dict(gives="sheet", peer="calculix")


def add_arch(model, random, taper=0.0, camber=0.0):
    opening = math.radians(random.uniform(25, 50))
    radius = model.width / opening
    model.depth = radius * (1 - math.cos(opening / 2))

    def point(u, v):
        r, turn = radius * (1 - taper * u), (v - 0.5) * opening
        return u * model.length, r * math.sin(turn), r * math.cos(turn) - radius - camber * model.length * u * u

    add_patch(model, point, 4)


@feature("shape", **CURVED, weight=2)
def cylinder(model, random):
    add_arch(model, random)


@feature("shape", **CURVED)
def cone(model, random):
    add_arch(model, random, taper=random.uniform(0.1, 0.3))


@feature("shape", **CURVED)
def doubly_curved(model, random):
    add_arch(model, random, camber=random.choice([-1, 1]) * random.uniform(0.05, 0.15))


@feature("spacing", weight=3)
def regular(model, random):
    """The layout starts so."""


def graded_lines(count, random):
    sizes = random.choice([0.75, 0.85, 1.2, 1.35]) ** np.arange(count)
    return [0.0, *np.cumsum(sizes) / sizes.sum()]


@feature("spacing", weight=2)
def graded(model, random):
    model.stations = graded_lines(model.bays, random)
    if len(model.patches) == 1:
        model.patches[0].lines = graded_lines(model.patches[0].strips, random)


@feature("spacing", needs="flat", takes="inside fibres")
def distorted(model, random):
    for i in range(1, model.bays):
        for j in range(1, model.patches[0].strips):
            model.shifts[i, j] = np.array([random.uniform(-0.2, 0.2) for _ in range(2)])


@feature("cells", gives="linear", weight=5)
def quadrilaterals(model, random):
    """The layout starts so."""


@feature("cells", gives="linear")
def triangles(model, random):
    model.share_of_triangles = 1


@feature("cells", gives="linear")
def mixed_cells(model, random):
    model.share_of_triangles = 0.3


@feature("cells", weight=2)
def quadratic_cells(model, random):
    model.order, model.share_of_triangles = 2, random.choice([0, 0, 0.3, 1])


@feature("cells", needs="rotations plane_walls", takes="seam inside", weight=0.6)
def finer_tip(model, random):
    """The last bay has twice as many cells across. A connector joins it to the rest."""
    model.has_finer_tip = True
