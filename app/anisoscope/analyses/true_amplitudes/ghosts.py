"""How deep transducers must be for a primary to end before its ghost begins (Mahmoudian 2013, 3.2)."""

import math
from dataclasses import dataclass

from anisoscope.analyses.parameters import Parameter, Settings, declare


@dataclass(frozen=True)
class GhostSettings(Settings):
    """All are at field scale."""

    velocity: float = declare(
        Parameter("Water velocity", 1485.0, "Round the transducers.", "m/s", (100, 9000), step=5)
    )
    frequency: float = declare(Parameter("Frequency", 52.0, "Dominant, at field scale.", "Hz", (1, 10_000)))
    cycles: float = declare(Parameter("Wavelet", 1.5, "Its length.", "periods", (0.5, 10), step=0.25))
    max_angle: float = declare(
        Parameter("Largest emergence", 30.0, "Ghosts come soonest at the widest angle.", "°", (0, 85), step=5)
    )
    gap: float | None = declare(
        Parameter(
            "Gap",
            None,
            "From a reflection to the next, which its ghosts must not reach.",
            "ms",
            (1, 10_000),
            unset="none",
            step=10,
        )
    )
    scale: float = declare(
        Parameter("Scale", 10_000.0, "Field length over laboratory length.", "", (1, 1e6), step=1000)
    )


@dataclass(frozen=True)
class Ghost:
    """Depths of both tips, in metres at field scale. With no gap, `greatest_depth` is infinite."""

    least_depth: float
    greatest_depth: float
    least_depth_mm: float  # in the laboratory
    greatest_depth_mm: float
    notch_hz: float  # the first, at the least depth and at vertical incidence

    def __str__(self) -> str:
        said = (
            f"The primary is clear of its ghosts below {self.least_depth:.3g} m, which is "
            f"{self.least_depth_mm:.3g} mm in the laboratory. The first notch is at {self.notch_hz:.3g} Hz."
        )
        if math.isinf(self.greatest_depth):
            return said
        if self.greatest_depth < self.least_depth:
            return f"{said} But at that depth the ghosts reach the next reflection."
        limit = f"{self.greatest_depth:.3g} m, or {self.greatest_depth_mm:.3g} mm"
        return f"{said} They reach the next reflection below {limit}."


def ghost_depths(settings: GhostSettings) -> Ghost:
    """The primary leads the two single ghosts by 2 d cos θ / V, and the double ghost lags them by as much."""
    seconds = settings.cycles / settings.frequency
    least = settings.velocity * seconds / 2 / math.cos(math.radians(settings.max_angle))
    greatest = (
        math.inf if settings.gap is None else max(settings.velocity * (settings.gap / 1000 - seconds) / 4, 0)
    )
    to_mm = 1000 / settings.scale
    return Ghost(least, greatest, least * to_mm, greatest * to_mm, settings.velocity / 2 / least)
