"""Copy many equal stretches of a file into memory, in the order of the file.

Where files can shrink or a share can drop under a memory map, touching the map kills the process. So
POSIX systems use `pread`, which only fails. Windows lets no mapped file shrink, and has no `pread`.
"""

import os
from typing import BinaryIO

import numpy as np
from numba import types

from anisoscope.arrays import Bytes, Ints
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
    failed_at = _read_rows(file.fileno(), starts, order, out)
    if failed_at >= 0:
        os.pread(file.fileno(), 1, failed_at)  # raises the system's own error, if there is one
        return None
    return out


@kernel
def _read_rows(descriptor: int, starts: Ints, order: Ints, out: Bytes) -> int:
    """Returns the byte that could not be read, or -1."""
    length, first = out.shape[1], 0
    buffer = np.empty(max(_BUFFER_BYTES, length), np.uint8)
    while first < len(order):
        begin, last = starts[order[first]], first
        while last + 1 < len(order):
            following = starts[order[last + 1]]
            if following - starts[order[last]] > length + _GAP_BYTES or following + length - begin > len(
                buffer
            ):
                break
            last += 1
        wanted = starts[order[last]] + length - begin
        got = _fill(descriptor, buffer, wanted, begin)
        if got < wanted:
            return int(begin + got)
        for turn in range(first, last + 1):
            row = np.uint64(order[turn])
            source = np.uint64(starts[row] - begin)
            for k in range(length):
                out[row, k] = buffer[source + np.uint64(k)]
        first = last + 1
    return -1


@subkernel
def _fill(descriptor: int, buffer: Bytes, wanted: int, begin: int) -> int:
    got = 0
    while got < wanted:
        count = _pread(descriptor, buffer[got:].ctypes.data, wanted - got, begin + got)
        if count <= 0:
            break
        got += count
    return got
