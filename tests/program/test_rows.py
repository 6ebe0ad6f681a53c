"""A row of like connectors acts all along its line, and an idle connector changes nothing."""

import itertools
import math

import numpy as np
import pytest
from bulk import MATERIAL, SHELL, grid, motion, real, reals, solve, strip, table
from pytest import approx

# The strip is 2 long and 1 wide, with E I = 1 and E A = 1.2e5. Its cells differ in width.
NY = 4
YS = [0, 0.1, 0.35, 0.7, 1]
SHARES = np.convolve(np.diff(YS), [0.5, 0.5])
STRIP = [*strip(4, NY, place=lambda x, y: (x, YS[round(NY * y)], 0)), MATERIAL, SHELL]
ROOT = [grid(0, j) for j in range(NY + 1)]
END = [grid(4, j) for j in range(NY + 1)]
STIFF = "PBUSH,7,K,1.+12,1.+12,1.+12,1.+9,1.+9,1.+9"


def on_end(vector, name="FORCE", nodes=END):
    return [f"{name},1,{k},,{real(share)},{reals(vector)}" for k, share in zip(nodes, SHARES)]


def anchors(x=0):
    """A clamped node 900 + j for each node of the root."""
    return [f"GRID,{900 + j},,{real(x)},{real(y)},0." for j, y in enumerate(YS)] + [f"SPC1,1,123456,900,THRU,{900 + NY}"]


CLAMPS = {
    "bushes": [*anchors(), STIFF, *(f"CBUSH,{900 + j},7,{k},{900 + j},,,,0" for j, k in enumerate(ROOT))],
    "links": [*anchors(), *(f"RBE2,{900 + j},{900 + j},123456,{k}" for j, k in enumerate(ROOT))],
    "bars": [
        *anchors(-0.01),
        "PBAR,7,1,1.+2,1.-2,1.-2,1.-2",
        *(f"CBAR,{900 + j},7,{900 + j},{k},0.,1.,0." for j, k in enumerate(ROOT)),
    ],
    "equations": [
        *anchors(),
        *(f"MPC,3,{k},{c},1.,{900 + j},{c},-1." for j, k in enumerate(ROOT) for c in range(1, 7)),
    ],
}
CONTROL = "SPC = 1\nLOAD = 1"


def control_of(cards):
    return CONTROL + ("\nMPC = 3" if any(card.startswith("MPC") for card in cards) else "")


def stress(results):
    return results["cases"]["subcase-1"]["max_von_mises"]["value"]


@pytest.mark.parametrize("kind, ranks", [*((kind, 1) for kind in CLAMPS), ("bushes", 2)])
def test_a_row_clamps_a_strip(nacre, kind, ranks):
    """Beam theory: P L³ / 3 E I, and P / A + 6 P L / b t²."""
    cards = [*STRIP, *CLAMPS[kind], *on_end((1, 0, 1e-3))]
    results = solve(nacre, cards, control=control_of(cards), ranks=ranks)
    assert motion(nacre, END[2])[[0, 2]] == approx([2 / 1.2e5, 8e-3 / 3], rel=1e-4)
    assert stress(results) == approx(100 + 120, rel=1e-3)
    assert not [text for text in results["warnings"] if "lone" in text or "converge" in text]


def test_a_row_clamps_a_column(nacre):
    """Euler: π² E I / 4 L²."""
    cards = [*STRIP, *CLAMPS["links"], *on_end((-1, 0, 0)), "EIGRL,2,,,1"]
    control = "SPC = 1\nSUBCASE 1\nLOAD = 1\nSUBCASE 2\nMETHOD = 2"
    assert solve(nacre, cards, control=control, solution=105)["buckling_factors"][0] == approx(math.pi**2 / 16, rel=1e-3)


def test_a_row_holds_through_large_deflections(nacre):
    """A uniform end moment bends the strip to an arc, here of a quarter circle."""
    cards = [*STRIP, *CLAMPS["links"], *on_end((0, -math.pi / 4, 0), "MOMENT")]
    solve(nacre, cards, "Analysis/Type=nonlinear", "Discretization/Degree=4")
    assert motion(nacre, END[2])[[0, 2, 4]] == approx([4 / math.pi - 2, 4 / math.pi, -math.pi / 2], rel=1e-3)


