"""Depth below the seismic datum as two-way time, from RMS velocities."""

import numpy as np
from numpy.typing import ArrayLike

from anisoscope.arrays import Floats
from anisoscope.survey.velocity import Velocity

NOT_IN_TIME = "cannot be placed in time"


def dix_times(velocity: Velocity, depths: ArrayLike) -> Floats:
    """Two-way ms down a vertical ray through flat layers, one between each two points of the function.

    Dix's formula gives the layers' velocities. The first and the last go on above and below. Depths in
    and under a layer whose velocity is imaginary have no time.
    """
    wanted = np.asarray(depths, dtype=float)
    times = np.union1d(velocity.times_ms[velocity.times_ms > 0], [0.0])
    if len(times) == 1:
        return np.asarray(2000 * wanted / velocity.rms(0.0))
    squared = np.diff(times * velocity.rms(times) ** 2) / np.diff(times)
    speeds = np.sqrt(np.where(squared > 0, squared, np.nan))
    tops = np.concatenate([[0.0], np.cumsum(speeds * np.diff(times) / 2000)])[:-1]
    layer = (np.searchsorted(tops, wanted) - 1).clip(0, len(tops) - 1)
    return np.asarray(times[layer] + 2000 * (wanted - tops[layer]) / speeds[layer])


def dix_source(velocity: Velocity | None) -> str:
    """How depths get their times, to follow a name in a view."""
    return f"in time by velocity {velocity.name} (Dix)" if velocity else f"{NOT_IN_TIME} without a velocity"


def extended(wanted: ArrayLike, known: Floats, values: Floats) -> Floats:
    """Linear between two or more ascending points, and beyond them along the first and last legs."""
    at = np.asarray(wanted, dtype=float)
    leg = (np.searchsorted(known, at) - 1).clip(0, len(known) - 2)
    return np.asarray(values[leg] + (at - known[leg]) * (np.diff(values) / np.diff(known))[leg])
