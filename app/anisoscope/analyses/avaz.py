"""AVAZ: Rüger's two terms along a horizon."""

from collections.abc import Mapping
from dataclasses import dataclass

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
from anisoscope.analyses.vvaz import VvazSettings
from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.jobs.job import Job
from anisoscope.methods.avaz.amplitude_fit import AmplitudeFit, AmplitudeOptions, fit_amplitudes
from anisoscope.methods.avaz.angles import Angles
from anisoscope.methods.avaz.terms import Terms
from anisoscope.methods.coverage import measure_coverage
from anisoscope.methods.vvaz.moveout_fit import MoveoutFit, fit_moveout
from anisoscope.signal.axial import wrap_axial
from anisoscope.survey.maps import Attribute, Reason, Scale
from anisoscope.survey.picks import Picks

STRIKE = Attribute(
    "strike",
    "Strike (or 90° from it)",
    "°",
    "The fracture plane, if B_ani has the assumed sign.",
    Scale.AXIAL,
)
STRIKE_ALTERNATIVE = Attribute(
    "strike_alternative", "Other strike", "°", "Fits as well, with the other sign of B_ani.", Scale.AXIAL
)
INTERCEPT = Attribute("intercept", "Intercept", "", "A, in the data's own amplitude scale.", Scale.SIGNED)
GRADIENT = Attribute(
    "gradient", "Mean gradient", "", "B_iso + B_ani / 2, whichever strike is right.", Scale.SIGNED
)
B_ISO = Attribute(
    "b_iso", "Isotropic gradient", "", "Along the strike, or along the only azimuth.", Scale.SIGNED
)
B_ANI = Attribute("b_ani", "Anisotropic gradient", "", "The gradient across the strike, less that along it.")
B_ANI_STD = Attribute(
    "b_ani_std", "Anisotropic gradient error", "", "One standard deviation, from noise alone."
)
NRMS = Attribute("nrms", "NRMS misfit", "%", "200 RMS(data − model) / (RMS(data) + RMS(model)).")
SETTLED = Attribute(
    "settled", "Settled", "", "1 where evidence chose between the two strikes that fit.", Scale.FLAG
)

MIN_ANGLE = Parameter(
    "Least angle", 0.0, "Picks at smaller angles of incidence are left out.", "°", (0, 60), slider=True
)
MAX_ANGLE = Parameter(
    "Largest angle",
    40.0,
    "Picks at larger angles of incidence are left out. Wider angles lower the noise, "
    "but the terms describe them less well.",
    "°",
    (5, 70),
    slider=True,
)
TERMS = Parameter(
    "Terms",
    "two",
    "Rüger's two terms; those and a third that is the same at all azimuths; or all three in full.",
    choices=tuple(each.name.lower() for each in Terms),
)
ANGLES = Parameter(
    "Angles",
    Angles.RMS.value,
    "Angles of incidence from the RMS velocity, or from rays traced through its Dix layers.",
    choices=tuple(each.value for each in Angles),
)


