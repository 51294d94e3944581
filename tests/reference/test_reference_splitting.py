import re
import subprocess
import sys

import numpy as np
import pytest

import anisoscope
from modelled import axial_difference


@pytest.mark.parametrize("gain", ["1", "0.7"])
def test_alford_finds_the_layers_of_the_modelled_vsp(reference, tmp_path, gain):
    maker = reference / "reference" / "make_vsp.py"
    subprocess.run([sys.executable, "-B", maker, tmp_path, "--east-source-gain", gain], check=True)
    truth = np.genfromtxt(tmp_path / "truth.csv", delimiter=",", names=True)
    files = sorted(tmp_path.glob("*.sgy"))
    log = anisoscope.alford(files, layers=truth["top"][1:])
    turns, shares = (
        axial_difference(log["strike"], truth["strike"]),
        log["anisotropy_pct"] / truth["s_anisotropy_pct"],
    )
    print(f"\ngain {gain}: strike {turns.round(1)}°, anisotropy {(100 * shares - 100).round(1)}%")
    assert np.abs(turns).max() < 2
    assert np.abs(shares - 1).max() < 0.1
    assert not anisoscope.alford(files, layers=[])["significant"].any()


@pytest.mark.parametrize("station", ["L07A", "HUMO", "COR", "RDM", "L24A", "116A"])
def test_recordings_give_their_published_splitting(reference, station):
    name = f"multicomponent/split_{station}.csv"
    lines = (reference / "public" / "MANIFEST.tsv").read_text(encoding="utf-8").splitlines()
    published = next(line for line in lines if line.startswith(name))
    pattern = r"fast (\S+) \+/- (\S+) deg from N, delay (\S+) \+/- (\S+) s, window (\S+)-(\S+) s"
    strike, strike_error, delay, delay_error, *window = map(float, re.search(pattern, published).groups())
    found = anisoscope.shear_splitting(reference / "public" / name, window=window)
    print(
        f"\n{station}: {found.strike} ± {found.strike_std:.1f}°, {found.delay:.2f} ± {found.delay_std:.2f} s"
    )
    assert ("null" in found.reason) == ("NULL" in published)
    if "NULL" not in published:
        assert abs(axial_difference(found.strike, strike)) <= max(strike_error, 3)
        assert abs(found.delay - delay) <= max(delay_error, 0.15)
