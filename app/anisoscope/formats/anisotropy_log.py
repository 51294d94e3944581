"""An anisotropy log as CSV: one header row, then one row for each layer or level. A null is an empty cell."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.atomic import replacing
from anisoscope.formats.map_csv import as_text
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.maps import Scale


def check_csv_name(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(path, "is written as CSV, so its name must end in .csv")


def cell(value: float, scale: Scale = Scale.LINEAR) -> str:
    if not math.isfinite(value):
        return ""
    return f"{scale.rounded(np.array(value)):.4f}" if scale.period else f"{value:.7g}"


def write_rows(path: Path, names: Iterable[str], rows: Iterable[Sequence[str]]) -> None:
    check_csv_name(path)
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, names))
        writer.writerows(rows)


def write_log(path: Path, log: AnisotropyLog) -> None:
    cells = [
        [cell(value, each.scale) for value in log.columns[each.name].tolist()] for each in log.attributes
    ]
    names = [*(each.name for each in log.attributes), "reason"]
    write_rows(path, names, zip(*cells, map(as_text, log.reasons), strict=True))
