"""Flattened events written down sample by sample, for the tests of demultiple."""

import numpy as np

from in_memory import ricker

INTERVAL_MS = 4.0


def ringing(delay_ms):
    """A wavelet of 6, 10, 45 and 60 Hz."""
    high, top, low, bottom = (f**2 * np.sinc(f * delay_ms / 1000) ** 2 for f in (60, 45, 10, 6))
    return ((high - top) / 15 - (low - bottom) / 4) / 89


def events(moveout, samples, at_ms, late_ms, intercept, gradient=0.0, stretch=0.0, wavelet=ricker):
    """A row for each `moveout`, which is x² over the farthest's. Events are parabolas."""
    u, times = np.asarray(moveout)[:, None, None], INTERVAL_MS * np.arange(samples)[:, None]
    shapes = wavelet((times - at_ms - late_ms * u) / (1 + stretch * u))
    return ((intercept + gradient * u) * shapes).sum(axis=-1).astype(np.float32)


def primaries(rng, moveout, samples, count=40, wavelet=ricker):
    """Strong AVO with reversals, stretch of 40%, a few ms of residual moveout, and events cut off."""
    at = rng.uniform(-20, INTERVAL_MS * samples + 20, count)
    late = rng.uniform(-4, 4) + rng.normal(0, 1, count)
    return events(moveout, samples, at, late, *rng.laplace(size=(2, count)) * [[1], [1.5]], 0.4, wavelet)


def multiples(rng, moveout, samples, wavelet=ricker):
    """A dense series whose curvature falls with time."""
    at = np.arange(-150, INTERVAL_MS * samples, 5.0)
    return events(
        moveout, samples, at, 70 + 60 * np.exp(-at / 600), rng.laplace(size=len(at)), 0, 0.4, wavelet
    )


def noise(rng, shape):
    hertz = np.fft.rfftfreq(2 * shape[1], INTERVAL_MS / 1000)
    white = np.fft.rfft(rng.standard_normal((shape[0], 2 * shape[1])))
    traces = np.fft.irfft(white * np.interp(hertz, (6, 10, 45, 60), (0, 1, 1, 0)))[:, : shape[1]]
    return (traces / traces.std()).astype(np.float32)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values, dtype=float))))
