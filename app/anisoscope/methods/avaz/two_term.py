"""Rüger's two terms, fitted in every bin.

R = A + (B_iso + B_ani cos²φ) sin²θ, with φ the azimuth from the symmetry axis (Rüger, 1998), is
linear in 1, s, s cos 2a and s sin 2a, where s = sin²θ and a is the trace's azimuth.
"""

import math
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.errors import InputError
from anisoscope.jit import kernel
from anisoscope.jobs.job import Job
from anisoscope.methods import supergathers
from anisoscope.methods.coverage import Selection
from anisoscope.physics.moveout import sine_squared_of_incidence
from anisoscope.signal.axial import Harmonic, describe_harmonic, doubled
from anisoscope.signal.least_squares import add_row
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

_STAGE = "Fitting amplitudes"


@dataclass(frozen=True)
class AmplitudeOptions:
    min_angle: float
    max_angle: float
    supergather: int
    min_fold: int

    @property
    def sines_squared(self) -> tuple[float, float]:
        return math.sin(math.radians(self.min_angle)) ** 2, math.sin(math.radians(self.max_angle)) ** 2


@dataclass(frozen=True)
class AmplitudeFit:
    """Per bin. With too few azimuths only the first two `terms` are fitted, and the others are NaN."""

    picks: Picks
    options: AmplitudeOptions
    rays: Floats  # the last four arguments of `sine_squared_of_incidence`
    terms: Floats
    harmonic: Harmonic  # of the gradient
    nrms: Floats
    fold: Floats
    reasons: Bytes

    @property
    def selection(self) -> Selection:
        return Selection(
            self.picks.weight, self.rays, self.options.sines_squared, 0.0, np.full(len(self.rays), np.inf)
        )

    def angles(self, places: Ints) -> Floats:
        """Incidence angles in degrees; NaN past the critical offset."""
        survey = self.picks.survey
        return _angles(survey.north[places], survey.east[places], self.rays[survey.bins_of(places)])

    def angles_in(self, bin_number: int, offset: Floats, azimuth: Floats) -> Floats:
        north, east = offset * np.cos(np.radians(azimuth)), offset * np.sin(np.radians(azimuth))
        return _angles(
            north.astype(np.float32), east.astype(np.float32), self.rays[[bin_number] * len(north)]
        )

    def uses(self, places: Ints) -> Bools:
        angles = self.angles(places)
        return (
            (self.picks.weight[places] > 0)
            & (angles >= self.options.min_angle)
            & (angles <= self.options.max_angle)
        )

    def predict(self, bin_number: int, angle: Floats | float, azimuth: Floats | float) -> Floats:
        intercept, gradient, cosine, sine = self.terms[bin_number]
        doubled_azimuth = 2 * np.radians(azimuth)
        variation = np.nan_to_num(cosine * np.cos(doubled_azimuth) + sine * np.sin(doubled_azimuth))
        return np.asarray(intercept + (gradient + variation) * np.sin(np.radians(angle)) ** 2)


def fit_amplitudes(picks: Picks, options: AmplitudeOptions, ellipticity: Floats, job: Job) -> AmplitudeFit:
    """`ellipticity` (bins, 2) is the overburden's: without it, its effect on angles passes for B_ani."""
    t0 = picks.event_time
    rays = picks.rays(ellipticity)
    imaginary = np.isfinite(t0) & ~(rays[:, 1] > 0)
    if imaginary.any():
        cause = f"it falls too fast above {t0[imaginary][0]:.0f} ms to be an RMS velocity"
        raise InputError(picks.velocity.source, cause)

    def sum_chunk(chunk: slice) -> Floats:
        starts, columns = supergathers.pick_columns(picks, chunk, picks.amplitude, picks.weight)
        return _sum_picks(starts, columns, rays[chunk], *options.sines_squared)

    own = supergathers.sum_bins(picks, _STAGE, sum_chunk, job)
    matrices = supergathers.over_supergathers(own, picks.survey.grid.shape, options.supergather)
    sums = supergathers.Sums(matrices, fold=matrices[:, 0, 1], spent=np.zeros(len(t0)))
    reasons = supergathers.reasons_before_fitting(picks, sums.fold, options.min_fold)
    usable = reasons == Reason.NONE
    wide = supergathers.azimuth_spread(matrices, 1) >= supergathers.LEAST_AZIMUTH_SPREAD
    full = supergathers.solve_terms(sums, [0, 1, 2, 3], usable & wide, _STAGE, job)
    plain = supergathers.solve_terms(sums, [0, 1], usable & ~full.solved, _STAGE, job)

    terms = full.terms.copy()
    terms[plain.solved, :2] = plain.terms[plain.solved]
    residual, energy = np.where(plain.solved, plain.residual, full.residual), matrices[:, -1, -1]
    with np.errstate(invalid="ignore"):
        nrms = 200 * np.sqrt(residual) / (np.sqrt(energy) + np.sqrt(np.maximum(energy - residual, 0)))
    return AmplitudeFit(
        picks=picks,
        options=options,
        rays=rays,
        terms=terms,
        harmonic=describe_harmonic(full.terms[:, 2:], full.covariance[:, 2:, 2:], full.freedom),
        nrms=nrms,
        fold=sums.fold,
        reasons=supergathers.first_reason(
            reasons, (Reason.FEW_AZIMUTHS, plain.solved), (Reason.FEW_OFFSETS, ~full.solved)
        ),
    )


@kernel
def _sum_picks(starts: Ints, columns: tuple[Floats, ...], rays: Floats, low: float, high: float) -> Floats:
    """Each bin's sums, with its count of picks at [0, 1], in the triangle that they leave free."""
    north, east, amplitude, weight = columns
    sums, row = np.zeros((len(rays), 5, 5)), np.ones(5)
    for b in range(len(rays)):
        own = sums[b]
        for i in range(starts[b], starts[b + 1]):
            n, e = float(north[i]), float(east[i])
            s = sine_squared_of_incidence(n, e, rays[b, 0], rays[b, 1], rays[b, 2], rays[b, 3])
            if weight[i] > 0 and low <= s <= high:
                cosine, sine = doubled(n, e)
                row[1], row[2], row[3], row[4] = s, s * cosine, s * sine, amplitude[i]
                add_row(own, row, float(weight[i]))
                own[0, 1] += 1
    return sums


@kernel
def _angles(north: Floats, east: Floats, rays: Floats) -> Floats:
    out = np.empty(len(rays))
    for i in range(len(rays)):
        n, e = float(north[i]), float(east[i])
        s = sine_squared_of_incidence(n, e, rays[i, 0], rays[i, 1], rays[i, 2], rays[i, 3])
        out[i] = math.degrees(math.asin(math.sqrt(s))) if 0 <= s <= 1 else math.nan
    return out
