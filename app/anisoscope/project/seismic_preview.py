"""A quick look at SEG-Y, from a sample of its headers, before it is indexed."""

from dataclasses import dataclass
from pathlib import Path

from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import GatherOptions, GeometryPlan, TraceGeometry, plan_geometry
from anisoscope.formats.segy.index import fit_survey_grid, sample_geometry
from anisoscope.formats.segy.layout import read_layout
from anisoscope.jobs.job import Job
from anisoscope.survey.grid import BinGrid


@dataclass(frozen=True, eq=False)
class SeismicPreview:
    files: SegyFiles
    options: GatherOptions
    plan: GeometryPlan
    traces: TraceGeometry
    grid: BinGrid  # of the sample: the whole survey's may reach a little further


def preview_seismic(paths: tuple[Path, ...], options: GatherOptions, job: Job) -> SeismicPreview:
    job.report("Reading headers", 0.0)
    files = SegyFiles(paths)
    plan = plan_geometry(files, options)
    traces = sample_geometry(files, plan)
    return SeismicPreview(files, options, plan, traces, fit_survey_grid(paths[0], traces, plan)[0])


def text_header(path: Path, job: Job) -> str:
    return read_layout(path).text
