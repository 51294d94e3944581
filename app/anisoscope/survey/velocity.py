"""RMS velocity against two-way time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.survey.units import LengthUnit

# Dix's formula over a shorter span would mostly amplify the rounding of the picks.
_INTERVAL_SPAN_MS = 100.0
_SLOWEST, _FASTEST = 100.0, 9000.0  # m/s


@dataclass(frozen=True, eq=False)
class Velocity:
    """Linear between its points and constant beyond them, in the survey's length unit per second."""

    name: str
    times_ms: Floats
    v_rms: Floats
    origin: str = ""
    notes: tuple[str, ...] = ()
    # For a function picked on flattened gathers: the one that flattened them.
    applied: "Velocity | None" = None

    @classmethod
    def constant(cls, speed: float, unit: LengthUnit) -> "Velocity":
        return cls(f"{speed:g} {unit.symbol}/s", np.array([0.0]), np.array([float(speed)]))

    @property
    def source(self) -> str:
        return self.origin or f"velocity {self.name}"

    @property
    def nmo(self) -> "Velocity":
        return self.applied or self

    def rms(self, time_ms: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(time_ms, dtype=float), self.times_ms, self.v_rms))

    def interval_above(self, time_ms: Floats) -> Floats:
        """Dix velocity of the layer just above each time; NaN where the function implies none."""
        top = np.maximum(time_ms - _INTERVAL_SPAN_MS, 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            squared = (time_ms * self.rms(time_ms) ** 2 - top * self.rms(top) ** 2) / (time_ms - top)
            return np.asarray(np.sqrt(squared))

    def check_plausible(self, unit: LengthUnit) -> None:
        low, high = float(self.v_rms.min()), float(self.v_rms.max())
        if not low * unit.in_metres >= _SLOWEST:
            cause = f"{low:g} {unit.symbol}/s is too slow for rock; give {unit.symbol}/s, not km/s"
            raise InputError(self.source, cause)
        if high * unit.in_metres > _FASTEST:
            hint = "; if the survey is in feet, say so with --unit feet" if unit is LengthUnit.METRES else ""
            raise InputError(self.source, f"{high:g} {unit.symbol}/s is too fast for rock{hint}")
