"""Pick a tile of bins: follow the event outward in a few of its gathers, and then measure whole waveforms."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods.picking.gathers import LEAST_SNR, PickColumns, pick_gathers
from anisoscope.methods.picking.sweeping import NO_PICK, PickPlan, PickTask, Tables
from anisoscope.methods.picking.windows import recorded_windows
from anisoscope.methods.waveforms.measuring import Reach, measure_tile
from anisoscope.methods.waveforms.starting import Tracked
from anisoscope.methods.waveforms.windows import Parts, Tile

# With fewer, a shared pilot is no better than each gather's own.
_FEWEST_BINS, _FEWEST_TRACES = 3, 150
_TRACKED_TRACES = 300


@dataclass(frozen=True)
class PickedBins:
    bins: Ints
    places: Ints
    columns: PickColumns
    event_time: Floats
    coherence: Floats
    snr: Floats


def pick_tiles(task: PickTask, job: Job) -> list[Floats]:
    """The `Tables.rows` of each plan in turn."""
    (plans, tiles), arrays = task, list[Floats]()
    for plan in plans:
        tables = Tables.blank(plan.survey.trace_count, len(tiles))
        for tile in np.unique(tiles):
            job.check()
            _pick_tile(plan, np.flatnonzero((tiles == tile) & np.isfinite(plan.t0)), tables)
        arrays += tables.rows
    return arrays


def _pick_tile(plan: PickPlan, bins: Ints, out: Tables) -> None:
    places, owner = _within_reach(plan, bins)
    is_first = np.diff(owner, prepend=-1) > 0
    bins = owner[is_first]
    if len(bins) >= _FEWEST_BINS and len(places) >= _FEWEST_TRACES:
        north, east = plan.survey.north[places], plan.survey.east[places]
        of_traces = places, np.cumsum(is_first) - 1, north, east, north**2 + east**2
        tile = Tile(plan.survey, plan.velocity, plan.flattened, bins, plan.t0[bins], *of_traces)
        bins = bins[~_pick_together(plan, tile, out)]
    # A gather that is unlike its neighbours may still have an event of its own.
    if len(bins):
        own = pick_bins(plan, bins)
        for row, values in zip(out.traces, own.columns, strict=False):
            row[own.places] = values
        for row, values in zip(out.bins, (own.event_time, own.coherence, own.snr), strict=False):
            row[bins] = values
        out.alone[bins] = 1


def _pick_together(plan: PickPlan, tile: Tile, out: Tables) -> Bools:
    """Returns in which of its bins the event was found."""
    tuning, heights = plan.tuning, None if plan.heights is None else plan.heights[tile.places]
    parts = Parts.of(tuning.period, plan.side)
    reach = Reach(plan.wavelet, tuning.half_window, tuning.search, tuning.polarity)
    of_traces, of_bins = measure_tile(tile, parts, reach, _tracked(plan, tile), heights, plan.demultiple)
    found = of_bins.signal_to_noise >= LEAST_SNR
    kept = slice(None) if found.all() else found[tile.owner]
    for row, values in zip(out.traces, of_traces, strict=True):
        row[tile.places[kept]] = values[kept]
    for row, values in zip(out.bins, of_bins, strict=True):
        row[tile.bins[found]] = values[found]
    return found


def _tracked(plan: PickPlan, tile: Tile) -> Tracked:
    count = math.ceil(_TRACKED_TRACES * len(tile.bins) / len(tile.places))
    own = pick_bins(plan, tile.bins[tile.some_bins(count)])
    good = own.columns.time_weight > 0
    event_time = own.event_time[np.searchsorted(own.bins, plan.survey.bins_of(own.places[good]))]
    traces = np.searchsorted(tile.places, own.places[good])
    return Tracked(traces, own.columns.time[good], own.columns.time_weight[good], event_time)


def _within_reach(plan: PickPlan, bins: Ints) -> tuple[Ints, Ints]:
    """The places of these bins' traces that are near enough to pick, and the bin of each."""
    survey, t0 = plan.survey, plan.t0[bins]
    places, fold = survey.places(bins), survey.fold_of(bins)
    longest = plan.offset_over_depth * plan.velocity.at(survey.grid, bins).rms(t0) * t0 / 2000
    within = survey.offsets(places) <= np.repeat(longest, fold)
    return places[within], np.repeat(bins, fold)[within]


def pick_bins(plan: PickPlan, bins: Ints) -> PickedBins:
    """Follow the event outward in each of these bins on its own. They are given in ascending order."""
    survey, (places, owner), t0 = plan.survey, _within_reach(plan, bins), plan.t0[bins]
    per_bin = np.full((3, len(bins)), np.nan)
    columns = PickColumns(*(np.full(len(places), fill, np.float32) for fill in NO_PICK[:4]))
    if len(places):
        windows = recorded_windows(
            survey, places, plan.t0[owner], plan.velocity, plan.flattened, plan.reach_ms
        )
        interval = plan.tuning.interval_ms
        starts = np.append(np.searchsorted(owner, bins), len(places))
        # The kernel follows hyperbolas, so it is shown the times that the event would have without eta.
        ahead = plan.velocity.at(survey.grid, owner).ahead_of_hyperbola(
            plan.t0[owner], survey.offsets(places)
        )
        origins = (windows.origin_ms + ahead) / interval
        traces = windows.samples, origins, survey.north[places], survey.east[places]
        guides = t0 / interval, plan.velocity.at(survey.grid, bins).rms(t0) * t0 / 1000
        pick_gathers(traces, starts, guides, plan.tuning, columns, per_bin)
        columns.time[:] -= ahead
    return PickedBins(bins, places, columns, *per_bin)
