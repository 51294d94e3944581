"""The commands for angle gathers, well ties and impedance inversion."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import anisoscope
from anisoscope.analyses.inversion.attributes import ELASTIC_ATTRIBUTES, PROPERTIES, USUAL, chosen_elastic
from anisoscope.analyses.inversion.settings import (
    AngleSettings,
    ModelSettings,
    RunSettings,
    SliceSettings,
    TieSettings,
    WellReading,
)
from anisoscope.analyses.parameters import Settings
from anisoscope.api.common import Columns
from anisoscope.cli.conditioning import add_steps, open_conditioned
from anisoscope.cli.convert import check_export
from anisoscope.cli.options import (
    Commands,
    add_command,
    add_parameters,
    add_reading_options,
    add_scheduler,
)
from anisoscope.cli.terminal import job_with_progress, say, say_written
from anisoscope.cli.velocities import add_optional_velocity, velocity_reading
from anisoscope.errors import InputError

_WELL_FILES = {
    "logs": "LAS files with a sonic log, and if possible shear and density.",
    "heads": "A table of well heads. Without one, all the files are of one well.",
    "deviation": "Deviation surveys.",
    "checkshots": "Checkshots, or the time-depth table of `anisoscope vsp`.",
}


def add_commands(group: Commands) -> None:
    summary = "Sort gathers into classes of incidence angle, as SEG-Y."
    parser = add_command(group, "angle-gathers", summary, _angle_gathers)
    _add_seismic(parser, "OUT.sgy", "The angle gathers.")
    _add_running(parser)

    parser = add_command(group, "well-tie", "Tie wells to the seismic, and estimate wavelets.", _well_tie)
    _add_seismic(parser, "DIR", "A folder for the tables.")
    _add_wells(parser)

    summary = "Invert for impedances and density, as volumes or along a horizon."
    parser = add_command(group, "impedance", summary, _impedance)
    _add_seismic(
        parser, "OUT", "A folder for the volumes and tables; or for a slice, a file in any map format."
    )
    _add_wells(parser)
    help = "A file or a time in ms that guides the starting model; may be repeated."
    parser.add_argument("--horizon", metavar="H", action="append", default=[], help=help)
    parser.add_argument("--slice", metavar="H", help="Make maps along this file, or at this time in ms.")
    parser.add_argument(
        "--attribute",
        metavar="NAME",
        action="append",
        help=f"May be repeated. One of {', '.join(ELASTIC_ATTRIBUTES)}. Default: the first {len(USUAL)}.",
    )
    parser.add_argument("--crs", help="The coordinate system of a slice as a GeoTIFF, such as EPSG:23031.")
    add_parameters(parser, ModelSettings.parameters() | SliceSettings.parameters(), "inversion")
    _add_running(parser)


def _add_seismic(parser: ArgumentParser, output: str, about: str) -> None:
    parser.add_argument(
        "gathers", metavar="SEISMIC", nargs="+", type=Path, help="SEG-Y or SU files of one survey"
    )
    parser.add_argument("-o", "--output", metavar=output, required=True, type=Path, help=about)
    add_optional_velocity(parser, "A velocity file or cube, or a number. Needed for offset gathers.")
    add_steps(parser)
    add_reading_options(parser)
    add_parameters(parser, AngleSettings.parameters(), "angles and times")


def _add_wells(parser: ArgumentParser) -> None:
    wells = parser.add_argument_group("wells")
    for name, help in _WELL_FILES.items():
        wells.add_argument(
            f"--{name}",
            metavar="FILE",
            nargs="+",
            action="extend",
            default=[],
            type=Path,
            required=name == "logs",
            help=help,
        )
    help = "Move every well, or the one named, this much later; may be repeated. Default: the best fit."
    wells.add_argument("--shift", metavar="[WELL=]MS", action="append", default=[], type=_shift, help=help)
    add_parameters(parser, WellReading.parameters(), "reading the wells")
    add_parameters(parser, TieSettings.parameters(), "tying")


def _add_running(parser: ArgumentParser) -> None:
    add_scheduler(parser)
    add_parameters(parser, RunSettings.parameters(), "running")


def _shift(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        return name, float(number)
    except ValueError:
        raise ArgumentTypeError(f"write MS or WELL=MS, not {text!r}") from None


def _values(options: Namespace, *kinds: type[Settings]) -> dict[str, Any]:
    return {name: value for kind in kinds for name, value in kind.from_values(vars(options)).values().items()}


def _keywords(options: Namespace, *kinds: type[Settings]) -> dict[str, Any]:
    return (
        {"velocity": options.velocity} | velocity_reading(options) | _values(options, AngleSettings, *kinds)
    )


def _well_keywords(options: Namespace, *kinds: type[Settings]) -> dict[str, Any]:
    shifts = dict(options.shift)
    if "" in shifts and len(shifts) > 1:
        raise InputError("--shift", "give either one for every well, or one for each by name")
    files = {name: getattr(options, name) for name in _WELL_FILES}
    return _keywords(options, TieSettings, WellReading, *kinds) | files | {"shift": shifts.get("", shifts)}


def _angle_gathers(options: Namespace) -> None:
    keywords = _keywords(options, RunSettings)
    with job_with_progress(options.scheduler) as job:
        survey, keywords["moveout"] = open_conditioned(options, job)
        notes = anisoscope.angle_gathers(survey, options.output, job=job, **keywords)
    say_written(notes, str(options.output))


def _well_tie(options: Namespace) -> None:
    keywords = _well_keywords(options)
    with job_with_progress() as job:
        survey, keywords["moveout"] = open_conditioned(options, job)
        ties = anisoscope.well_tie(survey, job=job, **keywords)
        ties.save(options.output)
    _report(ties, ties.notes, f"{', '.join(f'{name}.csv' for name in ties.tables)} in {options.output}")


def _impedance(options: Namespace) -> None:
    keywords, output = _well_keywords(options, ModelSettings), options.output
    running = _values(options, RunSettings) | {"attributes": options.attribute}
    chosen_elastic(options.attribute, options.method == "post-stack")
    if options.slice is None:
        for name in ("crs", *SliceSettings.parameters()):
            if getattr(options, name):
                raise InputError(f"--{name.replace('_', '-')}", "applies only with --slice")
    else:
        check_export(options)
    with job_with_progress(options.scheduler) as job:
        survey, keywords["moveout"] = open_conditioned(options, job)
        inversion = anisoscope.impedance(survey, horizons=options.horizon, job=job, **keywords)
        if options.slice is None:
            # The tables come first, so that they can be read while the volumes are made.
            inversion.save(output)
            made = inversion.write_volumes(output, job=job, **running)
            names = [
                *(path.name for path in made.paths.values()),
                *(f"{name}.csv" for name in inversion.tables),
            ]
            notes, written = made.notes, f"{', '.join(names)} in {output}"
        else:
            maps = inversion.slice(options.slice, job=job, **running, **_values(options, SliceSettings))
            notes, written = maps.notes + maps.save(output, crs=options.crs), str(output)
    _report(inversion, notes, written)


def _report(wells: Columns, notes: Sequence[str], written: str) -> None:
    for row, name in enumerate(wells["well"]):
        say(f"{name}: shift {wells['shift_ms'][row]:+.1f} ms, tie {wells['correlation'][row]:.2f}")
        for prefix, title in (("", "correlation with the logs"), ("blind_", "with the well left out")):
            columns = {each: f"{prefix}{each}_correlation" for each in PROPERTIES}
            scores = {each: wells[column][row] for each, column in columns.items() if column in wells}
            if known := [f"{each} {score:.2f}" for each, score in scores.items() if np.isfinite(score)]:
                say(f"    {title}: {', '.join(known)}")
    say_written(notes, written)
