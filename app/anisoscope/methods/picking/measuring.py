"""Measure every trace of a gather against the pilot, once the event is roughly known."""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.jit import subkernel
from anisoscope.methods.picking.event import (
    AMPLITUDE_PRIOR,
    TERMS,
    TIME_PRIOR,
    Gather,
    Tuning,
    departure_of,
    departure_per_sample,
    position_of,
    scaled,
)
from anisoscope.methods.picking.pilot import (
    correlate,
    is_muted,
    make_pilot,
    quietness,
    stack_along,
    strongest_lobe,
)
from anisoscope.signal.interpolation import extract_centred, peak_shift
from anisoscope.signal.least_squares import dot, fit_with_prior
from anisoscope.signal.robust import MEDIAN_OF_SQUARED_NORMAL, inlier_weight, median_where

# In periods: a pick further than this from the smooth event would be on a side lobe.
_GATE = 0.4
_LEAST_JITTER = 0.004


class Event(NamedTuple):
    """Per trace, updated in place from pass to pass. Positions are in samples of its window."""

    smooth: Floats  # position of the smooth event
    picked: Floats  # position of the correlation peak, or NaN
    aligned: Floats  # between the two: where the wavelet most likely is
    amplitude: Floats
    expected: Floats  # the smooth amplitude
    weight: Floats
    time_weight: Floats


@subkernel
def start_event(gather: Gather, positions: Floats, weights: Floats, tuning: Tuning) -> tuple[Event, float]:
    """The event if it lay at `positions`, and the energy that this would explain."""
    count = len(weights)
    event = Event(
        scaled(positions, 1.0), np.zeros(count), scaled(positions, 1.0),
        np.zeros(count), np.zeros(count), scaled(weights, 1.0), np.zeros(count),
    )  # fmt: skip
    if math.isnan(positions[0]):
        return event, -1.0
    # A plain stack would cancel across a polarity reversal, so amplitudes start from the samples themselves.
    centre = np.empty(1)
    for i in range(count):
        extract_centred(gather.samples[i], positions[i], centre)
        event.amplitude[i] = centre[0]
    _fit_amplitudes(gather, event, weights)
    stack_weights, norm = np.empty(count), 1e-300
    for i in range(count):
        stack_weights[i] = event.weight[i] * event.expected[i]
        norm += stack_weights[i] * event.expected[i]
    stack = stack_along(gather.samples, positions, stack_weights, tuning.half_window)
    return event, dot(stack, stack) / norm


@subkernel
def measure_event(gather: Gather, event: Event, screened: Floats, tuning: Tuning) -> tuple[float, float]:
    """One pass: restack the pilot, measure each trace, and refit the smooth event.

    Returns the coherence, and the event's stacked signal-to-noise ratio in power.
    """
    count = len(screened)
    stack_weights = np.empty(count)
    for i in range(count):
        stack_weights[i] = event.weight[i] * event.expected[i]
    stack = stack_along(gather.samples, event.aligned, stack_weights, tuning.half_window + 5)
    shift = strongest_lobe(stack, 1.0, 0.25 * tuning.period)
    if math.isnan(shift):
        return math.nan, 0.0
    pilot, matched = make_pilot(stack, shift, tuning.half_window)
    _pick_times(gather, event, screened, matched, shift, tuning.period)
    _fit_times(gather, event, _scatter(event.amplitude, event.expected, event.weight), tuning.period)

    window, misfit, live = np.empty(len(pilot)), np.zeros(count), np.zeros(count)
    pilot_energy = dot(pilot, pilot)
    for i in range(count):
        if screened[i] > 0 and not is_muted(gather.samples[i], event.aligned[i]):
            extract_centred(gather.samples[i], event.aligned[i], window)
            event.amplitude[i], live[i] = dot(matched, window), 1.0
            for k in range(len(window)):
                misfit[i] += (window[k] - event.amplitude[i] * pilot[k]) ** 2
    quality = quietness(misfit, live, 0.02 * pilot_energy * _mean_square(event.expected, event.weight))
    for i in range(count):
        quality[i] = min(quality[i], screened[i])
    variance = _fit_amplitudes(gather, event, quality)

    signal, measured, unexplained, total = 0.0, 0.0, 0.0, 0.0
    for i in range(count):
        total += event.weight[i]
        signal += event.weight[i] * event.expected[i] ** 2
        measured += event.weight[i] * event.amplitude[i] ** 2 * pilot_energy
        unexplained += event.weight[i] * misfit[i]
    # Following noise gathers peaks of like height, whose scatter understates it. The misfit does not.
    noise = max(variance, unexplained / (total * len(pilot)) * _overfit(event.weight))
    return measured / (measured + unexplained), signal / noise


