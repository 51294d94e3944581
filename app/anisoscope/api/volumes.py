"""Weak reflectors, tables of times, attribute volumes and flattened gathers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from anisoscope.analyses.flattening import write_flattened
from anisoscope.analyses.inputs import FileOrNumber, load_velocity
from anisoscope.analyses.parameters import Settings, Value
from anisoscope.analyses.volume_attributes import chosen_attributes
from anisoscope.analyses.volumes import Volumes, VolumeSettings, make_volumes
from anisoscope.analyses.vvaz_semblance import VVAZ_SEMBLANCE
from anisoscope.analyses.vvaz_table import TableOutcome, TableSettings, analyse_table
from anisoscope.api.analyses import AnyPath, Gathers, Result, analyse, open_gathers
from anisoscope.errors import InputError
from anisoscope.formats.export import export_maps
from anisoscope.formats.map_csv import position_columns
from anisoscope.jobs.job import Job
from anisoscope.survey.gathers import Survey
from anisoscope.survey.maps import Reason

Declared = TypeVar("Declared", bound=Settings)


class TableResult(Mapping[str, NDArray[Any]]):
    """The ellipses of a table of times, by the names of the CSV columns. NaN is null.

    Each array has a row for every inline and a column for every crossline. `notes` says what was assumed.
    """

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, outcome: TableOutcome) -> None:
        self.notes, self._maps = outcome.notes, outcome.maps
        reasons = np.array([reason.text for reason in Reason], dtype=object)[outcome.maps.reasons]
        positions = position_columns(outcome.maps.grid)
        self._columns: dict[str, NDArray[Any]] = {**positions, **outcome.maps, "reason": reasons}

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<ellipses on {self._maps.grid}>"

    def save(self, path: AnyPath, *, attribute: str | None = None, crs: str | None = None) -> tuple[str, ...]:
        """Write in the format that the extension names, and return notes on the file."""
        return export_maps(Path(path), self._maps, attribute, crs)


def vvaz_semblance(
    gathers: Gathers,
    *,
    horizon: FileOrNumber,
    velocity: FileOrNumber,
    top: FileOrNumber | None = None,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Result:
    """As `vvaz`, for a reflector that is too weak to pick on single traces."""
    horizons = {"horizon": horizon, "top": top}
    return analyse(VVAZ_SEMBLANCE.name, gathers, horizons, velocity, parameters, job or Job(), nmo_velocity)


def vvaz_table(
    path: AnyPath, *, columns: str | Sequence[str] = (), job: Job | None = None, **parameters: Value
) -> TableResult:
    """Fit the NMO ellipse of each gather in a text table of picked times.

    `columns` names the table's columns of numbers in order, in place of any names that it has.
    """
    names = columns.split(",") if isinstance(columns, str) else columns
    return TableResult(analyse_table(Path(path), names, _settings(TableSettings, parameters), job or Job()))


def write_volumes(
    gathers: Gathers,
    folder: AnyPath,
    *,
    velocity: FileOrNumber,
    attributes: str | Sequence[str] | None = None,
    nmo_velocity: FileOrNumber | None = None,
    job: Job | None = None,
    **parameters: Value,
) -> Volumes:
    """Write VVAZ and AVAZ in a sliding window as one SEG-Y for each of `attributes`, or for all there are.

    What is returned has the `paths` by attribute, and `notes`.
    """
    settings, job = _settings(VolumeSettings, parameters), job or Job()
    chosen = chosen_attributes([attributes] if isinstance(attributes, str) else attributes)
    survey = gathers if isinstance(gathers, Survey) else open_gathers(gathers, job=job)
    function = load_velocity(velocity, survey)
    if nmo_velocity is not None:
        applied = load_velocity(nmo_velocity, survey)
        function = replace(function, applied=applied, notes=function.notes + applied.notes)
    return make_volumes(survey, function, Path(folder), chosen, settings, job)


def write_flattened_gathers(result: Result, path: AnyPath, *, job: Job | None = None) -> tuple[str, ...]:
    """Write the gathers behind `result` with its fitted moveout taken out, and return notes on them."""
    if not isinstance(result, Result):
        raise InputError("result", f"must come from an analysis of gathers, not be a {type(result).__name__}")
    return write_flattened(result._outcome, Path(path), job or Job())


def _settings(kind: type[Declared], values: Mapping[str, Value]) -> Declared:
    for name in values.keys() - kind.parameters().keys():
        raise InputError(name, f"is not a parameter here; there are {', '.join(kind.parameters())}")
    return kind.from_values(values)
