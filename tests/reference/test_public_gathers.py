import csv

import numpy as np
import pytest
import segyio

from anisoscope.cli.main import main


def only_row(command, gathers, options, folder):
    assert main([command, str(gathers), *options.split(), "-o", str(folder / "out.csv")]) == 0
    with (folder / "out.csv").open(newline="") as file:
        (row,) = csv.DictReader(file)
    return row


def test_the_grechka_gather_gives_the_published_ellipse(reference, tmp_path):
    row = only_row(
        "vvaz", reference / "public/prestack/grechka_cmp.sgy", "--horizon 552 --velocity 2800", tmp_path
    )
    assert float(row["strike"]) == pytest.approx(150, abs=2)
    assert float(row["v_slow"]) == pytest.approx(2390, rel=0.03)
    assert float(row["v_fast"]) == pytest.approx(3519, rel=0.03)


def test_the_gulf_of_mexico_gather_gives_intercept_and_gradient_but_no_strike(reference, tmp_path, capsys):
    path = reference / "public/prestack/gom_cdp_nmo.su"
    row = only_row("avaz", path, "--horizon 1890 --velocity 5000 --unit feet --terms two", tmp_path)
    assert "azimuthal anisotropy cannot be estimated" in capsys.readouterr().out
    assert (row["strike"], row["b_ani"], row["significant"]) == ("", "", "0")

    # The sea floor's peak, read by segyio, against the angle of a straight ray.
    with segyio.su.open(path, ignore_geometry=True) as file:
        peaks, offsets = file.trace.raw[:][:, 468:478].max(axis=1), np.abs(file.attributes(37)[:])
    angles = np.arctan(offsets / (5000 * 1.89))
    used = angles <= np.radians(40)
    gradient, intercept = np.polyfit(np.sin(angles[used]) ** 2, peaks[used], 1)
    assert int(row["fold"]) >= 0.9 * used.sum()
    assert float(row["intercept"]) == pytest.approx(intercept, rel=0.05)
    assert float(row["gradient"]) == pytest.approx(gradient, abs=0.15 * intercept)
