"""What a file's own headers say about where its traces are and how they are encoded."""

import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from anisoscope.errors import InputError, file_error
from anisoscope.survey.gathers import TimeAxis
from anisoscope.survey.units import LengthUnit

TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240
IBM_FLOAT, IEEE_FLOAT, IEEE_DOUBLE = 1, 5, 6
_FIXED_POINT_WITH_GAIN = 4

# Format code: bytes a sample, and its name.
SAMPLE_FORMATS = {
    1: (4, "IBM float"), 2: (4, "int32"), 3: (2, "int16"), 5: (4, "IEEE float"), 6: (8, "IEEE double"),
    7: (3, "int24"), 8: (1, "int8"), 9: (8, "int64"), 10: (4, "uint32"), 11: (2, "uint16"),
    12: (8, "uint64"), 15: (3, "uint24"), 16: (1, "uint8"),
}  # fmt: skip


@dataclass(frozen=True)
class Layout:
    path: Path
    size: int
    modified_ns: int
    big_endian: bool
    sample_format: int
    first_trace: int
    header_bytes: int
    time: TimeAxis
    unit: LengthUnit | None
    text: str
    notes: tuple[str, ...] = ()

    @property
    def is_su(self) -> bool:
        return self.first_trace == 0

    @property
    def sample_bytes(self) -> int:
        return SAMPLE_FORMATS[self.sample_format][0]

    @property
    def trace_bytes(self) -> int:
        return self.header_bytes + self.time.samples * self.sample_bytes

    @property
    def traces(self) -> int:
        return (self.size - self.first_trace) // self.trace_bytes

    @property
    def leftover(self) -> int:
        return (self.size - self.first_trace) % self.trace_bytes


class _Words:
    """Values of a header, by the 1-based byte numbers of the standard."""

    def __init__(self, header: bytes, big_endian: bool) -> None:
        self._header, self._order = header, ">" if big_endian else "<"

    def __call__(self, byte: int, code: str) -> int:
        return int(struct.unpack_from(self._order + code, self._header, byte - 1)[0])


