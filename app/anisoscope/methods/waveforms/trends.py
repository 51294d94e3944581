"""How shifts and amplitudes vary smoothly with offset and azimuth over a tile."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL

ISOTROPIC = slice(0, 6, 3)  # of the terms
_SAMPLED = 500


def trend_terms(north: Floats, east: Floats, path: float) -> Floats:
    """Rows of u² and u⁴ / (1 + u²), each times 1, cos 2a and sin 2a. u is the offset over `path`."""
    n, e = north / np.float32(path), east / np.float32(path)
    lower = np.array([n * n + e * e, n * n - e * e, 2 * n * e])
    return np.vstack([lower, lower * (lower[0] / (1 + lower[0]))])


def damped_fit(terms: Floats, values: Floats, weights: Floats, spreads: Floats | float) -> Floats:
    """`weights` are inverse variances, and `spreads` say how large each factor may plausibly be."""
    weighted = (terms * weights).astype(float)
    normal = weighted @ terms.T
    normal[np.diag_indices(len(terms))] += 1 / np.square(spreads) + 1e-9 * normal.diagonal()
    return np.linalg.solve(normal, weighted @ values)


def typical(values: Floats, chosen: Ints) -> float:
    """About the median of those at these places, from a sample of them."""
    some = values[chosen[:: 1 + len(chosen) // _SAMPLED]]
    return float(np.partition(some, len(some) // 2)[len(some) // 2]) if len(some) else 0.0


def excess_variance(residuals: Floats, variances: Floats, chosen: Ints) -> float:
    """The scatter that these variances do not account for, judged by the surer half."""
    chosen = chosen[:: 1 + len(chosen) // (2 * _SAMPLED)]
    sure = chosen[variances[chosen] <= typical(variances, chosen)]
    excess = residuals[sure] ** 2 / MEDIAN_OF_SQUARED_NORMAL - variances[sure]
    return max(typical(excess, np.arange(len(sure))), 0.0)


def inlier_weights(deviations: Floats) -> Floats:
    """As `inlier_weight`, for an array."""
    return np.asarray((1 - np.clip((np.abs(deviations) - 3) / 3, 0, 1) ** 2) ** 2)


@dataclass(frozen=True)
class Bins:
    """Sums over each bin's traces, which lie together."""

    owner: Ints
    firsts: Ints

    @classmethod
    def of(cls, owner: Ints) -> "Bins":
        return cls(owner, np.flatnonzero(np.diff(owner, prepend=-1)))

    def total(self, values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, self.firsts, dtype=float))

    def mean(self, values: Floats, weights: Floats, damping: float = 1e-30) -> Floats:
        return self.total(values * weights) / (self.total(weights) + damping)

    def spread(self, per_bin: Floats) -> Floats:
        return per_bin.astype(np.float32)[self.owner]

    def line(self, along: Floats, values: Floats, weights: Floats, slope: float) -> tuple[Floats, Floats]:
        """Each bin's straight line: where it starts, and its value at each trace. `slope` is a likely one."""
        middle, level = self.mean(along, weights), self.mean(values, weights)
        centred = along - self.spread(middle)
        rise = self.total(weights * centred * values) / (self.total(weights * centred**2) + slope**-2)
        return level - rise * middle, self.spread(level) + self.spread(rise) * centred
