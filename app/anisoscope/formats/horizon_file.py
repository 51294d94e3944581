"""The horizons in any file: a grid, columns or IESX."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from anisoscope.errors import InputError, Undecided
from anisoscope.formats.grids.reading import read_grid
from anisoscope.formats.horizon_grid import horizon_from_grid
from anisoscope.formats.horizon_placing import place_times
from anisoscope.formats.horizon_tables import choose, read_horizon_tables
from anisoscope.formats.horizon_text import IF_TIME, time_columns, times_in
from anisoscope.formats.source import Source, settle
from anisoscope.formats.table import Table
from anisoscope.messages import caution
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.horizon import Horizon

NameTest = Callable[[str], bool]


def read_horizon(path: Path, grid: BinGrid, is_other_map: NameTest = lambda name: False) -> Horizon:
    """The only one, or the one that follows a # in `path`."""
    return choose(Source.of(path), horizon_readers(path, grid, is_other_map))[1]()


def horizon_readers(path: Path, grid: BinGrid, is_other_map: NameTest) -> dict[str, Callable[[], Horizon]]:
    """By name, and not yet placed, so that a fault in one horizon does not bar the others."""
    source = Source.of(path)
    if surface := read_grid(path):
        if is_other_map(surface.attribute.name) and not source["unit"]:
            raise InputError(source.path, f'holds "{surface.attribute.name}", by its header; {IF_TIME}')
        return {source.path.stem: partial(horizon_from_grid, source, surface, grid)}
    tables, found = read_horizon_tables(source), dict[str, tuple[Table, int]]()
    for name, table in tables.items():
        columns = time_columns(table, is_other_map)
        for column in columns:
            own = f"{name} {table.names[column]}" if len(tables) > 1 else table.names[column]
            key = own if len(columns) > 1 else name
            found[f"{key} {column + 1}" if key in found else key] = table, column
    return {
        name: partial(_horizon, source, name if len(found) > 1 else "", table, column, grid)
        for name, (table, column) in found.items()
    }


def _horizon(source: Source, name: str, table: Table, column: int, grid: BinGrid) -> Horizon:
    """`name` is empty for a file's only horizon."""
    path, chosen = source.path, f"#{name}" if name else ""
    try:
        times, unit_words = times_in(table, column, source)
        gridded, place_words, interpolated = place_times(table, times, grid, source)
    except Undecided:
        raise
    except InputError as error:
        raise InputError(f"{path}{chosen}", error.cause) from None
    where = "" if table.layout else f"from column {column + 1}, "
    notes = [
        *table.notes,
        f"{path.name}{chosen}: {place_words}, and time {where}{unit_words}.",
    ]
    if unused := [str(k + 1) for k in range(column + 1, len(table.names)) if not any(table.names)]:
        remedy = settle("columns=x,y,top,base")
        notes.append(
            caution(
                f"Columns not used: {', '.join(unused)}. If they are horizons, name every column: {remedy}."
            )
        )
    if table.scattered:
        notes.append(f"{path.name}{chosen} is picked on 2D lines, so only the bins beside them have times.")
    elif interpolated:
        notes.append(f"{path.name}{chosen} is not on the survey's own bins, and was interpolated to them.")
    return Horizon(name or path.stem, grid, gridded, f"{path}{chosen}", tuple(notes))
