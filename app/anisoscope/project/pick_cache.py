"""Picks that are kept, so that changing an inversion's parameters does not read the gathers again."""

import threading
from weakref import WeakValueDictionary

from anisoscope.analyses.running import Recipe, pick_afresh
from anisoscope.jobs.job import Job
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.picks import Picks


class PickCache:
    """A `Picker`. It holds picks only while some result does."""

    def __init__(self) -> None:
        self._picks: WeakValueDictionary[object, Picks] = WeakValueDictionary()
        self._lock = threading.Lock()

    def __call__(self, recipe: Recipe, horizon: Horizon, job: Job) -> Picks:
        key = recipe.survey, horizon, recipe.velocity, recipe.picking
        with self._lock:
            picks = self._picks.get(key)
        if picks is None:
            picks = pick_afresh(recipe, horizon, job)
            with self._lock:
                self._picks[key] = picks
        return picks
