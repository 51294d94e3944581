import queue
import threading

import pytest

from anisoscope.jobs.requests import Request, Requests


class Caller:
    """Stands in for the window: posted callbacks wait until `drain` runs them."""

    def __init__(self):
        self.posted, self.heard = queue.Queue(), []
        self.requests = Requests(self.posted.put)

    def submit(self, channel, work):
        hear = self.heard.append
        self.requests.submit(channel, Request(work, hear, hear, lambda *report: hear(report)))

    def drain(self):
        while self.requests.active:
            self.posted.get(timeout=60)()
        self.requests.close()
        while not self.posted.empty():
            self.posted.get()()
        return self.heard


@pytest.fixture
def caller():
    caller = Caller()
    yield caller
    caller.requests.close()


def until_cancelled(job):
    while True:
        job.report("Old", 0.5)
        threading.Event().wait(0.001)


def test_progress_and_the_reply_wait_for_the_callers_thread(caller):
    def work(job):
        job.report("Work", 0.5)
        return threading.get_ident()

    caller.submit("map", work)
    assert (caller.heard, caller.requests.active) == ([], {"map"})
    progress, thread = caller.drain()
    assert progress == ("Work", 0.5)
    assert thread != threading.get_ident()


@pytest.mark.parametrize("older", [until_cancelled, lambda _: "stale"], ids=["running", "finished"])
def test_a_newer_request_silences_the_older_on_its_own_channel_only(caller, older):
    caller.submit("gather", lambda _: "other")
    caller.submit("map", older)
    caller.submit("map", lambda _: "new")
    assert sorted(caller.drain()) == ["new", "other"]


def test_a_cancelled_request_says_nothing(caller):
    caller.submit("map", until_cancelled)
    caller.requests.cancel("map")
    assert caller.drain() == []


def test_a_failure_is_delivered(caller):
    caller.submit("map", lambda _: 1 / 0)
    assert [type(error) for error in caller.drain()] == [ZeroDivisionError]
