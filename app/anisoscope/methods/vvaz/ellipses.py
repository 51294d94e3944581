"""NMO ellipses, the interval ellipse between two of them, and their errors.

An ellipse is held as the matrix U = W⁻¹ of squared velocities, written (u0, uc, us) so that its
eigenvalues are u0 ± |(uc, us)|. In that form the generalised Dix equation is linear.
"""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Bytes, Floats
from anisoscope.methods.supergathers import first_reason
from anisoscope.methods.vvaz.moveout_fit import MoveoutFit
from anisoscope.signal.axial import Harmonic
from anisoscope.signal.direction import describe_variation
from anisoscope.survey.maps import Reason

_MS_SQUARED = 1e6


@dataclass(frozen=True)
class Ellipses:
    """Per bin. A bin with too few azimuths holds a circle, whose only meaningful value is `v_mean`."""

    squared_velocity: Floats
    covariance: Floats
    freedom: Floats
    reasons: Bytes

    def _axes(self) -> tuple[Floats, Floats]:
        mean, swing = self.squared_velocity[:, 0], np.hypot(*self.squared_velocity[:, 1:].T)
        swing = np.where(self.reasons == Reason.NONE, swing, np.nan)
        return mean + swing, mean - swing

    @property
    def v_fast(self) -> Floats:
        return np.sqrt(self._axes()[0])

    @property
    def v_slow(self) -> Floats:
        return np.sqrt(self._axes()[1])

    @property
    def v_mean(self) -> Floats:
        known = np.isin(self.reasons, (Reason.NONE, Reason.FEW_AZIMUTHS)) & (self.squared_velocity[:, 0] > 0)
        return np.sqrt(np.where(known, self.squared_velocity[:, 0], np.nan))

    @property
    def anisotropy_pct(self) -> Floats:
        return 100 * (self.v_fast / self.v_slow - 1)

    @property
    def delta(self) -> Floats:
        """Rüger's δ(V), if the rock has one set of vertical cracks: V_slow = V_fast √(1 + 2δ)."""
        fast, slow = self._axes()
        return (slow / fast - 1) / 2

    def _std(self, by_fast: Floats | float, by_slow: Floats | float) -> Floats:
        """Of a function with these derivatives by the two squared velocities."""
        phase = np.arctan2(self.squared_velocity[:, 2], self.squared_velocity[:, 1])
        by_mean, by_swing = by_fast + by_slow, by_fast - by_slow
        gradient = np.stack([by_mean, by_swing * np.cos(phase), by_swing * np.sin(phase)], axis=1)
        return np.asarray(
            np.sqrt(np.maximum(np.einsum("bi,bij,bj->b", gradient, self.covariance, gradient), 0))
        )

    @property
    def v_fast_std(self) -> Floats:
        return self._std(0.5 / self.v_fast, 0.0)

    @property
    def v_slow_std(self) -> Floats:
        return self._std(0.0, 0.5 / self.v_slow)

    @property
    def anisotropy_std(self) -> Floats:
        fast, slow = self._axes()
        return np.asarray(50 * np.sqrt(fast / slow) * self._std(1 / fast, -1 / slow))

    @property
    def delta_std(self) -> Floats:
        fast, slow = self._axes()
        return self._std(-slow / fast**2 / 2, 1 / fast / 2)

    @property
    def harmonic(self) -> Harmonic:
        """Its azimuth is the fast direction."""
        terms = np.where(self.reasons[:, None] == Reason.NONE, self.squared_velocity[:, 1:], np.nan)
        return describe_variation(terms, self.covariance[:, 1:, 1:], self.freedom)

    def velocity(self, bin_number: int, azimuth: Floats) -> Floats:
        u0, uc, us = self.squared_velocity[bin_number]
        variation = uc * np.cos(2 * np.radians(azimuth)) + us * np.sin(2 * np.radians(azimuth))
        with np.errstate(invalid="ignore"):
            return np.asarray(np.sqrt((u0**2 - uc**2 - us**2) / (u0 - variation)))


def ellipses_from(w: Floats, covariance: Floats, freedom: Floats, reasons: Bytes) -> Ellipses:
    """Each row of `w` is (w0, wc, ws), where 1 / V² = w0 + wc cos 2a + ws sin 2a."""
    positive = w[:, 0] > np.hypot(w[:, 1], w[:, 2])
    mirror = np.array([1.0, -1.0, -1.0])
    determinant = np.where(positive, (mirror * w**2).sum(axis=1), np.nan)[:, None]
    u = mirror * w / determinant
    jacobian = np.diag(mirror) / determinant[:, :, None] - 2 * u[:, :, None] * u[:, None, :]
    covariance = jacobian @ covariance @ jacobian.transpose(0, 2, 1)
    return Ellipses(u, covariance, freedom, first_reason(reasons, (Reason.NO_ELLIPSE, ~positive)))


def nmo_ellipses(fit: MoveoutFit) -> Ellipses:
    return ellipses_from(
        fit.terms[:, :3] / _MS_SQUARED, fit.covariance / _MS_SQUARED**2, fit.freedom, fit.reasons
    )


def interval_ellipses(top: MoveoutFit, base: MoveoutFit) -> Ellipses:
    """U = (T_base U_base - T_top U_top) / (T_base - T_top) (Grechka, Tsvankin and Cohen, 1999).

    The errors of the two horizons are taken as independent, and that of T0 as negligible.
    """
    upper, lower = nmo_ellipses(top), nmo_ellipses(base)
    thickness = base.supergather_t0 - top.supergather_t0
    # Two picks within a sample of each other are the same event.
    apart = np.minimum(base.t0 - top.t0, thickness) > base.picks.survey.time.interval_ms
    thickness = np.where(apart, thickness, np.nan)
    below, above = (base.supergather_t0 / thickness)[:, None], (top.supergather_t0 / thickness)[:, None]
    u = below * lower.squared_velocity - above * upper.squared_velocity
    covariance = below[:, :, None] ** 2 * lower.covariance + above[:, :, None] ** 2 * upper.covariance
    reasons = first_reason(
        np.where(lower.reasons == Reason.NONE, upper.reasons, lower.reasons),
        (Reason.THIN_LAYER, ~apart),
        (Reason.NO_INTERVAL_ELLIPSE, ~(u[:, 0] > np.hypot(u[:, 1], u[:, 2]))),
    )
    return Ellipses(u, covariance, np.minimum(upper.freedom, lower.freedom), reasons)
