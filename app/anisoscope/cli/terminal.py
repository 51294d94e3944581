"""Progress bars and plain output."""

import logging
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from anisoscope.jobs.checkpoints import resumable
from anisoscope.jobs.cluster import check_cluster
from anisoscope.jobs.job import Job


@contextmanager
def job_with_progress(scheduler: str | None = None) -> Iterator[Job]:
    """Shows a bar on standard error if that is a terminal, and removes it at the end.

    The chunks that the job finishes are kept until the block ends well.
    """
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        bar = bars.add_task("Starting", total=1)

        def show(stage: str, fraction: float) -> None:
            if fraction == 0:
                bars.reset(bar)
            bars.update(bar, description=escape(stage), completed=fraction)

        job = Job(show, scheduler=scheduler)
        with _using_cluster(job.scheduler, job) if job.scheduler else nullcontext(), resumable(job, _note):
            yield job


@contextmanager
def _using_cluster(address: str, job: Job) -> Iterator[None]:
    # Dask logs each fault with a traceback, and it is told in one message anyway.
    logging.disable()
    try:
        check_cluster(address, job)
        yield
    finally:
        logging.disable(logging.NOTSET)


def _note(news: str) -> None:
    say_notes([news])
    sys.stdout.flush()


def say(text: str) -> None:
    """Print, even where the console has no ° or the like."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"note: {note}")


def say_written(notes: Iterable[str], written: object) -> None:
    say_notes(notes)
    say(f"Wrote {written}.")


def quoted(path: Path) -> str:
    """For a command that the user is to copy."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))
