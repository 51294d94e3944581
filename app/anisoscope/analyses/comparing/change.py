"""Maps of the change of strike and intensity between two results, tested against their errors."""

from dataclasses import replace

import numpy as np

from anisoscope.analyses.common import collect_maps
from anisoscope.analyses.comparing import declared
from anisoscope.analyses.comparing.aligning import Named, Pair, paired
from anisoscope.analyses.comparing.declared import ChangeSettings
from anisoscope.arrays import Floats
from anisoscope.jobs.job import Job
from anisoscope.survey.axes import Axes
from anisoscope.survey.maps import Attribute, Maps, Scale, error_name
from anisoscope.survey.statistics import mean_axis

_Columns = dict[Attribute, Floats]


def compare_maps(before: Named, after: Named, settings: ChangeSettings, job: Job) -> Maps:
    """On the grid of the first."""
    job.report("Comparing", 0.0)
    pair = paired(before, after, settings.bins == "significant")
    notes = [f"The change is {after} less {before}, clockwise. {settings.bins.capitalize()} bins were used."]
    notes += pair.notes
    (turns, turn_score), (sizes, size_score) = _strike_change(pair, notes), _intensity_change(pair, notes)
    scores = {declared.STRIKE_CHANGED: turn_score, declared.INTENSITY_CHANGED: size_score}
    flags = _flags({flag: each for flag, each in scores.items() if each is not None}, settings.confidence)
    sides = _side(pair.first.axes, *declared.BEFORE) | _side(pair.second.axes, *declared.AFTER)
    columns = {
        each: np.where(pair.usable, values, np.nan)
        for each, values in (turns | sizes | flags | sides).items()
    }
    maps = collect_maps(pair.grid, columns, pair.reasons)
    return replace(maps, notes=(*notes, *_summary(maps, settings.confidence)))


def both_strikes(maps: Maps) -> tuple[Axes, ...]:
    """The strikes before and after, if these are the maps of a change."""
    names = declared.BEFORE[0].name, declared.AFTER[0].name
    return tuple(Axes.of(maps, name) for name in names) if all(name in maps for name in names) else ()


def _strike_change(pair: Pair, notes: list[str]) -> tuple[_Columns, Floats | None]:
    """The maps, and the change in standard deviations if that is known."""
    before, after = pair.first.axes, pair.second.axes
    turn: Floats = Scale.TURN.wrapped(after.azimuths - before.azimuths)
    std = _joint_error(pair, before.name, after.name, "strike", notes)
    if std is None:
        return {declared.STRIKE_CHANGE: turn}, None
    doubted = before.unsettled | after.unsettled
    if count := np.count_nonzero(doubted & pair.usable):
        notes.append(
            f"In {count:,} bins a strike is not settled and may be 90° out, so only the distance of the "
            "change from 0° or 90° was tested there."
        )
    least = np.where(doubted, np.minimum(np.abs(turn), 90 - np.abs(turn)), np.abs(turn))
    # The strike of anisotropy that may be noise is no measurement, whatever its formal error.
    score = np.where(before.trusted & after.trusted, _in_errors(least, std), 0)
    return {declared.STRIKE_CHANGE: turn, declared.STRIKE_CHANGE_STD: std}, score


def _intensity_change(pair: Pair, notes: list[str]) -> tuple[_Columns, Floats | None]:
    before, after = pair.first.axes, pair.second.axes
    if not before.strength or before.strength != after.strength:
        first, second = (each.strength or "none" for each in (before, after))
        notes.append(f"The two have no measure of intensity in common ({first} and {second}).")
        return {}, None
    unit, change = before.maps.attribute(before.strength).unit, after.sizes - before.sizes
    notes.append(f"Intensity is the size of {before.strength}, taken to be on one scale in both.")
    columns: _Columns = {replace(declared.INTENSITY_CHANGE, unit=unit): change}
    std = _joint_error(pair, before.strength, after.strength, "intensity", notes)
    if std is None:
        return columns, None
    return columns | {replace(declared.INTENSITY_CHANGE_STD, unit=unit): std}, _in_errors(change, std)


def _joint_error(pair: Pair, first: str, second: str, what: str, notes: list[str]) -> Floats | None:
    sides = (pair.first, error_name(first)), (pair.second, error_name(second))
    for side, name in sides:
        if name not in side.axes.maps:
            notes.append(f"{side.source} has no {name}, so the change of {what} was not tested.")
            return None
    return np.asarray(np.hypot(*(side.axes.maps[name] for side, name in sides)))


def _in_errors(change: Floats, std: Floats) -> Floats:
    return np.asarray(np.abs(change) / np.maximum(std, 1e-100))


def _flags(scores: _Columns, confidence: float) -> _Columns:
    """Each test alone, and then either of them with the risk shared out."""
    from statistics import NormalDist

    def beyond(score: Floats, tests: int) -> Floats:
        limit = NormalDist().inv_cdf(1 - (1 - confidence / 100) / (2 * tests))
        return np.where(np.isnan(score), np.nan, score > limit)

    flags = {flag: beyond(score, 1) for flag, score in scores.items()}
    if scores:
        flags[declared.CHANGED] = beyond(np.fmax.reduce(list(scores.values())), len(scores))
    return flags


def _side(axes: Axes, strike: Attribute, size: Attribute, significant: Attribute) -> _Columns:
    columns = {strike: axes.azimuths}
    if axes.strength:
        columns[replace(size, unit=axes.maps.attribute(axes.strength).unit)] = axes.sizes
    return columns | {significant: axes.trusted.astype(float)}


def _summary(maps: Maps, confidence: float) -> list[str]:
    before, after = both_strikes(maps)
    both, lines = before.trusted & after.trusted, []
    if both.any():
        was, now, turn = (
            mean_axis(maps[name][both])[0] for name in (before.name, after.name, declared.STRIKE_CHANGE.name)
        )
        lines.append(
            f"In the {both.sum():,} bins where both are significant, the mean strike is {was:.1f}° before "
            f"and {now:.1f}° after, and the mean change {Scale.TURN.wrapped(np.array(turn)):.1f}°."
        )
    if declared.CHANGED.name in maps:
        flags = maps[declared.CHANGED.name]
        lines.append(
            f"{np.nansum(flags):,.0f} of {np.isfinite(flags).sum():,} bins changed beyond their errors, "
            f"which are taken to be independent. Noise alone would give about {100 - confidence:.2g}%."
        )
    return lines
