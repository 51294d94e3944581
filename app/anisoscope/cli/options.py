"""Options that several commands share."""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from anisoscope.analyses.parameters import Parameter
from anisoscope.formats.segy.options import CHOICES, DESCRIPTIONS
from anisoscope.formats.segy.words import HEADER_NAMES

Commands: TypeAlias = Any  # what `add_subparsers` returns, whose class is private


def add_command(
    group: Commands, name: str, summary: str, command: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = group.add_parser(name, help=summary, description=summary)
    parser.set_defaults(command=command)
    return parser


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, type=Path, help="The extension picks the format."
    )


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="Have the workers of this Dask scheduler, as in tcp://HOST:PORT, read the gathers.",
    )


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group("reading the seismic")
    reading.add_argument(
        "--header",
        metavar="NAME=BYTE",
        action="append",
        default=[],
        type=header_word,
        help=f"Where a word is, as BYTE[:TYPE[:SCALE]]; may be repeated. Names: {', '.join(HEADER_NAMES)}.",
    )
    for name in DESCRIPTIONS:
        add_reading_option(reading, name)
    reading.add_argument(
        "--preset", metavar="NAME", help="These options as the window saved them, or their file."
    )


def add_reading_option(group: Any, name: str) -> None:
    about = DESCRIPTIONS[name]
    group.add_argument(
        f"--{name.replace('_', '-')}", choices=CHOICES.get(name), metavar=about.form or None, help=about.help
    )


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `open_gathers`."""
    return {
        "headers": dict(options.header),
        **{name: getattr(options, name) for name in (*DESCRIPTIONS, "preset")},
    }


def add_parameters(
    parser: argparse.ArgumentParser, parameters: Mapping[str, Parameter], title: str = "parameters"
) -> None:
    group = parser.add_argument_group(title)
    for name, parameter in parameters.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=_reader(parameter),
            default=parameter.default,
            choices=parameter.choices or None,
            metavar=None if parameter.choices else "N|FILE" if parameter.or_file else "N",
            help=f"{parameter.help} Default: {parameter.spelled_default}.".replace("%", "%%"),
        )


def _reader(parameter: Parameter) -> Callable[[str], object]:
    if parameter.or_file:
        return str
    if parameter.choices:
        # Words and numbers may be among the same choices.
        return lambda text: {str(each): each for each in parameter.choices}.get(text, text)
    return float if parameter.default is None else type(parameter.default)


def numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"write numbers with commas between them, not {text!r}") from None


def point(form: str, text: str) -> tuple[float, ...]:
    """As many numbers as `form`, such as "X,Y", has names."""
    if text.count(",") != form.count(","):
        raise argparse.ArgumentTypeError(f"write {form}, not {text!r}")
    return numbers(text)


def header_word(text: str) -> tuple[str, str]:
    name, found, word = text.partition("=")
    if not found:
        raise argparse.ArgumentTypeError(f"write NAME=BYTE, not {text!r}")
    return name.strip().lower(), word
