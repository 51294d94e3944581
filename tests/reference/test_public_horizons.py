import numpy as np
import pytest

from anisoscope import InputError
from anisoscope.formats.horizon_text import read_horizon
from anisoscope.survey.grid import LineAxis
from anisoscope.survey.grid_fit import fit_grid
from anisoscope.survey.units import LengthUnit


def grid_and_times(inline, crossline, x, y, time):
    inlines, crosslines = LineAxis.covering(inline), LineAxis.covering(crossline)
    cells = np.column_stack([inlines.position(inline), crosslines.position(crossline)])
    grid = fit_grid(inlines, crosslines, cells, np.column_stack([x, y]), LengthUnit.METRES).grid
    times = np.full(grid.shape, np.nan)
    times[tuple(cells.astype(int).T)] = time
    return grid, times


@pytest.fixture
def folder(reference):
    return reference / "public/horizons"


@pytest.fixture
def segment(folder):
    x, y, inline, crossline, time = np.loadtxt(
        folder / "opendtect/Segment_XY-and-ILXL_Multi-line-header_Z-only.dat"
    ).T
    return grid_and_times(inline, crossline, x, y, time)


@pytest.mark.parametrize("name", ["Germanic_Group", "North_Sea_Group", "SSN_Group"])
def test_f3_horizons_match_numpy(folder, name):
    path = folder / f"f3_rockml/{name}.xyz"
    grid, times = grid_and_times(*np.loadtxt(path).T)
    np.testing.assert_array_equal(read_horizon(path, grid).times, times)


def test_every_column_export_of_opendtect_gives_one_horizon(folder, segment):
    grid, times = segment
    paths = [path for path in folder.glob("opendtect/Segment_*") if "IESX" not in path.name]
    assert len(paths) == 9
    for path in paths:
        found = read_horizon(path, grid).times
        known = np.isfinite(found)
        assert known.sum() == (825 if "NULL" in path.name else 829), path.name
        np.testing.assert_allclose(found[known], times[known], err_msg=path.name)


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("*/*IESX*", "IESX"),
        ("*/*.zmap", "ZMAP"),
        ("*/*.irap", "Irap"),
        ("*/*.cps", "CPS-3"),
        ("*/*.grd", "Surfer"),
        ("opendtect/Test_Multi*", "several horizons"),
        ("xtgeo/*", "in depth"),
    ],
)
def test_other_forms_are_refused_by_name(folder, segment, pattern, cause):
    paths = list(folder.glob(pattern))
    assert paths
    for path in paths:
        with pytest.raises(InputError) as caught:
            read_horizon(path, segment[0])
        assert cause in caught.value.cause
