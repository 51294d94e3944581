"""Alford rotation of four-component windows, in closed form."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods.per_bin import in_chunks
from anisoscope.signal.axial import UNKNOWN_DIRECTION_STD, wrap_axial
from anisoscope.signal.interpolation import peak_shift

_WINDOWS_A_CHUNK = 4096
_LANES = 8  # of a vector instruction, and the lags that are summed together
# Two traces of mere noise also correlate best at some lag, but no angle empties their cross components.
_MOST_CROSS_SHARE = 0.2
_FINEST_LAG = 0.005  # samples; without noise, rounding alone would pass for splitting
_ALONG, _ACROSS, _SPLIT, _CROSS, _TWIST = range(5)  # the traces of a rotated window
_LATER, _EARLIER, _OF_WAVES, _OF_SPLIT, _OF_NOISE = range(5)  # their correlations
# Two traces, and the correlation that they add to.
_PAIRS = np.array(
    [
        (_ALONG, _ACROSS, _LATER),
        (_ACROSS, _ALONG, _EARLIER),
        (_ALONG, _ALONG, _OF_WAVES),
        (_ACROSS, _ACROSS, _OF_WAVES),
        (_SPLIT, _SPLIT, _OF_SPLIT),
        (_CROSS, _CROSS, _OF_NOISE),
        (_TWIST, _TWIST, _OF_NOISE),
    ],
    np.uint64,
)


@dataclass(frozen=True, eq=False)
class Rotations:
    """One value for each window, and NaN where it is empty or its two waves are not alike."""

    strike: Floats  # the fast polarisation
    strike_std: Floats
    delay: Floats  # of the slow wave, in the unit of the sample interval
    delay_std: Floats
    chance: Floats  # of a delay this large from noise alone
    cross_share: Floats  # of the energy, left on the cross components


def alford(windows: Floats, interval: float, job: Job) -> Rotations:
    """`windows` is (count, 4, samples). Delays up to half a window are found."""
    windows = np.ascontiguousarray(windows, np.float32)
    found = np.full((len(windows), 6), np.nan)
    chunks = even_chunks(len(windows), _WINDOWS_A_CHUNK)
    job.run("Rotating", lambda chunk: _measure(windows[chunk], found[chunk]), chunks)
    return in_chunks("Rotating", lambda rows: _described(rows, interval), job, found)


def _described(found: Floats, interval: float) -> Rotations:
    angle, angle_std, lag, lag_std, freedom, share = found.T
    lag_std = np.hypot(lag_std, _FINEST_LAG)
    chance = (1 + (lag / lag_std) ** 2 / freedom) ** (-freedom / 2)  # the tail of F(2, freedom)
    return Rotations(
        wrap_axial(np.degrees(angle) + 90 * (lag < 0)),
        np.minimum(np.degrees(angle_std), UNKNOWN_DIRECTION_STD),
        interval * np.abs(lag),
        interval * lag_std,
        np.where(share > _MOST_CROSS_SHARE, 1.0, chance),
        share,
    )


def axes(azimuth: Floats | float) -> Floats:
    """(..., 2, 2): its rows are the north and east parts of `azimuth`, and of 90° clockwise from it."""
    c, s = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    return np.stack([np.stack([c, s], -1), np.stack([-s, c], -1)], -2)


def rotated(windows: Floats, azimuth: Floats | float) -> Floats:
    """R V Rᵀ: as if sources and receivers lay along `azimuth` (one, or one a window) and across it."""
    turn = np.broadcast_to(axes(azimuth), (len(windows), 2, 2))
    both = np.einsum("wis,wjr->wijsr", turn, turn).reshape(-1, 4, 4)
    return np.asarray(both @ windows)


def cross_energy(window: Floats, azimuths: Floats) -> Floats:
    """The share of one window's energy that is on the cross components, after rotation to each azimuth."""
    energy = (rotated(np.broadcast_to(window, (len(azimuths), *window.shape)), azimuths) ** 2).sum(axis=2)
    return np.asarray(energy[:, 1:3].sum(axis=1) / energy.sum(axis=1))


