"""Shells, supports, loads and solutions in Nastran decks, against the theory of beams and plates."""

import math

import numpy as np
import pytest
from bulk import ALL_CELLS, CANTILEVER, CLAMP, END, MATERIAL, SHELL, grid, motion, on_end, reals, solve, strip, table
from pytest import approx

PRESSURE = f"PLOAD2,1,1.-3,{ALL_CELLS}"
PULL = on_end("FORCE", 1, (60, 0, 0))
FREQUENCY = 1.8751041**2 / 4 / math.sqrt(0.01) / (2 * math.pi)


@pytest.mark.parametrize(
    "cards, component, value",
    [
        ([PRESSURE], 2, 2e-3),
        (["PLOAD4,1,1,1.-3,,,,THRU,302,,3.,0.,4."], 2, 0.8 * 2e-3),
        ([f"PLOAD,1,1.-3,{k},{k + 100},{k + 101},{k + 1}" for k in (1, 2, 101, 102, 201, 202, 301, 302)], 2, 2e-3),
        # A load that rises to q at the end gives 11 q L⁴ / 120 E I.
        (
            [f"PLOAD4,1,{grid(i, j)},{reals(np.array([i, i + 1, i + 1, i]) / 4e3)}" for i in range(4) for j in (0, 1)],
            2,
            11 * 16e-3 / 120,
        ),
        (["GRAV,1,,.05,0.,0.,-2."], 2, -2e-3),
        (["GRAV,1,,.05,0.,0.,-2.", "PARAM,WTMASS,.5"], 2, -1e-3),
        (on_end("FORCE", 1, (0, 0, 3e-3)), 2, 8e-3),
        (on_end("MOMENT", 1, (0, -1e-3, 0)), 2, 2e-3),
        ([f"FORCE1,1,{k},{share},1,101" for k, share in zip(END, (15.0, 30.0, 15.0))], 0, 1e-3),
        ([f"FORCE2,1,{k},{share},1,101,1,2" for k, share in zip(END, (7.5e-4, 1.5e-3, 7.5e-4))], 2, 8e-3),
        # The axis z of this system runs from the node 1 to 101.
        (["CORD1R,7,1,101,2", *on_end("FORCE", 1, (0, 0, 60), 7)], 0, 1e-3),
        (["LOAD,1,2.,3.,5,-1.,6", f"PLOAD2,5,1.-3,{ALL_CELLS}", "GRAV,6,,.1,0.,0.,1."], 2, 8e-3),
        # A bar that spins about its root stretches by ρ ω² L³ / 3 E.
        (["RFORCE,1,2,,10.,0.,1.,0."], 0, (20 * math.pi) ** 2 * 8 / 3.6e7),
    ],
    ids=lambda value: value[-1][:12] if isinstance(value, list) else "",
)
def test_loads(nacre, cards, component, value):
    solve(nacre, CANTILEVER + cards)
    assert motion(nacre, 402)[component] == approx(value, rel=1e-5)


@pytest.mark.parametrize(
    "tail, cards, bending, stretching",
    [
        ("", [MATERIAL, "PSHELL,1,1,.01,1,4."], 4, 1),
        ("", [MATERIAL, "MAT1,2,2.4+7,,0.", "PSHELL,1,1,.01,2"], 2, 1),
        (",,,,.02,.02,.02,.02", [MATERIAL, SHELL], 8, 2),
        (",,,1,2.,2.,2.,2.", [MATERIAL, SHELL], 8, 2),
        ("", ["MAT1,1,,6.+6,0.", SHELL], 1, 1),
        ("90.", ["MAT2,1,5.+7,0.,0.,2.4+7,0.,6.+6", SHELL], 2, 2),
        ("90.", ["MAT8,1,5.+7,2.4+7,0.,6.+6", SHELL], 2, 2),
        ("7", ["CORD2R,7,,0.,0.,0.,0.,0.,1.,0.,1.,0.", "MAT8,1,5.+7,2.4+7,0.,6.+6", SHELL], 2, 2),
        # The outer plies, half of the wall, hold 7/8 of its second moment.
        ("", ["MAT8,1,9.6+7,1.2+7,0.,6.+6", "PCOMP,1,,,,,,,SYM,1,.0025,0.,,,,90."], 7 + 1 / 8, 4.5),
        ("45.", ["MAT8,1,9.6+7,1.2+7,0.,6.+6", "PCOMPG,1,,,,,,,,7,1,.005,-45.,,,,,8,1,.005,-45."], 8, 8),
    ],
    ids=lambda value: value[-1][:24] if isinstance(value, list) else "",
)
def test_walls(nacre, tail, cards, bending, stretching):
    """The stiffnesses are given as multiples of those of the plain strip."""
    solve(nacre, [*strip(tail=tail), *cards, CLAMP, PRESSURE, *PULL], "Discretization/Shear=off")
    assert motion(nacre, 402)[[0, 2]] == approx([1e-3 / stretching, 2e-3 / bending], rel=1e-5)


