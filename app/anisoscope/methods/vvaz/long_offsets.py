"""Take the azimuthal part of fourth-order moveout out of the NMO ellipse.

Left out of the fit, it biases the anisotropy by up to a quarter. Fitted in each supergather, it triples the
strike's error. But it follows the ellipse: q = q0 + k w, where k belongs to the kind of crack and q0 to the
overburden, and both change slowly. So they are fitted over a wide window, which adds little noise.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.supergathers import Fits, over_supergathers, symmetric
from anisoscope.signal.least_squares import solve_each

ISOTROPIC_TERMS = 4  # w0, wc, ws and q0; then come q's terms in cos 2a, sin 2a, cos 4a and sin 4a
_ELLIPSE = slice(1, 3)
_POOLED_SUPERGATHERS = 11  # across the window: about as far as the rays spread in the overburden
# How large the four terms may plausibly be, as shares of w0, and k. These decide only where data do not.
_PRIOR_TERMS, _PRIOR_SLOPE = np.array([0.5, 0.5, 0.15, 0.15]), 3.0
# The terms in 4a are taken as constant over the window. In truth they vary with those in 2a, by this
# share of them for one set of cracks, and that counts as error.
_SHARE_OF_4A = 0.25


@dataclass(frozen=True)
class Corrected:
    terms: Floats  # all eight
    covariance: Floats  # of the first four
    residual: Floats


def correct(
    matrices: Floats, plain: Fits, factors: Floats, bins: Floats, shape: tuple[int, int], width: int | None
) -> Corrected:
    """`plain` fits the first four terms to the supergathers' `matrices`, each a sum over `bins` bins.

    `factors` scale its covariance. With no `width` of supergather, nothing is pooled.
    """
    whole, solved, n = symmetric(matrices), plain.solved, ISOTROPIC_TERMS
    noise = np.where(solved, np.maximum(plain.residual, 1e-12 * whole[:, -1, -1]) / plain.freedom, np.inf)
    terms = np.nan_to_num(plain.terms)
    inverse = np.nan_to_num(np.linalg.inv(np.where(solved[:, None, None], whole[:, :n, :n], np.eye(n))))
    # What each further term does to the first four, and what the data say of it once they are fitted.
    leak = inverse @ whole[:, :n, n:-1]
    information = whole[:, n:-1, n:-1] - whole[:, n:-1, :n] @ leak
    evidence = whole[:, n:-1, -1] - np.einsum("bij,bj->bi", whole[:, n:-1, :n], terms)

    design = np.tile(np.eye(4, 5), (len(terms), 1, 1))
    if width is not None and solved.any():
        design[:, :2, 4] = terms[:, _ELLIPSE] - terms[solved, _ELLIPSE].mean(axis=0)
    sums: Floats = np.zeros((len(terms), 6, 6))
    sums[:, :5, :5], sums[:, 5, :5] = (
        design.mT @ information @ design,
        np.einsum("bij,bi->bj", design, evidence),
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        sums = np.nan_to_num(sums / (noise * factors)[:, None, None], posinf=0, neginf=0)
        if width is not None:
            # Supergathers overlap, so each pick has been counted once for each of their bins.
            window = _POOLED_SUPERGATHERS * max(width, 3)
            sums = over_supergathers(sums / np.maximum(bins, 1)[:, None, None], shape, window)
        priors = np.column_stack([_PRIOR_TERMS * terms[:, :1], np.full(len(terms), _PRIOR_SLOPE)])
        sums[:, range(5), range(5)] += (
            np.nan_to_num(priors**-2.0, posinf=0) + 1e-9 * np.einsum("bii->bi", sums)[:, :5]
        )
    law, law_covariance, _ = solve_each(sums, solved, 5)

    further = np.einsum("bij,bj->bi", design, law)
    gained = np.einsum("bi,bi->b", further, 2 * evidence - np.einsum("bij,bj->bi", information, further))
    residual = np.maximum(plain.residual - gained, 0)
    carried = np.tile(np.eye(n), (len(terms), 1, 1))
    carried[:, :, _ELLIPSE] -= leak[:, :, :2] * law[:, 4, None, None]
    covariance = carried @ inverse @ carried.mT * (factors * residual / plain.freedom)[:, None, None]
    covariance += (
        leak
        @ design
        @ law_covariance
        @ (leak @ design).mT
        * (residual / plain.freedom / noise)[:, None, None]
    )
    varying = (_SHARE_OF_4A * law[:, 4]) ** 2 * (design[:, :2, 4] ** 2).sum(axis=1)
    covariance += leak[:, :, 2:] @ leak[:, :, 2:].mT * varying[:, None, None]
    return Corrected(
        np.hstack([terms - np.einsum("bij,bj->bi", leak, further), further]), covariance, residual
    )
