"""Run analyses, and keep their results in the project."""

from dataclasses import replace

from anisoscope.analyses.catalogue import ANALYSES
from anisoscope.analyses.parameters import Value
from anisoscope.analyses.running import Outcome
from anisoscope.project.model import Order, Project, Result
from anisoscope.project.orders import obstacle, recipe_for
from anisoscope.project.workbench import Workbench, showing

RUN = "run"


def updates_active_result(bench: Workbench) -> bool:
    """Whether running the form would replace the active result rather than make a new one."""
    return bench.result is not None and bench.result.order.has_inputs_of(bench.view.draft)


def run_draft(bench: Workbench) -> None:
    run_order(bench, bench.view.draft, bench.view.result if updates_active_result(bench) else "")


def run_order(bench: Workbench, order: Order, key: str) -> None:
    """Replace the result `key`, or with no key, add a result."""
    recipe = recipe_for(order, bench.project)

    def done(outcome: Outcome) -> None:
        if key in bench.project.items:
            project, view = bench.project.changing(key, result_of(order, outcome)), bench.view
        else:
            project = adding_result(bench.project, order, outcome)
            view = showing(bench.view, project, project.newest)
        if view.result in (key, project.newest):
            bench.outcome.provide((bench.compute, recipe), outcome)
        bench.commit(project, view)

    bench.start(RUN, lambda job: bench.compute(recipe, job), done)


def set_parameter(bench: Workbench, name: str, value: Value) -> None:
    """The active result follows at once, unless that would need the gathers to be picked again."""
    draft = replace(bench.view.draft, values={**bench.view.draft.values, name: value})
    bench.look(draft=draft)
    if bench.result and updates_active_result(bench) and not obstacle(draft, bench.project):
        now, before = recipe_for(draft, bench.project), bench.result.recipe
        if (now.picking, now.horizons, now.velocity) == (before.picking, before.horizons, before.velocity):
            run_draft(bench)


def choose_analysis(bench: Workbench, name: str) -> None:
    """Keeps the inputs, and the parameters that the two analyses share."""
    bench.look(draft=replace(bench.view.draft, analysis=name))


def result_of(order: Order, outcome: Outcome) -> Result:
    return Result(order, outcome.recipe, outcome.maps, outcome.assumptions, outcome.cautions)


def adding_result(project: Project, order: Order, outcome: Outcome) -> Project:
    horizons = sorted(outcome.recipe.horizons.values(), key=lambda horizon: horizon.mean_time)
    name = f"{ANALYSES[order.analysis].title} {' to '.join(horizon.name for horizon in horizons)}"
    return project.adding(name, result_of(order, outcome))
