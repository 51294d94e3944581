"""The first eigenvector of a small covariance matrix."""

import math

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel

_MOST_STEPS, _SETTLED = 50, 1e-6


@subkernel
def first_eigenvector(matrix: Floats, size: int, vector: Floats, scratch: Floats) -> float:
    """By power iteration on the first `size` rows, from the guess in `vector`. Returns its eigenvalue."""
    value = 0.0
    for _ in range(_MOST_STEPS):
        squared = 0.0
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += matrix[i, j] * vector[j]
            scratch[i] = total
            squared += total * total
        if not squared > 0:
            return 0.0
        previous, value = value, math.sqrt(squared)
        for i in range(size):
            vector[i] = scratch[i] / value
        if abs(value - previous) < _SETTLED * value:
            break
    return value
