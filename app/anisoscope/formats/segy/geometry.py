"""Decide which header words give a survey's geometry, say why, and read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFile, SegyFiles
from anisoscope.formats.segy.layout import scaled_delay
from anisoscope.formats.segy.words import STANDARD_WORDS, Word, parse_words
from anisoscope.survey.units import LengthUnit

_SAMPLED_TRACES = 4000
_CDP_NUMBER = Word.standard(21)
_HOUSEKEEPING = {
    name: Word.standard(byte)
    for name, byte in {"kind": 29, "coordinate_unit": 89, "delay": 109, "time_scalar": 215}.items()
}
_DEAD_OR_DUMMY = (2, 3)
_ANGULAR_COORDINATES = (2, 3, 4)


@dataclass(frozen=True)
class GatherOptions:
    """What the user knows about the files that their standard headers do not say."""

    headers: Mapping[str, int | str] = field(default_factory=dict)
    unit: LengthUnit | None = None
    sector_azimuths: tuple[float, ...] = ()


@dataclass(frozen=True)
class GeometryPlan:
    """A word that is missing from `words` is not used: without "offset", offsets come from coordinates."""

    words: Mapping[str, Word]
    unit: LengthUnit
    sector_azimuths: tuple[float, ...]
    has_azimuths: bool
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class TraceGeometry:
    """Per trace. X and Y are NaN where the headers give no position."""

    live: Bools
    inline: Ints
    crossline: Ints
    x: Floats
    y: Floats
    north: Floats
    east: Floats


def sample_traces(file: SegyFile) -> Ints:
    """Traces from all over the file, drawn at random so that no sort order can alias."""
    count = file.layout.traces
    return np.sort(np.random.default_rng(0).choice(count, min(count, _SAMPLED_TRACES), replace=False))


def plan_geometry(files: SegyFiles, options: GatherOptions) -> GeometryPlan:
    given = parse_words(options.headers)
    sectors = options.sector_azimuths
    if sectors and (len(sectors) != len(files.files) or "azimuth" in given or not np.isfinite(sectors).all()):
        cause = f"give one for each of the {len(files.files)} files, and no azimuth header word"
        raise InputError("sector azimuths", cause)
    words = STANDARD_WORDS | given
    samples = [file.words(words | {"cdp": _CDP_NUMBER}, sample_traces(file)) for file in files.files]
    sample = {name: np.concatenate([each[name] for each in samples]) for name in samples[0]}
    if files.files[0].layout.is_su:
        _drop_words_of_seismic_unix(words, given, sample)
    for name, word in given.items():
        if name in ("inline", "crossline", "offset") and not sample[name].any():
            raise InputError(files.paths[0], f"the {name} word at byte {word.byte} is zero on every trace")

    unit, unit_note = choose_unit(files, options.unit)
    notes = [note for file in files.files for note in file.layout.notes]
    notes += [_choose_lines(words, sample), *_choose_offsets(words, given, sample, files), unit_note]
    has_vectors = "source_x" in words
    if sectors:
        notes.append(f"Azimuths are those given for the files: {', '.join(f'{a:g}°' for a in sectors)}.")
    elif "azimuth" in words:
        notes.append(f"Azimuths are from byte {words['azimuth']}, taken as degrees clockwise from map north.")
    elif has_vectors:
        notes.append("Azimuths are from source and receiver coordinates, clockwise from map north (+Y).")
    else:
        notes.append("The headers give no azimuths. Name a word with --header azimuth=BYTE if there is one.")
    has_azimuths = bool(sectors) or "azimuth" in words or has_vectors
    return GeometryPlan(words, unit, sectors, has_azimuths, tuple(dict.fromkeys(notes)))


def _drop_words_of_seismic_unix(
    words: dict[str, Word], given: Mapping[str, Word], sample: dict[str, Floats]
) -> None:
    """Seismic Unix keeps floats of its own from byte 181 on, where SEG-Y has positions and lines."""
    for name in {"cdp_x", "cdp_y", "inline", "crossline"} - given.keys():
        # Some writers do put line numbers there. A float read as an integer is far larger than one.
        if name.startswith("cdp") or np.abs(sample[name]).max() > 1e7:
            sample[name], words[name] = np.zeros_like(sample[name]), replace(words[name], scale=0.0)


def choose_unit(files: SegyFiles, given: LengthUnit | None) -> tuple[LengthUnit, str]:
    if given is not None:
        return given, f"Lengths are in {given}, as given."
    stated = {file.layout.unit: file for file in files.files if file.layout.unit}
    if len(stated) > 1:
        cause = f"is in feet, but {stated[LengthUnit.METRES].path.name} is in metres"
        raise InputError(stated[LengthUnit.FEET].path, cause)
    if stated:
        unit = next(iter(stated))
        return unit, f"Lengths are in {unit}, as the binary header says."
    return LengthUnit.METRES, "The file names no length unit: metres are assumed (--unit feet changes that)."


def _choose_lines(words: dict[str, Word], sample: Mapping[str, Floats]) -> str:
    if sample["inline"].any() or sample["crossline"].any():
        return f"Inlines are from byte {words['inline']} and crosslines from byte {words['crossline']}."
    del words["inline"], words["crossline"]
    if sample["cdp"].any():
        words["crossline"] = _CDP_NUMBER
        return "There are no line numbers: the CDP numbers at byte 21 form one line."
    return "There are no line or CDP numbers: all traces form one gather."


def _choose_offsets(
    words: dict[str, Word], given: Mapping[str, Word], sample: Mapping[str, Floats], files: SegyFiles
) -> list[str]:
    north, east, located = _offset_vectors(sample)
    from_coordinates, from_word = np.hypot(north, east), np.abs(sample["offset"])
    # Migrated gathers often carry the bin centre as the source, and no receiver.
    both_ends = all((sample[f"{end}_x"].any() or sample[f"{end}_y"].any()) for end in ("source", "receiver"))
    comparable = located & (from_word > 0) & (from_coordinates > 0)
    ratio = (
        float(np.median(from_coordinates[comparable] / from_word[comparable])) if comparable.any() else 1.0
    )
    agree = comparable.any() and abs(ratio - 1) < 0.05
    if not from_coordinates.any() or not (both_ends or agree):
        if not (sample["cdp_x"].any() or sample["cdp_y"].any()):
            words["cdp_x"], words["cdp_y"] = words["source_x"], words["source_y"]
        for name in ("source_x", "source_y", "receiver_x", "receiver_y"):
            del words[name]
    elif "offset" not in given:
        if abs(ratio - 1) >= 0.05 and "source_x" not in given:
            raise InputError(
                files.paths[0],
                f"offsets from the coordinates are {ratio:.3g} times those at byte 37. Choose with "
                "--header offset=37 to trust the word, or --header source_x=73 to trust the coordinates",
            )
        del words["offset"]
        return ["Offsets are from source and receiver coordinates."]
    return [f"Offsets are from byte {words['offset']}."]


def _coordinate_scale(values: Mapping[str, Floats]) -> Floats:
    scalar = values["scalar"]
    size = np.maximum(np.abs(scalar), 1)
    return np.asarray(np.where(scalar < 0, 1 / size, size))


def _offset_vectors(values: Mapping[str, Floats]) -> tuple[Floats, Floats, Bools]:
    scale = _coordinate_scale(values)
    located = (values["source_x"] != 0) | (values["source_y"] != 0)
    located |= (values["receiver_x"] != 0) | (values["receiver_y"] != 0)
    north, east = (values[f"receiver_{axis}"] - values[f"source_{axis}"] for axis in "yx")
    return north * scale, east * scale, located


def read_geometry(files: SegyFiles, file_number: int, traces: Ints, plan: GeometryPlan) -> TraceGeometry:
    file = files.files[file_number]
    values = file.words({**plan.words, **_HOUSEKEEPING}, traces)
    live = ~np.isin(values["kind"], _DEAD_OR_DUMMY)
    _check_headers(file, {name: column[live] for name, column in values.items()}, plan)

    scale = _coordinate_scale(values)
    x, y = values["cdp_x"] * scale, values["cdp_y"] * scale
    unplaced = (x == 0) & (y == 0)
    north: Floats = np.ones(len(traces))
    east: Floats = np.zeros(len(traces))
    if "source_x" in values:
        north, east, located = _offset_vectors(values)
        x = np.where(unplaced, values["source_x"] * scale + east / 2, x)
        y = np.where(unplaced, values["source_y"] * scale + north / 2, y)
        unplaced &= ~located
    offset = np.abs(values["offset"]) if "offset" in values else np.hypot(north, east)
    if plan.sector_azimuths:
        azimuth = np.full(len(traces), np.radians(plan.sector_azimuths[file_number]))
    else:
        azimuth = np.radians(values["azimuth"]) if "azimuth" in values else np.arctan2(east, north)
    x, y = np.where(unplaced, np.nan, x), np.where(unplaced, np.nan, y)
    lines = _line(values, "inline"), _line(values, "crossline")
    return TraceGeometry(live, *lines, x, y, offset * np.cos(azimuth), offset * np.sin(azimuth))


def _line(values: Mapping[str, Floats], name: str) -> Ints:
    if name not in values:
        return np.ones(len(values["kind"]), np.int32)
    return np.asarray(np.rint(np.nan_to_num(values[name]).clip(-(2**31), 2**31 - 1)), dtype=np.int32)


def _check_headers(file: SegyFile, values: Mapping[str, Floats], plan: GeometryPlan) -> None:
    for name, word in plan.words.items():
        limit = 360 if name == "azimuth" else 1e7 if name == "offset" else 1e12
        wrong = values[name][~(np.abs(values[name]) <= limit)]
        if len(wrong):
            raise InputError(
                file.path,
                f"the {name} word at byte {word.byte} holds {wrong[0]:g}, which cannot be right. Check its "
                f"byte, type and scale, as in --header {name}={word.byte}:ieee or {word.byte}:int32:0.1",
            )
    if np.isin(values["coordinate_unit"], _ANGULAR_COORDINATES).any():
        raise InputError(file.path, "its coordinates are angles (trace byte 89); project them to a map first")
    delays = values["delay"]
    if len(delays):
        for trace in (delays.argmin(), delays.argmax()):
            scalar = 0 if file.layout.is_su else values["time_scalar"][trace]
            start = scaled_delay(delays[trace], scalar)
            if start != file.layout.time.start_ms:
                cause = (
                    f"its traces start at different times ({file.layout.time.start_ms:g} and {start:g} ms)"
                )
                raise InputError(file.path, cause)
