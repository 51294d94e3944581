"""Spread numpy work that treats each bin alone over the pool, in chunks that stay in the cache."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar, cast

import numpy as np

from anisoscope.arrays import Bools, Ints
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job

# An array with a row for each bin, or a dataclass, tuple or dictionary of such values.
PerBin = TypeVar("PerBin")
_CHUNK_BINS = 10_000


def part_of(value: PerBin, bins: slice | Ints | Bools) -> PerBin:
    return cast(PerBin, _for_arrays(lambda arrays: arrays[0][bins], [value]))


def in_chunks(stage: str, work: Callable[..., PerBin], job: Job, *values: object) -> PerBin:
    """`work(*values)`, where the arguments and the result are all per bin."""
    lengths: list[int] = []
    _for_arrays(lambda arrays: lengths.append(len(arrays[0])), [values])
    chunks = even_chunks(lengths[0], _CHUNK_BINS)
    parts = list(job.map(stage, lambda chunk: work(*part_of(values, chunk)), chunks))
    return parts[0] if len(parts) == 1 else cast(PerBin, _for_arrays(np.concatenate, parts))


def _for_arrays(function: Callable[[Sequence[Any]], object], values: Sequence[Any]) -> Any:
    """A value of the same form as each of `values`, with `function` of their matching arrays."""
    first = values[0]
    if isinstance(first, np.ndarray):
        return function(values)
    if isinstance(first, tuple):
        return tuple(_for_arrays(function, each) for each in zip(*values, strict=True))
    if isinstance(first, dict):
        return {key: _for_arrays(function, [each[key] for each in values]) for key in first}
    by_name = [{field.name: getattr(each, field.name) for field in fields(first)} for each in values]
    return replace(first, **_for_arrays(function, by_name))
