"""P-wave reflection coefficients."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats


@dataclass(frozen=True)
class HtiRock:
    """Vertical velocities (`vs` is the fast one), density, and Rüger's ε(V), δ(V) and γ."""

    vp: float
    vs: float
    density: float
    epsilon: Floats | float = 0.0
    delta: Floats | float = 0.0
    gamma: Floats | float = 0.0


def _contrast(upper: float, lower: float) -> float:
    return 2 * (lower - upper) / (lower + upper)


def ruger(upper: HtiRock, lower: HtiRock, incidence: Floats, azimuth_from_axis: Floats) -> Floats:
    """Rüger's (1998) three terms for weak contrasts between rocks with one symmetry axis.

    R = A + (B_iso + B_ani cos²φ) sin²θ + ½ (Δα/α + Δε cos⁴φ + Δδ sin²φ cos²φ) sin²θ tan²θ,
    with angles in degrees.
    """
    g = ((upper.vs + lower.vs) / (upper.vp + lower.vp)) ** 2
    velocity = _contrast(upper.vp, lower.vp)
    rigidity = _contrast(upper.density * upper.vs**2, lower.density * lower.vs**2)
    delta, epsilon = lower.delta - upper.delta, lower.epsilon - upper.epsilon
    intercept = _contrast(upper.density * upper.vp, lower.density * lower.vp) / 2
    b_iso = (velocity - 4 * g * rigidity) / 2
    b_ani = (delta + 8 * g * (lower.gamma - upper.gamma)) / 2
    sin2, cos2 = np.sin(np.radians(incidence)) ** 2, np.cos(np.radians(azimuth_from_axis)) ** 2
    curvature = (velocity + epsilon * cos2**2 + delta * (1 - cos2) * cos2) / 2
    return np.asarray(intercept + (b_iso + b_ani * cos2) * sin2 + curvature * sin2**2 / (1 - sin2))
