"""The beds of a modelled survey, and their rocks with and without cracks."""

from dataclasses import dataclass

import numpy as np

from anisoscope.physics.rays import nmo_matrix
from anisoscope.physics.rocks import Rock

# Every column has these three in these places, with the overburden above and a basement below.
CAP, RESERVOIR, FLOOR = 3, 4, 5
_SHALE_DELTA = 0.03


@dataclass(frozen=True)
class Bed:
    name: str
    vp: float
    vs: float
    density: float
    base_ms: float  # off the structure
    relief: float  # the share of the reservoir's relief that its base has
    shale: bool = False

    def rock(self, eta: float) -> Rock:
        """Without cracks. Shale is VTI if it is given an η."""
        if not (self.shale and eta):
            return Rock.isotropic(self.vp, self.vs, self.density)
        epsilon = _SHALE_DELTA + eta * (1 + 2 * _SHALE_DELTA)
        return Rock.vti(self.vp, self.vs, self.density, epsilon=epsilon, delta=_SHALE_DELTA, gamma=epsilon)


LIMESTONE_UNDER_SHALE = (
    Bed("Shallow sand", 2100, 850, 2.05, 500, 0.0),
    Bed("Upper shale", 2800, 1350, 2.27, 1230, 0.8, shale=True),
    Bed("Sand", 3150, 1700, 2.26, 1340, 0.9),
    Bed("Seal", 3050, 1530, 2.34, 1470, 1.0, shale=True),
    Bed("Reservoir", 3700, 2000, 2.44, 1640, 1.05),
    Bed("Lower shale", 3300, 1680, 2.38, 1750, 1.1, shale=True),
    Bed("Basement", 3750, 2050, 2.47, 9000, 0.0),
)


def nmo_velocities(rock: Rock) -> tuple[float, float]:
    """The fast and the slow."""
    slow, fast = np.sqrt(np.linalg.eigvalsh(nmo_matrix(rock)))
    return float(fast), float(slow)


def cracked(rock: Rock, anisotropy_pct: float, *, wet: bool) -> Rock:
    """With as many cracks, normal to north, as give its NMO ellipse this anisotropy."""
    density = 0.004 * anisotropy_pct
    for _ in range(6):
        fast, slow = nmo_velocities(rock.with_cracks(density, wet=wet))
        density *= np.log1p(anisotropy_pct / 100) / np.log(fast / slow)
    return rock.with_cracks(density, wet=wet)
