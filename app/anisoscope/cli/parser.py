"""Gather the commands into one parser."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from anisoscope.cli import analyses, conditioning, convert, info, starting
from anisoscope.cli.options import (
    Commands,
)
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
        return argparse.Namespace(command=starting.window, project=Path(arguments[0]))
    return parser.parse_args(arguments)


def parser_for(arguments: Sequence[str]) -> argparse.ArgumentParser:
    """With the commands that these arguments could mean."""
    parser = _Parser(
        prog="anisoscope",
        usage="anisoscope [PROJECT] | COMMAND ...",
        description="Fracture strike and intensity from seismic gathers. With no command, opens the window.",
        epilog="Start with demo. The main analysis is fractures. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"anisoscope {__version__}")
    parser.set_defaults(command=starting.window, project=None)
    group = parser.add_subparsers(title="commands", metavar="COMMAND", prog="anisoscope")

    starting.add_commands(group)

    info.add_commands(group)

    analyses.add_commands(group)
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
