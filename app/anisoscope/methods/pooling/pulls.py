"""What each bin says about the two watched terms, with the others taken out; and a check of formal errors.

Least squares takes picks for independent. They are not where an event is so weak that a gather's picks
stray together. A bin then differs from its neighbours by more than its picks' scatter explains.
"""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel
from anisoscope.jobs.job import Job
from anisoscope.methods.pooling.shared_noise import SharedNoise
from anisoscope.methods.pooling.supports import Supports
from anisoscope.methods.supergathers import Fits, Sums, solve_chunk, solving_chunks

STAGE = "Checking the errors"
_WINDOW = 11
_PICKS_FOR_A_TERM, _WIDEST_NEIGHBOURHOOD = 5, 9
# Ratios are exponentially distributed. One that is this many times the mean is geology.
_MEDIAN_RATIO, _OUTLYING = np.log(2), 6.0


@dataclass(frozen=True)
class Pulls:
    """Per live bin. The sum of some rows of `sums` gives nearly the pair that a whole fit to them would."""

    sums: Floats  # the normal matrix (cc, cs, ss), the right side (c, s), and the trace times the noise
    excess: Floats  # of the neighbours' disagreement over what noise explains, in formal variances


def measure_pulls(
    own: Sums, terms: int, watched: slice, supports: Supports, noise: SharedNoise, job: Job
) -> Pulls:
    """The first `terms` are fitted to each bin's nearest neighbours, within the barriers of `supports`."""
    wanted, ratio, sums = own.fold > 0, np.empty(len(own.fold)), np.empty((len(own.fold), 6))
    fold = float(np.median(own.fold[wanted])) if wanted.any() else 1.0
    reach = math.ceil((math.sqrt(_PICKS_FOR_A_TERM * terms / fold) - 1) / 2)
    width = min(2 * max(reach, 1) + 1, _WIDEST_NEIGHBOURHOOD)
    near = own.pooled(supports.of_width(width), job)

    def compare(chunk: slice) -> None:
        fits = Fits.empty(chunk.stop - chunk.start, terms)
        solve_chunk(near, [list(range(terms))], wanted, chunk, fits)
        fitted = fits.terms, fits.covariance, fits.residual / fits.freedom
        _pull(np.ascontiguousarray(own.matrices[chunk]), fitted, watched.start, sums[chunk], ratio[chunk])

    job.run(STAGE, compare, solving_chunks(len(ratio)))
    tested = np.isfinite(ratio)
    if not tested.any():
        return Pulls(sums, np.zeros(len(ratio)))
    tested &= ratio <= _OUTLYING * max(float(np.median(ratio[tested])) / _MEDIAN_RATIO, 1.0)
    window, expected = supports.of_width(_WINDOW), noise.disagreement(width)
    # One made-up bin that agrees with the formal errors steadies a window that holds few real ones.
    total, count = window.pool(np.where(tested, ratio, 0)) + expected, window.pool(1.0 * tested) + 1
    # An excess within the scatter of the mean itself is no evidence.
    return Pulls(sums, np.maximum(total / count - 1 / np.sqrt(count) - expected, 0))


@kernel
def _pull(
    own: Floats, fitted: tuple[Floats, Floats, Floats], watched: int, sums: Floats, ratio: Floats
) -> None:
    """`ratio` is how hard each bin pulls on its neighbourhood's answer, over how hard noise alone would.

    It is NaN where the bin has next to no say, or all of it.
    """
    solution, inverse, noise = fitted
    n, datum = solution.shape[1], own.shape[1] - 1
    first, second, reach = np.uint64(watched), np.uint64(watched + 1), np.empty((n, 2))
    for b in range(len(ratio)):
        pull_first = pull_second = absorbed = cc = cs = ss = 0.0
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
            cc += reach_first * inverse[b, first, i]
            cs += reach_first * inverse[b, second, i]
            ss += reach_second * inverse[b, second, i]
            absorbed += (reach_first**2 + reach_second**2) * inverse[b, i, i]
            for j in range(i):
                absorbed += 2 * inverse[b, i, j] * (reach_first * reach[j, 0] + reach_second * reach[j, 1])
        p, q, r = inverse[b, first, first], inverse[b, first, second], inverse[b, second, second]
        expected = cc + ss - absorbed
        ratio[b] = (
            (pull_first**2 + pull_second**2) / (expected * noise[b]) if expected > 1e-3 * (p + r) else np.nan
        )

        # The neighbourhood's own normal matrix for the pair turns these pulls back into sums.
        scale = 1 / (p * r - q * q)
        p, q, r = r * scale, -q * scale, p * scale
        cc, cs, ss = (
            p * p * cc + 2 * p * q * cs + q * q * ss,
            p * q * cc + (p * r + q * q) * cs + q * r * ss,
            q * q * cc + 2 * q * r * cs + r * r * ss,
        )
        c = p * pull_first + q * pull_second + cc * solution[b, first] + cs * solution[b, second]
        s = q * pull_first + r * pull_second + cs * solution[b, first] + ss * solution[b, second]
        row = cc, cs, ss, c, s, (cc + ss) * noise[b]
        for k in range(len(row)):
            sums[b, k] = row[k] if math.isfinite(c + s + noise[b]) else 0.0
