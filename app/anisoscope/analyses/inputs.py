"""Turn what the user gave, a file or a number, into a horizon or a velocity for one survey."""

import math
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from anisoscope.analyses.horizon_files import horizon_in, horizons_in
from anisoscope.errors import InputError
from anisoscope.formats.velocity_text import read_velocity
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity

FileOrNumber: TypeAlias = str | PathLike[str] | float


def load_horizon(given: FileOrNumber, survey: Survey) -> Horizon:
    source = _file_or_number(given, "horizon")
    return horizon_in(source, survey) if isinstance(source, Path) else Horizon.flat(survey.grid, source)


def load_horizons(given: FileOrNumber, survey: Survey) -> tuple[list[Horizon], list[InputError]]:
    """Every horizon of a file that can be used, and why the others cannot."""
    source = _file_or_number(given, "horizon")
    return horizons_in(source, survey) if isinstance(source, Path) else ([load_horizon(source, survey)], [])


def load_velocity(given: FileOrNumber, survey: Survey) -> Velocity:
    source = _file_or_number(given, "velocity")
    if isinstance(source, Path):
        return read_velocity(source, survey.grid.unit)
    velocity = Velocity.constant(source, survey.grid.unit)
    velocity.check_plausible(survey.grid.unit)
    return velocity


def _file_or_number(given: FileOrNumber, what: str) -> Path | float:
    if isinstance(given, PathLike):
        return Path(given)
    try:
        number = float(given)
    except ValueError:
        return Path(str(given))
    except TypeError:
        raise InputError(what, f"must be a file or a number, not {type(given).__name__}") from None
    if not 0 < number < math.inf:
        raise InputError(f"{what} {given}", "must be above zero")
    return number
