"""A reference survey, rewritten in every form, gives the map of the clean one."""

import subprocess
import sys

import numpy as np
import pytest
import segyio

import anisoscope
from modelled import axial_difference
from segy_forms import CENTRES, ENDS, FORMS, LINES, Form

# These lose digits: of coordinates, of azimuths, or of samples.
ROUNDED = ("scalar", "midpoints", "i1", "i2", "fixed", "integer", "offset", "azimuth where", "hundredths")


@pytest.fixture(scope="module")
def folder(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    command = [
        sys.executable,
        "-B",
        reference / "reference/make_survey.py",
        folder,
        "--rock",
        "gas",
        "--size",
        "8",
    ]
    subprocess.run(command, check=True)
    return folder


@pytest.fixture(scope="module")
def clean(folder):
    with segyio.open(folder / "gathers.sgy", ignore_geometry=True) as file:
        words = {
            byte: file.attributes(byte)[:].astype(float) for byte in (21, 37, 71, *ENDS, *CENTRES, *LINES)
        }
        return Form(file.trace.raw[:], words)


def mapped(gathers, folder):
    """The columns of `fractures` in the order of the bins' positions."""
    inputs = {name: folder / f"{name}.txt" for name in ("top", "base")}
    result = anisoscope.fractures(gathers, **inputs, velocity=folder / "velocity.csv")
    order = np.argsort((result["x"] + 0.11 * result["y"]).ravel())
    return {
        name: result[name].ravel()[order]
        for name in ("strike", "strike_std", "anisotropy_pct", "significant")
    }


@pytest.fixture(scope="module")
def expected(folder):
    return mapped(folder / "gathers.sgy", folder)


def assert_same_map(found, expected, share_of_error):
    fractured = expected["significant"] == 1
    assert fractured.sum() > 40
    turned = axial_difference(found["strike"], expected["strike"]) / expected["strike_std"]
    assert turned[fractured].max() < share_of_error
    np.testing.assert_allclose(found["anisotropy_pct"], expected["anisotropy_pct"], atol=0.5 * share_of_error)


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_map(tmp_path, folder, clean, expected, name):
    rewrite, options = FORMS[name]
    path = rewrite(clean).write(tmp_path)
    found = mapped(anisoscope.open_gathers(path, **options), folder)
    path.unlink()
    assert_same_map(found, expected, 1.0 if any(word in name for word in ROUNDED) else 0.05)


def test_feet_give_the_same_map(tmp_path, folder, clean, expected):
    in_feet = {byte: clean.words[byte] / 0.3048 for byte in (37, *ENDS, *CENTRES)}
    (tmp_path / "velocity.csv").write_text(
        (folder / "velocity.csv").read_text().replace("vrms", "vrms (m/s)")
    )
    for name in ("top.txt", "base.txt"):
        np.savetxt(tmp_path / name, np.loadtxt(folder / name)[:, [0, 1, 4]])
    assert_same_map(mapped(clean.but(in_feet, binary={3255: 2}).write(tmp_path), tmp_path), expected, 0.05)
