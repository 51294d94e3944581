"""Pick one horizon on every gather of a survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.methods.picking.calibration import (
    looks_flattened,
    measure_wavelet,
    moveout_notes,
    sample_gathers,
)
from anisoscope.methods.picking.critical import limit_before_critical
from anisoscope.methods.picking.event import Tuning
from anisoscope.methods.picking.gathers import CONVINCING_SNR, PickColumns, pick_gathers
from anisoscope.methods.picking.sweeping import PickPlan, Tables, sweep
from anisoscope.methods.picking.windows import recorded_windows
from anisoscope.methods.supergathers import over_supergathers
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.picks import Picks
from anisoscope.survey.velocity import Velocity

# Offsets are picked out to three times the depth. Beyond that the smooth event no longer describes them.
LONGEST_OFFSET_OVER_DEPTH = 3.0
_BLANKS = np.nan, np.nan, 0.0, 0.0


@dataclass(frozen=True)
class PickOptions:
    """What is None is found from the data, and the picks' notes say what was found."""

    flattened: bool | None = None
    polarity: int | None = None
    window_ms: float | None = None
    search_ms: float | None = None
    max_residual_ms: float = 80.0
    offset_over_depth: float | None = None

    def lengths_ms(self, period_ms: float) -> tuple[float, float]:
        """Of the pilot, and of the search either side of the horizon."""
        return self.window_ms or 1.8 * period_ms, self.search_ms or 0.6 * period_ms


@dataclass(frozen=True)
class PickedBins:
    bins: Ints
    places: Ints
    columns: PickColumns
    event_time: Floats
    coherence: Floats
    snr: Floats


def pick_horizons(
    wanted: Sequence[tuple[Survey, Horizon]], velocity: Velocity, options: PickOptions, job: Job
) -> list[Picks]:
    """In one pass. The surveys have the same traces, but angle gathers have other offsets at each horizon."""
    stage = f"Picking {' and '.join(horizon.name for _, horizon in wanted)}"
    job.report(stage, 0.0)
    plans = [plan_picking(survey, horizon, velocity, options) for survey, horizon in wanted]
    tables = sweep(stage, plans, _pick_parts, job)
    return [
        _convincing(plan, each[1], *table) for plan, each, table in zip(plans, wanted, tables, strict=True)
    ]


def _pick_parts(plans: Sequence[PickPlan], job: Job) -> list[Floats]:
    """The `Tables` of each plan in turn."""
    arrays: list[Floats] = []
    for plan in plans:
        part, tables = pick_bins(plan, np.arange(plan.survey.grid.size)), Tables.blank(plan.survey)
        tables.fill(part.places, part.columns, part.bins, (part.event_time, part.coherence, part.snr))
        arrays += tables
    return arrays


def _convincing(plan: PickPlan, horizon: Horizon, per_trace: Floats, per_bin: Floats) -> Picks:
    survey, velocity, columns = plan.survey, plan.velocity, PickColumns(*per_trace)
    event_time, coherence, snr = per_bin
    votes = np.where(np.isnan(snr), 0, np.where(snr >= CONVINCING_SNR, 1.0, -1.0))
    doubtful = np.flatnonzero(over_supergathers(votes, survey.grid.shape, 3) < 0)
    event_time[doubtful] = coherence[doubtful] = np.nan
    for column, blank in zip(columns, _BLANKS, strict=True):
        column[survey.places(doubtful)] = blank
    if np.isnan(event_time).all():
        raise InputError(
            horizon.source, f"no coherent event was found near it in any gather of {survey.name}"
        )
    return Picks(survey, horizon, velocity, plan.flattened, *columns, event_time, coherence, plan.notes)


