"""A text table of first-break times against depth, from shots round a well."""

from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.azimuth_column import AZIMUTH_NAMES, in_degrees
from anisoscope.formats.table import Table, read_table, split_name, without_nulls
from anisoscope.survey.first_breaks import FirstBreakTable
from anisoscope.survey.units import LengthUnit

_ENDS = ("source_x", "source_y", "receiver_x", "receiver_y")
_ALIASES = {
    "time": ("time", "firstbreak", "firstbreaktime", "fb", "owt", "traveltime", "picktime", "pick", "t"),
    "depth": ("depth", "tvd", "receiverdepth", "z"),
    "offset": ("offset", "sourceoffset"),
    "azimuth": AZIMUTH_NAMES,
    **{f"source_{k}": (f"source{k}", f"s{k}", f"src{k}", f"shot{k}") for k in "xy"},
    **{f"receiver_{k}": (f"receiver{k}", f"g{k}", f"r{k}", f"rec{k}", f"well{k}") for k in "xy"},
    "elevation": ("sourceelevation", "shotelevation", "sourceelev", "selev", "elevation", "elev"),
    "shot": ("shot", "shotid", "shotnumber", "shotpoint", "source", "sp", "ffid"),
}
_LENGTHS = ("depth", "offset", "elevation", *_ENDS)
_LENGTH_UNITS = {"m": LengthUnit.METRES, "ft": LengthUnit.FEET}


def read_first_breaks(path: Path, unit: LengthUnit | None = None) -> FirstBreakTable:
    """Without `unit`, lengths are in the unit that their columns name, or else in metres."""
    table = read_table(path)
    found = _find_columns(table)
    # A coordinate or a signed offset may really be -999.
    values = {
        role: table.columns[k] if role in ("offset", "shot", *_ENDS) else without_nulls(table.columns[k])
        for role, k in found.items()
    }
    complete = np.isfinite(list(values.values())).all(axis=0)
    if not complete.any():
        raise InputError(path, "has no row with a value in every column that is needed")
    values = {role: column[complete] for role, column in values.items()}
    for role in ("time", "depth"):
        if (least := values[role].min()) <= 0:
            raise InputError(path, f'"{table.names[found[role]]}" holds {least:g}; it must be above zero')

    time_ms, time_note = _times(table, found["time"], values["time"])
    unit, unit_note = _length_unit(table, found, unit)
    offset, azimuth, azimuth_note = _geometry(table, found, values)
    notes = [*table.notes, time_note, unit_note, azimuth_note]
    if unused := [name for k, name in enumerate(table.names) if name and k not in found.values()]:
        notes.append(f"These columns are not used: {', '.join(unused)}.")
    if not complete.all():
        notes.append(f"{np.count_nonzero(~complete):,} of the rows have a null, and are left out.")
    elevation = values.get("elevation", np.full(len(offset), np.nan))
    return FirstBreakTable(
        str(path), unit, _shots(values), offset, azimuth, values["depth"], time_ms, elevation, tuple(notes)
    )


def _find_columns(table: Table) -> dict[str, int]:
    found = {role: k for role, aliases in _ALIASES.items() if (k := table.find(*aliases)) is not None}
    keys = [split_name(name)[0] for name in table.names]
    for column in found.values():
        if keys.count(keys[column]) > 1:
            raise InputError(table.path, f'has more than one column called "{table.names[column]}"')
    has_ends, has_polar = found.keys() >= set(_ENDS), found.keys() >= {"offset", "azimuth"}
    if not (found.keys() >= {"time", "depth"} and (has_ends or has_polar)):
        named = f"its columns of numbers are {', '.join(table.names)}"
        listed = named if any(table.names) else "its columns have no names"
        wanted = f"depth and time_ms, with offset and azimuth or with {', '.join(_ENDS)}"
        raise InputError(table.path, f"{listed}, and it needs {wanted}")
    # Coordinates need no convention, so they are preferred.
    unused = ("offset", "azimuth") if has_ends else _ENDS
    return {role: column for role, column in found.items() if role not in unused}


def _times(table: Table, column: int, times: Floats) -> tuple[Floats, str]:
    named = table.unit(column)
    if named not in ("", "ms", "s"):
        raise InputError(table.path, f'"{table.names[column]}" is not a time in ms or s')
    basis = "by the column's name" if named else "by assumption"
    return times * (1000 if named == "s" else 1), f"Times are one-way, and in {named or 'ms'} {basis}."


def _length_unit(table: Table, found: dict[str, int], given: LengthUnit | None) -> tuple[LengthUnit, str]:
    named = {_LENGTH_UNITS.get(table.unit(found[role])) for role in _LENGTHS if role in found} - {None}
    if len(named | {given} - {None}) > 1:
        raise InputError(table.path, "its lengths are said to be in both metres and feet")
    unit = given or next(iter(named), None) or LengthUnit.METRES
    basis = "as given" if given else "by the columns' names" if named else "by assumption"
    return unit, f"Lengths are in {unit} {basis}, and depths are vertical."


def _geometry(table: Table, found: dict[str, int], values: dict[str, Floats]) -> tuple[Floats, Floats, str]:
    if "source_x" in values:
        east, north = (values[f"source_{axis}"] - values[f"receiver_{axis}"] for axis in "xy")
        note = "Offsets and azimuths are from the source and receiver coordinates, with +Y as north."
        return np.hypot(north, east), np.degrees(np.arctan2(east, north)) % 360, note
    azimuth, unit = in_degrees(table, found["azimuth"], values["azimuth"])
    note = f"Azimuths are taken as {unit} clockwise from north."
    return np.abs(values["offset"]), (azimuth + 180 * (values["offset"] < 0)) % 360, note


def _shots(values: dict[str, Floats]) -> Ints:
    """By their numbers, or else by where they are."""
    roles = next(
        each for each in (["shot"], ["source_x", "source_y"], ["offset", "azimuth"]) if each[0] in values
    )
    keys = np.column_stack([values[role] for role in roles])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()
