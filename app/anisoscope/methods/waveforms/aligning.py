"""Align a tile's traces with their pilots, and measure what is left. Shifts are in samples of flattened time."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.methods.multiples.radon import multiples_in
from anisoscope.methods.waveforms.pilots import Filters, Pilots, Wavelets
from anisoscope.methods.waveforms.starting import Traces
from anisoscope.methods.waveforms.sums import match, subtract
from anisoscope.methods.waveforms.trends import (
    ISOTROPIC,
    Bins,
    damped_fit,
    excess_variance,
    inlier_weights,
    typical,
)
from anisoscope.methods.waveforms.windows import Parts
from anisoscope.signal.interpolation import HALF_TAPS, WIDE, peak_shift

# A trace may leave this many times the usual misfit before it counts less.
_USUAL = 2.0
# As shares of the event's RMS amplitude and of a period: even clean traces are not trusted beyond these.
_LEAST_NOISE, _LEAST_JITTER = 0.03, 0.004
_WARY = 4
_MULTIPLES_FROM, _MULTIPLES_TO = 0.8, 10.0  # periods late at the farthest offset


@dataclass(frozen=True)
class Classes:
    """Of offset."""

    of_traces: Ints
    shares: Floats  # the mean square of each one's offsets, over the largest
    counts: Floats

    @classmethod
    def of(cls, squared: Floats, count: int) -> "Classes":
        shares = squared / max(squared.max(), 1e-9)
        own = np.minimum(shares * count, count - 1).astype(np.int64)
        counts = np.bincount(own, minlength=count).astype(float)
        middles = (np.arange(count) + 0.5) / count
        return cls(
            own, np.where(counts, np.bincount(own, shares, count) / np.maximum(counts, 1), middles), counts
        )

    def spread(self, per_class: Floats) -> Floats:
        return np.take(per_class.astype(np.float32), self.of_traces, axis=-1)


class Alignment:
    """Each `improve` stacks the pilots afresh and measures every trace against them. Arrays are per trace."""

    def __init__(
        self, traces: Traces, bins: Bins, classes: Classes, parts: Parts, terms: Floats, spreads: Floats
    ) -> None:
        self._traces, self._bins, self._classes, self._parts = traces, bins, classes, parts
        self._terms, self._likely, self._reached = terms, spreads, np.ones(terms.shape[1], bool)
        self._taper = parts.tapers.sum(axis=0).astype(np.float32)

    def start(self, factors: Floats, of_bins: Floats, weight: Floats) -> None:
        self.factors, self.of_bins, self.weight, self._screened = factors, of_bins, weight, weight
        self.shift = self.smooth = (factors @ self._terms).astype(np.float32) + self._bins.spread(of_bins)
        self._jitter, self._bin_gain = (0.1 * self._parts.period) ** 2, np.ones(len(of_bins))

    @property
    def isotropic(self) -> Floats:
        return self.factors[ISOTROPIC]

    def _stack(self, traces: Traces, shifts: Floats) -> tuple[Floats, Floats]:
        shape = len(self._classes.counts), self._parts.length
        return traces.stack(shifts, self.weight, self._classes.of_traces, shape)

    def _restack(self) -> Pilots:
        return Pilots.fitted(*self._stack(self._traces, self.shift), self._classes.shares)

    def remove_multiples(self, interval_ms: float) -> float:
        """Returns their energy over that of the primaries.

        Multiples need not share the primaries' delays, so what the pilots leave is stacked without those.
        """
        traces, classes, waves = self._traces, self._classes, self._restack().waves
        rest, gains = traces._replace(rows=traces.rows.copy()), (self.weight > 0).astype(np.float32)
        subtract(rest.rows, traces.starts + self.shift, gains, classes.of_traces, _with_margins(waves))
        frame = (self.isotropic @ self._terms[ISOTROPIC]).astype(np.float32) + self._bins.spread(self.of_bins)
        sums, folds = self._stack(rest, frame)
        stacks = (waves + sums / np.where(folds > 0, folds, np.inf)).astype(np.float32)
        period_ms = self._parts.period * interval_ms
        limits = _MULTIPLES_FROM * period_ms, _MULTIPLES_TO * period_ms
        model = multiples_in(stacks, classes.shares, folds.max(axis=1), interval_ms, *limits) * (folds > 0)
        if model.any():
            subtract(traces.rows, traces.starts + frame, gains, classes.of_traces, _with_margins(model))
        return float(
            np.sum(folds * model**2 @ self._taper) / (np.sum(folds * waves**2 @ self._taper) + 1e-30)
        )

    def improve(self, wavelets: Wavelets, reach: float = 1.0) -> None:
        """Only traces within this share of the largest squared offset have a say. The others follow them."""
        self._within = self._screened * (self._terms[0] <= reach * self._terms[0].max())
        self.weight = np.where(self._reached, self.weight * (self._within > 0), self._within)
        self._reached = self._within > 0
        # From near offsets alone, terms of the fourth order would only run wild at the far ones.
        self._spreads = self._likely * np.where(np.arange(len(self._likely)) // 3 == 1, reach**_WARY, 1)
        classes, traces, pilots = self._classes, self._traces, self._restack()
        self.filters = filters = Filters.of(pilots, self._parts, wavelets)
        found = match(traces.rows, traces.starts + self.shift, classes.of_traces, filters.rows, self._taper)
        late, loud, self.amplitude = found[0:4:2], found[1:4:2], found[4]
        sharpness, energy = classes.spread(filters.sharpness), classes.spread(filters.energy)
        heard = self._heard(filters)
        explained = np.sum(late**2 * sharpness + loud**2 * energy, axis=0)
        noise = self._weigh(np.maximum(found[5] - explained, 0) / self._taper.sum(), heard[0] > 0)
        expected = self._expected_gains(filters, noise, loud, energy * heard)
        # Noise in the signal's band is the same over about a third of a period.
        trust = self.weight / np.float32(noise * self._parts.period / 3) * heard
        self.precision = trust * sharpness * expected**2
        total = self.precision.sum(axis=0) + 1e-20
        sine, self.gain = (
            np.sum(trust * sharpness * expected * each, axis=0) / total for each in (late, loud)
        )
        signal = np.sum(trust * energy * expected**2, axis=0)
        frequency = np.sqrt(total / (signal + 1e-20))
        self.signal_to_noise = self._bins.total(trust[0] * energy[0] * (expected[0] * loud[0]))
        near = self.weight * energy[0] * loud[0] ** 2
        self.coherence = self._bins.total(near) / (
            self._bins.total(near + self.weight * np.float32(noise * self._parts.tapers[0].sum())) + 1e-30
        )
        # The pilots are to be flat, with the event's peak on its sample.
        factors, centre = self._drift(filters, pilots), self._peak(pilots)
        moved = (factors @ self._terms[ISOTROPIC] + centre).astype(np.float32)
        self.read_at = self.shift + moved
        self.measured = self.read_at + late / np.where(self.precision > 0, expected, np.inf)
        peak = self.read_at + np.arctan2(frequency * sine, self.gain) / frequency
        self._move(peak, total * np.minimum(np.hypot(frequency * sine, self.gain), 2) + 1e-20, moved)

    def _heard(self, filters: Filters) -> Floats:
        """For each part, 0 where a mute or the record's end cuts into what it measures."""
        traces, length = self._traces, self._parts.length
        cut = traces.live - (traces.starts + self.shift)[:, None]
        heard = np.ones((2, len(cut)), np.float32)
        short = np.flatnonzero((cut[:, 0] > 0) | (cut[:, 1] < length - 1))
        if len(short):
            before = np.pad(np.cumsum(filters.spread, axis=2), ((0, 0), (0, 0), (1, 0)))
            first, last = (np.clip(cut[short] + (0, 1), 0, length).astype(int)).T
            own = self._classes.of_traces[short]
            heard[:, short] = before[:, own, last] - before[:, own, first] > 0.95
        starts = traces.starts + self.shift
        return np.asarray(heard * ((starts >= HALF_TAPS) & (starts < traces.rows.shape[1] - length - HALF_TAPS)))

    def _weigh(self, misfit: Floats, heard: Floats) -> float:
        """Set each trace's weight by its misfit, and return the usual variance of a sample."""
        live, amplitudes = np.flatnonzero(self._within * heard), self.filters.amplitude
        self._level = np.sqrt(np.average(amplitudes**2, weights=self._classes.counts)) + 1e-6
        noise = typical(misfit, live) + (_LEAST_NOISE * self._level) ** 2
        allowed = _USUAL * noise + (0.1 * self.amplitude) ** 2
        share = np.minimum(allowed / (misfit + 1e-30), 1)
        self.weight = (self._within * heard * np.where(share > 0.1, share**2, 0)).astype(np.float32)
        return float(noise)

    def _expected_gains(self, filters: Filters, noise: float, loud: Floats, energy: Floats) -> Floats:
        """Of each part: the bin's own, and in the near part the event's smooth change with azimuth."""
        bins, classes, terms = self._bins, self._classes, self._terms[:6]
        excess = self.amplitude - classes.spread(filters.amplitude) * bins.spread(self._bin_gain)
        smooth = damped_fit(terms, excess, self.weight / np.float32(noise), 10 * self._level) @ terms
        expected = np.ones_like(loud)
        expected[0] += smooth.astype(np.float32) * classes.spread(filters.overlap)
        weights = self.weight * energy * expected
        fitted, size = (bins.total(np.sum(weights * each, axis=0)) for each in (loud, expected))
        self._bin_gain = np.maximum(fitted / (size + 1e-30), 1e-3)
        return np.asarray(expected * bins.spread(self._bin_gain))

    def _drift(self, filters: Filters, pilots: Pilots) -> Floats:
        """The isotropic moveout that is left in the pilots."""
        largest = float(self._terms[0].max())
        u = largest * self._classes.shares
        rates = largest * np.array([np.ones_like(u), 1 - 1 / (1 + u) ** 2])
        sureness = filters.sharpness[0] / (pilots.noise + (_LEAST_NOISE * self._level) ** 2 / 100)
        return damped_fit(rates, filters.drift, sureness / len(u) ** 2, self._spreads[ISOTROPIC])

    def _peak(self, pilots: Pilots) -> float:
        event, near = (
            self._parts.event,
            slice(max(len(pilots.waves) // 4, np.argmax(self._classes.counts > 0) + 1)),
        )
        waves = pilots.waves[near, event - 1 : event + 2]
        before, here, after = (self._classes.counts[near] * waves[:, 1]) @ waves
        return float(np.clip(peak_shift(before, here, after), -1, 1))

    def _move(self, peak: Floats, sureness: Floats, moved: Floats) -> None:
        """Refit the smooth event, and put each trace between that and its own peak, as its noise allows."""
        period, bins, variance = self._parts.period, self._bins, 1 / sureness
        smooth, live = self.smooth + moved, np.flatnonzero(self.weight)
        of_bins, u = bins.spread(self.of_bins), self._terms[0]
        # What the smooth event leaves grows with offset, as the two legs of a ray draw apart.
        middle = typical(u, live) + 1e-9
        halves, growth = (live[u[live] <= middle], live[u[live] > middle]), np.clip(u / middle - 0.5, 0, 2)
        for _ in range(2):
            spread = self._jitter + variance
            weights = inlier_weights((peak - smooth) / np.sqrt(spread)) / spread * (self.weight > 0)
            self.factors = damped_fit(self._terms, peak - of_bins, weights, self._spreads)
            trend = (self.factors @ self._terms).astype(np.float32)
            self.of_bins, line = bins.line(
                self._terms[0], peak - trend, weights, 0.2 * period / self._terms[0].max()
            )
            of_bins, smooth = line, trend + line
            near, far = (excess_variance(peak - smooth, variance, each) for each in halves)
            self._jitter = near + max(far - near, 0) * growth + (_LEAST_JITTER * period) ** 2
        step = np.clip((peak - smooth) * (self._jitter / (self._jitter + variance)), -period / 2, period / 2)
        self.smooth, self.shift = smooth, smooth + step


def _with_margins(models: Floats) -> Floats:
    return np.pad(models, ((0, 0), (WIDE, 2 * WIDE))).astype(np.float32)
