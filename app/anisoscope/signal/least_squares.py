"""Small weighted least-squares problems, held as sums.

The sums of a problem with n terms are an (n + 1) square matrix: Σ w r rᵀ over rows r = (terms..., datum).
Only the lower triangle is kept. Sums of separate problems add up to the sums of their union.
"""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

# A term whose independent part is smaller than this share of it is not resolved.
SINGULAR = 1e-10


@kernel
def add_row(sums: Floats, row: Floats, weight: float) -> None:
    for i in range(len(row)):
        weighted = weight * row[i]
        for j in range(i + 1):
            sums[i, j] += weighted * row[j]


@kernel
def dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@kernel
def solve_sums(sums: Floats, solution: Floats, inverse: Floats) -> float:
    """Fit the first `len(solution)` terms, and invert their normal matrix, by Cholesky factors.

    Returns the weighted sum of squared residuals, or NaN where the terms are not independent.
    """
    n, datum = len(solution), len(sums) - 1
    factor = np.zeros((n, n))
    for i in range(n):
        for j in range(i + 1):
            value = sums[i, j] - dot(factor[i, :j], factor[j, :j])
            if j < i:
                factor[i, j] = value / factor[j, j]
            elif value > SINGULAR * sums[i, i]:
                factor[i, i] = math.sqrt(value)
            else:
                return math.nan
    # Row j of `columns` is column j of the factor's inverse.
    columns = np.zeros((n, n))
    for j in range(n):
        for i in range(j, n):
            columns[j, i] = ((i == j) - dot(factor[i, :i], columns[j, :i])) / factor[i, i]
    for i in range(n):
        for j in range(n):
            inverse[i, j] = dot(columns[i], columns[j])
        solution[i] = dot(inverse[i], sums[datum, :n])
    return max(float(sums[datum, datum]) - dot(solution, sums[datum, :n]), 0.0)
