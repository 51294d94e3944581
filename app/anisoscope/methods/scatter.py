"""Check formal errors against how much neighbouring bins really disagree.

Least squares takes picks for independent. They are not where an event is so weak that a gather's picks
stray together, nor where processing has mixed neighbouring bins. The first makes a bin differ from its
neighbours by more than its picks' scatter explains, and the second by less.
"""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jobs.job import Job
from anisoscope.methods import supergathers
from anisoscope.methods.supergathers import Sums, over_supergathers, symmetric

_WINDOW = 11
# Ratios are exponentially distributed. One that is this many times the mean is geology, such as a fault.
_MEDIAN_RATIO, _OUTLYING = np.log(2), 6.0
# A window of a hundred bins gives a mean ratio below this by chance less than one time in a hundred.
_SUSPICIOUSLY_ALIKE = 0.7


def variance_factors(
    own: Sums, terms: list[int], watched: slice, shape: tuple[int, int], width: int, job: Job
) -> Floats:
    """For each bin, what to multiply the covariance of its supergather's fit by. It is never below 1.

    `own` holds each bin's own sums, and `watched` picks the two of `terms` whose errors matter most.
    """
    near = own.pooled(shape, 3)
    fits = supergathers.solve_terms(near, terms, own.fold > 0, "Checking the errors", job)
    rows = np.array([*terms, -1])
    matrices = symmetric(own.matrices)[:, rows[:, None], rows]
    normal, noise = matrices[:, :-1, :-1], fits.residual / fits.freedom
    with np.errstate(invalid="ignore", divide="ignore"):
        inverse = fits.covariance / noise[:, None, None]
        # How hard the bin pulls on its neighbourhood's answer, and how hard independent noise would.
        score = matrices[:, :-1, -1] - np.einsum("bij,bj->bi", normal, fits.terms)
        pull = (np.einsum("bij,bj->bi", inverse[:, watched], score) ** 2).sum(axis=1)
        reach = inverse[:, watched] @ normal
        expected = np.einsum("bij,bij->b", reach - reach @ inverse @ normal, inverse[:, watched])
        ratio, share = pull / (expected * noise), expected / np.einsum("bii->b", inverse[:, watched, watched])
    tested = np.isfinite(ratio) & (share > 1e-3)
    if not tested.any():
        return np.ones(len(ratio))
    tested &= ratio <= _OUTLYING * max(float(np.median(ratio[tested])) / _MEDIAN_RATIO, 1.0)
    # One made-up bin that agrees with the formal errors steadies a window that holds few real ones.
    total, count = (over_supergathers(np.where(tested, each, 0), shape, _WINDOW) + 1 for each in (ratio, 1.0))
    mean = total / count
    likeness = np.maximum(1 - mean / _SUSPICIOUSLY_ALIKE ** np.sqrt(_WINDOW**2 / count), 0)
    neighbours = over_supergathers(np.sign(own.fold), shape, width) - 1
    # An excess within the scatter of the mean itself is no evidence.
    return np.asarray(np.maximum(mean - 1 / np.sqrt(count), 1) + np.maximum(neighbours, 0) * likeness)
