"""The script that runs a folder of decks."""

import subprocess
import sys

from conftest import ROOT
from decks import CLAMP, MATERIAL, SECTION, Grid, step


def test_a_line_for_each_deck(nacre):
    nacre.write("mesh.inp", Grid().text())
    model = "*INCLUDE, INPUT=mesh.inp\n" + MATERIAL + SECTION + CLAMP
    nacre.write("good.inp", model + step("*DLOAD\nEALL, P, 1e-3"))
    nacre.write("touching.inp", model + "*CONTACT PAIR\n" + step())
    command = [sys.executable, ROOT / "scripts" / "run_decks.py", nacre.folder, "--program", nacre.program]
    done = subprocess.run([*command, "--", "--threads", "1"], capture_output=True, text=True, check=True)
    good, touching = (line.split("\t") for line in done.stdout.splitlines())
    assert (good[0], good[2]) == ("ran", "good.inp") and good[3].startswith("displacement 0.002,")
    assert (touching[0], touching[2], touching[3]) == ("refused", "touching.inp", "*CONTACT PAIR")
    late = subprocess.run([*command, "--timeout", "0.001"], capture_output=True, text=True)
    assert late.returncode == 1 and late.stdout.startswith("timed-out")
