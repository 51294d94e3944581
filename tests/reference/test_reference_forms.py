"""A reference survey, rewritten in every form, gives the map of the clean one."""

import subprocess
import sys

import numpy as np
import pytest
import segyio

import anisoscope
from modelled import axial_difference
from segy_forms import CENTRES, ENDS, FORMS, LINES, Form
from text_samples import EARTHVISION, IESX_3D, iesx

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


def mapped(gathers, folder, **given):
    """The columns of `fractures` in the order of the bins' positions."""
    inputs = {name: folder / f"{name}.txt" for name in ("top", "base")} | {
        "velocity": folder / "velocity.csv"
    }
    result = anisoscope.fractures(gathers, **inputs | given)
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


def _rows(table, form):
    return "".join(
        form.format(il=int(i), xl=int(j), x=x, y=y, t=t, s=t / 1000) + "\n" for i, j, x, y, t in table
    )


# Name: the text of a horizon, from its rows of inline, crossline, X, Y and time.
HORIZONS = {
    "lines alone": lambda rows: _rows(rows, "{il} {xl} {t}"),
    "X and Y alone": lambda rows: _rows(rows, "{x} {y} {t}"),
    "negative seconds": lambda rows: _rows(rows, "{x}\t{y}\t-{s:.4f}"),
    "another survey's lines": lambda rows: "inline,xline,x,y,twt\n" + _rows(rows, "7{il},7{xl},{x},{y},{t}"),
    "nulls and a footer": lambda rows: (
        _rows(rows, "{il} {xl} {t}") + "1000 2001 -999.25\n1000 2002 1e30\nEnd of data\n"
    ),
    "a spreadsheet": lambda rows: (
        "Picks\r\n\r\nINLINE;XLINE;TWT (ms)\r\n" + _rows(rows, "{il};{xl};{t}\r").replace(".", ",")
    ),
    "IESX": lambda rows: iesx("top", _rows(rows, IESX_3D)),
    "EarthVision": lambda rows: EARTHVISION.format(unit="milliseconds") + _rows(rows, "{x} {y} -{t} 1 1"),
    "Charisma": lambda rows: _rows(rows, "INLINE : {il} XLINE : {xl} {x} {y} {t}"),
}


@pytest.mark.parametrize("name", HORIZONS)
def test_each_form_of_horizon_gives_the_same_map(tmp_path, folder, expected, name):
    inputs = {role: tmp_path / f"{role}.dat" for role in ("top", "base")}
    for role, path in inputs.items():
        text = HORIZONS[name](np.loadtxt(folder / f"{role}.txt"))
        path.write_bytes(text.encode("utf-16" if name == "a spreadsheet" else "ascii"))
    assert_same_map(mapped(folder / "gathers.sgy", folder, **inputs), expected, 0.05)


@pytest.mark.parametrize("suffix", [".irap", ".gri", ".tif", ".csv", ".xyz"])
def test_horizons_that_we_exported_give_the_same_map(tmp_path, folder, expected, suffix):
    inputs = {role: tmp_path / f"{role}{suffix}" for role in ("top", "base")}
    for role, path in inputs.items():
        anisoscope.convert(folder / f"{role}.txt", path)
    assert_same_map(mapped(folder / "gathers.sgy", folder, **inputs), expected, 0.05)


def _table(heading, form, places=((),)):
    def write(path, times, speeds, _):
        rows = (
            form.format(*at, t=t, s=t / 1000, v=v, k=v / 1000, f=v / 0.3048)
            for at in places
            for t, v in zip(times, speeds, strict=True)
        )
        path.write_text("\n".join([heading, *rows]))
        return path

    return write


def _intervals(path, times, speeds, clean):
    dix = np.sqrt(np.diff(times * speeds**2) / np.diff(times))
    return _table("time_ms,vint", "{t},{v}")(path, times[1:], dix, clean)


def _cube(path, times, speeds, clean):
    corners = clean.subset([np.argmax(clean.words[21] == number) for number in (1, 8, 57, 64)])
    traces = np.tile(np.interp(4.0 * np.arange(501), times, speeds), (4, 1))
    return corners.but(without=(37, *ENDS), samples=traces, text="RMS VELOCITY IN M/S").write(path.parent)


VELOCITIES = {
    "seconds and km/s": _table("", "{s} {k}"),
    "ft/s": _table("TWT;Vrms (ft/s)", "{t};{f}"),
    "by CDP": _table("cdp time vrms", "{0} {t} {v}", [(1,), (8,), (57,), (64,)]),
    "by lines": _table(
        "inline,xline,twt,vnmo", "{0},{1},{t},{v}", [(1001, 2001), (1001, 2008), (1008, 2004)]
    ),
    "interval": _intervals,
    "a cube": _cube,
}


@pytest.mark.parametrize("name", VELOCITIES)
def test_each_form_of_velocity_gives_the_same_map(tmp_path, folder, clean, expected, name):
    times, speeds = np.loadtxt(folder / "velocity.csv", delimiter=",", skiprows=1).T
    path = VELOCITIES[name](tmp_path / "velocity.txt", times, speeds, clean)
    found = mapped(folder / "gathers.sgy", folder, velocity=path)
    assert_same_map(found, expected, 0.05)
