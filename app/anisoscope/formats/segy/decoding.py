"""Kernels that turn a file's bytes into numbers."""

import numpy as np

from anisoscope.arrays import Bytes, Floats, Ints
from anisoscope.formats.segy.sample_formats import FIXED_POINT_WITH_GAIN, IBM_FLOAT, IEEE_DOUBLE, IEEE_FLOAT
from anisoscope.jit import kernel

_INT32, _FIRST_UNSIGNED_FORMAT = 2, 10
_HEADERS_IN_CACHE = 64
_IBM_SCALES = 16.0 ** (np.arange(128) - 64) / 2**24


@kernel
def _word(raw: Bytes, at: int, big_endian: bool) -> int:
    # Unsigned indices spare a test for negative ones, so the four loads merge into one.
    p, one = np.uint64(at), np.uint64(1)
    a, b, c, d = raw[p], raw[p + one], raw[p + one + one], raw[p + one + one + one]
    if not big_endian:
        a, b, c, d = d, c, b, a
    return int(np.int64(a) << 24 | np.int64(b) << 16 | np.int64(c) << 8 | np.int64(d))


@kernel
def _from_ibm(word: int) -> float:
    return float((1 - 2 * (word >> 31)) * (word & 0xFFFFFF) * _IBM_SCALES[word >> 24 & 0x7F])


@kernel
def _from_ieee(word: int) -> float:
    return float(np.uint32(word).view(np.float32))


@kernel
def _number(raw: Bytes, at: int, code: int, width: int, big_endian: bool) -> float:
    if code == IBM_FLOAT:
        return _from_ibm(_word(raw, at, big_endian))
    if code == IEEE_FLOAT:
        return _from_ieee(_word(raw, at, big_endian))
    bits = np.int64(0)
    for k in range(width):
        bits = bits << 8 | np.int64(raw[at + (k if big_endian else width - 1 - k)])
    if code == IEEE_DOUBLE:
        return float(np.int64(bits).view(np.float64))
    if code == FIXED_POINT_WITH_GAIN:
        return float((bits << 48 >> 48) * 0.5 ** (bits >> 16 & 0xFF))
    if code >= _FIRST_UNSIGNED_FORMAT:
        return float(np.uint64(bits))
    spare = 64 - 8 * width
    return float(bits << spare >> spare)


@kernel
def decode_windows(
    raw: Bytes, starts: Ints, first_sample: Ints, encoding: tuple[int, int, int, bool], out: Floats
) -> None:
    """Copy into row i of `out` the trace whose samples begin at byte `starts[i]`, from `first_sample[i]`.

    `encoding` is the format code, bytes a sample, samples a trace, and whether it is big-endian.
    """
    code, width, samples, big_endian = encoding
    for i in range(len(starts)):
        at = starts[i] + first_sample[i] * width
        inside = range(max(0, -first_sample[i]), min(out.shape[1], samples - first_sample[i]))
        if code == IBM_FLOAT:
            for k in inside:
                out[i, k] = _from_ibm(_word(raw, at + 4 * k, big_endian))
        elif code == IEEE_FLOAT:
            for k in inside:
                out[i, k] = _from_ieee(_word(raw, at + 4 * k, big_endian))
        else:
            for k in inside:
                out[i, k] = _number(raw, at + width * k, code, width, big_endian)


@kernel
def decode_words(raw: Bytes, starts: Ints, words: Ints, big_endian: bool) -> Floats:
    """One row for each word, given as (0-based byte, format code, width), from each header in `starts`."""
    out = np.empty((len(words), len(starts)))
    for first in range(0, len(starts), _HEADERS_IN_CACHE):
        some = range(first, min(first + _HEADERS_IN_CACHE, len(starts)))
        for w in range(len(words)):
            byte, code, width = words[w, 0], words[w, 1], words[w, 2]
            if code == _INT32:
                for i in some:
                    out[w, i] = np.int32(_word(raw, starts[i] + byte, big_endian))
            else:
                for i in some:
                    out[w, i] = _number(raw, starts[i] + byte, code, width, big_endian)
    return out
