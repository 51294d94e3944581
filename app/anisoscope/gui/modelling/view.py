"""Reflection curves, velocities, a synthetic gather and the verdict, for the model in the form."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon, QPixmap, QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from anisoscope.analyses.modelling import gathers
from anisoscope.analyses.modelling.curves import Curves, reflection_curves
from anisoscope.analyses.modelling.description import describe_rock
from anisoscope.analyses.modelling.settings import Model
from anisoscope.analyses.modelling.verdict import Feasibility, judge
from anisoscope.analyses.parameters import Value
from anisoscope.gui.binding import follow, follow_when_visible
from anisoscope.gui.controls import Choice, action, barred_by, checked_when, stack, tool_bar, view_choice
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import notice, resolve
from anisoscope.gui.modelling import plots
from anisoscope.gui.modelling.form import FORM, chosen_well, values_of
from anisoscope.gui.plots.polar import compass_plot
from anisoscope.gui.reports import Report, paragraph
from anisoscope.gui.theme import Ink, is_dark
from anisoscope.jobs.job import Job
from anisoscope.physics.reflectivity import FORMULAS
from anisoscope.project.store import Call, Derived
from anisoscope.project.view import TraceStyle
from anisoscope.project.workbench import Workbench
from anisoscope.survey.units import LengthUnit
from anisoscope.survey.wells import Well

_MARGIN_MS = 250
_CURVES = "modelling curves"
_SHOWN_AT_FIRST = ("exact", "ruger2", "ruger3")
Values = Mapping[str, Value]


def _curves(values: Values, job: Job) -> Curves:
    model = Model.from_values(values)
    return reflection_curves(model.cover.rock(), model.rock(), model.survey.max_angle)


def _verdict(values: Values, job: Job) -> Feasibility:
    model = Model.from_values(values)
    return judge(model.layers(), model)


def _gather(values: Values, well: Well | None, unit: LengthUnit, job: Job) -> plots.Shown:
    model = Model.from_values(values)
    layers = gathers.layers_of_well(well, unit, model) if well else model.layers()
    synthetic = gathers.synthesise(layers, model, job)
    return plots.Shown(synthetic, synthetic.gather(gathers.bin_noise(model.gathers, 0)))


class ModellingView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.curves: Derived[Curves] = Derived(bench, "model curves", lambda: self._plan(_curves))
        self.verdict: Derived[Feasibility] = Derived(bench, "model verdict", lambda: self._plan(_verdict))
        self.shown: Derived[plots.Shown] = Derived(bench, "model gather", self._plan_gather)
        self.by_angle, self.by_azimuth, self.velocities, self.gather = Plot(), Plot(), compass_plot(), Plot()
        self.gather.stage.invertY()
        self.report = Report("The verdict and the rocks")

        upper, left = QWidget(), QWidget()
        canvas = Canvas(self.by_angle, self.by_azimuth, self.velocities, shares=(10, 8, 7))
        legend = tool_bar(*map(self._curve_switch, FORMULAS))
        legend.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        stack(upper, legend, canvas, grows=canvas)
        tip = "The gather is of the form's layers, or of a well's logs with the form's fractures"
        self.source = Choice(
            bench, self._sources, self._source, partial(bench.fill_in, FORM, "well"), tip, 16
        )
        write = action(self, "Write as SEG-Y…", self._ask_where, tip="Write a small survey of these gathers")
        style = view_choice(bench, "trace_style", TraceStyle, "How traces are drawn")
        canvas = Canvas(self.gather)
        tools = tool_bar(self.source, style, barred_by(bench, write, self._why_not_write))
        stack(left, tools, canvas, grows=canvas)
        lower = _split(Qt.Orientation.Horizontal, left, self.report, (480, 520))
        whole = _split(Qt.Orientation.Vertical, upper, lower, (420, 580))
        stack(self, whole, grows=whole)

        follow_when_visible(self, bench, lambda: (*_state(self.curves), self._names()), self._draw_curves)
        follow_when_visible(self, bench, self._gather_content, self._draw_gather)
        follow_when_visible(self, bench, self._gather_extent, self._frame_gather)
        follow_when_visible(self, bench, self._text, lambda: self.report.present(self._text()))

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.changed()

    def _plan(self, *call: object) -> Call | None:
        return (call[0], values_of(self._bench), *call[1:]) if self.isVisible() else None

    def _plan_gather(self) -> Call | None:
        survey = self._bench.survey
        return self._plan(
            _gather, chosen_well(self._bench), survey.grid.unit if survey else LengthUnit.METRES
        )

    def _sources(self) -> dict[str, str]:
        wells = self._bench.project.of(Well)
        return {"": "The form's layers"} | {
            key: item.name for key, item in wells.items() if item.content.logs
        }

    def _source(self) -> str:
        return str(values_of(self._bench)["well"]) if chosen_well(self._bench) else ""

    def _names(self) -> list[str]:
        chosen = self._bench.view.forms.get(_CURVES, {})
        return [name for name in FORMULAS if chosen.get(name, name in _SHOWN_AT_FIRST)]

    def _curve_switch(self, name: str) -> QAction:
        """It is the legend too."""

        def paint() -> None:
            swatch = QPixmap(14, 4)
            swatch.fill(resolve(plots.COLOURS[name]))
            made.setIcon(QIcon(swatch))

        title = FORMULAS[name].title
        made = action(
            self,
            title,
            lambda: self._bench.fill_in(_CURVES, name, int(name not in self._names())),
            tip=f"Show or hide the curves: {title}",
        )
        follow(made, self._bench, is_dark, paint)
        return checked_when(self._bench, made, lambda: name in self._names())

    def _draw_curves(self) -> None:
        if curves := self.curves.value:
            plots.draw_by_angle(self.by_angle, curves, self._names())
            plots.draw_by_azimuth(self.by_azimuth, curves, self._names())
            plots.draw_velocities(self.velocities, curves)
            return
        self.by_angle.stage.draw([notice(self.curves.problem or "Modelling…")])
        self.by_azimuth.stage.draw(())
        self.velocities.stage.draw(())
        self.velocities.name_axes(bottom="")

    def _gather_content(self) -> object:
        return _state(self.shown), self._bench.view.trace_style, self._bench.view.gain

    def _draw_gather(self) -> None:
        if shown := self.shown.value:
            plots.draw_gather(self.gather, shown, self._bench.view.trace_style, self._bench.view.gain)
        else:
            self.gather.stage.draw([notice(self.shown.problem or "Modelling…")])

    def _gather_extent(self) -> tuple[list[float], list[float]] | None:
        """Every trace, and the times round the layer."""
        if self.shown.value is None:
            return None
        synthetic = self.shown.value.synthetic
        layers, time = synthetic.layers, synthetic.time
        times = layers.vertical_times[[layers.top, layers.base]] + (-_MARGIN_MS, _MARGIN_MS)
        last = time.end_ms if not synthetic.flattened else min(times[1], time.end_ms)
        return [-0.5, len(synthetic.offsets) - 0.5], [max(times[0], time.start_ms), last]

    def _frame_gather(self) -> None:
        if extent := self._gather_extent():
            self.gather.stage.cover(*extent, 0)

    def _text(self) -> str:
        verdict, curves, shown = self.verdict.value, self.curves.value, self.shown.value
        parts = [paragraph(self.verdict.problem, Ink.PROBLEM)] if self.verdict.problem else []
        if verdict:
            first, *others = verdict.verdict
            warns = (verdict.two_term.flip_chance or 0) > 0.1
            parts += [
                paragraph(first, Ink.CAUTION if warns else Ink.TEXT, bold=True),
                *map(paragraph, others),
            ]
            parts.append(paragraph(" ".join(verdict.notes), Ink.MUTED))
        if shown and shown.synthetic.layers.notes:
            parts.append(paragraph("Gather from the well", bold=True))
            apart = "The curves and the verdict are for the form's rocks."
            parts.append(paragraph(" ".join([*shown.synthetic.layers.notes, apart])))
        if curves:
            parts.append(paragraph("Fractured layer", bold=True))
            parts += [paragraph(f"{name}: {text}") for name, text in describe_rock(curves.lower).items()]
        return "".join(parts)

    def _why_not_write(self) -> str:
        return (
            "" if self.shown.value and self.shown.is_current else self.shown.problem or "Wait for the gather"
        )

    def _ask_where(self) -> None:
        if shown := self.shown.value:
            write = partial(self._write, shown, Model.from_values(values_of(self._bench)))
            ask_where_to_save(self, "Write modelled gathers", {".sgy": "SEG-Y"}, "modelled_gathers", write)

    def _write(self, shown: plots.Shown, model: Model, path: Path) -> None:
        bench = self._bench

        def done(made: gathers.ModelledGathers) -> None:
            times = f"The layer is from {made.top_ms:g} to {made.base_ms:g} ms."
            bench.on_news(f"Wrote {made.gathers.name} and {made.velocity.name}. {times}")

        bench.start(
            f"write {path}", partial(gathers.write_gathers, path, shown.synthetic, model.gathers), done
        )


def _state(derived: Derived[Curves] | Derived[plots.Shown]) -> tuple[object, str]:
    return derived.value, derived.problem


def _split(direction: Qt.Orientation, first: QWidget, second: QWidget, sizes: tuple[int, int]) -> QSplitter:
    splitter = QSplitter(direction)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setChildrenCollapsible(False)
    splitter.setSizes(sizes)
    return splitter
