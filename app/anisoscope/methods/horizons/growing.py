"""The kernel of the tracker: grow a surface from its surest edge first. Positions are in samples.

Every pick is put on the event itself, so small errors do not add up from trace to trace.
"""

import math
from typing import NamedTuple

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jit import kernel, subkernel
from anisoscope.methods.horizons.events import event_at
from anisoscope.signal.interpolation import HALF_TAPS, extract_centred

FINISHED, PAUSED = -1, -2
_PILOT_MEMORY = 0.7  # share of its parent's pilot that a pick keeps
_RIVAL_MARGIN = 0.03  # of correlation


class Rules(NamedTuple):
    kind: int
    jump: float
    least_correlation: float
    least_amplitude: float  # as a share of the seed's
    columns: int
    taper: Floats  # as long as the correlation window


class Surface(NamedTuple):
    """For each bin: its pick, or until it is `settled`, the best offer that a neighbour has made."""

    position: Floats
    confidence: Floats
    settled: Bools
    closed: Bools  # takes no offers: it is settled, or has no traces
    pilot: Floats  # a running mean of the waveforms on the way from the seed, each of unit energy
    seed_amplitude: Floats


class Queue(NamedTuple):
    """A binary heap of bins with the surest first. `place` is each bin's index in it, or -1."""

    bins: Ints
    place: Ints
    size: Ints  # one number


class Shelf(NamedTuple):
    """The pieces of trace that are at hand. `row` is each bin's row of `samples`, or -1."""

    samples: Floats
    row: Ints
    first_sample: Ints  # for each row


@kernel
def reach_of(rules: Rules) -> int:
    """How far from a pick its neighbours' traces are looked at."""
    return max(math.ceil(2 * rules.jump), len(rules.taper)) + len(rules.taper) // 2 + HALF_TAPS + 2


@kernel
def unit_waveform(trace: Floats, position: float, taper: Floats, out: Floats) -> float:
    """Fill `out` with the tapered trace round `position`, scaled to unit energy. Gives the former norm."""
    extract_centred(trace, position, out)
    energy = 0.0
    for k in range(len(out)):
        out[k] *= taper[k]
        energy += np.float64(out[k]) ** 2
    norm = math.sqrt(energy)
    for k in range(len(out)):
        out[k] = out[k] / norm if norm > 0 else 0.0
    return norm


@kernel
def grow(surface: Surface, queue: Queue, shelf: Shelf, rules: Rules, most: int) -> int:
    """Settle up to `most` bins. Gives FINISHED, PAUSED, or a bin whose trace is needed to go on."""
    columns, reach = rules.columns, reach_of(rules)
    waveform = np.empty(len(rules.taper), np.float32)
    for _ in range(most):
        if queue.size[0] == 0:
            return FINISHED
        parent = queue.bins[0]
        for side in range(4):
            child = _beside(parent, side, columns, len(surface.closed))
            if child >= 0 and not surface.closed[child]:
                row = shelf.row[child]
                within = surface.position[parent] - shelf.first_sample[row]
                if row < 0 or not reach <= within < shelf.samples.shape[1] - reach:
                    return child
        _remove_first(queue, surface.confidence)
        surface.settled[parent] = surface.closed[parent] = True
        for side in range(4):
            child = _beside(parent, side, columns, len(surface.closed))
            if child >= 0 and not surface.closed[child]:
                behind, dip = _beside(parent, side ^ 1, columns, len(surface.closed)), 0.0
                if behind >= 0 and surface.settled[behind]:
                    dip = surface.position[parent] - surface.position[behind]
                # A larger step behind is a fault between seeds, and says nothing of the dip.
                dip = min(max(dip, -rules.jump), rules.jump) if abs(dip) <= 2 * rules.jump else 0.0
                if _offer(surface, shelf, rules, parent, child, dip, waveform):
                    _promote(queue, surface.confidence, child)
    return PAUSED


@subkernel
def _beside(bin_number: int, side: int, columns: int, size: int) -> int:
    """The neighbour on one of four sides, or -1. Sides 0 and 1 are opposite, as are 2 and 3."""
    step = 2 * (side & 1) - 1
    if side < 2:
        return bin_number + step if 0 <= bin_number % columns + step < columns else -1
    other = bin_number + step * columns
    return other if 0 <= other < size else -1


@subkernel
def _offer(
    surface: Surface, shelf: Shelf, rules: Rules, parent: int, child: int, dip: float, waveform: Floats
) -> bool:
    """Carry the parent's event into the child's trace. True if that beats the child's earlier offers."""
    trace, origin = shelf.samples[shelf.row[child]], shelf.first_sample[shelf.row[child]]
    level = surface.position[parent] - origin
    low, high = level + min(dip, 0.0) - rules.jump, level + max(dip, 0.0) + rules.jump
    pilot = surface.pilot[parent]
    best, correlation = _best_match(trace, low, high, pilot, rules, waveform)
    if correlation < rules.least_correlation or correlation <= surface.confidence[child]:
        return False
    # Across a fault another reflector may line up by chance. The true one, further off, then matches better.
    if correlation + _RIVAL_MARGIN < 1:
        reach = len(pilot)
        rival = _best_match(trace, level - reach, level + reach, pilot, rules, waveform)[1]
        if rival > correlation + _RIVAL_MARGIN:
            return False
    if (
        unit_waveform(trace, best, rules.taper, waveform)
        < rules.least_amplitude * surface.seed_amplitude[parent]
    ):
        return False
    surface.position[child], surface.confidence[child] = origin + best, correlation
    surface.seed_amplitude[child] = surface.seed_amplitude[parent]
    for k in range(len(pilot)):
        surface.pilot[child, k] = _PILOT_MEMORY * pilot[k] + (1 - _PILOT_MEMORY) * waveform[k]
    return True


@subkernel
def _best_match(
    trace: Floats, low: float, high: float, pilot: Floats, rules: Rules, scratch: Floats
) -> tuple[float, float]:
    """The event between two positions that is most like the pilot, and its correlation; or NaN and -1."""
    best, highest = math.nan, -1.0
    for sample in range(math.floor(low) - 1, math.ceil(high) + 1):
        position = event_at(trace, sample, rules.kind)
        if low <= position <= high:
            unit_waveform(trace, position, rules.taper, scratch)
            product = energy = 0.0
            for k in range(len(pilot)):
                product += pilot[k] * scratch[k]
                energy += pilot[k] * pilot[k]
            if product / math.sqrt(energy) > highest:
                best, highest = position, product / math.sqrt(energy)
    return best, min(highest, 0.9999)  # 1 is kept for picks made by hand


@subkernel
def _promote(queue: Queue, key: Floats, bin_number: int) -> None:
    at = queue.place[bin_number]
    if at < 0:
        at = queue.size[0]
        queue.size[0] += 1
    while at > 0 and key[queue.bins[(at - 1) // 2]] < key[bin_number]:
        queue.bins[at] = queue.bins[(at - 1) // 2]
        queue.place[queue.bins[at]] = at
        at = (at - 1) // 2
    queue.bins[at], queue.place[bin_number] = bin_number, at


@subkernel
def _remove_first(queue: Queue, key: Floats) -> None:
    queue.size[0] -= 1
    first, size, at = queue.bins[0], queue.size[0], 0
    last = queue.bins[size]
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and key[queue.bins[below + 1]] > key[queue.bins[below]]:
            below += 1
        if key[queue.bins[below]] <= key[last]:
            break
        queue.bins[at] = queue.bins[below]
        queue.place[queue.bins[at]] = at
        at = below
    queue.bins[at], queue.place[last] = last, at
    queue.place[first] = -1