def test_soft_springs_in_a_row_are_an_elastic_edge(nacre):
    """The strip stretches and bends as before, on a root that moves by P / k and turns by P L / c."""
    springs = [
        f"CELAS2,{1000 * c + j},{real(k * share)},{node},{c}"
        for j, (node, share) in enumerate(zip(ROOT, SHARES))
        for c, k in [(1, 5e4), (3, 2), (5, 3)]
    ]
    results = solve(nacre, [*STRIP, *springs, "SPC1,1,2,1", *on_end((1, 0, 1e-3))])
    assert motion(nacre, END[2])[[0, 2]] == approx([2 / 1.2e5 + 1 / 5e4, 1e-3 * (8 / 3 + 1 / 2 + 4 / 3)], rel=2e-3)
    assert stress(results) == approx(220, rel=1e-2)


@pytest.mark.parametrize("action", [f"FORCE,1,{END[1]},,1.,1.,0.,0.", f"SPC,1,{END[1]},1,{real(2 / 1.2e5)}"])
def test_equations_keep_an_edge_straight(nacre, action):
    """A force or a displacement at one node of the edge stretches the strip evenly."""
    equations = [f"MPC,3,{k},1,1.,{END[1]},1,-1." for k in END if k != END[1]]
    cards = [*STRIP, *equations, f"SPC1,1,123456,1,THRU,{NY + 1}", action, "FORCE,1,1,,1.,1.,0.,0."]
    assert stress(solve(nacre, cards, control=control_of(cards))) == approx(100, rel=1e-6)


def test_rows_that_meet_pass_an_even_shear(nacre):
    """Links at all nodes of the boundary prescribe u = γ y / 2 and v = γ x / 2. The stress is √3 G γ everywhere."""
    cards = [*STRIP, "SPC1,1,3,1,THRU,405"]
    for i, j in np.ndindex(5, NY + 1):
        if i in (0, 4) or j in (0, NY):
            k, x, y = grid(i, j), i / 2, YS[j]
            cards += [f"GRID,{k + 1000},,{reals((x, y, 0))}", f"RBE2,{k + 1000},{k + 1000},12,{k}"]
            cards += [f"SPC,1,{k + 1000},1,{real(5e-6 * y)},{k + 1000},2,{real(5e-6 * x)}"]
    results = solve(nacre, [*cards, "FORCE,1,1,,0.,1.,0.,0."])
    assert stress(results) == approx(math.sqrt(3) * 60, rel=2e-3)


def test_a_row_around_a_tube_does_not_bend_it(nacre):
    """Springs at the nodes of a coarse circle pull evenly, so the stress is P / A."""
    n, radius = 24, 1
    cards = [MATERIAL, SHELL]
    for i, j in np.ndindex(3, n):
        angle = 2 * math.pi * j / n
        cards.append(f"GRID,{grid(i, j)},,{reals((0.3 * i, radius * math.cos(angle), radius * math.sin(angle)))}")
        if i < 2:
            corners = [grid(i, j), grid(i + 1, j), grid(i + 1, (j + 1) % n), grid(i, (j + 1) % n)]
            cards.append(f"CQUAD4,{grid(i, j)},1,{','.join(map(str, corners))}")
    for j in range(n):
        cards += [f"CELAS2,{900 + j},1.+5,{grid(0, j)},1", f"FORCE,1,{grid(2, j)},,{real(2 * math.pi / n)},1.,0.,0."]
    results = solve(nacre, [*cards, f"SPC1,1,23,{grid(2, 0)},THRU,{grid(2, n - 1)}"])
    assert stress(results) == approx(100, rel=0.02)


@pytest.mark.parametrize("link", ["RBE2,{0},{0},123456,{1}", "CBUSH,{0},7,{0},{1},,,,0"])
def test_a_seam_ends_in_a_shared_node(nacre, link):
    """The strip is slit across its middle, but for one node, and is as stiff as a whole one."""
    cards = [STIFF, f"SPC1,1,123456,1,THRU,{NY + 1}", *on_end((1, 0, 1e-3))]
    for card in STRIP:
        fields = card.split(",")
        if fields[0] == "CQUAD4" and int(fields[1]) // 100 == 2:
            fields[3:7] = [str(int(k) + 700) if grid(2, 0) < int(k) < 300 else k for k in fields[3:7]]
        cards.append(",".join(fields))
    for j in range(1, NY + 1):
        cards += [f"GRID,{grid(9, j)},,1.,{real(YS[j])},0.", link.format(grid(9, j), grid(2, j))]
    results = solve(nacre, cards)
    assert motion(nacre, END[2])[[0, 2]] == approx([2 / 1.2e5, 8e-3 / 3], rel=1e-4)
    assert stress(results) == approx(220, rel=1e-3)
    assert not [text for text in results["warnings"] if "slit" in text]


