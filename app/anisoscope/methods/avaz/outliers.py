"""Take the weight from amplitudes that stray from the rest of their gather.

A trace of the right shape and the wrong strength or polarity correlates well, and where a gather has
several of them the picker lets them through. Only the picks in the fit have a say here.
"""

import math

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods.avaz.terms import CURVATURE_4A, Terms, fill_rows, sum_picks, sum_rows
from anisoscope.methods.supergathers import Sums, solve_terms
from anisoscope.signal.least_squares import solve_sums
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL, inlier_weight, median_where
from anisoscope.survey.picks import Picks

_STAGE = "Fitting amplitudes"
_CHUNK_BINS = 4_000
_TERMS = CURVATURE_4A.start
_LEAST_PICKS = 3 * _TERMS
_SUSPECT_VARIANCE = 1.5  # times that of the median bin
_FEWEST_TO_COMPARE = 9
_ABSOLUTE_PASSES, _PASSES = 8, 11
_RIDGE = 1e-8  # keeps a gather with one azimuth solvable
# Of the RMS amplitude: clean data are not cut for what these terms leave out.
_ALLOWANCE = 0.05


def robust_sums(
    picks: Picks, weight: Floats, rays: Floats, limits: tuple[float, float], terms: Terms, job: Job
) -> tuple[Floats, Floats]:
    """Each bin's own sums, as from `sum_picks`, and the weights in them: `weight`, less the outliers.

    Outliers raise a bin's scatter, which its sums show. Only such bins are gone through again.
    """
    survey, count = picks.survey, int(terms)
    spans = np.column_stack([survey.bin_start[:-1], survey.bin_start[1:]])
    own = np.empty((len(spans), count + 1, count + 1))

    def add_up(bins: Ints | slice) -> None:
        columns = survey.north, survey.east, picks.amplitude, weight
        own[bins] = sum_picks(spans[bins], columns, rays[bins], limits, count)

    def reweigh(bins: Ints) -> None:
        _reweigh(spans[bins], (survey.north, survey.east, picks.amplitude, weight), rays[bins], limits)
        add_up(bins)

    list(job.map(_STAGE, add_up, even_chunks(len(spans), _CHUNK_BINS)))
    if len(suspects := _suspects(own, job)):
        weight = weight.copy()
        list(
            job.map(
                _STAGE, reweigh, [suspects[each] for each in even_chunks(len(suspects), _CHUNK_BINS // 8)]
            )
        )
    return own, weight


def _suspects(own: Floats, job: Job) -> Ints:
    fold = own[:, 0, 1]
    enough = fold >= _LEAST_PICKS
    if enough.sum() < _FEWEST_TO_COMPARE:
        return np.flatnonzero(enough)
    sums = Sums(own, fold, np.zeros(len(fold)))
    fits = solve_terms(sums, list(range(Terms.TWO)), enough, _STAGE, job)
    if not fits.solved.any():
        fits = solve_terms(sums, [0, 1], enough, _STAGE, job)
    variance = fits.residual / fits.freedom
    typical = np.median(variance[fits.solved]) if fits.solved.any() else 0
    return np.flatnonzero(enough & ~(variance <= _SUSPECT_VARIANCE * typical))


@kernel
def _reweigh(spans: Ints, columns: tuple[Floats, ...], rays: Floats, limits: tuple[float, float]) -> None:
    """Least absolute deviations come first, since a cluster of outliers would hide in least squares."""
    most, weight = 0, columns[3]
    for b in range(len(spans)):
        most = max(most, spans[b, 1] - spans[b, 0])
    rows, places = np.empty((10, most)), np.empty(most, np.int64)
    kept, squares, ones = np.empty(most), np.empty(most), np.ones(most)
    sums, solution, inverse = np.zeros((_TERMS + 1, _TERMS + 1)), np.zeros(_TERMS), np.empty((_TERMS, _TERMS))
    for b in range(len(spans)):
        count = fill_rows(columns, spans[b], rays[b], limits, len(solution), rows, places)
        kept.fill(1.0)
        least = 0.0
        for step in range(_PASSES):
            sum_rows(rows, kept, count, sums)
            if step == 0:
                least = _ALLOWANCE**2 * sums[_TERMS, _TERMS] / count + 1e-300
            for k in range(_TERMS):
                sums[k, k] += _RIDGE * sums[0, 0]
            solve_sums(sums, solution, inverse)
            _square_residuals(rows, solution, squares[:count])
            # A fit by absolute deviations passes through as many picks as it has terms.
            overfit = (count / (count - _TERMS)) ** (2 if step <= _ABSOLUTE_PASSES else 1)
            variance = least + overfit * median_where(squares[:count], ones) / MEDIAN_OF_SQUARED_NORMAL
            for j in range(count):
                deviations = math.sqrt(squares[j] / variance)
                kept[j] = 1 / max(deviations, 0.1) if step < _ABSOLUTE_PASSES else inlier_weight(deviations)
        for j in range(count):
            weight[places[j]] *= kept[j]


@subkernel
def _square_residuals(rows: Floats, solution: Floats, out: Floats) -> None:
    for j in range(len(out)):
        residual = rows[len(solution), j]
        for k in range(len(solution)):
            residual -= solution[k] * rows[k, j]
        out[j] = residual**2
