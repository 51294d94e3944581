"""Solve for the causes of azimuthal moveout over a whole survey, in regions that overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods.corrections import finishing
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.searching import Search
from anisoscope.methods.corrections.setting import Cells, Setting
from anisoscope.methods.corrections.wishes import Wishes
from anisoscope.methods.pooling.shared_noise import shared_noise
from anisoscope.methods.pooling.supports import Supports
from anisoscope.survey.causes import Cause
from anisoscope.survey.corrections import Corrections, Explained
from anisoscope.survey.picks import Picks
from anisoscope.survey.surface import Surface

STAGE = "Solving for the overburden"
FEWEST_PICKS = 500
_WIDEST, _OVERLAP = 18, 4  # cells


@dataclass
class Findings:
    """One value from each region that has any."""

    depths: list[float] = field(default_factory=list)  # of the patches
    statics: list[float] = field(default_factory=list)  # the standard deviation of the stations', in ms


def regions_of(cells: Cells, known: Ints) -> Iterator[tuple[Ints, Floats]]:
    """The live bins of each, and their shares of its answer. A bin's shares add up to 1."""
    axes = []
    for own, count in zip((cells.rows[known], cells.columns[known]), cells.shape, strict=True):
        pieces = max(-(-(count - _OVERLAP) // (_WIDEST - _OVERLAP)), 1)
        seams = np.rint(np.linspace(_OVERLAP, count, pieces + 1))[1:-1]
        rising = [
            np.ones(len(own)),
            *(np.clip((own + _OVERLAP - seam + 0.5) / _OVERLAP, 0, 1) for seam in seams),
        ]
        axes.append([share - after for share, after in zip(rising, [*rising[1:], 0], strict=True)])
    for of_rows in axes[0]:
        band = np.flatnonzero(of_rows)
        for of_columns in axes[1]:
            if len(inside := band[of_columns[band] > 0]):
                yield known[inside], of_rows[inside] * of_columns[inside]


def _solvable_regions(horizons: Sequence[Picks], cells: Cells) -> list[tuple[Ints, Floats]]:
    live = horizons[0].survey.live
    picked = np.min(
        [np.add.reduceat(each.time_weight > 0, live.starts[:-1], dtype=int) for each in horizons], axis=0
    )
    known = np.flatnonzero(np.isfinite([live.taken(each.horizon.times) for each in horizons]).all(axis=0))
    regions = [each for each in regions_of(cells, known) if picked[each[0]].sum() >= FEWEST_PICKS]
    total = np.zeros(len(live))
    for bins, shares in regions:
        total[bins] += shares
    return [(bins, shares / total[bins]) for bins, shares in regions]


def correct_moveout(
    horizons: Sequence[Picks], cells: Cells, surface: Surface, wishes: Wishes, job: Job
) -> tuple[list[Picks], Findings] | None:
    """`horizons` are one, or a top and a base. None if there are too few picks."""
    if not (regions := _solvable_regions(horizons, cells)):
        return None
    survey, setting, findings = horizons[0].survey, Setting.of(horizons, cells), Findings()
    count, sums = len(survey.live), [np.zeros((4, survey.trace_count), np.float32) for _ in horizons]
    apparent, vertical = dict[Cause, Complexes](), dict[Cause, Floats]()
    covariance, (unexplained, jitter, dipping, solved) = np.zeros((count, 2, 2)), np.zeros((4, count))
    shared = shared_noise(survey, horizons[-1].amplitude, horizons[-1].weight).everywhere
    for done, (bins, shares) in enumerate(regions):
        region = Region(horizons, setting, cells, surface, bins, job)
        search = Search(
            region, wishes, shared, lambda part, done=done: job.report(STAGE, (done + part) / len(regions))
        )
        search.run()
        delays, (vectors, errors, doubts) = (
            finishing.vertical_delays(search),
            finishing.apparent_anisotropy(search),
        )
        finishing.add_to_traces(search, sum(delays.values(), np.zeros(len(bins))), shares, sums)
        for cause, each in vectors.items():
            apparent.setdefault(cause, np.zeros(count, complex))[bins] += shares * each / cells.turn**2
        for cause, each in delays.items():
            vertical.setdefault(cause, np.zeros(count))[bins] += shares * each
        covariance[bins] += shares[:, None, None] * errors
        jitter[bins] += shares * region.noise.jitter
        dipping[bins] += shares * search.model.factors(region.positions).get(Cause.DIP, np.zeros((1, 1)))[0]
        unexplained[bins] += shares * doubts
        solved[bins] = 1
        findings.depths += [screen.depth for screen in search.buried]
        findings.statics += [search.statics.spread] if search.statics else []
        del region, search

    # These were worked out for whole cells.
    within = Supports.squares(survey.live, round((count / len(np.unique(cells.numbers))) ** 0.5))
    members, back = np.maximum(within.pool(solved), 1e-9), 1 / cells.turn**2
    turn = np.array([[back.real, -back.imag], [back.imag, back.real]])
    tilt = dipping * setting.dips[0] ** 2 / setting.moveouts[0].lower * back
    explained = Explained(
        np.column_stack(setting.of_parts[-2]),
        np.column_stack([setting.layer_ms, setting.layer_speed]).astype(np.float32),
        turn @ within.pool(covariance) @ turn.T / members[:, None, None],
        within.pool(unexplained) / members,
        jitter,
        np.column_stack([tilt.real, tilt.imag]),
        {
            cause: (within.pool(each.real) + 1j * within.pool(each.imag)) / members
            for cause, each in apparent.items()
        },
        vertical,
    )
    unsolved = survey.places(survey.live.numbers[solved == 0])
    return [_corrected(*each, unsolved, explained) for each in zip(horizons, sums, strict=True)], findings


def _corrected(picks: Picks, sums: Floats, unsolved: Ints, explained: Explained) -> Picks:
    time, weight, delay, expected = sums
    best = max(float(weight.max()), 1e-20)
    time += picks.time
    weight /= best
    expected[unsolved] = np.nan
    corrections = Corrections(delay, expected, 1 / best, explained)
    return replace(picks, time=time, time_weight=weight, corrections=corrections)