def plan_picking(survey: Survey, horizon: Horizon, velocity: Velocity, options: PickOptions) -> PickPlan:
    t0 = times_in_record(survey, horizon)
    ratio = options.offset_over_depth or LONGEST_OFFSET_OVER_DEPTH
    gathers = sample_gathers(survey, t0, velocity, ratio)
    if not gathers:
        cause = f"every offset is over {ratio:g} times the depth of {horizon.name}"
        raise InputError(survey.name, f"{cause}; check the velocity and the offset word")
    flattened = looks_flattened(survey, gathers, velocity) if options.flattened is None else options.flattened
    notes = moveout_notes(flattened, options.flattened is None, velocity)
    wavelet = measure_wavelet(survey, gathers, horizon, velocity, flattened)
    polarity = options.polarity or wavelet.polarity
    window_ms, search_ms = options.lengths_ms(wavelet.period_ms)
    notes.append(
        f"Picked {horizon.name} on the {'peak' if polarity > 0 else 'trough'} within {search_ms:.0f} ms, "
        f"with a pilot {window_ms:.0f} ms long."
    )
    if options.offset_over_depth is None and (
        limit := limit_before_critical(survey, horizon.name, gathers, velocity, flattened, wavelet.period_ms)
    ):
        ratio, note = limit
        notes.append(note)
    interval = float(survey.time.interval_ms)
    half_window = max(2, round(window_ms / interval / 2))
    tuning = Tuning(
        interval, wavelet.period_ms / interval, half_window, search_ms / interval, float(polarity)
    )
    reach_ms = max(options.max_residual_ms, search_ms) + window_ms / 2
    return PickPlan(survey, velocity, t0, flattened, tuning, reach_ms, ratio, tuple(notes))


def pick_bins(plan: PickPlan, bins: Ints) -> PickedBins:
    """Pick these bins, given in ascending order."""
    survey = plan.survey
    places = survey.places(bins)
    owner = survey.bins_of(places)
    t0 = plan.t0[bins]
    v_rms = plan.velocity.at(survey.grid, bins).rms(t0)
    fold, offsets = survey.fold_of(bins), survey.offsets(places)
    within = offsets <= np.repeat(plan.offset_over_depth * v_rms * t0 / 2000, fold)
    places, owner = places[within], owner[within]
    per_bin = np.full((3, len(bins)), np.nan)
    picked = PickedBins(bins, places, _blank_columns(len(places)), *per_bin)
    if len(places):
        windows = recorded_windows(
            survey, places, plan.t0[owner], plan.velocity, plan.flattened, plan.reach_ms
        )
        interval = plan.tuning.interval_ms
        starts = np.append(np.searchsorted(owner, bins), len(places))
        # The kernel follows hyperbolas, so it is shown the times that the event would have without eta.
        ahead = plan.velocity.at(survey.grid, owner).ahead_of_hyperbola(plan.t0[owner], offsets[within])
        origins = (windows.origin_ms + ahead) / interval
        traces = windows.samples, origins, survey.north[places], survey.east[places]
        guides = t0 / interval, v_rms * t0 / 1000
        pick_gathers(traces, starts, guides, plan.tuning, picked.columns, per_bin)
        picked.columns.time[:] -= ahead
    return picked


def times_in_record(survey: Survey, horizon: Horizon) -> Floats:
    """For each bin; NaN where there is nothing to pick."""
    if horizon.grid != survey.grid:
        raise InputError(horizon.source, f"it was read for another survey than {survey.name}")
    t0 = np.where(survey.fold > 0, horizon.times, np.nan).astype(float).ravel()
    if np.isnan(t0).all():
        raise InputError(horizon.source, f"it is not defined at any bin of {survey.name} that has traces")
    inside = survey.time.holds_events(t0)
    if not inside.any():
        low, high = np.nanmin(t0), np.nanmax(t0)
        span = f"{low:g} ms" if low == high else f"{low:g} to {high:g} ms"
        raise InputError(horizon.source, f"{span} is outside {survey.name}, which runs from {survey.time}")
    return np.where(inside, t0, np.nan)


def _blank_columns(count: int) -> PickColumns:
    return PickColumns(*(np.full(count, fill, np.float32) for fill in _BLANKS))
