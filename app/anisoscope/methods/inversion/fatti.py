"""Fatti's equation, the convolutional model and its adjoint, as kernels for many bins side by side.

Reflection k lies between samples k and k + 1. A model has a row for each unknown of each time in turn.
"""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.signal.lanes import Lanes, aligned_zeros, load, store, zeros

LANES = 32


class Batch(NamedTuple):
    """The equations of `LANES` bins. All are C-contiguous float32; from `data` on, bins come last."""

    margin: int  # samples before and after the data
    taps: Floats  # by class: a wavelet of odd length, and a zero
    basis: Floats  # the change of each property for a unit of each unknown
    data: Floats  # by class and time, as are the next three
    live: Floats
    sine_squared: Floats
    reflections: Floats
    start: Floats  # by property and time
    weights: Floats  # of the unknowns in the reflections, by class, time and unknown
    scratch: Floats  # two traces, with half the length of the taps in zeros at each end

    @classmethod
    def empty(cls, taps: Floats, basis: Floats, samples: int, margin: int) -> "Batch":
        (classes, length), samples = taps.shape, samples + 2 * margin
        data, live, sines, reflections = lane_zeros(4, classes, samples)
        others = (
            lane_zeros(3, samples),
            lane_zeros(classes, samples, basis.shape[1]),
            lane_zeros(2, samples + length),
        )
        return cls(margin, taps, basis.astype(np.float32, order="C"), data, live, sines, reflections, *others)

    @property
    def model_rows(self) -> int:
        return math.prod(self.weights.shape[1:3])


def lane_zeros(*shape: int) -> Floats:
    return aligned_zeros(*shape, LANES)


def fatti_weights(sine_squared: Floats, g: Floats) -> tuple[Floats, Floats, Floats]:
    """What steps in ln Zp, ln Zs and ln ρ add to the reflection coefficient; g is (Vs / Vp)².

    R = (1 + tan²θ) R_P − 8g sin²θ R_S − (½ tan²θ − 2g sin²θ) Δρ/ρ (Fatti and others, 1994).
    """
    half = np.float32(0.5)
    p_weight, shear = half / (np.float32(1) - sine_squared), np.float32(2) * g * sine_squared
    return p_weight, -shear - shear, shear + half - p_weight


_weights = subkernel(fatti_weights)


@subkernel
def weighted_sum(weights: Floats, row: int, values: Floats, first: int, step: int) -> Lanes:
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


@subkernel
def into_lanes(values: Floats, margin: int, lanes: Floats) -> None:
    """From an array by bin, anything and time. Spare lanes repeat the last bin, and margins the ends."""
    count, rows, samples = values.shape
    for row in range(rows):
        for lane in range(LANES):
            source = min(lane, count - 1)
            for k in range(samples):
                lanes[row, np.uint64(margin + k), lane] = values[source, row, k]
            for k in range(margin):
                lanes[row, k, lane] = values[source, row, 0]
                lanes[row, margin + samples + k, lane] = values[source, row, samples - 1]


@kernel
def linearise(batch: Batch, sine_squared: Floats, models: Floats) -> None:
    """Fill in the weights and the reflections for these bins' angles and starting models."""
    into_lanes(sine_squared, batch.margin, batch.sine_squared)
    into_lanes(models, batch.margin, batch.start)
    sines, start, basis, weights = batch.sine_squared, batch.start, batch.basis, batch.weights
    classes, samples, unknowns, _ = weights.shape
    own = np.empty((4, LANES), np.float32)
    for k in range(samples - 1):
        for lane in range(LANES):
            ratios = (start[1, k, lane] - start[0, k, lane]) + (start[1, k + 1, lane] - start[0, k + 1, lane])
            own[3, lane] = np.exp(ratios)
        for group in range(classes):
            for lane in range(LANES):
                own[0, lane], own[1, lane], own[2, lane] = _weights(sines[group, k, lane], own[3, lane])
            p, s, density = load(own, 0, LANES), load(own, LANES, LANES), load(own, 2 * LANES, LANES)
            row, reflection = group * samples + k, p * _step(start, k, 1) + s * _step(start, samples + k, 1)
            store(batch.reflections, row * LANES, reflection + density * _step(start, 2 * samples + k, 1))
            for j in range(unknowns):
                weight = p * basis[0, j] + s * basis[1, j] + density * basis[2, j]
                store(weights, (row * unknowns + j) * LANES, weight)


@kernel
def multiply(batch: Batch, model: Floats, out: Floats) -> None:
    """Set `out` to (I + GᵀG) times the model. It overwrites the reflections."""
    weights = batch.weights
    classes, samples, unknowns, _ = weights.shape
    for group in range(classes):
        for k in range(samples - 1):
            row, total = group * samples + k, zeros(model, LANES)
            for j in range(unknowns):
                weight = load(weights, (row * unknowns + j) * LANES, LANES)
                total = total - weight * _step(model, k * unknowns + j, unknowns)
            store(batch.reflections, row * LANES, total)
    for place in range(0, model.size, LANES):
        store(out, place, load(model, place, LANES))
    project_misfit(batch, np.zeros(classes, np.float32), out)


@subkernel
def project_misfit(batch: Batch, gains: Floats, out: Floats) -> None:
    """Add Gᵀ (gain × data − the reflections convolved with the taps) to `out`, where the data are live."""
    data, live, taps, weights = batch.data, batch.live, batch.taps, batch.weights
    reflections, series, misfit = batch.reflections, batch.scratch[0], batch.scratch[1]
    classes, samples, unknowns, _ = weights.shape
    half = taps.shape[1] // 2 - 1
    margin = half + 1
    for group in range(classes):
        first = group * samples
        for k in range(samples - 1):
            store(series, (margin + k) * LANES, load(reflections, (first + k) * LANES, LANES))
        for k in range(samples):
            synthetic = weighted_sum(taps, group, series, margin + k + half, -1)
            place = (first + k) * LANES
            left = load(data, place, LANES) * gains[group] - synthetic
            store(misfit, (margin + k) * LANES, left * load(live, place, LANES))
        for k in range(samples - 1):
            matched = weighted_sum(taps, group, misfit, margin + k - half, 1)
            for j in range(unknowns):
                share = matched * load(weights, ((first + k) * unknowns + j) * LANES, LANES)
                above, below = (k * unknowns + j) * LANES, ((k + 1) * unknowns + j) * LANES
                store(out, above, load(out, above, LANES) - share)
                store(out, below, load(out, below, LANES) + share)
