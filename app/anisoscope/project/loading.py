"""Bring data into the project."""

from collections.abc import Sequence
from pathlib import Path

from anisoscope.analyses.demo import demo_recipes, make_demo
from anisoscope.formats.segy.geometry import GatherOptions
from anisoscope.formats.segy.index import open_survey
from anisoscope.jobs.job import Job
from anisoscope.project.model import Order, Project, Seismic
from anisoscope.project.results import adding_result
from anisoscope.project.view import View
from anisoscope.project.workbench import Workbench, showing
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity


def add(bench: Workbench, name: str, content: object) -> None:
    project = bench.project.adding(name, content)
    bench.commit(project, showing(bench.view, project, project.newest))


def open_seismic(bench: Workbench, paths: Sequence[Path], options: GatherOptions) -> None:
    bench.start(
        f"open {paths[0]}",
        lambda job: open_survey([path.absolute() for path in paths], options, job),
        lambda survey: add(bench, survey.name, Seismic(survey, options)),
    )


def open_demo(bench: Workbench, folder: Path) -> None:
    """Replace the project with the modelled demo survey, analysed."""

    def build(job: Job) -> Project:
        recipes = demo_recipes(make_demo(folder.absolute(), job), job)
        first = recipes[0]
        project = Project().adding("Modelled demo survey", Seismic(first.survey, GatherOptions()))
        seismic = project.newest
        keys: dict[object, str] = {}
        inputs: list[Horizon | Velocity] = [h for recipe in recipes for h in recipe.horizons.values()]
        for each in dict.fromkeys([*inputs, first.velocity]):
            project = project.adding(each.name, each)
            keys[each] = project.newest
        for recipe in recipes:
            horizons = {role: keys[horizon] for role, horizon in recipe.horizons.items()}
            order = Order(recipe.analysis.name, seismic, horizons, keys[recipe.velocity], recipe.values())
            project = adding_result(project, order, bench.compute(recipe, job))
        return project

    bench.start(
        "open", build, lambda project: bench.commit(project, showing(View(), project, project.newest))
    )
