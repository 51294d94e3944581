"""Least squares for picks that share an error with the others of their shot.

y = X m + (a static for each shot) + noise. Both variances are estimated from the picks (MacKay, 1992), so
statics that the picks do not need cost no precision.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints

_MOST_ROUNDS, _SETTLED = 40, 0.01
_LEAST_VARIANCE = 0.05**2  # ms²; no model of the earth is better


@dataclass(frozen=True)
class MixedFit:
    terms: Floats
    covariance: Floats
    residuals: Floats  # after the statics
    freedom: float
    noise_std: float
    shot_std: float


def further_terms(
    further: Floats, design: Floats, prior_std: Floats, shots: Ints, fit: MixedFit
) -> tuple[Floats, Floats]:
    """The normal matrix and right side of further terms, for unit noise, with those of `fit` free to move."""
    shot, both, count = np.unique(shots, return_inverse=True)[1], np.c_[design, further], design.shape[1]
    coupling = np.column_stack([np.bincount(shot, column) for column in both.T])
    diagonal = np.bincount(shot) + (fit.noise_std / fit.shot_std) ** 2
    normal = (both.T @ both - coupling.T @ (coupling / diagonal[:, None])) / fit.noise_std**2
    shared = normal[:count, count:]
    taken = shared.T @ np.linalg.solve(normal[:count, :count] + np.diag(prior_std**-2.0), shared)
    return normal[count:, count:] - taken, further.T @ fit.residuals / fit.noise_std**2


def fit_mixed(design: Floats, y: Floats, prior: tuple[Floats, Floats], shots: Ints) -> MixedFit:
    """`prior` is the mean and the standard deviation of each term."""
    shot, y = np.unique(shots, return_inverse=True)[1], y - design @ prior[0]
    normal, right = design.T @ design, design.T @ y
    coupling = np.column_stack([np.bincount(shot, column) for column in design.T])
    shot_sums, picks = np.bincount(shot, y), np.bincount(shot)
    noise = of_shots = max(float(np.mean(y**2)), _LEAST_VARIANCE)
    for _ in range(_MOST_ROUNDS):
        # There may be thousands of shots, but their block is diagonal and is eliminated.
        damping, diagonal = noise / prior[1] ** 2, picks + noise / of_shots
        shares = coupling / diagonal[:, None]
        inverse = np.linalg.inv(normal + np.diag(damping) - coupling.T @ shares)
        terms = inverse @ (right - shares.T @ shot_sums)
        statics = shot_sums / diagonal - shares @ terms
        residuals = y - np.einsum("pt,t->p", design, terms) - statics[shot]
        resolved = (1 - noise / of_shots * (1 / diagonal + (shares @ inverse * shares).sum(axis=1))).sum()
        freedom = max(len(y) - (1 - damping * np.diag(inverse)).sum() - resolved, 1.0)
        before, noise = (noise, of_shots), max(np.sum(residuals**2) / freedom, _LEAST_VARIANCE)
        # The limits keep the matrix far from singular.
        of_shots = float(np.clip(statics @ statics / max(resolved, 1e-9), 1e-6 * noise, 1e6 * noise))
        if np.allclose((noise, of_shots), before, rtol=_SETTLED, atol=0):
            break
    return MixedFit(prior[0] + terms, noise * inverse, residuals, freedom, noise**0.5, of_shots**0.5)
