"""Windows on the direct shear wave at every level of a VSP."""

from collections.abc import Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from anisoscope.analyses.splitting.declared import BOTTOM, METHOD, TOP
from anisoscope.analyses.vsp.picking import orient_tool
from anisoscope.analyses.vsp.settings import VspSettings
from anisoscope.arrays import Bools, Floats
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.methods.borehole.orientation import ToolAzimuths
from anisoscope.methods.borehole.splitting.alford import axes
from anisoscope.methods.borehole.splitting.arrivals import cut, dominant_period, follow_arrival, mean_arrival
from anisoscope.methods.borehole.splitting.balance import Gains, find_gains
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.maps import Attribute
from anisoscope.survey.vsp import Vsp

_SLOWEST_SHEAR = 100.0  # m/s
_PERIODS_A_WINDOW = 4
_FEWEST_SAMPLES = 9
_QUIET_WINDOWS = 5
_STEEPEST_RAY = 15.0  # degrees from the vertical
_TOP_LEVELS = 5
_SAME_DEPTH = 0.05
# Picking every P-wave shot is too slow to repeat each time that a window moves.
_oriented: WeakKeyDictionary[Vsp, ToolAzimuths] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class ShearWindows:
    """Of the usable levels, balanced and turned to north and east. Positions are in samples."""

    vsp: Vsp
    depths: Floats
    traces: Floats  # (levels, components, samples)
    centres: Floats
    arrivals: Floats
    half: int
    left_out: Mapping[float, str]  # why, by depth
    notes: tuple[str, ...]

    @property
    def time(self) -> TimeAxis:
        return self.vsp.time

    @property
    def windows(self) -> Floats:
        return cut(self.traces, self.centres, self.half)

    @property
    def travel_times(self) -> Floats:
        return self.arrivals + self.time.start_ms / self.time.interval_ms

    def in_ms(self, positions: Floats) -> Floats:
        return self.time.start_ms + self.time.interval_ms * positions

    def level_log(
        self, columns: Mapping[Attribute, Floats], reasons: list[str], notes: tuple[str, ...] = ()
    ) -> AnisotropyLog:
        """With a null row for each level that was left out."""
        depths = np.r_[self.depths, list(self.left_out)]
        order, nulls = np.argsort(depths), np.full(len(self.left_out), np.nan)
        every = {TOP: depths, BOTTOM: depths} | {key: np.r_[each, nulls] for key, each in columns.items()}
        arrays = {attribute.name: values[order] for attribute, values in every.items()}
        arrays["significant"] = np.nan_to_num(arrays["significant"])
        why = [*reasons, *self.left_out.values()]
        return AnisotropyLog(
            METHOD, self.vsp.unit, tuple(every), arrays, tuple(why[k] for k in order), self.notes + notes
        )


