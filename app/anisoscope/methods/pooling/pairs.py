"""The watched pair of terms over any supports, cheaply enough to try many of them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.jit import kernel
from anisoscope.jobs.job import Job
from anisoscope.methods.per_bin import in_chunks
from anisoscope.methods.pooling.pulls import STAGE, Pulls
from anisoscope.methods.pooling.shared_noise import SharedNoise, smoothing_factor
from anisoscope.methods.pooling.supports import Supports
from anisoscope.survey.gathers import Survey

# The local mean of a squared difference, over what noise gives, is taken for noise up to this.
_CHANCE_DISAGREEMENT = 2.0
_LEAST_UNSHARED = 0.25  # of a narrow window's variance, that a wide one round it does not have too
_MOST_LOST, _CLEAR_LOSS = 0.6, 1.5  # a share of the signal, and standard deviations


@dataclass(frozen=True)
class Pair:
    """Per live bin, over its support. A symmetric matrix is a row (cc, cs, ss). NaN where there is no fit."""

    terms: Floats
    covariance: Floats  # with `factors` in it
    factors: Floats
    fold: Floats
    count: Floats  # of live bins
    sides: Floats  # the rows and the columns of a rectangle that is as spread out

    @property
    def variance(self) -> Floats:
        return self.covariance[:, 0] + self.covariance[:, 2]


@dataclass(frozen=True)
class Pairs:
    survey: Survey
    pulls: Pulls
    fold: Floats
    noise: SharedNoise
    job: Job

    @cached_property
    def _rows(self) -> Floats:
        rows, columns = self.survey.live.cells
        return np.column_stack(
            [self.pulls.sums, self.fold, np.ones(len(rows)), rows, columns, rows**2, columns**2]
        )

    def over(self, supports: Supports) -> Pair:
        floors = np.ones(supports.reach.max() + 1)
        for reach in np.unique(supports.reach).tolist() if self.survey.smoothings else ():
            floors[reach] = smoothing_factor(self.survey, 2 * reach + 1)

        def solve(sums: Floats, excess: Floats, floor: Floats) -> Pair:
            terms, covariance, sides = _solve(sums)
            factors = np.maximum(self.noise.factors(sides[:, 0], sides[:, 1], sums[:, 7]) + excess, floor)
            return Pair(terms, covariance * factors[:, None], factors, sums[:, 6], sums[:, 7], sides)

        pooled = supports.pool(self._rows, self.job)
        return in_chunks(STAGE, solve, self.job, pooled, self.pulls.excess, floors[supports.reach])

    def disagreement(self, wide: Pair, narrow: Pair, round_each: Supports) -> Floats:
        """The mean square of wide less narrow round each bin, as a matrix, less what noise can give."""
        own = _differences(wide.terms, narrow.terms, wide.variance, narrow.covariance)
        pooled = round_each.pool(own, self.job)
        count = np.maximum(pooled[:, 4], 1)
        share = 1 - _CHANCE_DISAGREEMENT * count / np.maximum(pooled[:, 3], _CHANCE_DISAGREEMENT * count)
        return np.asarray(pooled[:, :3] * (share / count)[:, None])

    def one_sided(self, whole: Pair, supports: Supports) -> Bools:
        """Where a half of the support lacks most of the signal, which then belongs to the other half."""
        found = np.zeros(len(self.fold), bool)
        for arm in range(4) if supports.reach.any() else ():
            arms = supports.arms.copy()
            arms[..., arm] = 0
            half = self.over(replace(supports, arms=arms))
            found |= _loses(whole.terms, half.terms, half.covariance - whole.covariance)
        return found


@kernel
def _solve(sums: Floats) -> tuple[Floats, Floats, Floats]:
    terms, covariance, sides = np.empty((len(sums), 2)), np.empty((len(sums), 3)), np.empty((len(sums), 2))
    for b in range(len(sums)):
        cc, cs, ss, c, s = sums[b, 0], sums[b, 1], sums[b, 2], sums[b, 3], sums[b, 4]
        determinant = cc * ss - cs * cs
        scale = 1 / determinant if determinant > 1e-9 * (cc + ss) ** 2 and sums[b, 6] > 0 else np.nan
        terms[b, 0], terms[b, 1] = (ss * c - cs * s) * scale, (cc * s - cs * c) * scale
        scale *= max(sums[b, 5], 0.0) / (cc + ss)
        covariance[b, 0], covariance[b, 1], covariance[b, 2] = ss * scale, -cs * scale, cc * scale
        for k in range(2):
            spread = (sums[b, 10 + k] * sums[b, 7] - sums[b, 8 + k] ** 2) / sums[b, 7] ** 2
            sides[b, k] = math.sqrt(12 * max(spread, 0.0) + 1)
    return terms, covariance, sides


@kernel
def _differences(wide: Floats, narrow: Floats, wide_variance: Floats, covariance: Floats) -> Floats:
    """The square of each as a matrix, its size over that from noise, and 1; or zeros where there is none."""
    out = np.zeros((len(wide), 5))
    for b in range(len(out)):
        c, s = wide[b, 0] - narrow[b, 0], wide[b, 1] - narrow[b, 1]
        cc, cs, ss = covariance[b, 0], covariance[b, 1], covariance[b, 2]
        unshared = max(1 - wide_variance[b] / (cc + ss), _LEAST_UNSHARED)
        ratio = (ss * c * c - 2 * cs * c * s + cc * s * s) / (2 * unshared * (cc * ss - cs * cs))
        if math.isfinite(ratio):
            out[b, 0], out[b, 1], out[b, 2], out[b, 3], out[b, 4] = c * c, c * s, s * s, min(ratio, 1e6), 1.0
    return out


@kernel
def _loses(whole: Floats, half: Floats, covariance: Floats) -> Bools:
    out = np.empty(len(whole), np.bool_)
    for b in range(len(out)):
        c, s = whole[b, 0], whole[b, 1]
        loss = c * (c - half[b, 0]) + s * (s - half[b, 1])
        variance = c * c * covariance[b, 0] + 2 * c * s * covariance[b, 1] + s * s * covariance[b, 2]
        out[b] = loss > _MOST_LOST * (c * c + s * s) and loss * loss > _CLEAR_LOSS**2 * variance
    return out
