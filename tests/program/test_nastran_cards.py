"""Shear panels, fasteners, scalar elements, masses and their loads in Nastran decks, against closed forms."""

import math

import numpy as np
import pytest
from bulk import CANTILEVER, CLAMP, MATERIAL, SHELL, deck, motion, on_end, solve, strip, table
from pytest import approx
from test_nastran_connections import BAR, PBAR, POST, E, force

BEAM = BAR.replace("CBAR", "CBEAM")
HEAT = "SPC=1\nTEMP(LOAD)=1"


def carried(results):
    """The force that the supports of the first subcase carry."""
    return -np.sum([reaction["force"] for reaction in results["cases"]["subcase-1"]["reactions"].values()], axis=0)


@pytest.mark.parametrize(
    "cards, component, value",
    [
        # E I is 240 along y and 120 along z. A force F at the tip gives F L³ / 3 E I.
        ([BAR, PBAR, "DAREA,1,902,2,.72"], 1, 1e-3),
        # A uniform moment m per length bends it as the force m at the tip does.
        ([BAR, PBAR, "PLOAD1,1,900,MZ,FR,0.,.72,1.,.72"], 1, 1e-3),
        # A uniform torque gives m L² / 2 G J.
        ([BAR, PBAR, "PLOAD1,1,900,MXE,FR,0.,.48,1.,.48"], 3, 1e-3),
        # The bar weighs 0.01 per length, and a load that grows toward the tip gives 11 q L⁴ / 120 E I.
        ([BAR, PBAR, "ACCEL1,1,,240.,0.,1.,0.,,,902"], 1, 11 / 12 * 1e-3),
        ([BAR, PBAR, "ACCEL,1,,0.,1.,0.,X,,,0.,0.,2.,480."], 1, 11 / 12 * 1e-3),
        # A scalar point lies between two springs, and a force on it stretches the first.
        (["CELAS2,900,2000.,902,2", "CELAS2,901,500.,902,2,77", "SLOAD,1,77,2."], 1, 1e-3),
        (["SPOINT,77", "CELAS4,900,500.,77,78", "CELAS3,901,9,78", "PELAS,9,1.", "CELAS2,902,500.,902,2,77"]
         + ["SPC1,1,,78", force(902, (0, 0.25, 0))], 1, 1e-3),
        # A mass weighs only along its own direction.
        ([BAR, PBAR.replace("9,1,", "9,2,"), "MAT1,2,1.2+7,,0.", "CMASS2,901,.72,902,2", "GRAV,1,,1.,0.,1.,1."], 1, 1e-3),
    ],
    ids=lambda value: value[-1][:14] if isinstance(value, list) else "",
)
def test_loads_on_a_post(nacre, cards, component, value):
    solve(nacre, POST + cards)
    assert motion(nacre, 902)[component] == approx(value, rel=1e-5)


def test_used_parameters_keep_a_scalar_point(nacre):
    solve(nacre, [*POST, "CELAS2,900,2000.,902,2", "CELAS2,901,500.,902,2,77", "SLOAD,1,77,2."])
    nacre.solve("out/used.prm", output="again")
    assert table(nacre, "nodes.csv", "again")["subcase-1", "77"]["ux"] == approx(2 / 2000 + 2 / 500, rel=1e-5)


def test_spin_of_an_offset_wall(nacre):
    """The mass of 0.02 lies 0.1 above the nodes, and is pulled away from the axis by m ω² z."""
    results = solve(nacre, [*strip(tail=",.1"), MATERIAL, SHELL, CLAMP, "RFORCE,1,1,,.1,0.,1.,0."])
    assert results["cases"]["subcase-1"]["applied"]["force"][2] == approx(0.002 * (0.2 * math.pi) ** 2, rel=1e-6)


def test_temperature_of_an_offset_bar(nacre):
    """It grows by α L times its mean temperature, whatever field the other bar suggests."""
    bars = [BAR + ",,,,0.,.5,0.,0.,.5,0.", "CBAR,901,9,901,903,1.,0.,0.", "GRID,903,,0.,6.,0.", PBAR]
    solve(nacre, [*POST, *bars, "TEMPD,1,0.", "TEMP,1,902,100.,903,100."], control=HEAT)
    assert motion(nacre, 902)[0] == approx(5e-4)


def test_temprb(nacre):
    """The curvature is −α times the gradient, which is 20 along y, and along z grows from 0 to 60."""
    solve(nacre, [*POST, BAR, PBAR, "TEMPD,1,0.", "TEMPRB,1,900,10.,30.,20.,20.,0.,60."], control=HEAT)
    assert motion(nacre, 902)[:3] == approx([2e-4, -1e-4, -1e-4], rel=1e-5)