def half_window(window_ms: float | None, period: float, time: TimeAxis) -> int:
    if window_ms is None:
        return max(min(round(_PERIODS_A_WINDOW * period), time.samples) // 2, _FEWEST_SAMPLES // 2)
    half = round(window_ms / time.interval_ms / 2)
    if not _FEWEST_SAMPLES <= 2 * half + 1 <= time.samples + 1:
        shortest, longest = (time.interval_ms * (count - 1) for count in (_FEWEST_SAMPLES, time.samples))
        raise InputError("window", f"must be from {shortest:g} to {longest:g} ms here, not {window_ms:g}")
    return half


def gain_note(gains: Gains, sources: bool, receivers: bool) -> tuple[str, ...]:
    found = [f"source {gains.source:.2f}"] * sources + [f"receiver {gains.receiver:.2f}"] * receivers
    return (f"Balanced for an east gain, against north, of: {', '.join(found)}.",) * bool(found)


def shear_windows(
    vsp: Vsp,
    components: tuple[str, ...],
    window_ms: float | None,
    balanced: tuple[bool, bool],
    placed: tuple[float, ...],
    p_waves: Vsp | None,
    job: Job,
) -> ShearWindows:
    """Of the shot nearest the well. `placed` holds a depth and a time in ms for each window set by hand."""
    vsp.require(components, "shear splitting")
    job.report("Following the shear wave", 0.0)
    gather, time = vsp.read(vsp.nearest_shot), vsp.time
    traces = np.stack([gather.component(name) for name in components], axis=1)
    turns = _tool_azimuths(p_waves, vsp, gather.depths, job) if p_waves else np.zeros(len(traces))
    live = _live(traces)
    usable = live & np.isfinite(turns)
    if not usable.any():
        cause = "shares no live level with the P-wave shots that orient it"
        raise InputError(vsp.origin, cause if live.any() else "has no level at which every component is live")
    left_out = {
        float(depth): "the tool's azimuth is unknown" if alive else "a component is dead"
        for depth, alive in zip(gather.depths[~usable], live[~usable], strict=True)
    }
    depths, traces, turns = gather.depths[usable], traces[usable], turns[usable]
    traces = traces - traces.mean(axis=2, keepdims=True)
    period = dominant_period(traces)
    half = half_window(window_ms, period, time)
    centres = follow_arrival(
        traces, depths, period, 1000 * vsp.unit.in_metres / _SLOWEST_SHEAR / time.interval_ms
    )
    four = len(components) == 4
    if four:
        centres = mean_arrival(traces, centres, half)
    by_hand = dict(zip(placed[::2], placed[1::2], strict=True))
    for level in np.flatnonzero(np.isin(depths, list(by_hand))):
        centres[level] = np.clip(
            (by_hand[depths[level]] - time.start_ms) / time.interval_ms, 0, time.samples - 1
        )

    notes = [*vsp.notes, f"Windows are {2 * half * time.interval_ms:g} ms long, on the strongest arrival."]
    if count := np.isin(depths, list(by_hand)).sum():
        notes.append(f"{count} of them were placed by hand.")
    if four:
        # In a record that is mostly window, the median sample is not noise.
        quiet = time.samples > _QUIET_WINDOWS * 2 * half
        noise = (
            np.median(np.abs(traces), axis=2).astype(float) ** 2 / MEDIAN_OF_SQUARED_NORMAL if quiet else 0.0
        )
        gains = find_gains(cut(traces, centres, half), *balanced, noise)
        traces = gains.removed_from(traces)
        notes += gain_note(gains, *balanced)
    if p_waves:
        pairs = traces.reshape(len(traces), -1, 2, time.samples)
        traces = (axes(-turns)[:, None] @ pairs).reshape(traces.shape)
        notes.append(
            f"The tool is oriented by {p_waves.name}, with its second receiver 90° clockwise of its first."
        )
    else:
        notes.append("The receivers are taken to point north and east at every level.")
    if four and _is_antisymmetric(cut(traces, centres, half)[:_TOP_LEVELS]):
        notes.append(
            "NE is opposite to EN at the top levels: a polarity may be reversed, or the tool turned."
        )
    if len(vsp.shots) > 1:
        notes.append(f"Only shot {gather.shot}, the nearest to the well, is used.")
    if (oblique := (np.degrees(np.arctan2(gather.offset, depths)) > _STEEPEST_RAY).sum()) > 0:
        notes.append(
            f"Rays are taken as vertical, but at {oblique} levels they lean over {_STEEPEST_RAY:g}°."
        )
    if left_out:
        notes.append(f"{len(left_out)} of {len(usable)} levels are left out.")
    arrivals = mean_arrival(traces, centres, half) if four else centres
    return ShearWindows(vsp, depths, traces, centres, arrivals, half, left_out, tuple(notes))


def _tool_azimuths(p_waves: Vsp, vsp: Vsp, depths: Floats, job: Job) -> Floats:
    """NaN at a depth that the P waves lack, since a tool turns freely between levels."""
    if p_waves.unit is not vsp.unit:
        raise InputError(p_waves.origin, f"is in {p_waves.unit}, but {vsp.name} is in {vsp.unit}")
    if p_waves not in _oriented:
        _oriented[p_waves] = orient_tool(p_waves, VspSettings(), job)
    tool = _oriented[p_waves]
    nearest = np.abs(tool.depths - depths[:, None]).argmin(axis=1)
    return np.where(np.abs(tool.depths[nearest] - depths) < _SAME_DEPTH, tool.azimuth[nearest], np.nan)


def _is_antisymmetric(windows: Floats) -> bool:
    """Under a single layer, of any strike, NE is the same as EN."""
    same, opposite = (((windows[:, 1] + sign * windows[:, 2]) ** 2).sum() for sign in (1, -1))
    return bool(opposite > 4 * same + 0.02 * (windows**2).sum())


def _live(traces: Floats) -> Bools:
    """Noise-free data in their own axes have empty cross components, and those are not dead."""
    moving = np.ptp(traces, axis=2) > 0
    if traces.shape[1] == 2:
        return np.asarray(moving.all(axis=1))
    nn, ne, en, ee = moving.T
    return np.asarray(nn & ee & (ne == en))
