"""The errors that Anisoscope raises on purpose. Their text is written for the user."""

from pathlib import Path


class AnisoscopeError(Exception):
    """Base of every error that has a message fit to show without a traceback."""


class InputError(AnisoscopeError):
    """A file or a value cannot be used. The message names it and the cause."""

    def __init__(self, source: str | Path, cause: str) -> None:
        super().__init__(source, cause)
        self.source = str(source)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}"


class Cancelled(AnisoscopeError):
    """The job was stopped on request."""


class ClusterError(AnisoscopeError):
    """The cluster cannot do the work. The inputs may be sound."""


def file_error(path: Path, action: str, error: OSError) -> InputError:
    """Say what the operating system said, as in "x.sgy: cannot be read: no such file or directory"."""
    reason = error.strerror or str(error)
    return InputError(path, f"cannot be {action}: {reason[:1].lower()}{reason[1:]}")
