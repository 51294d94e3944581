"""Strike and anisotropy against depth."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from anisoscope.api.analyses import AnyPath
from anisoscope.formats.anisotropy_log import write_log
from anisoscope.survey.anisotropy_log import AnisotropyLog


class DepthLog(Mapping[str, NDArray[Any]]):
    """The log of one borehole analysis, by the names of its CSV columns.

    Each is an array with a value for every layer or level, by ascending depth. NaN is null, and
    `log["reason"]` says why.
    """

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, log: AnisotropyLog) -> None:
        self._log = log
        self._columns: dict[str, NDArray[Any]] = {
            each.name: log.columns[each.name] for each in log.attributes
        }
        self._columns["reason"] = np.array(log.reasons, dtype=object)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<{self._log.method} log of {len(self._log.reasons)} rows>"

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the inputs, and what to know before using the log."""
        return self._log.notes

    def save(self, path: AnyPath) -> None:
        """Write the log as CSV. The file is complete or absent."""
        write_log(Path(path), self._log)
