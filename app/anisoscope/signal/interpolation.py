"""Band-limited interpolation of traces, and sub-sample peaks."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import kernel

HALF_TAPS = 4
_STEPS = 512


def _windowed_sinc() -> Floats:
    distance = np.arange(1 - HALF_TAPS, HALF_TAPS + 1) - np.arange(_STEPS + 1)[:, None] / _STEPS
    taps = np.sinc(distance) * np.i0(5.0 * np.sqrt(1 - (distance / HALF_TAPS) ** 2))
    taps[np.abs(taps) < 1e-12] = 0
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), dtype=np.float32)


_TAPS = _windowed_sinc()


@kernel
def value_at(trace: Floats, position: float) -> float:
    """The trace at a fractional sample number, by an 8-point Kaiser sinc. It is zero outside."""
    if not -HALF_TAPS < position < len(trace) + HALF_TAPS:
        return 0.0
    whole = math.floor(position)
    step = int((position - whole) * _STEPS + 0.5)
    first = whole + 1 - HALF_TAPS
    total = 0.0
    if first >= 0 and first + 2 * HALF_TAPS <= len(trace):
        # A fixed count and unsigned indices let the compiler unroll this, the usual case.
        for tap in range(2 * HALF_TAPS):
            total += _TAPS[np.uint64(step), tap] * trace[np.uint64(first + tap)]
    else:
        for tap in range(max(0, -first), min(2 * HALF_TAPS, len(trace) - first)):
            total += _TAPS[step, tap] * trace[first + tap]
    return total


@kernel
def extract_centred(trace: Floats, centre: float, out: Floats) -> None:
    """Fill `out`, of odd length, with the trace round the fractional sample `centre`."""
    start = centre - len(out) // 2
    if HALF_TAPS <= start < len(trace) - len(out) - HALF_TAPS:
        whole = math.floor(start)
        step, first = np.uint64((start - whole) * _STEPS + 0.5), whole + 1 - HALF_TAPS
        for k in range(len(out)):
            total = np.float32(0)
            for tap in range(2 * HALF_TAPS):
                total += _TAPS[step, tap] * trace[np.uint64(first + k + tap)]
            out[k] = total
    else:
        for k in range(len(out)):
            out[k] = value_at(trace, start + k)


@kernel
def peak_shift(before: float, peak: float, after: float) -> float:
    """Where the maximum lies, in samples from the middle of three.

    A cosine fits a seismic peak better than a parabola, which pulls picks toward whole samples.
    """
    bend = 2 * peak - before - after
    if bend <= 0:
        return 0.0
    if peak <= 0 or not 1e-6 < bend / peak < 3.6:
        return (after - before) / (2 * bend)
    omega = math.acos(1 - bend / (2 * peak))
    return math.atan((after - before) / (2 * peak * math.sin(omega))) / omega
