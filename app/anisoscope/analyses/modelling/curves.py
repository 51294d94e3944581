"""The curves that show what one boundary does to a P wave."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.physics.reflectivity import FORMULAS
from anisoscope.physics.rocks import Rock

AZIMUTHS = np.linspace(0, 180, 61)
COMPASS = np.linspace(0, 360, 181)
_BEYOND = 10  # degrees past the largest angle, to show what lies ahead


@dataclass(frozen=True, eq=False)
class Curves:
    """Real parts, by the name of the formula. Velocities are those of the lower rock's horizontal plane."""

    upper: Rock
    lower: Rock
    max_angle: float
    angles: Floats
    by_angle: dict[str, Floats]  # a row along the strike, and a row across it
    by_azimuth: dict[str, Floats]  # at the largest angle
    past_critical: bool
    phase: Floats
    group: Floats


def reflection_curves(upper: Rock, lower: Rock, max_angle: float) -> Curves:
    angles = np.linspace(0, max_angle + _BEYOND, 111)
    planes = np.broadcast_arrays(angles, lower.strike + np.array([[0], [90]]))
    circle = np.full(len(AZIMUTHS), max_angle), AZIMUTHS
    by_angle = {name: each.coefficient(upper, lower, *planes) for name, each in FORMULAS.items()}
    return Curves(
        upper,
        lower,
        max_angle,
        angles,
        {name: values.real for name, values in by_angle.items()},
        {name: each.coefficient(upper, lower, *circle).real for name, each in FORMULAS.items()},
        bool((np.abs(by_angle["exact"].imag) > 1e-9).any()),
        lower.phase_velocities(90, COMPASS),
        lower.group_velocities(90, COMPASS),
    )
