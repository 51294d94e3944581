"""Solve many small least-squares problems side by side, one in each lane of the vector instructions."""

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.least_squares import SINGULAR

_LANES = 64


def solve_each(sums: Floats, wanted: Bools, terms: int) -> tuple[Floats, Floats, Floats]:
    """Solutions, inverse normal matrices and residuals for the first `terms`; NaN where there is none."""
    count, rows = len(sums), np.append(np.arange(terms), sums.shape[1] - 1)
    out = np.full((count, terms), np.nan), np.full((count, terms, terms), np.nan), np.full(count, np.nan)
    solve_bins(np.ascontiguousarray(sums), rows, np.flatnonzero(wanted), out)
    return out


@kernel
def solve_bins(sums: Floats, rows: Ints, bins: Ints, out: tuple[Floats, Floats, Floats]) -> None:
    """Fit these `bins`. `rows` are the ascending rows of `sums` to use, of which the last is the datum's.

    `out` takes solutions, inverse normal matrices and residuals. Terms beyond those fitted become zero, and
    a bin whose terms are not independent is left as it was.
    """
    (solutions, inverses, residuals), n = out, len(rows) - 1
    work, limits = np.empty((n + 1, n + 1, _LANES)), np.empty((n + 1, _LANES))
    column, scaled = np.empty((n + 1, _LANES)), np.empty((n + 1, _LANES))
    for first in range(0, len(bins), _LANES):
        lanes = min(_LANES, len(bins) - first)
        for i in range(n + 1):
            for j in range(i + 1):
                p, q = np.uint64(rows[i]), np.uint64(rows[j])
                for lane in range(lanes):
                    work[i, j, lane] = sums[np.uint64(bins[np.uint64(first + lane)]), p, q]
            for lane in range(lanes):
                limits[i, lane] = SINGULAR * work[i, i, lane]
        for k in range(n):
            _sweep(work, k, lanes, limits, column, scaled)
        for lane in range(lanes):
            b = np.uint64(bins[first + lane])
            if np.isnan(work[0, 0, lane]):
                continue
            residuals[b] = max(work[n, n, lane], 0.0)
            for i in range(solutions.shape[1]):
                solutions[b, i] = work[n, i, lane] if i < n else 0.0
                for j in range(i + 1):
                    inverses[b, i, j] = inverses[b, j, i] = -work[i, j, lane] if i < n else 0.0


@subkernel
def _sweep(work: Floats, k: int, lanes: int, limits: Floats, column: Floats, scaled: Floats) -> None:
    """The sweep operator, on the lower triangle. Its pivots are the squares of Cholesky's.

    Once every term is swept, minus the inverse stands above the solution and the residual.
    """
    for lane in range(lanes):
        pivot = work[k, k, lane]
        scaled[k, lane] = -1 / pivot if pivot > limits[k, lane] else np.nan
    for i in range(len(work)):
        if i != k:
            p, q = np.uint64(max(i, k)), np.uint64(min(i, k))
            for lane in range(lanes):
                column[i, lane] = work[p, q, lane]
                scaled[i, lane] = -column[i, lane] * scaled[k, lane]
    for i in range(len(work)):
        for j in range(i + 1):
            if i == k or j == k:
                other = np.uint64(i + j - k)
                for lane in range(lanes):
                    work[i, j, lane] = scaled[other, lane]
            else:
                for lane in range(lanes):
                    work[i, j, lane] -= column[i, lane] * scaled[j, lane]
