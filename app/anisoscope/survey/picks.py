"""The compact table that every inversion works from."""

from dataclasses import dataclass

import numpy as np

from anisoscope.arrays import Floats, Ints
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity


@dataclass(frozen=True, eq=False)
class Picks:
    """One event on every trace. The per-trace arrays are in the order of the survey's.

    `time` is in ms with the moveout in it, even where the gathers were `flattened`, and is NaN on a
    trace with no pick. `weight` is the trace's quality from 0 to 1, and applies to its amplitude.
    `time_weight` also falls where the event is dim: a weak amplitude is as certain as a strong one,
    but its time is not.
    """

    survey: Survey
    horizon: Horizon
    velocity: Velocity
    flattened: bool
    time: Floats
    amplitude: Floats
    weight: Floats
    time_weight: Floats
    event_time: Floats  # per bin: the event at zero offset, in ms; NaN where it was not found
    coherence: Floats  # per bin: the share of energy round the picks that the pilot explains
    notes: tuple[str, ...] = ()

    def as_shown(self, places: Ints, recorded_ms: Floats) -> Floats:
        """Times with moveout, one for each of these traces, as they appear in the gathers."""
        if not self.flattened:
            return recorded_ms
        # Newton's method on T² = t² + x² / V(t)², from the event, since far offsets can have other roots.
        slowness_term = (1000 * self.survey.offsets(places)) ** 2
        shown = self.event_time[self.survey.bins_of(places)].astype(float)
        for _ in range(8):
            here, later = (t**2 + slowness_term / self.velocity.rms(t) ** 2 for t in (shown, shown + 1))
            shown = shown + (recorded_ms**2 - here) / np.maximum(later - here, 0.2 * shown)
        return shown
