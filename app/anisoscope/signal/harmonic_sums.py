"""Least-squares sums of the nine terms that amplitudes and moveout have in common.

With a the azimuth, and u and v a lower and a higher order of offset, the terms are
1, u, u cos 2a, u sin 2a, v, v cos 2a, v sin 2a, v cos 4a and v sin 4a.

The totals are tuples, which stay in vector registers. The compiler drops those that are never stored, so
each loop takes as many terms as there are registers for.
"""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel

# The rows of a table that has a column for each pick. A column of zeros counts for nothing.
WEIGHT, LOWER, HIGHER, COSINE, SINE, VALUE = range(6)
DATUM = 9  # its row in the sums
_LANES = 8
_Ten = tuple[float, float, float, float, float, float, float, float, float, float]
_ZEROS: _Ten = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def empty_table(picks: int) -> Floats:
    return np.zeros((VALUE + 1, picks + _LANES))


@subkernel
def padded(table: Floats, columns: int) -> int:
    """Add columns of zeros until they fill whole vectors, and count them all."""
    whole = (columns + _LANES - 1) // _LANES * _LANES
    for j in range(columns, whole):
        for row in range(VALUE + 1):
            table[row, j] = 0.0
    return whole


@subkernel
def terms_at(table: Floats, j: int) -> _Ten:
    """The nine terms of a column, and its datum."""
    u, v, c, s = table[LOWER, j], table[HIGHER, j], table[COSINE, j], table[SINE, j]
    return 1.0, u, u * c, u * s, v, v * c, v * s, v * (c * c - s * s), v * 2 * c * s, table[VALUE, j]


@subkernel
def sum_terms(table: Floats, columns: int, terms: int, sums: Floats) -> None:
    """Fill the lower triangle of the 10 by 10 `sums`, for the datum and at least the first `terms`."""
    a = b = c = d = _ZEROS
    energy = 0.0
    for j in range(columns):
        w, x = table[WEIGHT, j], terms_at(table, j)
        a, b, c, d = _add(a, w, x), _add(b, w * x[1], x), _add(c, w * x[2], x), _add(d, w * x[3], x)
        energy += w * x[DATUM] ** 2
    _store(sums, 0, a)
    _store(sums, 1, b)
    _store(sums, 2, c)
    _store(sums, 3, d)
    sums[DATUM, DATUM] = energy
    if terms > 4:
        a = b = c = _ZEROS
        for j in range(columns):
            w, x = table[WEIGHT, j], terms_at(table, j)
            a, b, c = _add(a, w * x[4], x), _add(b, w * x[5], x), _add(c, w * x[6], x)
        _store(sums, 4, a)
        _store(sums, 5, b)
        _store(sums, 6, c)
    if terms > 7:
        a = b = _ZEROS
        for j in range(columns):
            w, x = table[WEIGHT, j], terms_at(table, j)
            a, b = _add(a, w * x[7], x), _add(b, w * x[8], x)
        _store(sums, 7, a)
        _store(sums, 8, b)


@subkernel
def _add(totals: _Ten, factor: float, x: _Ten) -> _Ten:
    return (
        totals[0] + factor * x[0],
        totals[1] + factor * x[1],
        totals[2] + factor * x[2],
        totals[3] + factor * x[3],
        totals[4] + factor * x[4],
        totals[5] + factor * x[5],
        totals[6] + factor * x[6],
        totals[7] + factor * x[7],
        totals[8] + factor * x[8],
        totals[9] + factor * x[9],
    )


@subkernel
def _store(sums: Floats, term: int, totals: _Ten) -> None:
    for other in range(DATUM):
        if other <= term:
            sums[term, other] = totals[other]
    sums[DATUM, term] = totals[DATUM]
