"""The most likely impedances of each bin, given its gather and a starting model.

The unknowns are scaled so that each has unit variance, and the data so that their noise has. Each bin then
solves (I + GᵀG) u = Gᵀ (d − G m₀), with its own angles, mutes and Vs / Vp in G. That matrix is banded and is
much the same in every bin, so one Cholesky factor of a typical bin preconditions conjugate gradients in all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky_banded

from anisoscope.arrays import Bools, Floats
from anisoscope.jobs.chunks import even_chunks
from anisoscope.methods.inversion import fatti
from anisoscope.methods.inversion.angles import AngleGathers
from anisoscope.methods.inversion.fatti import LANES
from anisoscope.methods.inversion.filters import from_half_samples

# The matrix is at least I, so this bounds the RMS error of the unknowns. Most of it is far smaller.
_TOLERANCE = 0.05
_MOST_ITERATIONS = 400
_NEGLIGIBLE = 1e-12  # smaller numbers would lead to subnormal ones, which are slow


class Problem(NamedTuple):
    """What all bins share. Properties are ln Zp, ln Zs and ln ρ."""

    wavelets: Floats  # by class, of odd length
    noise: Floats  # the standard deviation in each class
    basis: Floats  # the change of each property for one standard deviation of each unknown
    margin: int  # samples that are solved for beyond each end, since their reflections reach the data

    @property
    def taps(self) -> Floats:
        """Of each class, for reflections between samples and noise of unit variance."""
        return _flushed(np.pad(from_half_samples(self.wavelets) / self.noise[:, None], ((0, 0), (0, 1))))


class Solution(NamedTuple):
    values: Floats  # by bin, property and time
    converged: Bools


class _Batch:
    """The equations of `LANES` bins. It is filled again for each batch."""

    def __init__(self, problem: Problem, samples: int) -> None:
        classes, unknowns = len(problem.noise), problem.basis.shape[1]
        self._taps, self._basis = problem.taps, problem.basis.astype(np.float32, order="C")
        self._gains = (1 / problem.noise).astype(np.float32)
        self.inside = slice(problem.margin, problem.margin + samples)
        samples += 2 * problem.margin
        self.data, self.live, self._sines, self._reflections = np.zeros(
            (4, classes, samples, LANES), np.float32
        )
        self._start = np.zeros((3, samples, LANES), np.float32)
        self._weights = np.zeros((classes, samples, unknowns, LANES), np.float32)
        self.shape = samples * unknowns, LANES

    def linearise(self, sine_squared: Floats, start: Floats) -> None:
        first, stop = self.inside.start, self.inside.stop
        for lanes, values in ((self._sines, sine_squared), (self._start, start)):
            self.put(lanes, values)
            lanes[:, :first], lanes[:, stop:] = lanes[:, first, None], lanes[:, stop - 1, None]
        ratios = self._start[1] - self._start[0]
        g = np.exp(ratios[1:] + ratios[:-1])
        fatti.linearise(self._sines, g, self._start, self._basis, self._weights, self._reflections)

    def put(self, lanes: Floats, values: Floats) -> None:
        lanes[:, self.inside, : len(values)] = np.moveaxis(values, 0, -1)
        lanes[..., len(values) :] = 0

    def right_side(self) -> Floats:
        """To be asked for first, since `product` overwrites the reflections of the starting model."""
        return self._projected(self._gains)

    def product(self, model: Floats) -> Floats:
        fatti.reflect(self._weights, model, self._reflections)
        return model - self._projected(0 * self._gains)

    def _projected(self, gains: Floats) -> Floats:
        out = np.zeros(self.shape, np.float32)
        fatti.project_misfit(self._reflections, self.data, gains, self.live, self._taps, self._weights, out)
        return out


@dataclass(frozen=True, eq=False)
class Solver:
    problem: Problem
    rows: Floats
    columns: Floats
    reciprocals: Floats

    @classmethod
    def like(cls, problem: Problem, gathers: AngleGathers, start: Floats) -> "Solver":
        """It gives the same answer for any bin, and soonest for bins like these."""
        batch = _Batch(problem, start.shape[2])
        sines, typical, live = (
            np.broadcast_to(each.mean(axis=0, dtype=float), (LANES, *each.shape[1:]))
            for each in (gathers.sine_squared, start, gathers.samples != 0)
        )
        batch.linearise(sines, typical)
        batch.put(batch.live, live)
        width = problem.basis.shape[1] * (problem.wavelets.shape[1] + 1)
        band = _lower_band(batch, width)
        # Rounding in single precision must not leave it indefinite.
        band[0] *= 1 + 1e-6
        factor = cholesky_banded(band, lower=True)
        rows = np.zeros((batch.shape[0], width))
        for apart in range(1, min(width + 1, len(rows))):
            rows[apart:, width - apart] = factor[apart, :-apart]
        return cls(problem, _flushed(rows), _flushed(factor[:0:-1].T), _flushed(1 / factor[0]))

    def solve(
        self, gathers: AngleGathers, start: Floats, check: Callable[[], None] = lambda: None
    ) -> Solution:
        """No bin's answer depends on the others. `check` is called often, and may raise to stop."""
        values, converged = start.astype(np.float32), np.empty(len(start), bool)
        batch, basis = _Batch(self.problem, start.shape[2]), self.problem.basis.astype(np.float32)
        for bins in even_chunks(len(start), LANES):
            count = bins.stop - bins.start
            batch.linearise(gathers.sine_squared[bins], start[bins])
            batch.put(batch.data, gathers.samples[bins])
            np.not_equal(batch.data, 0, out=batch.live, casting="unsafe")
            model, unfinished = self._conjugate_gradients(batch, check)
            changes = basis @ model.reshape(-1, basis.shape[1], LANES)[batch.inside]
            values[bins] += changes.T[:count]
            converged[bins] = ~unfinished[:count]
        return Solution(values, converged)

    def _conjugate_gradients(self, batch: _Batch, check: Callable[[], None]) -> tuple[Floats, Bools]:
        residual, limit = batch.right_side(), _TOLERANCE**2 * batch.shape[0]
        model, direction = np.zeros((2, *batch.shape), np.float32)
        active, previous = _dots(residual, residual) > 0, np.ones(LANES, np.float32)
        for _ in range(_MOST_ITERATIONS):
            if not active.any():
                break
            check()
            guess = self._preconditioned(residual)
            size = _dots(residual, guess)
            direction = guess + _ratios(size, previous, active) * direction
            product, previous = batch.product(direction), size
            step = _ratios(size, _dots(direction, product), active)
            model += step * direction
            residual -= step * product
            active &= _dots(residual, residual) > limit
        return model, active

    def _preconditioned(self, residual: Floats) -> Floats:
        width = self.rows.shape[1]
        padded = np.zeros((len(residual) + 2 * width, LANES), np.float32)
        padded[width:-width] = residual
        fatti.substitute(self.rows, self.columns, self.reciprocals, padded)
        return padded[width:-width]


