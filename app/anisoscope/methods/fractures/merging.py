"""Weigh the strike from amplitudes against that from moveout."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.signal.axial import UNKNOWN_DIRECTION_STD, Harmonic, axial_difference, wrap_axial

_CLEAR = 3.0  # standard deviations
_WORTH_A_FLAG = 5.0  # degrees


@dataclass(frozen=True)
class Strike:
    """Per bin, in degrees. `chance` is that of so clear a variation with azimuth from noise alone."""

    value: Floats
    std: Floats
    chance: Floats

    @classmethod
    def of(cls, value: Floats, harmonic: Harmonic) -> "Strike":
        return cls(value, harmonic.azimuth_std, harmonic.chance)


def _conflict(a: Strike, b: Strike) -> Bools:
    return np.asarray(np.abs(axial_difference(a.value, b.value)) > _CLEAR * np.hypot(a.std, b.std))


def disagreement(a: Strike, b: Strike, level: float) -> Bools:
    """Where both stand out from noise at this `level` of chance, and differ by more than their errors."""
    apart = np.abs(axial_difference(a.value, b.value)) > _WORTH_A_FLAG
    return np.asarray((a.chance < level) & (b.chance < level) & _conflict(a, b) & apart)


def merge(amplitudes: Strike, moveout: Strike, level: float) -> Strike:
    """The mean weighted by inverse variances, or whichever there is.

    Where they conflict it is the surer one, and if both are significant its error grows to span the other.
    """
    turn = axial_difference(amplitudes.value, moveout.value)
    variances = np.maximum(amplitudes.std, 1e-6) ** 2, np.maximum(moveout.std, 1e-6) ** 2
    share, conflict = variances[1] / (variances[0] + variances[1]), _conflict(amplitudes, moveout)
    share = np.where(conflict, np.rint(share), share)
    std = np.sqrt(share**2 * variances[0] + (1 - share) ** 2 * variances[1])
    std = np.hypot(std, turn / 2 * disagreement(amplitudes, moveout, level))
    # Fisher's method for two independent tests.
    product = np.maximum(amplitudes.chance * moveout.chance, 1e-300)
    both = (
        wrap_axial(moveout.value + share * turn),
        np.minimum(std, UNKNOWN_DIRECTION_STD),
        product * (1 - np.log(product)),
    )
    only = [np.isnan(amplitudes.value), np.isnan(moveout.value)]
    singly = zip(vars(moveout).values(), vars(amplitudes).values(), strict=True)
    return Strike(*(np.select(only, list(each), merged) for each, merged in zip(singly, both, strict=True)))
