"""The one project and the one view of it that every widget observes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from anisoscope.analyses.evidence import Evidence
from anisoscope.analyses.running import Outcome, Recipe, run
from anisoscope.jobs.job import Job
from anisoscope.jobs.requests import Post
from anisoscope.project.inspection import Inspection, inspect_bin
from anisoscope.project.layers import first_attribute, maps_of
from anisoscope.project.model import Project, Result, Seismic
from anisoscope.project.orders import completed
from anisoscope.project.pick_cache import PickCache
from anisoscope.project.store import Call, Derived, Store
from anisoscope.project.view import Pointer, View
from anisoscope.survey.gathers import Survey


class Workbench(Store):
    def __init__(self, post: Post) -> None:
        super().__init__(post)
        self.project = Project()
        self.view = View()
        self.pointer: Pointer | None = None
        self.on_news: Callable[[str], None] = lambda message: None
        self._picks = PickCache()
        # A project keeps only a result's maps. The picks and fits behind the active one are here.
        self.outcome: Derived[Outcome] = Derived(self, "outcome", self._plan_outcome)
        self.inspection: Derived[Inspection] = Derived(self, "inspection", self._plan_inspection)

    @property
    def survey(self) -> Survey | None:
        seismic = self.project.get(self.view.seismic, Seismic)
        return seismic.survey if seismic else None

    @property
    def result(self) -> Result | None:
        return self.project.get(self.view.result, Result)

    @property
    def bin_number(self) -> int | None:
        return self.survey.grid.bin_at(*self.view.place) if self.survey and self.view.place else None

    @property
    def evidence(self) -> Evidence | None:
        return self.inspection.value.chosen(self.view.evidence) if self.inspection.value else None

    def commit(self, project: Project, view: View | None = None) -> None:
        self.project = project
        self.see(view or self.view)

    def see(self, view: View) -> None:
        self.view = _repaired(view, self.project)
        self.changed()

    def look(self, **changes: Any) -> None:
        self.see(replace(self.view, **changes))

    def change_panel(self, index: int, **changes: Any) -> None:
        self.see(with_panel(self.view, index, **changes))

    def show(self, key: str, attribute: str = "") -> None:
        self.see(showing(self.view, self.project, key, attribute))

    def point_at(self, pointer: Pointer | None) -> None:
        self.pointer = pointer
        self.changed()

    def step(self, rows: int, columns: int) -> None:
        """Move the clicked place by whole bins, but not off the survey."""
        if self.survey and self.bin_number is not None:
            grid = self.survey.grid
            cell = np.clip(np.add(grid.cell(self.bin_number), (rows, columns)), 0, np.subtract(grid.shape, 1))
            self.look(place=grid.centre(int(np.ravel_multi_index(tuple(cell), grid.shape))))

    def compute(self, recipe: Recipe, job: Job) -> Outcome:
        """May be called from any thread."""
        return run(recipe, job, self._picks)

    def _plan_outcome(self) -> Call | None:
        return (self.compute, self.result.recipe) if self.result else None

    def _plan_inspection(self) -> Call | None:
        if self.bin_number is None:
            return None
        outcome = self.outcome.value
        if outcome and outcome.recipe.survey is not self.survey:
            outcome = None
        return inspect_bin, self.survey, self.bin_number, outcome, self.view.whole_supergather


def with_panel(view: View, index: int, **changes: Any) -> View:
    panels = list(view.panels)
    panels[index] = replace(panels[index], **changes)
    return replace(view, panels=tuple(panels), focus=index)


def showing(view: View, project: Project, key: str, attribute: str = "") -> View:
    """The view with this item on the focused map, and active if it is of a kind that can be."""
    content, maps = project.items[key].content, maps_of(project, key)
    if maps is not None:
        kept = view.panel.attribute if view.panel.item == key else ""
        attribute = attribute or kept or first_attribute(content)
        if (key, attribute) != (view.panel.item, view.panel.attribute):
            view = with_panel(view, view.focus, item=key, attribute=attribute, scale=None)
    if isinstance(content, Seismic):
        return replace(view, seismic=key)
    if isinstance(content, Result) and view.result != key:
        return replace(
            view, seismic=content.order.seismic, result=key, draft=content.order, evidence=0, measure=0
        )
    return view


def _repaired(view: View, project: Project) -> View:
    """The view with no reference to an item that is gone."""
    seismic = project.of(Seismic)
    if view.seismic not in seismic:
        view = replace(view, seismic=next(iter(seismic), ""))
    if view.result not in project.items:
        view = replace(view, result="")
    for index, panel in enumerate(view.panels):
        if panel.attribute not in (maps_of(project, panel.item) or ()):
            key = panel.item if panel.item in project.items else view.seismic
            attribute = first_attribute(project.items[key].content) if key else ""
            view = replace(
                with_panel(view, index, item=key, attribute=attribute, scale=None), focus=view.focus
            )
    if view.seismic:
        survey = seismic[view.seismic].content.survey
        if view.place is None or survey.grid.bin_at(*view.place) is None:
            view = replace(view, place=survey.grid.centre(_central_bin(survey)))
    return replace(view, draft=completed(view.draft, project))


def _central_bin(survey: Survey) -> int:
    rows, columns = np.indices(survey.grid.shape)
    distance = np.hypot(rows - rows.mean(), columns - columns.mean())
    return int(np.where(survey.fold > 0, distance, np.inf).argmin())
