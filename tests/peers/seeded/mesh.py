"""The cells of a structure at one level of refinement, and the rows and areas on them.

A spot (patch, i, j) counts the coarse cells along and across a patch, so it is the same point at every level.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import Callable

import numpy as np

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
# The shares of a uniform load that the nodes of an edge or a cell take, by their number. Corners come first.
EDGE_SHARES = {2: [1 / 2] * 2, 3: [1 / 6, 1 / 6, 2 / 3]}
CELL_SHARES = {3: [1 / 3] * 3, 4: [1 / 4] * 4, 6: [0] * 3 + [1 / 3] * 3, 8: [-1 / 12] * 4 + [1 / 3] * 4}


@dataclass
class Patch:
    point: Callable  # of u along and v across the structure, both from 0 to 1
    lines: list  # v of the coarse mesh's lines

    @property
    def strips(self):
        return len(self.lines) - 1


@dataclass
class Piece:
    """A cell, or an edge of one. Its corners come first."""

    nodes: list
    spots: list
    corners: int
    cell: int  # its own index, or that of the edge's cell
    side: int = 0

    @property
    def centre(self):
        return (self.spots[0][0], *(sum(s[k] for s in self.spots[: self.corners]) / self.corners for k in (1, 2)))


@lru_cache
def even_density(cells):
    """At the ends of so many unit cells, the load per length whose consistent nodal forces are all 1."""
    products = (np.diag([2] + [4] * (cells - 1) + [2]) + np.eye(cells + 1, k=1) + np.eye(cells + 1, k=-1)) / 6
    return np.linalg.solve(products, np.ones(cells + 1))


class Place:
    """A row of edges, or an area of cells."""

    def __init__(self, mesh, pieces):
        self.mesh, self.pieces = mesh, pieces
        self.nodes = list(dict.fromkeys(node for piece in pieces for node in piece.nodes))

    @property
    def size(self):
        return sum(map(self.mesh.size, self.pieces))

    def shares(self, even=False):
        """Each node's share of a total that is uniform; or of one that the coarse nodes of one patch share evenly."""
        if even and self.mesh.level == self.mesh.order == 1:
            return dict.fromkeys(self.nodes, 1 / len(self.nodes))
        spots = np.array([spot for piece in self.pieces for spot in piece.spots])
        spans = [(k, round(spots[:, k].min()), round(spots[:, k].max())) for k in (1, 2)]

        def density(spot):
            return np.prod([np.interp(spot[k], range(a, b + 1), even_density(b - a)) for k, a, b in spans if a < b])

        sums = defaultdict(float)
        for piece in self.pieces:
            size = self.mesh.size(piece)
            shares = (EDGE_SHARES if piece.corners == 2 else CELL_SHARES)[len(piece.nodes)]
            for node, spot, share in zip(piece.nodes, piece.spots, shares):
                sums[node] += share * (density(spot) * (piece.corners - 2 or 1) if even else size)
        total = sum(sums.values())
        return {node: value / total for node, value in sums.items() if value}

    def lengthwise(self):
        return Place(self.mesh, [edge for edge in self.pieces if edge.spots[0][2] == edge.spots[1][2]])

    def segments(self):
        """The pairs of neighbouring nodes in a row."""
        for first, last, *middle in (edge.nodes for edge in self.pieces):
            yield from itertools.pairwise([first, *middle, last])