def test_loaded_bars_stay_on_the_edges_of_the_shell(nacre):
    """The two bars add E I = 24 to the strip's 1. A force at a = 1.25 moves the end by F a² (3 L − a) / 6 E I."""
    bars = [f"CBAR,{9000 + k},9,{k},{k + 100},0.,0.,1." for k in (1, 3, 101, 103, 201, 203, 301, 303)]
    loads = [f"PLOAD1,1,{k},FZ,FR,.5,.05" for k in (9201, 9203)] + ["PLOAD1,7,9001,FZ,FR,.5,1."]
    narrow = strip(place=lambda x, y: (x, y / 50, 0))
    solve(nacre, [*narrow, MATERIAL, SHELL, CLAMP, *bars, "PBAR,9,1,1.-4,2.-8,2.-8,2.-8", *loads])
    assert motion(nacre, 402)[2] == approx(0.1 * 1.25**2 * 4.75 / (6 * 25 / 50), rel=1e-3)
    assert "set Line" not in (nacre.folder / "out" / "used.prm").read_text()


@pytest.mark.parametrize(
    "masses, added",
    [
        (["NSM1,5,PSHELL,3.,ALL"], 6),
        (["NSM,5,PBAR,9,3.,1,7."], 3),
        (["NSML1,5,ELEMENT,3.,1,THRU,102"], 3),
        (["NSML,6,PSHELL,1,3.", "NSML,7,PBAR,9,2.", "NSMADD,5,6,THRU,7"], 5),
    ],
    ids=lambda value: value[0][:14] if isinstance(value, list) else "",
)
def test_non_structural_mass(nacre, masses, added):
    """The strip has the area 2 and the mass 0.02, and the bar the length 1 and the mass 0.01."""
    results = solve(nacre, [*POST, BAR, PBAR, "GRAV,1,,1.,1.,0.,0.", *masses], control="SPC=1\nLOAD=1\nNSM=5")
    assert carried(results)[0] == approx(0.03 + added)


@pytest.mark.parametrize(
    "masses, squares",
    [
        (["CMASS2,910,2.,902,2"], [4]),
        # Two masses of 1 and 1, in a chain of springs of 8 and 8, have ω² = 4 (3 ∓ √5).
        (["CMASS1,910,9,902,2", "PMASS,9,1.", "CMASS4,911,1.,77", "CELAS2,912,8.,902,2,77"], [12 - 80**0.5, 12 + 80**0.5]),
        (["CONM1,910,902,,1.,,2.,,,4."], [4, 5, 6]),
        # A mass of 2 on an arm of 1 along x yields by 1/8 + 1/10 along y, by 1/20 + 1/40 along z.
        (["CONM1,910,902,,2.,,2.,,,2.,,,,,,,-2.,,2.,,2.,,,,2."], [20 / 9, 3, 20 / 3]),
    ],
    ids=lambda value: value[-1][:20] if isinstance(value[0], str) else "",
)
def test_masses_on_springs(nacre, masses, squares):
    """The strip has no mass but one on its clamp. With one mass on a spring, ω² is k / m."""
    springs = [f"CELAS2,{900 + i},{k}.,902,{i + 1}" for i, k in enumerate((6, 8, 20, 1, 40, 10))]
    cards = [*strip(), "MAT1,1,1.2+7,,0.", SHELL, CLAMP, "GRID,902,,1.,5.,0.", *springs, *masses]
    cards += [f"EIGRL,1,,,{len(squares)}", "CONM2,920,1,,1."]
    results = solve(nacre, cards, control="SPC=1\nMETHOD=1", solution=103)
    assert (2 * math.pi * np.array(results["frequencies"])) ** 2 == approx(squares, rel=1e-5)


@pytest.mark.parametrize("skew", [0, 0.5])
def test_shear_panel(nacre, skew):
    """A panel of 2 by 1 has the flow q = F / 2, and the energy q² A (1 + 2 tan²θ / (1 + ν)) / 2 G t."""
    corners = [(0, 5, "123456"), (2, 5, "123456"), (2 + skew, 6, "23456"), (skew, 6, "23456")]
    grids = [f"GRID,{901 + k},,{x:.1f},{y}.,0.,,{held}" for k, (x, y, held) in enumerate(corners)]
    panel = ["CSHEAR,900,9,901,902,903,904", "PSHEAR,9,1,.001", "RROD,901,903,904,1"]
    solve(nacre, [*CANTILEVER, *grids, *panel, force(903, (12, 0, 0))])
    assert motion(nacre, 903)[0] == approx(1e-3 * (1 + 2 * skew**2))


