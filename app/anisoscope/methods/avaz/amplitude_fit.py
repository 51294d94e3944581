"""Rüger's two or three terms, fitted in every bin with no symmetry axis assumed."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.jobs.job import Job
from anisoscope.methods import supergathers
from anisoscope.methods.avaz.angles import Angles, bin_rays, incidence_angles
from anisoscope.methods.avaz.direction import describe_variation
from anisoscope.methods.avaz.terms import (
    CURVATURE,
    CURVATURE_2A,
    GRADIENT,
    GRADIENT_2A,
    INTERCEPT,
    Terms,
    about_axis,
    in_sector,
    sector_test,
    sum_picks,
    term_values,
)
from anisoscope.methods.coverage import Selection
from anisoscope.signal.axial import Harmonic
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

STAGE = "Fitting amplitudes"


@dataclass(frozen=True)
class AmplitudeOptions:
    min_angle: float
    max_angle: float
    supergather: int
    min_fold: int
    terms: Terms = Terms.THREE
    angles: Angles = Angles.RMS
    azimuths: tuple[float, float] | None = None  # centre and width of the axial sector to use

    @property
    def sines_squared(self) -> tuple[float, float]:
        return math.sin(math.radians(self.min_angle)) ** 2, math.sin(math.radians(self.max_angle)) ** 2


@dataclass(frozen=True)
class Estimate:
    """Per bin."""

    value: Floats
    std: Floats


@dataclass(frozen=True)
class AlongAxis:
    """Per bin, in the data's amplitude scale. Both change sign when the axis turns by 90°.

    `epsilon` is twice the third term along the axis less that across it, which estimates Δε. It is NaN
    unless three terms were fitted. The errors of the two are strongly opposed: see `correlation`.
    """

    b_ani: Floats
    b_ani_std: Floats
    epsilon: Floats
    epsilon_std: Floats
    correlation: Floats


@dataclass(frozen=True)
class AmplitudeFit:
    """Per bin. With too few azimuths only the isotropic `terms` are fitted, and the others are NaN."""

    picks: Picks
    options: AmplitudeOptions
    rays: Floats  # the last four arguments of `sine_squared_of_incidence`
    weight: Floats  # per pick: zero outside the sector
    sums: supergathers.Sums
    terms: Floats  # as many as `options.terms`, in the order of `term_values`
    covariance: Floats
    harmonic: Harmonic  # of (R - A) / sin²θ at the angle `far`
    far: Floats  # tan²θ where the variation with azimuth is best known; zero without three terms
    nrms: Floats
    reasons: Bytes

    @property
    def fold(self) -> Floats:
        return self.sums.fold

    @property
    def selection(self) -> Selection:
        return Selection(
            self.weight, self.rays, self.options.sines_squared, 0.0, np.full(len(self.rays), np.inf)
        )

    def angles(self, places: Ints) -> Floats:
        """Incidence angles in degrees; NaN past the critical offset."""
        survey = self.picks.survey
        return incidence_angles(survey.north[places], survey.east[places], self.rays[survey.bins_of(places)])

    def angles_in(self, bin_number: int, offset: Floats, azimuth: Floats) -> Floats:
        north, east = offset * np.cos(np.radians(azimuth)), offset * np.sin(np.radians(azimuth))
        return incidence_angles(
            north.astype(np.float32), east.astype(np.float32), self.rays[[bin_number] * len(north)]
        )

    def uses(self, places: Ints) -> Bools:
        angles = self.angles(places)
        return (
            (self.weight[places] > 0)
            & (angles >= self.options.min_angle)
            & (angles <= self.options.max_angle)
        )

    def predict(self, bin_number: int, angle: Floats | float, azimuth: Floats | float) -> Floats:
        terms = self.terms[bin_number]
        values = term_values(angle, azimuth)[..., 1 : len(terms)]
        return np.asarray(terms[INTERCEPT] + values @ np.nan_to_num(terms[1:]))

    def gradient_toward(self, bin_number: int, azimuth: Floats) -> Floats:
        """B_iso + B_ani cos²φ, about the axis of `harmonic`."""
        terms, axis = self.terms[bin_number], 2 * np.radians(self.harmonic.azimuth[bin_number])
        swing = terms[GRADIENT_2A] @ [np.cos(axis), np.sin(axis)]
        return np.asarray(terms[GRADIENT] + np.nan_to_num(swing * np.cos(2 * np.radians(azimuth) - axis)))

    def estimate(self, coefficients: Floats) -> Estimate:
        """A sum of the fitted terms, with a row of nine `coefficients` for every bin or for each."""
        rows = np.broadcast_to(coefficients, (len(self.terms), Terms.THREE))
        used = np.flatnonzero(np.any(np.atleast_2d(coefficients) != 0, axis=0)[: self.options.terms])
        rows, covariance = rows[:, used], self.covariance[:, used[:, None], used]
        variance = np.einsum("bi,bij,bj->b", rows, covariance, rows)
        return Estimate(np.einsum("bi,bi->b", rows, self.terms[:, used]), np.sqrt(np.maximum(variance, 0)))

    def along(self, axis: Floats, job: Job | None = None) -> AlongAxis:
        """Fit again with this symmetry axis, in degrees, in each bin."""
        # Of the columns of `about_axis`; the last is given up where the azimuths cannot resolve it.
        three, job = self.options.terms == Terms.THREE, job or Job()
        columns = {Terms.TWO: [0, 1, 3], Terms.CURVATURE: [0, 1, 2, 3], Terms.THREE: [0, 1, 2, 3, 4, 5]}
        sums = combine(self.sums, about_axis(np.ravel(axis)))
        wanted = (self.reasons == Reason.NONE) & np.isfinite(np.ravel(axis))
        chosen = columns[self.options.terms]
        fits = _solve_first(sums, [chosen, chosen[:-1]] if three else [chosen], wanted, 6, job)
        std = np.sqrt(np.diagonal(fits.covariance, axis1=1, axis2=2))
        scale = 4 if three else np.nan
        with np.errstate(invalid="ignore", divide="ignore"):
            correlation = fits.covariance[:, 3, 4] / (std[:, 3] * std[:, 4])
        return AlongAxis(
            2 * fits.terms[:, 3], 2 * std[:, 3], scale * fits.terms[:, 4], scale * std[:, 4], correlation
        )


def fit_amplitudes(picks: Picks, options: AmplitudeOptions, ellipticity: Floats, job: Job) -> AmplitudeFit:
    """`ellipticity` (bins, 2) is the overburden's: without it, its effect on angles passes for B_ani."""
    survey, count = picks.survey, int(options.terms)
    rays, weight = bin_rays(picks, ellipticity, options.angles, options.max_angle), picks.weight
    if options.azimuths is not None:
        weight = weight * in_sector(survey.north, survey.east, sector_test(options.azimuths))

    def sum_chunk(chunk: slice) -> Floats:
        starts, columns = supergathers.pick_columns(picks, chunk, picks.amplitude, weight)
        return sum_picks(starts, columns, rays[chunk], options.sines_squared, count)

    own = supergathers.sum_bins(picks, STAGE, sum_chunk, job)
    matrices = supergathers.over_supergathers(own, survey.grid.shape, options.supergather)
    return fit_sums(picks, options, rays, weight, matrices, job)


