"""The amplitudes of reflections in VSP shots, and Rüger's two terms fitted to them."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.borehole.processing.imaging import mean_trace
from anisoscope.signal.axial import Harmonic, describe_harmonic
from anisoscope.survey.gathers import TimeAxis

FEWEST_SHOTS = 5  # four terms, and one to spare for their errors
_FEWEST_LEVELS = 3
_STRONG = 0.25  # of the strongest reflection
_FINER = 8


@dataclass(frozen=True, eq=False)
class ShotStack:
    """A shot's VSP-CDP samples, averaged over their reflection points, against two-way time."""

    azimuth: float
    amplitude: Floats
    sine_squared: Floats  # of the angle of incidence

    @classmethod
    def of(cls, azimuth: float, corrected: Floats, incidence: Floats) -> "ShotStack":
        """From arrays by level and time, in which NaN is muted."""
        enough = np.isfinite(corrected).sum(axis=0) >= _FEWEST_LEVELS
        squared = np.where(np.isfinite(corrected), np.sin(np.radians(incidence)) ** 2, np.nan)
        return cls(azimuth, np.where(enough, mean_trace(corrected), np.nan), mean_trace(squared))


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """Of one reflector, with a value for each shot that sees it."""

    azimuth: Floats
    sine_squared: Floats
    amplitude: Floats

    def design(self) -> Floats:
        doubled, s = 2 * np.radians(self.azimuth), self.sine_squared
        return np.column_stack([np.ones(len(s)), s, s * np.cos(doubled), s * np.sin(doubled)])


@dataclass(frozen=True)
class TwoTerms:
    """R = intercept + (gradient + the harmonic) sin²θ."""

    intercept: float
    gradient: float
    harmonic: Harmonic


def pilot_of(stacks: list[ShotStack]) -> Floats:
    return np.nan_to_num(mean_trace(np.array([stack.amplitude for stack in stacks], dtype=float)))


def strong_reflections(pilot: Floats, time: TimeAxis) -> Floats:
    """The times of the peaks of the envelope, which has no side lobes."""
    from scipy.signal import find_peaks, hilbert

    envelope = np.abs(hilbert(pilot))
    least = _STRONG * envelope.max()
    return time.times[find_peaks(envelope, height=least, prominence=least / 2)[0]]


def measure(
    stacks: list[ShotStack], pilot: Floats, time: TimeAxis, near_ms: float, search_ms: float
) -> Amplitudes:
    """The pilot's strongest peak or trough near this time, and then each shot's own within half as far."""
    from scipy.interpolate import CubicSpline

    near = np.flatnonzero(np.abs(time.times - near_ms) <= max(search_ms, time.interval_ms))
    rows = []
    if len(near):
        peak = near[np.abs(pilot[near]).argmax()]
        reach = max(round(search_ms / 2 / time.interval_ms), 1)
        samples = np.arange(max(peak - reach, 0), min(peak + reach + 1, time.samples))
        fine = np.linspace(samples[0], samples[-1], _FINER * len(samples))
        for stack in stacks:
            if np.isfinite(stack.amplitude[samples]).all():
                values = CubicSpline(samples, stack.amplitude[samples])(fine)
                rows.append(
                    (stack.azimuth, stack.sine_squared[peak], values[(values * pilot[peak]).argmax()])
                )
    return Amplitudes(*np.array(rows, dtype=float).reshape(-1, 3).T)


def fit_two_terms(seen: Amplitudes) -> TwoTerms:
    """A shot is one observation, since its levels share its coupling, its overburden and its processing."""
    design = seen.design()
    inverse = np.linalg.pinv(design)
    terms, freedom = inverse @ seen.amplitude, len(design) - design.shape[1]
    covariance = np.sum((seen.amplitude - design @ terms) ** 2) / freedom * inverse @ inverse.T
    return TwoTerms(terms[0], terms[1], describe_harmonic(terms[2:], covariance[2:, 2:], np.array(freedom)))