@pytest.mark.parametrize("node", [grid(0, 0), grid(0, 2), grid(2, 0), grid(4, 2)])
@pytest.mark.parametrize(
    "idle",
    [
        ["RBE2,900,{},123456,900"],
        ["CBAR,900,7,{},900,0.,1.,0.", "PBAR,7,1,1.-3,1.-7,1.-7,2.-7"],
        ["CBUSH,900,7,{},900,,,,0", "PBUSH,7,K,1.+3,1.+3,1.+3,1.+3,1.+3,1.+3"],
    ],
    ids=["link", "bar", "bush"],
)
def test_an_idle_connector_changes_nothing(nacre, idle, node):
    """Half of a simply supported span of 4 under a pressure: 5 q L⁴ / 384 E I."""
    supports = [f"SPC1,1,156,1,THRU,{NY + 1}", f"SPC1,1,23,{END[0]},THRU,{END[-1]}"]
    load = "PLOAD4,1,1,1.-3,,,,THRU,304"
    solve(nacre, [*STRIP, *supports, load, "GRID,900,,0.,.5,1.", *(card.format(node) for card in idle)])
    assert motion(nacre, grid(0, 3))[2] == approx(5e-3 * 256 / 384, rel=1e-4)


def test_moments_across_an_edge_twist_it(nacre):
    """The applied moment is the sum of the cards. It twists the free strip by T / (2 b D) per length."""
    moments = [*on_end((1e-3, 0, 0), "MOMENT"), *on_end((-1e-3, 0, 0), "MOMENT", ROOT), *on_end((0, 1e-2, 0), "MOMENT")]
    moments += on_end((0, -1e-2, 0), "MOMENT", ROOT)
    solve(nacre, [*STRIP, *moments, "SPC1,1,123,101", "SPC1,1,13,105", "SPC1,1,3,301"])
    assert motion(nacre, END[2])[3] - motion(nacre, ROOT[2])[3] == approx(1e-3 * 2 / 2, rel=0.01)


@pytest.mark.parametrize("components", ["123", "123456", "1"])
def test_an_rbe3_with_consistent_weights_pulls_evenly(nacre, components):
    weights = ",".join(f"{real(share)},{components},{k}" for k, share in zip(END, SHARES))
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", "GRID,900,,2.,.5,0.", "FORCE,1,900,,1.,1.,0.,0."]
    results = solve(nacre, [*cards, f"RBE3,900,,900,{'1' if components == '1' else '123456'},{weights}"])
    assert stress(results) == approx(100, rel=1e-6)


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_rbe3_keeps_its_weights_on_graded_cells(nacre, ranks):
    """Equal forces at the nodes of a simply supported beam: Σ P a (3 L² − 4 a²) / 48 E I."""
    xs = [1 + math.copysign(abs(s) ** 1.5, s) for s in np.linspace(-1, 1, 17)]
    nodes = [grid(i, j) for i, j in np.ndindex(17, 2)]
    cards = [*strip(16, 1, place=lambda x, y: (xs[round(8 * x)], y, 0)), MATERIAL, SHELL, "GRID,9000,,1.,.5,0."]
    cards += [f"RBE3,9000,,9000,123456,1.,123,{','.join(map(str, nodes))}", "FORCE,1,9000,,1.-3,0.,0.,1."]
    solve(nacre, [*cards, "SPC1,1,123,1,2", "SPC1,1,3,1601,1602"], ranks=ranks)
    expected = sum(1e-3 / 17 * a * (12 - 4 * a * a) / 48 for a in (min(x, 2 - x) for x in xs))
    assert motion(nacre, grid(8, 0))[2] == approx(expected, rel=5e-3)


MIDDLE = [grid(i, 2) for i in range(5)]
IDLE_ROW = [
    card
    for i, k in enumerate(MIDDLE)
    for card in (f"GRID,{900 + i},,{real(i / 2)},{real(YS[2])},.1", f"RBE2,{900 + i},{k},123456,{900 + i}")
]


