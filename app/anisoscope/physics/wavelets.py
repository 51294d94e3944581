"""Source wavelets."""

import numpy as np

from anisoscope.arrays import Floats


def ricker_spectrum(frequencies: Floats, peak: float) -> Floats:
    """The amplitude spectrum of the Ricker wavelet, up to a factor."""
    squared = (frequencies / peak) ** 2
    return np.asarray(squared * np.exp(-squared))