def fit_sums(
    picks: Picks, options: AmplitudeOptions, rays: Floats, weight: Floats, matrices: Floats, job: Job
) -> AmplitudeFit:
    """From each supergather's sums, laid out as by `sum_picks`."""
    count = int(options.terms)
    sums = supergathers.Sums(matrices, fold=matrices[:, 0, 1], spent=np.zeros(len(rays)))
    reasons = supergathers.reasons_before_fitting(picks, sums.fold, options.min_fold)
    usable = reasons == Reason.NONE
    wide = supergathers.azimuth_spread(matrices[:, :4, :4], 1) >= supergathers.LEAST_AZIMUTH_SPREAD
    every = list(range(count))
    # Three or four azimuths resolve 2a but not 4a.
    full = _solve_first(sums, [every, every[:7]] if count > 7 else [every], usable & wide, count, job)
    isotropic = [term for term in (INTERCEPT, GRADIENT, CURVATURE) if term < count]
    plain = supergathers.solve_terms(sums, isotropic, usable & ~full.solved, STAGE, job)

    variation, covariance, far = _best_known_variation(full)
    harmonic = describe_variation(variation, covariance, full.freedom)
    narrow = np.flatnonzero(plain.solved)
    full.terms[np.ix_(narrow, isotropic)] = plain.terms[narrow]
    full.covariance[np.ix_(narrow, isotropic, isotropic)] = plain.covariance[narrow]
    return AmplitudeFit(
        picks=picks,
        options=options,
        rays=rays,
        weight=weight,
        sums=sums,
        terms=full.terms,
        covariance=full.covariance,
        harmonic=harmonic,
        far=far,
        nrms=nrms_of(sums, np.where(plain.solved, plain.residual, full.residual)),
        reasons=supergathers.first_reason(
            reasons, (Reason.FEW_AZIMUTHS, plain.solved), (Reason.FEW_OFFSETS, ~full.solved)
        ),
    )


