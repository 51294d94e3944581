"""Which source and which receiver each trace has, by their coordinates."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import ENDS, GeometryPlan, coordinates
from anisoscope.formats.segy.header_sample import HeaderSample
from anisoscope.formats.segy.planning.plan import plan_geometry
from anisoscope.formats.segy.words import Word
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job

Digest = TypeVar("Digest")
_CHUNK_TRACES = 32_768
_FEWEST_TRACES_A_STATION = 5
_KINDS = "source", "receiver"


@dataclass(frozen=True, eq=False)
class Stations:
    """The sources, and then the receivers."""

    of_traces: Ints  # a row of source and receiver for each
    positions: Floats  # rows of mean X and Y
    sources: int

    @property
    def too_many(self) -> dict[str, int]:
        """The number of sources, and of receivers, if too few traces share each."""
        counts = zip(_KINDS, (self.sources, len(self.positions) - self.sources), strict=True)
        return {kind: n for kind, n in counts if n * _FEWEST_TRACES_A_STATION > len(self.of_traces)}


class Squares(NamedTuple):
    """Those that hold the sources, or the receivers, of some traces."""

    keys: Ints
    of_traces: Ints
    sums: Floats  # rows of X, Y and the count of traces


def end_words(plan: GeometryPlan) -> dict[str, Word]:
    """What `coordinates` needs for the `ENDS`; empty if the traces have none."""
    return {name: plan.words[name] for name in (*ENDS, "scalar")} if set(ENDS) <= plan.words.keys() else {}


def read_words(
    files: SegyFiles,
    numbers: Ints,
    words: Mapping[str, Word],
    digest: Callable[[dict[str, Floats]], Digest],
    job: Job,
) -> list[tuple[Ints, Digest]]:
    """In chunks, in the order of the files: where in the distinct `numbers` the traces are, and a digest."""
    if 8 * len(numbers) < files.trace_count:
        order = np.argsort(numbers)
    else:  # several times quicker than sorting
        order = np.full(files.trace_count, -1, np.int64)
        order[numbers] = np.arange(len(numbers))
        order = order[order >= 0]
    edges = np.searchsorted(numbers, files.first_number, sorter=order)
    chunks = [
        (k, order[edges[k] : edges[k + 1]][chunk])
        for k in range(len(files.files))
        for chunk in even_chunks(edges[k + 1] - edges[k], _CHUNK_TRACES)
    ]

    def read(chunk: tuple[int, Ints]) -> tuple[Ints, Digest]:
        k, own = chunk
        return own, digest(files.files[k].words(words, numbers[own] - files.first_number[k]))

    return list(job.map("Reading stations", read, chunks))


def read_ends(
    files: SegyFiles, numbers: Ints, digest: Callable[[dict[str, Floats]], Digest], job: Job
) -> list[tuple[Ints, Digest]] | None:
    """As `read_words`, for the coordinates of the `ENDS`. None if there are none."""
    plan = plan_geometry(HeaderSample(files), files.options)
    if not (words := end_words(plan)):
        return None
    return read_words(files, numbers, words, lambda values: digest(coordinates(values, plan)), job)


def read_stations(files: SegyFiles, numbers: Ints, size: float, job: Job) -> Stations:
    """Of the traces with these numbers. Positions in one square of this `size` are one station."""
    if (chunks := read_ends(files, numbers, lambda at: squares_of(at, size), job)) is None:
        raise InputError(
            files.paths[0], "has no source and receiver coordinates, so its stations are unknown"
        )
    stations = join_squares(chunks)
    for kind, count in stations.too_many.items():
        cause = f"its {len(numbers):,} traces have {count:,} {kind} positions, too many to solve for"
        raise InputError(files.paths[0], f"{cause}. Give a station_size above {size:g} to join near ones")
    return stations


def squares_of(at: Mapping[str, Floats], size: float) -> list[Squares]:
    """Of the sources and of the receivers, from the coordinates of the `ENDS`."""
    found = []
    for x, y in ((at[f"{kind}_x"], at[f"{kind}_y"]) for kind in _KINDS):
        column, row = (np.floor(each / size).astype(np.int64) for each in (x, y))
        keys, own = np.unique((column << 32) + row, return_inverse=True)
        sums = np.array([np.bincount(own, each) for each in (x, y, None)], float)
        found.append(Squares(keys, own.astype(np.int32), sums))
    return found


def join_squares(chunks: Sequence[tuple[Ints, list[Squares]]]) -> Stations:
    """`chunks` are what `read_words` gives."""
    of_traces, positions = np.empty((sum(len(own) for own, _ in chunks), 2), np.int32), list[Floats]()
    for end, parts in enumerate(zip(*(digest for _, digest in chunks), strict=True)):
        station = np.unique(np.concatenate([part.keys for part in parts]), return_inverse=True)[1]
        first, numbered = 0, (station + sum(map(len, positions))).astype(np.int32)
        for (own, _), part in zip(chunks, parts, strict=True):
            of_traces[:, end][own] = numbered[first:][part.of_traces]
            first += len(part.keys)
        x, y, count = (np.bincount(station, each) for each in np.hstack([part.sums for part in parts]))
        positions.append(np.column_stack([x / count, y / count]))
    return Stations(of_traces, np.vstack(positions), len(positions[0]))


def sample_size(traces: int) -> int:
    """So many, drawn at random, hold about 30 pairs on one station if stations are only just shared."""
    return min(traces, max(4000, math.ceil(4 * math.sqrt(traces))))


def may_be_shared(sample: Sequence[Squares], traces: int) -> bool:
    """Judged by the pairs of a random sample of so many `traces` that have a station in common."""
    for squares in sample:
        counts, drawn = squares.sums[2], len(squares.of_traces)
        others_a_trace = (traces - 1) * np.sum(counts * (counts - 1)) / max(drawn * (drawn - 1), 1)
        if others_a_trace < 0.4 * (_FEWEST_TRACES_A_STATION - 1):
            return False
    return True
