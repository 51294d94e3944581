"""One piece of work spread over the worker pool, with progress and cancelling."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from anisoscope.errors import Cancelled

Chunk = TypeVar("Chunk")
Output = TypeVar("Output")
Progress = Callable[[str, float], None]

_CANCEL_POLL_SECONDS = 0.05


def worker_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(worker_count(), thread_name_prefix="anisoscope-worker")


class Job:
    """Follows and stops a computation.

    `progress` is called with the name of the current stage and the fraction of it that is done.
    `cancel` may be called from any thread; the computation then raises `Cancelled`.
    """

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        self._cancelled.set()

    def check(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled("cancelled")

    def report(self, stage: str, fraction: float) -> None:
        self.check()
        if self._progress is not None:
            self._progress(stage, fraction)

    def run(self, stage: str, work: Callable[[Chunk], object], chunks: Sequence[Chunk]) -> None:
        """Like `map`, for work that fills in arrays."""
        deque(self.map(stage, work, chunks), maxlen=0)

    def map(self, stage: str, work: Callable[[Chunk], Output], chunks: Sequence[Chunk]) -> Iterator[Output]:
        """Run `work` on the pool for each chunk, and yield the outputs in order."""
        self.report(stage, 0.0)
        # Few chunks are queued at a time, so memory is bounded and a short job can overtake a long one.
        ahead = worker_count() + 1
        running: deque[Future[Output]] = deque(_pool().submit(work, chunk) for chunk in chunks[:ahead])
        try:
            for done in range(len(chunks)):
                while not wait([running[0]], _CANCEL_POLL_SECONDS).done:
                    self.report(stage, done / len(chunks))
                if done + ahead < len(chunks):
                    running.append(_pool().submit(work, chunks[done + ahead]))
                yield running.popleft().result()
                self.report(stage, (done + 1) / len(chunks))
        finally:
            for future in running:
                future.cancel()
