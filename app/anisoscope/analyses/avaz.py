"""AVAZ: Rüger's terms along a horizon, and what every analysis of amplitudes shares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.analyses import common
from anisoscope.analyses.declaration import Analysis, HorizonRole, Inversion
from anisoscope.analyses.evidence import (
    Ellipse,
    Evidence,
    Measure,
    Table,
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
from anisoscope.methods.avaz import terms
from anisoscope.methods.avaz.amplitude_fit import AmplitudeFit, AmplitudeOptions, fit_amplitudes
from anisoscope.methods.avaz.angles import Angles
from anisoscope.methods.avaz.candidates import ChosenAxis, axis_by_sign
from anisoscope.methods.avaz.classes import avo_class
from anisoscope.methods.avaz.estimates import Estimate, FittedTerms
from anisoscope.methods.avaz.terms import Terms
from anisoscope.methods.per_bin import in_chunks
from anisoscope.methods.vvaz.moveout_fit import MoveoutFit
from anisoscope.signal.axial import wrap_axial
from anisoscope.survey.maps import Attribute, Maps, Reason, Scale
from anisoscope.survey.picks import Picks

Columns = dict[Attribute, Floats]


def error_of(attribute: Attribute) -> Attribute:
    label, note = f"{attribute.label} error", "One standard deviation, from noise alone."
    return Attribute(f"{attribute.name}_std", label, attribute.unit, note)


def with_error(attribute: Attribute, estimate: Estimate) -> Columns:
    return {attribute: estimate.value, error_of(attribute): estimate.std}


STRIKE = Attribute(
    "strike", "Strike (or 90° from it)", "°", "The fracture plane: the likelier of two that fit.", Scale.AXIAL
)
SETTLED = Attribute(
    "settled", "Settled", "", "1 where evidence chose between the two strikes that fit.", Scale.FLAG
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
B_FAR = Attribute(
    "b_far",
    "Variation with azimuth",
    "",
    "The range over azimuth of (R − A) / sin²θ, at the angle where it is best known. With three terms it "
    "is far steadier than B_ani.",
)
CURVATURE = Attribute(
    "avo_curvature", "AVO curvature", "", "The factor of sin²θ tan²θ, averaged over azimuth.", Scale.SIGNED
)
C_ANI = Attribute(
    "c_ani", "Anisotropic curvature", "", "Across the strike, less that along it: Δε / 2.", Scale.SIGNED
)
# `outputs` learns what this analysis makes from the attributes that are named here.
INTERCEPT_STD, GRADIENT_STD, B_ISO_STD, B_ANI_STD, B_FAR_STD, CURVATURE_STD, C_ANI_STD = map(
    error_of, (INTERCEPT, GRADIENT, B_ISO, B_ANI, B_FAR, CURVATURE, C_ANI)
)
AVO_CLASS = Attribute(
    "avo_class",
    "AVO class",
    "",
    "With a negative gradient, 1 to 3 as the intercept is positive, near zero or negative. "
    "Otherwise 4 with a negative intercept, and 5 with a positive one.",
    Scale.COUNT,
)
NRMS = Attribute("nrms", "NRMS misfit", "%", "200 RMS(data − model) / (RMS(data) + RMS(model)).")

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
    "three",
    "Rüger's two terms; those and a third that is the same at all azimuths; or all three in full.",
    choices=tuple(each.name.lower() for each in Terms),
)
ANGLES = Parameter(
    "Angles",
    Angles.RMS.value,
    "Angles of incidence from the RMS velocity, or from rays traced through its Dix layers.",
    choices=tuple(each.value for each in Angles),
)
B_ANI_SIGN = Parameter(
    "Sign of B_ani",
    "unknown",
    "Amplitudes cannot tell this, and it turns the strike by 90°. Positive suits the top of "
    "wet fractured rock, where a rise in impedance is a peak. With unknown, no strike is settled.",
    choices=("unknown", "positive", "negative"),
)
HORIZON = HorizonRole(
    "horizon", "Horizon", "The reflector to analyse, usually the top of the fractured layer."
)

_TERM_NAMES = ("1", "s", "s cos 2a", "s sin 2a", "t", "t cos 2a", "t sin 2a", "t cos 4a", "t sin 4a")


@dataclass(frozen=True)
class AmplitudeSettings(Settings):
    """Which picks are fitted."""

    min_angle: float = declare(MIN_ANGLE)
    max_angle: float = declare(MAX_ANGLE)
    supergather: int = declare(common.SUPERGATHER)
    angles: str = declare(ANGLES)
    min_fold: int = declare(common.MIN_FOLD)
    confidence: float = declare(common.CONFIDENCE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_angle <= self.min_angle:
            raise InputError("max_angle", f"must be above min_angle ({self.min_angle:g}°)")

    def options(self) -> AmplitudeOptions:
        return AmplitudeOptions(
            self.min_angle, self.max_angle, self.supergather, self.min_fold, angles=Angles(self.angles)
        )

    def moveout(self, picks: Picks, job: Job) -> MoveoutFit:
        """The overburden's, which corrects the angles."""
        return VvazSettings(supergather=self.supergather).moveout(picks, job)


