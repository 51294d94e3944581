"""Choose between the two symmetry axes, 90° apart, that fit amplitudes equally well."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.methods.avaz.amplitude_fit import AmplitudeFit, Estimate
from anisoscope.methods.avaz.terms import Terms, anisotropy_about
from anisoscope.methods.supergathers import over_supergathers
from anisoscope.signal.axial import axial_difference, wrap_axial

_CLEAR = 3.0  # standard deviations
_NEIGHBOURHOOD = 5  # supergathers across
# Crack density goes as B_ani - Δε (1 - 2g) / (2 - 2g), whatever fills the cracks. This is for Vs/Vp = 0.5.
_EPSILON_SHARE = 1 / 3


@dataclass(frozen=True)
class ChosenAxis:
    """Per bin: the symmetry axis in degrees, and whether outside knowledge decided it."""

    axis: Floats
    settled: Bools


def axis_by_sign(fit: AmplitudeFit, sign: int) -> ChosenAxis:
    """The axis that gives B_ani this sign, or with a `sign` of 0 the likelier at the top of cracked rock.

    That is the one with positive B_ani, unless it would need a clearly negative crack density: dry cracks
    in rock of low Vs/Vp have a negative B_ani.
    """
    largest = fit.harmonic.azimuth
    if fit.options.terms < Terms.THREE:
        return ChosenAxis(wrap_axial(largest + 90 * (sign < 0)), np.isfinite(largest) & (sign != 0))
    b_ani, epsilon = anisotropy_about(largest)
    score = _score(fit, fit.estimate(b_ani))
    if sign == 0:
        cracks = _score(fit, fit.estimate(b_ani - _EPSILON_SHARE * epsilon))
        score = np.where(np.abs(cracks) >= _CLEAR, cracks, score)
    turned = score * (sign or 1) < 0
    settled = np.isfinite(largest) & (sign != 0) & (np.abs(score) >= _CLEAR)
    return ChosenAxis(wrap_axial(largest + 90 * turned), settled)


def crack_score(fit: AmplitudeFit) -> Floats:
    """The crack density about the axis of the largest amplitudes, in standard deviations."""
    b_ani, epsilon = anisotropy_about(fit.harmonic.azimuth)
    return _score(fit, fit.estimate(b_ani - _EPSILON_SHARE * epsilon))


def axis_by_strike(fit: AmplitudeFit, strike: float) -> ChosenAxis:
    """The axis whose strike is nearer this one. It is settled where noise could not make the other nearer."""
    axis = nearer(fit.harmonic.azimuth, strike + 90)
    margin = 45 - np.abs(axial_difference(axis, strike + 90))
    return ChosenAxis(axis, margin >= _CLEAR * fit.harmonic.azimuth_std)


def nearer(candidate: Floats, guide: Floats | float) -> Floats:
    """`candidate` or the direction across it, whichever is within 45° of `guide`."""
    return wrap_axial(candidate + 90 * (np.abs(axial_difference(candidate, guide)) > 45))


def _score(fit: AmplitudeFit, estimate: Estimate) -> Floats:
    """The estimate in standard deviations: the bin's own if that is clear, else its neighbourhood's.

    Three terms know the gradient far less well than the axis. Its sign beside that of the variation at far
    angles belongs to the rock and not to the strike, so it can be pooled even across a fault.
    """
    width, shape = fit.options.supergather, fit.picks.survey.grid.shape
    with np.errstate(invalid="ignore", divide="ignore"):
        own = estimate.value / estimate.std
        votes = np.nan_to_num(np.column_stack([own / estimate.std, estimate.std**-2]), posinf=0, neginf=0)
        total, weight = over_supergathers(votes, shape, _NEIGHBOURHOOD * width).T
        # Each pick has voted in width² supergathers.
        return np.where(np.abs(own) >= _CLEAR, own, total / np.sqrt(weight) / width)
