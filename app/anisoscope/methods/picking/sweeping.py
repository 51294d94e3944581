"""One pass over a survey's bins, in the order of its files, for any number of horizons."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.jobs.tasks import Tasks, run_tasks
from anisoscope.methods.picking.event import Tuning
from anisoscope.methods.reading.file_order import chunks_in_file_order
from anisoscope.methods.reading.slabs import Band, sources_for
from anisoscope.survey.gathers import Survey, TraceSource
from anisoscope.survey.parts import survey_part, velocity_part
from anisoscope.survey.velocity import Velocity

_CHUNK_TRACES = 10_000


@dataclass(frozen=True)
class PickPlan:
    """All that was settled before picking, so that any bin can be picked on its own."""

    survey: Survey
    velocity: Velocity
    t0: Floats  # per bin; NaN where there is nothing to pick
    flattened: bool
    tuning: Tuning
    reach_ms: float
    offset_over_depth: float  # how far out traces are picked
    notes: tuple[str, ...]


class Tables(NamedTuple):
    per_trace: Floats  # rows of time, amplitude, weight and time weight
    per_bin: Floats  # rows of event time, coherence and signal-to-noise

    @classmethod
    def blank(cls, survey: Survey) -> "Tables":
        per_trace = np.zeros((4, survey.trace_count), np.float32)
        per_trace[:2] = np.nan
        return cls(per_trace, np.full((3, survey.grid.size), np.nan))

    def fill(self, places: Ints, of_traces: Iterable[Floats], bins: Ints, of_bins: Iterable[Floats]) -> None:
        """`places` ascend."""
        is_run = len(places) and places[-1] - places[0] == len(places) - 1
        where = slice(places[0], places[-1] + 1) if is_run else places
        for row, values in zip(self.per_trace, of_traces, strict=True):
            row[where] = values
        for row, values in zip(self.per_bin, of_bins, strict=True):
            row[bins] = values


def sweep(
    stage: str,
    plans: Sequence[PickPlan],
    pick: Callable[[Sequence[PickPlan], Job], list[Floats]],
    job: Job,
) -> list[Tables]:
    """`pick` is given the plans of a few bins, and returns the tables of each in turn."""
    survey = plans[0].survey
    bands = [Band(plan.survey, plan.t0, plan.velocity, plan.flattened, plan.reach_ms) for plan in plans]

    def make(chunks: Sequence[Ints]) -> Iterator[Sequence[PickPlan]]:
        for bins, source in zip(chunks, sources_for(bands, chunks, job), strict=True):
            yield _parts(plans, bins, source)

    wanted = np.logical_or.reduce([np.isfinite(plan.t0) for plan in plans])
    chunks = chunks_in_file_order(survey, wanted, _CHUNK_TRACES)
    tasks = Tasks(chunks, make, pick, survey.source.resolved_paths, decided_by=plans)
    tables = [Tables.blank(survey) for _ in plans]
    for bins, arrays in run_tasks(stage, tasks, job):
        places = survey.places(bins)
        for whole, of_traces, of_bins in zip(tables, arrays[::2], arrays[1::2], strict=True):
            whole.fill(places, of_traces, bins, of_bins)
    return tables


def _parts(plans: Sequence[PickPlan], bins: Ints, source: TraceSource) -> list[PickPlan]:
    surveys = {survey: survey_part(survey, bins, source) for survey in {plan.survey for plan in plans}}
    return [
        replace(
            plan,
            survey=surveys[plan.survey],
            velocity=velocity_part(plan.velocity, plan.survey.grid, bins),
            t0=plan.t0[bins],
        )
        for plan in plans
    ]
