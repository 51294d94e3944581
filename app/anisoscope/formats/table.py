"""Columns of numbers in a text file, whatever their separator, decimal mark, title or footer."""

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.text import read_lines

_COMMENT = ("#", "!", "@", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
# A number with one slip of the keyboard in it, such as 8O0.
_MISTYPED = re.compile(r"\d[\d.]*[^\d\s.:/-][\d.]+")
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_PLAIN = re.compile(r"[-+.0-9eE]*")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ",."}
_WORD = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?')
_NO_UNITS = ("", "-", "deg", "degrees", "°")
_NULL_WORDS = {"", "nan", "null", "na", "n/a", "#n/a", "none", "-", "*"}
_NULL_NUMBERS = (-999.25, -999.0, -9999.0, -99999.0, -999999.0, 99999.0, 999999.0, 9999900.0)
_UNIT_SPELLINGS = {
    "milliseconds": "ms",
    "seconds": "s",
    "metres": "m",
    "meters": "m",
    "feet": "ft",
    "mps": "m s",
    "fps": "ft s",
}
# Their rows of numbers could pass for columns, so they are known by their headers.
_OTHER_FORMATS = {
    "an IESX export": re.compile(r"^PROFILE .* TYPE +\d", re.MULTILINE),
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

    def find(self, *aliases: str) -> int | None:
        """The first column called by one of these names, whatever its case, punctuation or unit."""
        keys = [split_name(name)[0] for name in self.names]
        return next((keys.index(alias) for alias in aliases if alias in keys), None)

    def unit(self, column: int) -> str:
        return split_name(self.names[column])[1]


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
    lines = read_lines(path)
    for kind, header in _OTHER_FORMATS.items():
        if header.search("\n".join(lines[:100])):
            raise InputError(path, f"is {kind}, which cannot be read; export it as plain columns")
    content = [(n, line) for n, line in enumerate(lines) if line.strip(" \t,;") and not _is_comment(line)]
    separator = _find_separator([line for _, line in content[:: 1 + len(content) // 200]])
    rows = [(n, _split(line, separator)) for n, line in content]
    kinds = _usual_kinds([cells for _, cells in rows[:: 1 + len(rows) // 2000]])
    data = _data_rows(path, rows, kinds)
    above = lines[: data[0][0]]
    names = _names(above, separator, len(kinds))
    cells = list(zip(*(row for _, row in data), strict=True))
    # A result's reasons can be too rare to show in the sample of rows.
    kinds = tuple(is_number and name != "reason" for is_number, name in zip(kinds, names, strict=True))
    numeric = [k for k, is_number in enumerate(kinds) if is_number]
    mark = _decimal_mark(path, [cells[k] for k in numeric])
    return Table(
        path=path,
        names=tuple(names[k] for k in numeric),
        columns=tuple(_numbers(path, cells[k], [n for n, _ in data], mark) for k in numeric),
        labels={names[k] or f"column {k + 1}": list(cells[k]) for k in range(len(kinds)) if not kinds[k]},
        preamble="\n".join(above),
    )


def _is_comment(line: str) -> bool:
    start = line.lstrip(' \t"')
    return start.startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(start)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return (
            line.split()
            if line[-1].isdigit() and '"' not in line
            else [w.strip('"') for w in _WORD.findall(line)]
        )
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        if '"' in line
        else line.split(separator)
    )
    return [cell.strip() for cell in cells]


def _is_number(cell: str) -> bool:
    if _NUMBER.fullmatch(cell) is None:
        return False
    return " " not in cell or re.fullmatch(r"[-+]?\d{1,3}(?: \d{3})+(?:[.,]\d+)?", cell) is not None


def _find_separator(lines: list[str]) -> str:
    """The one that leaves the most rows with two numbers or more, and then the fewest other cells."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [_split(line, separator) for line in lines]
        counts = [(sum(map(_is_number, row)), sum(map(bool, row))) for row in rows]
        found = [(numbers, cells) for numbers, cells in counts if numbers >= 2]
        return len(found), -sum(cells - numbers for numbers, cells in found)

    return max((";", "\t", "|", ",", " "), key=merit)


def _usual_kinds(rows: list[list[str]]) -> tuple[bool, ...]:
    """For each column of the commonest rows, whether it holds numbers."""
    candidates = [row for row in rows if sum(map(_is_number, row)) >= 2]
    if not candidates:
        return ()
    # In a tie the later row wins, because titles come first.
    width = Counter(len(row) for row in reversed(candidates)).most_common(1)[0][0]
    columns = zip(*(row for row in candidates if len(row) == width), strict=True)
    return tuple(
        sum(map(_is_number, column))
        >= sum(not _is_number(c) and c.lower() not in _NULL_WORDS for c in column)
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
        own = [cell for cell, is_number in zip(cells, kinds, strict=False) if is_number]
        count = sum(map(_is_number, own))
        whole = len(cells) >= len(kinds) and not any(cells[len(kinds) :])
        if whole and (count >= 2 or (count == 1 and _is_number(own[0]))):
            if stray is not None:
                break
            data.append((number, cells[: len(kinds)]))
        elif own and _is_number(own[0]) and all(_is_number(cell) or not cell for cell in own):
            stray = number, cells
            break
        elif (
            whole
            and count
            and any(_SPREADSHEET_ERROR.match(c) or _MISTYPED.fullmatch(c) for c in own if not _is_number(c))
        ):
            data.append((number, cells[: len(kinds)]))
        elif not data:
            heading = cells
        elif cells != heading:
            stray = stray or (number, cells)
    else:
        if data:
            return data
        raise InputError(path, "holds no rows of two or more numbers")
    line = f'line {stray[0] + 1} ("{" ".join(stray[1])[:60]}")'
    raise InputError(path, f"{line} does not have the {len(kinds)} columns of the other rows")


def _is_unit(cell: str) -> bool:
    name, unit = split_name(f"x {cell}")
    return name == "x" and bool(unit)


def _names(above: list[str], separator: str, width: int) -> list[str]:
    numbered = dict(re.findall(r"^#\s*(\d+):\s*(.+?)\s*$", "\n".join(above), re.MULTILINE))
    # A separator at the end of each row adds a column that the header does not list.
    if len(numbered) == width or len(numbered) == width - 1 > 2:
        return [numbered.get(str(k + 1), "") for k in range(width)]
    units = [""] * width
    for line in reversed(above):
        text = line.strip(" ").lstrip("".join(_COMMENT) + " ")
        for cells in (_split(text + " ", each) for each in (separator, " ") if text):
            if separator != " " and len(cells) > 1:
                cells += [""] * (width - len(cells))
            if len(cells) < width or any(cells[width:]) or not any(map(str.isalpha, text)):
                continue
            if all(cell.lower() in _NO_UNITS or _is_unit(cell) for cell in cells) and not any(units):
                units = ["" if cell.lower() in _NO_UNITS else cell for cell in cells]
                break
            return [f"{name} {unit}".strip() for name, unit in zip(cells[:width], units, strict=False)]
    return [""] * width


def _decimal_mark(path: Path, columns: list[tuple[str, ...]]) -> str:
    with_comma = [cell for column in columns for cell in column if "," in cell]
    if not with_comma:
        return "."
    for cell in with_comma:
        if "." in cell:
            return "," if cell.rindex(",") > cell.rindex(".") else "."
        if not _GROUPED[","].fullmatch(cell):
            return ","
    has_points = any(
        "." in cell and not _GROUPED["."].fullmatch(cell) for column in columns for cell in column
    )
    if has_points or any(cell.count(",") > 1 for cell in with_comma):
        return "."
    raise InputError(
        path, f'"{with_comma[0]}" could have a decimal comma or a thousands separator; save it with neither'
    )


def _numbers(path: Path, cells: tuple[str, ...], lines: list[int], mark: str) -> Floats:
    if mark == "." and _PLAIN.fullmatch("".join(cells)):
        with suppress(ValueError):  # the slow way below names the cell
            return np.array([cell or "nan" for cell in cells], dtype=float)
    grouping = "," if mark == "." else "."
    values = np.full(len(cells), np.nan)
    for k, cell in enumerate(cells):
        if cell.lower() in _NULL_WORDS:
            continue
        whole, found, fraction = cell.replace(" ", "").replace("'", "").partition(mark)
        try:
            if not _is_number(cell) or (grouping in whole and not _GROUPED[grouping].fullmatch(whole)):
                raise ValueError(cell)
            values[k] = float(
                (whole.replace(grouping, "") + "." * len(found) + fraction).lower().replace("d", "e")
            )
        except ValueError:
            raise InputError(path, f'line {lines[k] + 1}: "{cell[:40]}" is not a number') from None
    return values
