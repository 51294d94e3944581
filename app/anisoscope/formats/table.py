"""Columns of numbers in a text file, whatever their separator, decimal mark, title or footer."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.cells import decimal_mark, is_null, is_number, parse_numbers, split_cells, whole_rows
from anisoscope.formats.earthvision import earthvision_fields
from anisoscope.formats.limits import MOST_COLUMNS
from anisoscope.formats.source import TABLE_OPTIONS, Source
from anisoscope.formats.text import Text, read_text

_COMMENT = ("#", "!", "@", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
# A number with one slip of the keyboard in it, such as 8O0.
_MISTYPED = re.compile(r"\d[\d.]*[^\d\s.:/-][\d.]+")
_NEARLY_A_NUMBER = re.compile(
    r"-?inf(?:inity)?|(?:[~<>≈]|about|ca?\.)? ?[-+(]?[\d.,]+(?:[eE][-+]?\d+)?[-?*)]?", re.IGNORECASE
)
_SKIPPED = "-"
_NO_UNITS = ("", "-", "deg", "degrees", "°")
_NULL_NUMBERS = (-999.25, -999.0, -9999.0, -99999.0, -999999.0, 99999.0, 999999.0, 9999900.0)
_UNIT_SPELLINGS = {
    "milliseconds": "ms",
    "millisecond": "ms",
    "msecs": "ms",
    "seconds": "s",
    "second": "s",
    "secs": "s",
    "metre": "m",
    "meter": "m",
    "metres": "m",
    "meters": "m",
    "feet": "ft",
    "mps": "m s",
    "fps": "ft s",
}
# Their rows of numbers could pass for columns, so they are known by their headers.
_OTHER_FORMATS = {
    "an IESX export": re.compile(r"^PROFILE .*TYPE +\d", re.MULTILINE),
    "a CPS-3 grid": re.compile(r"^FSASCI ", re.MULTILINE),
    "an Irap grid": re.compile(r"\A\s*-996\s"),
    "a Surfer grid": re.compile(r"\ADSAA\s"),
    "a ZMAP+ grid": re.compile(r"^@.*,\s*GRID\s*,", re.MULTILINE),
    "a list of TIME= and VEL= keywords": re.compile(r"TIME=\s*[\d.]+\s+VEL="),
}


@dataclass(frozen=True)
class Table:
    """`names` are as written, and empty where the file gives none. `labels` are the columns of text."""

    path: Path
    names: tuple[str, ...]
    columns: tuple[Floats, ...]
    labels: dict[str, list[str]]
    preamble: str
    notes: tuple[str, ...] = ()
    scattered: bool = False  # known to be on no grid

    def with_notes(self, note: str) -> str:
        return " ".join([note, *self.notes])

    def find(self, *aliases: str) -> int | None:
        """The first column called by one of these names, whatever its case, punctuation or unit."""
        keys = [split_name(name)[0] for name in self.names]
        return next((keys.index(alias) for alias in aliases if alias in keys), None)

    def unit(self, column: int) -> str:
        return split_name(self.names[column])[1]

    def with_columns(self, kept: Sequence[int]) -> "Table":
        return replace(
            self, names=tuple(self.names[k] for k in kept), columns=tuple(self.columns[k] for k in kept)
        )


def split_name(name: str) -> tuple[str, str]:
    """ "TWT (ms)" is ("twt", "ms"), and "v_rms_ft_s" is ("vrms", "ft/s")."""
    words = " ".join(_UNIT_SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+", name.lower()))
    unit = re.search(r" (?:in )?((?:k?m|k?ft) (?:per )?s(?:ec)?|ms|msec|s|sec|m|ft)$", words)
    if unit is None:
        return words.replace(" ", ""), ""
    spelled = unit[1].replace("per ", "").replace("sec", "s").replace(" ", "/")
    return words[: unit.start()].replace(" ", ""), spelled


def without_nulls(values: Floats) -> Floats:
    """NaN in place of the numbers that interpretation systems write for "no value"."""
    return np.where(np.isin(values, _NULL_NUMBERS) | ~(np.abs(values) < 1e29), np.nan, values)


def read_table(path: Path) -> Table:
    """`path` may end in options, as `Source` describes."""
    return parse_table(read_text(Source.of(path).allow(*TABLE_OPTIONS)))


def parse_table(text: Text, start: int = 0, stop: int | None = None) -> Table:
    """The table in these lines of the text."""
    source, path, lines = text.source, text.source.path, whole_rows(text.lines[start:stop])
    for kind, header in _OTHER_FORMATS.items():
        if header.search("\n".join(line[:200] for line in lines[:100])):
            raise InputError(path, f"is {kind}, which cannot be read here; export it as plain columns")
    content = [n for n, line in enumerate(lines) if line.strip(' \t,;|"') and not _is_comment(line)]
    if len(max(lines, key=len)) > 50 * MOST_COLUMNS:
        raise InputError(path, f"has a line of over {50 * MOST_COLUMNS:,} characters, and is not a table")
    separator = _find_separator([lines[n] for n in content[:: 1 + len(content) // 200]])
    kinds = _usual_kinds([split_cells(lines[n], separator) for n in content[:: 1 + len(content) // 2000]])
    if len(kinds) > MOST_COLUMNS:
        raise InputError(path, f"has {len(kinds):,} columns, and the limit is {MOST_COLUMNS:,}")
    data = _data_rows(path, [(start + n, split_cells(lines[n], separator)) for n in content], kinds)
    above = lines[: data[0][0] - start]
    names = _names(above, separator, len(kinds))
    # A result's reasons can be too rare to show in the sample of rows.
    kinds = tuple(numeric and name != "reason" for numeric, name in zip(kinds, names, strict=True))
    names = _given_names(source, kinds) or names
    cells = list(zip(*(row for _, row in data), strict=True))
    for k in (k for k, numeric in enumerate(kinds) if not numeric and names[k]):
        if unit := _unit_in_cells(cells[k]):
            cells[k] = tuple(cell.removesuffix(unit).strip() for cell in cells[k])
            kinds, names[k] = (*kinds[:k], True, *kinds[k + 1 :]), _with_unit(names[k], unit)
    kept = [k for k, numeric in enumerate(kinds) if numeric and names[k] != _SKIPPED]
    mark = decimal_mark(source, [cells[k] for k in kept], separator)
    line_numbers = [n + 1 for n, _ in data]
    columns = [parse_numbers(path, cells[k], line_numbers, mark) for k in kept]
    if len(kept) < 2:
        raise InputError(path, "holds no rows of two or more numbers")
    return Table(
        path=path,
        names=tuple(names[k] for k in kept),
        columns=tuple(np.where(np.isinf(each) | (each == source.null), np.nan, each) for each in columns),
        labels={
            names[k] or f"column {k + 1}": list(cells[k])
            for k, numeric in enumerate(kinds)
            if not numeric and names[k] != _SKIPPED
        },
        preamble="\n".join(above),
        notes=text.notes,
    )


def _unit_in_cells(cells: Sequence[str]) -> str:
    """The unit that follows every number of a column, as in "1250 ms"."""
    unit = cells[0].rpartition(" ")[2]
    measures = (cell.endswith(f" {unit}") and is_number(cell.removesuffix(unit).strip()) for cell in cells)
    return unit if _is_unit(unit) and all(measures) else ""


def _with_unit(name: str, unit: str) -> str:
    return name if split_name(name)[1] == split_name(f"x {unit}")[1] else f"{name} {unit}".strip()


def _given_names(source: Source, kinds: tuple[bool, ...]) -> list[str]:
    """One for each column, or for each column of numbers."""
    given = [name.strip() for name in source["columns"].split(",")] if source["columns"] else []
    if len(given) in (0, len(kinds)):
        return given
    if len(given) != sum(kinds):
        cause = f"has {sum(kinds)} columns of numbers, but #columns= names {len(given)}"
        raise InputError(source.path, f"{cause}; write {_SKIPPED} for each that is not wanted")
    return [given.pop(0) if numeric else "" for numeric in kinds]


def _is_comment(line: str) -> bool:
    start = line.lstrip(' \t"')
    return start.startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(start)


def _find_separator(lines: list[str]) -> str:
    """The one that leaves the most rows with two numbers or more, and then the fewest other cells."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [split_cells(line, separator) for line in lines]
        counts = [(sum(map(is_number, row)), sum(map(bool, row))) for row in rows]
        found = [(numbers, cells) for numbers, cells in counts if numbers >= 2]
        return len(found), -sum(cells - numbers for numbers, cells in found)

    return max((";", "\t", "|", ",", " "), key=merit)


