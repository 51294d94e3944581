"""Keep a stage's last result for each table of picks, so that a slider repeats only what it changes."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar, cast
from weakref import WeakKeyDictionary

from anisoscope.survey.gathers import Survey
from anisoscope.survey.picks import Picks

Result = TypeVar("Result")
_MOST_OWNERS = 4  # an interval's two tables, and the two small ones of a check on one of its bins


class LastResult(Generic[Result]):
    """One result for each of the latest few owners, while they live. It is shared, and must not be changed.

    Neither a result nor its inputs may refer to the owner, which would then live for ever.
    """

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Picks | Survey, tuple[object, Result]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def of(self, owner: Picks | Survey, inputs: object, work: Callable[[], Result]) -> Result:
        """`inputs` is all else that `work` depends on. Two threads that ask at once may both do the work."""
        with self._lock:
            # A stale result is dropped first, so that the old and the new are not in memory together.
            known = self._known.pop(owner, None)
            if known is not None and known[0] == inputs:
                self._known[owner] = known
                return known[1]
            del known
        result = work()
        with self._lock:
            self._known[owner] = inputs, result
            for oldest in list(self._known)[:-_MOST_OWNERS]:
                del self._known[oldest]
        return result

    def forget(self, owner: Picks | Survey) -> None:
        with self._lock:
            self._known.pop(owner, None)


class LastFit(Generic[Result]):
    """As `LastResult`, for a dataclass whose field `picks` is the owner. It is kept without them."""

    def __init__(self) -> None:
        self._last: LastResult[Any] = LastResult()

    def of(self, picks: Picks, inputs: object, work: Callable[[], Result]) -> Result:
        kept = self._last.of(picks, inputs, lambda: replace(cast(Any, work()), picks=None))
        return cast(Result, replace(kept, picks=picks))
