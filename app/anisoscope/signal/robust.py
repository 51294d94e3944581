"""Statistics that outliers do not disturb."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

MEDIAN_OF_SQUARED_NORMAL = 0.4549


@kernel
def median_where(values: Floats, weights: Floats) -> float:
    """The median of the values whose weight is above zero (the upper one of an even count), or NaN."""
    # Quickselect between the two halves of `kept`, with no branch that depends on a value.
    kept, count, one = np.empty(2 * len(values)), np.uint64(0), np.uint64(1)
    for i in range(len(values)):
        kept[count] = values[i]
        count += np.uint64((weights[i] > 0) & (values[i] == values[i]))
    rank, here, there = count >> one, np.uint64(0), np.uint64(len(values))
    while count:
        a, b, c = kept[here], kept[here + (count >> one)], kept[here + count - one]
        pivot, below, above = max(min(a, b), min(max(a, b), c)), np.uint64(0), np.uint64(0)
        for k in range(count):
            value = kept[here + np.uint64(k)]
            kept[here + below] = kept[there + above] = value
            below, above = below + np.uint64(value < pivot), above + np.uint64(value > pivot)
        if rank < below:
            count = below
        elif rank >= count - above:
            rank, count, here, there = rank - (count - above), above, there, here
        else:
            return float(pivot)
    return math.nan


@kernel
def inlier_weight(deviations: float) -> float:
    """One within three standard deviations, falling smoothly to zero at six."""
    excess = (abs(deviations) - 3) / 3
    return (1.0 if excess <= 0 else (1 - excess**2) ** 2) if excess < 1 else 0.0
