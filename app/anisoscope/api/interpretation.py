"""Track and edit horizons, and pick velocities."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from anisoscope.analyses import tracking
from anisoscope.analyses.horizon_tools import HORIZON_TOOLS, ToolInputs, erase, horizon_maps
from anisoscope.analyses.inputs import FileOrNumber, load_horizon, load_velocity
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.semblance import Scan, SemblanceSettings, scan
from anisoscope.analyses.stacks import Stack, StackSettings, open_stack
from anisoscope.analyses.tracking import TrackSettings
from anisoscope.analyses.velocities import VelocitySettings
from anisoscope.api.analyses import Gathers, opened
from anisoscope.api.common import AnyPath, MapResult, refuse_unknown
from anisoscope.errors import InputError
from anisoscope.formats.velocity_csv import write_velocity
from anisoscope.jobs.job import Job
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.maps import Maps
from anisoscope.survey.velocity import Velocity


class HorizonResult(MapResult):
    """A horizon, or maps made along one."""

    def __init__(self, product: Horizon | Maps, survey: Survey, notes: Sequence[str]) -> None:
        super().__init__(
            product if isinstance(product, Maps) else horizon_maps(product, survey.fold > 0), notes
        )
        self._product = product


class SemblanceResult:
    """`panel` has a row for each of `times_ms` and a column for each of `velocities`.

    `picks` has a row of time and RMS velocity for each automatic pick.
    """

    def __init__(self, found: Scan, survey: Survey, notes: Sequence[str]) -> None:
        self.times_ms, self.velocities, self.panel = found.time.times, found.speeds, found.semblance
        self.picks = np.column_stack(found.suggest())
        self.notes = (*notes, *_impossible_layers(*self.picks.T))
        self._source, self._unit = survey.source.paths[0], survey.grid.unit

    def save(self, path: AnyPath) -> None:
        """Write the picks as a velocity file."""
        if not len(self.picks):
            raise InputError(self._source, "shows no clear semblance peak here; try a wider supergather")
        write_velocity(Path(path), Velocity("picks", *self.picks.T), self._unit)


AnyHorizon: TypeAlias = FileOrNumber | HorizonResult


def track(
    seismic: Gathers,
    *,
    seeds: Sequence[tuple[int, int, float]],
    velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> HorizonResult:
    """Track the event nearest to `seeds`, each an inline, a crossline and a time in ms.

    `seismic` is a stack, or gathers that are stacked as they are needed.
    """
    job = job or Job()
    refuse_unknown(parameters, TrackSettings, StackSettings, VelocitySettings)
    settings, stacking = TrackSettings.from_values(parameters), StackSettings.from_values(parameters)
    points = _numbers("seeds", seeds, (-1, 3), "a list of (inline, crossline, ms)")
    survey = opened(seismic, job)
    stack, notes = noted_stack(survey, optional_velocity(velocity, survey, parameters, job), stacking, job)
    horizon = tracking.track(stack, _snapped_seeds(survey, stack, points, settings, job), settings, job)
    return HorizonResult(horizon, survey, (*survey.notes, *notes, *horizon.notes))


def horizon_tool(
    tool: str,
    seismic: Gathers,
    *,
    horizon: AnyHorizon,
    second: AnyHorizon | None = None,
    velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> HorizonResult:
    """Apply "fill", "smooth", "shift", "isochron" (with `second`) or "amplitude" on the bins of `seismic`.

    A horizon is a file, a time in ms, or an earlier result.
    """
    job = job or Job()
    if tool not in HORIZON_TOOLS:
        raise InputError("tool", f"must be one of {', '.join(HORIZON_TOOLS)}, not {tool!r}")
    chosen = HORIZON_TOOLS[tool]
    refuse_unknown(parameters, chosen.settings, *[StackSettings, VelocitySettings] * chosen.needs_stack)
    if second is not None and not chosen.needs_second:
        raise InputError(tool, "takes no second horizon")
    settings, stacking = chosen.settings.from_values(parameters), StackSettings.from_values(parameters)
    survey = opened(seismic, job)
    first, other = horizon_on(horizon, survey), None if second is None else horizon_on(second, survey)
    stack, notes = (
        noted_stack(survey, optional_velocity(velocity, survey, parameters, job), stacking, job)
        if chosen.needs_stack
        else (None, ())
    )
    _, product = chosen.apply(ToolInputs(first, other, stack, survey.fold > 0), settings, job)
    return HorizonResult(
        product, survey, (*survey.notes, *first.notes, *(other.notes if other else ()), *notes)
    )


def erase_horizon(
    seismic: Gathers,
    *,
    horizon: AnyHorizon,
    polygon: ArrayLike,
    outside: bool = False,
    job: Job | None = None,
) -> HorizonResult:
    """Unpick the bins inside `polygon`, a list of (X, Y) corners, or with `outside`, all the others."""
    corners = _numbers("polygon", polygon, (-1, 2), "a list of (X, Y) corners")
    survey = opened(seismic, job or Job())
    if not survey.grid.located:
        raise InputError(survey.source.paths[0], "has no bin positions, so a polygon cannot be placed on it")
    loaded = horizon_on(horizon, survey)
    return HorizonResult(erase(loaded, corners, not outside), survey, (*survey.notes, *loaded.notes))


def semblance(
    gathers: Gathers,
    *,
    at: tuple[int, int] | None = None,
    velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> SemblanceResult:
    """Scan the supergather `at` an inline and crossline; by default, the live bin nearest the middle.

    Flattened gathers need the `velocity` that was applied to them.
    """
    job = job or Job()
    refuse_unknown(parameters, SemblanceSettings, VelocitySettings)
    settings, survey = SemblanceSettings.from_values(parameters), opened(gathers, job)
    if at is None:
        cells = np.argwhere(survey.fold > 0)
        row, column = cells[np.hypot(*(cells - cells.mean(axis=0)).T).argmin()]
        bin_number = int(row * survey.grid.shape[1] + column)
    else:
        bin_number = _bin_at(survey, *_numbers("at", at, (2,), "(inline, crossline)"))
    applied = optional_velocity(velocity, survey, parameters, job)
    found = scan(survey, bin_number, applied, settings, job)
    return SemblanceResult(found, survey, (*survey.notes, *_notes_of(applied), *found.notes))


def _numbers(name: str, given: ArrayLike, shape: tuple[int, ...], wanted: str) -> NDArray[Any]:
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if (
        values.ndim != len(shape)
        or values.shape[-1] != shape[-1]
        or not values.size
        or not np.isfinite(values).all()
    ):
        raise InputError(name, f"must be {wanted}")
    return values


def optional_velocity(
    given: FileOrNumber | None, survey: Survey, parameters: Mapping[str, Value], job: Job
) -> Velocity | None:
    options = VelocitySettings.from_values(parameters).options()
    return None if given is None else load_velocity(given, survey, options, job)


def _notes_of(velocity: Velocity | None) -> tuple[str, ...]:
    return velocity.notes + velocity.cautions if velocity else ()


def noted_stack(
    survey: Survey, velocity: Velocity | None, settings: StackSettings, job: Job
) -> tuple[Stack, tuple[str, ...]]:
    stack = open_stack(survey, velocity, settings, job)
    return stack, (*_notes_of(velocity), *stack.notes)


def horizon_on(given: AnyHorizon, survey: Survey) -> Horizon:
    if not isinstance(given, HorizonResult):
        return load_horizon(given, survey)
    if not isinstance(given._product, Horizon):
        raise InputError("horizon", f"{given!r} is a set of maps, not a horizon")
    if given._product.grid != survey.grid:
        raise InputError("horizon", f"is not on the bins of {survey.name}")
    return given._product


def _bin_at(survey: Survey, inline: float, crossline: float) -> int:
    grid = survey.grid
    if inline not in grid.inlines.numbers or crossline not in grid.crosslines.numbers:
        cause = f"has no bin at inline {inline:.10g}, crossline {crossline:.10g}; it has {grid}"
        raise InputError(survey.source.paths[0], cause)
    return int(grid.inlines.position(inline)) * grid.shape[1] + int(grid.crosslines.position(crossline))


def _snapped_seeds(
    survey: Survey, stack: Stack, points: NDArray[Any], settings: TrackSettings, job: Job
) -> Horizon:
    bins = np.array([_bin_at(survey, inline, crossline) for inline, crossline, _ in points])
    if len(np.unique(bins)) < len(bins):
        raise InputError("seeds", "two of them are in one bin, and a horizon has one time there")
    snapped = tracking.snap_together(stack.traces(bins, job), stack.time, points[:, 2], settings)
    if np.isnan(snapped).any():
        inline, crossline, time_ms = points[np.isnan(snapped)][0]
        event = "peak or trough" if settings.event == "auto" else settings.event
        seed = f"{inline:.0f},{crossline:.0f},{time_ms:g}"
        cause = f"has no {event} within {settings.search:g} ms of the seed {seed}"
        raise InputError(survey.source.paths[0], f"{cause} (the record runs from {stack.time})")
    times = np.full(survey.grid.shape, np.nan)
    times.flat[bins] = snapped
    return Horizon("tracked", survey.grid, times)


def _impossible_layers(times_ms: NDArray[Any], speeds: NDArray[Any]) -> list[str]:
    return [
        f"The pick at {time_ms:.0f} ms gives an imaginary interval velocity; it may be a multiple."
        for time_ms in times_ms[1:][np.diff(times_ms * speeds**2) <= 0]
    ]
