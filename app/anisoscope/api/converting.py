"""Turn a map file into another format."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from anisoscope.analyses.outputs import recognise
from anisoscope.api.common import AnyPath
from anisoscope.errors import InputError
from anisoscope.formats.coordinate_system import crs_name, file_crs, parse_crs, unit_of
from anisoscope.formats.export import check_destination, export_maps, format_of
from anisoscope.formats.grids.points import write_scattered
from anisoscope.formats.grids.reading import read_grid
from anisoscope.formats.grids.surface import UNNAMED
from anisoscope.formats.map_columns import MapFile, ScatteredFile, read_columns
from anisoscope.formats.source import Source
from anisoscope.formats.table import split_name
from anisoscope.survey.maps import Attribute, Maps, Reason


def convert(
    source: AnyPath, destination: AnyPath, *, attribute: str | None = None, crs: str | None = None
) -> tuple[str, ...]:
    """Write a result's CSV, a horizon or a grid in the format that the extension of `destination` names.

    `source` may end in `#NAME` to choose one of several horizons, and in options such as `#decimal=comma`.
    `attribute` picks one map, or says what a file with no names holds. `crs` names the coordinate system
    of X and Y, as in "EPSG:23031"; nothing is reprojected. Returns notes on what was assumed and done.
    """
    given, destination = Path(source), Path(destination)
    source = Source.of(given).path
    check_destination(destination)
    if source.exists() and destination.exists() and source.samefile(destination):
        raise InputError(destination, "is the input; choose another name for the output")
    if crs:
        parse_crs(crs)
    file = _read(given)
    if isinstance(file, ScatteredFile):
        return file.notes + _write_points(source, file, destination, attribute, crs)
    maps, attribute, notes = _named(source, file.maps, attribute)
    if crs := _agreed_crs(source, file.crs, crs):
        # No map file states its unit of length, except through its coordinate system.
        maps = replace(maps, grid=replace(maps.grid, unit=unit_of(parse_crs(crs)) or maps.grid.unit))
    if format_of(destination).has_line_numbers and not file.numbered:
        notes += (f"{source.name} has no line numbers, so its rows and columns were numbered from 1.",)
    return file.notes + notes + export_maps(destination, maps, attribute, crs)


def _write_points(
    source: Path, file: ScatteredFile, destination: Path, attribute: str | None, crs: str | None
) -> tuple[str, ...]:
    if destination.suffix.lower() not in (".csv", ".xyz"):
        cause = "has no line numbers, and its X and Y are not on a regular grid"
        raise InputError(source, f"{cause}; grid them first, or write .csv or .xyz")
    names = _alike(file.values, attribute) if attribute else list(file.values)
    if attribute and len(names) != 1:
        raise InputError(f"attribute {attribute}", f"is not among {', '.join(file.values)}")
    write_scattered(destination, file.x, file.y, {name: file.values[name] for name in names})
    notes = [f"{source.name} is not on a regular grid, so its points were written as they are."]
    if len(names) > 1 and destination.suffix.lower() == ".xyz":
        notes.append(f"XYZ holds one attribute, and none was named: {names[0]} was written.")
    if crs:
        notes.append(f"{destination.name} has no place for a coordinate system, so none was written.")
    return tuple(notes)


def _alike(names: Collection[str], wanted: str) -> list[str]:
    return [wanted] if wanted in names else [n for n in names if split_name(n)[0] == split_name(wanted)[0]]


def _read(path: Path) -> MapFile | ScatteredFile:
    surface = read_grid(path)
    if surface is None:
        return read_columns(path)
    Source.of(path).allow("encoding", "null")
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
        alike = _alike(list(maps), wanted)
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
