"""Exact delays by a layer whose wavefront is an ellipsoid. They share no code with the fits."""

import numpy as np

from anisoscope.arrays import Complexes, Floats

_ROUNDS = 14


def ellipse_delays(
    vectors: Complexes, thickness_ms: Floats, squared_speeds: Floats, swings: Floats
) -> Floats:
    """How much later each reflection from the bottom of a stack of flat layers is than if all were isotropic.

    `vectors` are offsets, with the real axis along the strike. The rest have a row for each layer. A layer's
    squared speed, per ms, is larger by its swing along the strike, and smaller by as much across it.
    """
    parts, times = (vectors.real**2, vectors.imag**2), []
    for swing in (0.0, swings):
        speeds, crossing = (squared_speeds * (1 + swing), squared_speeds * (1 - swing)), thickness_ms
        # Fermat's principle: a layer's share of the offset goes as its squared speed times the time in it.
        for _ in range(_ROUNDS):
            sideways = sum(
                part / np.sum(speed * crossing, axis=0) ** 2 * speed
                for part, speed in zip(parts, speeds, strict=True)
            )
            crossing = np.sqrt(thickness_ms**2 + sideways * crossing**2)
        times.append(crossing.sum(axis=0))
    return np.asarray(times[1] - times[0])
