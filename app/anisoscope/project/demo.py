"""The modelled demo survey as a project."""

from pathlib import Path

from anisoscope.analyses.demo import demo_recipes, make_demo
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.jobs.job import Job
from anisoscope.methods.modelling.demo_wells import demo_wells
from anisoscope.project.demo_borehole import adding_demo_borehole
from anisoscope.project.fingerprints import fingerprint_of
from anisoscope.project.loading import OPENING
from anisoscope.project.model import Order, Project, Result, Seismic
from anisoscope.project.results import adding_result
from anisoscope.project.view import View
from anisoscope.project.viewing import showing
from anisoscope.project.workbench import Workbench
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.points import PointSet
from anisoscope.survey.velocity import Velocity
from anisoscope.survey.wells import Well


def open_demo(bench: Workbench, folder: Path) -> None:
    """Replace the project with the modelled demo survey, analysed."""

    def build(job: Job) -> tuple[Project, View]:
        job.scheduler = None  # the demo is on this machine's own disk
        recipes = demo_recipes(make_demo(folder.absolute(), job), job)
        survey = recipes[0].survey
        seismic = Seismic(survey, GatherOptions(), fingerprint_of(survey))
        project = Project().adding("Modelled demo survey", seismic)
        keys: dict[object, str] = {survey: project.newest}
        inputs: list[Horizon | Velocity | Well | PointSet] = [
            h for each in recipes for h in each.horizons.values()
        ]
        for each in dict.fromkeys([*inputs, recipes[0].velocity, *demo_wells(survey.grid)]):
            project = project.adding(each.name, each)
            keys[each] = project.newest
        project, forms = adding_demo_borehole(project, folder.absolute(), survey.grid, job)
        for recipe in recipes:
            horizons = {role: keys[horizon] for role, horizon in recipe.horizons.items()}
            order = Order(
                recipe.analysis.name, keys[survey], horizons, keys[recipe.velocity], recipe.values()
            )
            project = adding_result(
                project, Result.of(order, bench.compute(recipe, job), seismic.fingerprint)
            )
        view = View(hidden=frozenset(project.of(PointSet)), forms=forms)
        return project, showing(view, project, project.newest)

    bench.start(OPENING, build, lambda built: bench.begin(*built))
