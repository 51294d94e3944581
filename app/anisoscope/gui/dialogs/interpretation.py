"""Add a horizon or a velocity function, from a file or as one number."""

from typing import TypeVar

import numpy as np
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from anisoscope.analyses.horizon_tools import horizon_maps
from anisoscope.analyses.inputs import load_horizon, load_velocity
from anisoscope.analyses.velocities import VelocitySettings
from anisoscope.gui.controls import label
from anisoscope.gui.dialogs.common import PreviewDialog, ask_for_files, file_field
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.colour_bar import ColourBar
from anisoscope.gui.drawing.marks import Dots, Line
from anisoscope.gui.forms import add_row
from anisoscope.gui.maps.furniture import bearings, grid_picture, name_map_axes
from anisoscope.gui.theme import Ink
from anisoscope.jobs.job import Job
from anisoscope.project.loading import add
from anisoscope.project.store import Call
from anisoscope.project.workbench import Workbench
from anisoscope.survey.colours import natural_scale
from anisoscope.survey.gathers import Survey
from anisoscope.survey.horizon import Horizon
from anisoscope.survey.velocity import Velocity

Loaded = TypeVar("Loaded", Horizon, Velocity)
TEXT_FILES = "Text and grids (*.txt *.csv *.dat *.xyz *.asc *.vel *.irap *.gri *.zmap *.cps *.grd *.tif)"
_VELOCITY_CHOICES = {
    "auto": "As the file says",
    "rms": "RMS",
    "interval": "Interval",
    "interval-above": "Interval, of the layer above each time",
    "interval-below": "Interval, of the layer below each time",
}
_DRAWN_BINS = 40


class _FileOrNumberDialog(PreviewDialog[Loaded]):
    files = TEXT_FILES

    def __init__(
        self, owner: QWidget, bench: Workbench, survey: Survey, title: str, hint: str, *more: Plot
    ) -> None:
        super().__init__(owner, bench, title, "Add")
        self.resize(640, 560)
        self.survey = survey
        self.source = QLineEdit(placeholderText=hint)
        self.source.textChanged.connect(self.edited)
        self.plot, self.summary = Plot(), label(wrap=True)

        def browse() -> None:
            ask_for_files(self, title, self.files, lambda paths: self.source.setText(str(paths[0])))

        self.canvas = Canvas(self.plot, *more)
        self.body.addWidget(file_field(self.source, browse))
        self.body.addWidget(self.canvas, 1)
        self.body.addWidget(self.summary)

    def load(self, given: str, job: Job) -> Loaded:
        raise NotImplementedError

    def draw(self, loaded: Loaded) -> list[str]:
        """Returns what to say about it."""
        raise NotImplementedError

    def plan(self) -> Call | None:
        given = self.source.text().strip()
        return (self.load, given) if given else None

    def present(self, preview: Loaded | None) -> None:
        for plot in self.canvas.plots:
            plot.setVisible(preview is not None)
        self.summary.setText("" if preview is None else "\n".join(self.draw(preview)))

    def take(self, preview: Loaded) -> None:
        add(self.bench, preview.name, preview)


class HorizonDialog(_FileOrNumberDialog[Horizon]):
    def __init__(self, owner: QWidget, bench: Workbench, survey: Survey) -> None:
        colour_bar = ColourBar()
        super().__init__(owner, bench, survey, "Add a horizon", "A file, or a two-way time in ms", colour_bar)
        self._colour_bar = colour_bar
        self.plot.stage.setAspectLocked()

    def load(self, given: str, job: Job) -> Horizon:
        return load_horizon(given, self.survey)

    def draw(self, loaded: Horizon) -> list[str]:
        time = horizon_maps(loaded).attributes[0]
        grid, scale, live = loaded.grid, natural_scale(time, loaded.times), self.survey.fold > 0
        picture = grid_picture(grid, scale.paint(loaded.times))
        self.plot.stage.draw([picture, Line(*grid.outline(), Ink.MUTED), *bearings(grid)])
        self.plot.stage.cover(*grid.outline())
        name_map_axes(self.plot, grid)
        self._colour_bar.present(scale, time.title(grid))
        span = f"{np.nanmin(loaded.times):.0f} to {np.nanmax(loaded.times):.0f} ms"
        cover = f"{np.isfinite(loaded.times[live]).mean():.0%} of the bins"
        return [f"{span}, on {cover}. The record runs from {self.survey.time}.", *loaded.notes]


class VelocityDialog(_FileOrNumberDialog[Velocity]):
    files = "Velocities (*.txt *.csv *.dat *.asc *.vel *.par *.avf *.sgy *.segy *.su)"

    def __init__(self, owner: QWidget, bench: Workbench, survey: Survey) -> None:
        hint = f"A file of functions, a SEG-Y cube, or one velocity in {survey.grid.unit.symbol}/s"
        super().__init__(owner, bench, survey, "Add a velocity", hint)
        self.plot.stage.invertY()
        self.choices, form = {name: QComboBox() for name in VelocitySettings.parameters()}, QFormLayout()
        for name, parameter in VelocitySettings.parameters().items():
            for value in map(str, parameter.choices):
                self.choices[name].addItem(_VELOCITY_CHOICES.get(value, value), value)
            self.choices[name].activated.connect(self.refresh)
            add_row(form, name, parameter.label, self.choices[name], parameter.help)
        self.body.insertLayout(1, form)
        self.cautions = label(tone="caution", wrap=True)
        self.body.addWidget(self.cautions)

    def plan(self) -> Call | None:
        call, chosen = super().plan(), {name: each.currentData() for name, each in self.choices.items()}
        return call and (_load_velocity, call[1], self.survey, VelocitySettings(**chosen))

    def present(self, preview: Velocity | None) -> None:
        super().present(preview)
        self.cautions.setText("\n".join(preview.cautions if preview else ()))

    def draw(self, loaded: Velocity) -> list[str]:
        grid, times, live = self.survey.grid, self.survey.time.times, np.flatnonzero(self.survey.fold)
        unit, points = f"{grid.unit.symbol}/s", []
        if loaded.places is None:
            times = np.union1d(loaded.times_ms, times)
            points = [Dots(loaded.v_rms, loaded.times_ms, Ink.ACCENT, 5)]
        bins = np.random.default_rng(0).choice(live, min(_DRAWN_BINS, len(live)), replace=False)
        speeds, _ = loaded.table(grid, bins, times)
        self.plot.stage.draw(
            [*(Line(each, times, Ink.ACCENT, 2 if points else 1) for each in speeds), *points]
        )
        self.plot.stage.cover(speeds.ravel(), times)
        self.plot.name_axes(bottom=f"RMS velocity ({unit})", left="Two-way time (ms)")
        where = "" if points else f", in the {len(speeds)} bins that are drawn"
        return [f"{speeds.min():.0f} to {speeds.max():.0f} {unit}{where}.", *loaded.notes]


def _load_velocity(given: str, survey: Survey, settings: VelocitySettings, job: Job) -> Velocity:
    velocity = load_velocity(given, survey, settings.options(), job)
    velocity.at(survey.grid, 0)  # works out every bin's weights here, and not on the window's thread
    return velocity
