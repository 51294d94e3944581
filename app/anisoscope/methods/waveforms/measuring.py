"""Measure one event on every trace of a tile."""

from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.waveforms.aligning import Alignment, Classes
from anisoscope.methods.waveforms.pilots import Filters, Wavelets
from anisoscope.methods.waveforms.starting import Traces, Tracked, event_shifts, flattest, tracked_trend
from anisoscope.methods.waveforms.sums import survey_rows
from anisoscope.methods.waveforms.trends import Bins, trend_terms, typical
from anisoscope.methods.waveforms.windows import Parts, Tile, at_knots, flat_windows

_MOST_CLASSES, _TRACES_A_CLASS = 32, 12
# How large each term of the shifts may plausibly be, as a share of the event's time.
_SPREADS = np.array([0.12, 0.08, 0.08, 0.15, 0.05, 0.05])
_OUTWARD = 0.3, 0.6, 1.0  # shares of the largest squared offset
_WILD = 8.0  # times the usual size of a sample
_SURFACE_MS = 100.0  # the velocity down to here is that of the ground above the datum


class Reach(NamedTuple):
    """In samples: the zero-phase wavelet, how much of it either side is used, and how far from the horizon its lobe of this polarity is sought."""

    wavelet: Floats
    half: float
    search: float
    polarity: float


class OfTraces(NamedTuple):
    """Times are in ms with the moveout in them, and precisions in 1 / ms²."""

    time: Floats
    amplitude: Floats
    weight: Floats
    precision: Floats
    far_delay: Floats  # how much later the far part is than the near one
    far_precision: Floats
    gain: Floats  # over that of the pilot, in its bin and at its azimuth
    amplitude_early: Floats  # how long before `time` the amplitude was read
    amplitude_slope: Floats  # what it gains for each ms later


class OfBins(NamedTuple):
    event_time: Floats
    coherence: Floats
    signal_to_noise: Floats  # of the stacked event, in power
    near_centre: Floats  # how long after the event each part's shift is measured
    far_centre: Floats
    multiples: Floats  # their energy over that of the primaries