def working_bytes(problem: Problem, samples: int) -> int:
    """What one call of `solve` needs besides its inputs and outputs."""
    unknowns = problem.basis.shape[1]
    rows = len(problem.noise) * (4 + unknowns) + 10 * unknowns + 10
    return int(4 * LANES * rows * (samples + 2 * problem.margin))


def _lower_band(batch: _Batch, width: int) -> Floats:
    """From products with combs whose teeth are so far apart that their responses do not meet."""
    count, period = batch.shape[0], 2 * width + 1
    band, places = np.zeros((width + 1, count)), np.arange(count)
    for first in range(0, min(period, count), LANES):
        lanes = places % period - first
        teeth = places[(lanes >= 0) & (lanes < LANES)]
        combs = np.zeros(batch.shape, np.float32)
        combs[teeth, lanes[teeth]] = 1
        responses = np.pad(batch.product(combs), ((0, width), (0, 0)))
        band[:, teeth] = responses[teeth + np.arange(width + 1)[:, None], lanes[teeth]]
    return band


def _flushed(values: Floats) -> Floats:
    return np.ascontiguousarray(np.where(np.abs(values) < _NEGLIGIBLE, 0, values), np.float32)


def _dots(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", first, second))


def _ratios(above: Floats, below: Floats, active: Bools) -> Floats:
    return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=active & (below > 0)))
