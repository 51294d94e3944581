"""The demo's modelled VSPs in a project, with their logs."""

from dataclasses import replace
from pathlib import Path

from anisoscope.analyses import vsp_avaz, vsp_vvaz
from anisoscope.analyses.demo_borehole import BoreholeFiles
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.splitting.declared import AlfordSettings
from anisoscope.analyses.splitting.layers import measure_splitting
from anisoscope.analyses.splitting.windows import four_component_windows
from anisoscope.analyses.vsp.settings import VspSettings
from anisoscope.analyses.vsp_vvaz_picks import VspVvazSettings
from anisoscope.formats.first_break_table import read_first_breaks
from anisoscope.formats.vsp_segy import open_vsp
from anisoscope.jobs.job import Job
from anisoscope.methods.modelling.demo_borehole import demo_column, demo_vsp_well
from anisoscope.project import well_comparison
from anisoscope.project.model import Project
from anisoscope.project.splitting import SPLITTING
from anisoscope.project.well_layers import BOUNDARIES
from anisoscope.survey.grid import BinGrid


def adding_demo_borehole(
    project: Project, folder: Path, grid: BinGrid, job: Job
) -> tuple[Project, dict[str, dict[str, Value]]]:
    """The project with the well and its data, and the forms that give its logs."""
    files, column = BoreholeFiles.within(folder), demo_column(grid)
    layers, alford = column.reservoir, AlfordSettings()
    shear = replace(open_vsp(files.shear), name="Modelled shear VSP", marks={BOUNDARIES: layers})
    p_wave = replace(open_vsp(files.p_wave), name="Modelled P-wave VSP")
    picks = replace(read_first_breaks(files.walkaround), name=files.walkaround.name)
    windows = four_component_windows(shear, alford, (), None, job)
    shots = vsp_avaz.stack_shots(p_wave, VspSettings(), job)
    logs = (
        measure_splitting(windows, layers, alford.confidence, job).layers,
        vsp_vvaz.interval_log(picks, layers, VspVvazSettings(), job),
        vsp_avaz.fit_reflectors(shots, (), vsp_avaz.VspAvazSettings(), job).log,
    )
    well, image_log = demo_vsp_well(column)
    project = project.adding(well.name, well)
    forms: dict[str, dict[str, Value]] = {
        well_comparison.FORM: {"well": project.newest},
        SPLITTING: {"depth": float(layers[-1]) - 20},  # just inside the reservoir, where the delay is largest
    }
    for each in image_log, shear, p_wave:
        project = project.adding(each.name, each)
    project = project.adding("Modelled walkaround", picks)
    for log in logs:
        project = project.adding(f"{log.method} at B-1", log)
    return project, forms
