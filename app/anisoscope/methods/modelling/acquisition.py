"""How a modelled survey samples the layers, and what disturbs it."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.errors import InputError
from anisoscope.physics.exact_reflection import exact_pp
from anisoscope.physics.layers import Layers
from anisoscope.physics.rays import Rays, offset_at, trace_rays

_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Acquisition:
    """`noise` is an RMS amplitude on the scale of reflection coefficients; `statics` an RMS shift in ms."""

    max_angle: float
    max_offset: float | None
    fold: int
    azimuth_range: float
    line_azimuth: float
    frequency: float
    noise: float
    statics: float

    def longest_offset(self, layers: Layers) -> float:
        offset = self.max_offset or offset_at(layers, layers.top, self.max_angle)
        if not np.isfinite(offset):
            cause = (
                f"a faster layer above keeps rays from reaching {self.max_angle:g}°; give a longest offset"
            )
            raise InputError("max_angle", cause)
        return offset

    def offsets(self, layers: Layers, count: int) -> Floats:
        """Rows of north and east, spread evenly over the area of a disc or of two opposite sectors of it."""
        k = np.arange(count)
        length = self.longest_offset(layers) * np.sqrt((k + 0.5) / count)
        azimuth = np.radians(self.line_azimuth + self.azimuth_range * (k * _GOLDEN % 1 - 0.5) + 180 * (k % 2))
        return np.column_stack([length * np.cos(azimuth), length * np.sin(azimuth)])


def reflection(layers: Layers, reflector: int, offsets: Floats) -> tuple[Rays, Complexes]:
    """The rays to one reflector, and its exact coefficient for each."""
    rays = trace_rays(layers, reflector, offsets)
    upper, lower = layers.rocks[reflector : reflector + 2]
    return rays, exact_pp(upper, lower, rays.incidence, rays.azimuth)
