"""Fatti's equation and the convolutional model, as kernels that work on many bins side by side.

The last axis of every array is `LANES` bins, and all are C-contiguous float32. Reflection k lies between
samples k and k + 1.
"""

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.lanes import Lanes, load, store, zeros

LANES = 32


def fatti_weights(sine_squared: Floats, g: Floats) -> tuple[Floats, Floats, Floats]:
    """What steps in ln Zp, ln Zs and ln ρ add to the reflection coefficient; g is (Vs / Vp)².

    R = (1 + tan²θ) R_P − 8g sin²θ R_S − (½ tan²θ − 2g sin²θ) Δρ/ρ (Fatti and others, 1994).
    """
    half = np.float32(0.5)
    p_weight, shear = half / (np.float32(1) - sine_squared), np.float32(2) * g * sine_squared
    return p_weight, -shear - shear, shear + half - p_weight


_weights = subkernel(fatti_weights)


@subkernel
def _weighted_sum(weights: Floats, row: int, values: Floats, first: int, step: int) -> Lanes:
    """Of lanes `first`, `first + step` and so on. The row's length is even, for two chains of additions."""
    even, odd = zeros(values, LANES), zeros(values, LANES)
    for pair in range(weights.shape[1] // 2):
        place = (first + 2 * pair * step) * LANES
        even = even + load(values, place, LANES) * weights[np.uint64(row), np.uint64(2 * pair)]
        odd = (
            odd + load(values, place + step * LANES, LANES) * weights[np.uint64(row), np.uint64(2 * pair + 1)]
        )
    return even + odd


@subkernel
def _step(values: Floats, row: int, apart: int) -> Lanes:
    return load(values, (row + apart) * LANES, LANES) - load(values, row * LANES, LANES)


@kernel
def linearise(
    sine_squared: Floats, g: Floats, start: Floats, basis: Floats, weights: Floats, reflections: Floats
) -> None:
    """Fill in the `weights` of the unknowns by class, time and unknown, and the `reflections` of `start`.

    `start` is by property and time, and `basis` has the change of each property for a unit of each unknown.
    """
    classes, samples, unknowns, _ = weights.shape
    own = np.empty((3, LANES), np.float32)
    for group in range(classes):
        for k in range(samples - 1):
            for lane in range(LANES):
                own[0, lane], own[1, lane], own[2, lane] = _weights(sine_squared[group, k, lane], g[k, lane])
            p, s, density = load(own, 0, LANES), load(own, LANES, LANES), load(own, 2 * LANES, LANES)
            row = group * samples + k
            reflection = p * _step(start, k, 1) + s * _step(start, samples + k, 1)
            store(reflections, row * LANES, reflection + density * _step(start, 2 * samples + k, 1))
            for j in range(unknowns):
                weight = p * basis[0, j] + s * basis[1, j] + density * basis[2, j]
                store(weights, (row * unknowns + j) * LANES, weight)


@kernel
def reflect(weights: Floats, model: Floats, reflections: Floats) -> None:
    """Of a `model` whose rows go through the unknowns of each time in turn."""
    classes, samples, unknowns, _ = weights.shape
    for group in range(classes):
        for k in range(samples - 1):
            row, total = group * samples + k, zeros(model, LANES)
            for j in range(unknowns):
                weight = load(weights, (row * unknowns + j) * LANES, LANES)
                total = total + weight * _step(model, k * unknowns + j, unknowns)
            store(reflections, row * LANES, total)


@kernel
def project_misfit(
    reflections: Floats, data: Floats, gains: Floats, live: Floats, taps: Floats, weights: Floats, out: Floats
) -> None:
    """Add to `out` the adjoint of `reflect` and convolution, applied to live × (gain × data − synthetic).

    Each class has a row of `taps`: a wavelet of odd length, and a zero.
    """
    classes, samples, unknowns, _ = weights.shape
    half = taps.shape[1] // 2 - 1
    margin = half + 1
    series = np.zeros((samples + 2 * margin, LANES), np.float32)
    misfit = np.zeros((samples + 2 * margin, LANES), np.float32)
    for group in range(classes):
        first = group * samples
        for k in range(samples - 1):
            store(series, (margin + k) * LANES, load(reflections, (first + k) * LANES, LANES))
        for k in range(samples):
            synthetic, place = (
                _weighted_sum(taps, group, series, margin + k + half, -1),
                (first + k) * LANES,
            )
            left = load(data, place, LANES) * gains[group] - synthetic
            store(misfit, (margin + k) * LANES, left * load(live, place, LANES))
        for k in range(samples - 1):
            matched = _weighted_sum(taps, group, misfit, margin + k - half, 1)
            for j in range(unknowns):
                share = matched * load(weights, ((first + k) * unknowns + j) * LANES, LANES)
                above, below = (k * unknowns + j) * LANES, ((k + 1) * unknowns + j) * LANES
                store(out, above, load(out, above, LANES) - share)
                store(out, below, load(out, below, LANES) + share)


@kernel
def substitute(rows: Floats, columns: Floats, reciprocals: Floats, padded: Floats) -> None:
    """Solve L Lᵀ x = b in place, for a banded L. `padded` has as many zeros each side as the band is wide.

    `rows` and `columns` hold L off its diagonal, farthest first, and `reciprocals` those of the diagonal.
    """
    count, width = rows.shape
    for i in range(count):
        place = (width + i) * LANES
        rest = load(padded, place, LANES) - _weighted_sum(rows, i, padded, i, 1)
        store(padded, place, rest * reciprocals[i])
    for i in range(count - 1, -1, -1):
        place = (width + i) * LANES
        rest = load(padded, place, LANES) - _weighted_sum(columns, i, padded, i + 2 * width, -1)
        store(padded, place, rest * reciprocals[i])
