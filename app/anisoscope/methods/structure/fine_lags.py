"""Lags between neighbours to about a thousandth of a sample, as curvature needs them."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel
from anisoscope.signal.interpolation import value_at
from anisoscope.signal.running import tapered_mean

_MOST_CHANGE = 0.1  # samples; more than this is noise, or a jump in the rough lag


@kernel
def refined_lags(block: Floats, rough: Floats, step: tuple[int, int], half_window: int) -> Floats:
    """`rough` are the lags from each trace to the one that is `step` rows and columns on.

    The two are aligned by it, and what still differs is fitted as a shift and a change of amplitude.
    """
    out, count = np.empty_like(rough), rough.shape[2]
    sums, scratch = np.empty((5, count)), np.empty(count)
    for row in range(rough.shape[0]):
        for column in range(rough.shape[1]):
            one, other = block[row, column], block[row + step[0], column + step[1]]
            lags = rough[row, column]
            for t in range(count):
                half = lags[t] / 2.0
                a, b = value_at(one, t - half), value_at(other, t + half)
                mean = (a + b) / 2
                slope = value_at(one, t - half + 0.5) - value_at(one, t - half - 0.5)
                change = a - b + slope * lags[t] if half == half else 0.0
                sums[0, t], sums[1, t], sums[2, t] = slope * slope, slope * mean, mean * mean
                sums[3, t], sums[4, t] = slope * change, mean * change
            for k in range(5):
                tapered_mean(sums[k], half_window, scratch)
            for t in range(count):
                area = sums[0, t] * sums[2, t] - sums[1, t] ** 2
                change = (sums[3, t] * sums[2, t] - sums[4, t] * sums[1, t]) / area - lags[t]
                out[row, column, t] = lags[t] + (change if abs(change) < _MOST_CHANGE else 0.0)
    return out
