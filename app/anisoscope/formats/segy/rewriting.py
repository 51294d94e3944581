"""Copy a file with other samples. Its headers, its byte order and the order of its traces stay."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.errors import file_error
from anisoscope.formats.segy.files import SegyFile
from anisoscope.formats.segy.layout import Layout
from anisoscope.formats.segy.sample_formats import IEEE_FLOAT
from anisoscope.formats.segy.text_header import TEXT_BYTES
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job

_CHUNK_SAMPLES = 2**20
_FORMAT_WORD = slice(3224, 3226)


def rewrite(
    source: SegyFile, target: Path, change: Callable[[Floats, Ints], Floats], remark: str, job: Job
) -> None:
    """`change` gets whole traces and their numbers in the file. Samples are written as IEEE floats."""
    layout = source.layout
    sample_type = f"{'>' if layout.big_endian else '<'}f4"
    record = np.dtype(
        [("header", "u1", layout.header_bytes), ("samples", sample_type, (layout.time.samples,))]
    )

    def convert(chunk: slice) -> bytes:
        numbers = np.arange(chunk.start, chunk.stop)
        rows = np.empty(len(numbers), record)
        rows["samples"] = change(source.whole_traces(numbers), numbers)
        raw = _read(
            layout, layout.first_trace + chunk.start * layout.trace_bytes, len(rows) * layout.trace_bytes
        )
        rows["header"] = np.frombuffer(raw, np.uint8).reshape(len(rows), -1)[:, : layout.header_bytes]
        return rows.tobytes()

    chunks = even_chunks(layout.traces, max(1, _CHUNK_SAMPLES // layout.time.samples))
    with target.open("wb") as file:
        if not layout.is_su:
            file.write(_file_header(layout, remark))
        file.writelines(job.map(f"Rewriting {source.path.name}", convert, chunks))


def _read(layout: Layout, start: int, count: int) -> bytes:
    try:
        with layout.path.open("rb") as file:
            file.seek(start)
            return file.read(count)
    except OSError as error:
        raise file_error(layout.path, "read", error) from error


def _file_header(layout: Layout, remark: str) -> bytes:
    """The remark goes on the first blank card of the text, if there is one."""
    header = bytearray(_read(layout, 0, layout.first_trace))
    header[_FORMAT_WORD] = IEEE_FLOAT.to_bytes(2, "big" if layout.big_endian else "little")
    text = header[:TEXT_BYTES]
    encoding = "ascii" if text.count(b" ") > text.count(" ".encode("cp037")) else "cp037"
    cards = [*layout.text.split("\n"), *[""] * 40][:40]
    if blank := [number for number, card in enumerate(cards) if not card[3:].strip()]:
        card = f"C{blank[0] + 1:2d} {remark}"[:80].ljust(80)
        header[80 * blank[0] : 80 * blank[0] + 80] = card.encode(encoding, "replace")
    return bytes(header)