def _usual_kinds(rows: list[list[str]]) -> tuple[bool, ...]:
    """For each column of the commonest rows, whether it holds numbers."""
    candidates = [row for row in rows if sum(map(is_number, row)) >= 2]
    if not candidates:
        return ()
    # In a tie the later row wins, because titles come first.
    width = Counter(len(row) for row in reversed(candidates)).most_common(1)[0][0]
    columns = zip(*(row for row in candidates if len(row) == width), strict=True)
    return tuple(
        sum(map(is_number, column)) >= sum(not is_number(c) and not is_null(c) for c in column)
        for column in columns
    )


def _data_rows(
    path: Path, rows: list[tuple[int, list[str]]], kinds: tuple[bool, ...]
) -> list[tuple[int, list[str]]]:
    """Lines of text may stand above and below the data, but a damaged row is never passed over."""
    data: list[tuple[int, list[str]]] = []
    stray: tuple[int, list[str]] | None = None
    heading: list[str] | None = None
    for number, cells in rows:
        own = [cell for cell, numeric in zip(cells, kinds, strict=False) if numeric]
        count = sum(map(is_number, own))
        whole = len(cells) >= len(kinds) and not any(cells[len(kinds) :])
        if whole and (
            count >= 2 or (count == 1 and (is_number(own[0]) or _is_damaged(own, bool(data or heading))))
        ):
            if stray is not None:
                break
            data.append((number, cells[: len(kinds)]))
        elif own and is_number(own[0]) and all(is_number(cell) or not cell for cell in own):
            stray = number, cells
            break
        elif (
            whole
            and count
            and any(_SPREADSHEET_ERROR.match(c) or _MISTYPED.fullmatch(c) for c in own if not is_number(c))
        ):
            data.append((number, cells[: len(kinds)]))
        elif not data:
            heading = cells
        elif cells != heading:
            stray = stray or (number, cells)
    else:
        if data and (stray := _rows_passed_over(rows, data, sum(kinds))) is None:
            return data
    if stray is None:
        raise InputError(path, "holds no rows of two or more numbers; a cell must hold a number alone")
    line = f'line {stray[0] + 1} ("{" ".join(stray[1])[:60]}")'
    raise InputError(path, f"{line} does not have the {len(kinds)} columns of the other rows")


