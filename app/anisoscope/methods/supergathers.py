"""Fit every bin from the sums of its supergather. AVAZ and VVAZ share this.

Both models have an isotropic offset term followed at once by its cos 2a and sin 2a partners.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.jobs.chunks import bin_chunks, even_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods.elimination import solve_bins
from anisoscope.methods.per_bin import in_chunks, part_of
from anisoscope.survey.gathers import Survey
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

# The variance of (cos 2a, sin 2a) in its poorest direction is 0.5 for even coverage and 0 for two
# azimuths. This limit is reached by a single fan about 30° wide.
LEAST_AZIMUTH_SPREAD = 0.002
_CHUNK_BINS = 5_000
_CHUNK_PICKS = 1_000_000
_CHUNK_VALUES = 500_000
_PIECE = 1024  # values that are added to again and again while they are in the nearest cache
_POOLING = "Adding up supergathers"


@dataclass(frozen=True)
class Sums:
    """Per bin: least-squares sums, the picks in them, and the unknowns already eliminated from them."""

    matrices: Floats
    fold: Floats
    spent: Floats

    def pooled(self, shape: tuple[int, int], width: int, job: Job) -> "Sums":
        counts = (over_supergathers(each, shape, width) for each in (self.fold, self.spent))
        return Sums(over_supergathers(self.matrices, shape, width, job), *counts)


@dataclass(frozen=True)
class Fits:
    """Per bin, NaN where there is no fit."""

    terms: Floats
    covariance: Floats
    residual: Floats  # weighted sum of squares
    freedom: Floats

    @classmethod
    def empty(cls, bins: int, terms: int) -> "Fits":
        return cls(np.empty((bins, terms)), np.empty((bins, terms, terms)), *np.empty((2, bins)))

    @property
    def solved(self) -> Bools:
        return np.asarray(np.isfinite(self.residual))


def pick_chunks(survey: Survey) -> list[slice]:
    """Runs of bins for a kernel that goes through their picks."""
    return bin_chunks(survey.bin_start, _CHUNK_PICKS)


def solving_chunks(bins: int) -> list[slice]:
    return even_chunks(bins, _CHUNK_BINS)


def over_supergathers(per_bin: Floats, shape: tuple[int, int], width: int, job: Job | None = None) -> Floats:
    """Each bin's values added to those of the `width` by `width` square round it. A `job` shares the work."""
    lines = np.ascontiguousarray(per_bin, dtype=float).reshape(shape[0], -1)
    out, depth = np.empty(lines.shape), lines.shape[1] // shape[1]

    def add(rows: slice) -> None:
        _add_neighbours(lines, depth, width // 2, rows.start, out[rows])

    if job is None:
        add(slice(0, shape[0]))
    else:
        job.run(_POOLING, add, even_chunks(shape[0], max(_CHUNK_VALUES // lines.shape[1], 1)))
    return out.reshape(per_bin.shape)


@kernel
def _add_neighbours(lines: Floats, depth: int, reach: int, first: int, out: Floats) -> None:
    """A row of `lines` is an inline, with `depth` values for each bin. `out` starts at row `first`."""
    length, margin = lines.shape[1], reach * depth
    down, values, sums = np.zeros(length + 2 * margin), lines.reshape(-1), out.reshape(-1)
    for start in range(0, len(out) * length, length):
        row = first + start // length
        top, bottom = max(0, row - reach), min(len(lines), row + reach + 1)
        _add_runs(values, top * length, length, bottom - top, down[margin : margin + length])
        _add_runs(down, 0, depth, 2 * reach + 1, sums[start : start + length])


@subkernel
def _add_runs(values: Floats, first: int, stride: int, count: int, out: Floats) -> None:
    """Fill `out` with the sum of `count` runs of `values`, which start `stride` apart. Three go at once."""
    for start in range(0, len(out), _PIECE):
        piece = out[start : start + _PIECE]
        piece[:] = 0.0
        for run in range(count // 3):
            a = first + start + 3 * run * stride
            one, two, three = values[a:], values[a + stride :], values[a + 2 * stride :]
            for k in range(len(piece)):
                piece[k] += one[k] + two[k] + three[k]
        for run in range(count - count % 3, count):
            one = values[first + start + run * stride :]
            for k in range(len(piece)):
                piece[k] += one[k]


def solve_terms(sums: Sums, terms: list[int], wanted: Bools, stage: str, job: Job) -> Fits:
    """Fit only the listed terms, in the wanted bins. Errors are scaled by each fit's own residuals."""
    return solve_first(sums, [terms], wanted, len(terms), stage, job)


def solve_few(sums: Sums, terms: list[int], wanted: Bools, stage: str, job: Job) -> tuple[Ints, Fits]:
    """As `solve_terms`, where few bins may be wanted: those that could be solved, and their fits alone."""
    bins = np.flatnonzero(wanted)
    fits = solve_terms(part_of(sums, bins), terms, wanted[bins], stage, job)
    return bins[fits.solved], part_of(fits, fits.solved)


def solve_first(
    sums: Sums,
    choices: list[list[int]],
    wanted: Bools,
    size: int,
    stage: str,
    job: Job,
    factors: Floats | None = None,
) -> Fits:
    """As `solve_terms`, with the first of these lists that each bin can solve, and zeros up to `size` terms.

    `factors` scale each bin's covariance further.
    """
    fits = Fits.empty(len(wanted), size)

    def solve(chunk: slice) -> None:
        part = part_of(fits, chunk)
        solve_chunk(sums, choices, wanted, chunk, part)
        noise = part.residual / part.freedom
        part.covariance[:] *= (noise if factors is None else noise * factors[chunk])[:, None, None]

    job.run(stage, solve, solving_chunks(len(wanted)))
    return fits


def solve_chunk(sums: Sums, choices: list[list[int]], wanted: Bools, chunk: slice, out: Fits) -> None:
    """Fill `out` for some bins, with the inverse normal matrices in place of the covariances."""
    matrices, left = np.ascontiguousarray(sums.matrices[chunk]), wanted[chunk]
    out.residual[:] = out.freedom[:] = np.nan
    for terms in choices:
        freedom = sums.fold[chunk] - sums.spent[chunk] - len(terms)
        rows, bins = np.array([*terms, matrices.shape[1] - 1]), np.flatnonzero(left & (freedom >= 1))
        solve_bins(matrices, rows, bins, (out.terms, out.covariance, out.residual))
        np.copyto(out.freedom, freedom, where=left & out.solved)
        left = left & ~out.solved
    unsolved = np.flatnonzero(~out.solved)
    out.terms[unsolved] = out.covariance[unsolved] = np.nan


def azimuth_spread(matrices: Floats, isotropic: int) -> Floats:
    """How well the azimuths separate cos 2a and sin 2a from the term before them; see the limit above."""
    i, c, s = isotropic, isotropic + 1, isotropic + 2
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 1 / matrices[:, i, i]
        mean_c, mean_s = matrices[:, c, i] * scale, matrices[:, s, i] * scale
        cc, ss = matrices[:, c, c] * scale - mean_c**2, matrices[:, s, s] * scale - mean_s**2
        cs = matrices[:, s, c] * scale - mean_c * mean_s
        return np.asarray((cc + ss) / 2 - np.sqrt(((cc - ss) / 2) ** 2 + cs**2))


def has_azimuths(sums: Sums, isotropic: int, stage: str, job: Job) -> Bools:
    """Where `azimuth_spread` is enough to fit the terms in 2a."""
    spread = in_chunks(stage, lambda matrices: azimuth_spread(matrices, isotropic), job, sums.matrices)
    return np.asarray(spread >= LEAST_AZIMUTH_SPREAD)


def reasons_before_fitting(picks: Picks, fold: Floats, min_fold: int) -> Bytes:
    """A bin with no event of its own is not filled in from its neighbours."""
    return first_reason(
        np.zeros(len(fold), np.uint8),
        (Reason.NO_TRACES, picks.survey.fold.ravel() == 0),
        (Reason.NO_HORIZON, ~picks.survey.time.holds_events(picks.horizon.times.ravel())),
        (Reason.NO_EVENT, np.isnan(picks.event_time)),
        (Reason.LOW_FOLD, fold < min_fold),
    )


def first_reason(known: Bytes, *further: tuple[Reason, Bools]) -> Bytes:
    reasons = known.copy()
    for reason, where in further:
        reasons[(reasons == Reason.NONE) & where] = reason
    return reasons
