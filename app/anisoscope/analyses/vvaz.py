"""VVAZ: the NMO ellipse of a horizon, or the interval ellipse between two."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.analyses import common
from anisoscope.analyses.declaration import Analysis, HorizonRole, Inversion
from anisoscope.analyses.evidence import (
    Ellipse,
    Evidence,
    Measure,
    far_enough,
    fitted_times,
    residual_moveout,
    supergather_places,
)
from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.methods.coverage import measure_coverage
from anisoscope.methods.picking.picker import LONGEST_OFFSET_OVER_DEPTH
from anisoscope.methods.vvaz.ellipses import Ellipses, interval_ellipses, nmo_ellipses
from anisoscope.methods.vvaz.moveout_fit import LongOffsets, MoveoutFit, MoveoutOptions, fit_moveout
from anisoscope.physics.moveout import incidence_angle
from anisoscope.survey.maps import Attribute, Scale
from anisoscope.survey.picks import Picks

_SPEED = "{length}/s"
STRIKE = Attribute("strike", "Strike", "°", "The fast direction, clockwise from map north.", Scale.AXIAL)
ANISOTROPY = Attribute("anisotropy_pct", "Anisotropy", "%", "100 (fast − slow) / slow.")
ANISOTROPY_STD = Attribute(
    "anisotropy_std", "Anisotropy error", "%", "One standard deviation, from noise alone."
)
V_FAST = Attribute("v_fast", "Fast velocity", _SPEED, "NMO velocity along the strike.")
V_SLOW = Attribute("v_slow", "Slow velocity", _SPEED, "NMO velocity across the strike.")
V_MEAN = Attribute(
    "v_mean", "Mean velocity", _SPEED, "RMS of the two; given even where azimuths are too few."
)
T0 = Attribute("t0", "Zero-offset time", "ms", "Of the horizon, which is the base of an interval.")
T0_TOP = Attribute("t0_top", "Zero-offset time of top", "ms", "Of the top of the interval.")
MISFIT = Attribute(
    "misfit_ms", "Misfit", "ms", "Weighted RMS of picked less fitted times; the worse horizon's."
)


@dataclass(frozen=True)
class VvazSettings(Settings):
    max_offset_ratio: float = declare(
        Parameter(
            "Offset / depth",
            2.0,
            "Picks are used out to this multiple of the horizon's depth.",
            limits=(0.2, LONGEST_OFFSET_OVER_DEPTH),
            step=0.1,
            slider=True,
        )
    )
    min_offset: float = declare(
        Parameter("Least offset", 0.0, "Nearer picks are left out.", "{length}", (0, 100_000), step=100)
    )
    max_offset: float | None = declare(
        Parameter(
            "Largest offset",
            None,
            "Farther picks are left out.",
            "{length}",
            (1, 100_000),
            unset="none",
            step=100,
        )
    )
    supergather: int = declare(common.SUPERGATHER)
    long_offsets: str = declare(
        Parameter(
            "Fourth order",
            "isotropic",
            "The x⁴ moveout term. Azimuthal takes the bias of long offsets out of the anisotropy, "
            "and makes the strike two or three times as noisy.",
            choices=("none", "isotropic", "azimuthal"),
        )
    )
    min_fold: int = declare(common.MIN_FOLD)
    confidence: float = declare(common.CONFIDENCE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_offset is not None and self.max_offset <= self.min_offset:
            raise InputError("max_offset", f"must be above min_offset ({self.min_offset:g})")

    def options(self) -> MoveoutOptions:
        return MoveoutOptions(
            min_offset=self.min_offset,
            max_offset=self.max_offset or math.inf,
            max_offset_over_depth=self.max_offset_ratio,
            long_offsets=LongOffsets[self.long_offsets.upper()],
            supergather=self.supergather,
            min_fold=self.min_fold,
        )


def _invert(picks: Mapping[str, Picks], settings: VvazSettings, job: Job) -> Inversion:
    base = fit_moveout(picks["horizon"], settings.options(), job)
    top = fit_moveout(picks["top"], settings.options(), job) if "top" in picks else None
    fits = [base] if top is None else [base, top]
    if top is None:
        ellipses = nmo_ellipses(base)
        note = "The ellipse is that of all the rock above the horizon. Give a top to isolate a layer."
    else:
        upper, lower = top.picks.horizon, base.picks.horizon
        if not (upper.times < lower.times).any():
            raise InputError(upper.source, f"the top is nowhere above the base, {lower.name}")
        ellipses = interval_ellipses(top, base)
        note = f"Velocities and strike are those of the interval from {upper.name} to {lower.name}."
    harmonic = ellipses.harmonic
    columns = {
        STRIKE: harmonic.azimuth,
        **common.trust_columns(harmonic, settings.confidence),
        ANISOTROPY: ellipses.anisotropy_pct,
        ANISOTROPY_STD: ellipses.anisotropy_std,
        V_FAST: ellipses.v_fast,
        V_SLOW: ellipses.v_slow,
        V_MEAN: ellipses.v_mean,
        T0: base.t0,
        **({} if top is None else {T0_TOP: top.t0}),
        MISFIT: np.max([fit.misfit_ms for fit in fits], axis=0),
        common.COHERENCE: np.min([fit.picks.coherence for fit in fits], axis=0),
        common.FOLD: np.min([fit.fold for fit in fits], axis=0),
        **common.coverage_columns(
            *(measure_coverage(fit.picks, fit.selection, settings.supergather, job) for fit in fits)
        ),
    }
    nmo = [ellipses] if top is None else [nmo_ellipses(fit) for fit in fits]

    def explain(bin_number: int) -> tuple[Evidence, ...]:
        horizons = tuple(_evidence(fit, own, bin_number) for fit, own in zip(fits, nmo, strict=True))
        return horizons if top is None else (_stripped(horizons[0], top, base, ellipses), *horizons)

    return Inversion(common.collect_maps(base.picks.survey.grid, columns, ellipses.reasons), explain, (note,))


def _evidence(fit: MoveoutFit, ellipses: Ellipses, bin_number: int) -> Evidence:
    picks, survey = fit.picks, fit.picks.survey
    places = supergather_places(picks, bin_number, fit.options.supergather)
    used, offsets, fitted = fit.uses(places), survey.offsets(places), fitted_times(fit, bin_number, places)
    t0 = picks.event_time[bin_number : bin_number + 1]
    v_rms, v_interval = picks.velocity.rms(t0), picks.velocity.interval_above(t0)
    with np.errstate(invalid="ignore", divide="ignore"):
        excess = (picks.time[places].astype(float) ** 2 - fitted**2) / (1000 * offsets) ** 2
        seen = (ellipses.velocity(bin_number, survey.azimuths(places)) ** -2 + excess) ** -0.5
    return Evidence(
        title=picks.horizon.name,
        picks=picks,
        bin_number=bin_number,
        places=places,
        used=used,
        angle=lambda offset, _: incidence_angle(offset, t0, v_rms, v_interval),
        model_time=fitted,
        model_amplitude=picks.amplitude[places],
        measures=(
            residual_moveout(fit, bin_number, places),
            Measure("Amplitude", "", picks.amplitude[places], None),
        ),
        ellipse=Ellipse(
            "NMO velocity",
            _SPEED,
            np.where(far_enough(offsets**2, used), seen, np.nan),
            lambda azimuth: ellipses.velocity(bin_number, azimuth),
        ),
    )


def _stripped(of_base: Evidence, top: MoveoutFit, base: MoveoutFit, interval: Ellipses) -> Evidence:
    """The base's picks as interval velocities: their scatter grows as in Dix's equation."""
    bin_number, azimuths = of_base.bin_number, of_base.azimuths

    def model(azimuth: Floats) -> Floats:
        return interval.velocity(bin_number, azimuth)

    with np.errstate(invalid="ignore", divide="ignore"):
        gain = base.supergather_t0[bin_number] / (
            base.supergather_t0[bin_number] - top.supergather_t0[bin_number]
        )
        seen = np.sqrt(
            model(azimuths) ** 2 + gain * (of_base.ellipse.values**2 - of_base.ellipse.model(azimuths) ** 2)
        )
    return replace(of_base, title="Interval", ellipse=Ellipse("Interval velocity", _SPEED, seen, model))


VVAZ = Analysis(
    name="vvaz",
    title="VVAZ",
    summary="Strike and anisotropy from the variation of NMO velocity with azimuth.",
    horizons=(
        HorizonRole("horizon", "Horizon", "The reflector to analyse, or the base of the interval."),
        HorizonRole(
            "top", "Top", "The top of the interval. Without it, the ellipse is the horizon's own.", False
        ),
    ),
    settings=VvazSettings,
    invert=_invert,
    intensity=ANISOTROPY.name,
    misfit=MISFIT.name,
)
