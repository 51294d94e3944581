"""Copy many equal stretches of a file into memory, in the order of the file.

Where files can shrink or a share can drop under a memory map, touching the map kills the process. So
POSIX systems use `pread`, which only fails. Windows lets no mapped file shrink, and has no `pread`.
"""

import os
from typing import BinaryIO

import numpy as np
from numba import types

from anisoscope.arrays import Bytes, Floats, Ints
from anisoscope.formats.segy.decoding import decode_words
from anisoscope.jit import kernel, subkernel

HAS_PREAD = hasattr(os, "pread")
_pread = types.ExternalFunction("pread", types.intp(types.intc, types.uintp, types.uintp, types.int64))
# Stretches this close are fetched by one call, which costs about as much as copying the gap.
_GAP_BYTES, _BUFFER_BYTES = 4096, 2**18


def fetch(file: BinaryIO, starts: Ints, length: int) -> Bytes | None:
    """A row of `length` bytes from each of `starts`; None if the file ends too soon."""
    out = np.empty((len(starts), length), np.uint8)
    if not out.size:
        return out
    order = np.argsort(starts, kind="stable")
    if not HAS_PREAD:
        mapped = np.memmap(file, np.uint8, "r")
        if starts[order[-1]] + length > len(mapped):
            return None
        out[order] = np.lib.stride_tricks.sliding_window_view(mapped, length)[starts[order]]
        return out
    return out if _succeeded(file, _read_rows(file.fileno(), starts[order], order, out)) else None


def fetch_words(file: BinaryIO, starts: Ints, words: Ints, big_endian: bool) -> Floats | None:
    """As `decode_words` gives them. Headers in the order of the file are decoded as they arrive."""
    out, length = np.empty((len(words), len(starts))), int((words[:, 0] + words[:, 2]).max())
    if HAS_PREAD and (starts[1:] >= starts[:-1]).all():
        return (
            out
            if _succeeded(file, _read_words(file.fileno(), starts, length, words, big_endian, out))
            else None
        )
    if (rows := fetch(file, starts, length)) is None:
        return None
    decode_words(rows.ravel(), length * np.arange(len(rows)), words, big_endian, out, 0)
    return out


def _succeeded(file: BinaryIO, failed_at: int) -> bool:
    if failed_at >= 0:
        os.pread(file.fileno(), 1, failed_at)  # raises the system's own error, if there is one
    return failed_at < 0


@kernel
def _read_rows(descriptor: int, starts: Ints, rows: Ints, out: Bytes) -> int:
    """Returns the byte that could not be read, or -1."""
    length, first = out.shape[1], 0
    buffer = np.empty(max(_BUFFER_BYTES, length), np.uint8)
    while first < len(starts):
        stop, failed_at = _read_run(descriptor, starts, first, length, buffer)
        if failed_at >= 0:
            return failed_at
        for turn in range(first, stop):
            row, source = np.uint64(rows[turn]), np.uint64(starts[turn] - starts[first])
            for k in range(length):
                out[row, k] = buffer[source + np.uint64(k)]
        first = stop
    return -1


@kernel
def _read_words(
    descriptor: int, starts: Ints, length: int, words: Ints, big_endian: bool, out: Floats
) -> int:
    first, buffer, within = 0, np.empty(_BUFFER_BYTES, np.uint8), np.empty(len(starts), np.int64)
    while first < len(starts):
        stop, failed_at = _read_run(descriptor, starts, first, length, buffer)
        if failed_at >= 0:
            return failed_at
        for turn in range(first, stop):
            within[turn - first] = starts[turn] - starts[first]
        decode_words(buffer, within[: stop - first], words, big_endian, out, int(np.int64(first)))
        first = stop
    return -1


@subkernel
def _read_run(descriptor: int, starts: Ints, first: int, length: int, buffer: Bytes) -> tuple[int, int]:
    """Read the stretches that lie close after `first`. Returns the next one, and a byte that failed or -1."""
    begin, stop, got = starts[first], first + 1, 0
    while (
        stop < len(starts)
        and starts[stop] - starts[stop - 1] <= length + _GAP_BYTES
        and starts[stop] + length - begin <= len(buffer)
    ):
        stop += 1
    wanted = starts[stop - 1] + length - begin
    while got < wanted:
        count = _pread(descriptor, buffer.ctypes.data + np.uint64(got), wanted - got, begin + got)
        if count <= 0:
            return stop, int(begin + got)
        got += count
    return stop, -1
