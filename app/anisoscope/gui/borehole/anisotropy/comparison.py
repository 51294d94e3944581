"""The page that compares the methods at a well."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from anisoscope.analyses.well_comparison import Comparison, Reading, write_comparison
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.borehole.anisotropy.parts import add_parameters
from anisoscope.gui.borehole.anisotropy.roses import colours_of, rose_marks
from anisoscope.gui.controls import Choice, action, barred_by, label, plain_tip, stack, tool_bar
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.drawing.canvas import Canvas, Plot
from anisoscope.gui.drawing.marks import notice, resolve
from anisoscope.gui.forms import FormArea, add_row
from anisoscope.gui.theme import Ink
from anisoscope.gui.wording import number
from anisoscope.project import well_comparison as work
from anisoscope.project.exporting import write_file
from anisoscope.project.store import Call, Derived
from anisoscope.project.vsp_anisotropy import value_in
from anisoscope.project.well_comparison import FORM, ComparisonSettings
from anisoscope.project.workbench import Workbench

_HEADINGS = "Layer", "Method", "Strike", "Intensity", "Trust", "From"
_NOTHING = "Add a log of layers to the project, or a well with tops."


class ComparisonView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.comparison: Derived[Comparison] = Derived(bench, "well comparison", self._plan)
        self.roses, self.table = Plot(()), QTableWidget(0, len(_HEADINGS))
        self.roses.stage.setAspectLocked()
        self.roses.stage.setMouseEnabled(False, False)
        self.roses.stage.sigResized.connect(self._draw_roses)
        self.canvas = Canvas(self.roses)
        self.canvas.setFixedHeight(240)
        self._set_up_table()
        self.notes = label(tone="muted", wrap=True)
        self.notes.setMargin(4)
        tip = "Fill in the fractures analysis with the chosen row's strike and the well's place"
        settle = action(self, "Settle surface AVAZ with this row", self._settle, tip=tip)
        barred_by(bench, settle, lambda: work.settling_obstacle(bench, self._chosen()))
        export = action(self, "Export the comparison…", self._export)
        barred_by(bench, export, lambda: "" if self._current() else "There is no table yet")
        stack(self, tool_bar(settle, export), self.canvas, self.table, self.notes, grows=self.table)
        follow_when_visible(self, bench, lambda: self.comparison.value, self._fill_table)
        follow_when_visible(
            self,
            bench,
            lambda: (self.comparison.value, self.comparison.problem, self._chosen()),
            self._show_choice,
        )

    def showEvent(self, event: object) -> None:
        self._bench.changed()

    def _set_up_table(self) -> None:
        table = self.table
        table.setHorizontalHeaderLabels(_HEADINGS)
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setStretchLastSection(True)
        table.currentCellChanged.connect(lambda row: self._bench.fill_in(FORM, "row", row))

    def _plan(self) -> Call | None:
        question = work.question_of(self._bench) if self.isVisible() else None
        return (work.answer, question) if question and question.layers else None

    def _current(self) -> Comparison | None:
        return self.comparison.value if self.comparison.value and self.comparison.is_current else None

    def _chosen(self) -> Reading | None:
        comparison, row = self._current(), int(value_in(self._bench, FORM, "row", -1) or 0)
        return comparison.readings[row] if comparison and 0 <= row < len(comparison.readings) else None

    def _fill_table(self) -> None:
        comparison = self.comparison.value
        self.notes.setText(" ".join(comparison.notes) if comparison else "")
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(comparison.readings) if comparison else 0)
            if comparison is None:
                return
            colours = colours_of(comparison)
            for row, reading in enumerate(comparison.readings):
                for column, text in enumerate(_texts(reading, comparison.unit.symbol)):
                    item = QTableWidgetItem(text)
                    item.setToolTip(plain_tip(text))
                    if column == 1 or not reading.significant:
                        item.setForeground(resolve(colours[reading.witness] if column == 1 else Ink.MUTED))
                    self.table.setItem(row, column, item)

    def _show_choice(self) -> None:
        comparison, chosen = self.comparison.value, self._chosen()
        with QSignalBlocker(self.table):
            self.table.setCurrentCell(comparison.readings.index(chosen) if comparison and chosen else -1, 0)
        self._draw_roses()

    def _draw_roses(self) -> None:
        if self.comparison.value is None:
            why = self.comparison.problem or ("" if work.layer_options(self._bench) else _NOTHING)
            self.roses.stage.draw([notice(why)] if why else [])
            return
        marks, x, y = rose_marks(self.comparison.value, self._chosen())
        self.roses.stage.draw(marks)
        self.roses.stage.cover(x, y, 0)

    def _settle(self) -> None:
        if reading := self._chosen():
            work.settle_with(self._bench, reading)
            self._bench.look(workspace="Fractures")
            self._bench.on_news(f"The form now has the well's strike of {reading.strike:.0f}°. Run it.")

    def _export(self) -> None:
        if comparison := self._current():

            def write(path: Path) -> None:
                write_file(self._bench, path, partial(write_comparison, path, comparison))

            ask_where_to_save(
                self.window(), "Export the comparison", {".csv": "CSV"}, "methods compared", write
            )


def _texts(reading: Reading, unit: str) -> tuple[str, ...]:
    witness, measure = reading.witness, reading.witness.measure
    strike = f"{reading.strike:.0f}°" if math.isfinite(reading.strike) else "null"
    if math.isfinite(reading.std):
        observed = f" scatter {reading.std:.0f}° in {len(reading.strikes):,}"
        strike += f" ± {reading.std:.1f}°" if witness.std is not None else f",{observed}"
    intensity = number(reading.intensity) + ("%" if measure == "anisotropy_pct" else f" ({measure})")
    trust = "significant" if reading.settled else "significant, or 90° from it"
    return (
        f"{reading.top:.0f} to {reading.bottom:.0f} {unit}",
        witness.method + (", at the top" if witness.of_reflectors else ""),
        strike,
        intensity if math.isfinite(reading.intensity) else "",
        reading.reason or (trust if reading.significant else "not significant"),
        witness.name,
    )


def comparison_form(bench: Workbench) -> FormArea:
    def fill(form: QFormLayout) -> None:
        def choose(
            name: str,
            text: str,
            options: Callable[[Workbench], dict[str, str]],
            read: Callable[[], str],
            tip: str,
        ) -> None:
            write = partial(bench.fill_in, FORM, name)
            add_row(form, name, text, Choice(bench, partial(options, bench), read, write, tip, 8), tip)

        question = partial(work.question_of, bench)
        choose(
            "layers", "Layers of", work.layer_options, lambda: question().layers, "Whose layers to compare."
        )
        if question().hole:
            choose(
                "well",
                "Well",
                work.well_options,
                partial(work.well_key, bench),
                "Where the maps are sampled.",
            )
            tip = "The well's log of the fast shear wave's azimuth from north."
            choose("dipole", "Dipole log", work.dipole_options, lambda: question().dipole, tip)
            add_parameters(form, bench, FORM, ComparisonSettings.parameters(), question().unit)
        form.addRow(label("Check the anisotropy logs of this well in the project tree.", "muted", wrap=True))

    return FormArea(bench, lambda: (bool(work.well_key(bench)), work.question_of(bench).unit), fill)
