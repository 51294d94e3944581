"""The largest value and the whole degrees of azimuth among some picks, as four integers.

Vector instructions can take the largest of integers and the union of bits, but not the largest of floats.
The first integer is the bits of the value, which sort as it does. Each of the rest has 60° of the 180°.
"""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import subkernel

Cover = tuple[int, int, int, int]
NO_COVER: Cover = (-1, 0, 0, 0)
_Flag = bool | np.bool_
_WORD = 60
_FULL = (1 << _WORD) - 1


@subkernel
def with_pick(cover: Cover, used: _Flag, value: float, degree: int, has_azimuth: _Flag) -> Cover:
    """A `value` that is negative or NaN is ignored."""
    bits = int(np.float64(value).view(np.int64)) if used & (value >= 0) else -1
    second, third = degree >= _WORD, degree >= 2 * _WORD
    bit = int(used & has_azimuth) << (degree - (2 * _WORD if third else _WORD if second else 0))
    return (
        max(cover[0], bits),
        cover[1] | (0 if second else bit),
        cover[2] | (bit if second != third else 0),
        cover[3] | (bit if third else 0),
    )


@subkernel
def joined(cover: Cover, covers: Ints, row: int) -> Cover:
    largest = max(cover[0], covers[row, 0])
    return largest, cover[1] | covers[row, 1], cover[2] | covers[row, 2], cover[3] | covers[row, 3]


@subkernel
def widest_gap(cover: Cover) -> float:
    """In degrees, between neighbouring azimuths; NaN with none."""
    if not cover[1] | cover[2] | cover[3]:
        return np.nan
    a, b, c, gap = cover[1] ^ _FULL, cover[2] ^ _FULL, cover[3] ^ _FULL, 1.0
    while a | b | c:  # each turn shortens every run of empty degrees by one
        a, b, c = a & (a << 1 | c >> _WORD - 1), b & (b << 1 | a >> _WORD - 1), c & (c << 1 | b >> _WORD - 1)
        gap += 1
    return gap


def largest_values(covers: Ints) -> Floats:
    """Of each row; NaN, whose bits are those of -1, where there is none."""
    return covers[:, 0].view(np.float64)
