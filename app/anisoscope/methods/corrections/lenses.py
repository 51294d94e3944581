"""Tell where the layer's anisotropy has the pattern that an unsolved velocity anomaly would give it.

Such an anomaly changes the NMO velocity toward any azimuth by its own curvature in that direction. So its
false anisotropy follows from its false change of mean velocity, by the Riesz transform of second order: a
wave across the map gives an ellipse along itself, of its own size. A true change of the rock's velocity gives
none, and fractures have no reason to follow that pattern.
"""

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.methods.corrections.causes import ISOTROPIC_TERMS
from anisoscope.methods.corrections.model import Model
from anisoscope.methods.corrections.rays import smooth_time
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.setting import CELLS_IN_OFFSET

_FAR = 0.8  # of the longest offset's square
_JUDGED, _NEARBY = 2.5, 1.2  # radii, in cells
_CHANCE, _SURE = 0.35, 0.6  # correlations


def lens_variance(region: Region, model: Model) -> Floats:
    """For each cell: the square of the false anisotropy round it, as far as the pattern shows one."""
    assert model.own is not None
    first, counts = region.design.isotropic, np.bincount(region.cell)
    swing = model.own[:, first] + 1j * model.own[:, first + 1]
    apart = (region.centres[:, None] - region.centres) * (CELLS_IN_OFFSET / region.longest)
    squares = np.abs(apart) ** 2

    def mean(values: Complexes, radius: float) -> Complexes:
        weights = np.exp(-squares / (2 * radius**2)) * counts
        return np.asarray(weights @ values / weights.sum(axis=1))

    speeds = _layer_speeds(region, model.own)
    change = np.clip(speeds / np.median(speeds) - 1, -1, 1) + np.abs(swing)
    change = change - mean(change, 2 * _JUDGED).real
    kernel = -(apart**2) / (np.pi * np.maximum(squares, 0.25) ** 2) * counts / counts.max()
    false, swing = (mean(each, 0.6) for each in (kernel @ change, swing))

    def covariance(one: Complexes, other: Complexes) -> Floats:
        return np.asarray((mean(one * other.conj(), _JUDGED) - mean(one, _JUDGED) * mean(other, _JUDGED).conj()).real)

    shared, of_false, of_swing = covariance(swing, false), covariance(false, false) + 1e-12, covariance(swing, swing) + 1e-12
    sureness = np.clip((shared / np.sqrt(of_false * of_swing) - _CHANCE) / (_SURE - _CHANCE), 0, 1)
    import os
    if os.environ.get("L"): print("lens", np.percentile(shared / np.sqrt(of_false * of_swing),[10,50,90]).round(2), np.percentile(shared/of_false,[10,50,90]).round(2), np.percentile(of_false**.5,[10,50,90]).round(3))
    return np.asarray((sureness * np.minimum(shared / of_false, 1.5)) ** 2 * mean(np.abs(false) ** 2, _NEARBY).real)


def _layer_speeds(region: Region, own: Floats) -> Floats:
    """For each cell, the squared velocity by Dix's equation, from the corrected times at one long offset."""
    moments, times, squared = [], [], _FAR * region.longest**2
    at = region.design.rays.at[:: len(region.design.rays.at) // len(own)]
    for k, moveout in enumerate(region.setting.moveouts):
        terms = own[:, 2 * k * ISOTROPIC_TERMS : (2 * k + 1) * ISOTROPIC_TERMS]
        near, far = (terms @ x ** np.arange(ISOTROPIC_TERMS) for x in (-1.0, 2 * _FAR - 1))
        t0 = moveout.t0[at] + near
        time = smooth_time(np.full(len(at), squared, np.float32), *(each[at] for each in moveout)) + far
        moments.append(t0 * squared / np.maximum(time**2 - t0**2, 1))
        times.append(t0)
    if len(moments) == 1:
        return np.asarray(moments[0] / times[0])
    return np.asarray((moments[1] - moments[0]) / np.maximum(times[1] - times[0], 1))
