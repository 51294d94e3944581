"""Strike and anisotropy at a well, from the P waves of VSPs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from anisoscope.analyses.parameters import Settings, Value
from anisoscope.analyses.vsp_vvaz import VspVvazSettings, circle_log, interval_log, rms_log
from anisoscope.api.analyses import AnyPath
from anisoscope.api.logs import DepthLog
from anisoscope.errors import InputError
from anisoscope.formats.first_break_table import read_first_breaks
from anisoscope.jobs.job import Job
from anisoscope.survey.units import LengthUnit

_Declared = TypeVar("_Declared", bound=Settings)


def vsp_vvaz(
    first_breaks: AnyPath,
    *,
    layers: Sequence[float] | None = None,
    circle: float | None = None,
    unit: str | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> DepthLog:
    """NMO ellipses against depth, from a table of first breaks.

    With `layers`, the depths between layers, each row is a layer's interval ellipse. With `circle`, a
    radius, each row is the ellipse of that circle of shots at one level. With neither, each row is the RMS
    ellipse of one level. `unit` is "metres" or "feet".
    """
    settings, job = _settings(VspVvazSettings, parameters), job or Job()
    if layers is not None and circle is not None:
        raise InputError("circle", "is fitted level by level, so it cannot be given with layers")
    if unit is not None and unit not in tuple(LengthUnit):
        raise InputError("unit", f"must be metres or feet, not {unit!r}")
    picks = read_first_breaks(Path(first_breaks), LengthUnit(unit) if unit else None)
    if layers is not None:
        return DepthLog(interval_log(picks, layers, settings, job))
    return DepthLog(
        rms_log(picks, settings, job) if circle is None else circle_log(picks, circle, settings, job)
    )


def _settings(kind: type[_Declared], parameters: Mapping[str, Value]) -> _Declared:
    for name in parameters.keys() - kind.parameters().keys():
        raise InputError(name, f"is not a parameter; they are {', '.join(kind.parameters())}")
    return kind.from_values(parameters)
