"""VVAZ from first breaks: interval ellipses of layers, RMS ellipses of levels, or those of one circle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.analyses import common, vvaz
from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.analyses.vsp.picking import first_break_table
from anisoscope.analyses.vsp.settings import VspSettings
from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.messages import caution
from anisoscope.methods.borehole.layered_times import fit_layers
from anisoscope.methods.borehole.level_ellipses import (
    fit_levels,
    oblique_azimuths,
    spans_azimuths,
    straight_velocity,
    to_datum,
)
from anisoscope.methods.borehole.missing_boundaries import completed, suggested, unfit_layers
from anisoscope.methods.vvaz.ellipses import Ellipses
from anisoscope.physics.layers import FASTEST, SLOWEST
from anisoscope.signal.axial import axial_difference
from anisoscope.survey.anisotropy_log import AnisotropyLog
from anisoscope.survey.first_breaks import FirstBreakTable
from anisoscope.survey.maps import Attribute, Reason, Scale
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.vsp import Vsp

INTERVAL, RMS, CIRCLE = "VSP VVAZ", "VSP RMS ellipse", "Walkaround circle"
TOP = Attribute("top", "Top", "{length}", "Below the datum.")
BOTTOM = Attribute("bottom", "Bottom", "{length}", "Below the datum.")
PICKS = Attribute("fold", "Picks", "", "Picks at these depths that are in the fit.", Scale.COUNT)
V_VERTICAL = Attribute("v_vertical", "Vertical velocity", "{length}/s", "Of the P wave in the layer.")
CONFIDENCE = replace(
    common.CONFIDENCE, help="A row is significant where noise alone is ruled out with this confidence."
)
THREE_LINES = "They must lie on three lines through the well, 20° apart or more; opposite shots share a line"
CIRCLE_WIDTH = 0.15  # either way, as a share of its radius
MOST_LAYERS = 60
_NEAR_THE_DATUM = 100.0  # m
_LEAST_PICKS_A_LAYER = 8
_SAME_STRIKE = 10.0  # degrees
_BOUNDARY_PLACES = 40
_MISFIT = "the layers do not fit: the anisotropy changes within this one, or in one near it"
_BLEND = "it blends the layers above, and is not the strike at this depth; fit layers"
_REASONS = {
    Reason.LOW_FOLD: "too few shots at this level to estimate an error",
    Reason.FEW_OFFSETS: "too narrow a range of offsets; fit layers, or one circle",
    Reason.NO_INTERVAL_ELLIPSE: "the layer is too thin, or the picks too noisy, to resolve it",
}


def _elevation(label: str, tip: str, unset: str) -> Parameter:
    return Parameter(label, None, tip, "{length}", (-30_000, 30_000), unset=unset, step=10)


@dataclass(frozen=True)
class VspVvazSettings(Settings):
    max_offset_ratio: float = declare(
        Parameter(
            "Offset / depth",
            2.0,
            "Picks are used out to this multiple of the receiver's depth. Farther ones may be head waves.",
            limits=(0.1, 10),
            step=0.1,
        )
    )
    datum: float | None = declare(
        _elevation("Datum", "The elevation from which layers and results are measured.", "zero")
    )
    depth_reference: float | None = declare(
        _elevation(
            "Depths from",
            "The elevation from which the picks' depths are measured, such as the kelly bushing's.",
            "datum, or wellhead",
        )
    )
    replacement_velocity: float | None = declare(
        Parameter(
            "Replacement",
            None,
            "The velocity between the sources and the datum.",
            "{length}/s",
            (100, 30_000),
            unset="first layer's",
            step=100,
        )
    )
    confidence: float = declare(CONFIDENCE)


def picks_of(vsp: Vsp, processing: VspSettings, job: Job) -> FirstBreakTable:
    """Depths and elevations are from the wellhead."""
    if not vsp.has_azimuths:
        raise InputError(vsp.origin, "its shots have too few azimuths: their directions are unknown")
    table = first_break_table(vsp, processing, job)
    columns = (table[name] for name in ("offset", "azimuth", "depth", "time_ms", "source_elevation"))
    offset, azimuth, depth, time_ms, elevation = columns
    note = f"Picks are the {processing.pick}s of the first arrivals. Elevations are from the wellhead."
    return FirstBreakTable(
        vsp.name,
        vsp.unit,
        table["shot"].astype(np.int64),
        offset,
        azimuth,
        depth,
        time_ms,
        elevation,
        (note,),
        depth_reference=0.0,
    )


def checked_boundaries(layers: Sequence[float], depths: Floats, unit: LengthUnit) -> Floats:
    boundaries, deepest = np.array(layers, dtype=float), depths.max()
    if not (np.diff(np.r_[0, boundaries]) > 0).all():
        raise InputError("layers", "list the depths between layers, above zero and from the top down")
    if len(boundaries) and boundaries[-1] >= deepest:
        cause = f"{boundaries[-1]:g} is not above the deepest receiver, at {deepest:g} {unit.symbol}"
        raise InputError("layers", f"{cause}; list only the depths between layers")
    if len(boundaries) >= MOST_LAYERS:
        raise InputError("layers", f"there can be at most {MOST_LAYERS}")
    empty = np.bincount(np.searchsorted(boundaries, depths)) == 0
    if len(unseen := boundaries[empty[:-1] & empty[1:]]):
        cause = f"neither of the layers that meet at {unseen[0]:g} {unit.symbol} holds a receiver"
        raise InputError("layers", f"{cause}, so they cannot be told apart")
    return boundaries


def prepared(picks: FirstBreakTable, settings: VspVvazSettings) -> FirstBreakTable:
    """The picks to fit, with depths and elevations from the datum."""
    datum, symbol, notes = settings.datum or 0.0, picks.unit.symbol, list(picks.notes)
    reference = next(
        each for each in (settings.depth_reference, picks.depth_reference, datum) if each is not None
    )
    if np.isnan(picks.elevation).all():
        height: Floats = np.zeros(len(picks.depth))
        notes.append("The sources have no elevations, and are taken to be at the datum.")
    else:
        height = picks.elevation - datum
        if (
            settings.datum is None
            and abs(usual := np.median(height)) * picks.unit.in_metres > _NEAR_THE_DATUM
        ):
            cause = f"its sources are at an elevation of about {usual:.0f} {symbol}"
            raise InputError(picks.name, f"{cause}; give the elevation of the datum")
        if height.any() or datum:
            notes.append(
                f"Sources are {height.min():g} to {height.max():g} {symbol} above a datum at {datum:g}."
            )
    if reference != datum:
        notes.append(f"The picks' depths are from {reference:g} {symbol}, and the log's from the datum.")
    moved = replace(picks, depth=picks.depth - reference + datum, elevation=height)
    below = moved.depth + np.minimum(height, 0)
    kept = (below > 0) & (moved.offset <= settings.max_offset_ratio * (moved.depth + height))
    limit = f"{settings.max_offset_ratio:g} times their depth"
    if not kept.any():
        raise InputError(picks.name, f"no picks are below the datum with offsets within {limit}")
    if not kept.all():
        notes.append(f"{np.count_nonzero(~kept):,} picks above the datum or beyond {limit} are left out.")
    moved = moved.where(kept)
    if not SLOWEST <= (speed := np.median(straight_velocity(moved))) * picks.unit.in_metres <= FASTEST:
        cause = f"its picks travel at {speed:.4g} {symbol}/s, which is not the speed of rock"
        raise InputError(picks.name, f"{cause}; check the units of time and length")
    if settings.replacement_velocity is not None:
        moved = to_datum(moved, settings.replacement_velocity)
        if moved.time_ms.min() <= 0:
            raise InputError("replacement_velocity", "is so low that picks would arrive before their shots")
        notes.append(f"Sources are moved to the datum at {settings.replacement_velocity:g} {symbol}/s.")
    _require_azimuths(moved, "its shots")
    return replace(moved, notes=tuple(notes))


def _require_azimuths(picks: FirstBreakTable, which: str) -> None:
    if not spans_azimuths(oblique_azimuths(picks)):
        raise InputError(picks.name, f"{which} have too few azimuths for an ellipse. {THREE_LINES}")


def suggested_layers(picks: FirstBreakTable, settings: VspVvazSettings, job: Job) -> tuple[float, ...]:
    return tuple(suggested(prepared(picks, settings), job).round(1).tolist())


def interval_log(
    picks: FirstBreakTable, layers: Sequence[float], settings: VspVvazSettings, job: Job
) -> AnisotropyLog:
    picks = prepared(picks, settings)
    boundaries = checked_boundaries(layers, picks.depth, picks.unit)
    if len(picks.depth) < (least := _LEAST_PICKS_A_LAYER * (len(boundaries) + 1)):
        raise InputError(picks.name, f"has {len(picks.depth)} usable picks, and these layers need {least}")
    fit = fit_layers(picks, boundaries, job)
    errors = fit.errors
    notes = [
        f"Picks scatter by {errors.noise_std:.2f} ms about the model, and shots have statics of "
        f"{errors.shot_std:.2f} ms RMS. The stated errors allow for both."
    ]
    if not fit.used.all():
        notes.append(f"{np.count_nonzero(~fit.used):,} picks are far from the model, and are left out.")
    if not fit.converged:
        notes.append(caution("The fit did not settle, so no layer is significant. Try fewer layers."))
    every, fuller = completed(picks, boundaries, fit, job)
    unfit = unfit_layers(boundaries, fit, every, fuller, picks.depth.max())
    if unfit.any():
        missing = ", ".join(f"{depth:.0f}" for depth in np.setdiff1d(every, boundaries))
        notes.append(
            caution(
                f"The model does not fit {unfit.sum()} of its {len(unfit)} layers, which are withheld. "
                f"The anisotropy also changes near {missing} {picks.unit.symbol}: try --layers auto."
            )
        )
    counts = np.bincount(np.searchsorted(boundaries, picks.depth[fit.used]), minlength=len(boundaries) + 1)
    resolved = fit.ellipses.reasons != Reason.NO_INTERVAL_ELLIPSE
    others = {V_VERTICAL: np.where(resolved, fit.vertical_velocity, np.nan), PICKS: counts.astype(float)}
    depths = np.r_[0, boundaries], np.r_[boundaries, picks.depth.max()]
    log = _log(INTERVAL, picks, depths, fit.ellipses, others, settings, notes)
    nulls = {each.name: np.where(unfit, np.nan, log.columns[each.name]) for each in log.attributes}
    log = replace(log, columns=nulls | {each.name: log.columns[each.name] for each in (TOP, BOTTOM, *others)})
    return log.doubting(unfit, _MISFIT).doubting(~unfit & (not fit.converged), "the fit did not settle")


def rms_log(picks: FirstBreakTable, settings: VspVvazSettings, job: Job) -> AnisotropyLog:
    """A row is significant only where its strike is also that of the rock at its own depth."""
    note = "Each row is the NMO ellipse of all the rock above its level, from hyperbolas."
    picks = prepared(picks, settings)
    log = _level_log(RMS, picks, settings, note, job)
    if not len(boundaries := suggested(picks, job)):
        return log
    own, top = fit_layers(picks, boundaries, job).ellipses.harmonic, log.columns["top"]
    # A suggested boundary may be a little too deep or too shallow.
    margin = max(float(np.median(np.diff(top))), float(np.ptp(top)) / _BOUNDARY_PLACES)
    layer = np.searchsorted(boundaries, [top - margin, top + margin])
    agrees = np.abs(axial_difference(log.columns["strike"], own.azimuth[layer])) <= _SAME_STRIKE
    is_split = own.chance[layer] < 1 - settings.confidence / 100
    blends = (log.columns["significant"] > 0) & ((layer > 0) & ~(agrees & is_split)).any(axis=0)
    if not blends.any():
        return log
    depths = ", ".join(f"{depth:.0f}" for depth in boundaries)
    warning = (
        f"The anisotropy changes near {depths} {picks.unit.symbol}, so {blends.sum()} rows blend several "
        "layers and are not significant. For each layer's own strike, give --layers auto."
    )
    return replace(log, notes=(*log.notes, caution(warning))).doubting(blends, _BLEND)


def circle_log(picks: FirstBreakTable, radius: float, settings: VspVvazSettings, job: Job) -> AnisotropyLog:
    note = (
        f"Each row is the ellipse of the velocity along straight rays from the shots near {radius:g} "
        f"{picks.unit.symbol}. Steep rays see only part of the anisotropy, so it is below that of NMO."
    )
    return _level_log(CIRCLE, on_circle(picks, radius, settings), settings, note, job)


def on_circle(picks: FirstBreakTable, radius: float, settings: VspVvazSettings) -> FirstBreakTable:
    near = np.abs(picks.offset - radius) <= CIRCLE_WIDTH * radius
    if not near.any():
        offsets = f"its offsets are {picks.offset.min():.0f} to {picks.offset.max():.0f} {picks.unit.symbol}"
        raise InputError(picks.name, f"has no shot within {CIRCLE_WIDTH:.0%} of {radius:g}; {offsets}")
    _require_azimuths(picks.where(near), f"its shots near {radius:g} {picks.unit.symbol}")
    return prepared(picks.where(near), settings)


def _level_log(
    method: str, picks: FirstBreakTable, settings: VspVvazSettings, note: str, job: Job
) -> AnisotropyLog:
    job.report("Fitting each level", 0.0)
    fits = fit_levels(picks, one_circle=method == CIRCLE)
    others = {
        PICKS: fits.picks,
        replace(vvaz.MISFIT, help="RMS of picked less fitted times."): fits.misfit_ms,
    }
    log = _log(method, picks, (fits.depth, fits.depth), fits.ellipses, others, settings, [note])
    if all(log.reasons):
        raise InputError(picks.name, f"no level has an ellipse: {max(log.reasons, key=log.reasons.count)}")
    return log


def _log(
    method: str,
    picks: FirstBreakTable,
    depths: tuple[Floats, Floats],
    ellipses: Ellipses,
    others: Mapping[Attribute, Floats],
    settings: VspVvazSettings,
    notes: Sequence[str],
) -> AnisotropyLog:
    columns = {
        TOP: depths[0],
        BOTTOM: depths[1],
        vvaz.STRIKE: ellipses.harmonic.azimuth,
        **common.trust_columns(ellipses.harmonic, settings.confidence),
        **vvaz.ellipse_columns(ellipses),
        **others,
    }
    if method == CIRCLE:
        del columns[vvaz.DELTA], columns[vvaz.DELTA_STD]
    reasons = tuple(_REASONS.get(each, each.text) for each in map(Reason, ellipses.reasons.tolist()))
    arrays = {attribute.name: values for attribute, values in columns.items()}
    return AnisotropyLog(method, picks.unit, tuple(columns), arrays, reasons, (*picks.notes, *notes))
