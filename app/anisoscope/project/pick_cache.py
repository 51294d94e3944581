"""Picks that are kept, so that changing an inversion's parameters does not read the gathers again."""

import threading
from collections.abc import Sequence

from anisoscope.analyses.running import Recipe, pick_afresh
from anisoscope.jobs.job import Job
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.picks import Picks

_MOST_TABLES = 12
_MOST_TRACES = 60_000_000  # about 1 GB


class PickCache:
    """A `Picker` that remembers the tables it was last asked for."""

    def __init__(self) -> None:
        self._picks: dict[object, Picks] = {}
        self._lock = threading.Lock()

    def __call__(self, recipe: Recipe, horizons: Sequence[Horizon], job: Job) -> list[Picks]:
        keys = {
            each: (recipe.survey, each, recipe.velocity, recipe.picking, recipe.picker) for each in horizons
        }
        with self._lock:
            found = {horizon: self._picks[key] for horizon, key in keys.items() if key in self._picks}
        if missing := [horizon for horizon in keys if horizon not in found]:
            found.update(zip(missing, pick_afresh(recipe, missing, job), strict=True))
        with self._lock:
            for horizon, key in keys.items():
                self._picks.pop(key, None)
                self._picks[key] = found[horizon]
            # An interval needs its two tables, however large they are.
            while len(self._picks) > 2 and self._is_full():
                del self._picks[next(iter(self._picks))]
        return [found[horizon] for horizon in horizons]

    def _is_full(self) -> bool:
        traces = sum(picks.survey.trace_count for picks in self._picks.values())
        return len(self._picks) > _MOST_TABLES or traces > _MOST_TRACES
