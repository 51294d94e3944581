"""The info command."""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import anisoscope
from anisoscope.cli.options import (
    Commands,
    add_command,
    add_reading_option,
)
from anisoscope.cli.terminal import job_with_progress, say, say_notes


def add_commands(group: Commands) -> None:
    parser = add_command(group, "info", "Describe a SEG-Y or Seismic Unix file.", _info)
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_option(parser, "sample_format")


def _info(options: Namespace) -> None:
    with job_with_progress() as job:
        facts = asdict(anisoscope.info(options.file, sample_format=options.sample_format, job=job))
    if options.json:
        say(json.dumps(facts, indent=2))
        return
    text, notes = facts.pop("text_header"), facts.pop("notes")
    for name, value in facts.items():
        shown = format(value, ".7g") if isinstance(value, float) else value
        say(f"{name:14}{'unknown' if value is None else shown}")
    say_notes(notes)
    if cards := [line for line in text.splitlines() if line[3:].strip()]:
        say("\n" + "\n".join(cards))
