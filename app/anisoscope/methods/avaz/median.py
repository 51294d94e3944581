"""An exact order statistic of squared residuals, found by counting, which vector instructions can do."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel

_INTERPOLATED_STEPS = 8
_INFINITY_BITS = 0x7FF << 52


@subkernel
def ranked(values: Floats, count: int, rank: int, guess: float) -> float:
    """`sorted(values[:count])[rank]`, for values that are not negative. A good `guess` saves time.

    NaN counts as infinite.
    """
    # The answer is from `low` up to `high`. Floats are compared by their bits, which can also be halved.
    low, high, under_low, under_high = 0, _INFINITY_BITS, 0, count
    trial, steps = _bits(guess), 0
    while high - low > 1:
        if steps >= _INTERPOLATED_STEPS or not low < trial < high:
            trial = low + (high - low) // 2
        under, limit, steps = 0, _value(trial), steps + 1
        for j in range(count):
            under += values[j] < limit
        if under == rank:
            return _least_from(values, count, limit)
        if under == rank + 1:
            return _largest_under(values, count, limit)
        if under < rank:
            low, under_low = trial, under
        else:
            high, under_high = trial, under
        if low == 0 or high == _INFINITY_BITS:
            # The count of small squares grows as the root of the limit.
            trial = _bits(limit * ((rank + 1) / (under + 0.5)) ** 2)
        else:
            trial = low + int((high - low) * ((rank + 0.5 - under_low) / (under_high - under_low)))
    return _least_from(values, count, _value(low)) if high < _INFINITY_BITS else math.inf


@subkernel
def _least_from(values: Floats, count: int, limit: float) -> float:
    least = _INFINITY_BITS
    for j in range(count):
        least = min(least, _bits(values[j]) if values[j] >= limit else _INFINITY_BITS)
    return _value(least)


@subkernel
def _largest_under(values: Floats, count: int, limit: float) -> float:
    largest = 0
    for j in range(count):
        largest = max(largest, _bits(values[j]) if values[j] < limit else 0)
    return _value(largest)


@subkernel
def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@subkernel
def _value(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))
