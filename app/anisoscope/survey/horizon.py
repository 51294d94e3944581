"""An interpreted surface in two-way time."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.survey.grid import BinGrid


@dataclass(frozen=True, eq=False)
class Horizon:
    """`times` is in ms, one for each bin of `grid`, and NaN where the horizon is not picked."""

    name: str
    grid: BinGrid
    times: Floats
    origin: str = ""  # the file or the operation that it came from
    notes: tuple[str, ...] = ()
    confidence: Floats | None = None  # of a tracked horizon: 0 to 1 for each bin, and 1 where picked by hand

    @classmethod
    def flat(cls, grid: BinGrid, time_ms: float) -> "Horizon":
        return cls(f"{time_ms:g} ms", grid, np.full(grid.shape, float(time_ms)))

    def time_at(self, x: float, y: float) -> float:
        bin_number = self.grid.bin_at(x, y)
        return np.nan if bin_number is None else float(self.times.flat[bin_number])

    @property
    def mean_time(self) -> float:
        picked = self.times[np.isfinite(self.times)]
        return float(picked.mean()) if picked.size else np.nan

    @property
    def source(self) -> str:
        """What to call it in a message."""
        return self.origin or f"horizon {self.name}"
