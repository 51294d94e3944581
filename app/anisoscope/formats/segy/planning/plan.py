"""The steps of the decision, and the words and the unit that it starts from."""

from dataclasses import replace

import numpy as np

from anisoscope.errors import InputError
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import ENDS, GeometryPlan, check_sample
from anisoscope.formats.segy.header_sample import HeaderSample
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.formats.segy.planning.azimuths import choose_azimuths
from anisoscope.formats.segy.planning.lines import choose_lines
from anisoscope.formats.segy.planning.offsets import choose_offsets
from anisoscope.formats.segy.text_header import named_unit
from anisoscope.formats.segy.words import STANDARD_WORDS, Word, parse_words
from anisoscope.survey.units import LengthUnit

# Doubles of trace header extension 1, which overrule the standard words where they are filled in.
_EXTENSION_WORDS = (
    dict(zip(ENDS, (337, 345, 353, 361), strict=True)),
    {"offset": 369},
    {"cdp_x": 401, "cdp_y": 409},
)


def plan_geometry(sample: HeaderSample, options: GatherOptions) -> GeometryPlan:
    files, given = sample.files, parse_words(options.headers)
    if options.sector_azimuths and (len(options.sector_azimuths) != len(files.files) or "azimuth" in given):
        cause = f"give one for each of the {len(files.files)} files, and no azimuth header word"
        raise InputError("sector azimuths", cause)
    if not len(sample.file_numbers):
        raise InputError(files.paths[0], "every trace is marked dead (trace byte 29)")
    files.files[0].check_words(given)
    for name, word in given.items():
        if name in ("inline", "crossline", "offset", "angle") and not sample[word].any():
            raise InputError(files.paths[0], f"the {name} word at byte {word.byte} is zero on every trace")
    unit, unit_note = choose_unit(files, options.unit)
    notes = *(note for file in files.files for note in file.layout.notes), unit_note
    plan = _with_words_of_the_format(GeometryPlan(STANDARD_WORDS, options, unit, notes=notes), sample)
    plan = plan.using(**given)
    for file in (file for file in files.files if file.layout.shortfall):
        plan = plan.cautioning(file.layout.shortfall)
    if options.coordinate_scale:
        plan = plan.noting(f"Coordinates are multiplied by {options.coordinate_scale:g}, as given.")
    check_sample(sample, plan.without("inline", "crossline", "offset", "azimuth", "angle"))
    for choose in (choose_offsets, choose_lines, choose_azimuths):
        plan = choose(plan, sample)
    check_sample(sample, plan)
    return replace(plan, notes=tuple(dict.fromkeys(plan.notes)))


def choose_unit(files: SegyFiles, given: LengthUnit | None) -> tuple[LengthUnit, str]:
    if given is not None:
        return given, f"Lengths are in {given}, as given."
    stated = {file.layout.unit: file for file in files.files if file.layout.unit}
    if len(stated) > 1:
        cause = f"is in feet, but {stated[LengthUnit.METRES].path.name} is in metres"
        raise InputError(stated[LengthUnit.FEET].path, cause)
    written = named_unit(files.files[0].layout.text)
    if stated:
        unit = next(iter(stated))
        doubt = f" The text header speaks of {written}: if it is right, give --unit {written}."
        return unit, f"Lengths are in {unit}, as the binary header says." + doubt * (
            written not in (None, unit)
        )
    if written:
        return (
            written,
            f"Lengths are taken as {written}, which the text header speaks of (--unit changes that).",
        )
    return LengthUnit.METRES, "The file names no length unit: metres are assumed (--unit feet changes that)."


def _with_words_of_the_format(plan: GeometryPlan, sample: HeaderSample) -> GeometryPlan:
    if sample.files.files[0].layout.is_su:
        # Seismic Unix keeps floats of its own from byte 181 on, though some writers put lines there.
        floats = any(np.abs(sample[plan.words[name]]).max() > 1e7 for name in ("inline", "crossline"))
        return plan.without("cdp_x", "cdp_y", *("inline", "crossline") * floats)
    for group in _EXTENSION_WORDS if sample.has_extension_1() else ():
        words = {name: Word(byte, "double") for name, byte in group.items()}
        if any(values.any() for values in sample.values(words).values()):
            plan = plan.using(**words).noting(f"Trace header extension 1 gives {', '.join(words)}.")
    return plan
