"""One RMS velocity function as text columns."""

from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.horizon_text import TIME_NAMES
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
_INTERVAL_NAMES = ("vint", "vinterval", "interval", "intervalvelocity", "velocityinterval")
_METRES_PER_SECOND = {"m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048, "kft/s": 304.8}
_LONGEST_RECORD_SECONDS = 20


def read_velocity(path: Path, unit: LengthUnit) -> Velocity:
    table = read_table(path)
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
    times, time_note = _in_milliseconds(table, time_column, times)
    speeds, speed_note = _in_survey_units(table, speed_column, speeds, unit)
    note = f"{path.name}: two-way time {time_note} and RMS velocity {speed_note}."
    velocity = Velocity(
        path.stem, np.ascontiguousarray(times), np.ascontiguousarray(speeds), str(path), (note,)
    )
    velocity.check_plausible(unit)
    return velocity


def _columns(table: Table) -> tuple[int, int]:
    time, speed = table.find(*TIME_NAMES[:-1]), table.find(*_RMS_NAMES)
    if time is not None and speed is not None:
        return time, speed
    if speed is None and table.find(*_INTERVAL_NAMES) is not None:
        raise InputError(table.path, "holds interval velocities; RMS (stacking) velocities are needed")
    if table.find("depth", "z", "md", "tvd") is not None:
        raise InputError(table.path, "is a function of depth; velocity against two-way time is needed")
    filled = [k for k, column in enumerate(table.columns) if np.isfinite(column).any()]
    if len(filled) != 2:
        cause = f'has {len(filled)} columns of numbers; give two, or name them "time_ms" and "vrms"'
        raise InputError(table.path, cause)
    first, second = filled
    return (second, first) if time == second or speed == first else (first, second)


def _in_milliseconds(table: Table, column: int, times: Floats) -> tuple[Floats, str]:
    stated = table.unit(column)
    if stated not in ("", "ms", "s"):
        raise InputError(table.path, f'"{table.names[column]}" is not a time')
    in_seconds = stated == "s" or (not stated and times.max() < _LONGEST_RECORD_SECONDS)
    return times * (
        1000 if in_seconds else 1
    ), f"{'' if stated else 'taken to be '}in {'s' if in_seconds else 'ms'}"


def _in_survey_units(table: Table, column: int, speeds: Floats, unit: LengthUnit) -> tuple[Floats, str]:
    stated, own = table.unit(column), f"{unit.symbol}/s"
    if stated in _METRES_PER_SECOND:
        converted = "" if stated == own else f", converted to {own}"
        return speeds * (_METRES_PER_SECOND[stated] / unit.in_metres), f"in {stated}{converted}"
    if speeds.max() < 15 and unit is LengthUnit.METRES:
        return 1000 * speeds, "taken to be in km/s"
    return speeds, f"taken to be in {own}"