def measure_tile(
    tile: Tile, parts: Parts, reach: Reach, tracked: Tracked, heights: Floats | None, demultiple: bool
) -> tuple[OfTraces, OfBins]:
    interval, bins = float(tile.survey.time.interval_ms), Bins.of(tile.owner)
    local = tile.velocity.at(tile.survey.grid, tile.bins)
    path = float(np.mean(local.rms(tile.t0) * tile.t0)) / 1000
    terms, spreads = trend_terms(tile.north, tile.east, path), _SPREADS * tile.t0.mean() / interval
    choices = [np.zeros(len(terms)), tracked_trend(tile, tracked, terms, spreads, parts.period)]
    if heights is not None:
        above = heights - bins.spread(bins.mean(heights, np.ones_like(heights)))
        delays = 1000 * above / np.float32(local.rms(_SURFACE_MS).mean() * interval)
        terms, spreads = np.vstack([terms, delays]), np.append(spreads, 2.0)
        choices = [np.append(choices[k], share) for k, share in ((0, 0), (1, 0), (0, 0.7), (0, 1.2), (0, 2))]
    shifts = [(each @ terms).astype(np.float32) for each in choices]
    margin = max(np.abs(each).max() for each in shifts) + reach.search + 2 * parts.period
    traces, weight, unit = _screened(*flat_windows(tile, parts, margin))
    best = flattest(tile, traces, weight, parts, shifts)
    of_bins = event_shifts(tile, traces, shifts[best], weight, parts, reach.search, reach.polarity)

    classes = Classes.of(tile.squared, int(np.clip(len(weight) // _TRACES_A_CLASS, 4, _MOST_CLASSES)))
    aligned = Alignment(traces, bins, classes, parts, terms, spreads)
    aligned.start(choices[best], np.nan_to_num(of_bins), weight * bins.spread(np.isfinite(of_bins)))
    wavelets = Wavelets.of(reach.wavelet, _Stretch(tile, parts, path, aligned).lags(classes), reach.half)
    for share in _OUTWARD:
        aligned.improve(wavelets, share)
    multiples = aligned.remove_multiples(interval) if demultiple else 0.0
    stretch = _Stretch(tile, parts, path, aligned)
    wavelets = Wavelets.of(reach.wavelet, stretch.lags(classes), reach.half)
    for _ in range(2):
        aligned.improve(wavelets)

    slopes, skews, centres = stretch.of_parts(classes, aligned.filters)
    start = bins.spread(aligned.of_bins) + aligned.isotropic @ terms[0:6:3]
    flat = interval * (np.where(aligned.precision > 0, aligned.measured, aligned.shift) - start)
    on_traces = tile.velocity.at(tile.survey.grid, tile.bins[tile.owner])
    recorded = on_traces.recorded(tile.t0[tile.owner] + interval * start, np.sqrt(tile.squared))
    delays = slopes * flat + (1 - slopes**2) * flat**2 / (2 * recorded)
    precision = aligned.precision / (interval * slopes) ** 2
    return OfTraces(
        np.where(aligned.weight > 0, recorded + delays[0], np.nan),
        np.where(aligned.weight > 0, unit * (aligned.amplitude - skews * (aligned.read_at - start)), np.nan),
        aligned.weight,
        precision[0],
        delays[1] - delays[0],
        precision[1],
        aligned.gain,
        slopes[0] * (flat[0] - interval * (aligned.read_at - start)),
        unit * classes.spread(aligned.filters.skew.sum(axis=1)) / (interval * slopes[0]),
    ), OfBins(
        tile.t0 + interval * aligned.of_bins,
        aligned.coherence,
        aligned.signal_to_noise,
        *np.outer(interval * centres, np.ones(len(tile.bins))),
        np.full(len(tile.bins), multiples),
    )


def _screened(rows: Floats, starts: Floats) -> tuple[Traces, Floats, float]:
    """The rows in a unit of their usual size, so that squares fit single precision; weights; and that unit."""
    sizes, live = survey_rows(rows)
    unit = typical(sizes, np.flatnonzero((sizes > 0) & np.isfinite(sizes))) or 1.0
    sound = (sizes > 0) & (sizes < 100 * _WILD * unit)
    rows[~sound] = 0
    rows *= np.float32(1 / unit)
    weight = np.where(sound, np.minimum(1, _WILD / 3 * unit / np.where(sound, sizes, 1)) ** 4, 0)
    return Traces(rows, starts, live), weight.astype(np.float32), unit


class _Stretch:
    """How flattening maps time, along the event's own isotropic moveout."""

    def __init__(self, tile: Tile, parts: Parts, path: float, aligned: Alignment) -> None:
        self._tile, self._parts, self._interval = tile, parts, tile.survey.time.interval_ms
        knots = tile.knots
        residual = aligned.isotropic @ trend_terms(knots, 0 * knots, path)[0:6:3]
        edges = np.arange(parts.length + 1) - parts.event - 0.5
        flat = aligned.of_bins[:, None, None] + residual[:, None] + edges
        self._slopes = np.diff(tile.recorded(tile.t0[:, None, None] + self._interval * flat)) / self._interval
        self._slopes = np.maximum(self._slopes, 0.1)

    def _mixing(self, shares: Floats, onto: Floats) -> Floats:
        """The matrix that interpolates from these shares of the largest squared offset to others."""
        return np.array([np.interp(onto, shares, row) for row in np.eye(len(shares))]).T

    def lags(self, classes: Classes) -> Floats:
        """For each class, each sample's distance from the event before stretch."""
        slopes = self._slopes.mean(axis=0)
        lags = np.cumsum(slopes, axis=1) - slopes / 2
        return self._mixing(np.linspace(0, 1, len(lags)), classes.shares) @ (
            lags - lags[:, [self._parts.event]]
        )

    def of_parts(self, classes: Classes, filters: Filters) -> tuple[Floats, Floats, Floats]:
        """For each trace, what turns each part's shift into a delay, and into a false amplitude; and their centres.

        Where the stretch changes at the event, a delay moves the reflectors either side of it unequally.
        """
        mixing, knot = self._mixing(classes.shares, np.linspace(0, 1, self._slopes.shape[1])), self._tile.between_knots()
        tables = 1 / np.einsum("pks,bks->pbk", mixing @ filters.spread, 1 / self._slopes)
        skews = np.einsum("ks,bks->bk", mixing @ filters.skew, 1 - tables[0][:, :, None] / self._slopes)
        # Far offsets say the most about anisotropy.
        weights = (filters.sharpness + 1e-30) * classes.counts * classes.shares**2
        centres = np.sum(weights * (filters.spread @ self._parts.lags), axis=1) / (weights.sum(axis=1) + 1e-300)
        near, far, skew = (at_knots(each, self._tile.owner, knot) for each in (*tables, skews))
        return np.array([near, far]), skew, centres
