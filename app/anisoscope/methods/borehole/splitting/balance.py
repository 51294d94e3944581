"""The gains of the east source and the east receiver, against the north ones."""

from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats

# With less of the energy than this on one pair of components, that pair says little about the gains.
_FAINT_SHARE = 0.01


class Gains(NamedTuple):
    source: float = 1.0
    receiver: float = 1.0

    def removed_from(self, windows: Floats) -> Floats:
        return np.asarray(windows / np.outer([1, self.source], [1, self.receiver]).reshape(4, 1))


def find_gains(windows: Floats, sources: bool, receivers: bool, noise: Floats | float = 0.0) -> Gains:
    """Layers that lose no energy leave NN as strong as EE and NE as strong as EN, at any strikes.

    `noise` is the mean square of each trace's noise, which would make the gains seem more equal.
    """
    energy = (windows.astype(float) ** 2).sum(axis=2)
    usable = np.isfinite(energy).all(axis=1) & (energy[:, 0] > 0) & (energy[:, 3] > 0)
    signal = (energy - windows.shape[2] * noise)[usable]
    energy = energy[usable]
    if not len(energy):
        return Gains()
    shares = [(each / energy.sum(axis=1, keepdims=True)).mean(axis=0) for each in (signal, energy)]
    nn, ne, en, ee = np.maximum(shares[0], shares[1] / 4)
    if not (sources and receivers):
        return Gains(
            float(np.sqrt((en + ee) / (nn + ne))) if sources else 1.0,
            float(np.sqrt((ne + ee) / (nn + en))) if receivers else 1.0,
        )
    product = np.sqrt(ee / nn) if nn + ee > _FAINT_SHARE else 1.0
    # With no cross energy a weak source cannot be told from a weak receiver, and it does not matter.
    ratio = np.sqrt(en / ne) if ne + en > _FAINT_SHARE else product
    return Gains(float(np.sqrt(product * ratio)), float(np.sqrt(product / ratio)))