@pytest.mark.parametrize("tail, wall", [(",.002", SHELL), ("", "PCOMP,1,-.003,,,,,,,1,.01,0.")])
def test_offset_wall_bends_under_a_pull_at_its_nodes(nacre, tail, wall):
    """The pull acts 0.002 below the middle, so its moment is 0.12, and lifts the end by M L² / 2 E I."""
    solve(nacre, [*strip(tail=tail), MATERIAL, wall, CLAMP, *PULL])
    assert motion(nacre, 402)[2] == approx(0.24, rel=1e-5)


def test_pshell_with_a_coupling_is_an_offset_wall(nacre):
    """A wall 0.002 above its nodes has B = −0.2 E t² in Nastran's signs, and D = 1.48 E t³ / 12."""
    coupling = "MAT2,4,-2.4+6,0.,0.,-2.4+6,0.,-1.2+6"
    solve(nacre, [*strip(), MATERIAL, coupling, "PSHELL,1,1,.01,1,1.48,,,,,,4", CLAMP, *PULL])
    assert motion(nacre, 402)[2] == approx(0.24, rel=1e-5)


def test_transverse_shear_of_a_thick_wall(nacre):
    """Timoshenko's beam, with E I = 8000 and a shear stiffness of 0.5 G t = 6e5."""
    solve(
        nacre,
        [*strip(), MATERIAL, "PSHELL,1,1,.2,1,,1,.5", CLAMP, *on_end("FORCE", 1, (0, 0, 3))],
        "Discretization/Shear=on",
    )
    assert motion(nacre, 402)[2] == approx(1e-3 + 1e-5, rel=1e-5)


@pytest.mark.parametrize("modulus, shear", [("1.+4", 2 / 1e4 / 0.2), ("", 0)])
def test_sandwich_whose_core_only_shears(nacre, modulus, shear):
    """Thin faces at a distance of 0.2 give E I = 24, and a shear stiffness of G times that distance."""
    wall = [MATERIAL, f"MAT8,2,.001,.001,0.,.001,{modulus},{modulus}", "PCOMP,1,,,,,,,SYM,1,.0001,0.,,2,.09995,0."]
    solve(nacre, [*strip(), *wall, CLAMP, *on_end("FORCE", 1, (0, 0, 1e-2))], "Discretization/Shear=on")
    assert motion(nacre, 402)[2] == approx(1e-2 * (8 / 72 + shear), rel=1e-4)


def test_stacked_cells_both_count(nacre):
    twins = [card.replace("CQUAD4,", "CQUAD4,900") for card in strip() if card.startswith("CQUAD4")]
    assert "is a duplicate" in solve(nacre, [*CANTILEVER, *twins, PRESSURE])["warnings"][0]
    assert motion(nacre, 402)[2] == approx(1e-3, rel=1e-5)


def test_each_cell_keeps_its_own_normal(nacre):
    """The cells of the outer half are turned over, so its pressure acts downward: 41/384 q L⁴ less, twice."""
    cards = []
    for card in CANTILEVER:
        fields = card.split(",")
        if fields[0] == "CQUAD4" and int(fields[1]) > 200:
            fields[3:7] = reversed(fields[3:7])
        cards.append(",".join(fields))
    solve(nacre, [*cards, PRESSURE])
    assert motion(nacre, 402)[2] == approx(2e-3 - 2 * 41 / 384 * 16e-3, rel=1e-5)


