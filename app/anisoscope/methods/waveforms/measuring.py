"""Measure one event on every trace of a tile."""

from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.waveforms.aligning import Alignment, Measures
from anisoscope.methods.waveforms.demultiple import remove_multiples
from anisoscope.methods.waveforms.event import Event
from anisoscope.methods.waveforms.groups import Bins, Classes
from anisoscope.methods.waveforms.pilots import Wavelets
from anisoscope.methods.waveforms.starting import Tracked, event_shifts, flattest, screened, tracked_trend
from anisoscope.methods.waveforms.stretch import Stretch
from anisoscope.methods.waveforms.trends import trend, trend_terms
from anisoscope.methods.waveforms.windows import Parts, Tile, flat_windows

# How large each term of the shifts may plausibly be, as a share of the event's time.
_SPREADS = np.array([0.12, 0.08, 0.08, 0.15, 0.05, 0.05])
_OUTWARD = 0.3, 0.6  # shares of the largest squared offset
_ENOUGH_TRACES = 3000  # to follow the event outward
_FURTHER_PASSES = 2  # at the most
_SURFACE_MS = 100.0  # the velocity down to here is that of the ground above the datum
# Shares of the delay that the heights of the stations would give, which are tried; and how large it may be.
_HEIGHT_SHARES, _HEIGHT_SPREAD = (0.7, 1.2, 2.0), 2.0


class Reach(NamedTuple):
    """In samples."""

    wavelet: Floats  # of zero phase
    half: float  # how much of it is used either side
    search: float  # how far from the horizon its lobe is sought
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
    aligned, unit = _started(tile, parts, reach, tracked, heights)
    event, classes, sound = aligned.event, aligned.classes, aligned.weight
    interval = float(tile.survey.time.interval_ms)
    rough = Stretch(tile, parts, event, tile.some_bins(4))
    wavelets = Wavelets.of(reach.wavelet, rough.lags(classes), classes.shares, reach.half)
    for share in _OUTWARD:
        within = sound * (event.terms[0] <= share * event.largest)
        aligned.admit(within * event.bins.thinned(within, _ENOUGH_TRACES))
        aligned.improve(aligned.pilots(), wavelets, share)
    aligned.admit(sound)
    aligned.improve(aligned.pilots(), wavelets)

    pilots = aligned.pilots()
    multiples = remove_multiples(aligned, pilots.waves, interval) if demultiple else 0.0
    stretch = Stretch(tile, parts, event)
    wavelets = Wavelets.of(reach.wavelet, stretch.lags(classes), classes.shares, reach.half)
    measures = aligned.improve(aligned.pilots() if multiples else pilots, wavelets)
    for _ in range(_FURTHER_PASSES):
        if not event.is_settled:
            measures = aligned.improve(aligned.pilots(), wavelets)

    near, far, multiples_of_bins = np.outer(
        [*interval * _centres(aligned, measures), multiples], np.ones(len(tile.bins))
    )
    event_time = tile.t0 + interval * event.of_bins
    of_bins = OfBins(event_time, measures.coherence, measures.signal_to_noise, near, far, multiples_of_bins)
    return _as_recorded(tile, aligned, measures, stretch, unit), of_bins


def _started(
    tile: Tile, parts: Parts, reach: Reach, tracked: Tracked, heights: Floats | None
) -> tuple[Alignment, float]:
    """Read the traces, and align them by the trend that stacks best. Also returns their unit."""
    interval, bins = float(tile.survey.time.interval_ms), Bins.of(tile.owner)
    terms, spreads = trend_terms(tile.north, tile.east, tile.path), _SPREADS * tile.t0.mean() / interval
    choices = [np.zeros(len(terms)), tracked_trend(tile, tracked, terms, spreads, parts.period)]
    if heights is not None:
        speed = float(np.mean(tile.velocity.at(tile.survey.grid, tile.bins).rms(_SURFACE_MS)))
        delays = (heights - bins.spread(bins.mean(heights))) * (1000 / (speed * interval))
        terms, spreads = np.vstack([terms, delays], dtype=np.float32), np.append(spreads, _HEIGHT_SPREAD)
        of_heights = [np.append(choices[0], share) for share in _HEIGHT_SHARES]
        choices = [np.append(each, 0) for each in choices] + of_heights
    shifts = [trend(each, terms) for each in choices]
    margin = max(np.abs(each).max() for each in shifts) + reach.search + 2 * parts.period
    traces, weight, unit = screened(*flat_windows(tile, parts, margin), bins)
    best = flattest(tile, traces, weight * bins.thinned(weight, 2 * _ENOUGH_TRACES), parts, shifts)
    of_bins = event_shifts(tile, traces, shifts[best], weight, parts, reach.search, reach.polarity)
    event = Event(bins, terms, spreads, parts.period, choices[best], np.nan_to_num(of_bins))
    weight *= bins.spread(np.isfinite(of_bins).astype(float))
    return Alignment(traces, Classes.of(tile.squared), parts, event, weight), unit


def _as_recorded(
    tile: Tile, aligned: Alignment, measures: Measures, stretch: Stretch, unit: float
) -> OfTraces:
    interval, start = float(tile.survey.time.interval_ms), aligned.event.isotropic_shift()
    slopes, skews = stretch.of_parts(aligned.classes, measures.filters)
    shifts = np.where(measures.precision > 0, measures.read_at + measures.late, aligned.event.shift)
    flat, read_at = interval * (shifts - start), measures.read_at - start
    on_traces = tile.velocity.at(tile.survey.grid, tile.bins[tile.owner])
    recorded = on_traces.recorded(tile.t0[tile.owner] + interval * start, np.sqrt(tile.squared))
    delays = slopes * flat + (1 - slopes**2) * flat**2 / (2 * recorded.astype(np.float32))
    precision, kept = measures.precision / (interval * slopes) ** 2, aligned.weight > 0
    return OfTraces(
        np.where(kept, recorded + delays[0], np.nan),
        np.where(kept, unit * (measures.amplitude - skews * read_at), np.nan),
        aligned.weight,
        precision[0],
        delays[1] - delays[0],
        precision[1],
        measures.gain,
        slopes[0] * (flat[0] - interval * read_at),
        unit * aligned.classes.spread(measures.filters.skew.sum(axis=1)) / (interval * slopes[0]),
    )


def _centres(aligned: Alignment, measures: Measures) -> Floats:
    """The lag at which each part's shift is measured. Far offsets say the most about anisotropy."""
    filters, classes = measures.filters, aligned.classes
    weights = (filters.sharpness + 1e-30) * classes.counts * classes.shares**2
    return np.asarray(
        np.vecdot(weights, filters.spread @ aligned.parts.lags) / (weights.sum(axis=1) + 1e-300)
    )
