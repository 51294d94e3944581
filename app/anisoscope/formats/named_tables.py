"""Several tables as the CSV files of one folder."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from anisoscope.errors import InputError, file_error
from anisoscope.formats.atomic_set import write_together
from anisoscope.formats.csv_table import cells, encode_rows
from anisoscope.formats.same_file import identity_of


def table_paths(folder: Path, names: Iterable[str], inputs: Iterable[Path] = ()) -> list[Path]:
    """Refuses a folder in which a table would replace one of the `inputs`."""
    paths, taken = [folder / f"{name}.csv" for name in names], set(map(identity_of, inputs))
    for path in paths:
        if identity_of(path) in taken:
            raise InputError(path, "is one of the inputs; choose another folder for the tables")
    return paths


def write_tables(
    folder: Path, tables: Mapping[str, Mapping[str, NDArray[Any]]], inputs: Iterable[Path] = ()
) -> list[Path]:
    """All of them or none. A null is an empty cell."""
    paths = table_paths(folder, tables, inputs)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise file_error(folder, "made a folder", error) from error
    write_together(paths[0], dict(zip(paths, map(_encoded, tables.values()), strict=True)), ())
    return paths


def _encoded(columns: Mapping[str, NDArray[Any]]) -> bytes:
    return encode_rows(columns, zip(*map(cells, columns.values()), strict=True))
