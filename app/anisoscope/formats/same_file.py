"""Tell whether two paths name one file."""

from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path


def identity_of(path: Path) -> Hashable:
    """Equal for every name of a file. `resolve` is not: macOS keeps the case that was typed."""
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:  # some shares give every file the number zero
            return status.st_dev, status.st_ino
    return path.resolve()
