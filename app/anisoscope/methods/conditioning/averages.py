"""The averages that a structure-oriented filter takes of traces that have been steered alike."""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.eigen import first_eigenvector
from anisoscope.signal.interpolation import value_at
from anisoscope.signal.running import tapered_mean

TRIMMED, LUM, PRINCIPAL = range(3)


class Average(NamedTuple):
    """`alpha` is the share of the values that is cut from each end: 0 keeps all, and 0.5 only the median."""

    kind: int
    alpha: float


@kernel
def average_traces(
    traces: Floats,
    partners: Ints,
    steering: tuple[Floats, Bools],
    trends: tuple[Floats, Floats],
    wanted: tuple[int, int],
    average: Average,
    half_window: int,
) -> Floats:
    """A trace for each row of `partners`, which starts with its own and has -1 for none.

    `steering` is each partner's shift at each sample, and whether it has a say there. A sample of exactly
    zero is dead or muted: it has no say, and stays zero. `trends` are each trace's terms, and how much
    of them each partner's gather holds.
    """
    (shifts, alike), margin = steering, half_window * (average.kind == PRINCIPAL)
    first, stop = max(wanted[0] - margin, 0), min(wanted[1] + margin, traces.shape[1])
    size, count = partners.shape[1], stop - first
    out = np.zeros((len(partners), wanted[1] - wanted[0]), np.float32)
    steered, result, ranked = np.empty((size, count)), np.empty(count), np.empty((size, count))
    (terms, amounts), moved = trends, np.empty(traces.shape[1], np.float32)
    products = np.empty((size, size, count if average.kind == PRINCIPAL else 0))
    for i in range(len(partners)):
        for n in range(size):
            partner = max(partners[i, n], 0)
            trace = traces[partner]
            for k in range(len(moved)):
                moved[k] = trace[k]
            for p in range(amounts.shape[1]):
                apart = np.float32(terms[partners[i, 0], p] - terms[partner, p])
                for k in range(len(moved)):
                    moved[k] += apart * amounts[n, p, k]
            for k in range(count):
                at = first + k
                has_say = partners[i, n] >= 0 and alike[n, at] and trace[at] != 0
                steered[n, k] = value_at(moved, at + shifts[n, at]) if has_say else math.inf
        if average.kind == PRINCIPAL:
            _principal_part(steered, half_window, products, result)
        else:
            _ranked_part(steered, average, ranked, result)
        for k in range(wanted[0], wanted[1]):
            out[i, k - wanted[0]] = result[k - first] if traces[partners[i, 0], k] != 0 else 0.0
    return out


@subkernel
def _ranked_part(steered: Floats, average: Average, ranked: Floats, out: Floats) -> None:
    """All the samples are sorted side by side, so that the loops use vector instructions."""
    for n in range(len(steered)):
        for k in range(len(out)):
            ranked[n, k] = steered[n, k]
        for m in range(n if average.alpha > 0 or average.kind == LUM else 0, 0, -1):
            lower, upper = ranked[m - 1], ranked[m]
            for k in range(len(out)):
                a, b = lower[k], upper[k]
                lower[k], upper[k] = (a, b) if a < b else (b, a)
    for k in range(len(out)):
        known = 0
        for n in range(len(steered)):
            known += ranked[n, k] < math.inf
        cut = max(min(int(average.alpha * known), (known - 1) // 2), 0)
        if average.kind == LUM:
            out[k] = min(max(steered[0, k], ranked[cut, k]), ranked[max(known - 1 - cut, 0), k])
            continue
        total = 0.0
        for n in range(cut, known - cut if cut else len(steered)):
            total += ranked[n, k] if ranked[n, k] < math.inf else 0.0
        out[k] = total / (known - 2 * cut)


@subkernel
def _principal_part(steered: Floats, half_window: int, products: Floats, out: Floats) -> None:
    """The first trace's share of the first eigenimage. Traces count alike however loud they are."""
    size = len(steered)
    for n in range(size):
        for k in range(len(out)):
            steered[n, k] = steered[n, k] if steered[n, k] < math.inf else 0.0
        for m in range(n + 1):
            for k in range(len(out)):
                products[n, m, k] = steered[n, k] * steered[m, k]
            tapered_mean(products[n, m], half_window, out)
    correlation = np.empty((size, size))
    scale = np.empty(size)
    vector = np.empty(size)
    scratch = np.empty(size)
    for k in range(len(out)):
        for n in range(size):
            scale[n], vector[n] = products[n, n, k] ** -0.5 if steered[n, k] != 0 else 0.0, 1.0
            for m in range(n + 1):
                correlation[n, m] = correlation[m, n] = products[n, m, k] * scale[n] * scale[m]
        first_eigenvector(correlation, size, vector, scratch)
        component = 0.0
        for n in range(size):
            component += vector[n] * scale[n] * steered[n, k]
        out[k] = vector[0] * component / scale[0]
