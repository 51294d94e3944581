"""The one pass over the headers that sorts a survey's traces into bins."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import (
    GatherOptions,
    GeometryPlan,
    TraceGeometry,
    plan_geometry,
    read_geometry,
    sample_traces,
)
from anisoscope.formats.segy.index_cache import load_index, save_index
from anisoscope.formats.segy.words import Word
from anisoscope.jit import kernel
from anisoscope.jobs.chunks import bin_chunks, even_chunks
from anisoscope.jobs.job import Job
from anisoscope.survey.gathers import Survey
from anisoscope.survey.grid import BinGrid, LineAxis
from anisoscope.survey.grid_fit import fit_grid

MAX_BINS = 50_000_000
_CHUNK_TRACES = 100_000
_LINE_HINT = "Name the right words with --header inline=BYTE --header crossline=BYTE"


def open_survey(paths: Sequence[Path], options: GatherOptions, job: Job) -> Survey:
    """Open one or more files as a survey, from their saved index if they have not changed."""
    job.report("Opening gathers", 0.0)
    files = SegyFiles(paths)
    plan = plan_geometry(files, options)
    survey = load_index(files, plan)
    if survey is None:
        survey = _index(files, plan, job)
        save_index(survey, files, plan)
    return survey


def sample_geometry(files: SegyFiles, plan: GeometryPlan) -> TraceGeometry:
    """The live ones of a few thousand traces of each file: enough for a preview."""
    parts = [read_geometry(files, n, sample_traces(file), plan) for n, file in enumerate(files.files)]
    columns = {
        column.name: np.concatenate([getattr(part, column.name)[part.live] for part in parts])
        for column in fields(TraceGeometry)
    }
    return TraceGeometry(**columns)


def fit_survey_grid(path: Path, traces: TraceGeometry, plan: GeometryPlan) -> tuple[BinGrid, Ints]:
    """The grid, and each trace's bin. Refuses line numbers that contradict the coordinates."""
    if not traces.live.any():
        raise InputError(path, "every trace is marked dead (trace byte 29)")
    live = slice(None) if traces.live.all() else traces.live
    inlines, crosslines = LineAxis.covering(traces.inline[live]), LineAxis.covering(traces.crossline[live])
    size = inlines.count * crosslines.count
    if size > min(MAX_BINS, 1_000_000 + 1000 * len(traces.live)):
        cause = f"inlines {inlines} and crosslines {crosslines} would make {size:,} bins. {_LINE_HINT}"
        raise InputError(path, cause)
    axes = (inlines.first, inlines.step), (crosslines.first, crosslines.step, crosslines.count)
    bins, sums = _bin_traces(traces.live, (traces.inline, traces.crossline), (traces.x, traces.y), axes, size)
    placed = np.flatnonzero(sums[:, 2])
    cells = np.column_stack(np.divmod(placed, crosslines.count)).astype(float)
    fit = fit_grid(inlines, crosslines, cells, sums[placed, :2] / sums[placed, 2:], plan.unit)
    if "crossline" not in plan.words and np.nan_to_num(np.ptp(traces.x) + np.ptp(traces.y)) > 200:
        raise InputError(path, f"has no line or CDP numbers, and its midpoints are far apart. {_LINE_HINT}")
    if fit.misfit > 1.5:
        cause = f"its coordinates lie {fit.misfit:.3g} bins from any regular grid of its lines. {_LINE_HINT}"
        raise InputError(path, cause)
    return fit.grid, bins


