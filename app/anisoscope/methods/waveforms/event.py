"""Where the event lies on each trace of a tile. Shifts are in samples of flattened time."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.methods.waveforms.groups import Bins
from anisoscope.methods.waveforms.trends import (
    FOURTH_ORDER,
    ISOTROPIC,
    damped_fit,
    excess_variance,
    fit_lines,
    inlier_weights,
    trend,
    typical,
)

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
        self.largest = float(terms[0].max()) + 1e-9
        self.shift = self.smooth = trend(factors, terms) + bins.spread(of_bins)
        self._jitter = np.full_like(self.shift, (_FIRST_JITTER * period) ** 2)
        self.is_settled = False

    def isotropic_shift(self) -> Floats:
        return trend(self.factors[ISOTROPIC], self.terms[ISOTROPIC]) + self.bins.spread(self.of_bins)

    def spreads_within(self, reach: float) -> Floats:
        """From near offsets alone, terms of the fourth order would only run wild at the far ones."""
        spreads = self.spreads.copy()
        spreads[FOURTH_ORDER] *= reach**4
        return spreads

    def refit(self, peaks: Floats, sureness: Floats, moved: Floats, reach: float, some: Ints) -> None:
        """Put each trace between the smooth event and its own peak, as its `sureness` allows.

        The whole event is already known to have `moved`. The scatter is judged from `some` traces.
        """
        smooth, lines, variance = self.smooth + moved, self.bins.spread(self.of_bins), 1 / (sureness + 1e-20)
        tilt, squared = _LIKELY_TILT * self._period / self.largest, self.terms[0]
        # What the smooth event leaves grows with offset, as the two legs of a ray draw apart.
        middle = typical(squared[some], sureness[some]) + 1e-9
        growth, live = np.clip(squared / middle - 0.5, 0, 2), sureness > 0
        halves = [(live[some] & (far == (squared[some] > middle))).astype(float) for far in (False, True)]
        before = self.factors
        for _ in range(2):
            inverse = live / (self._jitter + variance)
            weights = inlier_weights((peaks - smooth) * np.sqrt(inverse)) * inverse
            self.factors = damped_fit(self.terms, peaks - lines, weights, self.spreads_within(reach))
            shared = trend(self.factors, self.terms)
            lines = fit_lines(self.bins.edges, squared, peaks - shared, weights, tilt, self.of_bins)
            smooth = shared + lines
            scatter = (peaks[some] - smooth[some]).astype(float) ** 2, variance[some].astype(float)
            near, far = (excess_variance(*scatter, half) for half in halves)
            self._jitter = max(far - near, 0) * growth + (near + (_LEAST_JITTER * self._period) ** 2)
        change = trend(self.factors - before, self.terms[:, some])
        self.is_settled = not len(some) or change.std() < _SETTLED * self._period
        step = (peaks - smooth) * (self._jitter / (self._jitter + variance))
        self.smooth, self.shift = smooth, smooth + np.clip(step, -self._period / 2, self._period / 2)
