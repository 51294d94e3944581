"""One number for each source and each receiver."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel

_SWEEPS = 4
# Of the stations' scatter over what noise gives. Noise that neighbouring bins share reaches about three.
_STANDS_OUT = 4.0


def station_spread(ends: Ints, values: Floats, weights: Floats) -> float:
    """The standard deviation of the stations' numbers, or 0 if they do not stand out from noise."""
    sums, totals = np.hstack([_sums(each, values, weights, ends.max() + 1) for each in ends.T])
    seen = totals > np.median(totals[totals > 0]) / 4 if totals.any() else totals > 0
    if not seen.any() or (ratio := np.mean(sums[seen] ** 2 / totals[seen])) < _STANDS_OUT:
        return 0.0
    return float(np.sqrt((ratio - 1) / totals[seen].mean()))


def improve_stations(
    ends: Ints, residuals: Floats, weights: Floats, spread: float, numbers: Floats
) -> Floats:
    """Improve `numbers` in place, from the `residuals` that they leave. Returns each station's weight."""
    left, whole = residuals.copy(), np.zeros(len(numbers))
    for sweep in range(2 * _SWEEPS):
        own = np.ascontiguousarray(ends[:, sweep % 2])
        sums, totals = _sums(own, left, weights, len(numbers))
        step = np.where(totals > 0, (sums - numbers / spread**2) / (totals + 1 / spread**2), 0)
        numbers += step
        left -= step.astype(np.float32)[own]
        whole = np.maximum(whole, totals)
    return whole


def at_traces(ends: Ints, numbers: Floats) -> Floats:
    single = numbers.astype(np.float32)
    return np.asarray(single[ends[:, 0]] + single[ends[:, 1]])


@kernel
def _sums(stations: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    out = np.zeros((2, count))
    for i in range(len(stations)):
        out[0, stations[i]] += weights[i] * values[i]
        out[1, stations[i]] += weights[i]
    return out
