"""The factors by which a recorded amplitude differs from its reflection coefficient."""

from dataclasses import dataclass

import numpy as np
from scipy.special import j1

from anisoscope.arrays import Floats
from anisoscope.methods.true_amplitudes.paths import Paths
from anisoscope.physics.layers import Layers
from anisoscope.physics.rays import squared_rms_velocity

# Near a null of the directivity, a correction would raise only noise.
LEAST_DIRECTIVITY = 0.25
FIRST_NULLS = {"disc": 3.8317, "line": np.pi}


@dataclass(frozen=True)
class Directivity:
    """Of a disc or a line, `size` metres across. With no `azimuth`, a line lies along each offset."""

    shape: str
    size: float
    hertz: float
    speed: float
    ends: int
    azimuth: float | None = None

    def of_one(self, emergence: Floats, azimuths: Floats) -> Floats:
        """1 on the axis."""
        x = np.pi * self.size * self.hertz / self.speed * np.sin(np.radians(emergence))
        if self.shape == "disc":
            return np.asarray(2 * j1(x + 1e-12) / (x + 1e-12))
        along = 1 if self.azimuth is None else np.cos(np.radians(azimuths - self.azimuth))
        return np.asarray(np.sinc(x * along / np.pi))

    def of(self, emergence: Floats, azimuths: Floats) -> Floats:
        return np.asarray(np.maximum(self.of_one(emergence, azimuths), LEAST_DIRECTIVITY) ** self.ends)


def spreading_of(kind: str, paths: Paths, layers: Layers, t0_ms: Floats, offsets: Floats) -> Floats:
    """In metres. The two approximations need only the RMS velocity and that of the first layer."""
    if kind == "rays":
        return paths.spreading
    squared, first, t0 = squared_rms_velocity(layers, t0_ms), layers.rocks[0].vp, t0_ms / 1000
    if kind == "zero-offset":
        return np.asarray(squared * paths.time_ms / 1000 / first)
    terms = (squared * t0 / first) ** 2 + (2 * squared / first**2 - 1) * offsets**2
    return np.asarray(np.sqrt(np.maximum(terms + (first**-2 - 1 / squared) * offsets**4 / t0**2, 0)))
