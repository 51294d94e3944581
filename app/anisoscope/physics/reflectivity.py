"""P-wave reflection coefficients in closed form. Angles are in degrees."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from anisoscope.arrays import Complexes, Floats
from anisoscope.physics.exact_reflection import exact_pp
from anisoscope.physics.rocks import Rock, direction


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


def _shear_ratio(upper: HtiRock, lower: HtiRock) -> float:
    return ((upper.vs + lower.vs) / (upper.vp + lower.vp)) ** 2


def _isotropic_terms(upper: HtiRock, lower: HtiRock) -> tuple[float, float, float]:
    velocity = _contrast(upper.vp, lower.vp)
    rigidity = _contrast(upper.density * upper.vs**2, lower.density * lower.vs**2)
    intercept = _contrast(upper.density * upper.vp, lower.density * lower.vp) / 2
    return intercept, (velocity - 4 * _shear_ratio(upper, lower) * rigidity) / 2, velocity / 2


def _series(
    incidence: Floats, intercept: float, gradient: Floats | float, curvature: Floats | float
) -> Floats:
    sin2 = np.sin(np.radians(incidence)) ** 2
    return np.asarray(intercept + gradient * sin2 + curvature * sin2**2 / (1 - sin2))


def ruger(upper: HtiRock, lower: HtiRock, incidence: Floats, azimuth_from_axis: Floats) -> Floats:
    """Rüger's (1998) three terms for weak contrasts between rocks with one symmetry axis.

    R = A + (B_iso + B_ani cos²φ) sin²θ + ½ (Δα/α + Δε cos⁴φ + Δδ sin²φ cos²φ) sin²θ tan²θ,
    with angles in degrees.
    """
    intercept, b_iso, c_iso = _isotropic_terms(upper, lower)
    delta, epsilon = lower.delta - upper.delta, lower.epsilon - upper.epsilon
    b_ani = (delta + 8 * _shear_ratio(upper, lower) * (lower.gamma - upper.gamma)) / 2
    cos2 = np.cos(np.radians(azimuth_from_axis)) ** 2
    curvature = c_iso + (epsilon * cos2**2 + delta * (1 - cos2) * cos2) / 2
    return _series(incidence, intercept, b_iso + b_ani * cos2, curvature)


def _vertical(rock: Rock) -> HtiRock:
    """The isotropic rock with the same vertical velocities. For HTI, that of the plane of the fractures."""
    own = rock.ruger()
    return HtiRock(own.vp, own.vs, rock.density)


def zoeppritz(upper: Rock, lower: Rock, incidence: Floats, azimuth: Floats) -> Complexes:
    """Exact between isotropic rocks, in the form of Aki and Richards (1980)."""
    one, two = _vertical(upper), _vertical(lower)
    p2 = (np.sin(np.radians(incidence)) / one.vp) ** 2
    p_one, p_two, s_one, s_two = (np.sqrt(v**-2.0 - p2 + 0j) for v in (one.vp, two.vp, one.vs, two.vs))
    d = 2 * (two.density * two.vs**2 - one.density * one.vs**2)
    a, b, c = two.density - one.density - d * p2, two.density - d * p2, one.density + d * p2
    f, h = b * s_one + c * s_two, a - d * p_two * s_one
    numerator = (b * p_one - c * p_two) * f - (a + d * p_one * s_two) * h * p2
    return np.asarray(numerator / ((b * p_one + c * p_two) * f + (a - d * p_one * s_two) * h * p2))


def aki_richards(upper: Rock, lower: Rock, incidence: Floats, azimuth: Floats) -> Floats:
    """Isotropic and linear, at the mean of the incident and transmitted angles. NaN past critical."""
    one, two = _vertical(upper), _vertical(lower)
    p = np.sin(np.radians(incidence)) / one.vp
    mean = (np.radians(incidence) + np.arcsin(np.where(p * two.vp <= 1, p * two.vp, np.nan))) / 2
    shear = (p * (one.vs + two.vs)) ** 2
    return np.asarray(
        (1 - shear) * _contrast(one.density, two.density) / 2
        + _contrast(one.vp, two.vp) / (2 * np.cos(mean) ** 2)
        - shear * _contrast(one.vs, two.vs)
    )


def shuey(upper: Rock, lower: Rock, incidence: Floats, azimuth: Floats) -> Floats:
    """Shuey's (1985) isotropic intercept and gradient."""
    intercept, gradient, _ = _isotropic_terms(_vertical(upper), _vertical(lower))
    return _series(incidence, intercept, gradient, 0.0)


