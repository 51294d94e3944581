"""Check formal errors against how much neighbouring bins really disagree.

Least squares takes picks for independent. They are not where an event is so weak that a gather's picks
stray together, nor where processing has mixed neighbouring bins. The first makes a bin differ from its
neighbours by more than its picks' scatter explains, and the second by less.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel
from anisoscope.jobs.job import Job
from anisoscope.methods.pooling.supports import Supports
from anisoscope.methods.supergathers import Fits, Sums, over_supergathers, solve_chunk, solving_chunks
from anisoscope.survey.gathers import Survey

NEIGHBOURHOOD = 3  # bins across the square that each bin is compared with
_WINDOW = 11
# Ratios are exponentially distributed. One that is this many times the mean is geology, such as a fault.
_MEDIAN_RATIO, _OUTLYING = np.log(2), 6.0
# A window of a hundred bins gives a mean ratio below this by chance less than one time in a hundred.
_SUSPICIOUSLY_ALIKE = 0.7


@dataclass(frozen=True)
class Scatter:
    """Per bin, whatever the supergather."""

    excess: Floats  # of the neighbours' disagreement over the formal variance; at least 1
    likeness: Floats  # from 0 where the neighbours' noise is independent, to 1 where it is the same
    occupied: Floats

    def variance_factors(self, survey: Survey, width: int) -> Floats:
        """For each bin, what to multiply the covariance of its supergather's fit by. It is never below 1."""
        neighbours = Supports.squares(survey.live, width).pool(self.occupied) - 1
        measured = self.excess + np.maximum(neighbours, 0) * self.likeness
        return np.asarray(np.maximum(measured, smoothing_factor(survey, width)))


def smoothing_factor(survey: Survey, width: int) -> float:
    """How many times too small a supergather's variance comes out, after the smoothing that is known of.

    Smoothing lowers the residuals by more than it lowers the error, since neighbours then share their noise.
    """
    weights: Floats = np.ones((1, 1))
    for side, share in survey.smoothings:
        weights = share * _spread(weights, side) + (1 - share) * np.pad(weights, side // 2)
    return max(round(float(np.sum(_spread(weights, width) ** 2) / np.sum(weights**2)) * width**2, 6), 1.0)


def _spread(weights: Floats, side: int) -> Floats:
    padded = np.pad(weights, side // 2)
    return over_supergathers(padded.ravel(), (len(padded),) * 2, side).reshape(padded.shape) / side**2


def measure_scatter(
    own: Sums, near: Sums, terms: int, watched: slice, supports: Supports, job: Job
) -> Scatter:
    """`own` holds each bin's own sums, and `near` those of its `NEIGHBOURHOOD`.

    The first `terms` are fitted, and `watched` picks the two whose errors matter most.
    """
    wanted, occupied, ratio = own.fold > 0, np.sign(own.fold), np.empty(len(own.fold))

    def compare(chunk: slice) -> None:
        fits = Fits.empty(chunk.stop - chunk.start, terms)
        solve_chunk(near, [list(range(terms))], wanted, chunk, fits)
        fitted = fits.terms, fits.covariance, fits.residual / fits.freedom
        _pull_ratios(own.matrices[chunk], fitted, watched.start, ratio[chunk])

    job.run("Checking the errors", compare, solving_chunks(len(ratio)))
    tested = np.isfinite(ratio)
    if not tested.any():
        return Scatter(np.ones(len(ratio)), np.zeros(len(ratio)), occupied)
    tested &= ratio <= _OUTLYING * max(float(np.median(ratio[tested])) / _MEDIAN_RATIO, 1.0)
    # One made-up bin that agrees with the formal errors steadies a window that holds few real ones.
    total, count = (supports.of_width(_WINDOW).pool(np.where(tested, each, 0)) + 1 for each in (ratio, 1.0))
    mean = total / count
    likeness = np.maximum(1 - mean / np.exp(np.log(_SUSPICIOUSLY_ALIKE) * _WINDOW / np.sqrt(count)), 0)
    # An excess within the scatter of the mean itself is no evidence.
    return Scatter(np.maximum(mean - 1 / np.sqrt(count), 1), likeness, occupied)


@kernel
def _pull_ratios(own: Floats, fitted: tuple[Floats, Floats, Floats], watched: int, out: Floats) -> None:
    """How hard each bin pulls on its neighbourhood's answer, over how hard independent noise would.

    It is NaN where the bin has next to no say, or all of it.
    """
    solution, inverse, noise = fitted
    n, datum = solution.shape[1], own.shape[1] - 1
    first, second, reach = np.uint64(watched), np.uint64(watched + 1), np.empty((n, 2))
    for b in range(len(out)):
        pull_first = pull_second = expected = 0.0
        for i in range(n):
            score, reach_first, reach_second = own[b, datum, i], 0.0, 0.0
            for j in range(n):
                normal = own[b, i, j] if j < i else own[b, j, i]
                score -= normal * solution[b, j]
                reach_first += normal * inverse[b, first, j]
                reach_second += normal * inverse[b, second, j]
            pull_first += inverse[b, first, i] * score
            pull_second += inverse[b, second, i] * score
            reach[i, 0], reach[i, 1] = reach_first, reach_second
            expected += reach_first * (inverse[b, first, i] - reach_first * inverse[b, i, i])
            expected += reach_second * (inverse[b, second, i] - reach_second * inverse[b, i, i])
            for j in range(i):
                expected -= 2 * inverse[b, i, j] * (reach_first * reach[j, 0] + reach_second * reach[j, 1])
        share = expected / (inverse[b, first, first] + inverse[b, second, second])
        out[b] = (pull_first**2 + pull_second**2) / (expected * noise[b]) if share > 1e-3 else np.nan
