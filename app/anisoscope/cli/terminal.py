"""Progress bars and plain output."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from anisoscope.jobs.job import Job


@contextmanager
def job_with_progress() -> Iterator[Job]:
    """Shows a bar on standard error if that is a terminal, and removes it at the end."""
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

        yield Job(show)


def say(text: str) -> None:
    """Print, even where the console has no ° or the like."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
