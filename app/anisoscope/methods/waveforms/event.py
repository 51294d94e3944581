"""Where the event lies on each trace of a tile. Shifts are in samples of flattened time."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.methods.waveforms.groups import Bins
from anisoscope.methods.waveforms.trends import (
    FOURTH_ORDER,
    ISOTROPIC,
    excess_variance,
    fit_lines,
    fit_terms,
    taken,
    trend,
    typical,
)
from anisoscope.signal.robust import inlier_weight

# As shares of a period: how far traces stray from the smooth event at first, and at the least.
_FIRST_JITTER, _LEAST_JITTER = 0.1, 0.004
_SETTLED = 0.003  # periods by which the trend may still change in a pass
_LIKELY_TILT = 0.2  # periods at the farthest offset, by which one bin may differ from its tile


class Event:
    """A trend that the tile shares, a straight line in each bin, and a step of each trace's own."""

    def __init__(
        self, bins: Bins, terms: Floats, spreads: Floats, period: float, factors: Floats, of_bins: Floats
    ) -> None:
        """`spreads` say how large each of the `factors` of the `terms` may plausibly be."""
        self.bins, self.terms, self.spreads, self._period = bins, terms, spreads, period
        self.factors, self.of_bins = factors, of_bins
        self._isotropic_terms = terms[ISOTROPIC].copy()
        self.largest = float(terms[0].max()) + 1e-9
        self.shift = self.smooth = trend(factors, terms) + bins.spread(of_bins)
        self._jitter = np.full_like(self.shift, (_FIRST_JITTER * period) ** 2)
        self.is_settled = False

    def isotropic_shift(self) -> Floats:
        return self.isotropic(self.factors[ISOTROPIC]) + self.bins.spread(self.of_bins)

    def isotropic(self, factors: Floats) -> Floats:
        return trend(factors, self._isotropic_terms)

    def spreads_within(self, reach: float) -> Floats:
        """From near offsets alone, terms of the fourth order would only run wild at the far ones."""
        spreads = self.spreads.copy()
        spreads[FOURTH_ORDER] *= reach**4
        return spreads

    def refit(self, peaks: Floats, sureness: Floats, moved: Floats, reach: float, some: Ints) -> None:
        """Put each trace between the smooth event and its own peak, as its `sureness` allows.

        The whole event is already known to have `moved`. The scatter is judged from `some` traces.
        """
        before, fixed = self.factors, (self.terms, self.bins.edges, self.spreads_within(reach))
        self.smooth, self.shift = self.smooth + moved, np.empty_like(self.shift)
        state, tilt = (self.of_bins, self._jitter, self.smooth, self.shift), _LIKELY_TILT / self.largest
        self.factors = _refit(fixed, peaks, sureness, some, self._period, tilt * self._period, state)
        change = (self.factors - before) @ self.terms[:, some]
        self.is_settled = not len(some) or change.std() < _SETTLED * self._period


@kernel
def _refit(
    fixed: tuple[Floats, Ints, Floats],
    peaks: Floats,
    sureness: Floats,
    some: Ints,
    period: float,
    tilt: float,
    state: tuple[Floats, Floats, Floats, Floats],
) -> Floats:
    """Returns the factors of the trend. The `state` is changed in place."""
    (terms, edges, spreads), (of_bins, jitter, smooth, shift), count = fixed, state, len(peaks)
    squared, one, least = terms[0], np.float32(1), (_LEAST_JITTER * period) ** 2
    lines, left, weights = np.empty_like(shift), np.empty_like(shift), np.empty_like(shift)
    for b in range(len(of_bins)):
        lines[edges[b] : edges[b + 1]].fill(of_bins[b])
    middle = typical(squared, sureness, some) + 1e-9
    for _ in range(2):
        for i in range(count):
            inverse = sureness[i] / (one + jitter[i] * sureness[i])
            square = (peaks[i] - smooth[i]) ** 2 * inverse
            weights[i] = inverse if square < 9 else inverse * inlier_weight(np.sqrt(square))
            left[i] = peaks[i] - lines[i]
        factors = fit_terms(terms, left, weights, spreads)
        shared = trend(factors, terms)
        for i in range(count):
            left[i] = peaks[i] - shared[i]
        lines = fit_lines(edges, squared, left, weights, tilt, of_bins)
        for i in range(count):
            smooth[i] = shared[i] + lines[i]
            left[i] = peaks[i] - smooth[i]
        near, far = _jitters(taken(left, some), taken(sureness, some), taken(squared, some), middle)
        # What the smooth event leaves grows with offset, as the two legs of a ray draw apart.
        for i in range(count):
            jitter[i] = max(far - near, 0) * min(max(squared[i] * (1 / middle) - 0.5, 0), 2) + near + least
    for i in range(count):
        step = left[i] * jitter[i] * sureness[i] / (one + jitter[i] * sureness[i])
        shift[i] = smooth[i] + min(max(step, -period / 2), period / 2)
    return factors


@subkernel
def _jitters(left: Floats, sureness: Floats, squared: Floats, middle: float) -> tuple[float, float]:
    """The variance that noise does not account for, within the `middle` offset and beyond it."""
    squares, variances, near, far = np.empty((4, len(left)))
    for i in range(len(left)):
        squares[i], variances[i] = left[i] ** 2, 1 / (sureness[i] + 1e-20)
        near[i], far[i] = sureness[i] > 0 and squared[i] <= middle, sureness[i] > 0 and squared[i] > middle
    return excess_variance(squares, variances, near), excess_variance(squares, variances, far)
