"""Find an event at the near offsets of a gather and follow it outward.

Each trace is searched where the traces before it predict, so the event may leave the guide by
several periods, as it does under strong anisotropy or a poor velocity.
"""

import math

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
from anisoscope.signal.least_squares import dot, observe, predict
from anisoscope.signal.robust import median_where

_FEWEST_NEAR_TRACES = 5
_JITTER = 0.05  # of a period: how far a trace may sit off the smooth event


@subkernel
def screen_traces(gather: Gather) -> Floats:
    """A first weight for each trace: 0 if it is dead or wild."""
    count = len(gather.samples)
    energy, live = np.zeros(count), np.zeros(count)
    for i in range(count):
        for value in gather.samples[i]:
            energy[i] += float(value) ** 2
        live[i] = not is_muted(gather.samples[i], position_of(gather, i, 0.0))
    return quietness(energy, live, 0.0)


@subkernel
def near_weights(gather: Gather, weights: Floats, period: float) -> Floats:
    """`weights` for the nearest third of the traces, short of those that a poor velocity would smear."""
    near, taken = np.zeros(len(weights)), 0
    for i in range(len(weights)):
        smeared = gather.guide[i] - gather.guide[0] > period
        if taken >= _FEWEST_NEAR_TRACES and (smeared or 3 * taken >= len(weights)):
            break
        near[i] = weights[i]
        taken += weights[i] > 0
    return near


@subkernel
def find_along_guide(gather: Gather, weights: Floats, tuning: Tuning) -> tuple[Floats, Floats, Floats]:
    """Positions of the event if it parallels the guide, with its pilot and filter. NaN if there is none."""
    positions = np.empty(len(weights))
    for i in range(len(weights)):
        positions[i] = position_of(gather, i, 0.0)
    stack = stack_along(gather.samples, positions, weights, tuning.half_window + math.ceil(tuning.search) + 4)
    shift = strongest_lobe(stack, tuning.polarity, tuning.search)
    pilot, matched = make_pilot(stack, shift, tuning.half_window)
    for i in range(len(weights)):
        positions[i] = position_of(gather, i, (1 + shift / gather.t0) ** 2 - 1)
    return positions, pilot, matched


@subkernel
def _near_levels(
    gather: Gather, near: Floats, positions: Floats, pilot: Floats, matched: Floats
) -> tuple[float, float]:
    """The typical amplitude of the near traces, and the variance of its measurement."""
    amplitudes, misfits, window = np.zeros(len(near)), np.zeros(len(near)), np.empty(len(pilot))
    for i in range(len(near)):
        if near[i] > 0:
            extract_centred(gather.samples[i], positions[i], window)
            amplitudes[i] = dot(matched, window)
            for k in range(len(window)):
                misfits[i] += (window[k] - amplitudes[i] * pilot[k]) ** 2 / len(window)
    amplitude = median_where(amplitudes, near)
    # Noise in the signal's band is not averaged away by the filter, and part of it hides in the amplitude.
    return amplitude, max(2 * median_where(misfits, near), (0.1 * amplitude) ** 2)


@subkernel
def track_outward(gather: Gather, weights: Floats, tuning: Tuning) -> Floats:
    """Positions of the smooth event on every trace, by Kalman filters on its time and its amplitude."""
    near = near_weights(gather, weights, tuning.period)
    positions, pilot, matched = find_along_guide(gather, near, tuning)
    if math.isnan(positions[0]):
        return positions
    level, noise = _near_levels(gather, near, positions, pilot, matched)
    time_mean, time_covariance = np.zeros(TERMS), np.zeros((TERMS, TERMS))
    amplitude_mean, amplitude_covariance = np.zeros(TERMS), np.zeros((TERMS, TERMS))
    for k in range(TERMS):
        time_covariance[k, k] = TIME_PRIOR[k] ** 2
        amplitude_covariance[k, k] = 0.25 * AMPLITUDE_PRIOR[k] ** 2 * (level**2 + 0.25 * noise)
    time_mean[0], time_covariance[0, 0] = (
        departure_of(gather, 0, positions[0]),
        (0.2 * tuning.period / gather.t0) ** 2,
    )
    amplitude_mean[0], amplitude_covariance[0, 0] = level, noise

    most_lags = math.ceil(1.5 * tuning.period)
    scratch, scores = np.empty(len(matched) + 2 * most_lags), np.empty(2 * most_lags + 1)
    time_gain, amplitude_gain = np.empty(TERMS), np.empty(TERMS)
    jitter, omega = (_JITTER * tuning.period) ** 2, 2 * math.pi / tuning.period
    for i in range(len(weights)):
        if weights[i] == 0:
            continue
        departure, time_spread = predict(time_mean, time_covariance, gather.time_terms[i], time_gain)
        expected, spread = predict(
            amplitude_mean, amplitude_covariance, gather.amplitude_terms[i], amplitude_gain
        )
        centre, scale = position_of(gather, i, departure), departure_per_sample(gather, i)
        variance = (noise + (0.1 * expected) ** 2) / weights[i]
        doubt = time_spread / scale**2 + jitter + variance / (omega**2 * (expected**2 + spread + variance))
        lags = min(most_lags, 1 + math.ceil(3 * math.sqrt(doubt)))
        correlate(gather.samples[i], centre, matched, lags, scratch, scores)
        lag = _likeliest_lag(scores[: 2 * lags + 1], doubt, expected, spread, variance)
        if math.isnan(lag) or is_muted(gather.samples[i], centre + lag):
            continue
        extract_centred(gather.samples[i], centre + lag, scratch[: len(matched)])
        amplitude = dot(matched, scratch)
        if (amplitude - expected) ** 2 > 25 * (spread + variance):
            continue
        believed = (amplitude * spread + expected * variance) / (spread + variance)
        if amplitude * believed > 0:
            error = jitter + variance / (omega**2 * amplitude * believed)
            surprise = departure_of(gather, i, centre + lag) - departure
            observe(time_mean, time_covariance, time_gain, surprise, time_spread + error * scale**2)
        observe(amplitude_mean, amplitude_covariance, amplitude_gain, amplitude - expected, spread + variance)
    for i in range(len(weights)):
        positions[i] = position_of(gather, i, dot(time_mean, gather.time_terms[i]))
    return positions


@subkernel
def _likeliest_lag(scores: Floats, doubt: float, expected: float, spread: float, variance: float) -> float:
    """The extremum that best suits both the predicted time (variance `doubt`) and the predicted amplitude.

    Either sign may win, so an event is followed through a polarity reversal.
    """
    lags, best, chosen = len(scores) // 2, -math.inf, math.nan
    for k in range(1, len(scores) - 1):
        sign = 1.0 if scores[k] > 0 else -1.0
        before, here, after = sign * scores[k - 1], sign * scores[k], sign * scores[k + 1]
        if here >= before and here > after:
            lag = k - lags + peak_shift(before, here, after)
            fit = scores[k] ** 2 / variance - (scores[k] - expected) ** 2 / (spread + variance)
            if fit - lag**2 / doubt > best:
                best, chosen = fit - lag**2 / doubt, lag
    return chosen
