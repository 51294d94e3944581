import numpy as np
import pytest

from anisoscope.physics.wavelets import ricker


def test_the_ricker_wavelet_has_no_mean_and_its_spectrum_peaks_where_asked():
    spectrum = np.abs(np.fft.rfft([ricker(time, 32.0) for time in np.arange(-500.0, 500)]))  # 1 Hz apart
    assert ricker(0.0, 32.0) == 1
    assert spectrum.argmax() == 32
    assert spectrum[0] == pytest.approx(0, abs=1e-9)
