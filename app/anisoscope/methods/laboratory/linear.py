"""The linear inversions of group velocities: Daley and Krebes (2006) for qP, and ellipses for SH."""

import numpy as np
import scipy  # its parts load on first use

from anisoscope.arrays import Bools, Floats
from anisoscope.methods.laboratory.exact import FIRST, SECOND

# An RMS sensitivity below this could come from the rounding of the angles alone.
LEAST_SENSITIVITY = 5e-4
_BLUNDER_SPREADS, _LEAST_BLUNDER = 5.0, 0.03
_IN_PLANE = np.sin(np.radians(2.0))
_LEAST_SKEW, _SKEW_SHARE, _SKEW_CHANCE = 0.005, 0.1, 1e-4  # of 1 / V², of its variance, and from noise


def quartic_design(rays: Floats) -> Floats:
    """Daley and Krebes' 1/V² = Σ Ni²/Aii − Σ Eij Ni² Nj²/(Aii Ajj), multiplied out with Σ Ni² = 1.

    Near isotropy each column is then the sensitivity to one stiffness, so its null space is theirs.
    """
    squares = rays**2
    return np.hstack([squares**2, 2 * squares[:, FIRST] * squares[:, SECOND]])


def daley_krebes(terms: Floats, shear: Floats) -> Floats:
    """The nine stiffnesses, from the coefficients of `quartic_design` and A44, A55 and A66."""
    axial = 1 / terms[:3]
    one, other = axial[FIRST], axial[SECOND]
    deviation = one + other - 2 * terms[3:] * one * other
    return np.concatenate([axial, (deviation + one + other) / 2 - 2 * shear, shear])


def relative_misfits(design: Floats, speeds: Floats, weights: Floats) -> Floats:
    """Of each velocity, from a weighted fit of 1/V²."""
    scaled = design * speeds[:, None] ** 2
    return np.asarray((1 - scaled @ np.linalg.lstsq(scaled * weights[:, None], weights, rcond=1e-6)[0]) / 2)


def without_blunders(design: Floats, speeds: Floats) -> Bools:
    """False for a velocity that is far from the rest, as that of another wave would be."""
    misfits = np.zeros(len(speeds))
    # Least absolute values, which a blunder cannot pull toward itself.
    for _ in range(12 if len(speeds) >= 3 * design.shape[1] else 0):
        misfits = np.abs(relative_misfits(design, speeds, (misfits + _LEAST_BLUNDER / 10) ** -0.5))
    return misfits <= max(_BLUNDER_SPREADS * 1.4826 * float(np.median(misfits)), _LEAST_BLUNDER)


def shear_from_sh(rays: Floats, azimuth: Floats, speeds: Floats) -> tuple[Floats, Floats]:
    """A44, A55 and A66 with their standard deviations; NaN where the rays do not give them.

    In the two vertical symmetry planes the SH wavefront is exactly an ellipse.
    """
    along_x1, along_x2 = (np.abs(wave(np.radians(azimuth))) < _IN_PLANE for wave in (np.sin, np.cos))
    down = rays[:, 2] ** 2
    known = (along_x1 | along_x2) & np.isfinite(speeds)
    design, speeds = np.column_stack([down * along_x1, down * along_x2, 1 - down])[known], speeds[known]
    if not known.any():
        return np.full(3, np.nan), np.full(3, np.nan)
    used = without_blunders(design, speeds)
    design, squared = design[used], speeds[used] ** -2
    inverse = np.linalg.pinv(design, rcond=LEAST_SENSITIVITY)
    terms, resolution = inverse @ squared, np.diag(inverse @ design)
    spare = len(squared) - round(resolution.sum())
    noise = np.sqrt(((squared - design @ terms) ** 2).sum() / spare) if spare else np.nan
    spread = noise * np.linalg.norm(inverse, axis=1)
    terms = np.where((resolution > 0.999) & (terms > 0) & ~(spread > 0.2 * terms), terms, np.nan)
    return 1 / terms, spread / terms**2


def is_askew(rays: Floats, speeds: Floats) -> bool:
    """Whether a sure and large part of the anisotropy is not mirrored in the planes of the axes."""
    powers = np.array([(i, j, 4 - i - j) for i in range(5) for j in range(5 - i)])
    every, values = (rays[:, None] ** powers).prod(axis=2), speeds**-2.0
    (even, few), (whole, many) = (
        _left_by(each, values) for each in (every[:, ~(powers % 2).any(axis=1)], every)
    )
    if many == few or len(values) <= many or even - whole < _LEAST_SKEW**2 * (values @ values):
        return False
    ratio = (even - whole) / (many - few) / max(whole / (len(values) - many), 1e-30)
    is_sure = scipy.special.fdtrc(many - few, len(values) - many, ratio) < _SKEW_CHANCE
    return bool(is_sure and even - whole > _SKEW_SHARE * len(values) * values.var())


def _left_by(design: Floats, values: Floats) -> tuple[float, int]:
    terms, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-6)
    return float(((values - design @ terms) ** 2).sum()), int(rank)
