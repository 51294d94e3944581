"""Saved projects."""

from pathlib import Path

from anisoscope.api.common import AnyPath
from anisoscope.jobs.job import Job
from anisoscope.project.recomputing import Recomputed, recompute


def run(project: AnyPath, *, job: Job | None = None) -> list[Recomputed]:
    """Compute a project's stale results again, and save it after each.

    A result that was made by the earlier method, which made no corrections, counts as stale.
    Returns one entry for each stale result: its `name`, the `reason` that it was stale, and the `problem`
    that kept it so, which is empty if it was recomputed. A project that is open elsewhere is refused.
    """
    return list(recompute(Path(project), job or Job()))
