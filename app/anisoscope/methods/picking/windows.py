"""Cut a window round the horizon from each trace, in recorded time."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel
from anisoscope.physics.moveout import hyperbola
from anisoscope.signal.interpolation import HALF_TAPS, value_at
from anisoscope.survey.gathers import Survey
from anisoscope.survey.velocity import Velocity

# Flattening stretches far traces, so more of them must be read to fill the same recorded time.
_STRETCH_ALLOWANCE = 1.4


@dataclass(frozen=True)
class Windows:
    samples: Floats  # one row a trace
    origin_ms: Floats  # the time of each row's first sample


def cut_windows(survey: Survey, places: Ints, centre_ms: Floats, reach_ms: float) -> Windows:
    """Samples as they are in the file. A trace with a sample that is not a number comes back dead."""
    time = survey.time
    half = math.ceil(reach_ms / time.interval_ms) + HALF_TAPS
    first = np.rint((centre_ms - time.start_ms) / time.interval_ms).astype(np.int64) - half
    samples = survey.source.read(survey.trace_number[places], first, 2 * half + 1)
    if not np.isfinite(samples).all():
        samples[~np.isfinite(samples).all(axis=1)] = 0
    return Windows(samples, time.start_ms + time.interval_ms * first.astype(float))


def recorded_windows(
    survey: Survey, places: Ints, t0: Floats, velocity: Velocity, flattened: bool, reach_ms: float
) -> Windows:
    """Windows along the hyperbola through `t0`. Flattened gathers get their moveout back.

    That also undoes the stretch, so one pilot fits every offset and both kinds of gather are picked alike.
    """
    offsets = survey.offsets(places)
    # One function is the same in every bin, so their search is saved.
    bins = np.zeros_like(places) if velocity.places is None else survey.bins_of(places)
    guide = hyperbola(t0, offsets, velocity.at(survey.grid, bins).rms(t0))
    if not flattened:
        return cut_windows(survey, places, guide, reach_ms)
    interval = float(survey.time.interval_ms)
    flat = cut_windows(survey, places, t0, _STRETCH_ALLOWANCE * reach_ms)
    earliest = flat.origin_ms.min()
    first = np.rint((flat.origin_ms - earliest) / interval).astype(np.int64)
    times = earliest + interval * np.arange(first.max() + flat.samples.shape[1])
    half = math.ceil(reach_ms / interval)
    restored = Windows(np.zeros((len(places), 2 * half + 1), np.float32), guide - half * interval)
    speeds, rows = velocity.table(survey.grid, bins, times)
    table = np.maximum(times, 0) ** 2, (1000 / speeds) ** 2, rows
    _restore_moveout(flat.samples, first, offsets, table, restored.origin_ms, interval, restored.samples)
    return restored


@kernel
def _restore_moveout(
    flat: Floats,
    first: Ints,
    offsets: Floats,
    table: tuple[Floats, Floats, Ints],
    origin_ms: Floats,
    interval_ms: float,
    out: Floats,
) -> None:
    """Resample to T, where T² = t² + x² / V(t)².

    `table` holds t², rows of 1 / V², and each trace's row. A trace starts at their sample `first`.
    """
    time_squared, slowness_squared, rows = table
    count = flat.shape[1]
    recorded = np.empty(count)
    for i in range(len(flat)):
        for k in range(count):
            recorded[k] = math.sqrt(
                time_squared[first[i] + k] + offsets[i] ** 2 * slowness_squared[rows[i], first[i] + k]
            )
        # Where velocity rises fast, far hyperbolas cross. Keep the branch that holds the horizon.
        for k in range(count // 2 + 1, count):
            recorded[k] = max(recorded[k], recorded[k - 1] + 1e-6)
        for k in range(count // 2 - 1, -1, -1):
            recorded[k] = min(recorded[k], recorded[k + 1] - 1e-6)
        trace, k = flat[i], 0
        for j in range(out.shape[1]):
            time = origin_ms[i] + j * interval_ms
            if recorded[0] <= time <= recorded[count - 1]:
                while recorded[k + 1] < time:
                    k += 1
                out[i, j] = value_at(trace, k + (time - recorded[k]) / (recorded[k + 1] - recorded[k]))
