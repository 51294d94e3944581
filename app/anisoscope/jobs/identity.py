"""Digests that say whether two runs, or two machines, have the same code, files and inputs."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

_PACKAGE = Path(__file__).parents[1]
_COMPUTING = "analyses", "formats", "jobs", "methods", "physics", "signal", "survey"
_SAMPLES, _SAMPLE_BYTES = 16, 4096


class FileStamp(NamedTuple):
    """What a file and a faithful copy of it on another machine share."""

    size: int
    modified_ns: int
    sample: str  # copying tools keep the time of a file that they replace


def stamp_of(path: Path) -> FileStamp:
    with path.open("rb", buffering=0) as file:
        status, digest = os.fstat(file.fileno()), hashlib.sha256()
        for number in range(_SAMPLES):
            file.seek(max(status.st_size - _SAMPLE_BYTES, 0) * number // (_SAMPLES - 1))
            digest.update(file.read(_SAMPLE_BYTES))
    return FileStamp(status.st_size, status.st_mtime_ns, digest.hexdigest())


@cache
def code_digest() -> str:
    """Of every source that a task can run, whatever its line endings."""
    paths = [
        *_PACKAGE.glob("*.py"),
        *(path for name in _COMPUTING for path in (_PACKAGE / name).rglob("*.py")),
    ]
    digest = hashlib.sha256()
    for path in sorted(paths, key=lambda path: path.parts):
        digest.update(path.read_bytes().replace(b"\r", b""))
    return digest.hexdigest()


def digest_of(value: object) -> str:
    """Of the contents of numbers, text and arrays, and of the collections and objects that hold them."""
    digest = hashlib.sha256()
    for piece in _pieces(value, {}):
        digest.update(piece.encode(errors="backslashreplace") if isinstance(piece, str) else piece)
    return digest.hexdigest()


def _pieces(value: object, seen: dict[int, tuple[int, object]]) -> Iterator[str | memoryview]:
    yield f"<{type(value).__name__}>"
    if value is None or isinstance(value, str | int | float | range | Path | Enum | np.generic):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        if id(value) in seen:  # several horizons share one index, which is large
            yield f"array {seen[id(value)][0]}"
            return
        seen[id(value)] = len(seen), value
        yield f"{value.dtype.str}{value.shape}"
        yield np.ascontiguousarray(value).reshape(-1).view(np.uint8).data
    else:
        for part in _parts(value):
            yield from _pieces(part, seen)
        yield "</>"


def _parts(value: object) -> list[object]:
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if is_dataclass(value):
        return [getattr(value, each.name) for each in fields(value)]
    if callable(value):
        raise TypeError(f"what {value!r} does cannot be told from its contents")
    return list(vars(value).items())
