"""The run command."""

from argparse import Namespace
from pathlib import Path

from anisoscope.cli.options import Commands, add_command, add_scheduler
from anisoscope.cli.terminal import job_with_progress, say
from anisoscope.errors import InputError
from anisoscope.project.recomputing import Recomputed, recompute


def add_commands(group: Commands) -> None:
    parser = add_command(group, "run", "Compute a project's stale results again, and save it.", _run)
    parser.add_argument("project", metavar="PROJECT", type=Path)
    add_scheduler(parser)


def _run(options: Namespace) -> None:
    tried: list[Recomputed] = []
    try:
        with job_with_progress(options.scheduler) as job:
            tried.extend(recompute(options.project, job))
    finally:  # what was saved before an error or Ctrl-C is said too
        for each in tried:
            if not each.problem:
                say(f"Recomputed and saved {each.name}: {each.reason}.")
    if failed := [f"\n  {each.name} ({each.reason}): {each.problem}" for each in tried if each.problem]:
        count = f"{len(failed)} result{'s' * (len(failed) > 1)}"
        raise InputError(options.project, f"{count} could not be recomputed:{''.join(failed)}")
    if not tried:
        say(f"No result in {options.project} is stale.")
