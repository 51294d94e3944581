"""The loops over a tile's traces. A trace is read from a fractional sample, `WIDE` samples at a time."""

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.interpolation import HALF_TAPS, STEPS, WIDE, lanes_at
from anisoscope.signal.lanes import load, store, total, zeros


@subkernel
def _place(row: int, width: int, position: float, length: int) -> int:
    """For `lanes_at`, and clamped so that `length` samples lie within the row."""
    inside = min(position, width - length - HALF_TAPS - 1) if position > HALF_TAPS else HALF_TAPS
    return int(row * width * STEPS) + int(inside * STEPS + 0.5)


@subkernel
def live_span(trace: Floats) -> tuple[int, int]:
    """The first and last samples that are not zero."""
    first, last = 0, len(trace) - 1
    while first < last and trace[first] == 0:
        first += 1
    while first < last and trace[last] == 0:
        last -= 1
    return first, last


@kernel
def scale_rows(rows: Floats, unit: float, most: float) -> tuple[Floats, Ints]:
    """Put them in this unit, and empty those whose size is not below `most`.

    Returns each one's mean absolute value as it was, or zero if it was emptied, and its `live_span`.
    """
    sizes, live, width = np.zeros(len(rows)), np.empty((len(rows), 2), np.int64), rows.shape[1]
    for i in range(len(rows)):
        row, size, factor = rows[i], np.float32(0), np.float32(1 / unit)
        for k in range(width):
            size += abs(row[k])
        live[i, 0], live[i, 1] = live_span(row)
        if size / width < most:
            sizes[i] = size / width
            for k in range(width):
                row[k] *= factor
        else:
            row.fill(0)
    return sizes, live


@kernel
def stack_groups(
    rows: Floats, own: Ints, starts: Floats, weights: Floats, groups: Ints, live: Ints, shape: tuple[int, int]
) -> tuple[Floats, Floats]:
    """For each group and sample: Σ weight × trace, and Σ weight over the traces that are not muted there.

    `own` is each trace's row.
    """
    (count, length), width = shape, rows.shape[1]
    sums, steps = np.zeros(shape, np.float32), np.zeros((count, length + 1))
    for i in range(len(own)):
        if weights[i] > 0:
            place, group = _place(own[i], width, starts[i], length), groups[i]
            for block in range(0, length, WIDE):
                at = group * length + block
                store(sums, at, load(sums, at, WIDE) + lanes_at(rows, place + block * STEPS) * weights[i])
            steps[group, int(min(max(live[i, 0] - starts[i], 0), length))] += weights[i]
            steps[group, int(min(max(live[i, 1] + 2 - starts[i], 0), length))] -= weights[i]
    folds = np.empty(shape)
    for group in range(count):
        fold = 0.0
        for k in range(length):
            fold += steps[group, k]
            folds[group, k] = fold if fold > 1e-9 else 0.0
    return sums, folds


@kernel
def match(
    rows: Floats, starts: Floats, weights: Floats, classes: Ints, filters: Floats, taper: Floats
) -> Floats:
    """For traces with weight: the products with the five filters of their class, and the tapered energy."""
    width, length, out = rows.shape[1], len(taper), np.zeros((6, len(rows)), np.float32)
    for i in range(len(rows)):
        if not weights[i] > 0:
            continue
        place, first = _place(i, width, starts[i], length), classes[i] * 5 * length
        a = b = c = d = e = energy = zeros(rows, WIDE)
        for block in range(0, length, WIDE):
            values, at = lanes_at(rows, place + block * STEPS), first + block
            a = a + values * load(filters, at, WIDE)
            b = b + values * load(filters, at + length, WIDE)
            c = c + values * load(filters, at + 2 * length, WIDE)
            d = d + values * load(filters, at + 3 * length, WIDE)
            e = e + values * load(filters, at + 4 * length, WIDE)
            energy = energy + values * values * load(taper, block, WIDE)
        out[0, i], out[1, i], out[2, i] = total(a), total(b), total(c)
        out[3, i], out[4, i], out[5, i] = total(d), total(e), total(energy)
    return out


@kernel
def subtract(rows: Floats, starts: Floats, weights: Floats, classes: Ints, models: Floats) -> None:
    """Take from each row with weight its class's model, padded with `WIDE` zeros, and twice that after."""
    width, span = rows.shape[1], models.shape[1]
    length = span - 2 * WIDE
    for i in range(len(rows)):
        first = int(starts[i]) - HALF_TAPS
        if weights[i] > 0 and 0 <= first <= width - length:
            place = _place(classes[i], span, WIDE + first - starts[i], length)
            for block in range(0, length, WIDE):
                at, model = i * width + first + block, lanes_at(models, place + block * STEPS)
                store(rows, at, load(rows, at, WIDE) - model)
