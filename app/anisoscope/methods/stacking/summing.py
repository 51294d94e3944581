"""Average groups of traces along their moveout, leaving out the wild and the dead.

A trace is judged in fixed blocks of time, so a window of the stack equals that part of the whole stack.
"""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel
from anisoscope.signal.interpolation import HALF_TAPS, value_at
from anisoscope.signal.robust import median_where
from anisoscope.survey.gathers import Survey, TimeAxis
from anisoscope.survey.velocity import Velocity

BLOCK = 16  # samples
WILD_RMS = 3.5  # times that of the median trace
_MARGIN = 8  # samples on each side of a block that also count toward its energy


class Moveout(NamedTuple):
    """For each sample of the stack. Times are in samples."""

    start: float
    slowness_squared: Floats  # zero leaves the traces as they are
    nearest: Floats  # the range of offsets that is stacked
    farthest: Floats


class Groups(NamedTuple):
    """Group g holds the traces from `start[g]` up to `start[g + 1]`."""

    start: Ints
    first_sample: Ints  # of each group's stack; a multiple of BLOCK
    offsets: Floats
    removed: Floats  # the squared offset whose moveout is taken out of each trace


def plain_moveout(time: TimeAxis) -> Moveout:
    zeros = np.zeros(time.samples)
    return Moveout(time.start_ms / time.interval_ms, zeros, zeros, np.full(time.samples, np.inf))


def slowness_squared(time: TimeAxis, velocity: Velocity) -> Floats:
    return (1000 / (time.interval_ms * velocity.rms(time.times))) ** 2


def offset_at_stretch(time: TimeAxis, velocity: Velocity, stretch_pct: float) -> Floats:
    """Where T / t0 - 1 reaches this, at each time."""
    path = velocity.rms(time.times) * np.maximum(time.times, 0) / 1000
    return np.asarray(path * math.sqrt((1 + stretch_pct / 100) ** 2 - 1))


def offset_at_angle(time: TimeAxis, velocity: Velocity, degrees: float) -> Floats:
    """The inverse of sin θ = x V_int / (t_x V_rms²), at each time; infinite where no ray is so steep."""
    t0 = np.maximum(time.times, 0)
    v_rms, sine = velocity.rms(t0), math.sin(math.radians(degrees))
    room = np.nan_to_num(velocity.interval_above(t0) / v_rms, nan=1.0) ** 2 - sine**2
    return np.where(room > 0, sine * v_rms * t0 / 1000 / np.sqrt(np.maximum(room, 1e-12)), np.inf)


def stack_groups(survey: Survey, places: Ints, groups: Groups, moveout: Moveout, blocks: int) -> Floats:
    """`blocks` blocks of each group's stack. Only the samples that go into them are read."""
    out = np.zeros((len(groups.first_sample), blocks * BLOCK), np.float32)
    if not len(places):
        return out
    width = out.shape[1] + 2 * _MARGIN
    first = np.repeat(groups.first_sample, np.diff(groups.start)) - _MARGIN
    count = width
    if moveout.slowness_squared.any() and width >= survey.time.samples:
        first, count = np.zeros_like(first), survey.time.samples
    elif moveout.slowness_squared.any():
        count = _recorded_spans(first, width, groups, moveout)
    samples = survey.source.read(survey.trace_number[places], first, count)
    _stack(samples, first, groups, moveout, out)
    return out


@kernel
def _recorded_sample(moveout: Moveout, sample: int, removed: float) -> float:
    squared = (moveout.start + sample) ** 2 + removed * moveout.slowness_squared[sample]
    return math.sqrt(max(squared, 0.0)) - moveout.start


@kernel
def _recorded_spans(first: Ints, width: int, groups: Groups, moveout: Moveout) -> int:
    """Move `first` from each window's start to where it was recorded, and give the longest span."""
    longest = 1
    for i in range(len(first)):
        low, high = math.inf, -math.inf
        for k in range(max(first[i], 0), min(first[i] + width, len(moveout.nearest))):
            if moveout.nearest[k] <= groups.offsets[i] <= moveout.farthest[k]:
                at = _recorded_sample(moveout, k, groups.removed[i])
                low, high = min(low, at), max(high, at)
        if low <= high:
            first[i] = math.floor(low) - HALF_TAPS
            longest = max(longest, math.ceil(high) + HALF_TAPS + 1 - first[i])
    return longest


@kernel
def _stack(samples: Floats, first: Ints, groups: Groups, moveout: Moveout, out: Floats) -> None:
    width = out.shape[1] + 2 * _MARGIN
    for group in range(len(out)):
        begin, origin = groups.start[group], groups.first_sample[group] - _MARGIN
        flat = np.zeros((groups.start[group + 1] - begin, width), np.float32)
        for row in range(len(flat)):
            i = begin + row
            trace, offset, removed = samples[i], groups.offsets[i], groups.removed[i]
            for k in range(max(origin, 0), min(origin + width, len(moveout.nearest))):
                if not moveout.nearest[k] <= offset <= moveout.farthest[k]:
                    continue
                if moveout.slowness_squared[k] == 0:
                    flat[row, k - origin] = trace[k - first[i]]
                elif moveout.start + k >= 0:
                    flat[row, k - origin] = value_at(trace, _recorded_sample(moveout, k, removed) - first[i])
        _average(flat, out[group])


@kernel
def _average(flat: Floats, out: Floats) -> None:
    """A sample that is exactly zero is muted or dead, and does not count toward the fold."""
    energy = np.zeros(len(flat))
    for start in range(0, len(out), BLOCK):
        for row in range(len(flat)):
            total, live = 0.0, 0
            for k in range(BLOCK + 2 * _MARGIN):
                value = np.float64(flat[row, np.uint64(start + k)])
                total += value * value
                live += value != 0
            energy[row] = total / live if total < math.inf and live else 0.0
        # Negated to get the lower median, so that of two traces the quieter sets the level.
        limit = -(WILD_RMS**2) * median_where(-energy, energy)
        sums, fold = np.zeros(BLOCK), np.zeros(BLOCK)
        for row in range(len(flat)):
            if 0 < energy[row] <= limit:
                for k in range(BLOCK):
                    sample = flat[row, np.uint64(start + _MARGIN + k)]
                    sums[k] += sample
                    fold[k] += sample != 0
        for k in range(BLOCK):
            out[start + k] = sums[k] / max(fold[k], 1.0)
