"""The strength and the period of traces, which lie along the last axis."""

import numpy as np

from anisoscope.arrays import Floats


def balanced(traces: Floats) -> Floats:
    """Each at unit energy, so that a wild one has no more say than the rest. A dead one stays zero."""
    norms = np.linalg.norm(traces.astype(float), axis=-1, keepdims=True)
    return np.asarray(traces / np.where(norms > 0, norms, 1))


def dominant_frequency(traces: Floats) -> float:
    """In cycles a sample, of (components, levels, samples); zero if they are flat. Levels count alike.

    Squared power is the weight, so that a wide floor of noise counts for little.
    """
    spectra = np.fft.rfft(traces - traces.mean(axis=-1, keepdims=True))
    power = (np.abs(spectra).astype(float) ** 2).sum(axis=0)
    weight = (power / power.sum(axis=1, keepdims=True).clip(1e-300)).sum(axis=0) ** 2
    return float(weight @ np.fft.rfftfreq(traces.shape[-1]) / (weight.sum() or 1))
