"""The clicked gather before and after conditioning, and what was taken out."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from anisoscope.arrays import Floats
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.controls import action, label, stack, tool_bar, view_choice
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import Rule, Text, notice
from anisoscope.gui.drawing.traces import trace_marks, usual_peak
from anisoscope.gui.theme import Ink
from anisoscope.methods.conditioning.source import unfiltered
from anisoscope.project import conditioning
from anisoscope.project.conditioning import Preview
from anisoscope.project.inspection import trace_order
from anisoscope.project.store import Call, Derived
from anisoscope.project.view import Sort, TraceStyle
from anisoscope.project.workbench import Workbench
from anisoscope.survey.gathers import Survey


class ConditioningView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.conditioned: Derived[Survey] = Derived(bench, "conditioning", self._plan_conditioning)
        self.preview: Derived[Preview] = Derived(bench, "conditioning preview", self._plan_preview)
        self.plots = Plot(), Plot(("bottom",)), Plot(("bottom",))
        self.canvas = Canvas(*self.plots, shares=(7, 6, 6))
        for plot in self.plots:
            plot.stage.invertY()
            plot.axis["bottom"].whole = True
        for plot in self.plots[1:]:
            plot.setYLink(self.plots[0])
        self.plots[0].name_axes(left="Time (ms)")
        tools = tool_bar(
            view_choice(bench, "sort", Sort, "The order of the traces", "by "),
            view_choice(bench, "trace_style", TraceStyle, "How traces are drawn"),
            action(self, "Show the whole record", self._show_all, picture="fit-to-screen-outline"),
        )
        self.cautions, self.notes = label(tone="caution", wrap=True), label(tone="muted", wrap=True)
        for each in (self.cautions, self.notes):
            each.setMargin(4)
        stack(self, tools, self.canvas, self.cautions, self.notes, grows=self.canvas)
        follow_when_visible(self, bench, self._content, self._draw)
        follow_when_visible(self, bench, self._counts, self._frame_traces)
        follow_when_visible(self, bench, lambda: bench.survey and bench.survey.time, self._show_all)

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.changed()

    def _plan_conditioning(self) -> Call | None:
        return conditioning.plan_conditioning(self._bench) if self.isVisible() else None

    def _plan_preview(self) -> Call | None:
        survey, bench = self.conditioned.value, self._bench
        if (
            survey is None
            or bench.survey is None
            or bench.bin_number is None
            or survey.grid != bench.survey.grid
        ):
            return None
        return conditioning.preview_bin, survey, bench.bin_number

    def _problem(self) -> str:
        return self.conditioned.problem or self.preview.problem

    def _content(self) -> object:
        view = self._bench.view
        return self.preview.value, self._problem(), view.sort, view.trace_style, view.gain

    def _counts(self) -> list[int]:
        return [len(panel[1]) for panel in self.preview.value.panels.values()] if self.preview.value else []

    def _frame_traces(self) -> None:
        for plot, count in zip(self.plots, self._counts(), strict=False):
            plot.stage.setXRange(-1, count, padding=0)

    def _show_all(self) -> None:
        self._frame_traces()
        if survey := self._bench.survey:
            self.plots[0].stage.setYRange(survey.time.start_ms, survey.time.end_ms, padding=0)

    def _draw(self) -> None:
        seen, view = self.preview.value, self._bench.view
        self._say(seen.conditioned if seen else None)
        if seen is None or not self._counts()[0]:
            for plot in self.plots:
                plot.stage.draw([notice("This bin has no traces.")] if seen and plot is self.plots[1] else [])
            return
        # One scale for all, or the difference would look as large as the data.
        clip = usual_peak(seen.panels["Before"][2]) / view.gain
        for plot, (title, (survey, places, samples)) in zip(self.plots, seen.panels.items(), strict=True):
            order, breaks = trace_order(survey, places, view.sort)
            marks = trace_marks(samples[order], survey.time, view.trace_style, clip)
            heading = Text(0.5, 0.0, title, anchor=(0.5, -0.2), backed=True, in_frame=True)
            plot.stage.draw([*marks, Rule(x=breaks - 0.5, colour=Ink.ACCENT), heading])
            by_azimuth = view.sort is Sort.AZIMUTH
            values = (survey.azimuths(places) % 180 if by_azimuth else survey.offsets(places))[order]

            def describe(x: float, values: Floats = values) -> str:
                return f"{values[round(x)]:.0f}" if 0 <= round(x) < len(values) else ""

            plot.axis["bottom"].describe = describe
            plot.name_axes(bottom="Azimuth (°)" if by_azimuth else "{} ({})".format(*survey.spread))

    def _say(self, survey: Survey | None) -> None:
        notes = survey.notes[len(unfiltered(survey).notes) :] if survey else ()
        hint = (
            "Add a step, and click the map to try it on another gather."
            if survey and not survey.steps
            else ""
        )
        cautions = self._problem() or "\n".join(survey.cautions() if survey else ())
        for each, text in ((self.cautions, cautions), (self.notes, " ".join(notes) or hint)):
            each.setText(text)
            each.setVisible(bool(text))
