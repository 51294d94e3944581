import numpy as np

from anisoscope.physics.wavelets import ricker_spectrum
from in_memory import ricker


def test_the_ricker_spectrum_is_that_of_the_wavelet_and_peaks_where_asked():
    transformed = np.abs(np.fft.rfft(ricker(np.arange(-500.0, 500), 32.0)))  # 1 Hz apart
    spectrum = ricker_spectrum(np.arange(501.0), 32.0)
    assert spectrum.argmax() == 32
    np.testing.assert_allclose(spectrum / spectrum.max(), transformed / transformed.max(), atol=1e-9)
