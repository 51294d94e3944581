import threading

import numpy as np
import pytest

from anisoscope import Cancelled, Job
from anisoscope.jobs.chunks import bin_chunks, even_chunks
from anisoscope.jobs.job import worker_count


def test_outputs_come_in_order_from_the_pool_with_rising_progress():
    fractions = []
    job = Job(lambda _, fraction: fractions.append(fraction))
    numbers, threads = zip(*job.map("Work", lambda n: (n, threading.get_ident()), range(50)), strict=True)
    assert numbers == tuple(range(50))
    assert threading.get_ident() not in threads
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)


def test_cancelling_leaves_later_chunks_unstarted():
    started = []
    job = Job(lambda _, fraction: job.cancel() if fraction else None)
    with pytest.raises(Cancelled):
        list(job.map("Work", started.append, range(10_000)))
    assert len(started) <= worker_count() + 3


def test_cancelling_does_not_wait_for_a_running_chunk():
    job, release, finished = Job(), threading.Event(), threading.Event()

    def work(_):
        job.cancel()
        release.wait(60)
        finished.set()

    with pytest.raises(Cancelled):
        list(job.map("Work", work, [0]))
    assert not finished.is_set()
    release.set()


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(Job().map("Work", lambda n: 1 / n, [2, 1, 0]))


@pytest.mark.parametrize("size", [1, 4, 1000])
def test_chunks_cover_everything_once(size):
    bins, starts = list(range(7)), np.cumsum([0, 0, 3, 50, 0, 1, 2, 0])
    for chunks in (even_chunks(7, size), bin_chunks(starts, size)):
        assert [number for chunk in chunks for number in bins[chunk]] == bins
