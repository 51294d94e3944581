"""Turn a map file into another format."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from anisoscope.analyses.outputs import recognise
from anisoscope.api.common import AnyPath
from anisoscope.errors import InputError
from anisoscope.formats.coordinate_system import crs_name, file_crs, parse_crs, unit_of
from anisoscope.formats.export import check_destination, export_maps, format_of
from anisoscope.formats.grids.reading import read_grid
from anisoscope.formats.grids.surface import UNNAMED
from anisoscope.formats.map_columns import MapFile, read_columns
from anisoscope.formats.table import split_name
from anisoscope.survey.maps import Attribute, Maps, Reason


def convert(
    source: AnyPath, destination: AnyPath, *, attribute: str | None = None, crs: str | None = None
) -> tuple[str, ...]:
    """Write a result's CSV, a horizon or a grid in the format that the extension of `destination` names.

    `attribute` picks one map, or says what a file with no names holds. `crs` names the coordinate system
    of X and Y, as in "EPSG:23031"; nothing is reprojected. Returns notes on what was assumed and done.
    """
    source, destination = Path(source), Path(destination)
    check_destination(destination)
    if source.exists() and destination.exists() and source.samefile(destination):
        raise InputError(destination, "is the input; choose another name for the output")
    if crs:
        parse_crs(crs)
    file = _read(source)
    maps, attribute, notes = _named(source, file.maps, attribute)
    if crs := _agreed_crs(source, file.crs, crs):
        # No map file states its unit of length, except through its coordinate system.
        maps = replace(maps, grid=replace(maps.grid, unit=unit_of(parse_crs(crs)) or maps.grid.unit))
    if format_of(destination).has_line_numbers and not file.numbered:
        notes += (f"{source.name} has no line numbers, so its rows and columns were numbered from 1.",)
    return file.notes + notes + export_maps(destination, maps, attribute, crs)


def _read(path: Path) -> MapFile:
    surface = read_grid(path)
    if surface is None:
        return read_columns(path)
    values = surface.values
    if np.isnan(values).all():
        raise InputError(path, "is null at every node")
    return MapFile(
        Maps.single(surface.grid, surface.attribute, values, Reason.NO_TRACES), False, crs=surface.crs
    )


def _named(path: Path, maps: Maps, wanted: str | None) -> tuple[Maps, str | None, tuple[str, ...]]:
    """The maps with what their names imply, the exact name of the one that is wanted, and notes."""
    attributes, notes = maps.attributes, []
    if wanted and wanted not in maps:
        alike = [name for name in maps if split_name(name)[0] == split_name(wanted)[0]]
        if len(alike) == 1:
            wanted = alike[0]
        elif attributes == (UNNAMED,):
            attributes = (Attribute(wanted, wanted),)
            notes.append(f"{path.name} does not name its values, which were taken to be {wanted}.")
    elif not wanted and list(maps) == [UNNAMED.name]:
        notes.append(
            f"{path.name} does not name its values, which were taken to be plain numbers. "
            "If they are strikes, give the attribute as strike."
        )
    arrays = {attribute.name: maps[old] for attribute, old in zip(attributes, maps, strict=True)}
    return replace(maps, attributes=tuple(map(recognise, attributes)), arrays=arrays), wanted, tuple(notes)


def _agreed_crs(path: Path, own: str, given: str | None) -> str | None:
    if not own:
        return given
    stated = file_crs(path, own)
    if given and not stated.equals(wanted := parse_crs(given), ignore_axis_order=True):
        cause = f"is in {crs_name(stated)}, not {crs_name(wanted)}, and converting does not reproject"
        raise InputError(path, cause)
    return given or own
