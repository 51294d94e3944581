"""The earth of the demo: a plunging anticline cut by a normal fault, with a fractured reservoir."""

from dataclasses import dataclass, replace

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.physics.reflectivity import HtiRock
from anisoscope.signal.axial import axis_azimuth
from anisoscope.survey.grid import BinGrid


@dataclass(frozen=True)
class Bed:
    name: str
    rock: HtiRock
    base_ms: float  # off the structure
    relief: float  # the share of the reservoir's relief that its base has


BEDS = (
    Bed("Overburden", HtiRock(2500, 1150, 2.20), 850, 0.35),
    Bed("Upper sand", HtiRock(2750, 1370, 2.24), 940, 0.55),
    Bed("Marl", HtiRock(2620, 1260, 2.22), 1010, 0.8),
    Bed("Seal", HtiRock(2800, 1330, 2.28), 1100, 1.0),
    Bed("Reservoir", HtiRock(3250, 1680, 2.36), 1300, 1.05),
    Bed("Lower shale", HtiRock(2950, 1480, 2.30), 1400, 1.1),
    Bed("Basement", HtiRock(3400, 1800, 2.45), 9000, 0.0),
)
RESERVOIR = 4
# Rüger's ε(V), δ(V) and γ of wet cracks at full intensity.
CRACKS = -0.01, -0.08, 0.09


@dataclass(frozen=True)
class Geology:
    """Per bin of the grid."""

    live: Bools
    relief_ms: Floats
    strike: Floats
    intensity: Floats  # 0 to 1

    def base_times(self, bed: int) -> Floats:
        return BEDS[bed].base_ms + BEDS[bed].relief * self.relief_ms


def bed_rocks(intensity: Floats | float) -> list[HtiRock]:
    """With the reservoir cracked to this intensity."""
    rocks = [bed.rock for bed in BEDS]
    epsilon, delta, gamma = (full * intensity for full in CRACKS)
    rocks[RESERVOIR] = replace(rocks[RESERVOIR], epsilon=epsilon, delta=delta, gamma=gamma)
    return rocks


def _step(distance: Floats, width: float) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(distance / width))


def demo_geology(grid: BinGrid) -> Geology:
    x, y = grid.centres()
    half_width = grid.spacing[0] * grid.shape[0] / 2
    east, north = (x - x.mean()) / half_width, (y - y.mean()) / half_width

    def frame(azimuth: float, through: tuple[float, float]) -> tuple[Floats, Floats]:
        """Distance along a line of this azimuth, and to its right."""
        sine, cosine = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        e, n = east - through[0], north - through[1]
        return e * sine + n * cosine, e * cosine - n * sine

    along_fold, across_fold = frame(55, (-0.1, 0.1))
    across_fold = across_fold - 0.14 * along_fold**2
    along_fault, across_fault = frame(155, (0.42, 0.0))
    across_fault = across_fault + 0.05 * np.sin(2.4 * along_fault)
    along_swarm, across_swarm = frame(100, (-0.35, -0.68))
    fold = np.exp(-((across_fold / 0.62) ** 2) - (along_fold / 1.5) ** 2)
    throw = 16 * np.exp(-((along_fault / 1.4) ** 2)) * (across_fault < 0)

    swarms = (
        (55 + 16 * along_fold, 0.85 * np.exp(-((across_fold / 0.3) ** 2)) * _step(across_fault - 0.2, 0.1)),
        (
            155 + 6 * np.cos(2.4 * along_fault),
            np.exp(-((across_fault / 0.19) ** 2) - (along_fault / 1.6) ** 2),
        ),
        (np.full(grid.shape, 100.0), 0.7 * np.exp(-((across_swarm / 0.17) ** 2) - (along_swarm / 0.55) ** 2)),
    )
    fabric = sum(strength * np.exp(2j * np.radians(strike)) for strike, strength in swarms)
    background = 0.3 * np.exp(2j * np.radians(70 + 10 * north))
    fabric = np.asarray(fabric + background * (1 - np.minimum(np.abs(fabric), 1)) ** 2)
    cemented = np.clip((np.hypot(east + 0.62, (north - 0.72) / 1.2) - 0.4) / 0.2, 0, 1)

    rows, columns = np.indices(grid.shape) / np.array(grid.shape)[:, None, None]
    live = (rows + 1.3 * (1 - columns) > 0.2) & ~((rows > 0.92) & (columns > 0.8))
    return Geology(
        live=live,
        relief_ms=-42 * fold + throw + 5 * east,
        strike=axis_azimuth(fabric.real, fabric.imag),
        intensity=np.minimum(np.abs(fabric), 1) * cemented,
    )
