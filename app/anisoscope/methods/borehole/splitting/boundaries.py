"""Suggest the depths at which the splitting changes."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.borehole.splitting.stripping import band_spectra

_THINNEST = 5  # levels
_MOST_BOUNDARIES = 10
_FINEST_DELAY = 0.02  # samples


def _accumulated_delay(windows: Floats) -> Floats:
    """(levels, 2): the delays from each level to the next, summed as doubled-angle vectors.

    What lies above a pair of levels cancels, so the sum is straight within a layer and bends at its base.
    """
    spectra, omega = band_spectra(windows)
    transfer = spectra[:-1].conj().swapaxes(2, 3) @ spectra[1:]
    common = (transfer[..., 0, 0] + transfer[..., 1, 1]).conj()
    parts = transfer[..., 0, 0] - transfer[..., 1, 1], transfer[..., 0, 1] + transfer[..., 1, 0]
    # The same weights at every level make each level's noise cancel between the step to it and the next.
    power = (np.abs(common) ** 2).mean(axis=0)
    weight = omega * power / (omega**2 @ power)
    steps = [2 * np.arctan2((part * common).imag, np.abs(common) ** 2) @ weight for part in parts]
    return np.vstack([np.zeros(2), np.cumsum(np.transpose(steps), axis=0)])


def suggest_boundaries(windows: Floats, depths: Floats, times: Floats) -> Floats:
    """Bends are added for as long as each explains more than its price in the Bayesian criterion."""
    count = len(depths)
    if count < 2 * _THINNEST:
        return np.empty(0)
    delay = _accumulated_delay(windows)

    def misfit(bends: list[int]) -> float:
        basis = np.column_stack([np.ones(count), times, *(np.maximum(times - times[k], 0) for k in bends)])
        residual = delay - basis @ np.linalg.lstsq(basis, delay, rcond=None)[0]
        return float((residual**2).mean()) + _FINEST_DELAY**2

    def with_best(bends: list[int]) -> list[int]:
        free = [k for k in range(count) if all(abs(k - b) >= _THINNEST for b in (0, count - 1, *bends))]
        return min(([*bends, k] for k in free), key=misfit, default=bends)

    def criterion(bends: list[int]) -> float:
        # Twice the usual price: neighbouring levels are not quite independent.
        return float(2 * count * np.log(misfit(bends)) + 6 * len(bends) * np.log(2 * count))

    trials: list[list[int]] = [[]]
    while len(trials) <= _MOST_BOUNDARIES and min(trials, key=criterion) in trials[-2:]:
        bends = with_best(trials[-1])
        for _ in range(2 * len(bends)):
            bends = with_best(bends[1:])
        trials.append(bends)
    return np.sort(depths[min(trials, key=criterion)])
