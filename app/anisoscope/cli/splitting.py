"""The commands for shear-wave splitting."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from anisoscope.analyses.splitting.declared import AlfordSettings, HorizonSettings, OneSourceSettings
from anisoscope.api.splitting import alford, alford_horizon, shear_splitting, vsp_splitting
from anisoscope.cli.convert import add_export_options
from anisoscope.cli.options import Commands, _header, add_command, add_output, add_parameters, numbers
from anisoscope.cli.terminal import job_with_progress, say
from anisoscope.cli.vsp_anisotropy import _check_output, _write
from anisoscope.errors import InputError
from anisoscope.formats.export import check_destination
from anisoscope.formats.segy.words import HEADER_NAMES
from anisoscope.formats.vsp_segy import VSP_HEADERS
from anisoscope.survey.units import LengthUnit

_FOUR = "NN NE EN EE, each named by its source and then its receiver"


def add_commands(group: Commands) -> None:
    parser = add_command(group, "alford", "Alford rotation of a shear VSP, with layer stripping.", _alford)
    _add_vsp(parser, _FOUR)
    parser.add_argument(
        "--layers",
        metavar="Z,Z,...",
        type=lambda text: text if text == "auto" else numbers(text),
        help="The depths between layers, or auto. Default: a row for each level, with no stripping.",
    )
    parser.add_argument("--by-level", action="store_true", help="With --layers, a row for each level.")
    add_parameters(parser, AlfordSettings.parameters())

    parser = add_command(group, "alford-horizon", "Map shear splitting on four-component stacks.", _horizon)
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help=f"Post-stack SEG-Y: {_FOUR}.")
    parser.add_argument("--horizon", metavar="H", required=True, help="A file, or a time in ms.")
    add_output(parser)
    add_export_options(parser)
    _add_reading(parser, ", ".join(HEADER_NAMES))
    add_parameters(parser, HorizonSettings.parameters())

    parser = add_command(group, "shear-splitting", "Splitting of one wave on two components.", _recording)
    parser.add_argument("table", metavar="TABLE", type=Path, help="Columns named time, north and east.")
    parser.add_argument(
        "--window",
        metavar="START,END",
        type=numbers,
        help="In the table's unit of time. Default: round the strongest arrival.",
    )
    parser.add_argument(
        "--max-delay", metavar="N", type=float, help="In the same unit. Default: a third of the window."
    )
    parser.add_argument("-o", "--output", metavar="OUT.csv", type=Path, help="Also write the result.")

    parser = add_command(group, "vsp-splitting", "Splitting at each level, from one shear source.", _vsp)
    _add_vsp(parser, "H1 H2, which are north and east unless --orient is given")
    add_parameters(parser, OneSourceSettings.parameters())


def _add_vsp(parser: ArgumentParser, files: str) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", type=Path, help=f"{files}; or one file with a component word."
    )
    add_output(parser)
    parser.add_argument(
        "--orient",
        metavar="FILE",
        nargs="+",
        type=Path,
        help="Z H1 H2 of offset P-wave shots into the same tool, which show how it was turned.",
    )
    parser.add_argument(
        "--components",
        metavar="A,B,...",
        type=lambda text: tuple(text.lower().replace(" ", "").split(",")),
        default=(),
        help="What the component word's values are, in rising order. Default: the order of the files above.",
    )
    _add_reading(parser, ", ".join(VSP_HEADERS))


def _add_reading(parser: ArgumentParser, names: str) -> None:
    parser.add_argument(
        "--header",
        metavar="NAME=BYTE",
        action="append",
        default=[],
        type=_header,
        help=f"Where a word is, as BYTE[:TYPE[:SCALE]]; may be repeated. Names: {names}.",
    )
    parser.add_argument("--unit", choices=[unit.value for unit in LengthUnit], help="The unit of length.")


def _vsp_keywords(options: Namespace) -> dict[str, Any]:
    _check_output(options.output, [*options.files, *(options.orient or ())])
    names = "orient", "components", "unit"
    return {"headers": dict(options.header), **{name: getattr(options, name) for name in names}}


def _alford(options: Namespace) -> None:
    keywords = _vsp_keywords(options) | AlfordSettings.from_values(vars(options)).values()
    with job_with_progress() as job:
        log = alford(options.files, layers=options.layers, by_level=options.by_level, job=job, **keywords)
    _write(log, options.output)


def _vsp(options: Namespace) -> None:
    keywords = _vsp_keywords(options) | OneSourceSettings.from_values(vars(options)).values()
    with job_with_progress() as job:
        log = vsp_splitting(options.files, job=job, **keywords)
    _write(log, options.output)


def _horizon(options: Namespace) -> None:
    check_destination(options.output)
    if options.output.resolve() in [Path(each).resolve() for each in (*options.files, options.horizon)]:
        raise InputError(options.output, "is one of the inputs; choose another name for the output")
    keywords: dict[str, Any] = {"headers": dict(options.header), "unit": options.unit}
    keywords |= HorizonSettings.from_values(vars(options)).values()
    with job_with_progress() as job:
        maps = alford_horizon(options.files, horizon=options.horizon, job=job, **keywords)
        notes = maps.save(options.output, attribute=options.attribute, crs=options.crs)
    for note in maps.notes + notes:
        say(f"note: {note}")
    strikes, significant = np.isfinite(maps["strike"]).sum(), np.nansum(maps["significant"])
    say(f"Wrote {options.output}: {strikes:,} bins with a strike, {significant:,.0f} significant.")


def _recording(options: Namespace) -> None:
    if options.output:
        _check_output(options.output, [options.table])
    found = shear_splitting(options.table, window=options.window, max_delay=options.max_delay)
    if options.output:
        found.save(options.output)
    for note in found.notes:
        say(f"note: {note}")
    delay = f"{found.delay:.3g} ± {found.delay_std:.2g} {found.time_unit}".rstrip()
    measured = f"Strike {found.strike:.0f}° ± {found.strike_std:.1f}°, delay {delay}"
    say(f"{measured if found.significant else f'No strike; {found.reason}'} (quality {found.quality:.2f}).")
    if options.output:
        say(f"Wrote {options.output}.")
