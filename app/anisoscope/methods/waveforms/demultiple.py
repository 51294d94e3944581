"""Take residual multiples out of a tile's traces. Their model is the same at every azimuth."""

import math

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.methods.multiples.radon import multiples_in
from anisoscope.methods.waveforms.aligning import Alignment
from anisoscope.methods.waveforms.sums import stack_groups, subtract
from anisoscope.signal.interpolation import WIDE

_EARLIEST, _LATEST = 0.8, 10.0  # periods late at the farthest offset


def remove_multiples(aligned: Alignment, pilots: Floats, interval_ms: float) -> float:
    """Returns their energy over that of the primaries, which is zero if the traces were left as they are.

    Multiples need not share the primaries' delays, so what the pilots leave is stacked without those.
    """
    traces, classes, frame = aligned.traces, aligned.classes, aligned.event.isotropic_shift()
    sums, folds = aligned.stack(frame)
    left = sums - _stack_of_pilots(aligned, pilots, frame - aligned.event.shift)
    stacks = (pilots + left / np.where(folds > 0, folds, np.inf)).astype(np.float32)
    period_ms = aligned.parts.period * interval_ms
    limits = _EARLIEST * period_ms, _LATEST * period_ms
    model = multiples_in(stacks, classes.shares, folds.max(axis=1), interval_ms, *limits) * (folds > 0)
    if not model.any():
        return 0.0
    padded = np.pad(model, ((0, 0), (WIDE, 2 * WIDE)))
    subtract(traces.rows, traces.starts + frame, aligned.weight, classes.of_traces, padded)
    taper = aligned.parts.tapers.sum(axis=0)
    return float(np.sum(folds * model**2 @ taper) / (np.sum(folds * pilots**2 @ taper) + 1e-30))


def _stack_of_pilots(aligned: Alignment, pilots: Floats, shifts: Floats) -> Floats:
    """What the traces would stack to if each were its pilot, read from this shift."""
    margin, classes = WIDE + math.ceil(2 * aligned.parts.period), aligned.classes.of_traces
    rows = np.zeros((len(pilots), pilots.shape[1] + 2 * margin), np.float32)
    rows[:, margin:-margin] = pilots
    starts, shape = margin + shifts.astype(float), (len(pilots), aligned.parts.length)
    return stack_groups(rows, classes, starts, aligned.weight, classes, aligned.traces.live, shape)[0]