def test_shear_panel_that_stretches_and_weighs(nacre):
    """With F1 = 1, its far edge moves by F L / E A under its half of the weight, which is 0.001 × 1200."""
    corners = [(0, 5, "123456"), (2, 5, "23456"), (2, 6, "23456"), (0, 6, "123456")]
    grids = [f"GRID,{901 + k},,{x}.,{y}.,0.,,{held}" for k, (x, y, held) in enumerate(corners)]
    solve(nacre, [*CANTILEVER, *grids, "CSHEAR,900,9,901,902,903,904", "PSHEAR,9,1,.001,,1.", "GRAV,1,,1200.,1.,0.,0."])
    assert motion(nacre, 903)[0] == approx(2e-4)


@pytest.mark.parametrize("place", ["PROP,1,2,,,,1.2,.3,0.", "ELEM,201,800,,,,1.,.5,0."])
def test_fastener(nacre, place):
    """A rigid patch hangs on the held strip by the fastener alone, and moves by F / KT1."""
    corners = [(0.5, 0), (2, 0), (2, 1), (0.5, 1)]
    patch = [f"GRID,{801 + k},,{x:.1f},{y:.1f},.1" for k, (x, y) in enumerate(corners)]
    patch += ["CQUAD4,800,2,801,802,803,804", "PSHELL,2,1,.01,1"]
    patch += ["GRID,900,,1.,.5,.1,,12456", "RBE2,900,900,123456,801,THRU,804"]
    fastener = [f"CFAST,901,9,{place}", "PFAST,9,.05,,,20.,1.,1."]
    solve(nacre, [*strip(), MATERIAL, SHELL, "SPC1,1,123456,1,THRU,403", *patch, *fastener, force(900, (0, 0, 0.02))])
    assert motion(nacre, 900)[2] == approx(1e-3)


@pytest.mark.parametrize(
    "tail, component, value", [(",,,,LINE", 0, 2 * 3 / 1.2e5), (",0.,0.,1.,LINE", 2, 8), (",,,,LINE,Z", 2, 8)]
)
def test_load_on_a_line(nacre, tail, component, value):
    """A force of 3 on the end of the strip gives F L / E A, or F L³ / 3 E I."""
    solve(nacre, [*CANTILEVER, f"PLOAD4,1,301,,3.,,,THRU,302,{tail}"])
    assert motion(nacre, 402)[component] == approx(value, rel=1e-5)


@pytest.mark.parametrize("core", ["MAT8,2,,,,,1.+5,1.+5", "MAT8,2,1.,1.,.3,,1.+5,1.+5"])
def test_honeycomb_core(nacre, core):
    """The faces alone have the bending stiffness, and an end moment gives M L² / 2 E I."""
    sandwich = "PCOMP,1,,,,,,,,1,.001,,,2,.018,,,1,.001"
    solve(nacre, [*strip(), MATERIAL, core, sandwich, CLAMP, *on_end("MOMENT", 1, (0, -1e-3, 0))])
    assert motion(nacre, 402)[2] == approx(2e-3 / (1e6 * (0.02**3 - 0.018**3)), rel=1e-3)


@pytest.mark.parametrize(
    "shape, area, i1, torsion",
    [
        # A regular hexagon with the side a has I = 5 √3 a⁴ / 16, and J = 1.035 a⁴ (Timoshenko and Goodier).
        (f"HEXA,,,,,.05,.2,{0.1 * 3**0.5}", 0.015 * 3**0.5, 5e-4 * 3**0.5 / 16, 1.035e-4),
        # The middle web of two equal cells carries no flow, so Bredt's formula holds for the outline.
        ("DBOX,,,,,.202,.102,.101,.002", 1.396e-3, (0.202 * 0.102**3 - 0.196 * 0.098**3) / 12, 4 * 0.02**2 * 0.002 / 0.6),
        ("HAT1,,,,,.106,.102,.102,.002,.002", 8.16e-4, None, 0.1**3 * 0.002),
    ],
    ids=["HEXA", "DBOX", "HAT1"],
)
def test_library_shapes(nacre, shape, area, i1, torsion):
    solve(nacre, [*POST, BAR, f"PBARL,9,1,,{shape}", force(902, (1, 0, 0)), force(902, (1e-3, 0, 1e-3), "MOMENT")])
    u = motion(nacre, 902)
    assert 1 / E / u[0] == approx(area, rel=0.011)
    assert 2e-3 / E / u[3] == approx(torsion, rel=0.02)
    assert i1 is None or 1e-3 / E / u[5] == approx(i1)


def test_shear_centre_of_a_closed_profile(nacre):
    """With a trace of one web, a box is a channel, whose shear centre lies 3 b² / (h + 6 b) behind its web.

    The centroid lies b / 3 before the web. A pull along the beam's axis bends it with the distance between them.
    """
    solve(nacre, [*POST, BEAM, "PBEAML,9,1,,BOX1,,,,,.1,.1,1.-4,1.-4,1.-4,1.-9", force(902, (1, 0, 0))])
    assert abs(motion(nacre, 902)[4]) == approx(0.1 * (3 / 7 + 1 / 3) / (E * 1e-7 / 3), rel=5e-3)