@subkernel
def _pick_times(
    gather: Gather, event: Event, screened: Floats, matched: Floats, shift: float, period: float
) -> None:
    lags = 1 + math.ceil(_GATE * period)
    scratch, scores = np.empty(len(matched) + 2 * lags), np.empty(2 * lags + 1)
    for i in range(len(screened)):
        event.smooth[i] += shift
        event.picked[i], event.time_weight[i] = math.nan, 0.0
        if screened[i] == 0 or is_muted(gather.samples[i], event.smooth[i]):
            continue
        correlate(gather.samples[i], event.smooth[i], matched, lags, scratch, scores)
        sign, best = math.copysign(1.0, event.expected[i]), 0.0
        for k in range(1, 2 * lags):
            before, here, after = sign * scores[k - 1], sign * scores[k], sign * scores[k + 1]
            if here >= before and here > after and here > best:
                lag = k - lags + peak_shift(before, here, after)
                if abs(lag) <= _GATE * period:
                    best, event.picked[i] = here, event.smooth[i] + lag
        # The phase of a noisy wavelet is the more certain the larger both its true and its seen amplitude.
        event.time_weight[i] = best * abs(event.expected[i])


@subkernel
def _fit_times(gather: Gather, event: Event, noise: float, period: float) -> None:
    """Refit the smooth time, and turn `time_weight` from a product of amplitudes into an inverse variance."""
    count = len(event.picked)
    from_noise, departures = np.full(count, math.inf), np.zeros(count)
    for i in range(count):
        if event.time_weight[i] > 0 and event.weight[i] > 0:
            from_noise[i] = noise * (period / (2 * math.pi)) ** 2 / (event.time_weight[i] * event.weight[i])
            departures[i] = departure_of(gather, i, event.picked[i])
    fitted, weights, squares = np.empty(count), np.empty(count), np.empty(count)
    jitter = (0.1 * period) ** 2
    for _ in range(3):
        for i in range(count):
            variance = jitter + from_noise[i]
            deviations = (event.picked[i] - event.smooth[i]) / math.sqrt(variance)
            event.time_weight[i] = inlier_weight(deviations) / variance if variance < math.inf else 0.0
            weights[i] = event.time_weight[i] / departure_per_sample(gather, i) ** 2
        fit_with_prior(gather.time_terms, departures, weights, TIME_PRIOR, fitted)
        for i in range(count):
            event.smooth[i] = position_of(gather, i, fitted[i])
            squares[i] = (event.picked[i] - event.smooth[i]) ** 2 / MEDIAN_OF_SQUARED_NORMAL - from_noise[i]
        # Statics are the scatter that noise does not account for.
        excess = median_where(squares, event.time_weight) * _overfit(event.time_weight)
        jitter = excess if excess > (_LEAST_JITTER * period) ** 2 else (_LEAST_JITTER * period) ** 2
    for i in range(count):
        # Measured at its own peak, noise would always add to a weak amplitude.
        event.aligned[i] = event.smooth[i]
        if from_noise[i] < math.inf:
            event.aligned[i] += (event.picked[i] - event.smooth[i]) * jitter / (jitter + from_noise[i])


@subkernel
def _fit_amplitudes(gather: Gather, event: Event, quality: Floats) -> float:
    """Refit the smooth amplitude, set `weight` to `quality` less the outliers, and return their variance."""
    count = len(quality)
    weights = np.empty(count)
    for i in range(count):
        event.weight[i] = quality[i]
    level = _mean_square(event.amplitude, quality)
    prior, variance = scaled(AMPLITUDE_PRIOR, math.sqrt(level)), 0.1 * level
    for _ in range(2):
        for i in range(count):
            weights[i] = event.weight[i] / variance
        fit_with_prior(gather.amplitude_terms, event.amplitude, weights, prior, event.expected)
        variance = max(_scatter(event.amplitude, event.expected, event.weight), 1e-4 * level)
        for i in range(count):
            # The allowance keeps clean data from being cut where the seven terms are too few.
            allowed = variance + 0.05**2 * (level + event.expected[i] ** 2)
            deviations = (event.amplitude[i] - event.expected[i]) / math.sqrt(allowed)
            event.weight[i] = quality[i] * inlier_weight(deviations)
    return variance


@subkernel
def _scatter(values: Floats, expected: Floats, weights: Floats) -> float:
    squares = np.empty(len(values))
    for i in range(len(values)):
        squares[i] = (values[i] - expected[i]) ** 2
    return median_where(squares, weights) / MEDIAN_OF_SQUARED_NORMAL * _overfit(weights) + 1e-300


@subkernel
def _overfit(weights: Floats) -> float:
    """By how much a variance is underestimated when the model was fitted to the same few traces."""
    count = 0
    for weight in weights:
        count += weight > 0
    return count / max(count - TERMS, 0.5 * count, 1.0)


@subkernel
def _mean_square(values: Floats, weights: Floats) -> float:
    total, weight = 0.0, 0.0
    for i in range(len(values)):
        total += weights[i] * values[i] ** 2
        weight += weights[i]
    return total / weight
