"""Pick an event in each of many gathers, from their windows."""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.methods.picking.event import Gather, Spacing, Tuning, first_sample, make_gather
from anisoscope.methods.picking.measuring import Event, measure_event, start_event
from anisoscope.methods.picking.pilot import padded
from anisoscope.methods.picking.tracking import MOST_LAG, find_along_guide, screen_traces, track_outward
from anisoscope.signal.interpolation import WIDE
from anisoscope.signal.robust import median_where

_PASSES = 3
# Signal-to-noise power of the stacked event. Following pure noise gives up to about 25, so a gather
# must pass the first figure itself and most of its neighbours must pass the second.
LEAST_SNR, CONVINCING_SNR = 15.0, 40.0


class PickColumns(NamedTuple):
    time: Floats
    amplitude: Floats
    weight: Floats
    time_weight: Floats


@kernel
def pick_gathers(
    traces: tuple[Floats, Floats, Floats, Floats],
    starts: Ints,
    guides: tuple[Floats, Floats],
    tuning: Tuning,
    out: PickColumns,
    per_bin: Floats,
) -> None:
    (samples, origin, north, east), (t0, path) = traces, guides
    event_time, coherence, event_snr = per_bin[0], per_bin[1], per_bin[2]
    reach = tuning.half_window + math.ceil(max(tuning.search + 5, MOST_LAG * tuning.period + 1))
    spacing, most = Spacing(padded(2 * reach + 1) + WIDE, samples.shape[1]), 0
    for b in range(len(starts) - 1):
        most = max(most, starts[b + 1] - starts[b])
    spaced = np.zeros(first_sample(spacing, most), np.float32)
    for b in range(len(starts) - 1):
        first, last = starts[b], starts[b + 1]
        if first == last:
            continue
        unit = _lay_out(samples[first:last], spacing, spaced)
        gather = make_gather(
            spaced, spacing, origin[first:last], north[first:last], east[first:last], t0[b], path[b]
        )
        screened = screen_traces(gather)
        # Tracking can stray where the event is too weak to see on single traces; the guide cannot.
        event, explained = start_event(gather, track_outward(gather, screened, tuning), screened, tuning)
        parallel, rival = start_event(gather, find_along_guide(gather, screened, tuning)[0], screened, tuning)
        if not explained > rival:
            event, explained = parallel, rival
        fit, snr = math.nan, explained
        for _ in range(_PASSES):
            if snr > 0:
                fit, snr = measure_event(gather, event, screened, tuning)
        if not math.isnan(fit):
            event_snr[b] = snr
        if not math.isnan(fit) and snr >= LEAST_SNR:
            coherence[b] = fit
            event_time[b] = _store(gather, event, tuning.interval_ms, unit, out, first)


@subkernel
def _lay_out(windows: Floats, spacing: Spacing, out: Floats) -> float:
    """Copy them in a unit of their typical size, which is returned, so that squares fit single precision."""
    sizes = np.zeros(len(windows))
    for i in range(len(windows)):
        for k in range(0, spacing.length, 5):
            sizes[i] += abs(windows[i, k])
    typical = median_where(sizes, sizes)
    unit = 2.0 ** min(max(math.frexp(typical)[1], -120), 120) if typical > 0 else 1.0
    factor = np.float32(1 / unit)
    for i in range(len(windows)):
        first = np.uint64(first_sample(spacing, i))
        for k in range(spacing.length):
            out[first + np.uint64(k)] = windows[i, k] * factor
    return unit


@subkernel
def _store(
    gather: Gather, event: Event, interval_ms: float, unit: float, out: PickColumns, first: int
) -> float:
    """Write one gather's picks, and return the event's time at zero offset."""
    best = 1e-300
    for weight in event.time_weight:
        best = max(best, weight)
    for i in range(len(event.weight)):
        if event.weight[i] > 0:
            position = event.smooth[i] if math.isnan(event.picked[i]) else event.picked[i]
            out.time[first + i] = (gather.origin[i] + position) * interval_ms
            out.amplitude[first + i], out.weight[first + i] = unit * event.amplitude[i], event.weight[i]
            out.time_weight[first + i] = event.time_weight[i] / best
    nearest = event.smooth[0] + gather.origin[0]
    return interval_ms * math.sqrt(max(nearest**2 - gather.guide[0] ** 2 + gather.t0**2, 0.0))
