"""How S impedance and density follow P impedance in the wells, and how much of them the seismic resolves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.inversion.fatti import fatti_weights
from anisoscope.methods.inversion.filters import high_cut, in_band
from anisoscope.methods.inversion.sites import Tie
from anisoscope.methods.inversion.wavelets import Wavelets

# The scatter of S impedance and density about their trends, as shares of that of P impedance.
_LEAST_SCATTER, _UNLOGGED_SCATTER = (0.2, 0.05), (0.7, 0.25)
_FEWEST_SAMPLES = 15


@dataclass(frozen=True, eq=False)
class Trends:
    """Each property is slope × ln Zp + intercept + a departure. The first, ln Zp, is all departure."""

    slopes: Floats
    intercepts: Floats
    scatter: Floats  # the standard deviation of each departure, within the seismic band
    logged: tuple[bool, ...]  # the others rest on logs that were predicted from the sonic

    @property
    def basis(self) -> Floats:
        """The change of each property for one standard deviation of each departure."""
        return np.column_stack([self.slopes, np.eye(3)[:, 1:]]) * self.scatter


def fit_trends(ties: Sequence[Tie], wavelets: Wavelets, model_hz: float) -> Trends:
    """Slopes are fitted to what the inversion has to find: the logs in the band, less the starting model."""
    wavelet, details = wavelets.samples.mean(axis=0), []
    for tie in ties:
        whole = tie.whole
        detail = in_band(whole.values - high_cut(whole.values, whole.time.interval_ms, model_hz), wavelet)
        first = round((tie.logs.time.start_ms - whole.time.start_ms) / whole.time.interval_ms)
        details.append(detail[:, first + np.flatnonzero(tie.used)])
    detail = np.hstack(details)
    values = np.hstack([tie.logs.values[:, tie.used] for tie in ties])
    measured = np.hstack([tie.logs.logged[:, tie.used] for tie in ties])
    slopes, intercepts, scatter = np.ones(3), np.zeros(3), np.full(3, np.sqrt(np.mean(detail[0] ** 2)))
    logged = measured.sum(axis=1) >= _FEWEST_SAMPLES
    for row in (1, 2):
        own = measured[row] if logged[row] else measured[0]
        p, other = detail[0, own], detail[row, own]
        slopes[row] = p @ other / (p @ p)
        intercepts[row] = np.mean(values[row, own] - slopes[row] * values[0, own])
        least = (_LEAST_SCATTER if logged[row] else _UNLOGGED_SCATTER)[row - 1] * scatter[0]
        scatter[row] = max(np.sqrt(np.mean((other - slopes[row] * p) ** 2)), least)
    return Trends(slopes, intercepts, scatter, tuple(logged.tolist()))


def resolved_shares(ties: Sequence[Tie], wavelets: Wavelets, noise: Floats, basis: Floats) -> Floats:
    """Of each departure: the diagonal of the resolution matrix at the wells, as a mean over the band."""
    live = np.hstack([tie.compared[:, tie.used] for tie in ties]).mean(axis=1)
    sines = np.hstack([tie.site.along(tie.site.gathers.sine_squared)[:, tie.used] for tie in ties])
    values = np.hstack([tie.logs.values[:, tie.used] for tie in ties])
    weights = (
        np.transpose(fatti_weights(sines.mean(axis=1), np.exp(2 * np.mean(values[1] - values[0])))) @ basis
    )
    hertz, (low, high) = wavelets.frequencies, wavelets.band
    gains = np.abs(wavelets.spectra)[wavelets.range_of] * 2 * np.pi * hertz * wavelets.interval_ms / 1000
    information = (gains**2 * (live / noise**2)[:, None])[:, (hertz >= low) & (hertz <= high)]
    normal = np.einsum("af,ai,aj->fij", information, weights, weights) + np.eye(basis.shape[1])
    return np.asarray(1 - np.diag(np.linalg.inv(normal).mean(axis=0)))
