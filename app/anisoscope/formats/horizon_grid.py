"""A horizon from a grid file, which is placed by X and Y alone."""

from pathlib import Path

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.coordinate_system import file_crs
from anisoscope.formats.grids.surface import Surface
from anisoscope.formats.horizon_text import DEPTH_NAMES, ONE_WAY_NAMES, as_milliseconds
from anisoscope.formats.table import split_name
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.maps import Scale
from anisoscope.survey.resampling import resample


def horizon_from_grid(path: Path, surface: Surface, grid: BinGrid) -> Horizon:
    if not grid.located:
        raise InputError(
            path, "is placed by X and Y, which the survey lacks; give inline, crossline and time"
        )
    if surface.crs:
        file_crs(path, surface.crs, grid.unit)
    unit = _time_unit(path, surface)
    if np.isnan(surface.values).all():
        raise InputError(path, "is null at every node")
    times, unit_note = as_milliseconds(surface.values, unit)
    sampled = resample(surface.grid, times, Scale.LINEAR, grid)
    if np.isnan(sampled).all():
        cause = f"it covers {_extent(surface.grid)}, and the survey {_extent(grid)}"
        raise InputError(path, f"has no time at any bin of the survey: {cause}")
    note = f"{path.name}: a grid, sampled at the survey's bins as two-way time, {unit_note}."
    return Horizon(path.stem, grid, sampled, str(path), (note,))


def _time_unit(path: Path, surface: Surface) -> str:
    """What the file says, if anything: most grids name neither their contents nor a unit."""
    attribute = surface.attribute
    name, unit = split_name(f"{attribute.name} {attribute.unit}")
    if name in (*DEPTH_NAMES, *ONE_WAY_NAMES) or unit not in ("", "ms", "s") or (attribute.unit and not unit):
        holds = f"{attribute.name} ({attribute.unit})" if attribute.unit else attribute.name
        raise InputError(path, f'holds "{holds}", by its header; a horizon must be in two-way time')
    return unit


def _extent(grid: BinGrid) -> str:
    x, y = grid.outline()
    return f"X {x.min():.0f} to {x.max():.0f}, Y {y.min():.0f} to {y.max():.0f}"
