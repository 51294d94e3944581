"""The most likely smooth event, all at once or trace by trace, given how large its terms may be.

A row of terms is one vector of `ROW` lanes, whose last is zero.
"""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel
from anisoscope.signal.lanes import Lanes, load, store, total, zeros

TERMS, ROW = 7, 8
_RIDGE = 1e-9
_LAST_LANE = np.eye(ROW)[TERMS].copy()


@subkernel
def fit_with_prior(basis: Floats, data: Floats, weights: Floats, prior_std: Floats, fitted: Floats) -> None:
    """Fill `fitted` from the model that is most likely if each term is zero give or take `prior_std`.

    `weights` are inverse variances; a row of weight zero is ignored, whatever its datum.
    """
    equations = _normal_equations(basis, data, weights)
    for k in range(TERMS):
        equations[k, k] += 1 / prior_std[k] ** 2 + _RIDGE * equations[k, k]
    # Gauss-Jordan needs no pivoting, since the matrix is positive definite.
    for k in range(TERMS):
        pivot = load(equations, ROW * k, ROW) * (1 / equations[k, k])
        for other in range(TERMS):
            store(equations, ROW * other, load(equations, ROW * other, ROW) - pivot * equations[other, k])
        store(equations, ROW * k, pivot)
    for k in range(TERMS):
        equations[TERMS, k] = equations[k, TERMS]
    solution = load(equations, ROW * TERMS, ROW)
    if not math.isfinite(total(solution)):
        solution = zeros(basis, ROW)
    for i in range(len(data)):
        fitted[i] = total(load(basis, ROW * i, ROW) * solution)


@subkernel
def _normal_equations(basis: Floats, data: Floats, weights: Floats) -> Floats:
    """A row for each term, with its right-hand side in the last lane, and one row to spare."""
    a = b = c = d = e = f = g = zeros(basis, ROW)
    last_lane = load(_LAST_LANE, 0, ROW)
    for i in range(len(data)):
        if weights[i] > 0:
            row = (load(basis, ROW * i, ROW) + last_lane * data[i]) * weights[i]
            a = a + row * basis[i, 0]
            b = b + row * basis[i, 1]
            c = c + row * basis[i, 2]
            d = d + row * basis[i, 3]
            e, f, g = e + row * basis[i, 4], f + row * basis[i, 5], g + row * basis[i, 6]
    equations = np.zeros((ROW, ROW))
    for k, sums in enumerate((a, b, c, d, e, f, g)):
        store(equations, ROW * k, sums)
    return equations


@subkernel
def predict(model: Floats, basis: Floats, i: int) -> tuple[float, float, Lanes]:
    """The expected datum of row `i`, its variance, and the gain that `observe` needs.

    The first rows of `model` are the terms' covariance, and its last row is their mean.
    """
    gain, row = zeros(model, ROW), load(basis, ROW * i, ROW)
    for k in range(TERMS):
        gain = gain + load(model, ROW * k, ROW) * basis[i, k]
    return total(load(model, ROW * TERMS, ROW) * row), total(gain * row), gain


@subkernel
def observe(model: Floats, gain: Lanes, surprise: float, variance: float, scratch: Floats) -> None:
    """Update a model by a datum that is `surprise` from its prediction, with this total variance."""
    store(scratch, 0, gain)
    scratch[TERMS] = -surprise
    share = gain * (1 / variance)
    for k in range(ROW):
        store(model, ROW * k, load(model, ROW * k, ROW) - share * scratch[k])