@dataclass(frozen=True)
class AvazSettings(Settings):
    min_angle: float = declare(MIN_ANGLE)
    max_angle: float = declare(MAX_ANGLE)
    terms: str = declare(TERMS)
    angles: str = declare(ANGLES)
    supergather: int = declare(common.SUPERGATHER)
    b_ani_sign: str = declare(
        Parameter(
            "Sign of B_ani",
            "positive",
            "Amplitudes cannot tell this, and it turns the strike by 90°. Positive suits the top of "
            "wet fractured rock, where a rise in impedance is a peak.",
            choices=("positive", "negative"),
        )
    )
    min_fold: int = declare(common.MIN_FOLD)
    confidence: float = declare(common.CONFIDENCE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_angle <= self.min_angle:
            raise InputError("max_angle", f"must be above min_angle ({self.min_angle:g}°)")

    def options(self) -> AmplitudeOptions:
        terms, angles = Terms[self.terms.upper()], Angles(self.angles)
        return AmplitudeOptions(
            self.min_angle, self.max_angle, self.supergather, self.min_fold, terms, angles
        )


def _invert(by_role: Mapping[str, Picks], settings: AvazSettings, job: Job) -> Inversion:
    picks = by_role["horizon"]
    moveout = fit_moveout(picks, VvazSettings(supergather=settings.supergather).options(), job)
    fit = fit_amplitudes(picks, settings.options(), moveout.ellipticity, job)
    positive = settings.b_ani_sign == "positive"
    # With B_ani positive the gradient is largest along the symmetry axis, across the fractures.
    strike = wrap_axial(fit.harmonic.azimuth + (90 if positive else 0))
    b_ani = (2 if positive else -2) * fit.harmonic.amplitude
    columns = {
        STRIKE: strike,
        **common.trust_columns(fit.harmonic, settings.confidence),
        SETTLED: np.zeros(len(strike)),
        STRIKE_ALTERNATIVE: wrap_axial(strike + 90),
        B_ANI: b_ani,
        B_ANI_STD: 2 * fit.harmonic.amplitude_std,
        INTERCEPT: fit.terms[:, 0],
        GRADIENT: fit.terms[:, 1],
        B_ISO: fit.terms[:, 1] - np.nan_to_num(b_ani) / 2,
        NRMS: fit.nrms,
        common.COHERENCE: picks.coherence,
        common.FOLD: fit.fold,
        **common.coverage_columns(measure_coverage(picks, fit.selection, settings.supergather, job)),
    }
    warning = (
        f"The strike assumes that B_ani is {settings.b_ani_sign}. Amplitudes alone fit a strike 90° from it "
        "just as well, and dry or gas-filled cracks often flip it. Check it against VVAZ or a well."
    )
    return Inversion(
        common.collect_maps(picks.survey.grid, columns, fit.reasons),
        lambda bin_number: (amplitude_evidence(fit, moveout, bin_number),),
        cautions=(warning,) if (fit.reasons == Reason.NONE).any() else (),
    )


def amplitude_evidence(fit: AmplitudeFit, moveout: MoveoutFit, bin_number: int) -> Evidence:
    picks = fit.picks
    places = supergather_places(picks, bin_number, fit.options.supergather)
    used, amplitudes = fit.uses(places), picks.amplitude[places]
    angles, azimuths = fit.angles(places), picks.survey.azimuths(places)
    sine_squared, fitted = np.sin(np.radians(angles)) ** 2, fit.predict(bin_number, angles, azimuths)

    def angle(offset: Floats, azimuth: Floats) -> Floats:
        return fit.angles_in(bin_number, offset, azimuth)

    def model(offset: Floats, azimuth: Floats) -> Floats:
        return fit.predict(bin_number, angle(offset, azimuth), azimuth)

    def gradient(azimuth: Floats) -> Floats:
        return fit.apparent_gradient(bin_number, azimuth)

    scatter = (amplitudes - fitted) / np.where(far_enough(sine_squared, used), sine_squared, np.nan)
    return Evidence(
        title=picks.horizon.name,
        picks=picks,
        bin_number=bin_number,
        places=places,
        used=used,
        angle=angle,
        model_time=fitted_times(moveout, bin_number, places),
        model_amplitude=fitted,
        measures=(Measure("Amplitude", "", amplitudes, model), residual_moveout(moveout, bin_number, places)),
        ellipse=Ellipse("Gradient", "", gradient(azimuths) + scatter, gradient),
    )


AVAZ = Analysis(
    name="avaz",
    title="AVAZ",
    summary="Strike (up to 90°) and intensity from the variation of amplitude with angle and azimuth.",
    horizons=(
        HorizonRole(
            "horizon", "Horizon", "The reflector to analyse, usually the top of the fractured layer."
        ),
    ),
    settings=AvazSettings,
    invert=_invert,
    intensity=B_ANI.name,
    misfit=NRMS.name,
)
