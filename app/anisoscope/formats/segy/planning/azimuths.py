"""Azimuths: from coordinates, from a word or from the file that a trace is in, and their convention."""

from dataclasses import replace
from itertools import product

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.segy.binning import bin_traces
from anisoscope.formats.segy.geometry import GeometryPlan, sampled_geometry, turn_to_map
from anisoscope.formats.segy.header_sample import HeaderSample
from anisoscope.formats.segy.options import CHOICES
from anisoscope.formats.segy.planning.word_types import type_is_given, with_type_found
from anisoscope.formats.segy.text_header import named_bytes
from anisoscope.formats.segy.words import Word
from anisoscope.survey.grid import BinGrid

_ZEROS = {
    "north": "map north",
    "east": "map east",
    "inline": "the direction of an inline",
    "crossline": "the direction of a crossline",
}
# Means of the cosine of twice an angle: about 4° of scatter, and 13°, which allows for sectors.
_COLLAPSED, _AGREEMENT = 0.99, 0.9


def choose_azimuths(plan: GeometryPlan, sample: HeaderSample) -> GeometryPlan:
    axes = _axes(_by_coordinates(plan), sample, None) if "source_x" in plan.words else np.zeros(0, complex)
    are_spread = bool(axes.any()) and abs(axes.sum()) < _COLLAPSED * np.count_nonzero(axes)
    named = named_bytes(sample.files.files[0].layout.text).get("azimuth")
    if not plan.states_azimuths and not are_spread and named and np.ptp(sample[Word.standard(named)]):
        plan = plan.using(azimuth=Word.standard(named)).noting(
            f"The text header puts azimuths at byte {named}."
        )
    if plan.states_azimuths:
        return _with_convention(_in_degrees(plan, sample), sample, axes if are_spread else None)
    if plan.options.azimuth_from or plan.options.azimuth_sense:
        cause = "a convention was given for azimuths, but no word or sector azimuths for it to apply to"
        raise InputError(sample.files.paths[0], f"{cause}. Name the word with --header azimuth=BYTE")
    if are_spread:
        return plan.noting(
            "Azimuths are from source and receiver coordinates, clockwise from map north (+Y)."
        )
    finding = "The headers give no azimuths"
    if axes.any():
        along = np.rint(np.angle(axes.sum(), deg=True) / 2) % 180
        finding = f"The coordinates put every trace along one azimuth, {along:.0f}°"
    remedy = (
        "give --sector-azimuths" if len(sample.files.files) > 1 else "name a word with --header azimuth=BYTE"
    )
    return plan.cautioning(
        f"{finding}, so no strike can be found. If there are more, {remedy}.{_likely(plan, sample)}"
    )


def _by_coordinates(plan: GeometryPlan) -> GeometryPlan:
    return replace(plan.without("azimuth"), options=replace(plan.options, sector_azimuths=()))


def _axes(plan: GeometryPlan, sample: HeaderSample, grid: BinGrid | None) -> np.typing.NDArray[np.complex128]:
    """Each trace's doubled azimuth as a unit vector, or zero if it has no offset."""
    traces = sampled_geometry(sample, plan)
    if grid:
        turn_to_map(traces.north, traces.east, plan, grid)
    vectors = np.nan_to_num(traces.north + 1j * traces.east)
    return np.asarray(np.exp(2j * np.angle(vectors)) * (vectors != 0))


def _fills_a_circle(degrees: Floats) -> bool:
    """Whether the values reach round a half or a whole circle, as at least three sectors would."""
    span = np.ptp(degrees)
    return bool(np.abs(degrees).max() <= 360.001 and (119 <= span <= 180.001 or 239 <= span <= 360.001))


def _in_degrees(plan: GeometryPlan, sample: HeaderSample) -> GeometryPlan:
    if "azimuth" not in plan.words:
        return plan
    plan = with_type_found(plan, sample, "azimuth", lambda values: np.abs(values).max() <= 360.001)
    word = plan.words["azimuth"]
    values = sample[word]
    if 0 < np.abs(values).max() <= 6.2832 and word.scale == 1 and word.type in ("ieee", "ibm", "double"):
        cause = f"its azimuths run from {sample.range_of(word)}. If they are radians, give"
        raise InputError(sample.files.paths[0], f"{cause} --header azimuth={word.byte}:{word.type}:57.29578")
    if word.type.startswith("int") and not type_is_given(plan, "azimuth"):
        if 0 < np.ptp(values) < 30:
            cause = f"its azimuth word runs from {sample.range_of(word)}, as sector numbers would. Give the"
            raise InputError(
                sample.files.paths[0],
                f"{cause} degrees for each unit: --header azimuth={word.byte}:{word.type}:SCALE",
            )
        for scale in (0.1, 0.01, 0.001, 0.0001) * bool(np.abs(values).max() > 360):
            if _fills_a_circle(values * scale):
                note = (
                    f"The azimuth word runs from {sample.range_of(word)}, and is taken to count {scale:g}°."
                )
                return plan.using(azimuth=replace(word, scale=scale)).noting(note)
    return plan


def _with_convention(
    plan: GeometryPlan, sample: HeaderSample, by_coordinates: np.typing.NDArray[np.complex128] | None
) -> GeometryPlan:
    options, path = plan.options, sample.files.paths[0]
    grid = bin_traces(path, sampled_geometry(sample, plan), plan, sample.files.trace_count).grid
    if options.azimuth_from in ("inline", "crossline") and (not grid.located or grid.size == 1):
        raise InputError(path, "has no grid on the map, so azimuths cannot be measured from its lines")
    is_given = bool(options.azimuth_from or options.azimuth_sense)
    because = "as given" if is_given else "as assumed (--azimuth-from and --azimuth-sense change that)"
    if by_coordinates is not None:

        def agreement(each: GeometryPlan) -> float:
            products = _axes(each, sample, grid) * by_coordinates.conj()
            return float(products.real.sum() / max(np.count_nonzero(products), 1))

        rivals = [
            replace(plan, options=replace(options, azimuth_from=zero, azimuth_sense=sense))
            for zero, sense in product(CHOICES["azimuth_from"], CHOICES["azimuth_sense"])
            if grid.located or zero in ("north", "east")
        ]
        best = max(rivals, key=lambda each: round(agreement(each), 4))
        plan = best if not is_given and agreement(best) > _AGREEMENT else plan
        if agreement(plan) > _AGREEMENT and agreement(plan) > agreement(best) - 0.001:
            because = "which agrees with the coordinates"
        else:
            plan = plan.cautioning("The stated azimuths disagree with the source and receiver coordinates.")
    sectors = ", ".join(f"{azimuth:g}°" for azimuth in options.sector_azimuths)
    source = f"those given for the files ({sectors})" if sectors else f"from byte {plan.words['azimuth']}"
    sense, zero = plan.options.sense, _ZEROS[plan.options.azimuth_from or "north"]
    return plan.noting(f"Azimuths are {source}, in degrees {sense} from {zero}, {because}.")


def _likely(plan: GeometryPlan, sample: HeaderSample) -> str:
    used = {word.byte for word in plan.words.values()} | {1, 5, 9, 13, 17, 21, 25}
    free = (each.word for each in sample.ranges() if each.word.byte not in used and each.distinct > 2)
    likely = [
        f"byte {word} runs from {sample.range_of(word)}"
        for word in (reading for each in free for reading in sample.readings(each))
        if any(_fills_a_circle(sample[word] * scale) for scale in (1, 0.1, 0.01))
    ]
    return f" Likely words: {'; '.join(likely[:3])}." if likely else ""
