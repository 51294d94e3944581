"""How shifts and amplitudes vary smoothly with offset and azimuth over a tile, and how they scatter."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.least_squares import solve_sums
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL, median_where

ISOTROPIC, FOURTH_ORDER = slice(0, 6, 3), slice(3, 6)  # of the terms
_BLOCK = 256
# For the square q of a normal deviate, the mean of (q - m) / (q + m) is zero at this m, and falls at this
# rate with log m.
_BALANCE, _BALANCE_RATE = 0.3745, 0.31


def trend_terms(north: Floats, east: Floats, path: float) -> Floats:
    """Rows of u² and u⁴ / (1 + u²), each times 1, cos 2a and sin 2a. u is the offset over `path`."""
    n, e = north / np.float32(path), east / np.float32(path)
    lower = np.array([n * n + e * e, n * n - e * e, 2 * n * e])
    return np.vstack([lower, lower * (lower[0] / (1 + lower[0]))])


@kernel
def trend(factors: Floats, terms: Floats) -> Floats:
    values = np.zeros(terms.shape[1], np.float32)
    for k in range(len(factors)):
        factor, term = np.float32(factors[k]), terms[k]
        for i in range(len(values)):
            values[i] += factor * term[i]
    return values


def damped_fit(terms: Floats, values: Floats, weights: Floats, spreads: Floats) -> Floats:
    """`weights` are inverse variances, and `spreads` say how large each factor may plausibly be."""
    terms, values, weights = (np.ascontiguousarray(each, np.float32) for each in (terms, values, weights))
    return fit_terms(terms, values, weights, np.asarray(spreads, float))


@kernel
def fit_terms(terms: Floats, values: Floats, weights: Floats, spreads: Floats) -> Floats:
    """`damped_fit`, for kernels."""
    count = len(terms)
    sums, block, weighted = np.zeros((count + 1, count + 1)), np.empty((count + 1, _BLOCK)), np.empty(_BLOCK)
    counted, used = np.empty(len(values) + 1, np.uint32), 0
    for i in range(len(values)):
        counted[np.uint64(used)] = i
        used += weights[i] > 0
    for first in range(0, used, _BLOCK):
        own = counted[first : min(first + _BLOCK, used)]
        for row in range(count + 1):
            source, column = values if row == count else terms[row], block[row]
            for j in range(len(own)):
                column[j] = source[own[j]]
                weighted[j] = column[j] * weights[own[j]]
            for other in range(min(row + 1, count)):
                total = 0.0
                for j in range(len(own)):
                    total += weighted[j] * block[other, j]
                sums[row, other] += total
    for k in range(count):
        sums[k, k] += 1 / spreads[k] ** 2 + 1e-9 * sums[k, k]
    factors = np.zeros(count)
    solve_sums(sums, factors, np.empty((count, count)))
    return factors


@subkernel
def fit_lines(
    edges: Ints, along: Floats, values: Floats, weights: Floats, slope: float, starts: Floats
) -> Floats:
    """Each bin's straight line, at each of its traces. `slope` is a likely one.

    Where the lines start is written to `starts`. A bin of no weight keeps its start, and is level.
    """
    lines = np.empty(len(values), np.float32)
    for b in range(len(starts)):
        own = slice(edges[b], edges[b + 1])
        x, y, w, line = along[own], values[own], weights[own], lines[own]
        total = sum_x = sum_y = sum_xx = sum_xy = rise = 0.0
        for i in range(len(x)):
            weight = np.float64(w[i])
            total, sum_x, sum_y = total + weight, sum_x + weight * x[i], sum_y + weight * y[i]
            sum_xx, sum_xy = sum_xx + weight * x[i] * x[i], sum_xy + weight * x[i] * y[i]
        if total > 1e-12:
            rise = (sum_xy - sum_x * sum_y / total) / (sum_xx - sum_x**2 / total + 1 / slope**2)
            starts[b] = (sum_y - rise * sum_x) / total
        for i in range(len(x)):
            line[i] = starts[b] + rise * x[i]
    return lines


@subkernel
def taken(values: Floats, some: Ints) -> Floats:
    out = np.empty(len(some))
    for k in range(len(some)):
        out[k] = values[some[k]]
    return out


@kernel
def typical(values: Floats, weights: Floats, some: Ints) -> float:
    """The median of those among `some` that have weight, or zero."""
    middle = median_where(taken(values, some), taken(weights, some))
    return middle if middle == middle else 0.0


@subkernel
def excess_variance(squares: Floats, variances: Floats, weights: Floats) -> float:
    """The scatter that these variances do not account for. It is as robust as a median, but has no steps."""
    usual = median_where(variances, weights)
    if not usual > 0:
        return 0.0
    excess = max(median_where(squares, weights) / MEDIAN_OF_SQUARED_NORMAL - usual, 0.0)
    for _ in range(6):
        balance = rate = 0.0
        for i in range(len(squares)):
            expected = variances[i] + excess
            weight = weights[i] / (expected + usual) ** 2
            balance += weight * (squares[i] - _BALANCE * expected) / (squares[i] + _BALANCE * expected)
            rate += weight * _BALANCE_RATE / expected
        excess = max(excess + balance / rate, 0.25 * (excess - usual), 0.0)
    return excess


def inlier_weights(deviations: Floats) -> Floats:
    """As `inlier_weight`, for an array."""
    return np.asarray((1 - np.clip(np.abs(deviations) / 3 - 1, 0, 1) ** 2) ** 2)
