"""Shear-wave splitting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from anisoscope.analyses.inputs import FileOrNumber, load_horizon
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.splitting.declared import AlfordSettings, HorizonSettings, OneSourceSettings
from anisoscope.analyses.splitting.horizon import splitting_maps
from anisoscope.analyses.splitting.layers import measure_splitting, suggested_boundaries
from anisoscope.analyses.splitting.one_source import split_levels, split_recording
from anisoscope.analyses.splitting.windows import shear_windows
from anisoscope.api.common import AnyPath, Files, MapResult, as_paths, settings_from
from anisoscope.api.logs import DepthLog
from anisoscope.api.seismic import open_gathers
from anisoscope.api.vsp import open_vsp
from anisoscope.arrays import Bools, Floats
from anisoscope.errors import InputError
from anisoscope.formats.csv_table import cell, write_rows
from anisoscope.formats.kept_inputs import keeps_inputs
from anisoscope.formats.recording import read_recording
from anisoscope.formats.segy.options import DESCRIPTIONS
from anisoscope.formats.vsp_segy import component_in_name
from anisoscope.jobs.job import Job
from anisoscope.survey.vsp import FOUR_COMPONENTS, THREE_COMPONENTS, Vsp

HORIZONTALS = THREE_COMPONENTS[1:]


@dataclass(frozen=True, eq=False)
class ShearSplitting:
    """Of one recording, with times in its own unit. At a null, strike and delay are NaN, with a `reason`.

    `region` marks the 95% confidence region: a row for each of `delays`, a column for each degree to 179.
    """

    strike: float
    strike_std: float
    significant: bool
    delay: float
    delay_std: float
    polarisation: float
    quality: float
    time_unit: str
    reason: str
    notes: tuple[str, ...]
    delays: Floats = field(repr=False)
    region: Bools = field(repr=False)

    @keeps_inputs
    def save(self, path: AnyPath) -> None:
        """Write one row of CSV."""
        names = "strike", "strike_std", "significant", "delay", "delay_std", "polarisation", "quality"
        row = [*(cell(float(getattr(self, name))) for name in names), self.time_unit, self.reason]
        write_rows(Path(path), (*names, "time_unit", "reason"), [row])


@keeps_inputs
def alford(
    vsp: Vsp | Files,
    *,
    layers: Sequence[float] | Literal["auto"] | None = None,
    by_level: bool = False,
    orient: Vsp | Files | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> DepthLog:
    """Alford rotation of a shear VSP: the files NN, NE, EN, EE (source, then receiver), or from `open_vsp`.

    `layers` are the depths between layers, which are stripped in turn; the log then has a row for each
    layer, unless `by_level`. `orient` is a VSP, or files Z, H1, H2, of offset P shots into the same tool.
    """
    settings, job = settings_from(AlfordSettings, parameters), job or Job()
    if isinstance(layers, str) and layers != "auto":
        raise InputError("layers", f'must be a list of depths or "auto", not {layers!r}')
    opened, p_waves = (
        open_in_order(vsp, FOUR_COMPONENTS),
        open_in_order(orient, THREE_COMPONENTS) if orient else None,
    )
    shear = shear_windows(opened, FOUR_COMPONENTS, settings.window, settings.balanced, (), p_waves, job)
    depths = suggested_boundaries(shear) if isinstance(layers, str) else () if layers is None else layers
    found = measure_splitting(shear, depths, settings.confidence, job)
    return DepthLog(found.levels if by_level or layers is None else found.layers)


@keeps_inputs
def alford_horizon(
    files: Sequence[AnyPath],
    *,
    horizon: FileOrNumber,
    job: Job | None = None,
    **parameters: Any,
) -> MapResult:
    """Alford rotation along a horizon, on the post-stack files NN, NE, EN, EE (source, then receiver).

    It also takes the keywords of `open_gathers`.
    """
    reading = {
        name: parameters.pop(name) for name in ("headers", *DESCRIPTIONS, "preset") if name in parameters
    }
    settings, job = settings_from(HorizonSettings, parameters), job or Job()
    paths = _named(files, FOUR_COMPONENTS)
    surveys = [open_gathers(path, **reading, job=job) for path in paths.values()]
    surface = load_horizon(horizon, surveys[0])
    maps, notes = splitting_maps(surveys, surface, settings, job)
    return MapResult(maps, (*_misnamed(paths), *surface.notes, *notes))


@keeps_inputs
def shear_splitting(
    table: AnyPath, *, window: tuple[float, float] | None = None, max_delay: float | None = None
) -> ShearSplitting:
    """Splitting of one shear wave in a table of time, north and east, by the eigenvalue search.

    `window` is its start and end. It and `max_delay` are in the table's own unit of time.
    """
    if window is not None and np.shape(window) != (2,):
        raise InputError("window", "must be two times, its start and its end")
    measured = split_recording(read_recording(Path(table)), window, max_delay)
    found = measured.search
    null = np.nan if found.null_reason else 0.0
    return ShearSplitting(
        strike=found.strike + null,
        strike_std=found.strike_std + null,
        significant=found.significant,
        delay=found.delay + null,
        delay_std=found.delay_std + null,
        polarisation=found.polarisation,
        quality=found.quality,
        time_unit=measured.time_unit,
        reason=found.null_reason,
        notes=measured.notes,
        delays=found.delays,
        region=found.region,
    )


@keeps_inputs
def vsp_splitting(
    vsp: Vsp | Files,
    *,
    orient: Vsp | Files | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> DepthLog:
    """The eigenvalue search at each level of a VSP with one shear source, in the files H1, H2.

    They are taken as north and east, unless `orient` is given. Both may be as for `alford`.
    """
    settings, job = settings_from(OneSourceSettings, parameters), job or Job()
    opened, p_waves = (
        open_in_order(vsp, HORIZONTALS),
        open_in_order(orient, THREE_COMPONENTS) if orient else None,
    )
    shear = shear_windows(opened, HORIZONTALS, settings.window, (False, False), (), p_waves, job)
    return DepthLog(split_levels(shear, settings.max_delay, job))


def open_in_order(given: Vsp | Files, names: tuple[str, ...], **keywords: Any) -> Vsp:
    """Files hold these components in this order, unless the keywords of `open_vsp` name others."""
    if isinstance(given, Vsp):
        return given
    order = tuple(keywords.pop("components", ()) or names)
    if len(as_paths(given)) == 1 and "component" in keywords.get("headers", {}):
        return open_vsp(given, components=order, **keywords)
    paths = _named(given, order)
    vsp = open_vsp(given, components=order, **keywords)
    return replace(vsp, notes=vsp.notes + _misnamed(paths))


def _named(files: Files, names: tuple[str, ...]) -> dict[str, Path]:
    paths = as_paths(files)
    if len(paths) != len(names):
        wanted = f"{len(names)} are needed, in the order {' '.join(names).upper()}"
        raise InputError("files", f"a component is missing or extra: {wanted}, and {len(paths)} given")
    for path in paths:
        if [each.resolve() for each in paths].count(path.resolve()) > 1:
            raise InputError(path, "is given for two components; each needs its own file")
    return dict(zip(names, paths, strict=True))


def _misnamed(paths: Mapping[str, Path]) -> tuple[str, ...]:
    return tuple(
        f"{path.name} is read as {name.upper()}, by its place in the list and in spite of its name."
        for name, path in paths.items()
        if component_in_name(path) in paths.keys() - {name}
    )
