"""Interval NMO ellipses from first breaks, by fitting every pick with rays through flat layers.

In a layer of vertical slowness s, a ray of horizontal slowness p = s P has the vertical slowness q with

    (q / s)² = 1 − PᵀAP − e |P|⁴ − 2 r k (P·n)⁴

A / s² is the matrix of squared NMO velocities, with eigenvalues (a ± r) / s², and n is its slow direction.
Rays are traced through the ellipsoids, and the two fourth-order terms are added along them.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods.borehole.level_ellipses import level_numbers, spans_azimuths
from anisoscope.methods.borehole.mixed_model import MixedFit, fit_mixed
from anisoscope.methods.vvaz.ellipses import Ellipses
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL
from anisoscope.survey.first_breaks import FirstBreakTable
from anisoscope.survey.maps import Reason

# Of a layer's terms: ln s, a, r cos 2φ, r sin 2φ, e and k. They hold what the picks leave free: Thomsen's δ
# and η to 0 ± 0.1, and k to 0 ± 1, which spans dry cracks (about 0) and wet ones (about 1).
_PRIOR_STD = np.array([1.0, 0.2, 0.5, 0.5, 0.2, 1.0])
_LARGEST_STEP = np.array([0.3, 0.2, 0.1, 0.1, 0.2, 1.0])
_FREED_AT = np.array([0, 2, 2, 2, 2, 4])  # the step
_MOST_STEPS, _MOST_BENDS = 20, 300
_OUTLIER = 4.5  # standard deviations
_LEAST_NOISE_MS = 0.05
_LARGEST_SWING, _UNRESOLVED = 0.8, 0.2  # shares of a


@dataclass(frozen=True)
class LayeredFit:
    ellipses: Ellipses
    vertical_velocity: Floats
    used: Bools
    errors: MixedFit
    converged: bool


def fit_layers(picks: FirstBreakTable, boundaries: Floats, job: Job) -> LayeredFit:
    """Depths and elevations are from the datum. The first layer reaches up to each source."""
    tops, bottoms = np.r_[-np.inf, boundaries], np.r_[boundaries, np.inf]
    paths = picks.depth[:, None].clip(tops, bottoms) - (-picks.elevation[:, None]).clip(tops, bottoms)
    offsets = picks.offset * np.exp(1j * np.radians(picks.azimuth))
    slowness = np.median(picks.time_ms / np.hypot(picks.offset, paths.sum(axis=1)))
    prior = np.tile([np.log(slowness), 1, 0, 0, 0, 0], (len(tops), 1))
    model, used, levels = prior.copy(), np.ones(len(paths), bool), level_numbers(picks.depth)
    converged = False
    for number in range(_MOST_STEPS):
        job.report("Fitting layers to the first breaks", number / _MOST_STEPS)
        times, slopes = _times_and_slopes(model, paths, offsets)
        # Until the first terms are roughly right, the later ones would only soak up their error.
        slopes[:, :, number < _FREED_AT] = 0
        design, misfit = slopes.reshape(len(paths), -1), picks.time_ms - times
        toward = (prior - model).ravel(), np.tile(_PRIOR_STD, len(tops))
        fit = fit_mixed(
            design[used], misfit[used], toward, _from_zero(picks.shot[used]), _from_zero(levels[used])
        )
        step = fit.terms.reshape(model.shape)
        # Half steps damp the swings of a layer whose strike is mere noise.
        model += step.clip(-_LARGEST_STEP, _LARGEST_STEP) * (1 if number < 8 else 0.5)
        at_limit = _keep_elliptical(model)
        scatter = max(np.sqrt(np.median(fit.residuals**2) / MEDIAN_OF_SQUARED_NORMAL), _LEAST_NOISE_MS)
        wild = (np.abs(fit.residuals) > _OUTLIER * max(scatter, fit.noise_std)) & (number >= 3)
        used[np.flatnonzero(used)[wild]] = False
        settled = np.abs(step) < 0.2 * np.sqrt(np.diag(fit.covariance)).reshape(model.shape) + 1e-5
        converged = number > _FREED_AT.max() and bool(settled[~at_limit].all())
        if converged and not wild.any():
            break
    seen = [spans_azimuths(picks.where(used & (path > 0))) for path in paths.T]
    ellipses = _ellipses(model, fit, np.array(seen), at_limit)
    return LayeredFit(ellipses, 1000 * np.exp(-model[:, 0]), used, fit, converged)


def _from_zero(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1]


def _keep_elliptical(model: Floats) -> Bools:
    """Changes `model` so that every direction has a real velocity, and says in which layers."""
    before = model.copy()
    model[:, 1] = model[:, 1].clip(0.3, 3)
    swing = np.hypot(model[:, 2], model[:, 3])
    model[:, 2:4] /= np.maximum(swing / (_LARGEST_SWING * model[:, 1]), 1)[:, None]
    return np.asarray((model != before).any(axis=1))


def _times_and_slopes(model: Floats, paths: Floats, offsets: Floats) -> tuple[Floats, Floats]:
    """Times in ms, and their derivatives (picks, layers, terms). A vector is north + i east."""
    slowness, mean, swing = np.exp(model[:, 0]), model[:, 1], model[:, 2] + 1j * model[:, 3]
    vertical = paths * slowness
    # By Fermat's principle: given the time in each layer, p = (Σ t U)⁻¹ x, which gives shorter times.
    within, last = vertical * np.hypot(1, np.abs(offsets) / paths.sum(axis=1))[:, None], np.inf
    for _ in range(_MOST_BENDS):
        u0, u2 = within @ (mean / slowness**2), within @ (swing / slowness**2)
        p = (u0 * offsets - u2 * offsets.conj()) / (u0**2 - np.abs(u2) ** 2)
        doubled = (p**2)[:, None] / slowness**2
        sine2 = np.abs(doubled)
        within = np.sqrt(vertical**2 + within**2 * (mean * sine2 + (swing.conj() * doubled).real))
        if np.abs(within - last).max() < 1e-3:
            break
        last = within
    size = np.abs(swing)
    fast = np.where(size > 0, swing, 1) / np.where(size > 0, size, 1)
    turned = doubled * fast.conj()
    across = (sine2 - turned.real) / 2  # (P·n)²
    polar, cracks = model[:, 4], model[:, 5]
    quartic = polar * sine2**2 + 2 * size * cracks * across**2
    by_swing = doubled + 2 * cracks * across * fast * (across - 1j * turned.imag)
    terms = [quartic - 2, sine2, by_swing.real, by_swing.imag, sine2**2, 2 * size * across**2]
    return (within * (1 - quartic / 2)).sum(axis=1), -within[..., None] / 2 * np.stack(terms, axis=-1)


def _ellipses(model: Floats, fit: MixedFit, has_azimuths: Bools, at_limit: Bools) -> Ellipses:
    layers = np.arange(len(model))
    own = fit.covariance.reshape(model.shape * 2)[layers, :4, layers, :4]
    scale = 1e6 * np.exp(-2 * model[:, :1])
    squared = scale * model[:, 1:4]
    jacobian = np.concatenate([-2 * squared[:, :, None], scale[:, :, None] * np.eye(3)], axis=2)
    unresolved = np.sqrt(np.maximum(own[:, 2, 2], own[:, 3, 3])) > _UNRESOLVED * model[:, 1]
    reasons = np.select(
        [~has_azimuths, unresolved | at_limit], [Reason.FEW_AZIMUTHS, Reason.NO_INTERVAL_ELLIPSE], Reason.NONE
    )
    covariance = jacobian @ own @ jacobian.transpose(0, 2, 1)
    return Ellipses(squared, covariance, np.full(len(model), fit.freedom), reasons.astype(np.uint8))
