"""Every method's strike in each layer at one well."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from anisoscope.arrays import Bools, Floats
from anisoscope.formats.csv_table import as_text, cell, write_rows
from anisoscope.signal.axial import UNKNOWN_DIRECTION_STD, axial_difference, axis_azimuth
from anisoscope.survey.maps import Scale
from anisoscope.survey.statistics import mean_axis
from anisoscope.survey.units import LengthUnit

_NEAR_A_TOP = 25.0  # m
_RAYLEIGH = 4.6  # n R² that random directions pass once in a hundred times
_LEAST_STD = 1e-3
_DISAGREE, _SAME_STRIKE = 9.0, 15.0  # χ² for each row, and degrees


@dataclass(frozen=True, eq=False)
class Witness:
    """What one log, map or set of observations says down the well, with a value for each row.

    With `of_reflectors`, a row is a contrast and speaks for the layer beneath it. Without `std`, the rows are
    single observations, such as fractures in an image log.
    """

    method: str
    name: str
    top: Floats
    bottom: Floats
    strike: Floats
    std: Floats | None = None
    significant: Bools | None = None
    settled: Bools | None = None
    intensity: Floats | None = None
    measure: str = ""  # the name of the intensity
    reasons: tuple[str, ...] = ()
    of_reflectors: bool = False
    from_surface: bool = False


@dataclass(frozen=True, eq=False)
class Reading:
    """One witness in one layer. For single observations, `std` is their scatter."""

    top: float
    bottom: float
    witness: Witness
    strikes: Floats
    strike: float
    std: float
    significant: bool
    settled: bool
    intensity: float
    reason: str


@dataclass(frozen=True, eq=False)
class Comparison:
    unit: LengthUnit
    layers: tuple[tuple[float, float], ...]
    readings: tuple[Reading, ...]
    notes: tuple[str, ...]


def compare(
    witnesses: Sequence[Witness],
    layers: Sequence[tuple[float, float]],
    unit: LengthUnit,
    notes: Sequence[str],
) -> Comparison:
    readings = [
        _reading(witness, rows, *layer)
        for layer in layers
        for witness in witnesses
        if len(rows := _rows_in(witness, *layer, _NEAR_A_TOP / unit.in_metres))
    ]
    heard = {reading.witness for reading in readings}
    silent = [
        f"{each.name} is left out: it "
        + (
            "has no reflector at the top of a layer."
            if each.of_reflectors
            else "lies mostly in no one layer."
        )
        for each in witnesses
        if each not in heard
    ]
    return Comparison(unit, tuple(layers), tuple(readings), (*notes, *silent))


def _rows_in(witness: Witness, top: float, bottom: float, reach: float) -> list[int]:
    """An interval belongs to the layer that holds more than half of it."""
    if witness.of_reflectors:
        distance = np.abs(witness.top - top)
        return [int(distance.argmin())] if distance.min() <= min(reach, (bottom - top) / 2) else []
    shared = np.minimum(witness.bottom, bottom) - np.maximum(witness.top, top)
    thickness = witness.bottom - witness.top
    inside = np.where(thickness > 0, shared > thickness / 2, (top <= witness.top) & (witness.top < bottom))
    return [int(row) for row in np.flatnonzero(inside)]


def _reading(witness: Witness, rows: list[int], top: float, bottom: float) -> Reading:
    known = [row for row in rows if np.isfinite(witness.strike[row])]
    if not known:
        reason = witness.reasons[rows[0]] if witness.reasons else "it is null at these depths"
        return Reading(top, bottom, witness, np.empty(0), np.nan, np.nan, False, False, np.nan, reason)
    if witness.std is None or witness.significant is None:
        strikes = witness.strike[known]
        strike, agreement = mean_axis(strikes)
        scatter = np.sqrt(np.mean(axial_difference(strikes, strike) ** 2)) if len(known) > 1 else np.nan
        significant = len(known) * agreement**2 > _RAYLEIGH
        return Reading(top, bottom, witness, strikes, strike, scatter, significant, True, np.nan, "")
    trusted = [row for row in known if witness.significant[row]]
    used = trusted or known
    strikes = witness.strike[used]
    weights = np.maximum(np.nan_to_num(witness.std[used], nan=UNKNOWN_DIRECTION_STD), _LEAST_STD) ** -2.0
    total = weights @ np.exp(2j * np.radians(strikes))
    strike = float(axis_azimuth(total.real, total.imag))
    # Rows that disagree beyond their errors widen the error of their mean.
    excess = weights @ axial_difference(strikes, strike) ** 2 / max(len(used) - 1, 1)
    std = min(float(np.sqrt(max(excess, 1) / weights.sum())), UNKNOWN_DIRECTION_STD)
    settled = witness.settled is None or bool(witness.settled[used].all())
    intensity = np.nan if witness.intensity is None else float(witness.intensity[known].mean())
    is_blend = excess > _DISAGREE and np.abs(axial_difference(strikes, strike)).max() > _SAME_STRIKE
    reason = "its rows in this layer have different strikes" if is_blend else ""
    significant = bool(trusted) and not is_blend
    return Reading(top, bottom, witness, strikes, strike, std, significant, settled, intensity, reason)


def write_comparison(path: Path, comparison: Comparison) -> None:
    names = "top bottom method source strike strike_std significant settled intensity measure count reason"
    write_rows(path, names.split(), _rows(comparison))


def _rows(comparison: Comparison) -> Iterator[list[str]]:
    for each in comparison.readings:
        witness, numbers = each.witness, (each.std, each.significant, each.settled, each.intensity)
        yield [
            *(cell(each.top), cell(each.bottom), witness.method, as_text(witness.name)),
            cell(each.strike, Scale.AXIAL),
            *(cell(float(value)) for value in numbers),
            *(witness.measure, str(len(each.strikes)), as_text(each.reason)),
        ]
