"""Write what VSP processing makes: traces as SEG-Y, and tables as CSV."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.atomic import check_writable, replacing
from anisoscope.formats.segy.words import Word
from anisoscope.formats.segy.writer import TraceBlock, encode_traces, file_header
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.vsp import ShotGather

_DIVISOR = 100
_LENGTHS = "offset", "depth", "source_elevation"


def check_destination(path: Path, traces: bool) -> None:
    suffixes = (".sgy", ".segy") if traces else (".csv",)
    if path.suffix.lower() not in suffixes:
        raise InputError(
            path, f"{'traces are' if traces else 'a table is'} written as {' or '.join(suffixes)}"
        )
    check_writable(path)


def write_table(path: Path, columns: Mapping[str, NDArray[Any]], unit: LengthUnit) -> None:
    """A null is an empty cell. Lengths in feet say so, since a reader would take them for metres."""
    check_destination(path, traces=False)
    in_feet = dict.fromkeys(_LENGTHS, " (ft)") | dict.fromkeys(("v_interval", "v_rms"), " (ft/s)")
    names = [name + (in_feet.get(name, "") if unit is LengthUnit.FEET else "") for name in columns]
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(names)
        writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))


def write_traces(
    path: Path,
    samples: Floats,
    gather: ShotGather,
    unit: LengthUnit,
    text: Sequence[str],
    distances: Floats | None = None,
    has_azimuth: bool = True,
) -> None:
    """A trace for each level, or else at each of `distances` from the well. The wellhead is at 0, 0, 0."""
    check_destination(path, traces=True)
    count, samples = len(samples), np.nan_to_num(samples)
    direction = np.exp(1j * np.radians(gather.azimuth)) * has_azimuth
    headers = {"offset": np.full(count, gather.offset) if distances is None else distances}
    place = headers["offset"] * direction
    name = "source" if distances is None else "cdp"
    headers |= {f"{name}_x": place.imag, f"{name}_y": place.real}
    words = {9: np.full(count, gather.shot), 29: np.where(samples.any(axis=1), 1, 2)}
    if distances is None:
        words |= {41: -_DIVISOR * gather.depths, 69: np.full(count, -_DIVISOR)}
        words[45] = np.full(count, _DIVISOR * gather.source_elevation)
    encoded = encode_traces(TraceBlock(samples, headers), gather.time, 0, _DIVISOR)
    rows = np.frombuffer(encoded, np.uint8).reshape(count, -1).copy()
    for byte, values in words.items():
        stored = np.rint(values).astype(">i2" if Word.standard(byte).type == "int16" else ">i4")
        rows[:, byte - 1 : byte - 1 + stored.itemsize] = stored.view(np.uint8).reshape(count, -1)
    with replacing(path) as scratch:
        scratch.write_bytes(file_header(gather.time, unit, text) + rows.tobytes())


def _cell(value: object) -> str:
    if isinstance(value, float | np.floating):
        return f"{round(float(value), 3) + 0:.12g}" if np.isfinite(value) else ""
    return str(value)
