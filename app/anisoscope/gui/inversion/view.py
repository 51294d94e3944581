"""The tie and the inversion at each well, worked out again as the form changes."""

from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QStackedWidget, QToolButton, QWidget

from anisoscope.analyses.inversion.impedance import AtWell, Comparison, Inverted
from anisoscope.analyses.inversion.settings import SHIFT
from anisoscope.analyses.parameters import Value
from anisoscope.gui.binding import follow_when_visible
from anisoscope.gui.controls import Choice, label, menu_entry, stack, tool_bar
from anisoscope.gui.dialogs.common import ask_where_to_save
from anisoscope.gui.forms import parameter_control
from anisoscope.gui.inversion.pages import InversionPage, Page, SharedPage, TiePage
from anisoscope.project import inversion
from anisoscope.project.store import Derived
from anisoscope.project.workbench import Workbench
from anisoscope.survey.units import LengthUnit

_TABLES = {
    "wells": "Shifts and correlations",
    "synthetics": "Synthetics and seismic",
    "wavelets": "Wavelets",
    "logs": "Logs in time",
    "at_wells": "Inversion at the wells",
}
_NOTE_LINES = 3


class InversionView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.comparison: Derived[Comparison] = Derived(
            bench,
            "inversion at wells",
            lambda: inversion.plan_comparison(bench) if self.isVisible() else None,
        )
        self.pages: dict[str, Page] = {
            "Tie": TiePage(),
            "Inversion": InversionPage(),
            "Wavelets and trends": SharedPage(),
        }
        self._pile, self._reason = QStackedWidget(), label(tone="muted", wrap=True)
        self._reason.setMargin(24)
        self._pile.addWidget(self._reason)
        for page in self.pages.values():
            self._pile.addWidget(page)
        show = partial(bench.fill_in, inversion.SHOWN)
        self.well = Choice(bench, self._names, self._key, partial(show, "well"), "The well that is shown", 18)
        titles = {title: title for title in self.pages}
        self.page = Choice(bench, lambda: titles, self._title, partial(show, "page"), "What is shown")
        self.shift = parameter_control(bench, SHIFT, LengthUnit.METRES, self._shift, self._set_shift)
        self.export = self._export_button()
        self.scores, self.cautions = label(wrap=True), label(tone="caution", wrap=True)
        for each in (self.scores, self.cautions):
            each.setMargin(4)
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName("What was assumed")
        self.notes.setFixedHeight(_NOTE_LINES * self.fontMetrics().lineSpacing() + 12)
        tools = tool_bar(self.well, self.page, None, label(f" {SHIFT.label} "), self.shift, None, self.export)
        stack(self, tools, self._pile, self.scores, self.cautions, self.notes, grows=self._pile)
        follow_when_visible(self, bench, self._content, self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.changed()

    def _export_button(self) -> QToolButton:
        made, menu = QToolButton(), QMenu(self)
        made.setText("Export")
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setMenu(menu)
        for name, title in _TABLES.items():
            menu_entry(menu, f"{title}…", partial(self._export, name))
        return made

    def _export(self, name: str) -> None:
        if comparison := self.comparison.value:
            write = partial(inversion.export_table, self._bench, comparison, name)
            ask_where_to_save(self, _TABLES[name], {".csv": "CSV"}, name, write)

    def _names(self) -> dict[str, str]:
        return {key: self._bench.project.items[key].name for key in inversion.checked_wells(self._bench)}

    def _chosen(self, name: str, offered: list[str]) -> str:
        given = self._bench.view.forms.get(inversion.SHOWN, {}).get(name)
        return str(given) if given in offered else next(iter(offered), "")

    def _key(self) -> str:
        return self._chosen("well", list(self._names()))

    def _title(self) -> str:
        return self._chosen("page", list(self.pages))

    def _shift(self) -> Value:
        given = self._bench.view.forms.get(inversion.SHIFTS, {}).get(self._key())
        return None if isinstance(given, str) else given

    def _set_shift(self, value: Value) -> None:
        self._bench.fill_in(inversion.SHIFTS, self._key(), value)

    def _problem(self) -> str:
        return inversion.obstacle(self._bench) or self.comparison.problem

    def _content(self) -> object:
        return self.comparison.value, self._problem(), self._key(), self._title()

    def _draw(self) -> None:
        seen, chosen = self.comparison.value, inversion.checked_wells(self._bench).get(self._key())
        well = (
            next((each for each in seen.wells if each.tie.site.logs.well is chosen), None) if seen else None
        )
        waiting = "This well was left out." if seen else "Tying the wells…"
        self._reason.setText("" if well else self._problem() or waiting)
        self._pile.setCurrentWidget(self.pages[self._title()] if well else self._reason)
        if seen and well:
            self.pages[self._title()].present(seen.calibration, well)
        cautions = seen.calibration.ties.cautions if seen else ()
        for each, text in (
            (self.scores, _scores(seen, well) if seen and well else ""),
            (self.cautions, "\n".join(cautions[:3])),
        ):
            each.setText(text)
            each.setVisible(bool(text))
        self.notes.setPlainText("\n".join(reversed(seen.calibration.notes)) if seen else "")
        self.notes.setVisible(bool(seen))
        for control, tip, works in (
            (self.shift, SHIFT.help, chosen is not None),
            (self.export, "Write a table of all the wells as CSV", seen is not None),
        ):
            control.setEnabled(works)
            control.setToolTip(tip if works else self._reason.text())


def _scores(seen: Comparison, well: AtWell) -> str:
    ties, shift = seen.calibration.ties, well.tie.shift_ms
    fit, phase = ties.correlation(well.tie), round(ties.wavelets.phase)
    said = f"Tie {fit:.2f}, with a shift of {shift:+.1f} ms and a phase of {phase}°."
    said += f" Correlation and error of the inversion: {_listed(well.fitted)}."
    return said + (f" With the well left out: {_listed(well.blind)}." if well.blind else "")


def _listed(result: Inverted) -> str:
    scores = zip(("Zp", "Zs", "ρ"), result.correlation, result.error_pct, strict=True)
    return (
        ", ".join(f"{name} {r:.2f} ({error:.1f}%)" for name, r, error in scores if np.isfinite(r)) or "null"
    )
