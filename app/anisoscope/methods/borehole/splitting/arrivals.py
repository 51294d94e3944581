"""Follow the direct shear wave down a well. Traces are (levels, components, samples); times are samples."""

import numpy as np
import scipy  # its parts load on first use

from anisoscope.arrays import Floats, Ints
from anisoscope.signal.traces import dominant_frequency

_NEIGHBOURS = 7


def cut(traces: Floats, centres: Floats, half: int) -> Floats:
    """`half` samples on each side of the sample nearest to each level's centre; zero outside the record."""
    places = np.rint(centres).astype(int)[:, None, None] + np.arange(-half, half + 1)
    inside = (places >= 0) & (places < traces.shape[2])
    return np.asarray(np.take_along_axis(traces, places.clip(0, traces.shape[2] - 1), axis=2) * inside)


def dominant_period(traces: Floats) -> float:
    """In samples; NaN if the traces are flat."""
    return 1 / (dominant_frequency(traces.swapaxes(0, 1)) or np.nan)


def follow_arrival(traces: Floats, depths: Floats, period: float, largest_slowness: float) -> Floats:
    """The path of most energy that comes later with depth, by at most this many samples a unit of depth."""
    energy = scipy.ndimage.gaussian_filter1d(
        (traces.astype(float) ** 2).sum(axis=1), period / 2, mode="constant"
    )
    total = energy / energy.max(axis=1, keepdims=True)
    back = int(period / 2)
    steps = np.ceil(np.diff(depths) * largest_slowness).astype(int) + back
    for level, step in enumerate(steps):
        size = step + back + 1
        total[level + 1] += scipy.ndimage.maximum_filter1d(total[level], size, origin=step - size // 2)
    path = np.full(len(depths), total[-1].argmax())
    for level in reversed(range(len(steps))):
        first = max(path[level + 1] - steps[level], 0)
        path[level] = first + total[level, first : path[level + 1] + back + 1].argmax()
    return _without_strays(path, depths, period)


def mean_arrival(traces: Floats, centres: Floats, half: int) -> Floats:
    """Midway between the fast and the slow wave, near `centres`.

    The determinant NN * EE − NE * EN is one pulse at twice that time, whatever the splitting and the gains.
    """
    size = scipy.fft.next_fast_len(8 * half + 4)
    nn, ne, en, ee = np.moveaxis(scipy.fft.rfft(cut(traces, centres, half).astype(float), size), 1, 0)
    envelope = np.abs(scipy.fft.ifft(nn * ee - ne * en, size))[:, : 4 * half + 1]
    crest = np.maximum(envelope - envelope.max(axis=1, keepdims=True) / 2, 0) + 1e-300
    return np.asarray(np.rint(centres) - half + crest @ np.arange(4 * half + 1) / crest.sum(axis=1) / 2)


def _without_strays(path: Ints, depths: Floats, period: float) -> Floats:
    """A level whose burst of noise has drawn the path away takes the trend of its neighbours."""
    times = path.astype(float)
    if len(path) < _NEIGHBOURS:
        return times
    for level in range(len(path)):
        first = min(max(level - _NEIGHBOURS // 2, 0), len(path) - _NEIGHBOURS)
        z, t = depths[first : first + _NEIGHBOURS] - depths[level], path[first : first + _NEIGHBOURS]
        upper, lower = np.nonzero(z[:, None] < z)
        trend = np.median(t - z * np.median((t[lower] - t[upper]) / (z[lower] - z[upper])))
        if abs(trend - path[level]) > period / 2:
            times[level] = trend
    return times