def _index(files: SegyFiles, plan: GeometryPlan, job: Job) -> Survey:
    traces = _read_all_headers(files, plan, job)
    grid, bins = fit_survey_grid(files.paths[0], traces, plan)
    bin_start, order = _group_by_bin(bins, grid.size)
    north, east = traces.north, traces.east

    def sort_by_offset(chunk: slice) -> Ints:
        # Ties are broken by direction, so that the order in the file has no effect on any result.
        own = order[bin_start[chunk.start] : bin_start[chunk.stop]]
        n, e = north[own], east[own]
        return own[np.lexsort((e, n, np.hypot(n, e), bins[own]))]

    order = np.concatenate(list(job.map("Sorting traces", sort_by_offset, bin_chunks(bin_start, 20_000))))
    notes = plan.notes
    if dead := len(bins) - len(order):
        notes += (f"{dead:,} traces are marked dead in their headers and are left out.",)
    if not grid.located:
        notes += ("The headers give no bin positions, so maps are drawn by line number and have no X or Y.",)
    numbers = _cdp_numbers(files, bin_start, order)
    return Survey(files, grid, bin_start, order, north[order], east[order], plan.has_azimuths, notes, numbers)


def _cdp_numbers(files: SegyFiles, bin_start: Ints, order: Ints) -> Ints | None:
    filled = np.flatnonzero(np.diff(bin_start))
    traces, numbers = order[bin_start[filled]], np.zeros(len(bin_start) - 1, np.int64)
    for file, first in zip(files.files, files.first_number, strict=False):
        own = (traces >= first) & (traces < first + file.layout.traces)
        numbers[filled[own]] = file.words({"cdp": Word(21)}, traces[own] - first)["cdp"]
    return numbers if numbers.any() else None


def _read_all_headers(files: SegyFiles, plan: GeometryPlan, job: Job) -> TraceGeometry:
    count = int(files.first_number[-1])
    whole = TraceGeometry(
        live=np.empty(count, np.bool_),
        inline=np.empty(count, np.int32),
        crossline=np.empty(count, np.int32),
        x=np.empty(count),
        y=np.empty(count),
        north=np.empty(count, np.float32),
        east=np.empty(count, np.float32),
    )
    chunks = [
        (number, chunk)
        for number, file in enumerate(files.files)
        for chunk in even_chunks(file.layout.traces, _CHUNK_TRACES)
    ]

    def read(chunk: tuple[int, slice]) -> TraceGeometry:
        return read_geometry(files, chunk[0], np.arange(chunk[1].start, chunk[1].stop), plan)

    filled = 0
    for part in job.map("Reading headers", read, chunks):
        for column in fields(TraceGeometry):
            getattr(whole, column.name)[filled : filled + len(part.live)] = getattr(part, column.name)
        filled += len(part.live)
    return whole


@kernel
def _bin_traces(
    live: Bools,
    lines: tuple[Ints, Ints],
    position: tuple[Floats, Floats],
    axes: tuple[tuple[int, int], tuple[int, int, int]],
    size: int,
) -> tuple[Ints, Floats]:
    """Each trace's bin (-1 if dead), and each bin's sum of X, sum of Y and count of placed traces."""
    (first_inline, inline_step), (first_crossline, crossline_step, columns) = axes
    (inline, crossline), (x, y) = lines, position
    bins, sums = np.empty(len(live), np.int32), np.zeros((size, 3))
    for i in range(len(live)):
        row, column = (
            (inline[i] - first_inline) // inline_step,
            (crossline[i] - first_crossline) // crossline_step,
        )
        bins[i] = row * columns + column if live[i] else -1
        if live[i] and not np.isnan(x[i]):
            sums[bins[i], 0] += x[i]
            sums[bins[i], 1] += y[i]
            sums[bins[i], 2] += 1
    return bins, sums


@kernel
def _group_by_bin(bins: Ints, size: int) -> tuple[Ints, Ints]:
    """A counting sort: where each bin starts, and the trace numbers in that order."""
    start, filled = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    for b in bins:
        if b >= 0:
            start[b + 1] += 1
    for b in range(size):
        start[b + 1] += start[b]
    order = np.empty(start[size], np.int64)
    for trace, b in enumerate(bins):
        if b >= 0:
            order[start[b] + filled[b]] = trace
            filled[b] += 1
    return start, order
