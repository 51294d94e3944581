"""Fit the moveout of one horizon in every bin.

T² = T0² + x² (w0 + wc cos 2a + ws sin 2a) + x⁴ / (x² + (V T0)²) q(a).
The bracket is the NMO ellipse of Grechka and Tsvankin (1998). q takes up what is not hyperbolic, and has
terms in 1, 2a and 4a. Each bin of a supergather keeps its own T0, so structure does not leak into velocity.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from anisoscope.arrays import Bools, Bytes, Floats, Ints
from anisoscope.jit import kernel
from anisoscope.jobs.job import Job
from anisoscope.methods import supergathers
from anisoscope.methods.coverage import Selection
from anisoscope.methods.scatter import variance_factors
from anisoscope.methods.vvaz.long_offsets import ISOTROPIC_TERMS, Corrected, correct
from anisoscope.physics.moveout import long_offset_factor
from anisoscope.signal.axial import doubled
from anisoscope.signal.least_squares import add_row
from anisoscope.survey.maps import Reason
from anisoscope.survey.picks import Picks

_STAGE = "Fitting moveout"
_TERMS = 8
_TYPICAL_ELLIPTICITY = 0.03


class LongOffsets(Enum):
    """What q is: zero, one number, or a function of azimuth fitted in each supergather or over many."""

    NONE = auto()
    ISOTROPIC = auto()
    AZIMUTHAL = auto()
    POOLED = auto()


@dataclass(frozen=True)
class MoveoutOptions:
    min_offset: float
    max_offset: float
    max_offset_over_depth: float
    long_offsets: LongOffsets
    supergather: int
    min_fold: int


@dataclass(frozen=True)
class MoveoutFit:
    """Per bin, in ms² over length². With too few azimuths the ellipse is a circle, and `reasons` says so."""

    picks: Picks
    options: MoveoutOptions
    t0: Floats
    supergather_t0: Floats
    terms: Floats  # w0, wc, ws and the five of q; zero where not fitted
    covariance: Floats  # of the first three
    freedom: Floats
    misfit_ms: Floats
    fold: Floats
    reasons: Bytes

    def uses(self, places: Ints) -> Bools:
        survey = self.picks.survey
        offsets, longest = (
            survey.offsets(places),
            _longest_offsets(self.picks, self.options, survey.bins_of(places)),
        )
        return (
            (self.picks.time_weight[places] > 0) & (offsets >= self.options.min_offset) & (offsets <= longest)
        )

    @property
    def selection(self) -> Selection:
        picks, options = self.picks, self.options
        longest = _longest_offsets(picks, options, np.arange(len(self.t0)))
        return Selection(picks.time_weight, picks.rays(self.ellipticity), None, options.min_offset, longest)

    @property
    def ellipticity(self) -> Floats:
        """(wc, ws) / w0, shrunk toward zero as its error nears a typical overburden's; zero if unknown."""
        w0, swing = self.terms[:, :1], self.terms[:, 1:3]
        with np.errstate(invalid="ignore", divide="ignore"):
            variance = (self.covariance[:, 1, 1] + self.covariance[:, 2, 2])[:, None] / w0**2
            shrunk = swing / w0 / (1 + variance / _TYPICAL_ELLIPTICITY**2)
        return np.nan_to_num(np.where(w0 > np.hypot(*swing.T)[:, None], shrunk, 0))

    def moveout(self, bin_number: int, offset: Floats | float, azimuth: Floats | float) -> Floats:
        """T² - T0² in ms²."""
        cosine, sine = np.cos(2 * np.radians(azimuth)), np.sin(2 * np.radians(azimuth))
        w0, wc, ws, q0, qc, qs, q4c, q4s = self.terms[bin_number]
        q = q0 + qc * cosine + qs * sine + q4c * (cosine**2 - sine**2) + q4s * 2 * cosine * sine
        share = offset**2 / (offset**2 + _paths(self.picks, np.array([bin_number]))[0] ** 2)
        return np.asarray(offset**2 * (w0 + wc * cosine + ws * sine + share * q))


def _paths(picks: Picks, bins: Ints) -> Floats:
    """V T0: twice the depth."""
    t0 = picks.event_time[bins]
    return picks.velocity.at(picks.survey.grid, bins).rms(t0) * t0 / 1000


def _longest_offsets(picks: Picks, options: MoveoutOptions, bins: Ints) -> Floats:
    return np.minimum(options.max_offset, options.max_offset_over_depth * _paths(picks, bins) / 2)


