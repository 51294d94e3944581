"""Checks of where an output is to go, made before any time is spent on it."""

from collections.abc import Iterable
from pathlib import Path

from anisoscope.errors import InputError, file_error
from anisoscope.formats.atomic import check_writable
from anisoscope.formats.same_file import identity_of
from anisoscope.formats.source import Source


def refuse_input(output: Path, inputs: Iterable[Path]) -> None:
    """An input may end in options such as `#unit=s`, and may be the same file under another name."""
    if identity_of(output) in (identity_of(Source.of(each).path) for each in inputs):
        raise InputError(output, "is one of the inputs; choose another name for the output")


def check_named(output: Path, *suffixes: str) -> None:
    if output.suffix.lower() not in suffixes:
        raise InputError(output, f"must end in {' or '.join(suffixes)}")
    check_writable(output)


def make_folder(folder: Path, parents: bool = True) -> None:
    try:
        folder.mkdir(parents=parents, exist_ok=True)
    except OSError as error:
        raise file_error(folder, "made a folder", error) from error
