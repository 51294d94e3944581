"""Tell where the layer's anisotropy may be that of a velocity anomaly which no screen holds.

Such an anomaly changes the NMO velocity toward any azimuth by its own curvature in that direction. So its
false anisotropy follows from its false change of mean velocity, by the Riesz transform of second order: a
wave across the map gives an ellipse along itself, of its own size. A true change of the rock's velocity gives
none, and fractures have no reason to follow that pattern.
"""

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.methods.corrections.causes import ISOTROPIC_TERMS
from anisoscope.methods.corrections.rays import smooth_time
from anisoscope.methods.corrections.region import Region

_FAR = 0.8  # of the longest offset's square
_OWN, _NEARBY, _JUDGED = 0.6, 1.5, 2.5  # radii, in cells
_CHANCE, _SURE = 0.35, 0.6  # correlations
# Rock seldom changes a layer's squared velocity by more than this within a few cells. Of any more, this share
# is feared to be in the anisotropy too, whatever the pattern.
_NATURAL, _FEARED = 0.06, 0.5
# An overburden's ellipse that changes as quickly may be a deep patch, which the base sees this much more of.
_DEEPER = 2.0


def lens_variance(region: Region, own: Floats, of_overburden: Complexes) -> Floats:
    """For each cell, the square of the false anisotropy that is to be feared. `own` is the model's."""
    first, counts = region.design.isotropic, np.bincount(region.cell)
    apart = (region.centres[:, None] - region.centres) / region.cell_size
    squares = np.abs(apart) ** 2

    def mean(values: Complexes | Floats, radius: float) -> Complexes:
        weights = np.exp(-squares / (2 * radius**2)) * counts
        return np.asarray(weights @ values / weights.sum(axis=1))

    def power(values: Complexes) -> Floats:
        return mean(np.abs(values) ** 2, _NEARBY).real

    def covariance(one: Complexes, other: Complexes) -> Floats:
        whole = mean(one * other.conj(), _JUDGED) - mean(one, _JUDGED) * mean(other, _JUDGED).conj()
        return np.asarray(whole.real + 1e-12)

    def anomaly(values: Floats) -> Floats:
        return values - mean(values, 2 * _JUDGED).real

    def by_pattern(change: Floats) -> Floats:
        false = mean(kernel @ change, _OWN)
        shared, of_false = covariance(swing, false), covariance(false, false)
        correlation = shared / np.sqrt(of_false * covariance(swing, swing))
        sureness = np.clip((correlation - _CHANCE) / (_SURE - _CHANCE), 0, 1)
        return np.asarray((sureness * np.minimum(shared / of_false, 1.5)) ** 2 * power(false))

    kernel = -(apart**2) / (np.pi * np.maximum(squares, 0.25) ** 2) * counts / counts.max()
    speeds, swing = _layer_speeds(region, own), mean(own[:, first] + 1j * own[:, first + 1], _OWN)
    change = anomaly(np.clip(speeds / np.median(speeds) - 1, -1, 1))
    # Fractures slow the rock on average too, so the pattern must hold with that taken out as well.
    patterned = np.minimum(by_pattern(change), by_pattern(change + anomaly(np.abs(swing))))
    unnatural = _FEARED**2 * np.maximum(power(mean(change, _OWN)) - _NATURAL**2, 0)
    deep = _DEEPER**2 * power(of_overburden - mean(of_overburden, _JUDGED))
    feared = np.maximum(patterned, unnatural) + deep
    # Where a lens is plain in one place, the rays of the cells round it have crossed it too.
    return np.asarray(np.maximum(feared, mean(feared, _JUDGED).real))


def _layer_speeds(region: Region, own: Floats) -> Floats:
    """For each cell, the squared velocity by Dix's equation, from the corrected times at one long offset."""
    moments, times, squared = [0.0 * own[:, 0]], [0.0 * own[:, 0]], _FAR * region.longest**2
    at, counts = region.design.rays.at[:: len(region.design.rays.at) // len(own)], np.bincount(region.cell)
    for k, moveout in enumerate(region.setting.moveouts):
        terms = own[:, 2 * k * ISOTROPIC_TERMS : (2 * k + 1) * ISOTROPIC_TERMS]
        near, far = (terms @ x ** np.arange(ISOTROPIC_TERMS) for x in (-1.0, 2 * _FAR - 1))
        level, slope = (np.bincount(region.cell, each) / counts for each in region.lines[:, 2 * k])
        time = smooth_time(np.full(len(at), squared, np.float32), *(each[at] for each in moveout))
        t0, time = moveout.t0[at] + near + level, time + far + level + slope * squared
        moments.append(t0 * squared / np.maximum(time**2 - t0**2, 1))
        times.append(t0)
    return np.asarray((moments[-1] - moments[-2]) / np.maximum(times[-1] - times[-2], 1))
