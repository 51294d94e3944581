"""Picks that are kept, so that changing an inversion's parameters does not read the gathers again."""

import threading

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

    def __call__(self, recipe: Recipe, horizon: Horizon, job: Job) -> Picks:
        key = recipe.survey, horizon, recipe.velocity, recipe.picking, recipe.picker
        with self._lock:
            picks = self._picks.get(key)
        picks = picks or pick_afresh(recipe, horizon, job)
        with self._lock:
            self._picks.pop(key, None)
            self._picks[key] = picks
            # An interval needs its two tables, however large they are.
            while len(self._picks) > 2 and self._is_full():
                del self._picks[next(iter(self._picks))]
        return picks

    def _is_full(self) -> bool:
        traces = sum(picks.survey.trace_count for picks in self._picks.values())
        return len(self._picks) > _MOST_TABLES or traces > _MOST_TRACES
