"""Fold, a time slice and its spectrum, before and after; and the residual of least squares."""

from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from anisoscope.analyses.imaging.footprint import AMPLITUDE, FLOOR_DB, FOLD, POWER, SHORT_BINS, Footprint
from anisoscope.analyses.imaging.output import recorded_residuals
from anisoscope.analyses.parameters import Parameter, Value
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.controls import Choice, label, stack, tool_bar
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.colour_bar import ColourBar
from anisoscope.gui.drawing.marks import Dots, Line, Picture, Text, notice
from anisoscope.gui.forms import parameter_control
from anisoscope.gui.imaging.form import seismic_names
from anisoscope.gui.theme import Ink
from anisoscope.project import imaging
from anisoscope.project.model import Seismic
from anisoscope.project.store import Call, Derived
from anisoscope.project.workbench import Workbench
from anisoscope.survey.colours import ColourScale, natural_scale
from anisoscope.survey.units import LengthUnit

_TIME = Parameter("Time", 0.0, "Of the slice.", "ms", (-10_000, 100_000), step=4)
_POWER_SCALE = ColourScale("Fire", FLOOR_DB, 0.0)


class _Row(Canvas):
    def __init__(self) -> None:
        fold, amplitude, spectrum = self.maps = Plot(()), Plot(()), Plot()
        self.bars = ColourBar(), ColourBar()
        super().__init__(fold, self.bars[0], amplitude, spectrum, self.bars[1], shares=(4, 0, 4, 5, 0))
        for plot in self.maps:
            plot.stage.setAspectLocked()
        spectrum.name_axes(left="ky (cycles/km)", bottom="kx (cycles/km)")

    def present(self, title: str, found: Footprint | str, scales: tuple[ColourScale, ColourScale]) -> None:
        self.bars[0].present(scales[0], FOLD.label)
        self.bars[1].present(_POWER_SCALE, f"{POWER.label} ({POWER.unit})")
        if isinstance(found, str):
            for plot in self.maps:
                plot.stage.draw([notice(found)] if plot is self.maps[1] else [])
            return
        shown = (
            (found.maps, FOLD, scales[0], f"{title}: fold"),
            (found.maps, AMPLITUDE, scales[1], f"Stack at {found.time_ms:g} ms"),
            (found.spectrum, POWER, _POWER_SCALE, f"{found.short_share:.2%} under {SHORT_BINS} bins"),
        )
        for plot, (maps, attribute, scale, heading) in zip(self.maps, shown, strict=True):
            grid = maps.grid
            picture = Picture(scale.paint(maps[attribute.name]), grid.origin, grid.row_step, grid.column_step)
            plot.stage.draw([picture, Text(0.5, 0.0, heading, anchor=(0.5, 0), backed=True, in_frame=True)])
            plot.stage.cover(*grid.outline())


class FootprintView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.footprints: list[Derived[Footprint]] = [
            Derived(bench, f"footprint {row}", partial(self._plan, row)) for row in range(2)
        ]
        self.rows, self.residual = (_Row(), _Row()), Plot()
        self.residual.name_axes(left="Unexplained (%)", bottom="Iteration")
        self.residual.axis["bottom"].whole = True
        after, tip = partial(imaging.chosen, bench, "after"), "The gathers to show under the active ones"
        choice = Choice(
            bench,
            partial(seismic_names, bench),
            after,
            partial(bench.fill_in, imaging.FORM, "after"),
            tip,
            18,
        )
        time = parameter_control(
            bench, _TIME, LengthUnit.METRES, partial(imaging.footprint_time, bench), self._set_time
        )
        time.setObjectName("time")
        time.setToolTip(_TIME.help)
        self.notes, foot = label(tone="muted", wrap=True), QWidget()
        row = QHBoxLayout(foot)
        row.setContentsMargins(0, 0, 4, 0)
        row.addWidget(Canvas(self.residual), 2)
        row.addWidget(self.notes, 3)
        foot.setFixedHeight(150)
        stack(self, tool_bar(label(" After "), choice, label("  Time "), time), *self.rows, foot)
        follow_when_visible(
            self, bench, lambda: [(each.value, each.problem) for each in self.footprints], self._draw
        )
        follow_when_visible(self, bench, self._after, self._draw_residual)

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.changed()

    def _set_time(self, value: Value) -> None:
        self._bench.look(time_ms=value)

    def _plan(self, row: int) -> Call | None:
        key = imaging.chosen(self._bench, "after") if row else self._bench.view.seismic
        return imaging.plan_footprint(self._bench, key) if self.isVisible() else None

    def _after(self) -> Seismic | None:
        return self._bench.project.get(imaging.chosen(self._bench, "after"), Seismic)

    def _draw(self) -> None:
        known = [each.value.maps for each in self.footprints if each.value]
        fold, amplitude = (
            np.concatenate([[], *(maps[each.name].ravel() for maps in known)]) for each in (FOLD, AMPLITUDE)
        )
        # Both rows have one scale. That of fold ends in white, which the highest fold must stay clear of.
        scales = (
            ColourScale("Blue to yellow", 0, 1.2 * float(fold.max(initial=1))),
            natural_scale(AMPLITUDE, amplitude),
        )
        waiting = "", "The gathers that are made will be shown here."
        for row, title, each, idle in zip(
            self.rows, ("Before", "After"), self.footprints, waiting, strict=True
        ):
            row.present(title, each.value or each.problem or idle, scales)

    def _draw_residual(self) -> None:
        after = self._after()
        shares = 100 * np.array(recorded_residuals(after.survey) if after else ())
        turns = np.arange(len(shares))
        marks = Line(turns, shares, Ink.ACCENT, 2), Dots(turns, shares, Ink.ACCENT, 7)
        self.residual.stage.draw(marks if len(shares) else [notice("Least squares plots its residual here.")])
        self.residual.stage.cover([0, max(len(shares) - 1, 3)], [-8, 108])
        notes = (*after.survey.notes[-2:], *after.survey.cautions()) if after else ()
        self.notes.setText("\n".join(notes))
