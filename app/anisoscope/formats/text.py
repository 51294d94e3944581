"""Text files as editors and spreadsheets save them."""

import codecs
import re
from pathlib import Path

from anisoscope.errors import InputError, file_error

MAX_TEXT_BYTES = 2**30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2212: "-", 0xFEFF: "", 0x200B: "", 0x1A: ""}


def read_lines(path: Path) -> list[str]:
    try:
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(path, "is too large for a text table (over 1 GB)")
        raw = path.read_bytes()
    except OSError as error:
        raise file_error(path, "read", error) from error
    text = _decode(raw)
    if "\0" in text:
        raise InputError(path, "is not a text file")
    if not text.strip():
        raise InputError(path, "is empty")
    return re.split(
        r"\r*\n|\r", text if text.isascii() and "\x1a" not in text else text.translate(_LOOKALIKES)
    )


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, "replace")
    head = raw[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return raw.decode(encoding, "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        # The code page can only affect names: digits are the same in all of them.
        return raw.decode("cp1252", "replace")
