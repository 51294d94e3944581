"""Whether one source's searches, from the top level down, are those of one strike and a steady tool."""

from collections.abc import Sequence

import numpy as np
import scipy  # its parts load on first use

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.methods.borehole.splitting.eigenvalue import Search
from anisoscope.signal.axial import axial_difference

_TURNED, _LEAST_STD = 12.0, 3.0  # degrees
_SURE = 2.5  # standard deviations
_RUN = 5  # levels


def spins(found: Sequence[Search]) -> bool:
    return _usual_step(np.array([each.polarisation for each in found])) > _TURNED


def levels_of_one_strike(found: Sequence[Search]) -> int:
    """Down to where the strike or the source's polarisation leaves that above, or the delay shrinks."""
    split = np.flatnonzero([each.significant for each in found])
    if len(split) < _RUN:
        return len(found)
    rows = np.array([(e.strike, e.strike_std, e.delay, e.delay_std, e.polarisation) for e in found])
    (strike, std, delay, delay_std), polarisation = rows[split, :4].T, rows[:, 4]
    std = np.maximum(std, _LEAST_STD)
    odd = _departure(polarisation, np.ones(len(found))) > max(_TURNED, _SURE * _usual_step(polarisation))
    odd[split] |= _departure(strike, std**-2) > _SURE * std
    reached = np.maximum.accumulate(scipy.ndimage.median_filter(delay - delay_std, _RUN, mode="nearest"))
    odd[split] |= delay + delay_std < reached
    lasting = np.flatnonzero(np.convolve(odd, np.ones(_RUN), "valid") >= _RUN - 1)
    if not len(lasting):
        return len(found)
    # The blend of two layers leaves the upper one's strike only slowly, so the change began higher up.
    first, near = int(lasting[0]), split < lasting[0] + _RUN
    vectors = (delay * np.exp(2j * np.radians(strike)))[near]
    return min(first, _bend(split[near], vectors) + 1) if near.sum() > _RUN else first


def _usual_step(azimuths: Floats) -> float:
    return (
        float(np.median(np.abs(axial_difference(azimuths[1:], azimuths[:-1])))) if len(azimuths) > 2 else 0.0
    )


def _departure(azimuths: Floats, weights: Floats) -> Floats:
    """From the mean of the upper half of those above, and of no fewer than a run."""
    sums = np.cumsum(weights * np.exp(2j * np.radians(azimuths)))
    usual = sums[np.maximum(np.arange(len(sums)) // 2, _RUN - 1)]
    return np.abs(axial_difference(azimuths, np.degrees(np.angle(usual)) / 2))


def _bend(levels: Ints, vectors: Complexes) -> int:
    """The level at which a line that bends once fits them best."""

    def misfit(knot: int) -> float:
        basis = np.column_stack([np.ones(len(levels)), levels, np.maximum(levels - knot, 0)])
        return float(np.linalg.norm(vectors - basis @ np.linalg.pinv(basis) @ vectors))

    return int(min(levels[1:-1], key=misfit))
