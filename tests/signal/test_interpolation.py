import numpy as np
import pytest

from anisoscope.signal.interpolation import extract_centred, peak_shift, value_at


def wave(position, cycles_per_sample=0.2):
    return np.cos(2 * np.pi * cycles_per_sample * position + 0.3)


TRACE = wave(np.arange(40))


@pytest.mark.parametrize("frequency", [0.02, 0.12, 0.25])
def test_a_sinusoid_is_interpolated_to_half_a_percent_up_to_half_nyquist(frequency):
    trace, positions = wave(np.arange(40), frequency), np.linspace(10, 30, 333)
    np.testing.assert_allclose(
        [value_at(trace, p) for p in positions], wave(positions, frequency), atol=0.005
    )


def test_samples_come_back_exactly_and_the_outside_is_zero():
    assert [value_at(TRACE, float(k)) for k in range(40)] == TRACE.tolist()
    assert [value_at(TRACE, p) for p in (-4.0, 44.0, 1e30, np.nan)] == [0, 0, 0, 0]


@pytest.mark.parametrize("centre", [-3.2, 2.5, 8.0, 20.37, 30.99, 38.6])
def test_a_window_equals_its_points_even_over_an_end(centre):
    window = np.empty(9, np.float32)
    extract_centred(TRACE.astype(np.float32), centre, window)
    np.testing.assert_allclose(window, [value_at(TRACE, centre + k) for k in range(-4, 5)], atol=1e-6)


@pytest.mark.parametrize("shift", [-0.5, -0.2, 0, 0.35])
@pytest.mark.parametrize("omega", [0.2, 0.9, 2.3])
def test_the_peak_of_a_cosine_is_found_exactly(shift, omega):
    assert peak_shift(*(3 * np.cos(omega * (np.arange(-1, 2) - shift)))) == pytest.approx(shift, abs=1e-9)
