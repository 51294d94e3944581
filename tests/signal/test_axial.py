import numpy as np
import pytest
from scipy import stats

from anisoscope.signal.axial import axial_difference, axis_azimuth, describe_harmonic, doubled, wrap_axial

COVARIANCE = np.array([[0.004, 0.001], [0.001, 0.002]])


@pytest.mark.parametrize("azimuth", [0, 30, 90, 135, 210, 359])
def test_a_vector_and_its_opposite_give_one_axis(azimuth):
    north, east = 7 * np.cos(np.radians(azimuth)), 7 * np.sin(np.radians(azimuth))
    assert doubled(north, east) == doubled(-north, -east)
    assert axis_azimuth(*doubled(north, east)) == pytest.approx(azimuth % 180)


def test_a_vector_of_no_length_has_no_axis():
    assert doubled(0.0, 0.0) == (0, 0)


def test_angles_wrap_at_north():
    assert wrap_axial(np.array([-1e-20, 180, -1, 361])).tolist() == [0, 0, 179, 1]
    assert axial_difference(np.array([1.0, 179]), np.array([179.0, 1])).tolist() == [2, -2]


def test_errors_match_the_scatter_of_random_draws():
    terms = np.array([0.6, -0.8])
    c, s = np.random.default_rng(1).multivariate_normal(terms, COVARIANCE, 50_000).T
    harmonic = describe_harmonic(terms, COVARIANCE, np.array(100))
    assert harmonic.azimuth_std == pytest.approx(np.degrees(np.arctan2(s, c)).std() / 2, rel=0.02)
    assert harmonic.amplitude_std == pytest.approx(np.hypot(c, s).std(), rel=0.02)


def test_the_chance_is_the_tail_of_the_f_distribution():
    terms = np.array([0.1, -0.08])
    statistic = terms @ np.linalg.solve(COVARIANCE, terms) / 2
    assert describe_harmonic(terms, COVARIANCE, np.array(9)).chance == pytest.approx(
        stats.f.sf(statistic, 2, 9)
    )
