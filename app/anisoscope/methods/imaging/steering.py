"""A structure-oriented filter for whole images: it smooths along the dips of a stack, and stops at its edges.

It is recursive, so it can span a wide gap at no more cost, and linear, so conjugate gradients stay conjugate.
"""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel
from anisoscope.methods.structure.dips import block_dips
from anisoscope.signal.interpolation import value_at
from anisoscope.signal.running import tapered_mean

_WINDOW_MS, _STEEPEST_MS = 24.0, 16.0
# Neighbours that correlate less than the first are not mixed, and above the second they are in full.
_UNLIKE, _ALIKE = 0.6, 0.9
_QUIET, _LONG_WINDOWS = 0.5, 8  # a share of the mean energy in so many windows


def steering_of(stack: Floats, interval_ms: float) -> Floats:
    """(rows, columns, 4, times): the dip and the likeness toward the next row, then the next column."""
    half_window = max(round(_WINDOW_MS / interval_ms), 4)
    dips = np.nan_to_num(block_dips(stack, half_window, min(math.ceil(_STEEPEST_MS / interval_ms), 16)))
    out = np.zeros((*stack.shape[:2], 4, stack.shape[2]), np.float32)
    out[:, :, 0], out[:, :, 2] = dips
    out[:-1, :, 0], out[:, :-1, 2] = (dips[0, :-1] + dips[0, 1:]) / 2, (dips[1, :, :-1] + dips[1, :, 1:]) / 2
    _fill_likeness(stack, out, half_window)
    return out


@kernel
def _fill_likeness(stack: Floats, steering: Floats, half_window: int) -> None:
    rows, columns, count = stack.shape
    sums, scratch = np.empty((3, count)), np.empty(count)
    for row in range(rows):
        for column in range(columns):
            for axis in range(2):
                here, dips = stack[row, column], steering[row, column, 2 * axis]
                there = stack[min(row + 1 - axis, rows - 1), min(column + axis, columns - 1)]
                at_rim = column == columns - 1 if axis else row == rows - 1
                for k in range(count):
                    a, b = value_at(here, k - dips[k] / 2), value_at(there, k + dips[k] / 2)
                    sums[0, k], sums[1, k], sums[2, k] = a * b, a * a, b * b
                for each in range(3):
                    tapered_mean(sums[each], half_window, scratch)
                for k in range(count):
                    sums[1, k] = sums[2, k] = math.sqrt(sums[1, k] * sums[2, k])
                tapered_mean(sums[2], _LONG_WINDOWS * half_window, scratch)
                for k in range(count):
                    # Noise between reflectors is no edge. Left unsmoothed, it would fit the gaps in the data.
                    floor = _QUIET * sums[2, k]
                    alike = (sums[0, k] + floor) / (sums[1, k] + floor) if floor > 0 and not at_rim else 1.0
                    steering[row, column, 2 * axis + 1, k] = min(
                        max((alike - _UNLIKE) / (_ALIKE - _UNLIKE), 0), 1
                    )


def spread_along(volume: Floats, steering: Floats, length: float) -> None:
    """In place, add to each trace the others, fading by a factor of e in `length` bins."""
    rows, columns, count = volume.shape
    traces, guides, fading = volume.reshape(-1, count), steering.reshape(-1, 4, count), math.exp(-1 / length)
    _spread(traces, guides, 0, (columns, 1), (rows, columns), fading)
    _spread(traces, guides, 2, (rows, columns), (columns, 1), fading)


@kernel
def _spread(
    traces: Floats, guides: Floats, guide: int, lines: tuple[int, int], line: tuple[int, int], fading: float
) -> None:
    """`lines` and `line` are a count and a step in traces: from one line to the next, and along it."""
    (length, step), count = line, traces.shape[1]
    gathered, carried = np.zeros((2, length, count), np.float32), np.empty(count, np.float32)
    for start in range(0, lines[0] * lines[1], lines[1]):
        for side in range(2):
            way = 1 - 2 * side
            for turn in range(1, length):
                j = length - 1 - turn if side else turn
                before, pair = j - way, guides[start + min(j, j - way) * step]
                for k in range(count):
                    carried[k] = traces[start + before * step, k] + gathered[side, before, k]
                for k in range(count):
                    reached = value_at(carried, k - way * float(pair[guide, k]))
                    gathered[side, j, k] = fading * pair[guide + 1, k] * reached
        for j in range(length):
            for k in range(count):
                traces[start + j * step, k] += gathered[0, j, k] + gathered[1, j, k]