class Mesh:
    def __init__(self, layout, level, order, share_of_triangles=0, random=None):
        self.layout, self.level, self.order = layout, level, order
        self.points, self.cells = [], []
        self.nodes_by_spot, self.nodes_by_point = {}, {}
        for number, patch in enumerate(layout.patches):
            for i, j in itertools.product(range(layout.bays * level), range(patch.strips * level)):
                corners = [(i + a, j + b) for a, b in SQUARE]
                if random:
                    first = random.randrange(4)
                    corners = corners[first:] + corners[:first]
                parts = [corners]
                if random and random.random() < share_of_triangles:
                    parts = corners[:3], [*corners[2:], corners[0]]
                elif random and layout.has_finer_tip and i == layout.bays - 1:
                    parts = ([(a, (b + edge) / 2) for a, b in corners] for edge in (j, j + 1))
                for part in parts:
                    self.add_cell(number, part)

    def add_cell(self, patch, corners):
        middles = [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in itertools.pairwise([*corners, corners[0]])]
        spots = [(patch, i / self.level, j / self.level) for i, j in corners + middles * (self.order - 1)]
        self.cells.append(Piece([self.node(*spot) for spot in spots], spots, len(corners), len(self.cells)))

    def point(self, patch, i, j):
        stations, surface = self.layout.stations, self.layout.patches[patch]
        hats = ((max(0, 1 - abs(i - a)) * max(0, 1 - abs(j - b)), shift) for (a, b), shift in self.layout.shifts.items())
        i, j = sum((hat * shift for hat, shift in hats if hat), np.array([i, j]))
        u, v = np.interp(i, range(len(stations)), stations), np.interp(j, range(len(surface.lines)), surface.lines)
        return np.array(surface.point(u, v), float)

    def node(self, *spot):
        """The node at a spot. Patches share the nodes where they meet."""
        if spot not in self.nodes_by_spot:
            point = self.point(*spot)
            key = tuple(point.round(5))
            if key not in self.nodes_by_point:
                self.nodes_by_point[key] = self.add_node(point)
            self.nodes_by_spot[spot] = self.nodes_by_point[key]
        return self.nodes_by_spot[spot]

    def add_node(self, point):
        self.points.append(np.array(point, float))
        return len(self.points) - 1

    def node_beside(self, node, offset=0):
        return self.add_node(self.points[node] + offset)

    def size(self, piece):
        p = [self.points[node] for node in piece.nodes[: piece.corners]]
        return np.linalg.norm(p[1] - p[0] if len(p) == 2 else np.cross(p[2] - p[0], p[-1] - p[1]) / 2)

    def centroid(self, shares):
        return sum(share * self.points[node] for node, share in shares.items())

    def row(self, contains):
        edges = {}
        for cell in self.cells:
            for side in range(cell.corners):
                local = [side, (side + 1) % cell.corners, side + cell.corners][: self.order + 1]
                spots = [cell.spots[k] for k in local]
                if contains(*spots[0]) and contains(*spots[1]):
                    nodes = [cell.nodes[k] for k in local]
                    edges.setdefault(frozenset(nodes), Piece(nodes, spots, 2, cell.cell, side))
        return Place(self, list(edges.values()))

    def across(self, station, only_skin=False):
        return self.row(lambda patch, i, j: i == station and not (only_skin and patch))

    def along(self, line):
        """A row on the skin from the root to the tip."""
        return self.row(lambda patch, i, j: patch == 0 and j == line)

    def skin(self, first_station=0):
        return Place(self, [cell for cell in self.cells if cell.centre[0] == 0 and cell.centre[1] > first_station])

    def cut(self, station, shared=()):
        """Gives the cells beyond a station nodes of their own there, and returns these by the old nodes."""
        twins = {node: self.node_beside(node) for node in self.across(station).nodes if node not in shared}
        for cell in self.cells:
            if cell.centre[1] > station:
                cell.nodes = [twins.get(node, node) for node in cell.nodes]
        return twins

    def hanging_nodes(self):
        """The nodes of a finer tip that lie between two nodes of the coarser cells, each with these two."""
        spots = [(p, self.layout.bays - 1, j) for p, patch in enumerate(self.layout.patches) for j in range(patch.strips)]
        return {self.node(p, i, j + 0.5): (self.node(p, i, j), self.node(p, i, j + 1)) for p, i, j in spots}

    def make_disc(self, i, j, radius):
        """Moves the nodes nearest to a spot of a flat skin into a disc, and returns them. Cells grow evenly from it."""
        centre, rim, disc = self.point(0, i, j), max(0.25, 1 / self.level), []
        for (_, a, b), node in self.nodes_by_spot.items():
            ring = max(abs(a - i), abs(b - j))
            if 0 < ring < 1:
                ray = self.point(0, i + (a - i) / ring, j + (b - j) / ring) - centre
                ratio = radius / np.linalg.norm(ray)
                self.points[node] = centre + ray * (ratio * ring / rim if ring <= rim else ratio ** ((1 - ring) / (1 - rim)))
                disc += [node] * (ring <= rim)
        return disc
