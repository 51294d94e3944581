"""The derivatives of a map at every node, from polynomials fitted under a Gaussian window.

A fit two degrees above the derivative that is wanted passes long wavelengths almost whole. At an edge or a
hole it would amplify noise, so there it is used only where the values are clean enough to call for it.
"""

import math

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel

# The response is close to (1 + u) exp(-u) with u = k²σ²/2. This σ makes it a half at the wavelength.
_SIGMAS_A_WAVELENGTH = 3.38
_QUIET, _USELESS = 4.0, 1000.0  # variances, as multiples of that in a whole window
_BETTER = 4.0  # how many times smaller the misfit must get for each noisy degree
_SINGULAR = 1e-9


def reach_of(wavelength: float) -> int:
    """How many nodes either side decide a fit, for a wavelength in nodes."""
    return math.ceil(4 * wavelength / _SIGMAS_A_WAVELENGTH)


def local_derivatives(
    values: Floats,
    wavelengths: tuple[float, float],
    order: int,
    inner: tuple[slice, slice],
    shifts: tuple[float, float] = (0.0, 0.0),
) -> Floats:
    """For maps (count, rows, columns) with NaN for null, at the `inner` nodes: (terms, count, rows, columns).

    The terms are the value, its slopes by row and by column and, for `order` 2, its second derivatives by
    row, by both and by column. Each value lies `shifts` past its node. Too few neighbours give NaN.
    """
    powers = np.array([(degree - k, k) for degree in range(order + 3) for k in range(degree + 1)])
    sigmas = np.divide(wavelengths, _SIGMAS_A_WAVELENGTH)
    tables, pads = [], [(0, 0)]
    for wavelength, sigma, shift, part, size in zip(
        wavelengths, sigmas, shifts, inner, values.shape[1:], strict=True
    ):
        reach = reach_of(wavelength)
        x = (np.arange(-reach, reach + (not shift)) + shift) / sigma
        tables.append(np.exp(-(x**2) / 2) * x ** np.arange(2 * order + 5)[:, None])
        pads.append((reach, reach + max(part.stop - size, 0)))
    near = (
        slice(part.start, part.stop + each.shape[1] - 1) for part, each in zip(inner, tables, strict=True)
    )
    padded = np.ascontiguousarray(np.pad(values, pads, constant_values=np.nan)[(slice(None), *near)], float)
    moments = np.outer(tables[0].sum(axis=1), tables[1].sum(axis=1))
    fitted = _fit(padded, tables[0], tables[1], moments, powers, order)
    for term, (i, j) in zip(fitted, powers, strict=False):
        term *= math.factorial(i) * math.factorial(j) / (sigmas[0] ** i * sigmas[1] ** j)
    return fitted


@subkernel
def _terms(degree: int) -> int:
    return (degree + 1) * (degree + 2) // 2


@kernel
def _fit(
    padded: Floats, by_row: Floats, by_column: Floats, moments: Floats, powers: Ints, order: int
) -> Floats:
    """`moments` are at first those of a whole window."""
    rows, columns = padded.shape[1] + 1 - by_row.shape[1], padded.shape[2] + 1 - by_column.shape[1]
    size, orders = len(powers), len(by_row)
    out = np.empty((_terms(order), len(padded), rows, columns))
    # Sums of the weights, of the values and of their squares, by power of row and of column.
    down, sums = np.empty((3, orders, padded.shape[2])), np.empty((3, orders, orders, columns))
    inverse, parts = np.empty((size, size)), np.empty(size)
    quiet = possible = _whiten(moments, powers, inverse)
    whole = _variance(inverse, order, order + 2)
    moments[0, 0] = -1.0
    for layer in range(len(padded)):
        for row in range(rows):
            _sum_row(padded[layer], row, by_row, by_column, down, sums)
            for column in range(columns):
                changed = False
                for i in range(orders):
                    for j in range(orders - i):
                        changed |= moments[i, j] != sums[0, i, j, column]
                        moments[i, j] = sums[0, i, j, column]
                if changed:
                    quiet = possible = _whiten(moments, powers, inverse)
                    if possible < order or _variance(inverse, order, order) > _USELESS * whole:
                        possible = -1
                    while quiet > order and _variance(inverse, order, quiet) > _QUIET * whole:
                        quiet -= 1
                for k in range(_terms(possible)):
                    part = 0.0
                    for m in range(k + 1):
                        part += inverse[k, m] * sums[1, powers[m, 0], powers[m, 1], column]
                    parts[k] = part
                degree = _degree(parts, sums[2, 0, 0, column], quiet, possible)
                for m in range(len(out)):
                    value = 0.0 if possible >= 0 else np.nan
                    for k in range(m, _terms(degree)):
                        value += inverse[k, m] * parts[k]
                    out[m, layer, row, column] = value
    return out


@subkernel
def _sum_row(values: Floats, row: int, by_row: Floats, by_column: Floats, down: Floats, sums: Floats) -> None:
    for kind in range(3):
        highest = (len(by_row) - 1, len(by_row) // 2, 0)[kind]
        for i in range(highest + 1):
            line = down[kind, i]
            line.fill(0.0)
            for k in range(by_row.shape[1]):
                weight, source = by_row[i, k], values[row + k]
                for c in range(len(line)):
                    value = source[c]
                    term = 1.0 if kind == 0 else value if kind == 1 else value * value
                    line[c] += weight * (term if value == value else 0.0)
            for j in range(highest + 1 - i):
                total = sums[kind, i, j]
                total.fill(0.0)
                for k in range(by_column.shape[1]):
                    weight, source = by_column[j, k], line[k:]
                    for c in range(len(total)):
                        total[c] += weight * source[c]


@subkernel
def _whiten(moments: Floats, powers: Ints, inverse: Floats) -> int:
    """Fill the rows of `inverse` with orthonormal polynomials. Returns the highest degree that is whole."""
    for k in range(len(powers)):
        i, j = powers[k, 0], powers[k, 1]
        left = moments[2 * i, 2 * j]
        for m in range(k):
            inverse[k, m] = 0.0
        for earlier in range(k):
            shared = 0.0
            for m in range(earlier + 1):
                shared += inverse[earlier, m] * moments[i + powers[m, 0], j + powers[m, 1]]
            for m in range(earlier + 1):
                inverse[k, m] -= shared * inverse[earlier, m]
            left -= shared * shared
        if not left > _SINGULAR * moments[2 * i, 2 * j]:
            return int(i + j - 1)
        inverse[k, k], scale = 1.0, 1 / math.sqrt(left)
        for m in range(k + 1):
            inverse[k, m] *= scale
    return int(powers[-1, 1])


@subkernel
def _variance(inverse: Floats, order: int, degree: int) -> float:
    """Of the derivatives of this order in a fit of this degree, for noise that grows as the weights fall."""
    total = 0.0
    for m in range(_terms(order - 1), _terms(order)):
        for k in range(m, _terms(degree)):
            total += inverse[k, m] ** 2
    return total


@subkernel
def _degree(parts: Floats, squares: float, quiet: int, possible: int) -> int:
    if possible <= quiet:
        return possible
    best, least, misfit, handicap = quiet, np.inf, squares, 1.0
    for degree in range(possible + 1):
        for k in range(_terms(degree - 1), _terms(degree)):
            misfit -= parts[k] ** 2
        if degree >= quiet:
            # The floor is the rounding of the sums, which must not choose.
            score = max(misfit, 1e-13 * squares) * handicap
            if score < least:
                best, least = degree, score
            handicap *= _BETTER
    return best
