"""The clicked bin's traces, with their picks and the fitted curve."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtWidgets import QWidget

from anisoscope.analyses.evidence import Evidence
from anisoscope.arrays import Floats, Ints
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.controls import action, barred_by, checked_when, stack, tool_bar, view_choice
from anisoscope.gui.drawing.canvas import Canvas, Plot, Point
from anisoscope.gui.drawing.marks import Dots, Line, Mark, Rule, Text, notice
from anisoscope.gui.drawing.traces import trace_marks, usual_peak
from anisoscope.gui.theme import Ink
from anisoscope.gui.wording import number
from anisoscope.project.inspection import Inspection, trace_order
from anisoscope.project.view import Pointer, Sort, TraceStyle
from anisoscope.project.workbench import Workbench
from anisoscope.survey.horizon import Horizon

PICK, UNUSED, FIT, HORIZON = "#ffb000", "#9aa4ae", "#00b7ff", "#2ecc71"
_MARGIN_MS = 110.0


@dataclass(frozen=True)
class _Columns:
    """The traces of an inspection from left to right."""

    inspection: Inspection
    order: Ints
    breaks: Ints

    @property
    def places(self) -> Ints:
        return self.inspection.places[self.order]

    def within(self, evidence: Evidence) -> Ints:
        return np.asarray(np.searchsorted(evidence.places, self.places))

    def at(self, x: float) -> int | None:
        return round(x) if 0 <= round(x) < len(self.order) else None


class GatherView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.plot = Plot(("left", "bottom", "top"))
        self.plot.stage.invertY()
        self.plot.stage.on_hover = self._hover
        self.plot.axis["bottom"].whole = self.plot.axis["top"].whole = True
        self.canvas = Canvas(self.plot)
        self.sort = view_choice(bench, "sort", Sort, "The order of the traces", "by ")
        self.trace_style = view_choice(bench, "trace_style", TraceStyle, "How traces are drawn")
        whole = action(
            self,
            "Supergather",
            lambda: bench.look(whole_supergather=not bench.view.whole_supergather),
            picture="grid",
            tip="Show every trace of the supergather, not only the bin's own",
        )
        checked_when(bench, whole, lambda: bench.view.whole_supergather)
        self.tools = tool_bar(
            self.sort,
            self.trace_style,
            barred_by(bench, whole, lambda: "" if bench.result else "A supergather belongs to a result"),
            action(self, "Show the whole record", self.show_all, picture="fit-to-screen-outline"),
        )
        stack(self, self.tools, self.canvas, grows=self.canvas)
        follow_when_visible(self, bench, self._content, self._draw)
        follow_when_visible(self, bench, self._subject, self._frame_events)

    def show_all(self) -> None:
        if inspection := self._bench.inspection.value:
            time = inspection.survey.time
            self.plot.stage.cover([-1, len(inspection.places)], [time.start_ms, time.end_ms], 0)

    def _columns(self) -> _Columns | None:
        seen = self._bench.inspection.value
        return _Columns(seen, *trace_order(seen.survey, seen.places, self._bench.view.sort)) if seen else None

    def _horizons(self) -> list[tuple[str, Horizon]]:
        shown = self._bench.project.of(Horizon).items()
        return [(item.name, item.content) for key, item in shown if key not in self._bench.view.hidden]

    def _content(self) -> object:
        view, inspection = self._bench.view, self._bench.inspection
        return inspection.value, inspection.problem, view.sort, view.trace_style, view.gain, self._horizons()

    def _subject(self) -> object:
        """The time range is the user's own until this changes."""
        seen = self._bench.inspection.value
        return seen and (seen.survey, [each.picks.horizon.name for each in seen.evidence])

    def _frame_events(self) -> None:
        self.show_all()
        if (seen := self._bench.inspection.value) and seen.evidence:
            times = np.concatenate([_event_times(each) for each in seen.evidence])
            if np.isfinite(times).any():
                record = seen.survey.time
                top, bottom = np.nanmin(times) - _MARGIN_MS, np.nanmax(times) + _MARGIN_MS
                self.plot.stage.setYRange(max(top, record.start_ms), min(bottom, record.end_ms))

    def _draw(self) -> None:
        view, columns = self._bench.view, self._columns()
        if columns is None or not len(columns.order):
            empty = "This bin has no traces." if columns else "Click the map to see a gather."
            self.plot.stage.draw([notice(self._bench.inspection.problem or empty)])
            return
        seen = columns.inspection
        clip = usual_peak(seen.samples) / view.gain
        marks = trace_marks(seen.samples[columns.order], seen.survey.time, view.trace_style, clip)
        marks.append(Rule(x=columns.breaks - 0.5, colour=Ink.ACCENT))
        for name, horizon in self._horizons():
            time = horizon.time_at(*seen.survey.grid.centre(seen.bin_number))
            marks.append(Line([-1, 0.03 * len(columns.order)], [time, time], HORIZON, 3))
            marks.append(Text(-1, time, name, anchor=(-0.02, 1.7), backed=True))
        for evidence in {each.picks: each for each in seen.evidence}.values():
            marks += _pick_marks(evidence, columns)
        self.plot.stage.draw(marks)
        self.plot.stage.setXRange(-1, len(columns.order))
        self._name_axes(columns)

    def _name_axes(self, columns: _Columns) -> None:
        survey, by_azimuth = columns.inspection.survey, self._bench.view.sort is Sort.AZIMUTH
        offsets = f"Offset ({survey.grid.unit.symbol})", survey.offsets(columns.places)
        azimuths = "Azimuth (°)", survey.azimuths(columns.places) % 180
        for side, (name, values) in zip(
            ("bottom", "top"), (azimuths, offsets)[:: 1 if by_azimuth else -1], strict=True
        ):

            def describe(x: float, values: Floats = values) -> str:
                return "" if columns.at(x) is None else f"{values[round(x)]:.0f}"

            self.plot.axis[side].describe = describe
            self.plot.name_axes(**{side: name})
            self.plot.showAxis(side, survey.has_azimuths or values is offsets[1])
        self.plot.name_axes(left="Time (ms)")

    def _hover(self, point: Point | None) -> None:
        columns = self._columns()
        column = columns.at(point[0]) if columns and point else None
        if columns is None or point is None or column is None:
            self._bench.point_at(None)
            return
        seen, place = columns.inspection, columns.places[column : column + 1]
        survey = seen.survey
        amplitude = np.interp(
            point[1], survey.time.times, seen.samples[columns.order[column]], np.nan, np.nan
        )
        parts = [f"Offset {survey.offsets(place)[0]:.0f} {survey.grid.unit.symbol}"]
        parts += [f"Azimuth {survey.azimuths(place)[0]:.0f}°"] * survey.has_azimuths
        reading = "   ".join([*parts, f"Amplitude {number(float(amplitude))}"])
        self._bench.point_at(Pointer(*survey.grid.centre(int(survey.bins_of(place)[0])), point[1], reading))


def _event_times(evidence: Evidence) -> Floats:
    """Where the event is in this gather, and at zero offset anywhere in the survey."""
    picks = evidence.picks
    return np.concatenate([picks.as_shown(evidence.places, picks.time[evidence.places]), picks.event_time])


def _pick_marks(evidence: Evidence, columns: _Columns) -> list[Mark]:
    picks, places, within = evidence.picks, columns.places, columns.within(evidence)
    x, used = np.arange(len(places), dtype=float), evidence.used[within]
    picked = picks.as_shown(places, picks.time[places])
    fitted = np.where(np.isfinite(picked), picks.as_shown(places, evidence.model_time[within]), np.nan)
    drawn = np.isfinite(fitted)
    gaps = np.searchsorted(x[drawn], columns.breaks)
    size = 4 if len(places) < 150 else 2.5
    return [
        Dots(x[~used], picked[~used], UNUSED, size, halo="#60000000"),
        Dots(x[used], picked[used], PICK, size, halo="#90000000"),
        Line(np.insert(x[drawn], gaps, np.nan), np.insert(fitted[drawn], gaps, np.nan), FIT, 1.4),
    ]
