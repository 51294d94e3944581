"""Reflection times and angles over flat layers. Times are two-way, in ms; velocities are per second."""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel


def hyperbola(t0: Floats | float, offset: Floats | float, velocity: Floats | float) -> Floats:
    return np.asarray(np.sqrt(t0**2 + (1000 * offset / velocity) ** 2))


def nmo_time(t0: Floats, offset: Floats | float, velocity: Floats | float, eta: Floats | float) -> Floats:
    """t² = t0² + x² / V² - 2η x⁴ / (V² (t0² V² + (1 + 2η) x²)), of Alkhalifah and Tsvankin (1995)."""
    hyperbolic = (1000 * offset / velocity) ** 2
    across = t0**2 + hyperbolic
    return np.asarray(np.sqrt(t0**2 + hyperbolic * across / np.maximum(across + 2 * eta * hyperbolic, 1e-30)))


@kernel
def nmo_delay_squared(t0_squared: float, hyperbolic: float, eta: float) -> float:
    """t² - t0² of `nmo_time`, where `hyperbolic` is x² / V². Times may be in any unit."""
    if eta == 0 or hyperbolic == 0:
        return hyperbolic
    across = t0_squared + hyperbolic
    return hyperbolic * across / (across + 2 * eta * hyperbolic)


@kernel
def sine_squared_of_incidence(
    north: float, east: float, path: float, speed_ratio: float, cosine: float, sine: float
) -> float:
    """sin²θ from Snell's law, with the horizontal slowness taken from the moveout. Over 1 past critical.

    `path` is V_rms t0 and `speed_ratio` is V_int / V_rms. The moveout is elliptical, with
    1 / V² = (1 + `cosine` cos 2a + `sine` sin 2a) / V_rms². For a circle, sin θ = x V_int / (t_x V_rms²).
    """
    toward_north, toward_east = (1 + cosine) * north + sine * east, sine * north + (1 - cosine) * east
    time_squared = path**2 + north * toward_north + east * toward_east
    return speed_ratio**2 * (toward_north**2 + toward_east**2) / time_squared


@kernel
def long_offset_factor(offset_squared: float, path_squared: float) -> float:
    """What turns an x² term into the fourth-order term x⁴ / (x² + (V t0)²).

    The denominator keeps moveout from running away at long offsets (Tsvankin and Thomsen, 1994).
    """
    return offset_squared / (offset_squared + path_squared)


def incidence_angle(offset: Floats, t0: Floats, v_rms: Floats, v_interval: Floats) -> Floats:
    """θ in degrees under circular moveout; NaN past the critical offset."""
    sine = 1000 * offset * v_interval / (hyperbola(t0, offset, v_rms) * v_rms**2)
    return np.asarray(np.degrees(np.arcsin(np.where(sine <= 1, sine, np.nan))))


def inverse_ellipse(w: Floats) -> tuple[Floats, Floats]:
    """Squared velocities from squared slownesses, and their derivatives (3, 3, ...).

    Along the first axis, both hold the terms in 1, cos 2a and sin 2a.
    """
    scale, mirror = 1 / (w[0] ** 2 - w[1] ** 2 - w[2] ** 2), np.array([1.0, -1.0, -1.0])
    u = np.multiply.outer(mirror, scale) * w
    return u, np.multiply.outer(np.diag(mirror), scale) - 2 * u[:, None] * u
