"""What four-component windows show of how the sources and receivers were wired and turned.

Reversing a source and reversing a receiver give data that are mirror images, in rocks that are mirror
images. So the data show that one is reversed, but never which, and two reversals do not show at all.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # its parts load on first use

from anisoscope.arrays import Bools, Complexes, Floats
from anisoscope.methods.borehole.splitting.stripping import band_spectra

_REACH = 4  # levels, so that one or two of mere noise do not break the chain
_CLEAR_STEP, _CLEAR_VOTE = 0.6, 0.3  # of the energy


@dataclass(frozen=True, eq=False)
class Steps:
    """From each level to one of those just above it."""

    flipped: Bools  # against the top level
    turn: Floats  # of the receivers, in degrees from 0 to 90; NaN where no step is clear


def likeness(windows: Floats) -> Floats:
    """Of each window's two waves: above zero if they are alike, and below if one is upside down.

    It holds under one layer, whichever way the sources and the receivers are turned.
    """
    nn, ne, en, ee = np.moveaxis(windows.astype(float), 1, 0)
    total, difference = _main_part(nn + ee, ne - en), _main_part(nn - ee, ne + en)
    size = scipy.fft.next_fast_len(2 * windows.shape[2])
    one, other = (scipy.fft.rfft(total + sign * difference, size) for sign in (1, -1))
    products = scipy.fft.irfft(one * other.conj(), size)
    energy = (total**2 + difference**2).sum(axis=1) + 1e-300
    return np.asarray((products.max(axis=1) + products.min(axis=1)) / energy)


def steps_down(windows: Floats) -> Steps:
    """Little rock lies between neighbours, so one is the other but for a delay, a turn or a reversal."""
    spectra = band_spectra(windows)[0]
    count = len(spectra)
    shares, turns = np.zeros((_REACH, count, 2)), np.zeros((_REACH, count))
    for gap in range(1, min(_REACH + 1, count)):
        shares[gap - 1, gap:], turns[gap - 1, gap:] = _step(spectra[:-gap], spectra[gap:])
    clear = (shares.max(axis=2) > _CLEAR_STEP) & (shares.max(axis=2) > 1.5 * shares.min(axis=2))
    votes, weights = shares[..., 0] - shares[..., 1], 1 / np.arange(1, _REACH + 1)
    signs = np.ones(count)
    for level in range(1, count):
        above = (weights[:level] * signs[:level][::-1][:_REACH]) / weights[:level].sum()
        vote = above @ votes[:level, level]
        signs[level] = np.sign(vote if abs(vote) > _CLEAR_VOTE else above.sum())
    nearest = turns[clear.argmax(axis=0), np.arange(count)]
    return Steps(signs < 0, np.where(clear.any(axis=0), nearest, np.nan))


def _step(upper: Complexes, lower: Complexes) -> tuple[Floats, Floats]:
    """The shares of the change that a turn and a reversal explain, and the turn."""
    of_receivers, of_sources = upper.conj().swapaxes(2, 3) @ lower, lower @ upper.conj().swapaxes(2, 3)
    a, b, c, d = np.moveaxis(of_receivers.reshape(len(upper), -1, 4), 2, 0)
    (turned, angle), (mirrored, _) = _main_axis(a + d, b - c), _main_axis(a - d, b + c)
    at_source = (np.abs(of_sources[..., 0, 0] - of_sources[..., 1, 1]) ** 2).sum(axis=1)
    energy = 2 * (np.abs(of_receivers) ** 2).sum(axis=(1, 2, 3)) + 1e-300
    return np.transpose([turned, np.maximum(mirrored, at_source)] / energy), np.degrees(np.abs(angle))


def _main_axis(first: Floats | Complexes, second: Floats | Complexes) -> tuple[Floats, Floats]:
    """The energy of the strongest real mixture of two series, and its angle from the first in radians."""
    one, other = (np.abs(first) ** 2).sum(axis=1), (np.abs(second) ** 2).sum(axis=1)
    shared = 2 * (first * second.conj()).real.sum(axis=1)
    return (one + other + np.hypot(one - other, shared)) / 2, np.arctan2(shared, one - other) / 2


def _main_part(first: Floats, second: Floats) -> Floats:
    angle = _main_axis(first, second)[1][:, None]
    return np.asarray(np.cos(angle) * first + np.sin(angle) * second)
