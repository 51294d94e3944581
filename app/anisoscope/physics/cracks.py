"""What one set of vertical fractures, normal to x1, does to a stiffness."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError


def slip_stiffness(host: Floats, normal: float, tangential: float) -> Floats:
    """Schoenberg's (1980) linear slip: the fractures' compliance adds to the host's.

    A weakness is the share of a modulus that is lost: of C11 if normal, of C55 and C66 if tangential.
    """
    for name, weakness in {"normal": normal, "tangential": tangential}.items():
        if not 0 <= weakness < 1:
            raise InputError("fractures", f"the {name} weakness must be from 0 to below 1, not {weakness:g}")
    lost = np.array([normal, 0, 0, 0, tangential, tangential])
    return np.linalg.inv(np.linalg.inv(host) + np.diag(lost / (1 - lost) / np.diag(host)))


def hudson_weaknesses(g: float, crack_density: float, wet: bool) -> tuple[float, float]:
    """The normal and tangential weaknesses of Hudson's (1981) penny-shaped cracks, to first order.

    `g` is the host's (Vs / Vp)². Wet cracks are thin and sealed, so their liquid keeps them from closing.
    """
    normal, tangential = 0.0 if wet else 4 / (3 * g * (1 - g)), 16 / (3 * (3 - 2 * g))
    most = 1 / max(normal, tangential)
    if not 0 <= crack_density < most:
        cause = f"in this rock the crack density must be from 0 to below {most:.3f}, not {crack_density:g}"
        raise InputError("fractures", cause)
    return normal * crack_density, tangential * crack_density
