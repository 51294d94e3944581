"""One RMS velocity function as text columns."""

import re
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.horizon_text import (
    CROSSLINE_NAMES,
    INLINE_NAMES,
    ONE_WAY_NAMES,
    TIME_NAMES,
    X_NAMES,
    Y_NAMES,
)
from anisoscope.formats.table import Table, read_table, without_nulls
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.velocity import Velocity

_RMS_NAMES = (
    "vrms",
    "rms",
    "rmsvelocity",
    "velocityrms",
    "vnmo",
    "vstack",
    "stackingvelocity",
    "velocity",
    "vel",
    "v",
)
_SAYS_RMS = re.compile(r"rms|nmo|stack")
_OTHER_KINDS = {
    "interval": re.compile(
        r"\bv ?int|\bint(erval)? ?vel|\bvel\w* int(erval)?\b|(?<!sample )\binterval *$", re.M
    ),
    "average": re.compile(r"\bv ?av[eg]|\b(average|avg) ?vel|\bvel\w* (average|avg)\b"),
}
_METRES_PER_SECOND = {"m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048, "kft/s": 304.8}
_LONGEST_RECORD_SECONDS = 20


def read_velocity(path: Path, unit: LengthUnit) -> Velocity:
    table = read_table(path)
    _refuse_other_contents(table)
    time_column, speed_column = _columns(table)
    times, speeds = (without_nulls(table.columns[k]) for k in (time_column, speed_column))
    known = np.isfinite(times + speeds)
    if not known.any():
        raise InputError(path, "has no row with both a time and a velocity")
    times, speeds = np.unique(np.column_stack([times, speeds])[known], axis=0).T
    if len(repeats := np.flatnonzero(np.diff(times) == 0)):
        raise InputError(
            path, f"gives two velocities at time {times[repeats[0]]:g}; it must be a single function"
        )
    if times[0] < 0:
        raise InputError(path, f"has a negative time ({times[0]:g})")
    if speeds.min() <= 0:
        cause = f"has a velocity of {speeds.min():g}; its columns must be two-way time and RMS velocity"
        raise InputError(path, cause)
    times, time_note = _in_milliseconds(table, time_column, times)
    speeds, speed_note = _in_survey_units(table, speed_column, speeds, unit)
    note = f"{path.name}: two-way time {time_note} and RMS velocity {speed_note}."
    velocity = Velocity(
        path.stem, np.ascontiguousarray(times), np.ascontiguousarray(speeds), str(path), (note,)
    )
    velocity.check_plausible(unit)
    return velocity


def _refuse_other_contents(table: Table) -> None:
    # A name of several words is not always matched to its column, so the whole heading is searched.
    heading = re.sub(r"[^a-z\n]+", " ", table.preamble.lower())
    for kind, mark in _OTHER_KINDS.items():
        if mark.search(heading) and not _SAYS_RMS.search(heading):
            raise InputError(table.path, f"holds {kind} velocities; RMS (stacking) velocities are needed")
    if table.find(*ONE_WAY_NAMES) is not None and table.find(*TIME_NAMES[:-1]) is None:
        raise InputError(table.path, "is in one-way time; velocity against two-way time is needed")
    for names in (INLINE_NAMES, CROSSLINE_NAMES, ("cmp",), X_NAMES, Y_NAMES):
        place = table.find(*names)
        if place is not None and len(table.columns) > 2 and len(np.unique(table.columns[place])) > 1:
            cause = (
                f'holds functions for several values of "{table.names[place]}"; it must be a single function'
            )
            raise InputError(table.path, cause)


def _columns(table: Table) -> tuple[int, int]:
    time, speed = table.find(*TIME_NAMES[:-1]), table.find(*_RMS_NAMES)
    if time is not None and speed is not None:
        return time, speed
    if table.find("depth", "z", "md", "tvd") is not None:
        raise InputError(table.path, "is a function of depth; velocity against two-way time is needed")
    filled = [k for k, column in enumerate(table.columns) if np.isfinite(column).any()]
    if len(filled) != 2:
        cause = f'has {len(filled)} columns of numbers; give two, or name them "time_ms" and "vrms"'
        raise InputError(table.path, cause)
    first, second = filled
    # One known name may be a word of a title, such as "RMS velocity". Only a time can be zero.
    if (time != second and speed != first) or (table.columns[first] == 0).any():
        return first, second
    if (table.columns[second] == 0).any() or (table.unit(first) and table.unit(second)):
        return second, first
    raise InputError(table.path, 'does not show which column is the time; name them "time_ms" and "vrms"')


def _in_milliseconds(table: Table, column: int, times: Floats) -> tuple[Floats, str]:
    stated = table.unit(column)
    if stated not in ("", "ms", "s"):
        raise InputError(table.path, f'"{table.names[column]}" is not a time')
    in_seconds = stated == "s" or (not stated and times.max() < _LONGEST_RECORD_SECONDS)
    note = f"{'' if stated else 'taken to be '}in {'s' if in_seconds else 'ms'}"
    return times * (1000 if in_seconds else 1), note


def _in_survey_units(table: Table, column: int, speeds: Floats, unit: LengthUnit) -> tuple[Floats, str]:
    stated, own = table.unit(column), f"{unit.symbol}/s"
    in_heading = set(re.findall(r"\b(k?m|k?ft)/s(?:ec)?\b", table.preamble.lower()))
    if not stated and len(in_heading) == 1:
        stated = f"{in_heading.pop()}/s"
    if stated in _METRES_PER_SECOND:
        converted = "" if stated == own else f", converted to {own}"
        return speeds * (_METRES_PER_SECOND[stated] / unit.in_metres), f"in {stated}{converted}"
    if speeds.max() < 15 and unit is LengthUnit.METRES:
        return 1000 * speeds, "taken to be in km/s"
    return speeds, f"taken to be in {own}"
