"""What a laboratory measures through a sample: times between transducers, and velocities by direction."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats

WAVES = ("P", "SH")


@dataclass(frozen=True, eq=False)
class Transmission:
    """One gather, in metres and ms. Times have a row for each of `WAVES`, and are NaN without a pick."""

    name: str
    source: Floats  # X, Y and depth of the transducer's centre, for each trace
    receiver: Floats
    times_ms: Floats
    uncorrected_ms: Floats  # as they were picked or read
    is_field_scale: bool = True
    files: Mapping[str, Path] = field(default_factory=dict)  # by component; a table has none
    sample_interval: float | None = None  # in place of the files' own
    notes: tuple[str, ...] = ()

    @property
    def rays(self) -> Floats:
        return self.receiver - self.source

    @property
    def bearings(self) -> Floats:
        """Radians from X toward Y. A vertical ray takes that of the nearest trace that has one."""
        x, y, _ = self.rays.T
        known = np.flatnonzero(np.hypot(x, y) > 0)
        if not len(known):
            return np.zeros(len(x))
        nearest = np.rint(np.interp(np.arange(len(x)), known, np.arange(len(known)))).astype(int)
        return np.asarray(np.arctan2(y, x)[known[nearest]])

    def at_field_scale(self, scale: float) -> "Transmission":
        if self.is_field_scale:
            return self
        return replace(
            self,
            source=scale * self.source,
            receiver=scale * self.receiver,
            times_ms=scale * self.times_ms,
            uncorrected_ms=scale * self.uncorrected_ms,
            is_field_scale=True,
        )


@dataclass(frozen=True, eq=False)
class RayVelocities:
    """In m/s, and NaN where unknown. Degrees are polar from x3, and azimuth from x1."""

    name: str
    polar: Floats
    azimuth: Floats
    velocity: Floats
    sh_velocity: Floats  # polarised across the ray's vertical plane
    notes: tuple[str, ...] = ()
