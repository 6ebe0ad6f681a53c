"""Springs and rods at all nodes of a line or an area are a stiffness per length or per area."""

import itertools

import numpy as np
import pytest
from bulk import MATERIAL, SHELL, grid, motion, real, solve, strip, table
from pytest import approx
from test_rows import END, NY, ROOT, SHARES, STRIP, YS, on_end, stress

IN_PLANE = ["SPC1,1,12,1", f"SPC1,1,1,{ROOT[-1]}"]
LENGTHS = [0.25, 0.5, 0.5, 0.5, 0.25]
PRESSURE = "PLOAD4,1,1,-1.-3,,,,THRU,304"


def spring(number, node, place, stiffness):
    return [f"CELAS2,{number},{real(stiffness)},{node},3"]


def rod(number, node, place, stiffness):
    """It hangs from a held node, and has the length 1."""
    x, y = place
    ground = [f"GRID,{number},,{real(x)},{real(y)},1.,,123456"]
    return [*ground, f"CONROD,{number},{node},{number},1,{real(stiffness / 1.2e7)}"]


def spring_on_a_link(number, node, place, stiffness):
    link = [f"GRID,{number},,{real(place[0])},{real(place[1])},-.1", f"RBE2,{number + 1000},{node},123456,{number}"]
    return [*link, *spring(number, number, place, stiffness)]


def spring_on_a_base(number, node, place, stiffness):
    """All of them end on nodes that follow the first, which is held."""
    base = [f"GRID,{number},,{real(place[0])},{real(place[1])},0.", f"CELAS2,{number},{real(stiffness)},{node},3,{number},3"]
    return [*base, "SPC1,1,123456,1001" if number == 1001 else f"RBE2,{number + 1000},1001,123456,{number}"]


def bed(kind, modulus, columns=range(5)):
    nodes = itertools.product(columns, range(NY + 1))
    stiffness = modulus * np.outer(LENGTHS, SHARES)
    return [card for i, j in nodes for card in kind(1000 + grid(i, j), grid(i, j), (i / 2, YS[j]), stiffness[i, j])]


@pytest.mark.parametrize("kind", [spring, rod])
def test_a_row_resists_a_tilt_as_a_line_does(nacre, kind):
    """The strip is as good as rigid on two lines of the stiffness k, each of which resists a tilt by k / 12."""
    cards = [*STRIP, *IN_PLANE, *on_end((1e-9, 0, 0), "MOMENT")]
    for x, row in ((0, ROOT), (2, END)):
        for node, y, share in zip(row, YS, SHARES):
            cards += kind(1000 + node, node, (x, y), 1e-4 * share)
    solve(nacre, cards)
    assert motion(nacre, END[2])[3] == approx(1e-9 * 6 / 1e-4, rel=1e-3)


@pytest.mark.parametrize(
    "kind, ranks, settings",
    [(spring, 1, ["Analysis/Type=nonlinear"]), (rod, 2, []), (spring_on_a_link, 1, []), (spring_on_a_base, 1, [])],
)
def test_a_slab_settles_evenly_on_a_bed(nacre, kind, ranks, settings):
    """It sinks by p / k, and does not bend. Point supports would bring stresses of over 1."""
    results = solve(nacre, [*STRIP, *IN_PLANE, PRESSURE, *bed(kind, 10)], *settings, ranks=ranks)
    assert motion(nacre, grid(1, 1))[2] == approx(-1e-4, rel=1e-4)
    assert stress(results) < 1e-3
    name, column, sign = ("beams.csv", "n", 1) if kind is rod else ("connectors.csv", "fx", -1)
    force = table(nacre, name)["subcase-1", str(1000 + grid(1, 1))][column]
    assert force == approx(sign * 1e-3 * LENGTHS[1] * SHARES[1], rel=1e-3)


@pytest.mark.parametrize("kind", [spring, rod])
def test_a_bed_goes_on_to_held_edges_that_have_no_springs(nacre, kind):
    """Hetényi's simply supported beam on an elastic foundation, with λ L = 4."""
    supports = [f"SPC1,1,3,{row[0]},THRU,{row[-1]}" for row in (ROOT, END)]
    solve(nacre, [*STRIP, *IN_PLANE, *supports, PRESSURE, *bed(kind, 64, range(1, 4))])
    share = 1 - 2 * np.cosh(2) * np.cos(2) / (np.cosh(4) + np.cos(4))
    assert motion(nacre, grid(2, 1))[2] == approx(-1e-3 / 64 * share, rel=1e-3)


@pytest.mark.parametrize("ranks", [1, 2])
def test_springs_between_two_sheets_are_a_layer(nacre, ranks):
    """The lower sheet lies on a like bed, so the upper one sinks by 2 p / k."""
    cards = [*STRIP, *IN_PLANE, *bed(spring, 10), "SPC1,1,12,5001", f"SPC1,1,1,{5000 + ROOT[-1]}"]
    for i, j in itertools.product(range(5), range(NY + 1)):
        node = 5000 + grid(i, j)
        cards.append(f"GRID,{node},,{i / 2},{real(YS[j])},.1")
        cards.append(f"CELAS2,{node + 1000},{real(10 * LENGTHS[i] * SHARES[j])},{node},3,{grid(i, j)},3")
        if i < 4 and j < NY:
            cards += [f"CQUAD4,{node},1,{node},{node + 100},{node + 101},{node + 1}", f"PLOAD4,1,{node},-1.-3"]
    assert stress(solve(nacre, cards, ranks=ranks)) < 1e-3
    assert motion(nacre, 5000 + grid(1, 1))[2] == approx(-2e-4, rel=1e-4)


