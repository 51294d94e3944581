"""The pilot trace, and how a trace is compared with it. Positions are in samples."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel
from anisoscope.signal.interpolation import extract_centred, peak_shift, value_at
from anisoscope.signal.least_squares import dot
from anisoscope.signal.robust import median_where

_LOUDNESS_NEIGHBOURS = 7


@subkernel
def stack_along(samples: Floats, centres: Floats, weights: Floats, half: int) -> Floats:
    """Σ weight × trace over `half` samples either side of each trace's centre."""
    stack, window = np.zeros(2 * half + 1), np.empty(2 * half + 1)
    for i in range(len(samples)):
        if weights[i] != 0:
            extract_centred(samples[i], centres[i], window)
            for k in range(len(stack)):
                stack[k] += weights[i] * window[k]
    return stack


@subkernel
def strongest_lobe(stack: Floats, polarity: float, reach: float) -> float:
    """The shift from the middle to the best peak (or trough) within `reach`, or NaN. Nearer is better."""
    middle, best, shift = len(stack) // 2, 0.0, math.nan
    for k in range(max(1, middle - math.ceil(reach)), min(len(stack) - 1, middle + math.ceil(reach) + 1)):
        before, here, after = polarity * stack[k - 1], polarity * stack[k], polarity * stack[k + 1]
        score = here * math.exp(-0.5 * ((k - middle) / reach) ** 2)
        if here >= before and here > after and score > best:
            best, shift = score, k - middle + peak_shift(before, here, after)
    return shift


@subkernel
def make_pilot(stack: Floats, shift: float, half: int) -> tuple[Floats, Floats]:
    """The waveform round `shift`, scaled to 1 there, and the filter that measures a trace's amplitude.

    The filter's dot product with a trace is the least-squares amplitude under a tapered window.
    """
    pilot, matched = np.empty(2 * half + 1), np.empty(2 * half + 1)
    centre = len(stack) // 2 + shift
    height = value_at(stack, centre)
    for k in range(len(pilot)):
        pilot[k] = value_at(stack, centre + k - half) / height
        edge = max(0.0, 2 * abs(k - half) / (half + 1) - 1)
        matched[k] = pilot[k] * math.cos(0.5 * math.pi * edge) ** 2
    energy = dot(pilot, matched)
    for k in range(len(pilot)):
        matched[k] /= energy
    return pilot, matched


@subkernel
def correlate(trace: Floats, centre: float, matched: Floats, lags: int, scratch: Floats, out: Floats) -> None:
    """Amplitudes at whole lags from -`lags` to `lags` round `centre`, in the start of `out`."""
    width = len(matched)
    extract_centred(trace, centre, scratch[: width + 2 * lags])
    for lag in range(2 * lags + 1):
        out[lag] = dot(matched, scratch[lag : lag + width])


@subkernel
def is_muted(trace: Floats, centre: float) -> bool:
    k = math.floor(centre) if 0 <= centre < len(trace) - 1 else -1
    return k < 0 or bool(trace[k] == 0 and trace[k + 1] == 0)


@subkernel
def quietness(energy: Floats, live: Floats, floor: float) -> Floats:
    """1 for a trace about as loud as its neighbours in offset, falling fast to 0 for a louder one."""
    weights = np.zeros(len(energy))
    for i in range(len(energy)):
        if live[i] > 0:
            first, last = max(0, i - _LOUDNESS_NEIGHBOURS), i + _LOUDNESS_NEIGHBOURS + 1
            allowed = 5 * max(median_where(energy[first:last], live[first:last]), floor)
            if energy[i] <= allowed:
                weights[i] = 1.0
            elif energy[i] < 4 * allowed:
                weights[i] = (allowed / energy[i]) ** 2
    return weights
