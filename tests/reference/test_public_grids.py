import numpy as np
import pytest

import anisoscope
from anisoscope.formats.grids.reading import read_grid

RECTANGLE = np.arange(1.0, 16).reshape(5, 3).T
BLANKED = np.where(np.isin(RECTANGLE, [10, 11, 13, 14, 15]), np.nan, RECTANGLE)


@pytest.fixture
def folder(reference):
    return reference / "public/horizons"


@pytest.mark.parametrize(
    ("stem", "values"), [("rect", RECTANGLE), ("rect_blank", BLANKED), ("sq", np.arange(9.0).reshape(3, 3).T)]
)
def test_petrel_grids_agree_in_every_format(folder, stem, values):
    paths = list(folder.glob(f"petrel_rms_grids/test_pet_{stem}.*"))
    assert len(paths) >= 2
    for path in paths:
        surface = read_grid(path)
        np.testing.assert_array_equal(surface.values, values, err_msg=path.name)
        assert surface.limits == (5000, 6000, 0, 1000), path.name


@pytest.mark.parametrize("suffix", [".cps", ".irap", ".zmap"])
def test_values_are_written_in_the_order_of_petrel(folder, tmp_path, suffix):
    def last_values(path):
        values = np.array(path.read_text().split()[-15:], float)
        return np.where(np.abs(values) < 99999, values, np.nan)

    theirs = folder / f"petrel_rms_grids/test_pet_rect_blank{suffix}"
    anisoscope.convert(theirs.with_suffix(".zmap"), tmp_path / theirs.name)
    np.testing.assert_array_equal(last_values(tmp_path / theirs.name), last_values(theirs))


def test_the_surfer_sample(folder):
    surface = read_grid(folder / "surfer/surfer-6-ascii-tiny.grd")
    assert (surface.values.shape, surface.range, surface.values[0, 0]) == ((10, 10), (25, 97.19), 91.03)


def test_every_opendtect_export_with_x_and_y_gives_the_same_grid(folder, tmp_path):
    paths = [path for path in folder.glob("opendtect/Segment_XY*") if "NULL" not in path.name]
    assert len(paths) == 5
    for path in paths:
        anisoscope.convert(path, tmp_path / "top.irap")
        surface = read_grid(tmp_path / "top.irap")
        assert surface.values.shape == (54, 57), path.name
        assert np.nanmean(surface.values) == pytest.approx(661.88136), path.name


def test_an_openworks_export_keeps_its_positions(folder, tmp_path):
    anisoscope.convert(folder / "xtgeo/ijxyz1.dat", tmp_path / "top.tif")
    surface = read_grid(tmp_path / "top.tif")
    _, _, x, y, depth = np.loadtxt(folder / "xtgeo/ijxyz1.dat", comments=["#", "@", "EOB"]).T
    cells = np.array(surface.grid.to_grid(x, y))
    assert np.abs(cells - np.rint(cells)).max() < 1e-4
    np.testing.assert_allclose(surface.values[tuple(np.rint(cells).astype(int))], depth, rtol=1e-6)
