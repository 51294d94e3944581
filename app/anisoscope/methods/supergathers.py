"""Fit every bin from the sums of its supergather. AVAZ and VVAZ share this.

Both models have an isotropic offset term followed at once by its cos 2a and sin 2a partners.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.jit import kernel
from anisoscope.jobs.chunks import bin_chunks, even_chunks
from anisoscope.jobs.job import Job
from anisoscope.signal.least_squares import solve_each
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

# The variance of (cos 2a, sin 2a) in its poorest direction is 0.5 for even coverage and 0 for two
# azimuths. This limit is reached by a single fan about 30° wide.
LEAST_AZIMUTH_SPREAD = 0.002
_CHUNK_PICKS = 500_000
_CHUNK_BINS = 8_000


@dataclass(frozen=True)
class Sums:
    """Per bin: least-squares sums, the picks in them, and the unknowns already eliminated from them."""

    matrices: Floats
    fold: Floats
    spent: Floats

    def pooled(self, shape: tuple[int, int], width: int) -> "Sums":
        return Sums(
            *(over_supergathers(each, shape, width) for each in (self.matrices, self.fold, self.spent))
        )


@dataclass(frozen=True)
class Fits:
    """Per bin, NaN where there is no fit."""

    terms: Floats
    covariance: Floats
    residual: Floats  # weighted sum of squares
    freedom: Floats

    @property
    def solved(self) -> Bools:
        return np.asarray(np.isfinite(self.residual))


def sum_bins(picks: Picks, stage: str, sum_chunk: Callable[[slice], Floats], job: Job) -> Floats:
    return np.concatenate(list(job.map(stage, sum_chunk, bin_chunks(picks.survey.bin_start, _CHUNK_PICKS))))


def symmetric(matrices: Floats) -> Floats:
    """Sums with both triangles filled."""
    return np.tril(matrices) + np.tril(matrices, -1).mT


def over_supergathers(per_bin: Floats, shape: tuple[int, int], width: int) -> Floats:
    """Each bin's values added to those of the `width` by `width` square round it."""
    grid = np.ascontiguousarray(per_bin, dtype=float).reshape(*shape, -1)
    return _add_neighbours(grid, width // 2).reshape(per_bin.shape)


@kernel
def _add_neighbours(values: Floats, reach: int) -> Floats:
    rows, columns, depth = values.shape
    out, down = np.zeros((rows, columns, depth)), np.empty((columns, depth))
    for row in range(rows):
        down.fill(0.0)
        for other in range(max(0, row - reach), min(rows, row + reach + 1)):
            for column in range(columns):
                for k in range(depth):
                    down[column, k] += values[other, column, k]
        for column in range(columns):
            for other in range(max(0, column - reach), min(columns, column + reach + 1)):
                for k in range(depth):
                    out[row, column, k] += down[other, k]
    return out


def solve_terms(sums: Sums, terms: list[int], wanted: Bools, stage: str, job: Job) -> Fits:
    """Fit only the listed terms, in the wanted bins. Errors are scaled by each fit's own residuals."""
    freedom = sums.fold - sums.spent - len(terms)
    wanted = wanted & (freedom >= 1)
    rows = np.array([*terms, -1])

    def solve(chunk: slice) -> tuple[Floats, Floats, Floats]:
        chosen = np.ascontiguousarray(sums.matrices[chunk][:, rows[:, None], rows])
        return solve_each(chosen, wanted[chunk], len(terms))

    parts = list(job.map(stage, solve, even_chunks(len(wanted), _CHUNK_BINS)))
    solutions, inverses, residual = (np.concatenate(each) for each in zip(*parts, strict=True))
    freedom = np.where(wanted, freedom, np.nan)
    return Fits(solutions, inverses * (residual / freedom)[:, None, None], residual, freedom)


def azimuth_spread(matrices: Floats, isotropic: int) -> Floats:
    """How well the azimuths separate cos 2a and sin 2a from the term before them; see the limit above."""
    i, c, s = isotropic, isotropic + 1, isotropic + 2
    with np.errstate(divide="ignore", invalid="ignore"):
        m = matrices / matrices[:, i, i, None, None]
    cc, cs, ss = (
        m[:, c, c] - m[:, c, i] ** 2,
        m[:, s, c] - m[:, c, i] * m[:, s, i],
        m[:, s, s] - m[:, s, i] ** 2,
    )
    return np.asarray((cc + ss) / 2 - np.hypot((cc - ss) / 2, cs))


def reasons_before_fitting(picks: Picks, fold: Floats, min_fold: int) -> Bytes:
    """A bin with no event of its own is not filled in from its neighbours."""
    time = picks.survey.time
    t0 = picks.horizon.times.ravel()
    return first_reason(
        np.zeros(len(fold), np.uint8),
        (Reason.NO_TRACES, picks.survey.fold.ravel() == 0),
        (Reason.NO_HORIZON, ~((t0 > max(time.start_ms, 0)) & (t0 < time.end_ms))),
        (Reason.NO_EVENT, np.isnan(picks.event_time)),
        (Reason.LOW_FOLD, fold < min_fold),
    )


def first_reason(known: Bytes, *further: tuple[Reason, Bools]) -> Bytes:
    reasons = known.copy()
    for reason, where in further:
        reasons[(reasons == Reason.NONE) & where] = reason
    return reasons


def pick_columns(
    picks: Picks, chunk: slice, values: Floats, weights: Floats
) -> tuple[Ints, tuple[Floats, ...]]:
    """What a summing kernel reads: where the chunk's bins start, and north, east, value and weight."""
    survey = picks.survey
    return survey.bin_start[chunk.start : chunk.stop + 1], (survey.north, survey.east, values, weights)
