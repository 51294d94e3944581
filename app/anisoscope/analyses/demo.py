"""Write the demo survey's files, and say how to analyse them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from anisoscope.analyses.avaz import AVAZ
from anisoscope.analyses.avaz_settings import AvazSettings
from anisoscope.analyses.demo_borehole import BoreholeFiles, borehole_writers
from anisoscope.analyses.fractures import FRACTURES, FractureSettings
from anisoscope.analyses.inputs import load_horizon, load_velocity
from anisoscope.analyses.picking import PickSettings
from anisoscope.analyses.running import Recipe
from anisoscope.analyses.vvaz import VVAZ, VvazSettings
from anisoscope.errors import InputError, file_error
from anisoscope.formats.atomic import replacing
from anisoscope.formats.destinations import make_folder
from anisoscope.formats.map_csv import position_columns, write_csv
from anisoscope.formats.segy.index import open_survey
from anisoscope.formats.segy.layout import read_layout
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.formats.segy.writer import TraceBlock, gather_headers, write_segy
from anisoscope.jobs.job import Job
from anisoscope.methods.modelling.demo_borehole import demo_column
from anisoscope.methods.modelling.demo_gathers import TIME, demo_grid, demo_velocity, model_inline
from anisoscope.methods.modelling.demo_geology import BEDS, CRACKS, RESERVOIR, Geology, demo_geology
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.maps import Attribute, Maps, Reason, Scale

DEMO_SIZE = 64
_SIGNATURE = "ANISOSCOPE DEMO: MODELLED DATA, NOT A FIELD SURVEY"
_TRUTH_HEADER = b"inline,crossline,x,y,strike,anisotropy_pct,v_slow,reason"
# Raise this when the model changes, so that a demo made earlier is made again.
_MODEL_VERSION = 1


@dataclass(frozen=True)
class DemoFiles:
    """The files of the modelled demo survey. `truth` holds the model's own strike and anisotropy."""

    gathers: Path
    top: Path
    base: Path
    velocity: Path
    truth: Path


def make_demo(folder: Path, job: Job, size: int = DEMO_SIZE) -> DemoFiles:
    """Model the survey into `folder`, unless it is there already. The full size comes with VSPs."""
    names = (
        "demo_gathers.sgy",
        "top_reservoir.txt",
        "base_reservoir.txt",
        "demo_velocity.csv",
        "demo_truth.csv",
    )
    files = DemoFiles(*(folder / name for name in names))
    text = [
        _SIGNATURE,
        f"MODEL {_MODEL_VERSION}, {size} BY {size} BINS",
        "NMO APPLIED",
        "INLINE 189, CROSSLINE 193",
    ]
    grid = demo_grid(size)
    vsps = (
        borehole_writers(BoreholeFiles.within(folder), demo_column(grid), _SIGNATURE)
        if size == DEMO_SIZE
        else {}
    )
    paths = [*(folder / name for name in names), *vsps]
    present = [path for path in paths if path.exists()]
    for path in present:
        if not _is_ours(path):
            raise InputError(path, "is in the way of the demo's own files; choose another folder")
    # The user may have edited a file of this same model, so only the missing ones are made.
    outdated = files.gathers in present and text[1] not in read_layout(files.gathers).text
    wanted = set(paths) - set(() if outdated else present)
    if not wanted:
        return files
    make_folder(folder)
    geology = demo_geology(grid)
    if files.gathers in wanted:
        write_segy(files.gathers, _trace_blocks(grid, geology, job), TIME, grid.unit, text)
    for path, bed in ((files.top, RESERVOIR - 1), (files.base, RESERVOIR)):
        if path in wanted:
            _write_horizon(path, grid, geology, bed)
    if files.velocity in wanted:
        _write_velocity(files.velocity)
    if files.truth in wanted:
        _write_truth(files.truth, grid, geology)
    for number, (path, write) in enumerate(vsps.items()):
        if path in wanted:
            job.report("Modelling the demo's VSPs", number / len(vsps))
            write()
    return files


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(200)
    except OSError as error:
        raise file_error(path, "read", error) from error
    return any(mark in start for mark in (_SIGNATURE.encode(), _SIGNATURE.encode("cp037"), _TRUTH_HEADER))


def demo_recipes(files: DemoFiles, job: Job) -> list[Recipe]:
    survey = open_survey([files.gathers], GatherOptions(), job)
    top, base = load_horizon(files.top, survey), load_horizon(files.base, survey)
    velocity = load_velocity(files.velocity, survey)
    return [
        Recipe(AVAZ, survey, {"horizon": top}, velocity, PickSettings(), AvazSettings()),
        Recipe(VVAZ, survey, {"horizon": base, "top": top}, velocity, PickSettings(), VvazSettings()),
        Recipe(FRACTURES, survey, {"top": top, "base": base}, velocity, PickSettings(), FractureSettings()),
    ]


def _trace_blocks(grid: BinGrid, geology: Geology, job: Job) -> Iterator[TraceBlock]:
    rows = range(grid.shape[0])
    for traces in job.map("Modelling the demo survey", lambda row: model_inline(grid, geology, row), rows):
        yield TraceBlock(traces.samples, gather_headers(grid, traces.bins, traces.north + 1j * traces.east))


def _write_horizon(path: Path, grid: BinGrid, geology: Geology, bed: int) -> None:
    positions = [values[geology.live] for values in position_columns(grid).values()]
    rows = np.column_stack([*positions, geology.base_times(bed)[geology.live]])
    with replacing(path) as scratch:
        np.savetxt(
            scratch, rows, "%d %d %.2f %.2f %.1f", header=f"{_SIGNATURE}\ninline crossline x y time_ms"
        )


def _write_velocity(path: Path) -> None:
    velocity = demo_velocity()
    with replacing(path) as scratch:
        rows = np.column_stack([velocity.times_ms, velocity.v_rms])
        np.savetxt(scratch, rows, "%g", ",", header=f"# {_SIGNATURE}\ntime_ms,vrms_m_s", comments="")


def _write_truth(path: Path, grid: BinGrid, geology: Geology) -> None:
    slowing = np.sqrt(1 + 2 * CRACKS[1] * geology.intensity)
    truth = {
        Attribute("strike", "Strike", scale=Scale.AXIAL): np.where(
            geology.intensity > 0, geology.strike, np.nan
        ),
        Attribute("anisotropy_pct", "Anisotropy"): 100 * (1 / slowing - 1),
        Attribute("v_slow", "Slow velocity"): BEDS[RESERVOIR].rock.vp * slowing,
    }
    reasons = np.where(geology.live, Reason.NONE, Reason.NO_TRACES).astype(np.uint8)
    write_csv(path, Maps(grid, tuple(truth), {each.name: truth[each] for each in truth}, reasons))
