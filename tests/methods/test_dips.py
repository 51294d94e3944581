import numpy as np
import pytest

from anisoscope.methods.structure.dips import block_dips


def beds(delays, samples=120):
    """Random reflectors under a Ricker wavelet with a period of 8 samples."""
    random = np.random.default_rng(0)
    times, heights = random.uniform(-20, samples + 20, 60), random.normal(size=60)
    x = (np.pi / 8 * (np.arange(samples)[:, None] - times - delays[..., None, None])) ** 2
    return ((1 - 2 * x) * np.exp(-x)) @ heights


@pytest.mark.parametrize("dip", [(0, 0), (0.3, -0.7), (-1.6, 0.05)])
def test_a_plane_has_its_own_dip(dip):
    rows, columns = np.indices((6, 7))
    found = block_dips(beds(dip[0] * rows + dip[1] * columns), 5, 3)
    for each, true in zip(found, dip, strict=True):
        assert np.median(np.abs(each[..., 10:-10] - true)) < 0.01


def test_a_fault_is_not_taken_for_dip():
    rows, columns = np.indices((6, 8))
    per_row, per_column = block_dips(beds(0.2 * rows + 2.0 * (columns >= 4)), 5, 3)
    assert np.abs(per_column[..., 10:-10]).max() < 0.05
    assert np.abs(per_row[..., 10:-10] - 0.2).max() < 0.05


def test_an_empty_block_and_a_single_line_have_no_dip_across():
    assert np.isnan(block_dips(np.zeros((3, 3, 20)), 5, 2)).all()
    per_row, per_column = block_dips(beds(0.5 * np.arange(5)[None]), 5, 2)
    assert np.isnan(per_row).all()
    assert np.nanmedian(per_column) == pytest.approx(0.5, abs=0.01)
