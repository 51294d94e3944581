"""Write revision 1 SEG-Y with IEEE samples, a block of traces at a time.

segyio sets header words one trace at a time, which takes longer than modelling the traces does.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.formats.atomic import replacing
from anisoscope.formats.segy.layout import FILE_HEADER_BYTES, TRACE_HEADER_BYTES
from anisoscope.formats.segy.sample_formats import IEEE_FLOAT
from anisoscope.formats.segy.words import STANDARD_WORDS, Word
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.units import LengthUnit


@dataclass(frozen=True)
class TraceBlock:
    """Traces as rows, with header values by the names of `STANDARD_WORDS`; coordinates are unscaled."""

    samples: Floats
    headers: Mapping[str, Floats | Ints]
    others: Mapping[int, Ints] = field(default_factory=dict)  # by byte


def write_segy(
    path: Path, blocks: Iterable[TraceBlock], time: TimeAxis, unit: LengthUnit, text: Sequence[str]
) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(file_header(time, unit, text))
        written = 0
        for block in blocks:
            file.write(encode_traces(block, time, written))
            written += len(block.samples)


def gather_headers(
    grid: BinGrid, bins: Ints, vectors: Floats, scatter: Floats | float = 0
) -> dict[str, Floats | Ints]:
    """`vectors` are north + i east. `scatter` is how many rows and columns each midpoint is off centre."""
    cells = np.divmod(bins, grid.shape[1])
    headers: dict[str, Floats | Ints] = {
        "inline": grid.inlines.numbers[cells[0]],
        "crossline": grid.crosslines.numbers[cells[1]],
        "offset": abs(vectors),
    }
    middles = grid.to_map(*(np.column_stack(cells) + scatter).T)
    for axis, centre, middle, span in zip(
        "xy", grid.to_map(*cells), middles, (vectors.imag, vectors.real), strict=True
    ):
        headers |= {
            f"cdp_{axis}": centre,
            f"source_{axis}": middle - span / 2,
            f"receiver_{axis}": middle + span / 2,
        }
    return headers


@contextmanager
def writing_anywhere(
    path: Path, time: TimeAxis, unit: LengthUnit, farthest: float
) -> Iterator[tuple[Callable[[Ints, TraceBlock], None], list[str]]]:
    """Yields `write(numbers, block)`, for every trace in any order, and a list for the text header."""
    size, text = TRACE_HEADER_BYTES + 4 * time.samples, list[str]()

    def write(numbers: Ints, block: TraceBlock) -> None:
        block = replace(block, others={1: numbers + 1, **block.others})
        encoded = memoryview(encode_traces(block, time, 0, farthest))
        edges = [0, *(1 + np.flatnonzero(np.diff(numbers) != 1)).tolist(), len(numbers)]
        for first, stop in pairwise(edges):
            file.seek(FILE_HEADER_BYTES + size * int(numbers[first]))
            file.write(encoded[size * first : size * stop])

    with replacing(path) as scratch, scratch.open("wb") as file:
        yield write, text
        file.seek(0)
        file.write(file_header(time, unit, text))


def file_header(time: TimeAxis, unit: LengthUnit, text: Sequence[str]) -> bytes:
    binary = np.zeros(200, ">u2")
    for byte, value in {
        3217: round(1000 * time.interval_ms),
        3221: time.samples,
        3225: IEEE_FLOAT,
        3255: 1 if unit is LengthUnit.METRES else 2,
        3501: 0x0100,
        3503: 1,
    }.items():
        binary[(byte - 3201) // 2] = value
    lines = [*text, *[""] * 40][:40]
    cards = "".join(f"C{number:2d} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    return cards.encode("cp037", "replace") + binary.tobytes()


def encode_traces(block: TraceBlock, time: TimeAxis, traces_before: int, farthest: float = 0) -> bytes:
    """Coordinates are stored in hundredths, unless they or `farthest` would overflow their words."""
    positions = [values for name, values in block.headers.items() if name.endswith(("_x", "_y"))]
    farthest = np.abs(positions).max(initial=farthest)
    divisor = next((each for each in (100, 10) if farthest * each < 2**31 - 1), 1)
    time_divisor = next(
        (each for each in (1, 10, 100) if time.start_ms * each % 1 == 0 or abs(time.start_ms) * each > 3276),
        1000,
    )
    words: dict[int, Floats | Ints | float] = {
        1: traces_before + 1 + np.arange(len(block.samples)),
        29: 1,
        71: -divisor,
        89: 1,
        109: time.start_ms * time_divisor,
        115: time.samples,
        117: 1000 * time.interval_ms,
        215: 0 if time_divisor == 1 else -time_divisor,
        **block.others,
    }
    for name, values in block.headers.items():
        words[STANDARD_WORDS[name].byte] = values * (divisor if name.endswith(("_x", "_y")) else 1)
    formats = [">i2" if Word.standard(byte).type == "int16" else ">i4" for byte in words]
    record = np.dtype(
        {
            "names": [*map(str, words), "samples"],
            "formats": [*formats, f"({time.samples},)>f4"],
            "offsets": [*(byte - 1 for byte in words), TRACE_HEADER_BYTES],
        }
    )
    rows = np.zeros(len(block.samples), record)
    for byte, value in words.items():
        rows[str(byte)] = np.rint(value)
    rows["samples"] = block.samples
    return rows.tobytes()
