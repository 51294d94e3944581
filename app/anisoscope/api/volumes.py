"""Weak reflectors, tables of times, attribute volumes and flattened gathers."""

from collections.abc import Sequence
from pathlib import Path

from anisoscope.analyses.flattening import write_flattened
from anisoscope.analyses.inputs import FileOrNumber
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.velocities import TwoVelocitySettings
from anisoscope.analyses.volume_attributes import chosen_attributes
from anisoscope.analyses.volumes import Volumes, VolumeSettings, make_volumes
from anisoscope.analyses.vvaz_semblance import VVAZ_SEMBLANCE
from anisoscope.analyses.vvaz_table import TableSettings, analyse_table
from anisoscope.api.analyses import Gathers, Result, analyse, opened
from anisoscope.api.common import AnyPath, MapResult, load_velocities, settings_from
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job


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
) -> MapResult:
    """Fit the NMO ellipse of each gather in a text table of picked times.

    `columns` names the table's columns of numbers in order, in place of any names that it has.
    """
    names = columns.split(",") if isinstance(columns, str) else columns
    outcome = analyse_table(Path(path), names, settings_from(TableSettings, parameters), job or Job())
    return MapResult(outcome.maps, outcome.notes)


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
    reading, others = TwoVelocitySettings.split(parameters)
    settings, job = settings_from(VolumeSettings, others), job or Job()
    chosen = chosen_attributes([attributes] if isinstance(attributes, str) else attributes)
    survey = opened(gathers, job)
    function = load_velocities(velocity, nmo_velocity, survey, reading, job)
    return make_volumes(survey, function, Path(folder), chosen, settings, job)


def write_flattened_gathers(result: Result, path: AnyPath, *, job: Job | None = None) -> tuple[str, ...]:
    """Write the gathers behind `result` with its fitted moveout taken out, and return notes on them."""
    if not isinstance(result, Result):
        raise InputError("result", f"must come from an analysis of gathers, not be a {type(result).__name__}")
    return write_flattened(result._outcome, Path(path), job or Job())
