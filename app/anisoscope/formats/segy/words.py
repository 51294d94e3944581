"""Trace header words: where they are and how they are stored."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bytes, Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.decoding import decode_words

# Name: the sample format code that is stored the same way, and the width in bytes.
WORD_TYPES = {"int32": (2, 4), "int16": (3, 2), "ieee": (5, 4), "ibm": (1, 4), "double": (6, 8)}
_TWO_BYTE_WORDS = {
    *range(29, 37, 2),
    69,
    71,
    *range(89, 181, 2),
    201,
    203,
    *range(209, 219, 2),
    223,
    229,
    231,
}


@dataclass(frozen=True)
class Word:
    byte: int  # 1-based, as in the standard
    type: str = "int32"
    scale: float = 1.0

    @classmethod
    def standard(cls, byte: int) -> "Word":
        return cls(byte, "int16" if byte in _TWO_BYTE_WORDS else "int32")

    @property
    def last_byte(self) -> int:
        return self.byte + WORD_TYPES[self.type][1] - 1

    def __str__(self) -> str:
        if self.scale != 1:
            return f"{self.byte}:{self.type}:{self.scale:g}"
        return str(self.byte) if self == Word.standard(self.byte) else f"{self.byte}:{self.type}"


# Name: its byte in the standard, if it has one, and its label.
_GEOMETRY_NAMES: dict[str, tuple[int | None, str]] = {
    "inline": (189, "Inline"),
    "crossline": (193, "Crossline"),
    "cdp_x": (181, "Bin centre X"),
    "cdp_y": (185, "Bin centre Y"),
    "source_x": (73, "Source X"),
    "source_y": (77, "Source Y"),
    "receiver_x": (81, "Receiver X"),
    "receiver_y": (85, "Receiver Y"),
    "scalar": (71, "Coordinate scalar"),
    "offset": (37, "Offset"),
    "offset_x": (None, "Offset east"),
    "offset_y": (None, "Offset north"),
    "azimuth": (None, "Azimuth"),
    "angle": (None, "Incidence angle"),
}
_ELEVATION_NAMES = {
    "source_elevation": (45, "Source elevation"),
    "source_depth": (49, "Source depth"),
    "receiver_elevation": (41, "Receiver elevation"),
    "source_datum": (57, "Datum at the source"),
    "receiver_datum": (53, "Datum at the receiver"),
    "elevation_scalar": (69, "Elevation scalar"),
}
HEADER_NAMES = _GEOMETRY_NAMES | _ELEVATION_NAMES
STANDARD_WORDS = {name: Word.standard(byte) for name, (byte, _) in _GEOMETRY_NAMES.items() if byte}
ELEVATION_WORDS = {name: Word.standard(byte) for name, (byte, _) in _ELEVATION_NAMES.items()}


def scale_of(scalar: Floats) -> Floats:
    """A negative scalar divides, and zero is taken for one."""
    size = np.maximum(np.abs(scalar), 1)
    return np.where(scalar < 0, 1 / size, size)


def parse_words(headers: Mapping[str, int | str]) -> dict[str, Word]:
    """Read entries such as {"inline": 9, "azimuth": "233:int32:0.1"}."""
    return {name: parse_word(name, str(text), HEADER_NAMES) for name, text in headers.items()}


def parse_word(name: str, text: str, names: Collection[str]) -> Word:
    source = f"header {name}={text}"
    if name not in names:
        raise InputError(source, f"the name must be one of {', '.join(names)}")
    byte, *rest = (part.strip() for part in text.lower().split(":"))
    try:
        word = Word.standard(int(byte))
        word = Word(word.byte, rest[0] if rest else word.type, float(rest[1]) if len(rest) > 1 else 1.0)
    except ValueError:
        word = None
    if word is None or len(rest) > 2 or word.type not in WORD_TYPES or not 0 < abs(word.scale) < math.inf:
        raise InputError(
            source, f"write BYTE, BYTE:TYPE or BYTE:TYPE:SCALE; types are {', '.join(WORD_TYPES)}"
        )
    if word.byte < 1 or (word.byte - 1) // 240 != (word.last_byte - 1) // 240:
        raise InputError(source, "the word must lie within bytes 1 to 240, or within an extension after them")
    return word


def word_values(headers: Bytes, words: Mapping[str, Word], big_endian: bool) -> dict[str, Floats]:
    """Each word of each row of `headers`, which must be wide enough."""
    rows = np.empty((len(words), len(headers)))
    decode_words(
        headers.ravel(), headers.shape[1] * np.arange(len(headers)), word_table(words), big_endian, rows, 0
    )
    return named_rows(rows, words)


def word_table(words: Mapping[str, Word]) -> Ints:
    return np.array([(word.byte - 1, *WORD_TYPES[word.type]) for word in words.values()], np.int64)


def named_rows(rows: Floats, words: Mapping[str, Word]) -> dict[str, Floats]:
    return {
        name: row if word.scale == 1 else row * word.scale
        for (name, word), row in zip(words.items(), rows, strict=True)
    }


def words_of_the_standard() -> list[Word]:
    """Every word of a trace header, in order."""
    words = [Word.standard(1)]
    while words[-1].last_byte < 240:
        words.append(Word.standard(words[-1].last_byte + 1))
    return words
