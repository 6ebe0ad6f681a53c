"""Springs and rods at all nodes of a line or an area are a stiffness per length or per area."""

import csv
import itertools

import numpy as np
import pytest
from bulk import MATERIAL, SHELL, grid, motion, real, solve, strip
from pytest import approx
from test_rows import END, NY, ROOT, SHARES, STRIP, YS, on_end, stress

IN_PLANE = ["SPC1,1,12,1", f"SPC1,1,1,{ROOT[-1]}"]


def spring(number, node, place, stiffness):
    return [f"CELAS2,{number},{real(stiffness)},{node},3"]


def rod(number, node, place, stiffness):
    """It hangs from a held node, and has the length 1."""
    x, y = place
    ground = [f"GRID,{number},,{real(x)},{real(y)},1.,,123456"]
    return [*ground, f"CONROD,{number},{node},{number},1,{real(stiffness / 1.2e7)}"]


@pytest.mark.parametrize("kind", [spring, rod])
def test_a_row_resists_a_tilt_as_a_line_does(nacre, kind):
    """The strip is as good as rigid on two lines of the stiffness k, each of which resists a tilt by k / 12."""
    cards = [*STRIP, *IN_PLANE, *on_end((1e-9, 0, 0), "MOMENT")]
    for x, row in ((0, ROOT), (2, END)):
        for node, y, share in zip(row, YS, SHARES):
            cards += kind(1000 + node, node, (x, y), 1e-4 * share)
    solve(nacre, cards)
    assert motion(nacre, END[2])[3] == approx(1e-9 * 6 / 1e-4, rel=1e-3)


@pytest.mark.parametrize("kind, ranks, settings", [(spring, 1, []), (rod, 2, []), (spring, 1, ["Analysis/Type=nonlinear"])])
def test_a_slab_settles_evenly_on_a_bed(nacre, kind, ranks, settings):
    """It sinks by p / k, and does not bend. Point supports would bring stresses of over 1."""
    lengths = np.convolve([0.5] * 4, [0.5, 0.5])
    cards = [*STRIP, *IN_PLANE, "PLOAD4,1,1,-1.-3,,,,THRU,304"]
    for i, j in itertools.product(range(5), range(NY + 1)):
        cards += kind(1000 + grid(i, j), grid(i, j), (i / 2, YS[j]), 10 * lengths[i] * SHARES[j])
    results = solve(nacre, cards, *settings, ranks=ranks)
    assert motion(nacre, grid(1, 1))[2] == approx(-1e-4, rel=1e-4)
    assert stress(results) < 1e-3
    name, column, sign = ("connectors.csv", "fx", -1) if kind is spring else ("beams.csv", "n", 1)
    with (nacre.folder / "out" / name).open(encoding="utf-8-sig") as file:
        row = next(row for row in csv.DictReader(file) if str(1000 + grid(1, 1)) in row.values())
    assert float(row[column]) == approx(sign * 1e-3 * lengths[1] * SHARES[1], rel=1e-3)


def test_two_rows_meet_in_a_corner(nacre):
    """Each of two edges rests on springs across it, and the two others are pulled by 1 per length."""
    shares = [0.25, 0.5, 0.5, 0.5, 0.25]
    cards = [*STRIP, f"SPC1,1,345,1,THRU,{END[-1]}", *on_end((1, 0, 0))]
    cards += [f"CELAS2,{900 + j},{real(1e5 * share)},{node},1" for j, (node, share) in enumerate(zip(ROOT, SHARES))]
    for i, share in enumerate(shares):
        cards += [f"CELAS2,{950 + i},{real(1e4 * share)},{grid(i, 0)},2", f"FORCE,1,{grid(i, NY)},,{share},0.,1.,0."]
    assert stress(solve(nacre, cards)) == approx(100, rel=1e-4)


def test_springs_on_a_coarse_arch_do_not_bend_it(nacre):
    """A panel of a cylinder stands on springs along its axis. Its weight of 0.02 per length gives a stress of 2."""
    arch = strip(2, 4, place=lambda x, y: (x, np.cos(y), np.sin(y)))
    springs = [f"CELAS2,{900 + j},{1e5 * share},{grid(0, j)},1" for j, share in enumerate([0.5, 1, 1, 1, 0.5])]
    held = ["SPC1,1,23,1", "SPC1,1,2,5"]
    results = solve(nacre, [*arch, MATERIAL, SHELL, *springs, *held, "GRAV,1,,1.,1.,0.,0."])
    assert stress(results) == approx(2, rel=0.01)
