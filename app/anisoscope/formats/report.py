"""A result on one page of HTML that needs no other file."""

from dataclasses import dataclass
from pathlib import Path

from anisoscope.survey.maps import Maps

REPORT_SUFFIXES = (".html", ".htm")


@dataclass(frozen=True)
class Report:
    """`inputs` and `parameters` are pairs of a label and its value. All text is plain, not HTML."""

    title: str
    summary: str
    maps: Maps
    intensity: str  # the attribute that sizes the strike ticks
    inputs: tuple[tuple[str, str], ...] = ()
    parameters: tuple[tuple[str, str], ...] = ()
    assumptions: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def write_report(path: Path, report: Report) -> None:
    raise NotImplementedError
