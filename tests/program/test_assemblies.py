"""Models that have every kind of connection at once, in seeded variants."""

import random

import numpy as np
import pytest
from meshes import Mesh
from pytest import approx
from shells import case_of, imbalance, nodes, on_mesh, solve, warnings_with


def assembly(nacre, seed):
    """A curved deck with ribs, a flap on a hinge that a rod holds, a tied wall, a mast and a frame. It is free."""
    chance = random.Random(seed)
    rise = chance.choice([0, 0.1])

    def deck(r, s):
        return (2 * r, s, rise * 4 * s * (1 - s))

    def about(*point):
        return [x + chance.uniform(-0.05, 0.05) for x in point]

    mesh = Mesh().sheet("deck", deck, 6, 6).sheet("flap", lambda r, s: (2 * r, -0.4 * s, -0.3 * s), 6, 2)
    mesh.sheet("wall", lambda r, s: (2 * r, 1.004, 0.5 * s), chance.choice([4, 5, 7]), 2).split(
        chance.choice([0, 0.2]), seed
    )
    mesh.line("rib", lambda r: deck(r, 0.5), 6).line("hoop", lambda s: deck(0.5, s), 6).line(
        "knuckle", lambda r: deck(r, 0), 6
    )
    mesh.line("aft", lambda s: deck(0, s), 6).line("fore", lambda s: deck(1, s), 6)
    profile = chance.choice(["rectangle 0.01, 0.05", "L 0.03, 0.05, 0.004", "channel 0.03, 0.05, 0.004", "pipe 0.04, 0.005"])
    tree = on_mesh(
        nacre,
        mesh.shuffle(seed),
        0.01,
        Nodes=nodes(
            aft=about(-0.3, 0.5, 0),
            fore=about(2.3, 0.5, 0),
            top=about(1, 0.3, 1),
            foot=deck(0.5, 0.5),
            tip=(1, -0.4, -0.3),
            box=about(0.5, 0.5, 0.5),
            pad=about(1.6, 0.3, 0.4),
            twin=(-0.5, 0, 1),
            hook=about(1, 1.2, 0.3),
        ),
        Couplings={
            "aft": {
                "Node": "aft",
                "Edges": "aft",
                "Where": "y > 0.17 && y < 0.83",
                "Type": chance.choice(["rigid", "distributing"]),
            },
            "fore": {"Node": "fore", "Edges": "fore", "Type": chance.choice(["rigid", "distributing"])},
            "box": {"Node": "box", "Region": "deck", "Where": "x > 0.333 && x < 0.667", "Type": "distributing"},
            "twin": {"Node": "aft", "Nodes": "twin"},
            "hook": {"Node": "hook", "Point": [0.7, 1.004, 0.3]},
        },
        Beams={
            "rib": {"Edges": "rib", "Material": "m", "Profile": profile, "Up": [0, 0, 1], "Offset": [0.01, -0.03]},
            "hoop": {
                "Edges": "hoop",
                "Material": "m",
                "Profile": "T 0.03, 0.04, 0.004",
                "Up": [0, 0, 1],
                "Offset": [0, 0.02],
            },
            "mast": {"Line": "foot, top, fore", "Material": "m", "Profile": "pipe 0.05, 0.004", "Releases": "end.bending"},
            "stay": {"Line": "tip, top", "Material": "m", "Profile": "rod 1e-4"},
        },
        Springs={
            "pad": {"Region": "deck", "Where": "x > 1.333 && x < 1.667", "Stiffness": [1e6, 2e6, 3e6], "To": "pad"},
            "bush": {"Nodes": "box", "Stiffness": [1e5, 0, 1e5], "Rotation stiffness": 1e3, "To": "pad"},
        },
        Masses={
            "engine": {"Nodes": "pad, hook", "Mass": 20, "Inertia": [1, 2, 3, 0.1, 0, 0.2]},
            "paint": {"Region": "flap", "Mass": 3},
            "rail": {"Edges": "fore", "Mass": 2, "Inertia": [0, 0.01, 0]},
        },
        Ties={"wall": {"Edges": "boundary", "Where": "y > 1.003 && z == 0", "To": "deck"}},
        Hinges={"flap": {"Edges": "knuckle", "Region": "flap"}},
        Loads={
            "weight": {"Gravity": about(0, 0, -1)},
            "spin": {"Spin": about(0, 0, 1), "Spin centre": about(1, 0, 0)},
            "nodes": {"Nodes": "top, hook, twin, box", "Force": about(0, 0, -20), "Moment": about(1, 1, 1)},
            "wind": {"Region": "wall", "Total force": about(0, 10, 0)},
            "ice": {"Beams": "mast, rib", "Force per length": about(0, 0, -3)},
            "heat": {"Temperature": 0.01},
        },
        Cuts={"middle": {"Point": about(0.85, 0.5, 0), "Normal": about(1, 0, 0)}},
        Discretization={"Degree": chance.choice([2, 3, 4]), "Shear": "on" if seed % 2 == 1 else "off"},
    )
    tree["Sections"]["s"]["Region"] = "deck, wall"
    tree["Sections"]["flap"] = {"Region": "flap", "Material": "m", "Thickness": 0.008, "Offset": 0.004}
    return tree


