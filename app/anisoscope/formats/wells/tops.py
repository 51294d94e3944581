"""Formation tops: a name and a measured depth, and perhaps the well.

`read_table` finds data by rows of two or more numbers, and these rows have one.
"""

from pathlib import Path

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.cells import decimal_mark, is_number, parse_numbers, split_cells, whole_rows
from anisoscope.formats.source import Source
from anisoscope.formats.table import split_name, without_nulls
from anisoscope.formats.text import read_text
from anisoscope.formats.wells.columns import (
    MEASURED_NAMES,
    SUBSEA_NAMES,
    VERTICAL_NAMES,
    WELL_NAMES,
    Datum,
    stated_unit,
)
from anisoscope.formats.wells.record import WellRecord
from anisoscope.survey.wells import Top

_TOP_NAMES = ("formation", "surface", "marker", "horizon", "topname", "name", "pick", "zone", "unit", "top")
_DEPTH_NAMES = (*MEASURED_NAMES, "topmd", "depth", "topdepth", "top")


def read_tops(path: Path, datum: Datum) -> list[WellRecord]:
    text = read_text(Source.of(path).allow("encoding", "decimal"))
    lines = [(n, line) for n, line in enumerate(whole_rows(text.lines), 1) if line.strip(" \t,;|")]
    data = [line for _, line in lines if not _is_comment(line)]
    separator = next((each for each in ";\t|," if 2 * sum(each in line for line in data) > len(data)), " ")
    rows = [(n, _split(line.lstrip("#! "), separator), _is_comment(line)) for n, line in lines]
    start = next((k for k, (_, cells, _) in enumerate(rows) if _heading(path, cells)), None)
    heading = [] if start is None else rows[start][1]
    body = [(n, cells) for n, cells, comment in rows[0 if start is None else start + 1 :] if not comment]
    found = [
        (
            n,
            *(
                _by_heading(path, n, cells, heading, separator)
                if heading
                else _unnamed(path, n, cells, separator)
            ),
        )
        for n, cells in body
        if cells != heading
    ]
    columns = _heading(path, heading)
    written = [depth for *_, depth in found]
    mark = decimal_mark(text.source, [written], separator)
    depths, words = datum.lengths(
        without_nulls(parse_numbers(path, written, [n for n, *_ in found], mark)),
        stated_unit(path, heading[columns[1]]) if columns else None,
    )
    tops: dict[str, list[Top]] = {}
    for (n, well, name, _), depth in zip(found, depths, strict=True):
        if not name and np.isfinite(depth):
            raise InputError(path, f"line {n} has a depth with no name")
        if depth < 0:
            raise InputError(path, f"line {n}: {name} is at {depth:g}, but measured depth is positive")
        if np.isfinite(depth):
            tops.setdefault(well, []).append(Top(name, float(depth)))
    if not tops:
        raise InputError(path, "holds no top with a depth")
    named = columns and split_name(heading[columns[1]])[0] in (*MEASURED_NAMES, "topmd")
    note = f"{path.name}: tops at {'measured depths' if named else 'depths, taken to be measured,'} {words}."
    note += f" Left out for want of a depth: {blank}." if (blank := int(np.isnan(depths).sum())) else ""
    note = " ".join([note, *text.notes])
    return [WellRecord(path, well, note, tops=tuple(each)) for well, each in tops.items()]


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "!"))


def _split(line: str, separator: str) -> list[str]:
    cells = split_cells(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find(cells: list[str], aliases: tuple[str, ...], taken: int | None = None) -> int | None:
    keys = ["" if k == taken else split_name(cell)[0] for k, cell in enumerate(cells)]
    return next((keys.index(alias) for alias in aliases if alias in keys), None)


def _heading(path: Path, cells: list[str]) -> tuple[int, int] | None:
    """The columns of the top's name and of its depth, if this row names them."""
    if any(is_number(cell) for cell in cells):
        return None
    vertical = _find(cells, (*SUBSEA_NAMES, *VERTICAL_NAMES, "z"))
    depth = _find(cells, _DEPTH_NAMES if vertical is None else _DEPTH_NAMES[:-1])
    name = _find(cells, _TOP_NAMES, depth)
    if name is not None and depth is None and vertical is not None:
        raise InputError(path, f'gives "{cells[vertical]}"; tops need measured depth, in a column "md"')
    return None if name is None or depth is None else (name, depth)


def _by_heading(
    path: Path, line: int, cells: list[str], heading: list[str], separator: str
) -> tuple[str, str, str]:
    """The well, the top and its depth."""
    name, depth = _heading(path, heading) or (0, 1)
    well, extra = _find(heading, WELL_NAMES), len(cells) - len(heading)
    if separator == " " and extra > 0 and well is None:
        cells = [*cells[:name], " ".join(cells[name : name + extra + 1]), *cells[name + extra + 1 :]]
    elif extra > 0 or (extra and separator == " ") or len(cells) <= max(name, well or 0):
        cause = f"does not have the {len(heading)} columns of the heading; put names in quotes"
        raise InputError(path, f'line {line} ("{" ".join(cells)[:60]}") {cause}')
    return "" if well is None else cells[well], cells[name], cells[depth] if depth < len(cells) else ""


def _unnamed(path: Path, line: int, cells: list[str], separator: str) -> tuple[str, str, str]:
    numbers = [k for k, cell in enumerate(cells) if is_number(cell)]
    if len(cells) < 2 or (len(cells) > 2 and separator != " ") or numbers not in ([0], [len(cells) - 1]):
        cause = 'is not a name and a depth; add a heading, such as "well, formation, md"'
        raise InputError(path, f'line {line} ("{" ".join(cells)[:60]}") {cause}')
    return "", " ".join(cell for k, cell in enumerate(cells) if k != numbers[0]), cells[numbers[0]]
