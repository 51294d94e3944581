"""The commands and their options. Those of an analysis come from its declaration."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.analyses.declaration import Analysis
from anisoscope.cli import commands, conditioning, convert
from anisoscope.cli.options import (
    Commands,
    add_command,
    add_output,
    add_parameters,
    add_reading_option,
    add_reading_options,
    add_scheduler,
    point,
)
from anisoscope.cli.velocities import add_velocities
from anisoscope.version import __version__


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later option shares its start.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"anisoscope: error: {message} (see {self.prog} --help)\n")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = parser_for(arguments)
    if (
        len(arguments) == 1
        and arguments[0] not in parser.get_default("command_names")
        and _looks_like_a_file(arguments[0])
    ):
        return argparse.Namespace(command=commands.window, project=Path(arguments[0]))
    return parser.parse_args(arguments)


def parser_for(arguments: Sequence[str]) -> argparse.ArgumentParser:
    """With the commands that these arguments could mean."""
    parser = _Parser(
        prog="anisoscope",
        usage="anisoscope [PROJECT] | COMMAND ...",
        description="Fracture strike and intensity from seismic gathers. With no command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"anisoscope {__version__}")
    parser.set_defaults(command=commands.window, project=None)
    group = parser.add_subparsers(title="commands", metavar="COMMAND", prog="anisoscope")

    demo = add_command(group, "demo", "Model the demo survey, analyse it and open it.", commands.demo)
    demo.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, help="where to put it (default: the cache)"
    )
    demo.add_argument("--no-window", action="store_true", help="write the maps and a picture instead")

    info = add_command(group, "info", "Describe a SEG-Y or Seismic Unix file.", commands.info)
    info.add_argument("file", metavar="FILE", type=Path)
    info.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_option(info, "sample_format")

    for analysis in ANALYSES.values():
        _add_analysis(group, analysis)
    # The other commands take a while to import. No command has a dot in its name, as a project has.
    if arguments and arguments[0] not in group.choices and not _is_one_file_name(arguments):
        _add_other_commands(group)
    parser.set_defaults(command_names=tuple(group.choices))
    return parser


def _add_other_commands(group: Commands) -> None:
    from anisoscope.cli import (
        comparing,
        imaging,
        interpretation,
        inversion,
        laboratory,
        modelling,
        projects,
        splitting,
        structure,
        true_amplitudes,
        volumes,
        vsp,
        vsp_anisotropy,
    )

    comparing.add_commands(group)
    conditioning.add_commands(group)
    convert.add_commands(group)
    imaging.add_commands(group)
    interpretation.add_commands(group)
    inversion.add_commands(group)
    laboratory.add_commands(group)
    modelling.add_commands(group)
    projects.add_commands(group)
    splitting.add_commands(group)
    structure.add_commands(group)
    true_amplitudes.add_commands(group)
    volumes.add_commands(group)
    vsp.add_commands(group)
    vsp_anisotropy.add_commands(group)


def _is_one_file_name(arguments: Sequence[str]) -> bool:
    return len(arguments) == 1 and "." in arguments[0] and _looks_like_a_file(arguments[0])


def _looks_like_a_file(word: str) -> bool:
    return not word.startswith("-") and (bool(Path(word).suffix) or Path(word).is_file())


def _add_analysis(group: Commands, analysis: Analysis[Any]) -> None:
    parser = add_command(group, analysis.name, analysis.summary, commands.analyse)
    parser.set_defaults(analysis=analysis)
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
    add_velocities(parser)
    add_output(parser)
    convert.add_export_options(parser)
    parser.add_argument(
        "--check",
        metavar="INLINE,CROSSLINE",
        type=partial(point, "INLINE,CROSSLINE"),
        help="Resample this bin's picks, and sweep the limits there.",
    )
    conditioning.add_steps(parser)
    add_scheduler(parser)
    add_reading_options(parser)
    add_parameters(parser, analysis.parameters())
