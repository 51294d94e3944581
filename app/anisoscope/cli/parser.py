"""The commands and their options. Those of an analysis come from its declaration."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.analyses.declaration import Analysis
from anisoscope.analyses.parameters import Parameter
from anisoscope.cli import commands
from anisoscope.formats.segy.words import HEADER_NAMES
from anisoscope.survey.units import LengthUnit
from anisoscope.version import __version__


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later option shares its start.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"anisoscope: error: {message} (see {self.prog} --help)\n")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="anisoscope",
        description="Fracture strike and intensity from seismic gathers. With no command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"anisoscope {__version__}")
    parser.set_defaults(command=commands.window)
    group = parser.add_subparsers(title="commands", metavar="COMMAND")

    demo = _add_command(group, "demo", "Model the demo survey, analyse it and open it.")
    demo.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, help="where to put it (default: the cache)"
    )
    demo.add_argument("--no-window", action="store_true", help="write the maps and a picture instead")
    demo.set_defaults(command=commands.demo)

    info = _add_command(group, "info", "Describe a SEG-Y or Seismic Unix file.")
    info.add_argument("file", metavar="FILE", type=Path)
    info.add_argument("--json", action="store_true", help="print one JSON object")
    info.set_defaults(command=commands.info)

    for analysis in ANALYSES.values():
        _add_analysis(_add_command(group, analysis.name, analysis.summary), analysis)
    return parser.parse_args(arguments)


def _add_command(group: Any, name: str, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = group.add_parser(name, help=summary, description=summary)
    return parser


def _add_analysis(parser: argparse.ArgumentParser, analysis: Analysis[Any]) -> None:
    parser.set_defaults(command=commands.analyse, analysis=analysis)
    parser.add_argument(
        "gathers", metavar="GATHERS", nargs="+", type=Path, help="SEG-Y or SU files of one survey"
    )
    for role in analysis.horizons:
        parser.add_argument(
            f"--{role.name}",
            metavar="H",
            required=role.required,
            help=f"{role.help} A file, or a time in ms.",
        )
    parser.add_argument("--velocity", metavar="V", required=True, help="An RMS velocity file, or one number.")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, type=Path, help="The extension picks the format."
    )
    reading = parser.add_argument_group("reading the gathers")
    reading.add_argument(
        "--header",
        metavar="NAME=BYTE",
        action="append",
        default=[],
        type=_header,
        help=f"Where a word is, as BYTE[:TYPE[:SCALE]]; may be repeated. Names: {', '.join(HEADER_NAMES)}.",
    )
    reading.add_argument(
        "--unit", choices=[unit.value for unit in LengthUnit], help="The survey's unit of length."
    )
    reading.add_argument(
        "--sector-azimuths",
        metavar="A,B,...",
        type=_numbers,
        default=(),
        help="One azimuth for each file, in degrees.",
    )
    tuning = parser.add_argument_group("parameters")
    for name, parameter in analysis.parameters().items():
        _add_parameter(tuning, name, parameter)


def _add_parameter(group: Any, name: str, parameter: Parameter) -> None:
    unit = parameter.unit.replace("{length}", "m or ft")
    default = parameter.unset if parameter.default is None else f"{parameter.default} {unit}".strip()
    group.add_argument(
        f"--{name.replace('_', '-')}",
        type=float if parameter.default is None else type(parameter.default),
        default=parameter.default,
        choices=parameter.choices or None,
        metavar=None if parameter.choices else "N",
        help=f"{parameter.help} Default: {default}.".replace("%", "%%"),
    )


def _header(text: str) -> tuple[str, str]:
    name, found, word = text.partition("=")
    if not found:
        raise argparse.ArgumentTypeError(f"write NAME=BYTE, not {text!r}")
    return name.strip().lower(), word


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"write numbers with commas between them, not {text!r}") from None
