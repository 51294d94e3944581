"""A tile's traces, grouped by bin and by offset."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from anisoscope.arrays import Bools, Floats, Ints
from anisoscope.jit import kernel

_MOST_CLASSES, _FEWEST_CLASSES, _TRACES_A_CLASS = 32, 4, 12
_SAMPLED = 1000
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Bins:
    """Each bin's traces lie together, from one of the `edges` to the next, in order of offset."""

    owner: Ints
    edges: Ints

    @classmethod
    def of(cls, owner: Ints) -> "Bins":
        return cls(owner, np.searchsorted(owner, np.arange(owner[-1] + 2)))

    @cached_property
    def fold(self) -> Ints:
        return np.diff(self.edges)

    def mean(self, values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, self.edges[:-1], dtype=float) / self.fold)

    def spread(self, per_bin: Floats) -> Floats:
        return np.repeat(per_bin.astype(np.float32), self.fold)

    @cached_property
    def _lots(self) -> Floats:
        """Between 0 and 1. A fixed step would fall in with a regular pattern of azimuths."""
        of_ranks = np.arange(self.fold.max(), dtype=np.float32) * _GOLDEN % 1
        return np.concatenate([of_ranks[:fold] for fold in self.fold.tolist()])

    def thinned(self, weights: Floats, count: int) -> Bools:
        """About this many of the traces with weight. The order of the bins does not matter."""
        return _thinned(self._lots, weights, count)

    def sampled(self, weights: Floats) -> Ints:
        """Enough of the traces with weight for a median."""
        return np.flatnonzero(self.thinned(weights, _SAMPLED))


@kernel
def _thinned(lots: Floats, weights: Floats, count: int) -> Bools:
    highest, live, kept = 0.0, 0, np.empty(len(lots), np.bool_)
    for i in range(len(lots)):
        highest, live = max(highest, lots[i] * (weights[i] > 0)), live + (weights[i] > 0)
    for i in range(len(lots)):
        kept[i] = (weights[i] > 0) & (lots[i] <= highest * (count / max(live, 1)))
    return kept


@dataclass(frozen=True)
class Classes:
    """Of offset."""

    of_traces: Ints
    shares: Floats  # the mean square of each one's offsets, over the largest
    counts: Floats

    @classmethod
    def of(cls, squared: Floats) -> "Classes":
        count = int(np.clip(len(squared) // _TRACES_A_CLASS, _FEWEST_CLASSES, _MOST_CLASSES))
        shares = squared / max(squared.max(), 1e-9)
        own = np.minimum(shares * count, count - 1).astype(np.int64)
        counts = np.bincount(own, minlength=count).astype(float)
        means = np.bincount(own, shares, count) / np.maximum(counts, 1)
        return cls(own, np.where(counts, means, (np.arange(count) + 0.5) / count), counts)

    def spread(self, per_class: Floats) -> Floats:
        return np.take(per_class.astype(np.float32), self.of_traces)
