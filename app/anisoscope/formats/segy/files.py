"""Traces and header words, read through a memory map."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from anisoscope.arrays import Bytes, Floats, Ints
from anisoscope.errors import InputError, file_error
from anisoscope.formats.segy.decoding import decode_windows, decode_words
from anisoscope.formats.segy.layout import read_layout
from anisoscope.formats.segy.words import WORD_TYPES, Word
from anisoscope.survey.gathers import TimeAxis


class SegyFile:
    def __init__(self, path: Path) -> None:
        self.layout = read_layout(path)
        self.path = path
        self._absolute = path.resolve()
        try:
            self._mapped = np.asarray(np.memmap(path, np.uint8, "r"))
        except OSError as error:
            raise file_error(path, "read", error) from error

    def words(self, words: Mapping[str, Word], traces: Ints) -> dict[str, Floats]:
        table = np.array([(word.byte - 1, *WORD_TYPES[word.type]) for word in words.values()], np.int64)
        rows = decode_words(self._bytes(), self._starts(traces), table, self.layout.big_endian)
        return {name: row * word.scale for (name, word), row in zip(words.items(), rows, strict=True)}

    def read(self, traces: Ints, first_sample: Ints, count: int) -> Floats:
        layout = self.layout
        out = np.zeros((len(traces), count), np.float32)
        encoding = layout.sample_format, layout.sample_bytes, layout.time.samples, layout.big_endian
        starts = self._starts(traces) + layout.header_bytes
        decode_windows(self._bytes(), starts, first_sample.astype(np.int64), encoding, out)
        return out

    def whole_traces(self, traces: Ints) -> Floats:
        return self.read(traces, np.zeros(len(traces), np.int64), self.layout.time.samples)

    def _starts(self, traces: Ints) -> Ints:
        # The kernels do not check bounds.
        if len(traces) and not 0 <= traces.min() <= traces.max() < self.layout.traces:
            raise InputError(self.path, "does not have the traces that its index lists; open it again")
        return self.layout.first_trace + traces.astype(np.int64) * self.layout.trace_bytes

    def _bytes(self) -> Bytes:
        # Touching the map of a file that has shrunk would kill the process.
        try:
            status = self._absolute.stat()
        except OSError as error:
            raise file_error(self.path, "read", error) from error
        if (status.st_size, status.st_mtime_ns) != (self.layout.size, self.layout.modified_ns):
            raise InputError(self.path, "has changed since it was opened; open it again")
        return self._mapped


class SegyFiles:
    """Several files, such as azimuth sectors, whose traces are numbered one after another."""

    def __init__(self, paths: Sequence[Path]) -> None:
        if not paths:
            raise InputError("gathers", "no file was given")
        self.files = tuple(SegyFile(path) for path in paths)
        first, seen = self.files[0], set()
        for file in self.files:
            if file.layout.time != first.layout.time:
                cause = f"runs from {file.layout.time}, but {first.path.name} from {first.layout.time}"
                raise InputError(file.path, cause)
            if file.path.resolve() in seen:
                raise InputError(file.path, "is given twice")
            seen.add(file.path.resolve())
        self.first_number = np.cumsum([0, *(file.layout.traces for file in self.files)])

    @property
    def paths(self) -> tuple[Path, ...]:
        return tuple(file.path for file in self.files)

    @property
    def time(self) -> TimeAxis:
        return self.files[0].layout.time

    def read(self, traces: Ints, first_sample: Ints, count: int) -> Floats:
        if len(self.files) == 1:
            return self.files[0].read(traces, first_sample, count)
        out = np.zeros((len(traces), count), np.float32)
        owner = np.searchsorted(self.first_number, traces, side="right") - 1
        for number, file in enumerate(self.files):
            own = owner == number
            out[own] = file.read(traces[own] - self.first_number[number], first_sample[own], count)
        return out
