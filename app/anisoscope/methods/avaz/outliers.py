"""Take the weight from amplitudes that stray from the rest of their gather.

A trace of the right shape and the wrong strength or polarity correlates well, and where a gather has
several of them the picker lets them through. Only the picks in the fit have a say here.
"""

import math

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.job import Job
from anisoscope.methods.avaz.median import ranked
from anisoscope.methods.avaz.terms import CURVATURE_4A, STAGE, Columns, Terms, fill_table
from anisoscope.methods.supergathers import Sums, solve_terms
from anisoscope.signal.harmonic_sums import DATUM, WEIGHT, padded, sum_terms, terms_at
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL, inlier_weight

_TERMS = CURVATURE_4A.start
_LEAST_PICKS = 3 * _TERMS
_SUSPECT_VARIANCE = 1.5  # times that of the median bin
_FEWEST_TO_COMPARE = 9
_ABSOLUTE_PASSES, _PASSES = 8, 11
_RIDGE = 1e-8  # keeps a gather with one azimuth solvable
# Of the RMS amplitude: clean data are not cut for what these terms leave out.
_ALLOWANCE = 0.05


def suspect_bins(own: Sums, job: Job) -> Ints:
    """Outliers raise a bin's scatter, which its sums show. Only such bins need be gone through again."""
    enough = own.fold >= _LEAST_PICKS
    if enough.sum() < _FEWEST_TO_COMPARE:
        return np.flatnonzero(enough)
    fits = solve_terms(own, list(range(Terms.TWO)), enough, STAGE, job)
    if not fits.solved.any():
        fits = solve_terms(own, [0, 1], enough, STAGE, job)
    variance = fits.residual / fits.freedom
    typical = np.median(variance[fits.solved]) if fits.solved.any() else 0
    return np.flatnonzero(enough & ~(variance <= _SUSPECT_VARIANCE * typical))


@kernel
def reweigh(
    spans: Ints, columns: Columns, rays: Floats, limits: tuple[float, float], table: Floats, out: Floats
) -> None:
    """Write these bins' weights, less the outliers, into `out` from the last column of `spans` on."""
    weight, room = columns[3], table.shape[1]
    given, squares, kept = np.empty(room), np.empty(room), np.empty(room)
    sums, solution = np.empty((DATUM + 1, DATUM + 1)), np.empty(_TERMS)
    for b in range(len(spans)):
        count, reach, _ = fill_table(columns, spans, rays, b, limits, table)
        width = padded(table, reach)
        for j in range(width):
            given[j] = table[WEIGHT, j]
        least = median = 0.0
        # Least absolute deviations come first, since a cluster of outliers would hide in least squares.
        for step in range(_PASSES):
            sum_terms(table, width, len(solution), sums)
            if step == 0:
                least = _ALLOWANCE**2 * sums[DATUM, DATUM] / count + 1e-300
                median = least
            _solve(sums, solution)
            _square_residuals(table, width, given, solution, squares)
            median = ranked(squares, width, count // 2, median)
            # A fit by absolute deviations passes through as many picks as it has terms.
            overfit = count / (count - _TERMS)
            overfit *= overfit if step <= _ABSOLUTE_PASSES else 1.0
            precision = 1 / (least + overfit * median / MEDIAN_OF_SQUARED_NORMAL)
            if step < _ABSOLUTE_PASSES:
                for j in range(width):
                    table[WEIGHT, j] = given[j] / max(math.sqrt(squares[j] * precision), 0.1)
            else:
                for j in range(width):
                    kept[j] = inlier_weight(math.sqrt(squares[j] * precision))
                    table[WEIGHT, j] = given[j] * kept[j]
        for j in range(spans[b, 1]):
            share = kept[j] if j < reach and given[j] > 0 else 1.0
            out[np.uint64(spans[b, 3] + j)] = share * weight[np.uint64(spans[b, 2] + j)]


@subkernel
def _solve(sums: Floats, solution: Floats) -> None:
    """By elimination, which overwrites the sums."""
    for k in range(_TERMS):
        sums[k, k] += _RIDGE * sums[0, 0]
        solution[k] = sums[DATUM, k]
    for k in range(_TERMS):
        sums[k, k] = 1 / sums[k, k]
        for i in range(k + 1, _TERMS):
            share = sums[i, k] * sums[k, k]
            solution[i] -= share * solution[k]
            for j in range(k + 1, i + 1):
                sums[i, j] -= share * sums[j, k]
    for k in range(_TERMS - 1, -1, -1):
        solution[k] *= sums[k, k]
        for i in range(k):
            solution[i] -= sums[k, i] * solution[k]


@subkernel
def _square_residuals(table: Floats, width: int, weights: Floats, solution: Floats, out: Floats) -> None:
    """Weighted; infinite for a pick that is not in the fit."""
    for j in range(width):
        terms = terms_at(table, j)
        residual = terms[DATUM]
        for k in range(_TERMS):
            residual -= solution[k] * terms[k]
        out[j] = weights[j] * residual**2 + (0.0 if weights[j] > 0 else math.inf)
