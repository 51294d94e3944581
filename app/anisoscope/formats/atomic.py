"""Write a file completely or not at all."""

import filecmp
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from anisoscope.errors import InputError, file_error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block ends well."""
    scratch = path.with_name(f".{secrets.token_hex(4)}.part{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise file_error(path, "written", error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_without_replacing(path: Path, write: Callable[[Path], object]) -> Path:
    """Write as `path`, or as name_2, name_3... if something different is there. Returns the name used."""
    try:
        with TemporaryDirectory(prefix=".", suffix=".part", dir=path.parent) as folder:
            fresh = Path(folder) / path.name
            write(fresh)
            chosen, number = path, 1
            while os.path.lexists(chosen):
                if chosen.is_file() and filecmp.cmp(chosen, fresh, shallow=False):
                    return chosen
                number += 1
                chosen = path.with_stem(f"{path.stem}_{number}")
            # Copied, because on Windows a moved file would keep the private folder's permissions.
            with replacing(chosen) as scratch:
                scratch.write_bytes(fresh.read_bytes())
            return chosen
    except OSError as error:
        raise file_error(path, "written", error) from error


def check_writable(path: Path) -> None:
    """Refuse a hopeless destination before any time is spent on what goes there."""
    if path.is_dir():
        raise InputError(path, "cannot be written: it is a folder")
    if not path.parent.is_dir():
        raise InputError(path, f"cannot be written: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise InputError(path, f"cannot be written: the folder {path.parent} is read-only")
