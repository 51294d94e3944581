"""Solve for the causes over a whole survey, in regions that overlap, and correct the picks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from anisoscope.arrays import Complexes, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods.corrections import finishing
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.searching import Search, Wishes
from anisoscope.methods.corrections.setting import Cells, Setting
from anisoscope.survey.causes import Cause
from anisoscope.survey.corrections import Corrections, Explained
from anisoscope.survey.picks import Picks
from anisoscope.survey.surface import Surface

STAGE = "Solving for the overburden"
_WIDEST, _OVERLAP = 18, 4  # cells


def regions_of(cells: Cells, known: Ints) -> Iterator[tuple[Ints, Floats]]:
    """The live bins of each, and their shares of its answer. A bin's shares add up to 1."""
    axes = []
    for own, count in zip((cells.rows[known], cells.columns[known]), cells.shape, strict=True):
        pieces = max(-(-(count - _OVERLAP) // (_WIDEST - _OVERLAP)), 1)
        seams = np.rint(np.linspace(_OVERLAP, count, pieces + 1))[1:-1]
        rising = [np.ones(len(own)), *(np.clip((own + _OVERLAP - seam + 0.5) / _OVERLAP, 0, 1) for seam in seams)]
        axes.append([share - after for share, after in zip(rising, [*rising[1:], 0], strict=True)])
    for of_rows in axes[0]:
        band = np.flatnonzero(of_rows)
        for of_columns in axes[1]:
            if len(inside := band[of_columns[band] > 0]):
                yield known[inside], of_rows[inside] * of_columns[inside]


def correct(horizons: Sequence[Picks], surface: Surface, wishes: Wishes, job: Job) -> list[Picks]:
    """`horizons` are one, or a top and a base."""
    job.report(STAGE, 0.0)
    survey, cells = horizons[0].survey, Cells.of(horizons[0])
    setting, count = Setting.of(horizons, cells), len(survey.live)
    known = np.flatnonzero(np.isfinite([each.live_times for each in horizons]).any(axis=0))
    sums = np.zeros((4, len(horizons), survey.trace_count), np.float32)
    apparent: dict[Cause, Complexes] = {}
    found: dict[Cause, Floats] = {}
    covariance, jitter = np.zeros((count, 2, 2)), np.zeros(count)
    regions = list(regions_of(cells, known))
    for done, (bins, shares) in enumerate(regions):
        job.report(STAGE, done / len(regions))
        search = Search(region := Region(horizons, setting, cells, surface, bins, job), wishes)
        search.run()
        of_bins, each_trace = finishing.of_bins(search), np.repeat(shares.astype(np.float32), region.fold)
        for whole, part in zip(sums, vars(finishing.of_traces(search)).values(), strict=True):
            for row, values in zip(whole, part, strict=True):
                row[region.places] += each_trace * values
        for cause, vectors in of_bins.apparent.items():
            apparent.setdefault(cause, np.zeros(count, complex))[bins] += shares * vectors / cells.turn**2
        for cause, values in of_bins.found.items():
            found.setdefault(cause, np.zeros(count))[bins] += shares * values
        covariance[bins] += shares[:, None, None] * of_bins.covariance
        jitter[bins] += shares * region.noise.jitter
    back = 1 / cells.turn**2
    turn = np.array([[back.real, -back.imag], [back.imag, back.real]])
    explained = Explained(
        np.column_stack(list(vars(setting.of_parts[-2]).values())),
        np.column_stack([setting.layer_ms, setting.layer_speed]).astype(np.float32),
        apparent,
        turn @ covariance @ turn.T,
        jitter,
        found,
    )
    corrected = []
    for picks, (shift, precision, delay, expected) in zip(horizons, sums.transpose(1, 0, 2), strict=True):
        best = float(precision.max())
        corrections = Corrections(delay, expected, 1 / best, explained)
        shift += picks.time
        precision /= best
        corrected.append(replace(picks, time=shift, time_weight=precision, waveforms=None, corrections=corrections))
    return corrected
