"""How samples are stored, and how to tell IBM floats from IEEE ones whatever their label."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from anisoscope.errors import InputError

IBM_FLOAT, FIXED_POINT_WITH_GAIN, IEEE_FLOAT, IEEE_DOUBLE = 1, 4, 5, 6

# Format code: bytes a sample, and its name.
SAMPLE_FORMATS = {
    1: (4, "IBM float"), 2: (4, "int32"), 3: (2, "int16"), 4: (4, "fixed point with gain"),
    5: (4, "IEEE float"), 6: (8, "IEEE double"), 7: (3, "int24"), 8: (1, "int8"), 9: (8, "int64"),
    10: (4, "uint32"), 11: (2, "uint16"), 12: (8, "uint64"), 15: (3, "uint24"), 16: (1, "uint8"),
}  # fmt: skip
FLOAT_FORMATS = {"ibm": IBM_FLOAT, "ieee": IEEE_FLOAT}

Words = NDArray[np.uint32]

_ENOUGH_VALUES = 300
# How often each hexadecimal digit leads the lower 24 bits, among values of many sizes. An IBM fraction
# should never start with 0, though a few writers let it. The bits of an IEEE float do so 8.5% of the time.
_IBM_DIGITS = np.append(0.05, 0.95 * np.diff(np.log2(np.arange(1, 17))) / 4)
_IEEE_DIGITS = np.tile(np.diff(np.log2(np.arange(8, 17))) / 2, 2)


def leading_digits(words: Words) -> NDArray[np.uint32]:
    return np.asarray(words >> 20 & 0xF, np.uint32)


def true_format(path: Path, label: int, words: Words) -> tuple[int, tuple[str, ...]]:
    """The format of these four-byte samples, with a note if it is not plainly the one of the label."""
    values = np.unique(words[words << 8 != 0])
    shown = _float_format(values)
    if label == FIXED_POINT_WITH_GAIN and not (words >> 24).any():
        return label, ("Samples are fixed point with gain G, and are read as the integer times 2 to the −G.",)
    if label == FIXED_POINT_WITH_GAIN and shown is None:
        cause = "its samples are labelled as fixed point with gain, which they are not"
        raise InputError(path, f"{cause}. If they are floats, give --sample-format ibm or ieee")
    names = {code: name for name, code in FLOAT_FORMATS.items()}
    if shown is not None and shown != label:
        finding = (
            f"labelled {SAMPLE_FORMATS[label][1]}, but their bits are those of {SAMPLE_FORMATS[shown][1]}s"
        )
        return shown, (f"The samples of {path.name} are {finding}, and they are read so (--sample-format).",)
    if label == IBM_FLOAT and np.count_nonzero(leading_digits(values) == 0) > 0.02 * len(values):
        doubt = (
            f"The samples of {path.name} are read as IBM floats, as labelled, though not all are normalised."
        )
        return label, (f"{doubt} If they look wrong, give --sample-format {names[IEEE_FLOAT]}.",)
    return label, ()


def _float_format(values: Words) -> int | None:
    """None where the values are too few or too alike to tell, as in a velocity cube."""
    if len(values) < _ENOUGH_VALUES or not 0.05 < np.mean(values >> 31) < 0.95:
        return None
    if np.count_nonzero(np.bincount(values >> 24 & 0x7F) > 0.01 * len(values)) < 2:
        return None
    shares = np.bincount(leading_digits(values), minlength=16) / len(values)
    like_ieee = shares @ np.log(_IEEE_DIGITS / _IBM_DIGITS) > 0
    if like_ieee:
        return IEEE_FLOAT if 0.02 < shares[0] < 0.25 else None
    return IBM_FLOAT if shares[0] == 0 else None
