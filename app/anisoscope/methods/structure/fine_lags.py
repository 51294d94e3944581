"""Lags between neighbours to better than a thousandth of a sample, as curvature needs them."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.lanes import load, total
from anisoscope.signal.running import tapered_mean

# The ripple of the usual eight-point sinc would show as curvature along the contours of dip.
REACH_SAMPLES = 8
_WIDTH, _STEPS = 2 * REACH_SAMPLES, 64
_MOST_CHANGE = 0.1  # samples; more than this is noise, or a jump in the rough lag


def _sinc(shift: float) -> Floats:
    x = np.arange(1 - REACH_SAMPLES, REACH_SAMPLES + 1) - np.arange(_STEPS)[:, None] / _STEPS - shift
    return np.asarray(np.sinc(x) * np.i0(9 * np.sqrt(np.maximum(1 - (x / REACH_SAMPLES) ** 2, 0))) / np.i0(9))


_VALUE, _SLOPE = _sinc(0).astype(np.float32), ((_sinc(1e-4) - _sinc(-1e-4)) / 2e-4).astype(np.float32)


@subkernel
def _filtered(trace: Floats, place: int, taps: Floats) -> float:
    """At a place counted in steps."""
    first = place // _STEPS + 1 - REACH_SAMPLES
    if not 0 <= first <= len(trace) - _WIDTH:
        return 0.0
    return total(load(taps, place % _STEPS * _WIDTH, _WIDTH) * load(trace, first, _WIDTH))


@kernel
def refined_lags(block: Floats, rough: Floats, step: tuple[int, int], half_window: int) -> Floats:
    """`rough` are the lags from each trace of a float32 block to the one `step` rows and columns on.

    The two are aligned by it, and what still differs is fitted as a shift and a change of amplitude.
    """
    out, count = np.empty_like(rough), rough.shape[2]
    sums, scratch = np.empty((5, count)), np.empty(count)
    for row in range(rough.shape[0]):
        for column in range(rough.shape[1]):
            one, other = block[row, column], block[row + step[0], column + step[1]]
            lags = rough[row, column]
            for t in range(count):
                slope = mean = change = 0.0
                if lags[t] == lags[t]:
                    half = round(lags[t] * _STEPS / 2)
                    early, late = t * _STEPS - half, t * _STEPS + half
                    a, b = _filtered(one, early, _VALUE), _filtered(other, late, _VALUE)
                    slope = (_filtered(one, early, _SLOPE) + _filtered(other, late, _SLOPE)) / 2
                    mean, change = (a + b) / 2, a - b + slope * 2 * half / _STEPS
                sums[0, t], sums[1, t], sums[2, t] = slope * slope, slope * mean, mean * mean
                sums[3, t], sums[4, t] = slope * change, mean * change
            for k in range(5):
                tapered_mean(sums[k], half_window, scratch)
            for t in range(count):
                area = sums[0, t] * sums[2, t] - sums[1, t] ** 2
                change = (sums[3, t] * sums[2, t] - sums[4, t] * sums[1, t]) / area - lags[t]
                out[row, column, t] = lags[t] + (change if abs(change) < _MOST_CHANGE else 0.0)
    return out
