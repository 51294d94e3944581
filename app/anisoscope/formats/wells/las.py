"""Well logs in LAS 1.2 and 2.0, and what their header says of the well."""

import io
import logging
import re
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.table import without_nulls
from anisoscope.formats.text import read_lines
from anisoscope.formats.wells.columns import Datum
from anisoscope.formats.wells.record import WellRecord
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.wells import Log

_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), LengthUnit.METRES),
    **dict.fromkeys(("f", "ft", "feet", "foot"), LengthUnit.FEET),
}
_PLACE = re.compile(r"\bX\s*=\s*(-?\d+\.?\d*)[\s,;m]*Y\s*=\s*(-?\d+\.?\d*)", re.IGNORECASE)
# lasio would print warnings of what is checked and reported here.
logging.getLogger("lasio").addHandler(logging.NullHandler())


def read_las(path: Path, datum: Datum) -> list[WellRecord]:
    las = _parsed(path)
    index, *curves = las.curves
    header = {item.mnemonic.upper(): item for item in (*las.params, *las.well)}
    spelled = (index.unit or (header["STRT"].unit if "STRT" in header else "")).lower().strip(". ")
    if (spelled and spelled not in _UNITS) or re.match("TVD|E?TIME?|TWT", index.mnemonic.upper()):
        cause = f"is indexed by {index.mnemonic} ({spelled}); logs need measured depth in metres or feet"
        raise InputError(path, cause)
    unit, given = _UNITS.get(spelled), _numbers(path, index)
    if given is None or np.isnan(given).all():
        raise InputError(path, "has no depths in its ~A section")
    depths, words = datum.lengths(given, unit)
    order = np.argsort(depths, kind="stable")[: np.isfinite(depths).sum()]
    depths, logs, empty = depths[order], [], []
    for curve in curves:
        values = _numbers(path, curve)
        if values is None or np.isnan(values[order]).all():
            empty.append(curve.mnemonic)
        else:
            logs.append(Log(curve.mnemonic, curve.unit, depths, values[order].astype(np.float32)))
    if not logs:
        raise InputError(path, "has no log with any value")
    note = f"{path.name}: {len(logs)} log{'s' * (len(logs) > 1)} against measured depth {words}."
    note += f" Left out, with no numbers: {', '.join(empty)}." if empty else ""
    stop = _header_number(header, "STOP")
    if stop is not None and abs(stop - given[-1]) > 1 + 2 * np.nanmax(np.abs(np.diff(given)), initial=0):
        note += f" Its data end at {given[-1]:g} and its header says {stop:g}: it may be cut short."
    name = str(header["WELL"].value).strip() if "WELL" in header else ""
    elevation = _elevation(header, unit, datum)
    return [WellRecord(path, name, note, _head(header, datum), elevation, logs=tuple(logs))]


def _parsed(path: Path) -> Any:
    import lasio

    lines = read_lines(path)
    sections = {line.strip()[:2].upper(): n for n, line in enumerate(lines) if line.lstrip().startswith("~")}
    if not {"~C", "~A"} <= sections.keys():
        raise InputError(path, "is not a LAS 1.2 or 2.0 file: it lacks a ~Curve or an ~ASCII section")
    _refuse_uneven_rows(path, lines, sections["~C"], sections["~A"])
    try:
        return lasio.read(io.StringIO("\n".join(lines)), mnemonic_case="upper")
    except Exception as error:  # lasio raises whatever its parsing runs into
        reason = (str(error).strip().splitlines() or [type(error).__name__])[-1]
        raise InputError(path, f"cannot be read as LAS: {reason[:120]}") from error


def _section(lines: list[str], start: int) -> list[tuple[int, str]]:
    """Its lines with their numbers."""
    own = takewhile(lambda line: not line.lstrip().startswith("~"), lines[start + 1 :])
    return [(n, line) for n, line in enumerate(own, start + 2) if line.strip()[:1] not in ("", "#")]


def _refuse_uneven_rows(path: Path, lines: list[str], curves_start: int, data_start: int) -> None:
    """lasio would shift the values of a short row into the wrong logs."""
    curves = len(_section(lines, curves_start))
    if not curves:
        raise InputError(path, "names no curves in its ~Curve section")
    if not any(re.match(r"\s*WRAP\s*\.\s*YES", line.upper()) for line in lines[:data_start]):
        for n, line in _section(lines, data_start):
            if len(line.split()) != curves and _count(line) != curves:
                raise InputError(path, f"line {n} has {_count(line)} values for {curves} curves")


def _count(line: str) -> int:
    """Fixed columns may run together at a minus sign."""
    return len(re.findall(r'"[^"]*"|\S+', re.sub(r"(?<=\d)-(?=\d+\.)", " -", line)))


def _numbers(path: Path, curve: Any) -> Floats | None:
    """None for a curve of text."""
    try:
        return without_nulls(np.asarray(curve.data, dtype=float))
    except ValueError:
        words = [str(cell) for cell in curve.data if not re.fullmatch(r"[-+\d.eE]+|nan", str(cell))]
        if 0 < len(words) < len(curve.data) / 2 and "-999.25" not in curve.data:
            raise InputError(path, f'"{words[0][:40]}" in {curve.mnemonic} is not a number') from None
        return None


def _header_number(header: dict[str, Any], name: str) -> float | None:
    try:
        value = float(without_nulls(np.array(float(header[name].value))))
    except (KeyError, ValueError):
        return None
    return value if np.isfinite(value) else None


def _length(header: dict[str, Any], name: str, usual: LengthUnit | None, datum: Datum) -> float | None:
    if (value := _header_number(header, name)) is None:
        return None
    return float(datum.lengths(np.array(value), _UNITS.get(header[name].unit.lower(), usual))[0])


def _elevation(header: dict[str, Any], unit: LengthUnit | None, datum: Datum) -> float | None:
    """Of the point that the log is measured from."""
    origin = str(header["LMF"].value).upper() if "LMF" in header else "KB"
    found = (_length(header, name, unit, datum) for name in ("EREF", f"E{origin}", "EKB", "KB", "EDF"))
    return next((each for each in found if each is not None), None)


def _head(header: dict[str, Any], datum: Datum) -> tuple[float, float] | None:
    for names in (("X", "Y"), ("XCOORD", "YCOORD"), ("XWELL", "YWELL")):
        x, y = (_length(header, name, datum.grid.unit, datum) for name in names)
        if x and y:
            return x, y
    place = _PLACE.search(str(header["LOC"].value)) if "LOC" in header else None
    return (float(place[1]), float(place[2])) if place else None
