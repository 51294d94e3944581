"""Tsvankin's and Rüger's parameters of many stiffnesses at once. Unlike a `Rock`, these may hold nulls."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.physics.stiffness import delta_of, excess_of


def anisotropy_parameters(stiffness: Floats) -> dict[str, Floats]:
    """The last axis is in the order of `exact.NAMES`, in (km/s)². Velocities come out in m/s."""
    a11, a22, a33, a23, a13, a12, a44, a55, a66 = np.moveaxis(stiffness, -1, 0)

    def speed(modulus: Floats) -> Floats:
        return np.asarray(1000 * np.sqrt(np.maximum(modulus, 0)))

    return {
        "vp0": speed(a33),
        "vs0": speed(a55),
        "epsilon1": excess_of(a22, a33),
        "epsilon2": excess_of(a11, a33),
        "delta1": delta_of(a33, a44, a23),
        "delta2": delta_of(a33, a55, a13),
        "delta3": delta_of(a11, a66, a12),
        "gamma1": excess_of(a66, a55),
        "gamma2": excess_of(a66, a44),
        "alpha": speed(a33),
        "beta": speed(a44),
        "epsilon_v": excess_of(a11, a33),
        "delta_v": delta_of(a33, a55, a13),
        "gamma": excess_of(a44, a55),
    }
