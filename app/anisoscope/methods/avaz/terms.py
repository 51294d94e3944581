"""The nine linear terms that hold Rüger's (1998) reflection coefficient for any symmetry axis.

With s = sin²θ, t = sin²θ tan²θ and a the trace's azimuth, they are
1, s, s cos 2a, s sin 2a, t, t cos 2a, t sin 2a, t cos 4a and t sin 4a.
Every AVAZ model is a combination of them, so all are fitted from the same sums.
"""

import math
from enum import IntEnum

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.physics.moveout import sine_squared_of_incidence
from anisoscope.signal.axial import doubled

INTERCEPT, GRADIENT, CURVATURE = 0, 1, 4
GRADIENT_2A, CURVATURE_2A, CURVATURE_4A = slice(2, 4), slice(5, 7), slice(7, 9)


class Terms(IntEnum):
    """How many of the nine are fitted."""

    TWO = 4
    CURVATURE = 5
    THREE = 9


def term_values(angle: Floats | float, azimuth: Floats | float) -> Floats:
    """The nine terms along a new last axis, for angles in degrees."""
    theta, a = np.broadcast_arrays(np.radians(angle), np.radians(azimuth))
    s, cosine, sine = np.sin(theta) ** 2, np.cos(2 * a), np.sin(2 * a)
    t = s * np.tan(theta) ** 2
    third = t, t * cosine, t * sine, t * np.cos(4 * a), t * np.sin(4 * a)
    return np.stack([np.ones_like(s), s, s * cosine, s * sine, *third], axis=-1)


def only(term: int) -> Floats:
    """The nine coefficients that pick out one term."""
    return np.asarray(np.eye(Terms.THREE)[term])


def anisotropy_about(axis: Floats) -> tuple[Floats, Floats]:
    """The coefficients (bins, 9) that give B_ani, and those that give Δε, for these symmetry axes."""
    b_ani, epsilon = np.zeros((2, len(axis), Terms.THREE))
    direction = np.column_stack([np.cos(2 * np.radians(axis)), np.sin(2 * np.radians(axis))])
    b_ani[:, GRADIENT_2A], epsilon[:, CURVATURE_2A] = 2 * direction, 4 * direction
    return b_ani, epsilon


def about_axis(axis: Floats) -> Floats:
    """(bins, 9, 6): the nine terms of 1, s, t, s cos 2φ, t cos 2φ and t cos 4φ, with φ from `axis`."""
    out, turn = np.zeros((len(axis), Terms.THREE, 6)), np.radians(axis)
    out[:, [INTERCEPT, GRADIENT, CURVATURE], [0, 1, 2]] = 1
    for column, (pair, order) in enumerate(((GRADIENT_2A, 2), (CURVATURE_2A, 2), (CURVATURE_4A, 4)), 3):
        out[:, pair, column] = np.column_stack([np.cos(order * turn), np.sin(order * turn)])
    return out


def sector_test(azimuths: tuple[float, float] | None) -> tuple[float, float, float]:
    """An azimuth a is in the sector where (cos 2a, sin 2a) · the first two is at least the third."""
    if azimuths is None or azimuths[1] >= 180:
        return 0.0, 0.0, -1.0
    centre, width = map(math.radians, azimuths)
    return math.cos(2 * centre), math.sin(2 * centre), math.cos(width)


@kernel
def in_sector(north: Floats, east: Floats, sector: tuple[float, float, float]) -> Floats:
    """1 or 0 for each offset vector."""
    out = np.empty(len(north), np.float32)
    for i in range(len(north)):
        cosine, sine = doubled(float(north[i]), float(east[i]))
        out[i] = cosine * sector[0] + sine * sector[1] >= sector[2]
    return out


@kernel
def sum_picks(
    spans: Ints, columns: tuple[Floats, ...], rays: Floats, limits: tuple[float, float], terms: int
) -> Floats:
    """Each bin's sums for the first `terms`, with its count of picks at [0, 1], in the free triangle.

    `spans` has a row for each bin: its first place, and the one after its last.
    """
    most = 0
    for b in range(len(rays)):
        most = max(most, spans[b, 1] - spans[b, 0])
    sums = np.zeros((len(rays), terms + 1, terms + 1))
    rows, places, ones = np.empty((10, most)), np.empty(most, np.int64), np.ones(most)
    for b in range(len(rays)):
        count = fill_rows(columns, spans[b], rays[b], limits, terms, rows, places)
        sum_rows(rows, ones, count, sums[b])
        sums[b, 0, 1] = count
    return sums


@subkernel
def fill_rows(
    columns: tuple[Floats, ...],
    span: Ints,
    ray: Floats,
    limits: tuple[float, float],
    terms: int,
    rows: Floats,
    places: Ints,
) -> int:
    """Lay out a bin's usable picks, one to a column, times the root of their weights, and count them.

    The amplitudes follow the first `terms` rows. In this order each sum is a run of vector instructions.
    """
    (north, east, amplitude, weight), count = columns, 0
    for i in range(span[0], span[1]):
        n, e = float(north[i]), float(east[i])
        s = sine_squared_of_incidence(n, e, ray[0], ray[1], ray[2], ray[3])
        if weight[i] > 0 and limits[0] <= s <= limits[1]:
            cosine, sine = doubled(n, e)
            root, k = math.sqrt(weight[i]), np.uint64(count)
            second = root * s
            third = second * s / (1 - s)
            rows[0, k], rows[1, k], rows[2, k], rows[3, k] = root, second, second * cosine, second * sine
            rows[4, k], rows[5, k], rows[6, k] = third, third * cosine, third * sine
            rows[7, k], rows[8, k] = third * (cosine**2 - sine**2), third * 2 * cosine * sine
            rows[terms, k], places[k] = root * np.float64(amplitude[i]), i
            count += 1
    return count


@subkernel
def sum_rows(rows: Floats, shares: Floats, count: int, sums: Floats) -> None:
    for p in range(len(sums)):
        for q in range(p + 1):
            total = 0.0
            for j in range(count):
                total += shares[j] * rows[p, j] * rows[q, j]
            sums[p, q] = total
