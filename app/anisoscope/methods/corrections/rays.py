"""The ray of each trace, and the delay that weak anisotropy gives it. Times are in ms, and speeds per ms.

A layer delays two rays alike if they have the same horizontal slowness, whatever their offsets. That is what
ties the moveout of a base to that of its top.
"""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

_STEEPEST = 0.75  # the squared sine beyond which a ray is taken to be no flatter


@kernel
def smooth_time(squared: Floats, t0: Floats, lower: Floats, higher: Floats) -> Floats:
    """T, where T² = T0² + x² (`lower` + `higher` s) and s = x² / (x² + (V T0)²), for a squared offset."""
    moveout = squared * lower
    return np.sqrt(t0 * t0 + squared * (lower + higher * moveout / (moveout + t0 * t0)))


@kernel
def squared_slowness(squared: Floats, t0: Floats, lower: Floats, higher: Floats) -> Floats:
    """(dT / dx)² of that moveout."""
    moveout = squared * lower
    share = moveout / (moveout + t0 * t0)
    rate = lower + higher * share * (np.float32(2) - share)
    return squared * rate * rate / (t0 * t0 + squared * (lower + higher * share))


@kernel
def squared_sine(slowness_squared: Floats, speed_squared: Floats) -> Floats:
    return np.minimum(slowness_squared * speed_squared, np.float32(_STEEPEST))


@kernel
def elliptical_delay(sine_squared: Floats, thickness_ms: Floats) -> Floats:
    """Along the fast direction of a layer whose squared NMO velocity swings by all of its mean."""
    delay: Floats = np.float32(-0.5) * thickness_ms * sine_squared / np.sqrt(np.float32(1) - sine_squared)
    return delay
