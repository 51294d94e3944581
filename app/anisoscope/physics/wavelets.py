"""Source wavelets."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel


@kernel
def ricker(time_ms: float, peak_hz: float) -> float:
    """The zero-phase Ricker wavelet, 1 at time zero."""
    phase = (math.pi * peak_hz * time_ms / 1000) ** 2
    return (1 - 2 * phase) * math.exp(-phase) if phase < 30 else 0.0


def ricker_spectrum(frequencies: Floats, peak: float) -> Floats:
    """Its amplitude, up to a factor."""
    squared = (frequencies / peak) ** 2
    return np.asarray(squared * np.exp(-squared))
