"""The pilot of each class of offset, and the filters that compare a trace with it.

A pilot is stacked over all azimuths, and is smooth in offset at every sample. So it follows the stretch, the
loss of high frequencies and each reflector's own AVO, and none of these passes for a shift.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.methods.waveforms.windows import Parts
from anisoscope.signal.interpolation import resample_traces
from anisoscope.signal.least_squares import dot, solve_sums

_DEGREE = 3  # of the polynomial in the square of the offset
_FEWEST_CLASSES_A_TERM = 2
# A part is measured where its pilot has this many times the energy that noise would give it.
_CLEAR = 4.0
_FINE = 0.1  # of a sample, for derivatives


@dataclass(frozen=True)
class Pilots:
    """A row for each class. What is per part has the part first."""

    waves: Floats
    change: Floats  # with the square of the offset, as a share of the largest
    noise: Floats  # the variance of a sample of each

    @classmethod
    def fitted(cls, sums: Floats, folds: Floats, shares: Floats) -> "Pilots":
        """From stacks, their weight at each sample, and each class's place between 0 and 1."""
        return cls(*_fitted(sums, folds, shares))


@kernel
def _fitted(sums: Floats, folds: Floats, shares: Floats) -> tuple[Floats, Floats, Floats]:
    (count, length), most = sums.shape, np.zeros(len(sums))
    filled, fullest = 0, 0.0
    for c in range(count):
        most[c] = folds[c].max()
        filled, fullest = filled + (most[c] > 0), fullest + most[c]
    terms = min(max(filled // _FEWEST_CLASSES_A_TERM, 2), _DEGREE + 1)
    basis, slopes = np.ones((count, terms)), np.zeros((count, terms))
    for c in range(count):
        for n in range(1, terms):
            basis[c, n], slopes[c, n] = basis[c, n - 1] * (2 * shares[c] - 1), 2 * n * basis[c, n - 1]
    normal, factors, inverse = np.empty((terms + 1, terms + 1)), np.zeros(terms), np.zeros((terms, terms))
    waves, change, misfit, freedom = np.zeros(sums.shape), np.zeros(sums.shape), 0.0, 0
    for k in range(length):
        _normal_sums(basis, folds[:, k], fullest, normal)
        for c in range(count):
            for n in range(terms):
                normal[terms, n] += sums[c, k] * basis[c, n]
        solve_sums(normal, factors, inverse)
        live = 0
        for c in range(count):
            if folds[c, k] > 0:
                waves[c, k], change[c, k] = dot(basis[c], factors), dot(slopes[c], factors)
                misfit, live = misfit + (sums[c, k] - folds[c, k] * waves[c, k]) ** 2 / folds[c, k], live + 1
        freedom += live - terms if live else 0
    _normal_sums(basis, most, fullest, normal)
    solve_sums(normal, factors, inverse)
    noise = np.zeros(count)
    for c in range(count):
        for n in range(terms):
            noise[c] += misfit / max(freedom, 1) * basis[c, n] * dot(inverse[n], basis[c])
    return waves, change, noise


@subkernel
def _normal_sums(basis: Floats, weights: Floats, fullest: float, out: Floats) -> None:
    out.fill(0)
    for n in range(basis.shape[1]):
        # Above a mute there are no data, and the higher terms must not run wild there.
        out[n, n] = 1e-9 * fullest * 10.0**n + 1e-30
        for m in range(n + 1):
            for c in range(len(basis)):
                out[n, m] += weights[c] * basis[c, n] * basis[c, m]


class Wavelets(NamedTuple):
    """A row for each class."""

    shapes: Floats  # the wavelet as that class stretches it, 1 at its peak
    filters: Floats  # that give its height
    change: Floats  # as in `Pilots`. Where velocity bends at the event, this alone would look like a drift
    bend: Floats  # one for each class: the second derivative of that height with a shift

    @classmethod
    def of(cls, wavelet: Floats, lags: Floats, shares: Floats, half: float) -> "Wavelets":
        """`lags` holds each sample's distance from the event before stretch.

        The filters reach a lag of `half`, and are blind to a small shift and to a small change of stretch.
        """
        rows, reached = np.zeros((3, *lags.shape)), np.abs(lags).min(axis=0) < half + 1
        lags = lags[:, reached]
        shifted = (len(wavelet) // 2 + lags + np.array([0, -_FINE, _FINE])[:, None, None]).reshape(1, -1)
        here, before, after = resample_traces(wavelet[None], shifted).reshape(3, *lags.shape)
        taper = np.cos(np.pi / 2 * np.clip(2 * np.abs(lags) / (half + 1) - 1, 0, 1)) ** 2
        slope = (after - before) / (2 * _FINE)
        terms = np.stack([here, slope, lags * slope], axis=1)
        weighted = terms * taper[:, None, :]
        inverse = np.linalg.inv(weighted @ terms.mT + 1e-9 * np.eye(3))
        change = taper * slope * np.gradient(lags, shares, axis=0)
        rows[:, :, reached] = here * taper, np.einsum("ci,cik->ck", inverse[:, 0], weighted), change
        shapes, filters, changes = rows
        rates = filters @ _derivative(len(reached))[:, reached]
        return cls(shapes, filters, changes, -np.vecdot(rates, slope * np.gradient(lags, axis=1)))


@dataclass(frozen=True)
class Filters:
    """For each class: the shift of each part, the gain of each, and the amplitude."""

    rows: Floats  # (classes, 5, samples)
    energy: Floats  # (parts, classes): of the pilot; zero where it is not clear of the noise
    sharpness: Floats  # (parts, classes): the same of its derivative, which sets how well a shift is known
    spread: Floats  # (parts, classes, samples): each sample's share of the sharpness
    drift: Floats  # how fast the near part moves later with the square of the offset
    amplitude: Floats  # of the pilot
    skew: Floats  # (classes, samples): what a unit shift of each sample alone adds to the amplitude
    overlap: Floats  # what a unit more of amplitude adds to the gain of the near part

    @classmethod
    def of(cls, pilots: Pilots, parts: Parts, wavelets: Wavelets) -> "Filters":
        waves, amplitudes = pilots.waves, wavelets.filters
        power = waves**2 @ _smoothing(parts.length, 0.5 * parts.period)
        slopes, height = waves @ _derivative(parts.length), np.vecdot(amplitudes, waves)
        rows, energy, sharpness, spread = _of_parts(waves, slopes, power, pilots.noise, parts.tapers)
        rows[:, 4] = amplitudes
        drift = np.vecdot(rows[:, 0], pilots.change - height[:, None] * wavelets.change)
        overlap = np.vecdot(rows[:, 2], wavelets.shapes)
        return cls(rows, energy, sharpness, spread, drift, height, amplitudes * slopes, overlap)


@kernel
def _of_parts(
    waves: Floats, slopes: Floats, power: Floats, noise: Floats, tapers: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The first four fields of `Filters`, but for the row of the amplitude."""
    count, length = waves.shape
    rows, spread = np.zeros((count, 5, length), np.float32), np.empty((2, count, length))
    energies, sharpnesses = np.zeros((2, count)), np.zeros((2, count))
    taper, across = np.empty(length), np.empty(length)
    for part, c in np.ndindex(2, count):
        energy = shared = sharpness = width = 0.0
        for k in range(length):
            # Where a pilot is no more than its own noise, it would only add that of the trace.
            taper[k] = tapers[part, k] * max(1 - 2 * noise[c] / (power[c, k] + 1e-30), 0)
            energy, width = energy + taper[k] * waves[c, k] ** 2, width + tapers[part, k]
            shared += taper[k] * waves[c, k] * slopes[c, k]
        for k in range(length):
            # Under a taper a louder trace would look shifted, unless that part of the derivative is left out.
            across[k] = slopes[c, k] - waves[c, k] * shared / (energy + 1e-30)
            sharpness += taper[k] * across[k] ** 2
        clear = energy > _CLEAR * noise[c] * width and sharpness > 1e-12
        for k in range(length):
            spread[part, c, k] = taper[k] * across[k] ** 2 / sharpness if clear else tapers[part, k] / width
        if clear:
            energies[part, c], sharpnesses[part, c] = energy, sharpness
            for k in range(length):
                rows[c, part, k] = -taper[k] * across[k] / sharpness
                rows[c, 2 + part, k] = taper[k] * waves[c, k] / energy
    return rows, energies, sharpnesses, spread


@lru_cache(4)
def _smoothing(length: int, width: float) -> Floats:
    near = np.exp(-0.5 * ((np.arange(length)[:, None] - np.arange(length)) / width) ** 2)
    near[near < 1e-12] = 0
    return np.asarray(near / near.sum(axis=0))


@lru_cache(4)
def _derivative(length: int) -> Floats:
    rows = np.eye(length)
    # Mirrored, so that the ends do not ring.
    spectrum = np.fft.rfft(np.hstack([rows, rows[:, ::-1]]))
    return np.fft.irfft(spectrum * (1j * np.pi / length * np.arange(length + 1)))[:, :length].copy()