def nrms_of(sums: supergathers.Sums, residual: Floats) -> Floats:
    """Of a least-squares fit, whose model and residuals share the data's energy."""
    energy = sums.matrices[:, -1, -1]
    with np.errstate(invalid="ignore", divide="ignore"):
        size = np.sqrt(energy) + np.sqrt(np.maximum(energy - residual, 0))
        return np.asarray(200 * np.sqrt(residual) / size)


def combine(sums: supergathers.Sums, basis: Floats) -> supergathers.Sums:
    """The sums for new terms, which `basis` (bins, 9, new) makes from the old. Both triangles are filled."""
    lower, old = np.tril(sums.matrices), sums.matrices.shape[1] - 1
    change = np.zeros((len(lower), old + 1, basis.shape[2] + 1))
    change[:, :-1, :-1], change[:, -1, -1] = basis[:, :old], 1
    whole = lower + np.tril(lower, -1).mT
    return supergathers.Sums(change.mT @ whole @ change, sums.fold, sums.spent)


def _solve_first(
    sums: supergathers.Sums, choices: list[list[int]], wanted: Bools, size: int, job: Job
) -> supergathers.Fits:
    """In each bin, the first list of terms that can be solved. Those not in it are zero."""
    count = len(wanted)
    terms, covariance = np.full((count, size), np.nan), np.full((count, size, size), np.nan)
    residual, freedom = np.full((2, count), np.nan)
    for chosen in choices:
        if not (left := wanted & np.isnan(residual)).any():
            break
        fits = supergathers.solve_terms(sums, chosen, left, STAGE, job)
        if len(chosen) == size and chosen is choices[0]:
            terms, covariance, residual, freedom = fits.terms, fits.covariance, fits.residual, fits.freedom
            continue
        bins = np.flatnonzero(fits.solved)
        terms[bins], covariance[bins] = 0, 0
        terms[np.ix_(bins, chosen)] = fits.terms[bins]
        covariance[np.ix_(bins, chosen, chosen)] = fits.covariance[bins]
        residual[bins], freedom[bins] = fits.residual[bins], fits.freedom[bins]
    return supergathers.Fits(terms, covariance, residual, freedom)


def _best_known_variation(fits: supergathers.Fits) -> tuple[Floats, Floats, Floats]:
    """The terms in 2a of (R - A) / sin²θ, their covariance, and the tan²θ at which they are taken.

    Gradient and curvature vary about the same axis, so any angle gives that axis. Their errors are opposed
    and cancel best at one angle, which depends on the geometry alone and so leaves the F test exact.
    """
    b, c, covariance = GRADIENT_2A, CURVATURE_2A, fits.covariance
    if fits.terms.shape[1] < Terms.THREE:
        return fits.terms[:, b], covariance[:, b, b], np.zeros(len(covariance))
    with np.errstate(invalid="ignore", divide="ignore"):
        far = np.nan_to_num(
            -np.einsum("bii->b", covariance[:, b, c]) / np.einsum("bii->b", covariance[:, c, c])
        )
    return *variation_at(fits.terms, covariance, far), far


def variation_at(terms: Floats, covariance: Floats, tangent_squared: Floats) -> tuple[Floats, Floats]:
    """From nine terms: those in 2a of (R - A) / sin²θ at each bin's tan²θ, and their covariance."""
    b, c, k = GRADIENT_2A, CURVATURE_2A, tangent_squared[:, None, None]
    shared = covariance[:, b, c] + covariance[:, c, b]
    return terms[:, b] + k[:, 0] * terms[:, c], covariance[:, b, b] + k * shared + k**2 * covariance[:, c, c]
