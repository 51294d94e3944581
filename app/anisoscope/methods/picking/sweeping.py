"""One pass over a survey's tiles, in the order of its files, for any number of horizons."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.jobs.tasks import Tasks, run_tasks
from anisoscope.methods.picking.event import Tuning
from anisoscope.methods.reading.file_order import chunks_in_file_order
from anisoscope.methods.reading.slabs import Band, sources_for
from anisoscope.methods.waveforms.windows import OUTWARD, Side
from anisoscope.survey.gathers import Survey, TraceSource
from anisoscope.survey.parts import survey_part, velocity_part
from anisoscope.survey.velocity import Velocity

_CHUNK_TRACES = 10_000
TILE = 8  # bins along each side of the square that shares its pilots


@dataclass(frozen=True)
class PickPlan:
    """All that was settled before picking, so that any tile can be picked on its own."""

    survey: Survey
    velocity: Velocity
    t0: Floats  # per bin; NaN where there is nothing to pick
    flattened: bool
    tuning: Tuning
    wavelet: Floats
    reach_ms: float
    offset_over_depth: float  # how far out traces are picked
    notes: tuple[str, ...]
    side: Side = Side.ABOVE
    heights: Floats | None = None  # for each trace, as in `Surface`
    demultiple: bool = True

    @property
    def band(self) -> Band:
        beyond = (OUTWARD + 3) * self.tuning.period * self.tuning.interval_ms
        return Band(self.survey, self.t0, self.velocity, self.flattened, self.reach_ms + beyond)


class Tables(NamedTuple):
    """Rows of what was measured. They are NaN where nothing was."""

    per_trace: Floats
    per_bin: Floats


# The plans of a few bins, and the tile of each bin.
PickTask = tuple[Sequence[PickPlan], Ints]


def tile_numbers(shape: tuple[int, int]) -> Ints:
    """For each bin. The tiles are alike in size."""
    rows, columns = (np.arange(count) * -(-count // TILE) // count for count in shape)
    return np.add.outer(rows * (columns[-1] + 1), columns).ravel()


def sweep(
    stage: str, plans: Sequence[PickPlan], pick: Callable[[PickTask, Job], list[Floats]], job: Job
) -> list[Tables]:
    """`pick` returns the tables of each plan in turn. Those per bin come back for the live bins."""
    survey, bands = plans[0].survey, [plan.band for plan in plans]
    tiles = tile_numbers(survey.grid.shape)

    def make(chunks: Sequence[Ints]) -> Iterator[PickTask]:
        for bins, source in zip(chunks, sources_for(bands, chunks, job), strict=True):
            yield _parts(plans, bins, source), tiles[bins]

    wanted = np.logical_or.reduce([np.isfinite(plan.t0) for plan in plans])
    chunks = chunks_in_file_order(survey, wanted, _CHUNK_TRACES, tiles)
    tasks = Tasks(chunks, make, pick, survey.source.resolved_paths, decided_by=plans)
    tables: list[Tables] = []
    for bins, arrays in run_tasks(stage, tasks, job):
        places, at = survey.places(bins), survey.live.before[bins]
        tables = tables or [_blank(survey, len(arrays[0]), len(arrays[1])) for _ in plans]
        for whole, of_traces, of_bins in zip(tables, arrays[::2], arrays[1::2], strict=True):
            whole.per_bin[:, at] = of_bins
            for row, values in zip(whole.per_trace, of_traces, strict=True):
                row[places] = values
    return tables


def _blank(survey: Survey, of_traces: int, of_bins: int) -> Tables:
    per_trace = np.full((of_traces, survey.trace_count), np.nan, np.float32)
    return Tables(per_trace, np.full((of_bins, len(survey.live)), np.nan))


def _parts(plans: Sequence[PickPlan], bins: Ints, source: TraceSource) -> list[PickPlan]:
    surveys = {survey: survey_part(survey, bins, source) for survey in {plan.survey for plan in plans}}
    return [
        replace(
            plan,
            survey=surveys[plan.survey],
            velocity=velocity_part(plan.velocity, plan.survey.grid, bins),
            t0=plan.t0[bins],
            heights=None if plan.heights is None else plan.heights[plan.survey.places(bins)],
        )
        for plan in plans
    ]
