"""Strike ticks: short lines along the strike, longer where the anisotropy is stronger."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.signal.axial import axis_azimuth
from anisoscope.survey.maps import Maps


@dataclass(frozen=True)
class Ticks:
    x: Floats
    y: Floats
    strike: Floats
    length: Floats

    def ends(self) -> tuple[Floats, Floats]:
        """X and Y of both ends of each tick, as (n, 2) arrays."""
        reach = np.outer(self.length, [-0.5, 0.5])
        angle = np.radians(self.strike)[:, None]
        return self.x[:, None] + reach * np.sin(angle), self.y[:, None] + reach * np.cos(angle)

    def crossed(self, which: Bools) -> "Ticks":
        """With a second tick across each of these, after all the first ones."""
        x, y, strike, length = (
            np.r_[each, each[which]] for each in (self.x, self.y, self.strike, self.length)
        )
        return Ticks(x, y, strike + 90.0 * (np.arange(len(x)) >= len(which)), length)


def unsettled(maps: Maps) -> Bools:
    """Where the strike may as well be 90° from the one given."""
    return np.asarray(maps["settled"] == 0) if "settled" in maps else np.zeros(maps.grid.shape, bool)


def strongest(values: Floats) -> float:
    """The size that only a few values pass. It is never zero."""
    finite = np.abs(values[np.isfinite(values)])
    return (float(np.percentile(finite, 98)) if finite.size else 0.0) or 1.0


def relative_intensity(values: Floats) -> Floats:
    """Sizes from 0 to 1, where 1 is about the strongest on the map."""
    return np.asarray(np.minimum(np.abs(values) / strongest(values), 1))


def strike_ticks(maps: Maps, intensity: str, block: int) -> Ticks:
    """One tick for each `block` by `block` bins that are mostly significant: their mean as an axis.

    Where they are mostly unsettled it is a cross.
    """
    strike = np.where(maps["significant"] == 1, maps["strike"], np.nan)
    known = np.isfinite(strike)
    sizes = np.nan_to_num(relative_intensity(maps[intensity]), nan=0.01)
    vectors = np.where(known, sizes * np.exp(2j * np.radians(np.nan_to_num(strike))), 0)
    starts = [np.arange(0, count, block) for count in maps.grid.shape]

    def per_block(values: Floats) -> Floats:
        return np.add.reduceat(np.add.reduceat(values, starts[0], axis=0), starts[1], axis=1)

    counts = per_block(known.astype(float))
    drawn = (counts > 0) & (2 * counts >= per_block(maps.occupied.astype(float)))
    rows, columns = np.indices(maps.grid.shape, dtype=float)
    row, column, cosine, sine = (
        per_block(values * known)[drawn] / counts[drawn]
        for values in (rows, columns, vectors.real, vectors.imag)
    )
    longest = 0.95 * block * float(np.mean(maps.grid.spacing))
    x, y = maps.grid.to_map(row, column)
    ticks = Ticks(x, y, axis_azimuth(cosine, sine), longest * (0.25 + 0.75 * np.hypot(cosine, sine)))
    return ticks.crossed(2 * per_block(1.0 * (known & unsettled(maps)))[drawn] >= counts[drawn])
