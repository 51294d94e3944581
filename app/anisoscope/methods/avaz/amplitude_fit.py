"""Rüger's two or three terms, fitted in every bin with no symmetry axis assumed."""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job
from anisoscope.methods import supergathers
from anisoscope.methods.avaz.angles import Angles, bin_rays, incidence_angles
from anisoscope.methods.avaz.outliers import robust_sums
from anisoscope.methods.avaz.terms import (
    CURVATURE,
    CURVATURE_2A,
    CURVATURE_4A,
    GRADIENT,
    GRADIENT_2A,
    INTERCEPT,
    Terms,
    about_axis,
    in_sector,
    sector_test,
    term_values,
)
from anisoscope.methods.coverage import Selection
from anisoscope.methods.scatter import variance_factors
from anisoscope.signal.axial import Harmonic
from anisoscope.signal.direction import describe_variation
from anisoscope.signal.least_squares import solve_each
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

STAGE = "Fitting amplitudes"
_CHUNK_BINS = 4_000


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
    weight: Floats  # per pick: the picker's, less outliers and those outside the sector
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
        axis, three = np.ravel(axis), self.options.terms == Terms.THREE
        # The term in 4φ is given up where the azimuths cannot resolve it.
        counts = {Terms.TWO: (3,), Terms.CURVATURE: (4,), Terms.THREE: (6, 5)}[self.options.terms]
        sums = combine(self.sums, about_axis(axis)[..., [0, 1, 3, 2, 4, 5]])
        fits = _solve_first(sums, counts, (self.reasons == Reason.NONE) & np.isfinite(axis), 6, job or Job())
        std = np.sqrt(np.diagonal(fits.covariance, axis1=1, axis2=2))
        scale = 4 if three else np.nan
        with np.errstate(invalid="ignore", divide="ignore"):
            correlation = fits.covariance[:, 2, 4] / (std[:, 2] * std[:, 4])
        return AlongAxis(
            2 * fits.terms[:, 2], 2 * std[:, 2], scale * fits.terms[:, 4], scale * std[:, 4], correlation
        )


def fit_amplitudes(picks: Picks, options: AmplitudeOptions, ellipticity: Floats, job: Job) -> AmplitudeFit:
    """`ellipticity` (bins, 2) is the overburden's: without it, its effect on angles passes for B_ani."""
    survey = picks.survey
    rays, weight = bin_rays(picks, ellipticity, options.angles, options.max_angle), picks.weight
    if options.azimuths is not None:
        weight = weight * in_sector(survey.north, survey.east, sector_test(options.azimuths))
    own, weight = robust_sums(picks, weight, rays, options.sines_squared, options.terms, job)
    matrices = supergathers.over_supergathers(own, survey.grid.shape, options.supergather)
    each = supergathers.Sums(own, fold=own[:, 0, 1], spent=np.zeros(len(own)))
    simple = list(range(min(options.terms, Terms.CURVATURE)))
    factors = variance_factors(each, simple, GRADIENT_2A, survey.grid.shape, options.supergather, job)
    return fit_sums(picks, options, rays, weight, matrices, job, factors)


def fit_sums(
    picks: Picks,
    options: AmplitudeOptions,
    rays: Floats,
    weight: Floats,
    matrices: Floats,
    job: Job,
    factors: Floats | None = None,
) -> AmplitudeFit:
    """From each supergather's sums, laid out as by `sum_picks`. `factors` scale each bin's covariance."""
    count = int(options.terms)
    sums = supergathers.Sums(matrices, fold=matrices[:, 0, 1], spent=np.zeros(len(rays)))
    reasons = supergathers.reasons_before_fitting(picks, sums.fold, options.min_fold)
    usable = reasons == Reason.NONE
    wide = supergathers.azimuth_spread(matrices[:, :4, :4], 1) >= supergathers.LEAST_AZIMUTH_SPREAD
    # Three or four azimuths resolve 2a but not 4a.
    full = _solve_first(
        sums, (count, CURVATURE_4A.start) if count == Terms.THREE else (count,), usable & wide, count, job
    )
    isotropic = [term for term in (INTERCEPT, GRADIENT, CURVATURE) if term < count]
    plain = supergathers.solve_terms(sums, isotropic, usable & ~full.solved, STAGE, job)

    if factors is not None:
        full.covariance[:] *= factors[:, None, None]
    variation, covariance, far = _best_known_variation(full)
    harmonic = describe_variation(variation, covariance, full.freedom)
    narrow, own = np.flatnonzero(plain.solved), np.array(isotropic)
    full.terms[np.ix_(narrow, own)] = plain.terms[narrow]
    full.covariance[np.ix_(narrow, own, own)] = plain.covariance[narrow]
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
    sums: supergathers.Sums, counts: tuple[int, ...], wanted: Bools, size: int, job: Job
) -> supergathers.Fits:
    """In each bin, the first of these counts of leading terms that can be solved. The rest are zero."""
    count = len(wanted)
    terms, covariance = np.empty((count, size)), np.empty((count, size, size))
    residual, freedom = np.empty((2, count))

    def solve(chunk: slice) -> None:
        terms[chunk] = covariance[chunk] = residual[chunk] = freedom[chunk] = np.nan
        for used in counts:
            spare = sums.fold[chunk] - used
            left = wanted[chunk] & (spare >= 1) & np.isnan(residual[chunk])
            if not left.any():
                continue
            solution, inverse, squares = solve_each(sums.matrices[chunk], left, used)
            solved = np.isfinite(squares)
            bins = chunk.start + np.flatnonzero(solved)
            if used < size:
                terms[bins] = covariance[bins] = 0
            residual[bins], freedom[bins] = squares[solved], spare[solved]
            terms[bins, :used] = solution[solved]
            covariance[bins, :used, :used] = inverse[solved] * (residual[bins] / freedom[bins])[:, None, None]

    list(job.map(STAGE, solve, even_chunks(count, _CHUNK_BINS)))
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
