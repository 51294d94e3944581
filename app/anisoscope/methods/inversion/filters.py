"""Zero-phase filters of logs and wavelets, along the last axis."""

import numpy as np
from scipy.fft import dct, idct
from scipy.ndimage import convolve1d

from anisoscope.arrays import Floats


def high_cut(values: Floats, interval_ms: float, hertz: float, ramp: float = 1 / 3) -> Floats:
    """Halves `hertz`, on a cosine ramp that reaches this share of it either way. The ends are mirrored."""
    count = values.shape[-1]
    frequencies = np.arange(count) * 500 / (count * interval_ms)
    gain = 0.5 - 0.5 * np.sin(np.pi / 2 * np.clip((frequencies / hertz - 1) / ramp, -1, 1))
    return np.asarray(idct(dct(values) * gain.astype(values.dtype)))


def from_half_samples(values: Floats) -> Floats:
    """Differences belong half a sample later, and fall short of the derivative by a sinc. Put both right."""
    count = values.shape[-1]
    cycles = np.fft.rfftfreq(2 * count)
    spectrum = np.fft.rfft(values, 2 * count) * np.exp(-1j * np.pi * cycles) / np.sinc(cycles)
    return np.fft.irfft(spectrum)[..., :count]


def convolved(traces: Floats, wavelet: Floats) -> Floats:
    """Time zero of the wavelet is its middle sample."""
    return np.asarray(convolve1d(traces, wavelet, output=float, mode="constant"))


def in_band(traces: Floats, wavelet: Floats) -> Floats:
    """Scaled so that white noise keeps its variance, which makes variances comparable within the band."""
    return convolved(traces, wavelet / np.linalg.norm(wavelet))


def correlation(first: Floats, second: Floats) -> float:
    """Of signals that have no mean; NaN if either is empty or nil."""
    norms = float(np.linalg.norm(first) * np.linalg.norm(second))
    return float(np.vdot(first, second)) / norms if norms > 0 else np.nan