@pytest.mark.parametrize("root, ranks", [("123456", 1), ("123456", 2), ("123", 1)])
def test_an_idle_row_that_ends_on_a_support_changes_nothing(nacre, root, ranks):
    """The strip is clamped and loaded in its plane, or lies on two supports."""
    cards = [*STRIP, f"SPC1,1,{root},1,THRU,{NY + 1}", "SPC1,1,3,401,THRU,405", "PLOAD2,1,1.-3,1,THRU,304"]
    cards += on_end((0, 1, 0))
    motions = []
    for row in ([], IDLE_ROW):
        solve(nacre, cards + row, "Discretization/Degree=4", ranks=ranks)
        motions.append(motion(nacre, grid(2, 4))[:3])
    assert motions[1] == approx(motions[0], rel=1e-6)


def test_bushes_at_every_other_node_are_no_stiffer_than_a_clamp(nacre):
    """Beam theory gives P L³ / 3 E I for the clamp, and the edge hardly yields between the bushes."""
    bushes = [f"CBUSH,{900 + j},7,{ROOT[j]},{900 + j},,,,0" for j in (0, 2, 4)]
    solve(nacre, [*STRIP, *anchors(), STIFF, *bushes, *on_end((0, 0, 1e-3))])
    assert 1 <= motion(nacre, END[2])[2] / (8e-3 / 3) < 1.1


@pytest.mark.parametrize("names_origin", [True, False])
def test_periodic_conditions_pass_an_even_stress(nacre, names_origin):
    """The corners prescribe ε = 1e-5 along x and γ = 2e-5. The origin is held, so equations may leave it out."""
    pairs = [(grid(4, j), grid(0, j), grid(4, 0)) for j in range(1, NY + 1)]
    pairs += [(grid(i, NY), grid(i, 0), grid(0, NY)) for i in range(1, 4)]
    cards = [*STRIP, "SPC1,1,3,1,THRU,405", "SPC1,1,12,1", f"SPC,1,{grid(4, 0)},1,2.-5,{grid(4, 0)},2,0."]
    cards += [f"SPC,1,{grid(0, NY)},1,2.-5,{grid(0, NY)},2,0.", "FORCE,1,1,,1.,1.,0.,0."]
    for (far, near, corner), c in itertools.product(pairs, (1, 2)):
        cards.append(f"MPC,3,{far},{c},1.,{near},{c},-1.,,,{corner},{c},-1." + (f",1,{c},1." if names_origin else ""))
    assert stress(solve(nacre, cards, control=control_of(cards))) == approx(120 * math.sqrt(1 + 3), rel=1e-5)


def test_a_held_rotation_about_the_normal_keeps_a_rigid_edge_from_turning(nacre):
    """The force at the corner then stretches the strip evenly."""
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", f"RBE2,900,{END[0]},1,{','.join(map(str, END[1:]))}"]
    solve(nacre, [*cards, f"SPC1,1,6,{END[0]}", f"FORCE,1,{END[0]},,1.,1.,0.,0."])
    assert [motion(nacre, k)[0] for k in END] == approx([2 / 1.2e5] * len(END), rel=1e-5)


@pytest.mark.parametrize("analysis", ["static", "nonlinear"])
def test_a_held_rotation_about_the_normal_clamps_a_bar(nacre, analysis):
    """The bar continues the strip in its plane, and bends by P L³ / 3 E I."""
    bar = [f"GRID,900,,3.,{real(YS[2])},0.", f"CBAR,900,7,{END[2]},900,0.,1.,0.", "PBAR,7,1,1.-2,1.-5,1.-5,1.-5"]
    cards = [*STRIP, *bar, f"SPC1,1,123456,1,THRU,{NY + 1}", f"SPC1,1,123456,{END[2]}", "FORCE,1,900,,.36,0.,1.,0."]
    solve(nacre, cards, f"Analysis/Type={analysis}")
    assert motion(nacre, 900)[1] == approx(1e-3, rel=1e-4)


def test_a_held_rotation_about_the_normal_clamps_a_beam_on_an_edge(nacre):
    """The beam is far stiffer than the strip. With both ends clamped, it bends by P L³ / 192 E I."""
    bars = [f"CBAR,{900 + i},7,{grid(i, 0)},{grid(i + 1, 0)},0.,1.,0." for i in range(4)]
    cards = [*STRIP, *bars, "PBAR,7,1,1.+2,1.,1.,1.", "SPC1,1,123456,1,401", "FORCE,1,201,,288.,0.,1.,0."]
    solve(nacre, cards)
    assert motion(nacre, 201)[1] == approx(1e-6, rel=1e-3)


