"""Follow an event along a section from one pick to another. Positions are in samples."""

import math

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.methods.horizons.events import FALLING, PEAK, RISING, TROUGH, nearest_events

_PHASES = {PEAK: 1, TROUGH: -1, RISING: 1j, FALLING: -1j}  # what turns each kind into a peak
_BEND_COST = 0.1  # of a step one sample off the mean dip, where a trace on the event gains up to 1
_LARGEST_BEND = 8  # samples
_SNAP_REACH = 1.5


def join(traces: Floats, first: float, last: float, kind: int) -> Floats:
    """A position on every trace. Where the event is missing it is interpolated; a dead trace gets NaN."""
    path = _best_path(_likeness(traces, kind), round(first), round(last))
    positions = nearest_events(traces, path.astype(float), _SNAP_REACH, kind)
    positions[0], positions[-1] = first, last
    found = np.flatnonzero(np.isfinite(positions))
    return np.where(traces.any(axis=1), np.interp(np.arange(len(traces)), found, positions[found]), np.nan)


def _likeness(traces: Floats, kind: int) -> Floats:
    """The cosine of the phase from the event's, so that a brighter neighbour does not draw the path away."""
    count = traces.shape[1]
    analytic = np.fft.ifft(np.fft.rfft(traces.astype(float), 2 * count), 2 * count)[:, :count]
    envelope = np.abs(analytic)
    level = envelope + 0.5 * envelope.mean(axis=1, keepdims=True)
    return np.asarray((analytic * _PHASES[kind]).real / np.where(level > 0, level, 1))


def _best_path(likeness: Floats, first: int, last: int) -> Ints:
    """Dynamic programming, with both ends held."""
    count, samples = likeness.shape
    dip = (last - first) / (count - 1)
    steps = np.arange(math.floor(dip) - _LARGEST_BEND, math.ceil(dip) + _LARGEST_BEND + 1)
    origins = np.arange(samples) - steps[:, None]
    cost = np.where((origins >= 0) & (origins < samples), _BEND_COST * (steps[:, None] - dip) ** 2, np.inf)
    origins = np.clip(origins, 0, samples - 1)
    score = np.where(np.arange(samples) == first, 0.0, -np.inf)
    chosen = np.zeros((count, samples), np.int8)
    for trace in range(1, count):
        options = score[origins] - cost
        chosen[trace] = options.argmax(axis=0)
        score = options.max(axis=0) + likeness[trace]
    path = np.full(count, last)
    for trace in range(count - 1, 0, -1):
        path[trace - 1] = origins[chosen[trace, path[trace]], path[trace]]
    return path