@dataclass(frozen=True)
class SignedSettings(AmplitudeSettings):
    b_ani_sign: str = declare(B_ANI_SIGN)

    def choose_axis(self, fit: AmplitudeFit, job: Job) -> ChosenAxis:
        return axis_by_sign(fit, {"unknown": 0, "positive": 1, "negative": -1}[self.b_ani_sign], job)

    def ambiguity(self) -> str:
        if self.b_ani_sign != "unknown":
            return (
                f"The strike rests on B_ani being {self.b_ani_sign}: amplitudes alone fit a strike 90° from "
                "it just as well. It stays unsettled where B_ani is too near zero for its sign to decide."
            )
        return UNSETTLED


UNSETTLED = (
    "The strike is not settled: amplitudes alone fit a strike 90° from it just as well. The one given is "
    "the likelier at the top of fractured rock. Check it against VVAZ or a well."
)


@dataclass(frozen=True)
class AvazSettings(SignedSettings):
    terms: str = declare(TERMS)

    def options(self) -> AmplitudeOptions:
        return replace(super().options(), terms=Terms[self.terms.upper()])


def _invert(by_role: Mapping[str, Picks], settings: AvazSettings, job: Job) -> Inversion:
    picks = by_role["horizon"]
    moveout = settings.moveout(picks, job)
    fit = fit_amplitudes(picks, settings.options(), moveout.ellipticity, job)
    chosen = settings.choose_axis(fit, job)
    maps = amplitude_maps(fit, chosen, ruger_columns(fit, chosen.axis, job), settings.confidence)
    inversion = amplitude_inversion(maps, fit, moveout, settings.ambiguity())
    if fit.options.terms < Terms.THREE and inversion.cautions:
        short = (
            "Without the full third term, dry cracks can turn the strike by 90°, and narrow azimuths bias it."
        )
        return replace(inversion, cautions=(*inversion.cautions, short))
    return inversion


def ruger_columns(fit: AmplitudeFit, axis: Floats, job: Job) -> Columns:
    """Those of the fitted terms, about this symmetry axis."""
    columns = with_error(B_FAR, Estimate(2 * fit.harmonic.amplitude, 2 * fit.harmonic.amplitude_std))
    return columns | in_chunks(common.MAPPING, _columns_about, job, fit.fitted, axis)


