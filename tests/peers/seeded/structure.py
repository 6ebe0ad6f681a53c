"""A seed's structure, and its model at one level of refinement."""

import math
from random import Random

from . import features  # noqa: F401
from .bulk import BulkDeck
from .deck import NU, E
from .keywords import KeywordDeck
from .mesh import Mesh
from .registry import LAYOUT, choose


class Model:
    """What the features build. It runs along x from its root to its tip, and its first patch, the skin, faces z."""

    def __init__(self, random):
        self.width = 50.0 * random.randint(4, 16)
        self.length = self.width * random.choice([1, 1.2, 1.5, 1.8])
        self.thickness = round(self.width / random.uniform(120, 200), 1)
        self.bays = random.randint(4, 5)
        self.middle = self.bays // 2
        self.loaded_station = self.bays  # where a row of forces across the skin acts
        self.stations = [i / self.bays for i in range(self.bays + 1)]
        self.patches = []
        self.webs = []  # the lines of the skin on which webs stand
        self.depth = 0.0
        self.shifts = {}
        self.order, self.share_of_triangles, self.has_finer_tip = 1, 0, False
        self.dialect = self.analysis = self.mesh = self.deck = self.stiffened_row = self.stiffened_line = None
        self.singular_nodes = set()  # neither their displacements nor the stresses of their cells are compared
        self.reported_nodes = []  # nodes off the shell whose displacements are compared
        self.has_stresses, self.has_held_tip, self.has_elastic_root = True, False, False

    def end_stiffener(self, station):
        """Where a moment acts along an edge, a stiffener that ends there takes its part through one point."""
        if self.stiffened_line is not None:
            self.singular_nodes.add(self.mesh.node(0, station, self.stiffened_line))

    @property
    def rigidity(self):
        return E * self.thickness**3 / 12 / (1 - NU**2)

    @property
    def stiffness(self):
        """Roughly that of the tip along z. Springs are sized by it, so that they matter."""
        return 3 * self.rigidity * self.width / self.length**3 * (1 + 0.3 * (self.depth / self.thickness) ** 2)

    @property
    def force(self):
        """A force that bends the structure by about its thickness."""
        return self.stiffness * self.thickness

    @property
    def thrust(self):
        """A third of the least buckling load that any structure has, since CalculiX misses factors below 1."""
        return math.pi**2 * self.rigidity * self.width / (2 * self.length) ** 2 / 3


class Structure:
    def __init__(self, seed):
        self.seed = seed
        self.features, self.peer = choose(seed)
        self.names = [feature.name for feature in self.features]

    def model(self, level=None):
        """The model for nacre; or that for the peer, in which each cell is cut into `level` by `level`."""
        model = Model(self.random("size"))
        for feature in self.features:
            if feature.slot in LAYOUT:
                feature.build(model, self.random(feature.name))

        if level is None:
            model.mesh = Mesh(model, 1, model.order, model.share_of_triangles, self.random("mesh"))
            dialect, style = model.dialect, lambda topic: self.random(f"style of {topic}")
        else:
            # The triangles of both peers, and CalculiX's linear cells, are too stiff.
            model.mesh = Mesh(model, level, 1 if self.peer == "mystran" else 2)
            dialect, style = "nastran" if self.peer == "mystran" else "calculix", None
        model.deck = (BulkDeck if dialect == "nastran" else KeywordDeck)(model.mesh, model.analysis, dialect, style)

        for feature in self.features:
            if feature.slot not in LAYOUT:
                if feature.slot.startswith("load"):
                    model.deck.begin_case()
                feature.build(model, self.random(feature.name))
        return model

    def random(self, purpose):
        return Random(f"{self.seed} {purpose}")
