"""The commands that compare two maps, or a map with values at wells."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from anisoscope import api
from anisoscope.analyses.comparing import declared
from anisoscope.analyses.parameters import Settings
from anisoscope.cli.convert import add_export_options
from anisoscope.cli.options import Commands, add_command, add_output, add_parameters
from anisoscope.cli.terminal import job_with_progress, say
from anisoscope.errors import InputError
from anisoscope.formats.anisotropy_log import cell, check_csv_name, write_rows
from anisoscope.formats.atomic import check_writable
from anisoscope.formats.export import check_destination
from anisoscope.formats.source import Source

_MAP = "A result's CSV, or a grid file."


def add_commands(group: Commands) -> None:
    correlate = add_command(group, "correlate", declared.CORRELATE, _correlate)
    _add_two_maps(correlate, ("first", "second"), declared.CorrelationSettings)

    compare = add_command(group, "compare", declared.COMPARE, _compare)
    _add_two_maps(compare, ("before", "after"), declared.ChangeSettings)
    compare.add_argument("--roses", metavar="CSV", type=Path, help="Write the counts of both roses here too.")

    crossplot = add_command(group, "crossplot", declared.CROSSPLOT, _crossplot)
    crossplot.add_argument("maps", metavar="MAP", type=Path, help=_MAP)
    crossplot.add_argument(
        "wells", metavar="WELLS", type=Path, help="A table of points; with --logs or --tops, of well heads."
    )
    crossplot.add_argument("--attribute", metavar="NAME", help="The map to sample. Default: the intensity.")
    crossplot.add_argument("--value", metavar="NAME", help="A column of the table, a log, or top_depth.")
    for name, what in (("logs", "LAS files"), ("tops", "Tables of tops"), ("deviation", "Deviation surveys")):
        crossplot.add_argument(
            f"--{name}", metavar="FILE", nargs="+", default=[], type=Path, help=f"{what} of the wells."
        )
    crossplot.add_argument("--zone", metavar="TOP", help="Average the log from this top to the next.")
    crossplot.add_argument("-o", "--output", metavar="CSV", type=Path, help="Write a row for each well here.")
    add_parameters(crossplot, declared.CrossplotSettings.parameters())


def _add_two_maps(parser: ArgumentParser, roles: tuple[str, str], settings: type[Settings]) -> None:
    for role in roles:
        parser.add_argument(role, metavar=role.upper(), type=Path, help=_MAP)
        parser.add_argument(
            f"--{role}-attribute",
            metavar="NAME",
            help=f"The strike in {role.upper()}, such as k2_strike. Default: strike, or its only one.",
        )
    add_output(parser)
    add_export_options(parser)
    add_parameters(parser, settings.parameters())


def _keywords(options: Namespace, settings: type[Settings], *others: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in (*others, *settings.parameters())}


def _refuse_overwriting(output: Path, others: Iterable[Path]) -> None:
    if any(Source.of(each).path.resolve() == output.resolve() for each in others):
        raise InputError(output, "is named twice; choose another name for the output")


def _check_table(output: Path | None, others: Iterable[Path]) -> None:
    if output:
        check_csv_name(output)
        check_writable(output)
        _refuse_overwriting(output, others)


def _correlate(options: Namespace) -> None:
    check_destination(options.output)
    _refuse_overwriting(options.output, (options.first, options.second))
    names = "first", "second", "first_attribute", "second_attribute"
    with job_with_progress() as job:
        result = api.correlate(**_keywords(options, declared.CorrelationSettings, *names), job=job)
    _report((*result.notes, *result.save(options.output, options.attribute, options.crs)), options.output)


def _compare(options: Namespace) -> None:
    check_destination(options.output)
    _refuse_overwriting(options.output, (options.before, options.after))
    _check_table(options.roses, (options.before, options.after, options.output))
    names = "before", "after", "before_attribute", "after_attribute"
    with job_with_progress() as job:
        result = api.compare(**_keywords(options, declared.ChangeSettings, *names), job=job)
    notes = result.save(options.output, options.attribute, options.crs)
    if options.roses:
        roses = result.roses
        write_rows(options.roses, roses, ([*map(cell, row)] for row in zip(*roses.values(), strict=True)))
    _report((*result.notes, *notes), options.output, options.roses)


def _crossplot(options: Namespace) -> None:
    _check_table(options.output, (options.maps, options.wells, *options.tops, *options.deviation))
    names = "maps", "wells", "attribute", "value", "logs", "tops", "deviation", "zone"
    with job_with_progress() as job:
        result = api.crossplot(**_keywords(options, declared.CrossplotSettings, *names), job=job)
    if options.output:
        result.save(options.output)
    _report(result.notes[:-1], options.output)
    say(result.notes[-1])


def _report(notes: Iterable[str], *written: Path | None) -> None:
    for note in notes:
        say(f"note: {note}")
    for path in filter(None, written):
        say(f"Wrote {path}.")
