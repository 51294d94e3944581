"""Fill and smooth a map of times. Both leave a dipping plane exactly as it is, up to its edges."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job
from anisoscope.signal.robust import median_where


def fill_gaps(times: Floats, largest_gap: int) -> Floats:
    """Interpolate along inlines and crosslines across runs of at most `largest_gap` unpicked bins."""
    along, along_weight = _bridge_rows(times, largest_gap)
    across, across_weight = (each.T for each in _bridge_rows(times.T, largest_gap))
    weight = along_weight + across_weight
    filled = (along * along_weight + across * across_weight) / np.where(weight > 0, weight, np.nan)
    return np.where(np.isnan(times), filled, times)


def smooth(times: Floats, reach: int, median: bool, job: Job) -> Floats:
    """The mean or median of the picks within `reach` bins, each carried to the middle along the local dip."""
    padded = np.ascontiguousarray(np.pad(times.astype(float), reach, constant_values=np.nan))
    chunks = even_chunks(len(times), max(1, 2_000_000 // (times.shape[1] * (2 * reach + 1) ** 2)))
    parts = job.map(
        "Smoothing", lambda rows: _smooth(padded[rows.start : rows.stop + 2 * reach], reach, median), chunks
    )
    return np.concatenate(list(parts))


def _bridge_rows(times: Floats, largest_gap: int) -> tuple[Floats, Floats]:
    """Linear interpolation in each row, and its weight: the inverse of how its error grows with the gap."""
    count, picked = times.shape[1], np.isfinite(times)
    column = np.arange(count)
    left = np.maximum.accumulate(np.where(picked, column, -1), axis=1)
    right = np.minimum.accumulate(np.where(picked, column, count)[:, ::-1], axis=1)[:, ::-1]
    rows, columns = np.nonzero(~picked & (left >= 0) & (right < count) & (right - left - 1 <= largest_gap))
    before, after = columns - left[rows, columns], right[rows, columns] - columns
    values, weights = np.zeros((2, *times.shape))
    ends = after * times[rows, columns - before] + before * times[rows, columns + after]
    values[rows, columns], weights[rows, columns] = ends / (before + after), 1 / (before * after)
    return values, weights


@kernel
def _smooth(padded: Floats, reach: int, median: bool) -> Floats:
    width = 2 * reach + 1
    out = np.full((padded.shape[0] - 2 * reach, padded.shape[1] - 2 * reach), np.nan)
    values, ones = np.empty(width * width), np.ones(width * width)
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            square = padded[row : row + width, column : column + width]
            if math.isnan(square[reach, reach]):
                continue
            across, along = _dip(square.T, median, values, ones), _dip(square, median, values, ones)
            count = 0
            for i in range(width):
                for j in range(width):
                    # Where a dip is unknown, the picks that would need it come out as NaN and are left out.
                    value = square[i, j] - (across * (i - reach) if i != reach else 0.0)
                    value -= along * (j - reach) if j != reach else 0.0
                    if not math.isnan(value):
                        values[count] = value
                        count += 1
            out[row, column] = _middle(values[:count], median, ones)
    return out


@subkernel
def _dip(square: Floats, median: bool, scratch: Floats, ones: Floats) -> float:
    """Along the rows, from each pick to the next."""
    count = 0
    for i in range(square.shape[0]):
        previous = -1
        for j in range(square.shape[1]):
            if not math.isnan(square[i, j]):
                if previous >= 0:
                    scratch[count] = (square[i, j] - square[i, previous]) / (j - previous)
                    count += 1
                previous = j
    return _middle(scratch[:count], median, ones)


@subkernel
def _middle(values: Floats, median: bool, ones: Floats) -> float:
    if len(values) == 0:
        return math.nan
    if median:
        # The upper and the lower median, so that an even count has no bias.
        return (median_where(values, ones) - median_where(-values, ones)) / 2
    return float(values.sum() / len(values))
