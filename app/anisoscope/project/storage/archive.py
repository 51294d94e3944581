"""The container: a ZIP file that holds one JSON document and the arrays that it names."""

import json
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from anisoscope.errors import InputError, file_error
from anisoscope.formats.atomic import replacing
from anisoscope.version import __version__

Record: TypeAlias = dict[str, Any]
SUFFIX = ".anisoscope"
VERSION = 1
_KIND, _DOCUMENT = "anisoscope project", "project.json"
# From each earlier version to the next.
_MIGRATIONS: dict[int, Callable[[Record], Record]] = {}


class ArrayWriter:
    """Names arrays. One that is met twice is stored once."""

    def __init__(self) -> None:
        self.named: dict[int, tuple[str, NDArray[Any]]] = {}

    def __call__(self, array: NDArray[Any] | None) -> str | None:
        if array is None:
            return None
        return self.named.setdefault(id(array), (f"arrays/{len(self.named)}.npy", array))[0]


class ArrayReader:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._read: dict[str, NDArray[Any]] = {}

    def __call__(self, name: str, shape: tuple[int, ...] | None = None) -> NDArray[Any]:
        if name not in self._read:
            with self._archive.open(name) as file:
                self._read[name] = np.load(file, allow_pickle=False)
                file.read()  # the checksum is tested at the end of the member
        if shape is not None and self._read[name].shape != shape:
            raise ValueError(f"{name} has the wrong shape")
        return self._read[name]

    def optional(self, name: str | None, shape: tuple[int, ...] | None = None) -> NDArray[Any] | None:
        return None if name is None else self(name, shape)


def write_archive(path: Path, document: Record, arrays: ArrayWriter) -> None:
    heading = {"kind": _KIND, "version": VERSION, "written_by": f"Anisoscope {__version__}"}
    with (
        replacing(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, json.dumps(heading | document, indent=1, allow_nan=False))
        for name, array in arrays.named.values():
            with archive.open(name, "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)


@contextmanager
def reading_archive(path: Path) -> Iterator[tuple[Record, ArrayReader]]:
    """The document at the present version. Whatever is found malformed inside the block is called damage."""
    try:
        with path.open("rb") as file:
            if file.read(2) != b"PK":
                raise InputError(path, "is not an Anisoscope project")
            with zipfile.ZipFile(file) as archive:
                yield _current(path, archive), ArrayReader(archive)
    except OSError as error:
        raise file_error(path, "read", error) from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
    ) as error:
        raise InputError(
            path, f"is damaged and cannot be opened ({type(error).__name__}: {error})"
        ) from error


def _current(path: Path, archive: zipfile.ZipFile) -> Record:
    document: Record = json.loads(archive.read(_DOCUMENT)) if _DOCUMENT in archive.namelist() else {}
    if document.get("kind") != _KIND:
        raise InputError(path, "is not an Anisoscope project")
    if document["version"] > VERSION:
        cause = f"was saved by {document['written_by']} in a newer format; update Anisoscope to open it"
        raise InputError(path, cause)
    for version in range(document["version"], VERSION):
        document = _MIGRATIONS[version](document)
    return document
