"""The smooth model of an event in one gather, which guides its picks.

Both time and amplitude are seven terms in offset and azimuth: 1, then p and q each times
1, cos 2a and sin 2a. With u = x / (V t0) and s = u² / (1 + u²), time has p = u² and q = u² s and
models (T² - T_guide²) / t0²; amplitude has p = s and q = s².
"""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel
from anisoscope.physics.moveout import long_offset_factor
from anisoscope.signal.axial import doubled

TERMS = 7

# How far each term may plausibly be from zero. These are loose: they only decide where data do not.
TIME_PRIOR = np.array([0.05, 0.25, 0.15, 0.15, 0.3, 0.1, 0.1])
AMPLITUDE_PRIOR = np.array([3.0, 6.0, 2.0, 2.0, 12.0, 4.0, 4.0])  # times the near amplitude


class Tuning(NamedTuple):
    """Lengths are in samples."""

    interval_ms: float
    period: float
    half_window: int
    search: float
    polarity: float


class Gather(NamedTuple):
    """One bin's windows in order of offset. Times are in samples."""

    samples: Floats
    origin: Floats
    guide: Floats  # the hyperbola of the horizon and the velocity function
    t0: float
    time_terms: Floats
    amplitude_terms: Floats


@subkernel
def make_gather(
    samples: Floats, origin: Floats, north: Floats, east: Floats, t0: float, path: float
) -> Gather:
    """`path` is V t0, the length that offsets are measured against."""
    count = len(samples)
    guide, time_terms, amplitude_terms = np.empty(count), np.ones((count, TERMS)), np.ones((count, TERMS))
    for i in range(count):
        n, e = float(north[i]) / path, float(east[i]) / path
        u_squared = n * n + e * e
        s = long_offset_factor(u_squared, 1.0)
        cosine, sine = doubled(n, e)
        guide[i] = t0 * math.sqrt(1 + u_squared)
        for k, factor in enumerate((1.0, cosine, sine)):
            time_terms[i, 1 + k], time_terms[i, 4 + k] = u_squared * factor, u_squared * s * factor
            amplitude_terms[i, 1 + k], amplitude_terms[i, 4 + k] = s * factor, s * s * factor
    return Gather(samples, origin, guide, t0, time_terms, amplitude_terms)


@subkernel
def position_of(gather: Gather, trace: int, departure: float) -> float:
    """The sample of the trace's window at which the time model has this value."""
    squared = gather.guide[trace] ** 2 + departure * gather.t0**2
    return math.sqrt(max(squared, 0.0)) - float(gather.origin[trace])


@subkernel
def departure_of(gather: Gather, trace: int, position: float) -> float:
    return float(((position + gather.origin[trace]) ** 2 - gather.guide[trace] ** 2) / gather.t0**2)


@subkernel
def departure_per_sample(gather: Gather, trace: int) -> float:
    return float(2 * gather.guide[trace] / gather.t0**2)


@subkernel
def scaled(values: Floats, factor: float) -> Floats:
    out = np.empty(len(values))
    for k in range(len(values)):
        out[k] = values[k] * factor
    return out
