"""How well the picks in each fit cover angle and azimuth."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bytes, Floats, Ints
from anisoscope.jit import kernel
from anisoscope.jobs.chunks import bin_chunks, even_chunks
from anisoscope.jobs.job import Job
from anisoscope.physics.moveout import sine_squared_of_incidence
from anisoscope.survey.picks import Picks

_STAGE = "Measuring coverage"


@dataclass(frozen=True)
class Selection:
    """Which picks a fit takes: those of some weight, within limits of sin²θ and of offset."""

    weight: Floats
    rays: Floats  # per bin: the last four arguments of `sine_squared_of_incidence`
    sines_squared: tuple[float, float] | None
    shortest: float
    longest: Floats  # per bin


@dataclass(frozen=True)
class Coverage:
    """Per bin, over its supergather, in degrees. The gap is good to one degree."""

    largest_angle: Floats
    azimuth_gap: Floats


def measure_coverage(picks: Picks, chosen: Selection, supergather: int, job: Job) -> Coverage:
    survey = picks.survey
    limits = (*(chosen.sines_squared or (math.nan, math.nan)), float(chosen.shortest))
    columns = survey.north, survey.east, chosen.weight, survey.whole_degrees

    def of_bins(chunk: slice) -> tuple[Floats, Bytes]:
        starts = survey.bin_start[chunk.start : chunk.stop + 1]
        return _cover_bins(starts, columns, chosen.rays[chunk], chosen.longest[chunk], limits)

    parts = zip(*job.map(_STAGE, of_bins, bin_chunks(survey.bin_start, 500_000)), strict=True)
    largest, seen = (np.concatenate(each) for each in parts)

    def pooled(chunk: slice) -> Floats:
        return _pool(largest, seen, survey.grid.shape, supergather // 2, chunk.start, chunk.stop)

    sines_squared, gaps = np.concatenate(list(job.map(_STAGE, pooled, even_chunks(len(largest), 20_000)))).T
    return Coverage(
        np.degrees(np.arcsin(np.sqrt(sines_squared))), gaps if survey.has_azimuths else gaps * np.nan
    )


@kernel
def _cover_bins(
    starts: Ints,
    columns: tuple[Floats, Floats, Floats, Bytes],
    rays: Floats,
    longest: Floats,
    limits: tuple[float, float, float],
) -> tuple[Floats, Bytes]:
    (north, east, weight, degrees), (low, high, shortest) = columns, limits
    largest, seen = np.full(len(rays), -1.0), np.zeros((len(rays), 180), np.uint8)
    for b in range(len(rays)):
        for i in range(starts[b], starts[b + 1]):
            n, e = float(north[i]), float(east[i])
            s = sine_squared_of_incidence(n, e, rays[b, 0], rays[b, 1], rays[b, 2], rays[b, 3])
            if (
                weight[i] > 0
                and not (s < low or s > high)
                and shortest**2 <= n * n + e * e <= longest[b] ** 2
            ):
                seen[b, degrees[i]] |= n != 0 or e != 0
                if s > largest[b]:
                    largest[b] = min(s, 1.0)
    return largest, seen


@kernel
def _pool(largest: Floats, seen: Bytes, shape: tuple[int, int], reach: int, first: int, last: int) -> Floats:
    """A row for each bin: its largest sin²θ, and its widest run of degrees with no pick."""
    out, union = np.full((last - first, 2), np.nan), np.empty(180, np.uint8)
    for b in range(first, last):
        row, column = divmod(b, shape[1])
        union.fill(0)
        most = -1.0
        for r in range(max(0, row - reach), min(shape[0], row + reach + 1)):
            for c in range(max(0, column - reach), min(shape[1], column + reach + 1)):
                most = max(most, largest[r * shape[1] + c])
                for k in range(180):
                    union[k] |= seen[r * shape[1] + c, k]
        widest, start, previous = 0, -1, -1
        for k in range(180):
            if union[k]:
                start, widest = (k, 0) if start < 0 else (start, max(widest, k - previous))
                previous = k
        if most >= 0:
            out[b - first, 0] = most
        if start >= 0:
            out[b - first, 1] = max(widest, start + 180 - previous)
    return out