@subkernel
def _correlate(traces: Floats, first: int, second: int, count: int, out: Floats, row: int) -> None:
    """Add the sum of first(t) second(t + lag) to each lag of a row of `out`. The traces end in zeros.

    Neighbouring lags share their loads, and the zeros let each loop be whole vectors long.
    """
    for block in range(out.shape[1] // _LANES):
        lag = _LANES * block
        a = b = c = d = e = f = g = h = 0.0
        for t in range((count - lag + _LANES - 1) // _LANES * _LANES):
            x, at = traces[first, t], t + lag
            a, b = a + x * traces[second, at], b + x * traces[second, at + 1]
            c, d = c + x * traces[second, at + 2], d + x * traces[second, at + 3]
            e, f = e + x * traces[second, at + 4], f + x * traces[second, at + 5]
            g, h = g + x * traces[second, at + 6], h + x * traces[second, at + 7]
        for k, total in enumerate((a, b, c, d, e, f, g, h)):
            out[row, lag + k] += total


@subkernel
def _likeness(traces: Floats, count: int, lag: int) -> float:
    """Normalised over the overlap, since a plain sum would pull the peak toward no lag."""
    early, late, product, one, other = max(-lag, 0), max(lag, 0), 0.0, 0.0, 0.0
    for t in range(count - abs(lag)):
        x, y = traces[_ALONG, np.uint64(t + early)], traces[_ACROSS, np.uint64(t + late)]
        product, one, other = product + x * y, one + x * x, other + y * y
    return product / math.sqrt(one * other)


@kernel
def _measure(windows: Floats, found: Floats) -> None:
    """Rows of `found`: angle and its error (radians), signed lag and its error, freedom, cross share."""
    count = windows.shape[2]
    reach = count // 2
    traces = np.zeros((_TWIST + 1, count + 2 * _LANES))
    along, across, split = traces[_ALONG], traces[_ACROSS], traces[_SPLIT]
    cross, twist = traces[_CROSS], traces[_TWIST]
    lagged = np.empty((_OF_NOISE + 1, (reach // _LANES + 1) * _LANES))
    for w in range(len(windows)):
        aa = bb = ab = energy = 0.0
        for t in range(count):
            along[t] = float(windows[w, 0, t]) + windows[w, 3, t]
            split[t] = float(windows[w, 0, t]) - windows[w, 3, t]
            cross[t] = float(windows[w, 1, t]) + windows[w, 2, t]
            twist[t] = float(windows[w, 1, t]) - windows[w, 2, t]
        for t in range(count):
            aa, bb, ab = aa + split[t] ** 2, bb + cross[t] ** 2, ab + split[t] * cross[t]
            energy += along[t] ** 2 + twist[t] ** 2
        energy += aa + bb
        if not 0 < energy < math.inf:
            continue
        angle = math.atan2(2 * ab, aa - bb) / 4
        c, s = math.cos(2 * angle), math.sin(2 * angle)
        for t in range(count):
            split[t], cross[t] = c * split[t] + s * cross[t], c * cross[t] - s * split[t]
            along[t], across[t] = (along[t] + split[t]) / 2, (along[t] - split[t]) / 2

        lagged.fill(0.0)
        for k in range(len(_PAIRS)):
            _correlate(traces, _PAIRS[k, 0], _PAIRS[k, 1], count, lagged, _PAIRS[k, 2])
        lag, peak = 0, 0.0
        for trial in range(-reach, reach + 1):
            product = lagged[_LATER if trial >= 0 else _EARLIER, abs(trial)]
            if product > peak:
                lag, peak = trial, product
        before, at, after = 0.0, 0.0, 0.0
        while abs(lag) < reach:
            before, at = _likeness(traces, count, lag - 1), _likeness(traces, count, lag)
            after = _likeness(traces, count, lag + 1)
            if not (before > at or after > at):
                break
            lag += 1 if after > before else -1
        if abs(lag) >= reach or not (peak > 0 and 2 * at > before + after):
            continue

        # `cross` and `twist` now hold only noise. Its autocorrelation carries its band into the errors.
        power, of_angle, of_lag, spread = lagged[_OF_NOISE, 0] / (2 * count), 0.0, 0.0, 0.0
        for k in range(reach):
            noise, sides = lagged[_OF_NOISE, k] / (2 * count), 2 if k else 1
            neighbours = (lagged[_OF_WAVES, abs(k - 1)] + lagged[_OF_WAVES, k + 1]) / 2
            of_angle += sides * noise * lagged[_OF_SPLIT, k]
            of_lag += sides * noise * (lagged[_OF_WAVES, k] - neighbours)
            spread += sides * noise * noise
        freedom = max(2 * count * power * power / spread, 3.0) if spread > 0 else 2.0 * count
        fitted = freedom / (freedom - 2)  # the fit has taken up some of the noise
        found[w, 0] = angle
        gap = math.sqrt((aa - bb) ** 2 + 4 * ab * ab)
        found[w, 1] = math.sqrt(fitted * abs(of_angle)) / (2 * gap) if gap > 0 else math.inf
        found[w, 2] = lag + peak_shift(before, at, after)
        found[w, 3] = math.sqrt(fitted * abs(of_lag)) / (peak * (2 * at - before - after) / at)
        found[w, 4] = freedom / 2  # the errors rest on the part of the noise that is like the wave
        found[w, 5] = 2 * count * power / energy
