"""Several tables as the CSV files of one folder."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anisoscope.errors import InputError, file_error
from anisoscope.formats.atomic_set import write_together
from anisoscope.formats.map_csv import as_text


def table_paths(folder: Path, names: Iterable[str], inputs: Iterable[Path] = ()) -> list[Path]:
    """Refuses a folder in which a table would replace one of the `inputs`."""
    paths, taken = [folder / f"{name}.csv" for name in names], {each.resolve() for each in inputs}
    for path in paths:
        if path.resolve() in taken:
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
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*map(_cells, columns.values()), strict=True))
    return text.getvalue().encode()


def _cells(values: NDArray[Any]) -> list[str]:
    if values.dtype.kind == "U":
        return [as_text(each) for each in values.tolist()]
    return [f"{each:.7g}" if np.isfinite(each) else "" for each in values.tolist()]
