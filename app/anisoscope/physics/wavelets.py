"""Source wavelets."""

import math

from anisoscope.jit import kernel


@kernel
def ricker(time_ms: float, peak_hz: float) -> float:
    """The zero-phase Ricker wavelet, 1 at time zero."""
    phase = (math.pi * peak_hz * time_ms / 1000) ** 2
    return (1 - 2 * phase) * math.exp(-phase) if phase < 30 else 0.0
