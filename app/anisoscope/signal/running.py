"""Running means along a trace."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel


@subkernel
def running_mean(values: Floats, reach: int, out: Floats) -> None:
    """Over `reach` samples either side, with zeros past the ends. `out` must be another array.

    The sums restart in every block, so no rounding is carried from a loud part to a quiet one.
    """
    count, width = len(values), 2 * reach + 1
    for start in range(-reach, count, width):
        # A window is the tail of one block and the head of the next.
        total = 0.0
        for k in range(start + width - 1, start - 1, -1):
            total += values[np.uint64(k)] if 0 <= k < count else 0.0
            if k + reach < count:
                out[np.uint64(k + reach)] = total / width
        total = 0.0
        for k in range(start + width, min(start + 2 * width - 1, count + reach)):
            total += values[np.uint64(k)] if k < count else 0.0
            out[np.uint64(k - reach)] += total / width


@subkernel
def tapered_mean(values: Floats, reach: int, scratch: Floats) -> None:
    """In place, under a triangle that ends `reach` samples either side."""
    running_mean(values, reach // 2, scratch)
    running_mean(scratch, reach - reach // 2, values)
