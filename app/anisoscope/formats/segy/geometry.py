"""Read each trace's lines, position and offset vector from the words that a plan names."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFile
from anisoscope.formats.segy.header_sample import HeaderSample, holds_seismic
from anisoscope.formats.segy.layout import scaled_delay
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.formats.segy.words import Word, scale_of
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.units import LengthUnit

ENDS = "source_x", "source_y", "receiver_x", "receiver_y"
LINE_HINT = "Name the right words with --header inline=BYTE --header crossline=BYTE, or bin with --bin-size"
_HOUSEKEEPING = {
    name: Word.standard(byte)
    for name, byte in {"kind": 29, "coordinate_unit": 89, "delay": 109, "time_scalar": 215}.items()
}
_LARGEST = {"azimuth": 360.001, "angle": 90, "offset": 1e7, "inline": 2**31 - 1, "crossline": 2**31 - 1}


@dataclass(frozen=True)
class GeometryPlan:
    """How headers are read. A word that is missing from `words` is not used.

    With `bins`, traces are binned by position. Without "offset" or "angle", offsets come from coordinates.
    """

    words: Mapping[str, Word]
    options: GatherOptions
    unit: LengthUnit
    bins: BinGrid | None = None
    drops_blanks: bool = False  # whether a trace with no position is mere padding
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @property
    def states_azimuths(self) -> bool:
        """Whether they are given as numbers, which have a convention, and not by coordinates."""
        return bool(self.options.sector_azimuths) or "azimuth" in self.words

    @property
    def has_azimuths(self) -> bool:
        return self.states_azimuths or "source_x" in self.words

    def using(self, **words: Word) -> "GeometryPlan":
        return replace(self, words={**self.words, **words})

    def without(self, *names: str) -> "GeometryPlan":
        return replace(self, words={name: word for name, word in self.words.items() if name not in names})

    def noting(self, note: str) -> "GeometryPlan":
        return replace(self, notes=(*self.notes, note))

    def cautioning(self, caution: str) -> "GeometryPlan":
        return replace(self, cautions=(*self.cautions, caution))


@dataclass(frozen=True)
class TraceGeometry:
    """Per trace. X and Y are NaN where the headers give no position.

    Stated azimuths are still in their own convention: `turn_to_map` needs the grid.
    """

    live: Bools
    inline: Ints
    crossline: Ints
    x: Floats
    y: Floats
    north: Floats
    east: Floats

    def alive(self) -> "TraceGeometry":
        return TraceGeometry(*(getattr(self, column.name)[self.live] for column in fields(self)))


def read_geometry(file: SegyFile, file_number: int, traces: Ints, plan: GeometryPlan) -> TraceGeometry:
    values = file.words({**plan.words, **_HOUSEKEEPING}, traces)
    geometry = _geometry(values, file_number, plan)
    _check_headers(file, values, geometry.live, plan)
    return geometry


def sampled_geometry(sample: HeaderSample, plan: GeometryPlan) -> TraceGeometry:
    return _geometry(sample.values({**plan.words, **_HOUSEKEEPING}), sample.file_numbers, plan).alive()


def check_sample(sample: HeaderSample, plan: GeometryPlan) -> None:
    values = sample.values({**plan.words, **_HOUSEKEEPING})
    live = _geometry(values, sample.file_numbers, plan).live
    for number, file in enumerate(sample.files.files):
        _check_headers(file, values, live & (sample.file_numbers == number), plan)


def turn_to_map(north: Floats, east: Floats, plan: GeometryPlan, grid: BinGrid) -> None:
    """Change, in place, vectors whose azimuths were stated in another convention than ours."""
    if not plan.states_azimuths:
        return
    if plan.options.sense == "anticlockwise":
        east *= -1
    steps = {"north": (0, 1), "east": (1, 0), "inline": grid.column_step, "crossline": grid.row_step}
    if zero := np.arctan2(*steps[plan.options.azimuth_from or "north"]):
        cosine, sine = float(np.cos(zero)), float(np.sin(zero))
        north[:], east[:] = north * cosine - east * sine, north * sine + east * cosine


@np.errstate(invalid="ignore", over="ignore")  # nonsense in a word is reported by `_check_headers`
def _geometry(values: Mapping[str, Floats], file_number: int | Ints, plan: GeometryPlan) -> TraceGeometry:
    count, at = len(values["kind"]), coordinates(values, plan)
    x, y = at.get("cdp_x", np.zeros(count)), at.get("cdp_y", np.zeros(count))
    unplaced = (x == 0) & (y == 0)
    north: Floats = np.ones(count)
    east: Floats = np.zeros(count)
    if "source_x" in at:
        north, east = at["receiver_y"] - at["source_y"], at["receiver_x"] - at["source_x"]
        if unplaced.any():
            x, y = (
                np.where(unplaced, at[f"source_{a}"] + half / 2, own)
                for a, half, own in (("x", east, x), ("y", north, y))
            )
            unplaced &= (x == 0) & (y == 0) & (north == 0) & (east == 0)
    length = values.get("angle", values.get("offset"))
    if length is not None or plan.states_azimuths:
        length = np.hypot(north, east) if length is None else np.abs(length)
        if plan.options.sector_azimuths:
            azimuth = np.radians(plan.options.sector_azimuths)[file_number]
        else:
            azimuth = np.radians(values["azimuth"]) if "azimuth" in values else np.arctan2(east, north)
        north, east = length * np.cos(azimuth), length * np.sin(azimuth)
    lines = [values.get(name, np.ones(count)) for name in ("inline", "crossline")]
    live = holds_seismic(values["kind"])
    if plan.bins:
        lines, live = [1 + cell for cell in plan.bins.to_grid(x, y)], live & ~unplaced
    elif plan.drops_blanks:
        live &= ~unplaced | (values.get("crossline", 0) != 0) | (values.get("inline", 0) != 0)
    if unplaced.any():
        x, y = np.where(unplaced, np.nan, x), np.where(unplaced, np.nan, y)
    inline, crossline = (np.rint(line).astype(np.int32) for line in lines)
    return TraceGeometry(live, inline, crossline, x, y, north, east)


def coordinates(values: Mapping[str, Floats], plan: GeometryPlan) -> dict[str, Floats]:
    """A word with a scale of its own, and a double of an extension, is not scaled again."""
    scale = plan.options.coordinate_scale or scale_of(values["scalar"])
    return {
        name: values[name] * scale if word.scale == 1 and word.type != "double" else values[name]
        for name, word in plan.words.items()
        if name.endswith(("_x", "_y")) and name in values
    }


def _check_headers(file: SegyFile, values: Mapping[str, Floats], live: Bools, plan: GeometryPlan) -> None:
    if not live.any():
        return
    chosen = slice(None) if live.all() else live
    for name, word in plan.words.items():
        if word.type.startswith("int") and name not in _LARGEST:
            continue
        extremes = values[name][chosen].min(), values[name][chosen].max()
        for value in (each for each in extremes if not abs(each) <= _LARGEST.get(name, 1e12)):
            raise InputError(
                file.path,
                f"the {name} word at byte {word.byte} holds {value:g}, which cannot be right. Check its "
                f"byte, type and scale, as in --header {name}={word.byte}:ieee or {word.byte}:int32:0.1",
            )
    unit = values["coordinate_unit"][chosen]
    if ((unit >= 2) & (unit <= 4)).any() and plan.options.coordinate_scale is None:
        cause = "its coordinates are angles, by trace byte 89; project them to a map first"
        raise InputError(file.path, f"{cause}. If they are lengths after all, give --coordinate-scale")
    delays, scalars = values["delay"][chosen], values["time_scalar"][chosen]
    for trace in (delays.argmin(), delays.argmax()):
        start = scaled_delay(delays[trace], 0 if file.layout.is_su else scalars[trace])
        if start != file.layout.time.start_ms:
            cause = f"its traces start at different times ({file.layout.time.start_ms:g} and {start:g} ms)"
            raise InputError(file.path, cause)
