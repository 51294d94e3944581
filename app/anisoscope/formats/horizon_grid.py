"""A horizon from a grid file, which is placed by X and Y alone."""

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.coordinate_system import file_crs
from anisoscope.formats.grids.surface import Surface
from anisoscope.formats.horizon_placing import extent
from anisoscope.formats.horizon_text import DEPTH_NAMES, IF_TIME, ONE_WAY_NAMES, as_milliseconds
from anisoscope.formats.source import Source
from anisoscope.formats.table import split_name, without_nulls
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.maps import Scale
from anisoscope.survey.resampling import resample


def horizon_from_grid(source: Source, surface: Surface, grid: BinGrid) -> Horizon:
    path = source.path
    if not grid.located:
        raise InputError(
            path, "is placed by X and Y, which the survey lacks; give inline, crossline and time"
        )
    if surface.crs:
        file_crs(path, surface.crs, grid.unit)
    unit, values = source["unit"] or _time_unit(source, surface), without_nulls(surface.values)
    if np.isnan(values).all():
        raise InputError(path, "is null at every node")
    times, unit_note = as_milliseconds(values, unit)
    sampled = resample(surface.grid, times, Scale.LINEAR, grid)
    if np.isnan(sampled).all():
        cause = f"it covers {extent(surface.grid)}, and the survey {extent(grid)}"
        raise InputError(path, f"has no time at any bin of the survey: {cause}")
    note = f"{path.name}: a grid, sampled at the survey's bins as two-way time, {unit_note}."
    return Horizon(path.stem, grid, sampled, str(path), (note,))


def _time_unit(source: Source, surface: Surface) -> str:
    """What the file says, if anything: most grids name neither their contents nor a unit."""
    attribute = surface.attribute
    name, unit = split_name(f"{attribute.name} {attribute.unit}")
    if name in (*DEPTH_NAMES, *ONE_WAY_NAMES) or unit not in ("", "ms", "s") or (attribute.unit and not unit):
        holds = f"{attribute.name} ({attribute.unit})" if attribute.unit else attribute.name
        raise InputError(source.path, f'holds "{holds}", by its header; {IF_TIME}')
    return unit
