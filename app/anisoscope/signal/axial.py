"""Directions with no head or tail, handled as doubled-angle vectors (cos 2a, sin 2a)."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

UNKNOWN_DIRECTION_STD = 180 / np.sqrt(12)


@kernel
def doubled(north: float, east: float) -> tuple[float, float]:
    """cos 2a and sin 2a of a vector at azimuth a; zeros for a vector of no length."""
    squared = north * north + east * east
    if squared == 0:
        return 0.0, 0.0
    return (north * north - east * east) / squared, 2 * north * east / squared


def axis_azimuth(cosine: Floats, sine: Floats) -> Floats:
    """The azimuth in [0, 180) at which `cosine` cos 2a + `sine` sin 2a is largest."""
    return wrap_axial(np.degrees(np.arctan2(sine, cosine)) / 2)


def wrap_axial(degrees: Floats) -> Floats:
    # Several times as fast as %. Like that, it takes a tiny negative angle to exactly 180.
    wrapped = degrees - 180 * np.floor(degrees / 180)
    return np.where((wrapped >= 180) | (wrapped < 0), 0, wrapped)


def axial_difference(a: Floats, b: Floats | float) -> Floats:
    """The turn from b to a, in [-90, 90)."""
    return np.asarray(wrap_axial(a - b + 90) - 90)


@dataclass(frozen=True)
class Harmonic:
    """The estimate c cos 2a + s sin 2a, with its errors."""

    azimuth: Floats
    azimuth_std: Floats
    amplitude: Floats
    amplitude_std: Floats
    chance: Floats  # of an amplitude this large from noise alone


def describe_harmonic(terms: Floats, covariance: Floats, freedom: Floats) -> Harmonic:
    """From `terms` (..., 2), their covariance (..., 2, 2) and the degrees of freedom behind it."""
    c, s = terms[..., 0], terms[..., 1]
    cc, cs, ss = covariance[..., 0, 0], covariance[..., 0, 1], covariance[..., 1, 1]
    amplitude, phase = np.hypot(c, s), np.arctan2(s, c)
    along = cc * np.cos(phase) ** 2 + cs * np.sin(2 * phase) + ss * np.sin(phase) ** 2
    across = np.maximum(cc + ss - along, 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        azimuth_std = np.minimum(np.degrees(np.sqrt(across) / amplitude) / 2, UNKNOWN_DIRECTION_STD)
        chi_squared = np.abs(amplitude**2 * across / (cc * ss - cs**2))
        chance = (1 + chi_squared / freedom) ** (-freedom / 2)  # the tail of F(2, freedom)
    return Harmonic(axis_azimuth(c, s), azimuth_std, amplitude, np.sqrt(np.maximum(along, 0)), chance)