def ruger_terms(upper: Rock, lower: Rock, incidence: Floats, azimuth: Floats, terms: int) -> Floats:
    """Rüger's equation with two or three terms, each rock about its own symmetry axis.

    Anisotropy within the plane of the fractures enters as in his equation for VTI.
    """
    one, two = _vertical(upper), _vertical(lower)

    def own_terms(rock: Rock) -> Floats:
        own, cos2 = rock.tsvankin(), np.cos(np.radians(azimuth - rock.azimuth)) ** 2
        delta, epsilon = own.delta2 - own.delta1, own.epsilon2 - own.epsilon1
        gradient = own.delta1 + (delta + 8 * _shear_ratio(one, two) * rock.ruger().gamma) * cos2
        return np.array([gradient / 2, (own.epsilon1 + epsilon * cos2**2 + delta * (1 - cos2) * cos2) / 2])

    intercept, gradient, curvature = _isotropic_terms(one, two)
    steeper, more_curved = own_terms(lower) - own_terms(upper)
    return _series(incidence, intercept, gradient + steeper, curvature + more_curved if terms == 3 else 0.0)


def vavrycuk_psencik(upper: Rock, lower: Rock, incidence: Floats, azimuth: Floats) -> Floats:
    """Vavryčuk and Pšenčík's (1998) weak contrast between rocks of any weak anisotropy."""
    along = direction(90, azimuth)

    def background(rock: Rock) -> HtiRock:
        return HtiRock(rock.vp, float(np.sqrt(np.diag(rock.normalised)[3:5].mean())), rock.density)

    def own_terms(rock: Rock) -> Floats:
        # The stiffnesses in axes whose x1 lies in the plane of incidence.
        a, a33 = rock.tensor, rock.vp**2
        a11 = np.einsum("ijkl,...i,...j,...k,...l->...", a, along, along, along, along)
        a13, a55 = (np.einsum("ij,...i,...j->...", m, along, along) for m in (a[:, :, 2, 2], a[:, 2, :, 2]))
        gradient = (a13 + 2 * a55 - a33 - 4 * (a55 - background(rock).vs ** 2)) / a33
        return np.array([gradient / 2, (a11 - a33) / (4 * a33)])

    intercept, gradient, curvature = _isotropic_terms(background(upper), background(lower))
    steeper, more_curved = own_terms(lower) - own_terms(upper)
    return _series(incidence, intercept, gradient + steeper, curvature + more_curved)


@dataclass(frozen=True)
class Formula:
    """`coefficient` takes the upper and lower rocks, and incidence and azimuth arrays of one shape."""

    title: str
    coefficient: Callable[[Rock, Rock, Floats, Floats], Floats | Complexes]


FORMULAS = {
    "exact": Formula("Exact", exact_pp),
    "zoeppritz": Formula("Zoeppritz", zoeppritz),
    "aki_richards": Formula("Aki-Richards", aki_richards),
    "shuey": Formula("Shuey", shuey),
    "ruger2": Formula("Rüger, 2 terms", partial(ruger_terms, terms=2)),
    "ruger3": Formula("Rüger, 3 terms", partial(ruger_terms, terms=3)),
    "vavrycuk_psencik": Formula("Vavryčuk-Pšenčík", vavrycuk_psencik),
}