def test_subcases_inherit_and_combine(nacre):
    control = "SPC=1\nLOAD=1\nSUBCASE 1\nSUBCASE 5\nSPC=2\nSUBCASE 6\nSPC=2\nLOAD=3\nSUBCOM 9\nSUBSEQ=2.,0.,-1."
    cards = [PRESSURE, "SPCADD,2,1,4", "SPC1,4,3,401,THRU,403", "SPCD,3,401,3,.004,402,3,.004", "SPCD,3,403,3,.004"]
    solve(nacre, CANTILEVER + cards, control=control, ranks=2)
    # At the middle: 17 q L⁴ / 384 E I if free, q L⁴ / 192 E I if propped, and 5/16 of a lift of the end.
    free, propped, lifted = 17 * 16e-3 / 384, 16e-3 / 192, 0.004 * 5 / 16
    middle = [motion(nacre, 202, case)[2] for case in ("subcase-1", "subcase-5", "subcase-6", "subcom-9")]
    assert middle == approx([free, propped, lifted, 2 * free - lifted], rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_positions_supports_and_loads_in_a_turned_system(nacre, seed):
    generator = np.random.default_rng(seed)
    axes = np.linalg.qr(generator.normal(size=(3, 3)))[0]
    axes[2] = np.cross(axes[0], axes[1])
    origin = generator.normal(size=3)
    system = f"CORD2R,7,,{reals([*origin, *(origin + axes[2]), *(origin + axes[0] + axes[2])])}"
    # A beam on two supports, one of which slides, sags by 5 q L⁴ / 384 E I.
    supports = ["SPC1,1,123,1,2,3", "SPC1,1,3,401,402,403", "GRAV,1,7,.1,0.,0.,1.", *on_end("FORCE", 1, (60, 0, 0), 7)]
    solve(nacre, [*strip(), MATERIAL, SHELL, system, "GRDSET,,7,,,,7", *supports])
    assert axes @ motion(nacre, 202)[:3] == approx([5e-4, 0, 5 * 16e-3 / 384], abs=1e-8)


@pytest.mark.parametrize(
    "system, place, supports, ratio",
    [
        ("CORD2C", lambda x, y: (1, 20 * x, y), ["SPC1,1,3,1,THRU,9", "SPC1,1,246,1,THRU,9", "SPC1,1,246,801,THRU,809"], 1),
        ("CORD2S", lambda x, y: (1, 50 + 20 * x, 40 * y), [], 0.5),
    ],
    ids=["cylinder", "sphere"],
)
def test_sector_under_pressure_in_curved_systems(nacre, system, place, supports, ratio):
    """The edges lie in planes of symmetry. The radius grows by p R² / E t, and by half as much on a sphere."""
    rows = [[grid(i, j) for i in range(9)] for j in (0, 8)]
    if not supports:
        supports = ["SPC1,1,246,1,THRU,9", "SPC1,1,246,801,THRU,809", *[f"SPC1,1,345,{k}" for row in rows for k in row]]
    else:
        supports = [*supports[1:], *[f"SPC1,1,3,{k}" for k in rows[0]]]
    cards = [f"{system},7,,0.,0.,0.,0.,0.,1.,1.,0.,0.", "GRDSET,,7,,,,7", "PLOAD2,1,12.,1,THRU,708"]
    solve(nacre, [*strip(8, 8, place=place), MATERIAL, SHELL, *supports, *cards])
    assert np.linalg.norm(motion(nacre, 405)[:3]) == approx(1e-4 * ratio, rel=2e-3)


def test_rotation_held_at_a_lone_node_stops_a_rigid_motion(nacre):
    solve(nacre, [*strip(), MATERIAL, SHELL, "SPC1,1,13,1,2,3", "SPC1,1,2456,1", "SPC1,1,6,1,THRU,403", *PULL])
    assert motion(nacre, 402)[:3] == approx([1e-3, 0, 0], abs=1e-9)


def test_temperatures(nacre):
    """The strain is α times the rise, 10 + 20 x in the second subcase. A gradient g bends the end by −α g L² / 2."""
    control = "SPC=1\nTEMP(INIT)=4\nSUBCASE 1\nTEMP(LOAD)=1\nSUBCASE 2\nTEMP(LOAD)=2\nSUBCASE 3\nTEMP(LOAD)=3"
    rising = [f"TEMP,2,{grid(i, j)},{30. + 10 * i}" for i in range(5) for j in range(3)]
    free = [*strip(), MATERIAL, SHELL, "SPC1,1,135,1,2,3", "SPC1,1,2,2"]
    solve(nacre, [*free, "TEMPD,1,70.,4,20.", *rising, "TEMPP1,3,1,20.,50.,,,,,2,THRU,302"], control=control)
    assert [motion(nacre, 402, f"subcase-{k}")[0] for k in (1, 2)] == approx([1e-3, 6e-4], rel=2e-2)
    assert motion(nacre, 402, "subcase-3")[2] == approx(-1e-3, rel=0.1)


@pytest.mark.parametrize(
    "cards, frequencies",
    [
        ([SHELL, "EIGRL,1,,,1"], [FREQUENCY]),
        ([SHELL, "EIGR,1,LAN,,,,1", "PARAM,WTMASS,.25"], [2 * FREQUENCY]),
        ([SHELL + ",,,,.03", "EIGRL,1,,,1"], [FREQUENCY / 2]),
        ([SHELL, "NSM1,2,PSHELL,.03,1", "EIGRL,1,,,1"], [FREQUENCY / 2]),
        ([SHELL, "EIGRL,1,8.,10."], [FREQUENCY * (4.6940911 / 1.8751041) ** 2]),
    ],
    ids=["EIGRL", "WTMASS", "PSHELL", "NSM1", "range"],
)
def test_vibration(nacre, cards, frequencies):
    control = "SPC=1\nMETHOD=1" + ("\nNSM=2" if "NSM1" in cards[1] else "")
    results = solve(nacre, [*strip(), MATERIAL, CLAMP, *cards], control=control, solution=103)
    assert results["frequencies"] == approx(frequencies, rel=1e-5)
    assert abs(motion(nacre, 402, "vibration/1")[2]) > 0


def test_buckling_under_the_subcase_that_statsub_names(nacre):
    control = "SPC=1\nSUBCASE 1\nLOAD=1\nSUBCASE 2\nLOAD=2\nSUBCASE 3\nMETHOD=1\nSTATSUB=2"
    cards = [*PULL, *on_end("FORCE", 2, (-0.1, 0, 0)), "EIGRL,1,,,1"]
    assert solve(nacre, CANTILEVER + cards, control=control, solution=105)["buckling_factors"] == approx([math.pi**2 / 1.6])


def test_inertia_relief(nacre):
    """The force in a free strip that is pulled at its end falls evenly to the other, so it stretches half as much."""
    solve(nacre, [*strip(), MATERIAL, SHELL, "PARAM,INREL,-2", *PULL], control="LOAD=1")
    assert motion(nacre, END[1])[0] - motion(nacre, 2)[0] == approx(5e-4, rel=1e-6)


def test_section_forces_and_stresses_by_element(nacre):
    """At x = 0.25 the pressure gives a moment of q (L − x)² / 2, which stretches the bottom."""
    solve(nacre, [*CANTILEVER, PRESSURE, *PULL])
    rows = table(nacre, "elements.csv")
    assert [label for _, label in rows] == ["1", "2", "101", "102", "201", "202", "301", "302"]
    row, moment = rows["subcase-1", "2"], 1e-3 * 1.75**2 / 2
    assert [row["n11"], row["m11"], abs(row["q1"]), row["axis_x"]] == approx([60, -moment, 1.75e-3, 1], rel=1e-5)
    assert [row["s11_top"], row["mises_bottom"]] == approx([6000 - 6e4 * moment, 6000 + 6e4 * moment], rel=1e-5)
    assert motion(nacre, 402)[3:] == approx([0, -8e-3 / 6, 0], abs=1e-8)
