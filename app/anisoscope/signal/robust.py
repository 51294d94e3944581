"""Statistics that outliers do not disturb."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

MEDIAN_OF_SQUARED_NORMAL = 0.4549


@kernel
def median_where(values: Floats, weights: Floats) -> float:
    """The median of the values whose weight is above zero (the upper one of an even count), or NaN."""
    kept, count = np.empty(len(values)), 0
    for i in range(len(values)):
        if weights[i] > 0 and not math.isnan(values[i]):
            kept[count] = values[i]
            count += 1
    if count == 0:
        return math.nan
    # Quickselect: numba's np.median adds seconds to the first launch.
    middle, low, high = count // 2, 0, count - 1
    while low < high:
        pivot, left, right = kept[middle], low, high
        while left <= right:
            while kept[left] < pivot:
                left += 1
            while kept[right] > pivot:
                right -= 1
            if left <= right:
                kept[left], kept[right] = kept[right], kept[left]
                left, right = left + 1, right - 1
        if right < middle:
            low = left
        if middle < left:
            high = right
    return float(kept[middle])


@kernel
def inlier_weight(deviations: float) -> float:
    """One within three standard deviations, falling smoothly to zero at six."""
    excess = (abs(deviations) - 3) / 3
    if excess <= 0:
        return 1.0
    return (1 - excess**2) ** 2 if excess < 1 else 0.0
