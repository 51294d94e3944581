"""The pilot of each class of offset, and the filters that compare a trace with it.

A pilot is stacked over all azimuths, and is smooth in offset at every sample. So it follows the stretch, the
loss of high frequencies and each reflector's own AVO, and none of these passes for a shift.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.waveforms.windows import Parts
from anisoscope.signal.interpolation import resample_traces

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
        filled = folds.max(axis=1) > 0
        terms = int(np.clip(filled.sum() // _FEWEST_CLASSES_A_TERM, 2, _DEGREE + 1))
        x, powers = 2 * shares[:, None] - 1, np.arange(terms)
        basis, slopes = x**powers, 2 * powers * x ** np.maximum(powers - 1, 0)
        pairs = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
        normal = (folds.T @ pairs).reshape(-1, terms, terms)
        # Above a mute there are no data, and the higher terms must not run wild there.
        damping = np.diag(1e-9 * folds.sum(axis=0).max() * 10.0**powers + 1e-30)
        solution = np.linalg.solve(normal + damping, (sums.T @ basis)[:, :, None])[:, :, 0].T
        waves, live = basis @ solution, folds > 0
        misfit = np.sum((sums - folds * waves) ** 2 / np.where(live, folds, np.inf))
        scatter = misfit / max(live.sum() - terms * live.any(axis=0).sum(), 1)
        whole = basis.T * folds.max(axis=1) @ basis + damping
        leverage = np.einsum("ci,ic->c", basis, np.linalg.solve(whole, basis.T))
        return cls(waves * live, slopes @ solution * live, scatter * leverage)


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
        waves, noise = pilots.waves, pilots.noise[:, None]
        # Where a pilot is no more than its own noise, it would only add that of the trace.
        power = waves**2 @ _smoothing(parts.length, 0.5 * parts.period)
        tapers = parts.tapers[:, None, :] * np.maximum(1 - 2 * noise / (power + 1e-30), 0)
        slopes = waves @ _derivative(parts.length)
        energy = np.sum(tapers * waves**2, axis=2)
        gains = tapers * waves / (energy[:, :, None] + 1e-30)
        # Under a taper a louder trace would look shifted, unless that part of the derivative is taken out.
        across = slopes - waves * np.sum(gains * slopes, axis=2, keepdims=True)
        spread = tapers * across**2
        sharpness = spread.sum(axis=2)
        lengths = parts.tapers.sum(axis=1, keepdims=True)
        clear = (energy > _CLEAR * pilots.noise * lengths) & (sharpness > 1e-12)
        scale = np.where(clear, 1 / (sharpness + 1e-30), 0)[:, :, None]
        shifts, gains = -tapers * across * scale, gains * clear[:, :, None]
        amplitudes = wavelets.filters
        height = np.sum(amplitudes * waves, axis=1)
        rows = np.stack([*shifts, *gains, amplitudes], axis=1, dtype=np.float32)
        return cls(
            rows,
            energy * clear,
            sharpness * clear,
            spread * scale + ~clear[:, :, None] * (parts.tapers / lengths)[:, None],
            np.sum(shifts[0] * (pilots.change - height[:, None] * wavelets.change), axis=1),
            height,
            amplitudes * slopes,
            np.sum(gains[0] * wavelets.shapes, axis=1),
        )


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
