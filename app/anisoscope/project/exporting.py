"""Write files from the project, off the caller's thread."""

from collections.abc import Callable, Sequence
from pathlib import Path

from anisoscope.analyses.reports import report_of
from anisoscope.formats.report import write_report
from anisoscope.formats.stopping import stoppable
from anisoscope.jobs.job import Job
from anisoscope.project.model import Result
from anisoscope.project.orders import cautions_of
from anisoscope.project.workbench import Workbench


def write_file(bench: Workbench, path: Path, write: Callable[[], Sequence[str] | None]) -> None:
    """`write` may return notes on the file."""

    def work(job: Job) -> Sequence[str]:
        job.report(f"Writing {path.name}", 0.0)
        with stoppable(job.check):
            return write() or ()

    bench.start(f"write {path}", work, lambda notes: bench.on_news(" ".join([f"Wrote {path.name}.", *notes])))


def export_report(bench: Workbench, key: str, path: Path) -> None:
    item, crs = bench.project.of(Result)[key], bench.project.crs or None
    result, cautions = item.content, cautions_of(item.content, bench.project)

    def write() -> None:
        write_report(
            path, report_of(item.name, result.recipe, result.maps, result.assumptions, cautions, crs)
        )

    write_file(bench, path, write)