def _is_damaged(cells: list[str], is_under_heading: bool) -> bool:
    """Whether a row with one number is a row of data all the same, rather than a title or a footer."""
    return is_under_heading and all(is_null(cell) or _NEARLY_A_NUMBER.fullmatch(cell) for cell in cells)


def _rows_passed_over(
    rows: list[tuple[int, list[str]]], data: list[tuple[int, list[str]]], numbers: int
) -> tuple[int, list[str]] | None:
    """The first of a run of lines that are too like data for a title or a footer."""
    outside = (row for row in rows if not data[0][0] <= row[0] <= data[-1][0])
    for (_, is_full), run in groupby(
        outside, lambda row: (row[1][:1], sum(map(is_number, row[1])) >= numbers)
    ):
        if is_full and len(alike := list(run)) > 1:
            return alike[0]
    return None


def _is_unit(cell: str) -> bool:
    name, unit = split_name(f"x {cell}")
    return name == "x" and bool(unit)


def _names(above: list[str], separator: str, width: int) -> list[str]:
    numbered = dict(re.findall(r"^#\s*(\d+):\s*(.+?)\s*$", "\n".join(above), re.MULTILINE))
    # A separator at the end of each row adds a column that the header does not list.
    if len(numbered) == width or len(numbered) == width - 1 > 2:
        return [numbered.get(str(k + 1), "") for k in range(width)]
    if fields := earthvision_fields(above):
        return [fields.get(k + 1, "") for k in range(width)]
    units = [""] * width
    for line in reversed(above):
        text = line.strip(" ").lstrip("".join(_COMMENT) + " ")
        for cells in (split_cells(text + " ", each) for each in (separator, " ") if text):
            if separator != " " and len(cells) > 1:
                cells += [""] * (width - len(cells))
            if len(cells) < width or any(cells[width:]) or not any(map(str.isalpha, text)):
                continue
            if all(cell.lower() in _NO_UNITS or _is_unit(cell) for cell in cells) and not any(units):
                units = ["" if cell.lower() in _NO_UNITS else cell for cell in cells]
                break
            return [_with_unit(name, unit) for name, unit in zip(cells[:width], units, strict=False)]
    return [""] * width
