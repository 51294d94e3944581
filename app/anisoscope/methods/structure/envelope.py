"""The envelope of traces, by a short Hilbert filter, so that it depends only on the samples nearby."""

import math

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.jit import kernel

REACH_MS = 160.0  # long enough to pass 5 Hz within 1%


def envelopes(block: Floats, reach: int, samples: slice) -> Floats:
    """At these samples of a block of (rows, columns, samples), which goes on for `reach` either side."""
    lags = np.arange(1, reach + 1, 2)
    taps = 2 / (np.pi * lags) * np.kaiser(2 * reach + 1, 4.5)[reach + lags]
    return _envelopes(np.ascontiguousarray(block), taps, samples.start, samples.stop - samples.start)


def has_signal(block: Floats, half_window: int, samples: slice) -> Bools:
    """Whether the window round each of these samples holds anything but zeros."""
    counts = np.cumsum(block != 0, axis=-1, dtype=np.int32)
    ends = np.arange(samples.start, samples.stop) + half_window
    return np.asarray(counts[..., ends] > counts[..., ends - 2 * half_window - 1])


@kernel
def _envelopes(block: Floats, taps: Floats, first: int, count: int) -> Floats:
    out, turned = np.empty((block.shape[0], block.shape[1], count), np.float32), np.empty(count)
    for row in range(block.shape[0]):
        for column in range(block.shape[1]):
            trace = block[row, column]
            turned.fill(0.0)
            for k in range(len(taps)):
                before, after = trace[first - 2 * k - 1 :], trace[first + 2 * k + 1 :]
                for t in range(count):
                    turned[t] += taps[k] * (before[t] - after[t])
            for t in range(count):
                out[row, column, t] = math.sqrt(turned[t] ** 2 + np.float64(trace[first + t]) ** 2)
    return out
