"""Which source and which receiver each trace has, by their coordinates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import ENDS, coordinates
from anisoscope.formats.segy.header_sample import HeaderSample
from anisoscope.formats.segy.planning.plan import plan_geometry
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job

Digest = TypeVar("Digest")
_CHUNK_TRACES = 65_536
_FEWEST_TRACES_A_STATION = 5


@dataclass(frozen=True, eq=False)
class Stations:
    """The sources, and then the receivers."""

    of_traces: Ints  # a row of source and receiver for each
    positions: Floats  # rows of mean X and Y
    sources: int


def read_ends(
    files: SegyFiles, numbers: Ints, digest: Callable[[dict[str, Floats]], Digest], job: Job
) -> list[tuple[Ints, Digest]] | None:
    """In chunks: where in `numbers` the traces are, and a digest of their `ENDS`. None if there are none."""
    plan = plan_geometry(HeaderSample(files), files.options)
    if not set(ENDS) <= plan.words.keys():
        return None
    words, order = {name: plan.words[name] for name in (*ENDS, "scalar")}, np.argsort(numbers, kind="stable")
    edges = np.searchsorted(numbers[order], files.first_number)
    chunks = [
        (k, order[edges[k] : edges[k + 1]][chunk])
        for k in range(len(files.files))
        for chunk in even_chunks(edges[k + 1] - edges[k], _CHUNK_TRACES)
    ]

    def read(chunk: tuple[int, Ints]) -> tuple[Ints, Digest]:
        k, own = chunk
        return own, digest(
            coordinates(files.files[k].words(words, numbers[own] - files.first_number[k]), plan)
        )

    return list(job.map("Reading stations", read, chunks))


def read_stations(files: SegyFiles, numbers: Ints, size: float, job: Job) -> Stations:
    """Of the traces with these numbers. Positions in one square of this `size` are one station."""

    def merged(at: dict[str, Floats]) -> list[tuple[Floats, Ints, Floats]]:
        return [_merged(at[f"{end}_x"], at[f"{end}_y"], size) for end in ("source", "receiver")]

    if (chunks := read_ends(files, numbers, merged, job)) is None:
        raise InputError(
            files.paths[0], "has no source and receiver coordinates, so its stations are unknown"
        )
    of_traces, positions = np.empty((len(numbers), 2), np.int32), list[Floats]()
    for end, parts in enumerate(zip(*(digest for _, digest in chunks), strict=True)):
        squares, station = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
        if len(squares) * _FEWEST_TRACES_A_STATION > len(numbers):
            found = (
                f"its {len(numbers):,} traces have {len(squares):,} {('source', 'receiver')[end]} positions"
            )
            cause = f"{found}, too many to solve for. Give a station_size above {size:g} to join near ones"
            raise InputError(files.paths[0], cause)
        first = 0
        for (own, _), (local_squares, local, _) in zip(chunks, parts, strict=True):
            of_traces[own, end] = station[first + local] + sum(map(len, positions))
            first += len(local_squares)
        x, y, count = (np.bincount(station, each) for each in np.hstack([part[2] for part in parts]))
        positions.append(np.column_stack([x / count, y / count]))
    return Stations(of_traces, np.vstack(positions), len(positions[0]))


def _merged(x: Floats, y: Floats, size: float) -> tuple[Floats, Ints, Floats]:
    """The squares that occur, the one of each position, and rows of their sums of X and Y and counts."""
    squares, own = np.unique(np.floor(x / size) + 1j * np.floor(y / size), return_inverse=True)
    return squares, own.astype(np.int32), np.array([np.bincount(own, each) for each in (x, y, None)])
