"""Open and save the workbench's project, off the caller's thread."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock

from anisoscope.jobs.job import Job
from anisoscope.project.loading import OPENING
from anisoscope.project.model import Seismic
from anisoscope.project.storage.files import Saved, read_project, write_project
from anisoscope.project.workbench import Workbench

# An earlier save that is still being written must not land on top of a later one.
_ONE_AT_A_TIME = Lock()


def _write(path: Path, saved: Saved, job: Job, stage: str = "") -> None:
    with _ONE_AT_A_TIME:
        job.check()
        if stage:
            job.report(stage, 0.0)
        write_project(path, saved)


def save(bench: Workbench, path: Path, then: Callable[[], None] = lambda: None) -> None:
    saved, opening = Saved(bench.project, bench.view), bench.openings

    def done(_: None) -> None:
        if bench.openings == opening:
            bench.saved, bench.path = saved.project, path.absolute()
        bench.on_news(f"Saved {path}.")
        bench.changed()
        then()

    bench.start(f"save {path}", lambda job: _write(path, saved, job, f"Saving {path.name}"), done)


def autosave(bench: Workbench, path: Path) -> None:
    saved = Saved(bench.project, bench.view, bench.path)
    bench.start(
        "autosave",
        lambda job: _write(path, saved, job),
        lambda _: None,
        lambda problem: bench.on_news(f"The autosave failed: {problem}"),
    )


def forget_autosave(bench: Workbench, path: Path) -> None:
    def delete(job: Job) -> None:
        with _ONE_AT_A_TIME, suppress(OSError):
            job.check()
            path.unlink()

    bench.start("autosave", delete, lambda _: None)


def open_project(
    bench: Workbench, path: Path, recovering: bool = False, then: Callable[[], None] = lambda: None
) -> None:
    def done(saved: Saved) -> None:
        bench.begin(
            saved.project, saved.view, saved.stands_for if recovering else path.absolute(), not recovering
        )
        then()
        if problems := [
            item.content.problem for item in saved.project.of(Seismic).values() if item.content.problem
        ]:
            bench.on_problem("\n\n".join([*problems, "The maps, horizons and edits are all there."]))

    bench.start(OPENING, lambda job: read_project(path, job), done)
