"""How flattening maps time, along the event's own isotropic moveout."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.methods.waveforms.event import Event
from anisoscope.methods.waveforms.groups import Classes
from anisoscope.methods.waveforms.pilots import Filters
from anisoscope.methods.waveforms.trends import ISOTROPIC, trend_terms
from anisoscope.methods.waveforms.windows import Parts, Tile, at_knots

_LEAST_SLOPE = 0.1


class Stretch:
    def __init__(self, tile: Tile, parts: Parts, event: Event, bins: Ints | slice = slice(None)) -> None:
        """A few `bins` are enough for `lags`."""
        self._tile, self._parts = tile, parts
        knots, interval = tile.knots, tile.survey.time.interval_ms
        residual = event.factors[ISOTROPIC] @ trend_terms(knots, 0 * knots, tile.path)[ISOTROPIC]
        edges = interval * (residual[:, None] + np.arange(parts.length + 1) - parts.event - 0.5)
        recorded = tile.recorded((tile.t0 + interval * event.of_bins)[bins, None, None] + edges, bins)
        # Recorded time for each unit of flattened time, at each bin, knot and sample.
        self._slopes = np.maximum(np.diff(recorded) / interval, _LEAST_SLOPE)
        self._knots = np.linspace(0, 1, len(knots))

    def lags(self, classes: Classes) -> Floats:
        """For each class, each sample's distance from the event before stretch."""
        slopes = self._slopes.mean(axis=0)
        lags = np.cumsum(slopes, axis=1) - slopes / 2
        return np.asarray(_mixing(self._knots, classes.shares) @ (lags - lags[:, [self._parts.event]]))

    def of_parts(self, classes: Classes, filters: Filters) -> tuple[Floats, Floats]:
        """For each trace, what turns each part's shift into a delay, and a shift into a false amplitude.

        Where the stretch changes at the event, a delay moves the reflectors either side of it unequally.
        """
        mixing, stretches = _mixing(classes.shares, self._knots), 1 / self._slopes
        slopes = 1 / np.vecdot((mixing @ filters.spread)[:, None], stretches)
        skew = mixing @ filters.skew
        skews = skew.sum(axis=1) - slopes[0] * np.vecdot(skew, stretches)
        owner, knot = self._tile.owner, self._tile.between_knots()
        near, far, skews = (at_knots(np.ascontiguousarray(each), owner, knot) for each in (*slopes, skews))
        return np.array([near, far], np.float32), skews.astype(np.float32)


def _mixing(given: Floats, wanted: Floats) -> Floats:
    """The matrix that interpolates from some rising places to others."""
    places = np.arange(len(given))
    return np.asarray(np.maximum(1 - np.abs(np.interp(wanted, given, places)[:, None] - places), 0))
