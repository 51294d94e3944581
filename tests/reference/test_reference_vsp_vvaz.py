"""A walkaround modelled from exact physics by a separate program."""

import subprocess
import sys

import numpy as np

import anisoscope
from modelled import axial_difference


def test_every_layers_strike_and_anisotropy_are_recovered(reference, tmp_path):
    subprocess.run([sys.executable, "-B", reference / "reference/make_vsp.py", tmp_path], check=True)
    truth = np.genfromtxt(tmp_path / "truth.csv", delimiter=",", names=True)
    log = anisoscope.vsp_vvaz(tmp_path / "first_breaks.csv", layers=truth["top"][1:])
    np.testing.assert_array_equal([log["top"], log["bottom"]], [truth["top"], truth["bottom"]])
    assert axial_difference(log["strike"], truth["strike"]).max() < 8
    np.testing.assert_allclose(log["anisotropy_pct"], truth["p_anisotropy_pct"], rtol=0.25)
    assert not anisoscope.vsp_vvaz(tmp_path / "first_breaks.csv", layers=[])["significant"].any()