def read_layout(path: Path) -> Layout:
    """Read the headers of a SEG-Y file, or of a Seismic Unix one if its name ends in .su."""
    try:
        with path.open("rb") as file:
            status = path.stat()
            reader = _su_layout if path.suffix.lower() == ".su" else _segy_layout
            return reader(file, path, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise file_error(path, "read", error) from error


def _segy_layout(file: BinaryIO, path: Path, size: int, modified_ns: int) -> Layout:
    head = file.read(FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        raise InputError(path, f"is not SEG-Y: it has {size} bytes, and the file header alone takes 3600")
    big_endian = head[3224] == 0
    binary = _Words(head, big_endian)
    sample_format = binary(3225, "H")
    if sample_format == _FIXED_POINT_WITH_GAIN:
        raise InputError(path, "its samples are in format 4 (fixed point with gain), which is not supported")
    if sample_format not in SAMPLE_FORMATS:
        raise InputError(path, f"is not SEG-Y: byte 3225 holds {sample_format}, which is no sample format")

    first_trace = _skip_extended_text(file, path, binary(3505, "h"), size)
    header = file.read(TRACE_HEADER_BYTES)
    if len(header) < TRACE_HEADER_BYTES:
        raise InputError(path, "has headers but no traces")
    trace = _Words(header, big_endian)
    revision_2 = 2 in head[3500:3502]
    extensions = (binary(3507, "H") or binary(3507, "I")) if revision_2 else 0
    interval_ms, notes = _interval_ms(path, binary(3217, "h"), trace(117, "h"))
    if extensions:
        notes += ("Trace header extensions are skipped; the standard header is used.",)
    counts = [binary(3269, "I") if revision_2 else 0, binary(3221, "H"), trace(115, "H")]
    candidates = [
        Layout(
            path=path,
            size=size,
            modified_ns=modified_ns,
            big_endian=big_endian,
            sample_format=sample_format,
            first_trace=first_trace,
            header_bytes=TRACE_HEADER_BYTES * (1 + extensions),
            time=TimeAxis(scaled_delay(trace(109, "h"), trace(215, "h")), interval_ms, count),
            unit={1: LengthUnit.METRES, 2: LengthUnit.FEET}.get(binary(3255, "h")),
            text=_decode_text(head[:TEXT_BYTES]),
            notes=notes,
        )
        for count in dict.fromkeys(counts)
        if count
    ]
    if not candidates:
        raise InputError(path, "gives no number of samples, at byte 3221 or at trace byte 115")
    layout = _filling_the_file(candidates)
    if len(candidates) > 1:
        note = f"The headers disagree on the number of samples; {layout.time.samples} fits the file's size."
        return replace(layout, notes=(*notes, note))
    return layout


def _su_layout(file: BinaryIO, path: Path, size: int, modified_ns: int) -> Layout:
    header = file.read(TRACE_HEADER_BYTES)
    if len(header) < TRACE_HEADER_BYTES or not _Words(header, True)(115, "H"):
        raise InputError(path, "is not a Seismic Unix file: it does not start with a trace header")
    candidates = []
    for big_endian in (True, False):
        trace = _Words(header, big_endian)
        time = TimeAxis(trace(109, "h"), trace(117, "H") / 1000, trace(115, "H"))
        candidates.append(
            Layout(path, size, modified_ns, big_endian, IEEE_FLOAT, 0, TRACE_HEADER_BYTES, time, None, "")
        )
    # Nothing marks the byte order. Read the wrong way round, a usual interval comes out far longer.
    layout = _filling_the_file(sorted(candidates, key=lambda each: (each.time.interval_ms, each.trace_bytes)))
    if layout.time.interval_ms == 0:
        raise InputError(path, "gives no sample interval at trace byte 117")
    return layout


def _filling_the_file(candidates: list[Layout]) -> Layout:
    for layout in candidates:
        if layout.leftover == 0:
            return layout
    first = candidates[0]
    raise InputError(
        first.path,
        f"is cut short or its traces vary in length: {first.leftover} bytes are left over "
        f"after {first.traces} traces of {first.time.samples} samples",
    )


def _skip_extended_text(file: BinaryIO, path: Path, count: int, size: int) -> int:
    if count >= 0:
        if count and FILE_HEADER_BYTES + count * TEXT_BYTES > size:
            raise InputError(path, f"is too short for the {count} extended text headers named at byte 3505")
        return file.seek(FILE_HEADER_BYTES + count * TEXT_BYTES)
    for _ in range(10_000):
        if "endtext" in _decode_text(file.read(TEXT_BYTES)).lower():
            return file.tell()
    raise InputError(path, "its extended text headers have no EndText stanza")


def _interval_ms(path: Path, in_binary: int, in_trace: int) -> tuple[float, tuple[str, ...]]:
    if in_binary <= 0 and in_trace <= 0:
        raise InputError(path, "gives no sample interval, at byte 3217 or at trace byte 117")
    if in_binary > 0 and in_trace > 0 and in_binary != in_trace:
        note = f"The sample interval is {in_binary} µs, from the binary header; the traces say {in_trace} µs."
        return in_binary / 1000, (note,)
    return max(in_binary, in_trace) / 1000, ()


def scaled_delay(delay: float, scalar: float) -> float:
    # Before revision 1, byte 215 was free for any use: only the values that the standard allows count.
    if abs(scalar) not in (10, 100, 1000, 10000):
        return float(delay)
    return float(delay * scalar if scalar > 0 else delay / -scalar)


def _decode_text(raw: bytes) -> str:
    readings = (raw.decode("cp037"), raw.decode("latin-1"))
    text = max(readings, key=lambda each: sum(c.isascii() and (c.isalnum() or c == " ") for c in each))
    text = "".join(c if c.isprintable() else " " for c in text)
    return "\n".join(text[start : start + 80].rstrip() for start in range(0, len(text), 80)).rstrip()
