"""Smooth fields as quadratic B-splines on square grids. Places are complex numbers."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import j0

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.jit import kernel, subkernel

_SHORTEST_WAVE = 3.0  # node spacings
_BAND_RATIO = 1.5


@dataclass(frozen=True)
class Nodes:
    """Rows run along the real axis."""

    origin: complex
    spacing: float
    shape: tuple[int, int]

    @classmethod
    def covering(cls, half: complex, margin: float, spacing: float) -> "Nodes":
        """The box from −`half` to `half`, and this far beyond it."""
        rows, columns = (math.ceil(2 * (side + margin) / spacing) + 3 for side in (half.real, half.imag))
        return cls(-spacing * complex(rows - 1, columns - 1) / 2, spacing, (rows, columns))

    def scaled(self, places: Complexes) -> Complexes:
        return np.asarray((places - self.origin) * (1 / self.spacing), np.complex64)

    def values(self, field: Floats, places: Complexes) -> Floats:
        return _gather(field.reshape(self.shape), self.scaled(places).ravel()).reshape(places.shape)

    def weights(self, places: Complexes) -> Floats:
        """A row for each place, and a column for each node."""
        out = np.zeros((len(places), *self.shape))
        scatter(self.scaled(places), np.ones(len(places)), np.arange(len(places)), out)
        return out.reshape(len(places), -1)

    def smoothed(self, values: Floats, weights: Floats, places: Complexes) -> Floats:
        sums = np.zeros((2, *self.shape))
        for row, each in enumerate((values * weights, weights)):
            scatter(self.scaled(places), each, np.full(len(places), row), sums)
        return self.values(sums[0] / (sums[1] + 1e-30), places)

    def _distances(self) -> Floats:
        return np.asarray(np.hypot(*np.indices(self.shape)))

    def bands(self) -> Floats:
        """Covariances of fields that each hold one band of wavelengths. The last holds all the longest."""
        count = math.ceil(math.log(2 * max(self.shape) / _SHORTEST_WAVE, _BAND_RATIO))
        wavenumbers = 2 * np.pi / _SHORTEST_WAVE * _BAND_RATIO ** -np.arange(-1, count + 2, 0.125)
        steps = np.minimum(np.arange(-1, count + 2, 0.125), count)
        weights = np.maximum(1 - np.abs(steps - np.arange(count + 1)[:, None]), 0)
        waves = j0(np.multiply.outer(wavenumbers, self._distances()))
        return np.tensordot(weights / weights.sum(axis=1, keepdims=True), waves, 1)

    def blobs(self, *widths: float) -> Floats:
        """Covariances of fields that change over these numbers of nodes."""
        return np.asarray(np.exp(-0.5 * (self._distances() / np.array(widths)[:, None, None]) ** 2))


@subkernel
def _spline(position: float, count: int) -> tuple[int, float, float, float]:
    """The first of three nodes, and their weights."""
    inside = min(max(position, 0.5), count - 1.5001)
    first = int(inside - 0.5)
    t = inside - 0.5 - first
    return first, 0.5 * (1 - t) ** 2, 0.5 + t * (1 - t), 0.5 * t * t


@kernel
def _gather(field: Floats, places: Complexes) -> Floats:
    out, values, width = np.empty(len(places), np.float32), field.reshape(-1), np.uint64(field.shape[1])
    one, two = np.uint64(1), np.uint64(2)
    for i in range(len(places)):
        row, up, level, down = _spline(places[i].real, field.shape[0])
        column, left, middle, right = _spline(places[i].imag, field.shape[1])
        at, total = np.uint64(row * field.shape[1] + column), 0.0
        for weight in (up, level, down):
            total += weight * (left * values[at] + middle * values[at + one] + right * values[at + two])
            at += width
        out[i] = total
    return out


@kernel
def scatter(places: Complexes, values: Floats, layers: Ints, out: Floats) -> None:
    """Add each value to the nodes round its place, in its own layer of `out`."""
    for i in range(len(places)):
        row, up, level, down = _spline(places[i].real, out.shape[1])
        column, left, middle, right = _spline(places[i].imag, out.shape[2])
        for r, weight in enumerate((up, level, down)):
            for c, other in enumerate((left, middle, right)):
                out[layers[i], row + r, column + c] += values[i] * weight * other
