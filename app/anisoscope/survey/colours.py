"""How values become colours. The tables are Peter Kovesi's perceptually uniform maps, from colorcet."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from anisoscope.arrays import Bytes, Floats
from anisoscope.survey.maps import Attribute, Scale

PALETTES = {
    "Blue to yellow": "linear_bgy_10_95_c74",
    "Fire": "linear_kryw_5_100_c67",
    "Rainbow": "rainbow_bgyr_35_85_c72",
    "Blue, white, red": "diverging_bwr_40_95_c42",
    "Grey": "linear_grey_0_100_c0",
    "Cyclic": "cyclic_rygcbmr_50_90_c64",
}


@cache
def palette(name: str) -> Bytes:
    """256 rows of red, green and blue."""
    import colorcet

    return np.asarray(np.rint(255 * np.array(getattr(colorcet, PALETTES[name]))), dtype=np.uint8)


@dataclass(frozen=True)
class ColourScale:
    palette: str
    low: float
    high: float
    reversed: bool = False

    @property
    def table(self) -> Bytes:
        return palette(self.palette)[:: -1 if self.reversed else 1]

    def paint(self, values: Floats) -> Bytes:
        """Red, green, blue and alpha along a new last axis. Nulls are transparent."""
        opaque = np.full((256, 4), 255, np.uint8)
        opaque[:, :3] = self.table
        share = np.fmin(np.fmax((values - self.low) / (self.high - self.low), 0), 1)  # NaN becomes 0
        colours = opaque.take((255.99 * share).astype(np.intp), axis=0)
        colours[~np.isfinite(values), 3] = 0
        return np.asarray(colours)


AZIMUTH_SCALE = ColourScale("Cyclic", 0.0, 180.0)


def natural_scale(attribute: Attribute, values: Floats) -> ColourScale:
    """Cyclic for an angle, centred on zero for values of both signs, and clipped at 1% otherwise."""
    if attribute.scale.period:
        return ColourScale("Cyclic", *attribute.scale.span)
    finite = values[np.isfinite(values)]
    if attribute.scale is Scale.FLAG or not finite.size:
        return ColourScale("Blue to yellow", 0.0, 1.0)
    low, high = (float(each) for each in np.percentile(finite, [1, 99]))
    if attribute.scale is Scale.SIGNED and low < 0 < high:
        return ColourScale("Blue, white, red", -max(-low, high), max(-low, high))
    margin = 0.05 * (abs(low) or 1) if high - low <= 1e-9 * abs(high) else 0
    return ColourScale("Blue to yellow", low - margin, high + margin)


def faded(colours: Bytes, strength: Floats) -> Bytes:
    """Each colour at full strength where `strength` is 1, and pale grey where it is 0."""
    share, grey = np.nan_to_num(strength).clip(0, 1)[..., None], 232.0
    return np.concatenate([(grey + share * (colours[..., :3] - grey)).astype(np.uint8), colours[..., 3:]], -1)
