"""Raw reflections of isotropic layers under water. Shares no code with the product.

Spreading is the area of a tube of neighbouring rays, and the coefficients are bruges' or the textbook's.
"""

from dataclasses import dataclass

import numpy as np
from bruges.reflection import scattering_matrix
from scipy.special import j1

from modelled_imaging import Land, ricker

# Thickness, Vp, Vs and density.
LAYERS = (700, 1485, 0, 1.0), (500, 2745, 1380, 1.19), (690, 3500, 1700, 1.39), (0, 2745, 1380, 1.19)


def coefficients(upper, lower, p):
    """The reflection, and transmission down times transmission up."""
    (_, a1, b1, d1), (_, a2, b2, d2) = upper, lower
    if b1:
        matrices = np.array(
            [
                np.squeeze(scattering_matrix(a1, b1, d1, a2, b2, d2, np.degrees(np.arcsin(each * a1))))
                for each in p
            ]
        )
        return matrices[:, 0, 0].real, (matrices[:, 0, 2] * matrices[:, 2, 0]).real
    fluid, p_wave, s_wave = (d * v / np.sqrt(1 - (p * v) ** 2) for d, v in ((d1, a1), (d2, a2), (d2, b2)))
    cosine_squared = np.cos(2 * np.arcsin(p * b2)) ** 2
    solid = p_wave * cosine_squared + s_wave * (1 - cosine_squared)
    return (solid - fluid) / (solid + fluid), 4 * fluid * p_wave * cosine_squared / (solid + fluid) ** 2


def _follow(layers, takeoff):
    p = np.sin(takeoff) / layers[0][1]
    angles = [np.arcsin(p * vp) for _, vp, _, _ in layers]
    legs = [
        (2 * h * np.tan(a), 2 * h / (vp * np.cos(a))) for (h, vp, _, _), a in zip(layers, angles, strict=True)
    ]
    return np.sum(legs, axis=0)


def reflections(reflector, incidence, layers=LAYERS):
    """Offset, time, emergence angle, coefficient and raw vertical amplitude."""
    above = layers[: reflector + 1]
    p = np.sin(np.radians(incidence)) / above[-1][1]
    takeoff = np.arcsin(p * layers[0][1])
    (offset, time), wider, narrower = (_follow(above, takeoff + turn) for turn in (0, 1e-6, -1e-6))
    area = offset * (wider[0] - narrower[0]) * np.cos(takeoff)
    spreading = np.sqrt(area / (np.sin(takeoff) * 2e-6))
    loss = np.prod([coefficients(*layers[k : k + 2], p)[1] for k in range(reflector)], axis=0)
    coefficient = coefficients(*layers[reflector : reflector + 2], p)[0]
    return offset, time, takeoff, coefficient, -37 * coefficient * loss * np.cos(takeoff) / spreading


@dataclass(frozen=True)
class Line(Land):
    """One gather, whose traces turn 25° each."""

    offsets: tuple = ()

    def traces(self):
        half, zeros = (
            np.array(self.offsets) / 2 * np.exp(1j * np.radians(25 * np.arange(len(self.offsets)))),
            np.zeros(len(self.offsets), int),
        )
        return zeros, zeros, -half, half, zeros


def write_gather(path, reflector, incidence, diameter=0.0, per_metre=1.0, hertz=25.0):
    """The transducers filter each frequency by itself. Returns the coefficients."""
    offset, time, takeoff, coefficient, amplitude = reflections(reflector, incidence)
    line = Line(start_ms=700, samples=350, offsets=tuple(offset))
    traces = amplitude[:, None] * ricker(line.seconds - time[:, None], hertz)
    x = np.pi * diameter * np.fft.rfftfreq(350, 0.004) * np.sin(takeoff)[:, None] / LAYERS[0][1] + 1e-9
    line.write(path, np.fft.irfft(np.fft.rfft(traces) * (2 * j1(x) / x) ** 2, 350), per_metre=per_metre)
    return coefficient