def test_a_chain_of_links_makes_an_edge_rigid(nacre):
    """Beam theory: P L³ / 3 E I."""
    chain = [f"RBE2,{900 + j},{END[j]},123456,{END[j + 1]}" for j in range(NY)]
    solve(nacre, [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", *chain, *on_end((0, 0, 1e-3))])
    assert motion(nacre, END[2])[2] == approx(8e-3 / 3, rel=1e-2)


@pytest.mark.parametrize("cells, warns", [(4, True), (24, False)])
def test_a_row_that_ends_on_a_coarse_arch_is_named(nacre, cells, warns):
    arch = strip(2, cells, place=lambda x, y: (x, math.cos(y), math.sin(y)))
    arms = [f"GRID,{900 + j},,2.1,{real(math.cos(j / cells))},{real(math.sin(j / cells))}" for j in range(cells + 1)]
    arms += [f"RBE2,{900 + j},{grid(2, j)},123456,{900 + j}" for j in range(cells + 1)]
    results = solve(nacre, [*arch, MATERIAL, SHELL, *arms, f"SPC1,1,123456,1,THRU,{cells + 1}", "GRAV,1,,1.,1.,0.,0."])
    assert any("curved line" in text for text in results["warnings"]) == warns


@pytest.mark.parametrize("by_means, cells, ranks", [(False, 8, 2), (True, 8, 1), (False, 6, 1), (False, 7, 1)])
def test_a_finer_mesh_follows_the_edges_of_a_coarser(nacre, by_means, cells, ranks):
    """A last bay has more cells, and shares the nodes that coincide. The strip is as stiff as a whole one."""
    places = np.arange(cells + 1) * NY / cells
    ys = np.interp(places, range(NY + 1), YS)
    inner = [800 + j if place % 1 else END[int(place)] for j, place in enumerate(places)]
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}"]
    for j, (y, share) in enumerate(zip(ys, np.convolve(np.diff(ys), [0.5, 0.5]))):
        cards += [f"GRID,{900 + j},,2.5,{real(y)},0.", f"FORCE,1,{900 + j},,{real(share)},1.,0.,1.-3"]
        cards += [f"CQUAD4,{900 + j},1,{inner[j - 1]},{899 + j},{900 + j},{inner[j]}"] * (j > 0)
        if s := places[j] % 1:
            a, b = END[int(places[j]) :][:2]
            equations = [f"MPC,3,{800 + j},{c},1.,{a},{c},{real(s - 1)},,,{b},{c},{real(-s)}" for c in range(1, 7)]
            mean = [f"RBE3,{800 + j},,{800 + j},123,1.,123,{a},{b}"]
            cards += [f"GRID,{800 + j},,2.,{real(y)},0.", *(mean if by_means else equations)]
    results = solve(nacre, cards, control=control_of(cards), ranks=ranks)
    assert motion(nacre, 903)[[0, 2]] == approx([2.5 / 1.2e5, 1e-3 * 2.5**3 / 3], rel=1e-4)
    assert stress(results) == approx(250, rel=1e-3)
    assert not [text for text in results["warnings"] if "slit" in text or "hinge" in text]


def stiffened(cards, nodes=grid):
    """Bars on all lines along the strip, which have nine times its stiffness against bending, and a tenth of its area."""
    for j, share in enumerate(SHARES):
        cards.append(f"PBAR,{10 + j},1,{reals(share * np.array([1e-3, 7.5e-7, 7.5e-7, 1e-7]))}")
        cards += [f"CBAR,{2000 + grid(i, j)},{10 + j},{nodes(i, j)},{nodes(i + 1, j)},0.,0.,1." for i in range(4)]
    return cards


def test_bars_on_links_lie_on_the_edges_under_them(nacre):
    """Under a moment, the section bends as one about its centroid, by Steiner's rule."""
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", f"RBE2,999,{END[0]},123456,{END[1]},THRU,{END[-1]}"]
    for i, j in itertools.product(range(5), range(NY + 1)):
        node = grid(i, j)
        cards += [f"GRID,{1000 + node},,{i / 2},{real(YS[j])},.01", f"RBE2,{1000 + node},{node},123456,{1000 + node}"]
    solve(nacre, [*stiffened(cards, nodes=lambda i, j: 1000 + grid(i, j)), f"MOMENT,1,{END[0]},,1.-3,0.,1.,0."])
    rigidity = 10 + 1.2e5 * 1.2e4 / 1.32e5 * 0.01**2
    assert motion(nacre, END[2])[4] == approx(2e-3 / rigidity, rel=5e-3)


def test_bars_pass_their_moments_over_a_seam(nacre):
    """The bars have nine tenths of the stiffness: M L / E I."""
    cards = [f"SPC1,1,123456,1,THRU,{NY + 1}", f"RBE2,999,{END[0]},123456,{END[1]},THRU,{END[-1]}"]
    for card in stiffened(list(STRIP)):
        fields = card.split(",")
        if fields[0] in ("CQUAD4", "CBAR") and int(fields[1]) % 1000 // 100 == 2:
            fields[3:7] = [str(int(k) + 700) if k.isdigit() and int(k) // 100 == 2 else k for k in fields[3:7]]
        cards.append(",".join(fields))
    for j in range(NY + 1):
        cards += [f"GRID,{grid(9, j)},,1.,{real(YS[j])},0.", f"RBE2,{grid(9, j)},{grid(9, j)},123456,{grid(2, j)}"]
    solve(nacre, [*cards, f"MOMENT,1,{END[0]},,1.-3,0.,1.,0."])
    assert motion(nacre, END[2])[4] == approx(2e-4, rel=1e-3)


def test_moments_about_the_normal_bring_a_finite_stress(nacre):
    """They are no forces at the ends of their row, under which the stress would double with each refinement."""
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", *on_end((0, 0, 1), "MOMENT")]
    coarse, fine = (stress(solve(nacre, cards, f"Geometry/Refinements={n}")) for n in (1, 2))
    assert fine == approx(coarse, rel=0.1)


@pytest.mark.parametrize("by_posts", [False, True], ids=["springs", "posts"])
def test_an_idle_row_leaves_a_post_its_joint(nacre, by_posts):
    post = ["GRID,900,,1.,.35,.3", f"CBAR,900,7,{grid(2, 2)},900,1.,0.,0.", "PBARL,7,1,,ROD,,,,,.03"]
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", *post, "FORCE,1,900,,1.-3,0.,1.,0."]
    solve(nacre, cards)
    alone = motion(nacre, 900)
    springs = [f"CELAS2,{950 + j},1.-9,{grid(2, j)},3" for j in range(NY + 1)]
    posts = [f"GRID,{950 + j},,1.,{real(YS[j])},.3" for j in (1, 3)]
    posts += [f"CBAR,{950 + j},7,{grid(2, j)},{950 + j},1.,0.,0." for j in (1, 3)]
    solve(nacre, [*cards, *(posts if by_posts else springs)])
    assert motion(nacre, 900) == approx(alone, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("way", ["forces", "equations", "weights"])
@pytest.mark.parametrize("section", ["CROD,{},7,{},{}", "CBAR,{},8,{},{},0.,0.,1."])
def test_a_stiffener_takes_its_force_at_its_end(nacre, section, way):
    """It has the area of the strip, so both have a stress of 100 under twice the force."""
    cards = [*STRIP, f"SPC1,1,123456,1,THRU,{NY + 1}", "PROD,7,1,.01", "PBAR,8,1,.01,1.-7,1.-7,1.-7"]
    cards += [section.format(900 + i, grid(i, 2), grid(i + 1, 2)) for i in range(4)]
    if way == "weights":
        weights = ",".join(f"{real(share + (node == END[2]))},123,{node}" for node, share in zip(END, SHARES))
        cards += ["GRID,800,,2.,.425,0.", f"RBE3,800,,800,123456,{weights}", "FORCE,1,800,,2.,1.,0.,0."]
    elif way == "equations":
        cards += [f"MPC,3,{node},1,1.,{END[0]},1,-1." for node in END[1:]] + [f"FORCE,1,{END[0]},,2.,1.,0.,0."]
    else:
        cards += [*on_end((1, 0, 0)), f"FORCE,1,{END[2]},,1.,1.,0.,0."]
    assert stress(solve(nacre, cards, control=control_of(cards))) == approx(100, rel=5e-3)
    assert table(nacre, "beams.csv")["subcase-1", "903"]["n"] == approx(1, rel=5e-3)
