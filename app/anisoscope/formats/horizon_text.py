"""Horizons as text columns, placed by line numbers or by X and Y."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.table import Table, read_table, split_name, without_nulls
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.gridding import grid_points
from anisoscope.survey.horizon import Horizon

INLINE_NAMES = ("inline", "il", "iline", "inl", "line", "inlineno", "inlinenumber")
CROSSLINE_NAMES = ("crossline", "xl", "xline", "crl", "trace", "cdp", "crosslineno", "crosslinenumber")
X_NAMES = ("x", "cdpx", "easting", "east", "xcoord", "utmx")
Y_NAMES = ("y", "cdpy", "northing", "north", "ycoord", "utmy")
TIME_NAMES = ("time", "twt", "twtt", "t", "t0", "twowaytime", "z")
ONE_WAY_NAMES = ("owt", "owtt", "onewaytime")
DEPTH_NAMES = ("depth", "tvd", "tvdss", "elevation")
_LONGEST_RECORD_SECONDS = 20


@dataclass(frozen=True)
class _Placement:
    first: int
    second: int
    by_lines: bool
    rows: Floats
    columns: Floats
    hits: int

    def __str__(self) -> str:
        what = "inline and crossline" if self.by_lines else "X and Y"
        return f"{what} from columns {self.first + 1} and {self.second + 1}"


def read_horizon(path: Path, grid: BinGrid) -> Horizon:
    table = read_table(path)
    _refuse_other_contents(table)
    placements = _placements(table, grid)
    placement = _choose(table, grid, placements)
    time_column = _time_column(table, placements)
    times, unit_note = _in_milliseconds(table, time_column)
    placed = np.isfinite(placement.rows + placement.columns)
    rows, columns, times = placement.rows[placed], placement.columns[placed], times[placed]
    _refuse_conflicts(path, rows, columns, times)
    gridded, interpolated = grid_points(grid, rows, columns, times)
    if np.isnan(gridded).all():
        raise InputError(path, f"has no time at any bin of the survey ({grid})")
    notes = [f"{path.name}: {placement}, and time from column {time_column + 1}, {unit_note}."]
    if interpolated:
        notes.append(f"{path.name} is not on the survey's own bins, and was interpolated to them.")
    return Horizon(path.stem, grid, gridded, str(path), tuple(notes))


def _refuse_other_contents(table: Table) -> None:
    if len(table.columns) < 3:
        raise InputError(
            table.path, "a horizon needs three columns: inline, crossline and time, or X, Y and time"
        )
    refuse_several_horizons(table)
    if re.search(r"domain\W*_*\W*depth", table.preamble, re.IGNORECASE):
        raise InputError(table.path, "is in depth, by its header; a horizon must be in two-way time")


def refuse_several_horizons(table: Table) -> None:
    for label, texts in table.labels.items():
        names = list(dict.fromkeys(texts))
        if len(names) > 1 and split_name(label)[0] in ("column1", "name", "horizon"):
            raise InputError(
                table.path, f"holds several horizons ({', '.join(names[:4])}); export one to a file"
            )


def _placements(table: Table, grid: BinGrid) -> list[_Placement]:
    """Every way to read positions that the names allow, or without names, that usual column orders do."""
    named = [
        (table.find(*INLINE_NAMES), table.find(*CROSSLINE_NAMES), True),
        (table.find(*X_NAMES), table.find(*Y_NAMES), False),
    ]
    pairs = [(a, b, by_lines) for a, b, by_lines in named if a is not None and b is not None]
    if not pairs:
        starts = (0, 2) if len(table.columns) >= 5 else (0,)
        pairs = [(start, start + 1, by_lines) for by_lines in (True, False) for start in starts]
    placements = []
    for first, second, by_lines in pairs:
        a, b = table.columns[first], table.columns[second]
        rows, columns = (
            (grid.inlines.position(a), grid.crosslines.position(b)) if by_lines else grid.to_grid(a, b)
        )
        hits = (np.abs(rows - (grid.shape[0] - 1) / 2) <= grid.shape[0] / 2) & (by_lines or grid.located)
        hits &= np.abs(columns - (grid.shape[1] - 1) / 2) <= grid.shape[1] / 2
        placements.append(_Placement(first, second, by_lines, rows, columns, int(hits.sum())))
    return placements


def _choose(table: Table, grid: BinGrid, placements: list[_Placement]) -> _Placement:
    by_lines, by_map = (
        max((p for p in placements if p.by_lines == kind and p.hits), key=lambda p: p.hits, default=None)
        for kind in (True, False)
    )
    if by_lines and by_map and by_lines.first != by_map.first:
        # Where the two disagree, the line numbers are those of another survey.
        apart = np.hypot(by_lines.rows - by_map.rows, by_lines.columns - by_map.columns)
        return by_lines if np.nanmedian(apart) < 0.5 else by_map
    if chosen := by_lines or by_map:
        return chosen
    a, b = (table.columns[k] for k in (placements[0].first, placements[0].second))
    spans = " and ".join(f"{np.fmin.reduce(each):.10g} to {np.fmax.reduce(each):.10g}" for each in (a, b))
    x, y = grid.outline()
    where = (
        f"{grid}; X {x.min():.0f} to {x.max():.0f}, Y {y.min():.0f} to {y.max():.0f}"
        if grid.located
        else grid
    )
    raise InputError(
        table.path, f"lies outside the survey: its positions run from {spans}, but the survey has {where}"
    )


def _time_column(table: Table, placements: list[_Placement]) -> int:
    named = table.find(*TIME_NAMES)
    # A title such as "Time of top" can have as many words as there are columns, and names none of them.
    if named is not None and not any(named in (each.first, each.second) for each in placements):
        return named
    if table.find(*ONE_WAY_NAMES) is not None:
        raise InputError(table.path, "is in one-way time; a horizon must be in two-way time")
    if table.find(*DEPTH_NAMES) is not None:
        raise InputError(table.path, "is in depth; a horizon must be in two-way time")
    if table.find(*INLINE_NAMES, *X_NAMES) is not None:
        used = {k for each in placements for k in (each.first, each.second)}
        others = [k for k, column in enumerate(table.columns) if k not in used and np.isfinite(column).any()]
        if len(others) != 1 or others[0] == table.find("amplitude", "amp"):
            raise InputError(table.path, 'has no column that is clearly the time; name one "time_ms"')
        return others[0]
    return 4 if has_two_positions(table) else 2


def has_two_positions(table: Table) -> bool:
    """Whether columns 3 and 4 are a plane in the first two. Time and amplitude are not."""
    if len(table.columns) < 5:
        return False
    first_four = np.column_stack(table.columns[:4])
    first_four = first_four[np.isfinite(first_four).all(axis=1)]
    first_four -= first_four.mean(axis=0)
    plane = first_four[:, :2] @ np.linalg.lstsq(first_four[:, :2], first_four[:, 2:])[0]
    return bool(
        (np.abs(plane - first_four[:, 2:]).mean(axis=0) <= 0.02 * first_four[:, 2:].std(axis=0)).all()
    )


def _in_milliseconds(table: Table, column: int) -> tuple[Floats, str]:
    times, unit = without_nulls(table.columns[column]), table.unit(column)
    if unit not in ("", "ms", "s"):
        raise InputError(
            table.path, f'"{table.names[column]}" is not a time; a horizon must be in two-way time'
        )
    if np.isnan(times).all():
        raise InputError(table.path, f"every time in column {column + 1} is null")
    return as_milliseconds(times, unit)


def as_milliseconds(times: Floats, unit: str) -> tuple[Floats, str]:
    """Positive ms from times in "ms", in "s" or in no stated unit, and the words for how they were taken."""
    # Of distinct values, so that a null marker of the user's own counts once however often it appears.
    typical = np.nanmedian(np.unique(times[times != 0])) if np.nanmax(np.abs(times)) else 0
    negated = typical < 0
    times = -times if negated else times
    in_seconds = unit == "s" or (not unit and abs(typical) < _LONGEST_RECORD_SECONDS)
    note = f"{'' if unit else 'taken to be '}in {'seconds' if in_seconds else 'ms'}"
    note += " and negative downward" if negated else ""
    return np.where(times > 0, times * (1000 if in_seconds else 1), np.nan), note


def _refuse_conflicts(path: Path, rows: Floats, columns: Floats, times: Floats) -> None:
    order = np.lexsort((columns, rows))
    same_place = (np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0)
    clashes = np.flatnonzero(same_place & (np.abs(np.diff(times[order])) > 0.5))
    if len(clashes):
        first, second = times[order][clashes[0] : clashes[0] + 2]
        raise InputError(
            path, f"gives two times for one place ({first:g} and {second:g} ms); is it several horizons?"
        )
