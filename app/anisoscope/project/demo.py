"""The modelled demo survey as a project."""

from dataclasses import replace
from pathlib import Path

from anisoscope.analyses.demo import demo_recipes, make_demo
from anisoscope.analyses.running import Recipe
from anisoscope.analyses.stacks import StackSettings, open_stack
from anisoscope.analyses.structure import Structure, StructureSettings, structure_along
from anisoscope.analyses.structure_attributes import chosen_structure
from anisoscope.formats.segy.options import GatherOptions
from anisoscope.jobs.job import Job
from anisoscope.methods.modelling.demo_wells import demo_wells
from anisoscope.project.demo_borehole import adding_demo_borehole
from anisoscope.project.fingerprints import fingerprint_of
from anisoscope.project.loading import OPENING
from anisoscope.project.model import Order, Project, Result, Seismic
from anisoscope.project.results import adding_result
from anisoscope.project.structure import USUAL_MAPS
from anisoscope.project.view import View
from anisoscope.project.viewing import showing, with_panel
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
        seismic = Seismic(survey, GatherOptions(), fingerprint_of(survey, job))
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
        view = showing(View(hidden=frozenset(project.of(PointSet)), forms=forms), project, project.newest)
        project = _adding_structure(project, recipes[0], job)
        return project, with_panel(view, 0, beneath=(project.newest, "semblance"), opacity=0.75)

    def begin(built: tuple[Project, View]) -> None:
        bench.begin(*built)
        bench.on_news(
            "The dark line is a fault, in coherence. See more: Structure > Show structure with strike."
        )

    bench.start(OPENING, build, begin)


def _adding_structure(project: Project, recipe: Recipe, job: Job) -> Project:
    """Along the one horizon of this recipe."""
    (horizon,), velocity = recipe.horizons.values(), recipe.velocity
    stack = open_stack(recipe.survey, velocity, StackSettings(), job)
    asked = Structure(stack, velocity, chosen_structure(USUAL_MAPS.split(), True), StructureSettings())
    maps, notes = structure_along(asked, horizon, job)
    return project.adding(f"Structure along {horizon.name}", replace(maps, notes=notes))
