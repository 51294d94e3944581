"""Least squares for picks that share an error with the others of their shot, and of their level.

y = X m + (a term for each shot) + (a term for each level) + noise. The three variances are estimated from
the picks (MacKay, 1992), so terms that the picks do not need cost no precision.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from anisoscope.arrays import Floats, Ints

_ROUNDS = 25
_LEAST_VARIANCE = 1e-8


@dataclass(frozen=True)
class MixedFit:
    terms: Floats
    covariance: Floats
    residuals: Floats  # after the terms of the shots and levels
    freedom: float
    noise_std: float
    shot_std: float
    level_std: float


def fit_mixed(design: Floats, y: Floats, prior: tuple[Floats, Floats], shot: Ints, level: Ints) -> MixedFit:
    """`prior` is the mean and standard deviation of each term. Shots and levels are numbered from 0."""
    count, width = design.shape
    by_shot, by_level = (sparse.csr_array((np.ones(count), (np.arange(count), k))) for k in (shot, level))
    y = y - design @ prior[0]
    full = sparse.hstack([sparse.csr_array(design), by_level], format="csr")
    normal, right = (full.T @ full).toarray(), full.T @ y
    coupling, shot_sums, picks = (by_shot.T @ full).toarray(), by_shot.T @ y, np.bincount(shot)
    noise = of_shots = of_levels = max(float(np.mean(y**2)), _LEAST_VARIANCE)
    for _ in range(_ROUNDS):
        damping = noise / np.r_[prior[1] ** 2, np.full(by_level.shape[1], of_levels)]
        # There may be thousands of shots, but their block is diagonal and is eliminated.
        diagonal = picks + noise / of_shots
        shares = coupling / diagonal[:, None]
        inverse = np.linalg.inv(normal + np.diag(damping) - coupling.T @ shares)
        terms = inverse @ (right - shares.T @ shot_sums)
        statics = shot_sums / diagonal - shares @ terms
        residuals = y - full @ terms - statics[shot]
        resolved = 1 - damping * np.diag(inverse)
        shots_resolved = (
            1 - noise / of_shots * (1 / diagonal + (shares @ inverse * shares).sum(axis=1))
        ).sum()
        freedom = max(count - resolved.sum() - shots_resolved, 1.0)
        noise = max(residuals @ residuals / freedom, _LEAST_VARIANCE)
        of_shots = _variance(statics, shots_resolved, noise)
        of_levels = _variance(terms[width:], resolved[width:].sum(), noise)
    stds = np.sqrt([noise, of_shots, of_levels]).tolist()
    return MixedFit(prior[0] + terms[:width], noise * inverse[:width, :width], residuals, freedom, *stds)


def _variance(terms: Floats, resolved: float, noise: float) -> float:
    # The limits keep the matrix far from singular.
    return float(np.clip(terms @ terms / max(resolved, 1e-9), 1e-6 * noise, 1e6 * noise))
