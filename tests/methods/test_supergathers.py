import numpy as np
import pytest
from scipy import ndimage

from anisoscope.methods.supergathers import LEAST_AZIMUTH_SPREAD, azimuth_spread, over_supergathers


@pytest.mark.parametrize("width", [1, 3, 9])
def test_sums_over_neighbours_match_a_box_filter(width):
    values = np.random.default_rng(1).normal(size=(5, 7, 2))
    expected = ndimage.convolve(values, np.ones((width, width, 1)), mode="constant")
    np.testing.assert_allclose(
        over_supergathers(values.reshape(35, 2), (5, 7), width), expected.reshape(35, 2)
    )


def spread(azimuths):
    doubled = 2 * np.radians(azimuths)
    terms = np.array([np.ones(len(doubled)), np.cos(doubled), np.sin(doubled)])
    return azimuth_spread(np.tril(terms @ terms.T)[None], 0).item()


def test_an_ellipse_needs_three_azimuths_or_a_wide_fan():
    assert spread([10, 70, 130]) == pytest.approx(0.5)
    assert spread([10, 100, 190]) == pytest.approx(0, abs=1e-12)
    assert spread(np.linspace(0, 25)) < LEAST_AZIMUTH_SPREAD < spread(np.linspace(0, 35))