def held(tree):
    supports = {"aft": {"Nodes": "aft", "Fix": "clamped", "Displacement": [0, 0, 1e-5]}}
    tree["Springs"]["ground"] = {"Edges": "fore", "Stiffness": [0, 1e6, 1e7]}
    return {**tree, "Supports": supports, "Equations": {"gear": {"Terms": "top.x - 0.5*twin.ry"}}}


@pytest.mark.parametrize("seed", range(4))
def test_a_free_assembly_has_six_rigid_motions_and_balances_its_inertia(nacre, seed):
    tree = {**assembly(nacre, seed), "Analysis": {"Type": "static, vibration", "Modes": 7, "Inertia relief": "true"}}
    results = solve(nacre, tree)
    assert results["frequencies"][5] < 1e-4 * results["frequencies"][6]
    assert results["frequencies"][6] > 0.5
    assert np.sum(results["effective_masses"][:6], axis=0) == approx([results["mass"]] * 3, rel=1e-6)
    assert imbalance(case_of(results)) < 1e-10


@pytest.mark.parametrize("seed", range(4, 12))
def test_an_assembly_balances_its_loads_with_either_method_on_any_ranks(nacre, seed):
    tree = held(assembly(nacre, seed))
    direct = case_of(solve(nacre, tree, "Solver/Method=direct"))
    results = solve(nacre, tree, "Solver/Method=amg", ranks=1 + seed % 3)
    assert results["solver"]["method"] == "amg"
    assert results["solver"]["iterations"] <= 50
    for case in (direct, case_of(results)):
        assert imbalance(case) < 1e-7
        assert case["energy"] == approx(direct["energy"], rel=1e-8)
        assert case["nodes"]["tip"]["displacement"] == approx(direct["nodes"]["tip"]["displacement"], rel=1e-6)
        assert case["cuts"]["middle"]["force"] == approx(direct["cuts"]["middle"]["force"], rel=1e-5)


def test_an_assembly_has_the_same_modes_on_several_ranks(nacre):
    tree = {**held(assembly(nacre, 1)), "Analysis": {"Type": "vibration, buckling", "Modes": 3}}
    one, three = (solve(nacre, tree, ranks=ranks) for ranks in (1, 3))
    assert three["frequencies"] + three["buckling_factors"] == approx(one["frequencies"] + one["buckling_factors"], rel=1e-7)


@pytest.mark.parametrize("seed, shear", [(0, "off"), (2, "on")])
def test_an_assembly_is_refined_where_it_needs_it(nacre, seed, shear):
    tree = {**held(assembly(nacre, seed)), "Discretization": {"Degree": 3, "Shear": shear}}
    tree["Adaptivity"] = {"Tolerance": 1e-3, "Maximum unknowns": 15000 if shear == "off" else 25000}
    one, two = (solve(nacre, tree, ranks=ranks) for ranks in (1, 2))
    assert len(one["adaptivity"]) > 2
    errors = [step["estimated_error"] for step in one["adaptivity"]]
    if shear == "off":
        assert errors[-1] < errors[0] / 2
    else:
        # The stay ends at a point of the shell, where the energy is infinite, so the error falls only slowly.
        assert errors == sorted(errors, reverse=True)
        assert warnings_with(one, "the deflection at the node 'tip' is infinite")
    assert imbalance(case_of(one)) < 1e-7
    assert case_of(two)["energy"] == approx(case_of(one)["energy"], rel=1e-7)


def test_the_parameters_that_a_run_stores_repeat_it(nacre):
    first = solve(nacre, held(assembly(nacre, 3)))
    assert case_of(nacre.solve(nacre.folder / "out" / "used.prm", output="again")) == case_of(first)