def test_element_with_some_of_its_mid_nodes(nacre):
    """The last two cells have a node within their edge at the end. The pressure gives q L⁴ / 8 E I."""
    cells = ["CQUAD8,301,1,301,401,402,302,,801", "CQUAD8,302,1,302,402,403,303,,802"]
    cells += ["GRID,801,,2.,.25,0.", "GRID,802,,2.,.75,0."]
    solve(nacre, [*CANTILEVER[:-5], *cells, MATERIAL, SHELL, CLAMP, "PLOAD2,1,1.-3,1,THRU,302"])
    assert motion(nacre, 801)[2] == approx(2e-3, rel=1e-5)


def test_a_load_on_a_beam_acts_at_its_shear_centre(nacre):
    """So it does not twist a channel."""
    solve(nacre, [*POST, BEAM, "PBEAML,9,1,,CHAN,,,,,.06,.1,.005,.01", "PLOAD1,1,900,FY,FR,0.,1.,1.,1."])
    assert abs(motion(nacre, 902)[3]) < 1e-6 * abs(motion(nacre, 902)[5])


def test_the_end_of_a_bar_is_not_that_of_its_load(nacre):
    solve(nacre, [*POST, BAR, PBAR, "PLOAD1,1,900,FY,FR,.5,1."])
    rows = [line.split(",") for line in (nacre.folder / "out" / "beams.csv").read_text().splitlines()[1:]]
    assert [row[1:3] for row in rows] == [["900", end] for end in ("start", "before cut", "after cut", "end")]
    assert float(rows[-1][5]) == approx(0, abs=1e-9)


def test_a_spin_turns_a_body_toward_a_principal_axis(nacre):
    """A product of inertia I about the axis of the spin gives the moment I ω²."""
    results = solve(nacre, [*POST, BAR, PBAR, "CONM2,7,902,,0.,,,,,2.,0.,4.,1.,0.,2.", "RFORCE,1,901,,.5,1.,0.,0."])
    unbalanced = solve(nacre, [*POST, BAR, PBAR, "CONM2,7,902,,0.,,,,,2.,0.,4.,0.,0.,2.", "RFORCE,1,901,,.5,1.,0.,0."])
    moments = [one["cases"]["subcase-1"]["applied"]["moment"] for one in (results, unbalanced)]
    assert np.subtract(*moments) == approx([0, -math.pi**2, 0], abs=1e-9)


def test_a_mean_temperature_is_that_of_the_reference_plane(nacre):
    """The stack stands on its nodes, so its middle is warmer by T' t / 2, and grows by α L times that."""
    cards = [*strip(), MATERIAL, "PCOMP,1,0.,,,,,,,1,.01", CLAMP, "TEMPP1,1,1,0.,100.,,,,,2,THRU,302"]
    solve(nacre, cards, control=HEAT)
    along, turn = motion(nacre, 402)[[0, 4]]
    assert along + 0.005 * turn == approx(2 * 1e-5 * 0.5, rel=1e-2)


def test_stresses_of_bending_do_not_depend_on_the_modulus(nacre):
    """M z / I, in a wall that has another material for bending."""
    cards = [*strip(), MATERIAL, "MAT1,2,3.+6,,0.", "PSHELL,1,1,.01,2,,,,,-.004,.004", CLAMP]
    solve(nacre, [*cards, *on_end("MOMENT", 1, (0, 1e-3, 0))])
    assert table(nacre, "elements.csv")["subcase-1", "101"]["s11_top"] == approx(48)


def test_a_membrane_has_no_offset(nacre):
    text = deck([*strip(tail=",.1"), MATERIAL, "PSHELL,1,1,.01", CLAMP, *on_end("FORCE", 1, (1, 0, 0))])
    run = nacre.run(nacre.write("deck.bdf", text))
    assert run.status == 2 and "a ZOFFS on a wall that does not bend" in run.stderr


def test_a_warning_names_one_eigenproblem(nacre):
    control = "SPC=1\nSUBCASE 1\nLOAD=1\n" + "\n".join(f"SUBCASE {k}\nMETHOD={k}" for k in (2, 3, 4))
    cards = [*CANTILEVER, *on_end("FORCE", 1, (1, 0, 0)), *(f"EIGRL,{k},,,{k - 1}" for k in (2, 3, 4))]
    warnings = solve(nacre, cards, control=control, solution=105)["warnings"]
    assert max(text.count("in the eigenproblem") for text in warnings) == 1