def test_two_rows_meet_in_a_corner(nacre):
    """Each of two edges rests on springs across it, and the two others are pulled by 1 per length."""
    cards = [*STRIP, f"SPC1,1,345,1,THRU,{END[-1]}", *on_end((1, 0, 0))]
    cards += [f"CELAS2,{900 + j},{real(1e5 * share)},{node},1" for j, (node, share) in enumerate(zip(ROOT, SHARES))]
    for i, share in enumerate(LENGTHS):
        cards += [f"CELAS2,{950 + i},{real(1e4 * share)},{grid(i, 0)},2", f"FORCE,1,{grid(i, NY)},,{share},0.,1.,0."]
    assert stress(solve(nacre, cards)) == approx(100, rel=1e-4)


def test_springs_on_a_coarse_arch_do_not_bend_it(nacre):
    """A panel of a cylinder stands on springs along its axis. Its weight of 0.02 per length gives a stress of 2."""
    arch = strip(2, 4, place=lambda x, y: (x, np.cos(y), np.sin(y)))
    springs = [f"CELAS2,{900 + j},{1e5 * share},{grid(0, j)},1" for j, share in enumerate([0.5, 1, 1, 1, 0.5])]
    held = ["SPC1,1,23,1", "SPC1,1,2,5"]
    results = solve(nacre, [*arch, MATERIAL, SHELL, *springs, *held, "GRAV,1,,1.,1.,0.,0."])
    assert stress(results) == approx(2, rel=0.01)


@pytest.mark.parametrize(
    "nodes, square",
    [([grid(2, 0), grid(2, 1), grid(2, 2)], 0.125), ([grid(1, 1), grid(1, 2), grid(2, 1), grid(2, 2)], 0.0625)],
)
def test_a_few_equal_springs_are_no_bed(nacre, nodes, square):
    """A rigid body stands on them, and tilts by M / (k Σ y²). The strip is as good as rigid."""
    cards = [*strip(4, 4), MATERIAL, SHELL, "SPC1,1,123456,1,THRU,5", "MOMENT,1,900,,1.-9,1.,0.,0."]
    middle = np.mean([(node % 100 - 1) / 4 for node in nodes])
    cards += [f"GRID,900,,1.,{real(middle)},.1,,1256", "PBUSH,7,K,,,1.-5"]
    cards += [f"CBUSH,{900 + node},7,{node},900,,,,0,0." for node in nodes]
    solve(nacre, cards)
    assert motion(nacre, 900)[3] == approx(1e-9 / 1e-5 / square, rel=1e-3)


def test_a_truss_under_the_shell_is_no_bed(nacre):
    """Two Warren trusses carry a force at the end. By statics, each diagonal has half of it over sin 45°."""
    cards = [*STRIP, f"SPC1,1,123,1,THRU,{NY + 1}"]
    rods = itertools.count(2000)
    for j in (0, NY):
        cards += [f"GRID,{900 + 10 * j + i},,{i / 2 + 0.25},{YS[j]}.,-.25,,2" for i in range(4)]
        cards += [f"GRID,{909 + 10 * j},,0.,{YS[j]}.,-.25,,123", f"FORCE,1,{grid(4, j)},,.5,0.,0.,1."]
        for i in range(4):
            below = 900 + 10 * j + i
            for other in (grid(i, j), grid(i + 1, j), below - 1 if i else below + 9):
                cards.append(f"CONROD,{next(rods)},{below},{other},1,.01")
    solve(nacre, cards)
    forces = table(nacre, "beams.csv")
    assert [abs(forces["subcase-1", str(k)]["n"]) for k in (2003, 2004, 2006, 2007)] == approx([0.5**0.5] * 4, rel=5e-3)


@pytest.mark.parametrize("columns, rows", [((2, 3), (1, 2, 3)), ((1, 2, 3), (1, 2, 3))])
def test_a_group_of_bolts_shares_a_torque_by_its_levers(nacre, columns, rows):
    """The plate is as good as rigid, so a bolt at the distance r from the centre has the force M r / Σ r²."""
    places = np.array([(i / 2, j / 4) for i in columns for j in rows])
    cards = [*strip(4, 4), MATERIAL, SHELL, "SPC1,1,345,1,THRU,405", "PBUSH,7,K,1.,1."]
    cards += [f"CBUSH,{900 + grid(i, j)},7,{grid(i, j)},,,,,0" for i in columns for j in rows]
    solve(nacre, [*cards, "FORCE,1,3,,1.-3,0.,-1.,0.", "FORCE,1,403,,1.-3,0.,1.,0."])
    levers = np.linalg.norm(places - places.mean(0), axis=1)
    force = table(nacre, "connectors.csv")["subcase-1", str(900 + grid(columns[0], rows[0]))]
    assert np.hypot(force["fx"], force["fy"]) == approx(2e-3 * levers[0] / sum(levers**2), rel=1e-3)