def fit_moveout(picks: Picks, options: MoveoutOptions, job: Job) -> MoveoutFit:
    shape, bins = picks.survey.grid.shape, np.arange(picks.survey.grid.size)
    event_time, paths, longest = picks.event_time, _paths(picks, bins), _longest_offsets(picks, options, bins)

    def sum_chunk(chunk: slice) -> Floats:
        starts, columns = supergathers.pick_columns(picks, chunk, picks.time, picks.time_weight)
        per_bin = event_time[chunk], paths[chunk], longest[chunk]
        return _sum_picks(starts, columns, per_bin, float(options.min_offset))

    own = supergathers.sum_bins(picks, _STAGE, sum_chunk, job)
    count, weight_sum = own[:, 0, 1], own[:, 0, 2]
    means = own[:, 1:, 0] / np.where(count > 0, own[:, 0, 0], np.nan)[:, None]

    def pooled(per_bin: Floats) -> Floats:
        return supergathers.over_supergathers(per_bin, shape, options.supergather)

    each = supergathers.Sums(own[:, 1:, 1:], fold=count, spent=np.sign(count))
    sums = each.pooled(shape, options.supergather)
    reasons = supergathers.reasons_before_fitting(picks, sums.fold, options.min_fold)
    usable = reasons == Reason.NONE
    wide = supergathers.azimuth_spread(sums.matrices, 0) >= supergathers.LEAST_AZIMUTH_SPREAD
    first = list(range(3 if options.long_offsets is LongOffsets.NONE else ISOTROPIC_TERMS))
    isotropic = first[::3]
    full = supergathers.solve_terms(sums, first, usable & wide, _STAGE, job)
    plain = supergathers.solve_terms(sums, isotropic, usable & ~full.solved, _STAGE, job)
    factors = variance_factors(each, first, slice(1, 3), shape, options.supergather, job)
    best = Corrected(full.terms, full.covariance * factors[:, None, None], full.residual)
    if options.long_offsets in (LongOffsets.AZIMUTHAL, LongOffsets.POOLED):
        width = options.supergather if options.long_offsets is LongOffsets.POOLED else None
        best = correct(sums.matrices, full, factors, sums.spent, shape, width)

    terms, covariance = np.zeros((len(bins), _TERMS)), best.covariance[:, :3, :3].copy()
    terms[:, : best.terms.shape[1]] = np.where(plain.solved[:, None], 0, best.terms)
    terms[np.flatnonzero(plain.solved)[:, None], isotropic] = plain.terms[plain.solved]
    residual = np.where(plain.solved, plain.residual, best.residual)
    freedom = np.where(plain.solved, plain.freedom, full.freedom)
    with np.errstate(invalid="ignore", divide="ignore"):
        t0 = np.sqrt(
            event_time**2 + np.where(count > 0, means[:, -1] - (means[:, :-1] * terms).sum(axis=1), 0)
        )
        supergather_t0 = pooled(np.nan_to_num(t0)) / pooled(np.isfinite(t0).astype(float))
        misfit_ms = np.sqrt(residual / freedom * sums.fold / pooled(weight_sum))
    reasons = supergathers.first_reason(
        reasons, (Reason.FEW_AZIMUTHS, plain.solved), (Reason.FEW_OFFSETS, ~full.solved)
    )
    return MoveoutFit(
        picks, options, t0, supergather_t0, terms, covariance, freedom, misfit_ms, sums.fold, reasons
    )


@kernel
def _sum_picks(
    starts: Ints, columns: tuple[Floats, ...], per_bin: tuple[Floats, Floats, Floats], shortest: float
) -> Floats:
    """Each bin's sums for T0² and the eight terms, with T0² then eliminated from all but the first column.

    The free triangle holds the count of picks at [0, 1] and their total weight at [0, 2].
    """
    (north, east, time, weight), (t0, path, longest) = columns, per_bin
    size = _TERMS + 2
    sums, row = np.zeros((len(t0), size, size)), np.ones(size)
    for b in range(len(t0)):
        own = sums[b]
        for i in range(starts[b], starts[b + 1]):
            n, e, t = float(north[i]), float(east[i]), float(time[i])
            squared = n * n + e * e
            if weight[i] > 0 and shortest**2 <= squared <= longest[b] ** 2:
                cosine, sine = doubled(n, e)
                quartic = squared * long_offset_factor(squared, path[b] ** 2)
                row[1], row[2], row[3] = squared, squared * cosine, squared * sine
                row[4], row[5], row[6] = quartic, quartic * cosine, quartic * sine
                row[7], row[8] = quartic * (cosine * cosine - sine * sine), quartic * 2 * cosine * sine
                row[9] = t * t - t0[b] ** 2
                # An error in T is 2T times as large in T².
                add_row(own, row, float(weight[i]) / (4 * t * t))
                own[0, 1] += 1
                own[0, 2] += weight[i]
        if own[0, 1] > 0:
            for j in range(1, size):
                for k in range(1, j + 1):
                    own[j, k] -= own[j, 0] * own[k, 0] / own[0, 0]
    return sums
