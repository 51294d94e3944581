"""Amplitudes of a stack in a window that follows a horizon."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods.stacking.stack import Stack
from anisoscope.signal.interpolation import HALF_TAPS, value_at

_POINTS_A_SAMPLE = 4  # so that the maps do not stripe where the horizon crosses from sample to sample
_SAMPLES_A_BATCH = 2**20


def window_amplitudes(stack: Stack, times: Floats, above_ms: float, below_ms: float, job: Job) -> Floats:
    """Maps of RMS, mean, largest, smallest, mean absolute and the value at the horizon, in that order.

    They are NaN where the window leaves the record or holds nothing but zeros.
    """
    time = stack.time
    inside = stack.live & (times - above_ms >= time.start_ms) & (times + below_ms <= time.end_ms)
    bins = np.flatnonzero(inside)
    position = (times.flat[bins].astype(float) - time.start_ms) / time.interval_ms
    above, below = above_ms / time.interval_ms, below_ms / time.interval_ms
    lags = np.linspace(-above, below, math.ceil(_POINTS_A_SAMPLE * (above + below)) + 1)
    first = np.floor(position - above).astype(np.int64) - HALF_TAPS
    count = math.ceil(above + below) + 2 * HALF_TAPS + 2
    out = np.full((6, times.size), np.nan)
    for batch in even_chunks(len(bins), max(_SAMPLES_A_BATCH // count, 1)):

        def report(_stage: str, fraction: float, batch: slice = batch) -> None:
            job.report(
                "Measuring amplitudes", (batch.start + fraction * (batch.stop - batch.start)) / len(bins)
            )

        windows = stack.windows(bins[batch], first[batch], count, Job(report))
        out[:, bins[batch]] = _measure(windows, position[batch] - first[batch], lags)
    return out.reshape(6, *times.shape)


@kernel
def _measure(windows: Floats, centres: Floats, lags: Floats) -> Floats:
    out = np.full((6, len(windows)), np.nan)
    for i in range(len(windows)):
        total = squares = absolute = weights = 0.0
        largest, smallest = -math.inf, math.inf
        for k in range(len(lags)):
            value = value_at(windows[i], centres[i] + lags[k])
            weight = 0.5 if k == 0 or k == len(lags) - 1 else 1.0
            weights += weight
            total += weight * value
            squares += weight * value * value
            absolute += weight * abs(value)
            largest, smallest = max(largest, value), min(smallest, value)
        if absolute > 0:
            out[0, i], out[1, i] = math.sqrt(squares / weights), total / weights
            out[2, i], out[3, i] = largest, smallest
            out[4, i], out[5, i] = absolute / weights, value_at(windows[i], centres[i])
    return out