def _columns_about(fit: FittedTerms, axis: Floats) -> Columns:
    b_ani, epsilon = terms.anisotropy_about(axis)
    intercept, gradient = (fit.estimate(terms.only(term)) for term in (terms.INTERCEPT, terms.GRADIENT))
    along, no_axis = fit.estimate(terms.only(terms.GRADIENT) - b_ani / 2), np.isnan(axis)
    b_iso = Estimate(
        np.where(no_axis, gradient.value, along.value), np.where(no_axis, gradient.std, along.std)
    )
    columns = with_error(B_ANI, fit.estimate(b_ani)) | with_error(INTERCEPT, intercept)
    columns |= with_error(GRADIENT, gradient) | with_error(B_ISO, b_iso)
    if fit.terms.shape[1] >= Terms.CURVATURE:
        columns |= with_error(CURVATURE, fit.estimate(terms.only(terms.CURVATURE)))
    if fit.terms.shape[1] == Terms.THREE:
        columns |= with_error(C_ANI, fit.estimate(epsilon / 2))
    return columns | {AVO_CLASS: avo_class(intercept.value, gradient.value)}


def amplitude_maps(fit: AmplitudeFit, chosen: ChosenAxis, own: Columns, confidence: float) -> Maps:
    """An analysis's `own` columns, between those of the strike and those of the fit's quality."""
    picks = fit.picks
    columns = {
        STRIKE: wrap_axial(chosen.axis + 90),
        **common.trust_columns(fit.harmonic, confidence),
        SETTLED: chosen.settled.astype(float),
        STRIKE_ALTERNATIVE: chosen.axis,
        **own,
        NRMS: fit.nrms,
        common.COHERENCE: picks.coherence,
        common.FOLD: fit.fold,
        **common.coverage_columns(fit.coverage),
    }
    return common.collect_maps(picks.survey.grid, columns, fit.reasons)


def amplitude_inversion(
    maps: Maps,
    fit: AmplitudeFit,
    moveout: MoveoutFit,
    ambiguity: str,
    tables: Callable[[int], tuple[Table, ...]] = lambda _: (),
) -> Inversion:
    """The `tables` of the fitted bin nearest the middle also go into the notes."""
    fitted = np.flatnonzero(fit.reasons == Reason.NONE)

    def explain(bin_number: int) -> tuple[Evidence, ...]:
        return (amplitude_evidence(fit, moveout, bin_number, tables(bin_number)),)

    if not len(fitted):
        return Inversion(maps, explain)
    rows, columns = (np.arange(count) - count // 2 for count in maps.grid.shape)
    middle = int(fitted[np.add.outer(rows**2, columns**2).ravel()[fitted].argmin()])
    place = "inline {}, crossline {}".format(*maps.grid.lines(middle))
    return Inversion(maps, explain, tuple(_in_words(table, place) for table in tables(middle)), (ambiguity,))


def _in_words(table: Table, place: str) -> str:
    rows = (
        f"{name}: {', '.join(f'{value:.3g}' if np.isfinite(value) else 'null' for value in values)}"
        for name, values in zip(table.rows, table.values, strict=True)
    )
    return f"{table.title} at {place} ({', '.join(table.columns)}). {'; '.join(rows)}."


def _terms_table(fit: AmplitudeFit, bin_number: int) -> Table:
    values = np.column_stack([fit.terms[bin_number], np.sqrt(np.diagonal(fit.covariance[bin_number]))])
    title = "Terms, with s = sin²θ and t = sin²θ tan²θ"
    return Table(title, _TERM_NAMES[: len(values)], ("Value", "Error"), values)


def amplitude_evidence(
    fit: AmplitudeFit, moveout: MoveoutFit, bin_number: int, tables: tuple[Table, ...] = ()
) -> Evidence:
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
        return fit.gradient_toward(bin_number, azimuth)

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
        tables=tables or (_terms_table(fit, bin_number),),
    )


AVAZ = Analysis(
    name="avaz",
    title="AVAZ",
    summary="Strike (up to 90°) and intensity from the variation of amplitude with angle and azimuth.",
    horizons=(HORIZON,),
    settings=AvazSettings,
    invert=_invert,
    intensity=B_FAR.name,
    misfit=NRMS.name,
)
