"""Maps as CSV: one header row, then one row for each bin that has traces. A null is an empty cell."""

import csv
import math
import re
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.formats.atomic import replacing
from anisoscope.formats.stopping import stop_if_asked
from anisoscope.jobs.chunks import even_chunks
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.maps import Maps, Reason


def position_columns(grid: BinGrid) -> dict[str, Floats]:
    inline, crossline = np.meshgrid(grid.inlines.numbers, grid.crosslines.numbers, indexing="ij")
    x, y = grid.centres() if grid.located else np.full((2, *grid.shape), np.nan)
    return {"inline": inline.astype(float), "crossline": crossline.astype(float), "x": x, "y": y}


def as_text(name: str) -> str:
    """On one line, and behind an apostrophe if a spreadsheet would run it as a formula."""
    # A spreadsheet that splits at semicolons starts a cell after each of them too.
    return re.sub(r"""(^|;)(?=[ "]*[-=+@])""", r"\1'", " ".join(name.split()))


def write_csv(path: Path, maps: Maps) -> None:
    columns = {**position_columns(maps.grid), **maps}
    styles = {"inline": ".0f", "crossline": ".0f", "x": ".2f", "y": ".2f"}
    for attribute in maps.attributes:
        if attribute.scale.period:
            columns[attribute.name] = attribute.scale.rounded(maps[attribute.name])
            styles[attribute.name] = ".4f"
    bins = np.flatnonzero(maps.occupied)
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*map(as_text, columns), "reason"])
        for chunk in even_chunks(len(bins), 1_000):
            stop_if_asked()
            cells = [
                _cells(values.flat[bins[chunk]], styles.get(name, ".7g")) for name, values in columns.items()
            ]
            reasons = [Reason(code).text for code in maps.reasons.flat[bins[chunk]].tolist()]
            writer.writerows(zip(*cells, reasons, strict=True))


def _cells(values: Floats, style: str) -> list[str]:
    return [format(value, style) if math.isfinite(value) else "" for value in values.tolist()]
